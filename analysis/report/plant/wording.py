"""Frequencies as people read them, whether they are exact or bounded."""

from collections.abc import Iterable

from ...measures.findings.plant import Amount, Solved, Start
from ..figures import bounds, count, figure
from ..section import Cell

FREQUENCY = "frequency a year"


def cell(amount: Amount | None) -> Cell:
    if amount is None:
        return "no frequency"
    if amount.bounds is None:
        return amount.size
    if amount.value is None:
        return "BOUNDS ONLY: {} to {}".format(*bounds(*amount.bounds))
    return f"{figure(amount.value)} (within the tolerance)"


def how_often(amount: Amount) -> str:
    if amount.bounds and amount.value is None:
        return "between {} and {} a year; these are guaranteed bounds".format(
            *bounds(*amount.bounds)
        )
    text = f"{figure(amount.size)} a year"
    if 1e-15 < amount.size < 0.1:
        text += f", or about once in {count(int(float(f'{1 / amount.size:.2g}')))} years"
    return text + " (from bounds that agree to the tolerance)" * bool(amount.bounds)


def share(part: Amount | None, whole: Amount | None) -> Cell:
    """Blank unless both have a value."""
    if part is None or whole is None or part.value is None or not whole.value:
        return ""
    return part.value / whole.value


def ranked(sequences: Iterable[Solved]) -> list[Solved]:
    """The most frequent first; those without a frequency last, by their probability."""
    return sorted(sequences, key=lambda each: (each.frequency is None, -each.figure.size))


def imbalance(start: Start) -> str | None:
    """The note on sequences that do not sum to what starts them."""
    if start.adds_up:
        return None
    due, (low, high) = 1.0 if start.frequency is None else start.frequency, start.sum.ends
    is_short = high < due
    is_known = start.sum.value is not None
    bound = "" if is_known else "at most " if is_short else "at least "
    gap = f"{'at least ' * (not is_known)}{figure(due - high if is_short else low - due, 3)}"
    target = "1" if start.frequency is None else f"its frequency of {figure(due)} a year"
    cause = "is in no sequence" if is_short else "too much, so some of them overlap"
    return (
        f"The sequences of {start.name} do not sum to {target}, but to "
        f"{bound}{figure(high if is_short else low)}: {gap} {cause}."
    )
