"""Figures as people read them."""

from __future__ import annotations


def rounded(number: float) -> str:
    """Three digits, and no exponent for large numbers."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def amount(number: float, quantity: str) -> str:
    """A time or a size, with its unit."""
    if quantity == "memory":
        return f"{rounded(number / 1e6)} MB"
    return f"{rounded(number)} s" if abs(number) >= 0.1 else f"{rounded(number * 1e3)} ms"
