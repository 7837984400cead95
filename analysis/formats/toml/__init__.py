"""Models in TOML: components, blocks and a system, written as expressions."""

from .reader import read

__all__ = ["read"]
