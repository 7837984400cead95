"""The one time at which a component is taken, when the question is about its uncertainty."""

from mdd.errors import InputError

from ...model.component import Component
from ...model.laws.arguments import point_time
from ..time.rows import checked_times


def checked_time(time: float | None) -> float | None:
    if time is None:
        return None
    instant = checked_times(time)
    if instant.ndim:
        raise InputError("give one time here, not a list of them")
    return float(instant)


def time_of(component: Component, asked: float | None) -> float | None:
    """The time that was asked for, or else that of the component's own probabilities."""
    if asked is not None or component.law is None:
        return asked
    return point_time(component.law, component.mission_time)
