"""Exact reliability analysis of multi-state systems."""

from mdd.support.lazy import attach as _attach

__all__, __getattr__ = _attach(__name__, __file__)


def __dir__() -> list[str]:
    return __all__
