"""Which sequences make up each total, and the frequencies that they start with."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

from mdd.errors import InputError, UnknownNameError, did_you_mean

from ...model.component import Component
from ...model.laws.quantity import Value, as_value
from ...model.model import Model
from ...model.sequence import Initiator


def start_of(model: Model) -> str | None:
    """A sequence's initiating event, or its event tree if it has none. None for any other top."""
    if model.initiator:
        return model.initiator.name
    return model.end_state.tree if model.end_state else None


def with_frequencies(models: Sequence[Model], given: Mapping[str, Value]) -> list[Model]:
    """The models, where the named initiating events have these frequencies for a year."""
    starts = list(dict.fromkeys(filter(None, map(start_of, models))))
    frequencies = {}
    for name, frequency in given.items():
        if name not in starts:
            hint = did_you_mean(str(name), starts) or f"; there are {', '.join(starts) or 'none'}"
            raise UnknownNameError(f"no sequence starts with an initiating event {name!r}{hint}")
        frequencies[name] = as_value(frequency, f"the frequency of {name}")
        if (Initiator(name, frequencies[name]).point_frequency or 0) < 0:
            raise InputError(f"the frequency of {name} must be 0 or more")
    return [
        _starting(model, start, frequencies[start]) if start in frequencies else model
        for model in models
        for start in [start_of(model) or ""]
    ]


def _starting(model: Model, name: str, frequency: Value) -> Model:
    before = model.initiator or Initiator(name)
    after, outdated = before._replace(frequency=frequency), set(before.assumptions())
    notes = (*after.assumptions(), *(x for x in model.assumptions if x not in outdated))
    changed = model._replace(initiator=after, assumptions=notes)
    if after.point_frequency and not _probability_of_start(changed):
        raise InputError(f"the model gives {name} the probability 0; give its frequency there")
    return changed


def weight(model: Model) -> float | None:
    """What turns a sequence's probability into its frequency. None if that is not known."""
    frequency = model.initiator.point_frequency if model.initiator else None
    return frequency and frequency / _probability_of_start(model)


def start_event(model: Model) -> Component | None:
    """The component that stands for the initiating event, if the sequence has one."""
    if model.initiator is None or model.initiator.event is None:
        return None
    return next((x for x in model.components if x.name == model.initiator.event), None)


def _probability_of_start(model: Model) -> float:
    event = start_event(model)
    return event.row[0] if event is not None and event.row else 1.0


def consequences(models: Sequence[Model]) -> dict[str, list[int]]:
    """The places of each one's sequences; but not of those that `top` has cut short."""
    places: dict[str, list[int]] = {}
    missing: Counter[tuple[str, int]] = Counter()
    for place, model in enumerate(models):
        for each in model.end_state.consequences if model.end_state else ():
            places.setdefault(each.name, []).append(place)
            missing[each] = (missing[each] or each.size) - 1  # each file that is read apart has one
    partial = {name for name, _ in +missing}
    return {name: members for name, members in places.items() if name not in partial}


def matching(models: Sequence[Model], patterns: Sequence[str]) -> list[int]:
    """The places of the sequences that any pattern matches. Each must have a frequency."""
    names = {place: _names(model) for place, model in enumerate(models) if start_of(model)}
    chosen: set[int] = set()
    for pattern in patterns:
        found = {place for place, known in names.items() if _matches(pattern, known)}
        if not found:
            hint = did_you_mean(pattern, (name for known in names.values() for name in known))
            hint = hint if names else "; a total is of the sequences of event trees"
            raise UnknownNameError(f"no sequence matches {pattern!r}{hint}")
        chosen |= found
    for place in sorted(chosen):
        checked_weight(models[place])
    return sorted(chosen)


def _names(model: Model) -> list[str]:
    """The sequence's own, the same after its start, and those of the sets that it is in."""
    start, end = start_of(model) or "", model.end_state
    own = end.name if end else model.name
    sets = [end.tree, *(each.name for each in end.consequences)] if end else []
    return [own, f"{start}.{own}", start, *sets]


def _matches(pattern: str, names: list[str]) -> bool:
    """``S*`` must not take in all that starts with ``SBO``, so a start needs its dot."""
    own, qualified, *_ = names
    is_qualified = "." in pattern and fnmatchcase(qualified, pattern)
    return pattern in names or is_qualified or fnmatchcase(own, pattern)


def checked_weight(model: Model) -> float:
    if (found := weight(model)) is None:
        raise InputError(lacks_frequency(model))
    return found


def lacks_frequency(model: Model) -> str:
    start = start_of(model)
    return f"{start} has no frequency; give one with frequency= (--frequency {start}=VALUE)"
