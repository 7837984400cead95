"""Saved systems: a model as it was described, with each block as its diagram."""

from .models import read, write

__all__ = ["read", "write"]
