"""From files to models: one for each top gate or sequence that is asked for."""

import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import count
lazy from fnmatch import fnmatchcase

from mdd.errors import InputError, InputWarning, UnknownNameError, did_you_mean
from mdd.support.limits import paced
lazy from mdd.support.files import FilePath

from ...model.component import Component, checked_mission_time
from ...model.criterion import EVENT_LEVELS
from ...model.expression import Expression, Gate
from ...model.model import Model
from ..fault_tree.connectives import constant
from ..limits import MAX_COMPONENTS, check_limit
from ..text import read_text
from .events import Events
from .formulas import formula, truth_of
from .includes import documents
from .names import EVENT, Catalogue
from .repeats import Repeats
from .tops import IN_PHASE, Top, Tops
from .undefined import declare_missing_events
lazy from . import common_cause

_ONLY_LOGIC = (
    "no basic event is defined, so each event that is no gate is one, without a probability"
)
_BASIC_EVENT = "<define-basic-event"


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
    catalogue = _catalogue(paths, encoding)
    notes = [_ONLY_LOGIC] if declare_missing_events(catalogue) else []
    basic_events = sum(x.kind == "basic-event" for x in catalogue.definitions)
    check_limit(where, "basic events", basic_events, MAX_COMPONENTS)
    events = Events(mission_time)
    found = _translate(catalogue, events)
    tops = _choose(top, found, catalogue, where) if top else found.listed
    if not tops:
        raise InputError(f"{where}: there is no gate and no event tree to analyse")
    notes += [*found.assumptions, *_defaults(catalogue)]
    labelled = (x for x in catalogue.definitions if x.element.label and x.kind != "parameter")
    labels = {x.name: " ".join(x.element.label.split()) for x in labelled}
    catalogue.clear()
    models = list(_models(tops, events, notes, labels))
    if mission_time is None and events.assumptions:
        note = events.calculator.time_assumption
        if any(note in model.assumptions for model in models):
            warnings.warn(f"{where}: {note}", InputWarning, stacklevel=2)
    return models


def _catalogue(paths: Sequence[FilePath], encoding: str | None) -> Catalogue:
    catalogue, repeats = Catalogue(), Repeats()
    for document in documents(paths, lambda path: _text(path, encoding)):
        if len(paths) > 1 or any(x.file != document.file for x in document.children):
            repeats.drop_from(document)
        catalogue.add(document)
    return catalogue


def _text(path: FilePath, encoding: str | None) -> str:
    """Parsing as many events as the limit allows takes a minute, and counting them a moment."""
    text = read_text(path, encoding)
    if len(text) > MAX_COMPONENTS * len(_BASIC_EVENT):
        events = (re.sub(r"(?s)<!--.*?-->", "", text) if "!" in text else text).count(_BASIC_EVENT)
        check_limit(path, "basic events", events, MAX_COMPONENTS)
    return text


def _defaults(catalogue: Catalogue) -> list[str]:
    houses = [x for x in catalogue.definitions if x.kind == "house-event"]
    names = [house.name for house in houses if house.used and not house.element.children]
    listed = ", ".join(names[:8]) + ", ..." * (len(names) > 8)
    return [f"house events without a value are false until they are set: {listed}"] if names else []


def _translate(catalogue: Catalogue, events: Events) -> Tops:
    """Give every definition its value, so that a mistake is found whatever is asked for."""
    has_groups = any(x.kind == "CCF-group" for x in catalogue.definitions)
    groups = common_cause.declare_groups(catalogue) if has_groups else {}
    gates = []
    for definition in paced(catalogue.definitions):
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
    for gate in paced(gates):
        if gate.value is None:
            formula(gate, gate.scope)
        if isinstance(gate.value, Gate) and not gate.value.name:
            gate.value.name = gate.name
    return Tops(catalogue, events, groups)


def _choose(wanted: Sequence[str], tops: Tops, catalogue: Catalogue, where: str) -> list[Top]:
    by_name = {top.name: top for top in tops.all}
    chosen: dict[str, Top] = {}
    for name in wanted:
        among = tops.all if IN_PHASE in name else tops.listed
        found = (
            ([by_name[name]] if name in by_name else [])
            or _inner_gate(name, tops, catalogue)
            or [top for top in among if top.container == name or fnmatchcase(top.name, name)]
        )
        if not found:
            hint = _hint(name, by_name, catalogue)
            raise UnknownNameError(f"{where}: no gate or sequence matches {name!r}{hint}")
        chosen.update((top.name, top) for top in found)
    return list(chosen.values())


def _inner_gate(name: str, tops: Tops, catalogue: Catalogue) -> list[Top]:
    for path, mark, phase in ((name, "", ""), name.partition(IN_PHASE)):
        for gate in (x for x in catalogue.root.meanings(path, EVENT) if x.kind == "gate"):
            found = tops.of_gate(gate)
            if mark:
                return [x for x in found if fnmatchcase(x.name[len(gate.name) :], mark + phase)]
            return [x for x in found if not x.is_phase]
    return []


def _hint(name: str, tops: dict[str, Top], catalogue: Catalogue) -> str:
    known = [*tops, *(x.name for x in catalogue.definitions if x.kind == "gate")]
    private = next((other for other in known if other.endswith(f".{name}")), None)
    listed = ", ".join(list(tops)[:8]) + ", ..." * (len(tops) > 8)
    return did_you_mean(private or name, known) or f"; the tops are {listed}"


def _models(
    tops: list[Top], events: Events, notes: list[str], labels: dict[str, str]
) -> Iterator[Model]:
    known: dict[Expression, set[Component]] = {}
    positions = dict(zip(events.components, count()))
    for top in paced(tops):
        known[top.expression] = under = _components_under(top.expression, known)
        components = tuple(sorted(under, key=positions.__getitem__))
        assumptions = dict.fromkeys(top.initiator.assumptions() if top.initiator else ())
        if events.assumptions:
            for component in components:
                assumptions.update(dict.fromkeys(events.assumptions.get(component, ())))
        stated = (*top.assumptions, *assumptions, *events.conversions, *notes)
        model = Model(top.name, top.expression, components, 2, EVENT_LEVELS, stated)
        yield model._replace(initiator=top.initiator, end_state=top.end_state, descriptions=labels)


def _components_under(top: Expression, known: dict[Expression, set[Component]]) -> set[Component]:
    """The `known` results for earlier tops spare a sequence the walk through its fault trees."""
    components: set[Component] = set()
    seen = set()
    waiting: list[tuple[Expression, ...]] = [(top,)]
    for operands in paced(waiting):
        for part in operands:
            if isinstance(part, Component):
                components.add(part)
            elif isinstance(part, Gate) and part not in seen:
                seen.add(part)
                if part in known:
                    components |= known[part]
                else:
                    waiting.append(part.operands)
    return components
