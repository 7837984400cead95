"""What can be said of a system whose components have no fixed probabilities."""

from typing import NamedTuple

from mdd.errors import InputError

from ...model.laws.law import Between
from ...system import System
from ..time.averages import timetables
from ..uncertain.intervals import unavailability_bounds
from .request import Request


class LevelRange(NamedTuple):
    """Over all probabilities within the given intervals."""

    level: int
    unavailability: tuple[float, float]


def has_intervals(system: System) -> bool:
    return any(isinstance(each.law, Between) for each in system.components)


def unavailability_range(system: System, level: int) -> LevelRange:
    low, high = unavailability_bounds(system, level)
    return LevelRange(level, (low, high))


def check_answerable(system: System, request: Request) -> None:
    """Refuse a request that is for probabilities, if the components give nothing to go on."""
    if not (request.is_plain or request.demands or request.mtbf is not None):
        return
    is_averaged = request.period or (
        "probabilities" in request.parts and timetables(system.components)
    )
    laws_will_do = request.mtbf is None and (request.times or is_averaged or has_intervals(system))
    for component in system.components:
        if component.packed_row is None and not (component.law is not None and laws_will_do):
            advice = "give --mission-time or --times"
            if component.law is None:
                advice = "give them in the model, or for a table with --components"
            raise InputError(f"{component.name!r} has no probabilities; {advice}")
