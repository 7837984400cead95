"""Several copies of a unit in the place of one, where their performances add up."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

from mdd.errors import LimitError
from mdd.support.limits import paced

from .component import MAX_STATES, Component
from .expression import Expression, Gate, Kind, walk
from .substitution import replaced

_MOST_WORK = 1_000_000


def terms_of_sums(expression: Expression) -> set[str]:
    """The components that have a performance, of which nothing is used but a sum."""
    terms, others = set[str](), set[str]()
    for gate in (part for part in walk(expression) if isinstance(part, Gate)):
        units = (x.name for x in gate.operands if isinstance(x, Component) and x.exact_performance)
        (terms if gate.kind is Kind.SUM else others).update(units)
    return terms - others


def sum_of_copies(unit: Component, row: Iterable[float], copies: int) -> dict[Fraction, float]:
    """The probability of each total. Without copies it is the unit's worst performance."""
    assert unit.exact_performance
    each = list(zip(unit.exact_performance, row, strict=True))
    totals = {Fraction(0 if copies else each[0][0]): 1.0}
    for _ in range(copies):
        before, totals = totals, {}
        for total, p in paced(before.items()):
            for performance, q in each:
                totals[total + performance] = totals.get(total + performance, 0) + p * q
        if len(totals) * copies > _MOST_WORK or len(totals) > MAX_STATES:
            raise LimitError(f"{copies:,} copies of {unit.name!r} have too many totals to add up")
    return totals


def with_totals(
    expression: Expression, parts: Iterable[Component], totals: Mapping[str, Collection[Fraction]]
) -> tuple[Expression, tuple[Component, ...]]:
    """Each of those units has a state for each of its totals, and no probabilities."""
    new = {
        part: Component(part.name, states=len(own), performance=sorted(own))
        if (own := totals.get(part.name))
        else part
        for part in parts
    }
    changed = {part: x for part, x in new.items() if x is not part}
    return replaced(expression, changed), tuple(new.values())
