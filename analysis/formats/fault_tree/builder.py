"""A fault tree that is put together by name, in any order."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from mdd.errors import InputError, InputWarning, UnknownNameError, did_you_mean
from mdd.support.distributions import complement
from mdd.support.limits import paced

from ...model.checks import drained, located
from ...model.component import Component, checked_mission_time
from ...model.criterion import EVENT_LEVELS
from ...model.expression import Expression, Gate, walk
from ...model.model import Model
from ..assumptions import assumptions_of
from ..limits import MAX_COMPONENTS, check_limit

type Connective = Callable[[Sequence[Expression]], Expression]
"""From the expressions of a gate's inputs to its own. An `InputError` is given the gate's line."""

_ONLY_LOGIC = (
    "no basic event is defined, so each input that is no gate is one, without a probability"
)


class Figures(NamedTuple):
    """What a file says of a basic event: a probability of failure, or rates, or nothing."""

    probability: float | None = None
    failure_rate: float | None = None
    repair_rate: float | None = None
    mission_time: float | None = None
    """Its own, which goes before that of the tree."""
    test_interval: float | None = None
    """With one, a failure stays hidden until a test, and its repair takes a fixed time."""


class _Gate(NamedTuple):
    connect: Connective
    inputs: Sequence[str]


class FaultTree:
    """Each definition comes with `where`, its ``path:line``, for the errors that it may cause."""

    def __init__(self, source: str, mission_time: float | None = None) -> None:
        self.source = source
        self.mission_time = None if mission_time is None else checked_mission_time(mission_time)
        self._gates: dict[str, _Gate] = {}
        self._values: dict[str, Expression] = {}
        self._places: dict[str, str] = {}
        self._positions: dict[Component, int] = {}
        self._in_need_of_a_time: set[str] = set()

    def add_gate(self, name: str, connect: Connective, inputs: Sequence[str], where: str) -> None:
        self._claim(name, where)
        if not inputs:
            raise InputError(f"{where}: the gate {name!r} has no inputs")
        self._gates[name] = _Gate(connect, inputs)

    def add_basic_event(self, name: str, figures: Figures, where: str) -> None:
        with located(where):
            component = self._component(name, figures)
        self.add_event(name, component, where)

    def add_event(self, name: str, event: Expression, where: str) -> None:
        """An event that is given as an expression, which is 0 where it occurs."""
        self._claim(name, where)
        self._values[name] = event
        if isinstance(event, Component):
            self._positions[event] = len(self._positions)
            check_limit(where, "basic events", len(self._positions), MAX_COMPONENTS)

    def unused_gates(self) -> list[str]:
        """Those that are no gate's input."""
        used = {name for gate in paced(self._gates.values()) for name in gate.inputs}
        return [name for name in self._gates if name not in used]

    def models(
        self, tops: Sequence[str], patterns: Sequence[str] = (), notes: Iterable[str] = ()
    ) -> list[Model]:
        """Of the `tops`; or of the tops that `patterns` match, and the gates that they name.

        Every gate is built, so that a mistake is found whatever is asked for.
        """
        notes = [*notes, *self._declare_missing_events()]
        self._build()
        if not tops:
            raise InputError(f"{self.source}: there is no gate to analyse")
        chosen = (name for pattern in patterns for name in self._matching(pattern, tops))
        models = [self._model(name, notes) for name in paced(dict.fromkeys(chosen) or tops)]
        under = (part.name for model in models for part in model.components)
        if name := next(filter(self._in_need_of_a_time.__contains__, under), None):
            warnings.warn(
                f"{self._places[name]}: {name!r} has a rate, and so no probability without a time; "
                "give mission_time= (--mission-time)",
                InputWarning,
                stacklevel=2,
            )
        return models

    def _claim(self, name: str, where: str) -> None:
        if name in self._places:
            raise InputError(f"{where}: {name!r} is already defined, at {self._places[name]}")
        self._places[name] = where

    def _component(self, name: str, figures: Figures) -> Component:
        probability, failure_rate, repair_rate, time, interval = figures
        if probability is not None and failure_rate is not None:
            raise InputError(f"give {name!r} a probability or a failure rate, not both")
        if failure_rate is not None:
            time = self.mission_time if time is None else time
            if interval is not None:
                return Component(
                    name,
                    failure_rate=failure_rate,
                    test_interval=interval,
                    repair_time=1 / repair_rate if repair_rate else None,
                    mission_time=time,
                )
            if time is None and not repair_rate:
                self._in_need_of_a_time.add(name)
            return Component(
                name, failure_rate=failure_rate, repair_rate=repair_rate or None, mission_time=time
            )
        if repair_rate or interval:
            raise InputError(
                f"{name!r} is {'repaired' if repair_rate else 'tested'}, but has no failure rate"
            )
        if probability is None:
            return Component(name, states=2)
        if not 0 <= probability <= 1:
            raise InputError(
                f"the probability of {name!r} must be from 0 to 1, not {probability!r}"
            )
        return Component(name, [probability, complement(probability)])

    def _declare_missing_events(self) -> list[str]:
        """Beside events that are defined, one that is not is a slip."""
        is_only_logic = not self._positions
        for gate, (_, inputs) in paced(self._gates.items()):
            for name in (name for name in paced(inputs) if name not in self._places):
                if not is_only_logic:
                    raise InputError(
                        f"{self._places[gate]}: {name[:200]!r}, an input of {gate!r}, is neither a "
                        f"gate nor a basic event{did_you_mean(name, self._places)}"
                    )
                self.add_basic_event(name, Figures(), self._places[gate])
        return [_ONLY_LOGIC] if is_only_logic and self._positions else []

    def _build(self) -> None:
        """Depth first, without recursion. A gate is met again once its inputs are built."""
        path: dict[str, None] = {}
        stack = [(name, False) for name in reversed(self._gates)]
        for name, has_inputs in drained(stack):
            if has_inputs:
                self._connect(path.popitem()[0])
            elif name in path:
                cycle = [*list(path)[list(path).index(name) :], name]
                shown = " -> ".join(cycle if len(cycle) <= 12 else [*cycle[:10], "...", name])
                raise InputError(f"{self._places[cycle[-2]]}: the gates form a cycle: {shown}")
            elif name not in self._values:
                path[name] = None
                stack.append((name, True))
                stack += [(x, False) for x in self._gates[name].inputs if x not in self._values]

    def _connect(self, name: str) -> None:
        connect, inputs = self._gates[name]
        with located(f"{self._places[name]}: the gate {name!r}"):
            value = self._values[name] = connect([self._values[each] for each in inputs])
        if isinstance(value, Gate) and not value.name:
            value.name = name

    def _matching(self, pattern: str, tops: Sequence[str]) -> list[str]:
        if pattern in self._gates or pattern in tops:
            return [pattern]
        for names in (tops, self._gates):
            if found := [name for name in names if fnmatchcase(name, pattern)]:
                return found
        listed = ", ".join(tops[:8]) + ", ..." * (len(tops) > 8)
        hint = did_you_mean(pattern, self._gates) or f"; the tops are {listed}"
        raise UnknownNameError(f"{self.source}: no gate matches {pattern!r}{hint}")

    def _model(self, name: str, notes: Sequence[str]) -> Model:
        top, last = self._values[name], len(self._positions)
        under = (part for part in walk(top) if isinstance(part, Component))
        components = tuple(sorted(under, key=lambda part: self._positions.get(part, last)))
        return Model(name, top, components, 2, EVENT_LEVELS, (*assumptions_of(components), *notes))
