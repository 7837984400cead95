"""From files to models: one for each top gate or sequence that is asked for."""

from __future__ import annotations

import gc
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from mdd.errors import InputError, InputWarning, UnknownNameError, did_you_mean

from ...model.component import Component, checked_mission_time
from ...model.expression import Expression, Gate
from ...model.model import Model
from ..limits import MAX_COMPONENTS, check_limit
from ..text import read_text
from .elements import parse
from .events import Events
from .formulas import constant, formula, truth_of
from .names import EVENT, Catalogue, Definition

if TYPE_CHECKING:
    from mdd.files import FilePath

_LEVEL_NAMES = ("occurs", "does not occur")


class Top(NamedTuple):
    """A gate or a sequence that can be analysed."""

    name: str
    expression: Expression
    container: str
    """The fault tree or the event tree that it belongs to."""
    assumptions: tuple[str, ...] = ()


def read(
    paths: Sequence[FilePath],
    *,
    top: Sequence[str] = (),
    mission_time: float | None = None,
    encoding: str | None = None,
) -> list[Model]:
    """The top gates and then the sequences of the model that the files make up; or those in `top`.

    A pattern picks among the top gates and sequences. A name may also be that of an inner gate, or
    of a fault tree or event tree for all its tops.
    """
    where = ", ".join(map(str, paths))
    if mission_time is not None:
        checked_mission_time(mission_time)
    with _collector_paused():
        catalogue = Catalogue()
        for path in paths:
            catalogue.add(parse(read_text(path, encoding), str(path)))
        basic_events = sum(x.kind == "basic-event" for x in catalogue.definitions)
        check_limit(where, "basic events", basic_events, MAX_COMPONENTS)
        events = Events(mission_time)
        tops = _translate(catalogue, events)
        if top:
            tops = _choose(top, tops, catalogue, where)
        if not tops:
            raise InputError(f"{where}: there is no gate and no event tree to analyse")
        models = list(_models(tops, events))
    if mission_time is None and events.assumptions:
        note = events.calculator.time_assumption
        if any(note in model.assumptions for model in models):
            warnings.warn(f"{where}: {note}", InputWarning, stacklevel=2)
    return models


@contextmanager
def _collector_paused() -> Iterator[None]:
    # Nothing read is garbage yet, and looking for some would take most of the time.
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _translate(catalogue: Catalogue, events: Events) -> list[Top]:
    """Give every definition its value, so that a mistake is found whatever is asked for."""
    groups = {}
    if any(definition.kind == "CCF-group" for definition in catalogue.definitions):
        from .common_cause import declare_groups

        groups = declare_groups(catalogue)
    gates = []
    for definition in catalogue.definitions:
        match definition.kind:
            case "gate":
                gates.append(definition)
            case "basic-event":
                definition.value = events.define(definition)
            case "house-event":
                element = definition.element
                definition.value = constant(bool(element.check(0, 1)) and truth_of(element))
            case "parameter":
                events.calculator.define(definition)
            case "CCF-group":
                groups[definition].expand(events)
    if any("unit" in definition.element.attributes for definition in catalogue.definitions):
        from .units import check_units

        check_units(catalogue)
    for gate in gates:
        if gate.value is None:
            formula(gate, gate.scope)
    tops = [_gate_top(gate) for gate in gates if not gate.used]
    if catalogue.event_tree_layer:
        from .sequences import sequences

        tops += [Top(*found) for found in sequences(catalogue, events)]
    return tops


def _gate_top(gate: Definition) -> Top:
    return Top(gate.name, gate.value, "".join(gate.scope.containers[:1]))


def _choose(wanted: Sequence[str], tops: list[Top], catalogue: Catalogue, where: str) -> list[Top]:
    from fnmatch import fnmatchcase

    by_name = {top.name: top for top in tops}
    chosen: dict[str, Top] = {}
    for name in wanted:
        gates = [x for x in catalogue.root.meanings(name, EVENT) if x.kind == "gate"]
        found = (
            ([by_name[name]] if name in by_name else [])
            or [_gate_top(gate) for gate in gates[:1]]
            or [top for top in tops if top.container == name or fnmatchcase(top.name, name)]
        )
        if not found:
            hint = _hint(name, by_name, catalogue)
            raise UnknownNameError(f"{where}: no gate or sequence matches {name!r}{hint}")
        chosen.update((top.name, top) for top in found)
    return list(chosen.values())


def _hint(name: str, tops: dict[str, Top], catalogue: Catalogue) -> str:
    known = [*tops, *(x.name for x in catalogue.definitions if x.kind == "gate")]
    private = next((other for other in known if other.endswith(f".{name}")), None)
    listed = ", ".join(list(tops)[:8]) + ", ..." * (len(tops) > 8)
    return did_you_mean(private or name, known) or f"; the tops are {listed}"


def _models(tops: list[Top], events: Events) -> Iterator[Model]:
    known: dict[Expression, set[Component]] = {}
    for top in tops:
        known[top.expression] = under = _components_under(top.expression, known)
        components = tuple(sorted(under, key=events.positions.__getitem__))
        assumptions = dict.fromkeys(top.assumptions)
        if events.assumptions:
            for component in components:
                assumptions.update(dict.fromkeys(events.assumptions.get(component, ())))
        yield Model(top.name, top.expression, components, 2, _LEVEL_NAMES, tuple(assumptions))


def _components_under(top: Expression, known: dict[Expression, set[Component]]) -> set[Component]:
    """The `known` results for earlier tops spare a sequence the walk through its fault trees."""
    components: set[Component] = set()
    seen = set()
    stack = [top]
    while stack:
        expression = stack.pop()
        if isinstance(expression, Component):
            components.add(expression)
        elif isinstance(expression, Gate) and expression not in seen:
            seen.add(expression)
            if expression in known:
                components |= known[expression]
            else:
                stack += expression.operands
    return components
