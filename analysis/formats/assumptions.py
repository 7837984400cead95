"""What a reader of the results should know of the components that a file defines."""

from collections.abc import Iterable, Iterator

from ..model.component import Component, falling_performance
lazy from ..model.groups import group

STEADY_STATE = "repaired components are in their steady state"


def assumptions_of(components: Iterable[Component]) -> tuple[str, ...]:
    """What the components' own figures rest on."""
    notes = []
    for component in with_units(components):
        if falling := falling_performance(component):
            notes.append(falling)
        if component.law is None or component.row is None:
            continue
        if component.law.timed and component.mission_time is None:
            notes.append(STEADY_STATE)
        elif component.law.timed:
            notes.append(f"the mission time is {component.mission_time:.12g}")
        if component.law.is_random:
            notes.append("uncertain parameters stand at their means")
    return tuple(dict.fromkeys(notes))


def with_units(components: Iterable[Component]) -> Iterator[Component]:
    """In place of the members of a group, the components that it was made from."""
    groups = set()
    for component in components:
        if type(component) is Component or not isinstance(component, group.Member):
            yield component
        elif component.group not in groups:
            groups.add(component.group)
            yield from component.group.units
