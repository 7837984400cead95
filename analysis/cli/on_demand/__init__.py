"""What ``mdd analyze`` needs for some flags only. The stub lists it, and first use imports it."""

from mdd.support.lazy import attach

__all__, __getattr__ = attach(__name__, __file__)
