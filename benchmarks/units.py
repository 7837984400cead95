"""Figures as people read them."""


def rounded(number: float) -> str:
    """Three digits, and no exponent for large numbers."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def time_unit(seconds: float) -> tuple[float, str]:
    """The unit to give a time in, and how many of it make a second."""
    units = ((1, "s"), (1e3, "ms"), (1e6, "µs"))
    return next((unit for unit in units if abs(seconds) * unit[0] >= 0.1), (1e9, "ns"))


def amount(number: float, quantity: str) -> str:
    """A time or a size, with its unit."""
    scale, unit = (1e-6, "MB") if quantity == "memory" else time_unit(number)
    return f"{rounded(number * scale)} {unit}"
