"""Missions in phases, each of which needs something else of the same components."""

from collections.abc import Iterable

import numpy as np

from mdd.errors import InputError
from mdd.support.arrays import Floats

from ...model.checks import checked_list
from ...model.mission import Phase, checked_duration, mission_model
from ...system import System, checked_system


def mission(phases: Iterable[tuple[System, float]], name: str = "mission") -> System:
    """A mission as one system, whose level is the number of phases that it completes.

    So every measure applies to it. A component's state is the phase in which it fails.

    Parameters
    ----------
    phases
        Pairs of a system and a duration. A phase succeeds while its system's value is above 0.
        Components are matched by name, and may have other rates in each phase.

    Returns
    -------
    System

    Raises
    ------
    InputError
        If a component is repaired, or a failure may bring a phase's system back up.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=0.01) for name in "ab")
    >>> flight = ra.mission([(ra.System(a & b), 1), (ra.System(a | b), 10)])
    >>> flight.state_probabilities().round(4)
    array([0.0198, 0.0089, 0.9713])
    """
    pairs = [checked_list("a phase", pair) for pair in checked_list("the phases", phases)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each phase is a pair of a system and a duration")
    systems = [checked_system(system) for system, _ in pairs]
    names = [system.name for system in systems]
    if "system" in names or len(set(names)) < len(names):
        names = [f"phase {number}" for number in range(1, len(pairs) + 1)]
    listed = [
        Phase(title, system.model, checked_duration(duration))
        for title, system, (_, duration) in zip(names, systems, pairs, strict=True)
    ]
    return systems[0].with_model(mission_model(name, listed))


def mission_reliability(phases: Iterable[tuple[System, float]]) -> Floats:
    """The probability of completing each phase, and all those before it; see `mission`.

    Returns
    -------
    ndarray
        One figure for each phase.

    Raises
    ------
    InputError
        As for `mission`, or if a component lacks probabilities.
    LimitError
        If the diagram does not fit the limits of the first phase's system.

    Examples
    --------
    >>> a, b = (ra.Component(name, failure_rate=0.01) for name in "ab")
    >>> ra.mission_reliability([(ra.System(a & b), 1), (ra.System(a | b), 10)]).round(4)
    array([0.9802, 0.9713])
    """
    whole = mission(phases)
    return np.array([whole.availability(level) for level in range(1, whole.levels)])
