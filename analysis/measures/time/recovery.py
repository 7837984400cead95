"""Which components can bring a system back up once it has fallen below a threshold."""

from collections.abc import Iterator

from ...solve.changes import CLIMB
from ...solve.query import Query


def restoring(query: Query) -> Iterator[int]:
    """The numbers of the components whose laws allow a step that may bring the system up."""
    columns, is_monotone, restores = query.columns, query.is_monotone_by_form, {}
    for number, component in enumerate(columns.components):
        for state, reached in () if component.law is None else component.law.steps:
            if (distance := reached - state) < 0 and is_monotone:
                continue
            if distance not in restores:
                restores[distance] = query.can_cause(CLIMB, distance)
            if restores[distance][columns.starts[number] + state]:
                yield number
                break


def may_come_back(query: Query) -> bool:
    return next(restoring(query), None) is not None
