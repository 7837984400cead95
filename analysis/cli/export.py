"""Draw a model, or write it for another program: its diagram, a derivative or a vector family."""

import argparse
from collections.abc import Container
from functools import partial
from typing import cast

from mdd.core.manager import Diagram
from mdd.errors import InputError, unknown_name

from ..formats.tabular.probabilities import write_components
from ..measures.findings.extracts import ExtractKind, Selection, extract
from ..model.component import Component
from ..report.exporting import FAULT_TREES, SUFFIXES, Style, checked_suffix, export
from ..system import System
from . import console, options
from .changes import change

_KINDS: tuple[ExtractKind, ...] = ("cuts", "paths", "derivative", "extended", "boundary")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL | --example NAME  -o FILE [options]"
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help=f"ends in {' '.join(SUFFIXES)}")
    add("--write-components", metavar="FILE", help="also write the probabilities, as a table")
    group = parser.add_argument_group("what to export, if not the system")
    add = group.add_mutually_exclusive_group().add_argument
    add("--cuts", action="store_true", help="the minimal cut vectors of the level")
    add("--paths", action="store_true", help="the minimal path vectors of the level")
    add_steps = partial(add, action="append", metavar="NAME=FROM:TO")
    add_steps("--derivative", help="of this step; repeated, the vector derivative")
    add_steps("--extended", help="the derivative, with * where the step cannot be made")
    add_steps("--boundary", help="the boundary states of this step")
    add("--merged", metavar="NAME", help="the component's merged derivative for the level")
    add = group.add_mutually_exclusive_group().add_argument
    add("--level", metavar="J", help="by number or name (1)")
    add(
        "--demand",
        type=options.number,
        action="append",
        metavar="D",
        help="or the lowest level that meets it",
    )
    add = group.add_argument
    add("--change", type=change, help=f"by default drops-below; {options.CHANGE_HELP}")
    add("--up", action="store_true", default=None, help="merge the steps up, not down")
    add("--max-order", type=options.whole, metavar="N", help="only vectors of so many components")
    add = parser.add_argument_group("a drawing").add_argument
    add("--weighted", action="store_true", default=None, help="edges as wide as their probability")
    add(
        "--highlight",
        type=options.listed,
        action="extend",
        metavar="NAME=STATE,...",
        help="the path of this state; components left out are at their best",
    )
    add("--max-nodes", type=options.positive_whole, metavar="N", help="cut a larger diagram (80)")
    options.add_model(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    inputs = *arguments.files, arguments.components
    options.check_outputs(arguments.output, arguments.write_components, *inputs)
    given = ((name, getattr(arguments, name)) for name in Style.__annotations__)
    style = cast(Style, {name: value for name, value in given if value is not None})
    _refuse_idle_flags(arguments, checked_suffix(arguments.output, style))
    with console.progress(f"writing {arguments.output}"):
        system = options.system(arguments)
        if arguments.highlight:
            pairs = (_assignment(system, text, "NAME=STATE") for text in arguments.highlight)
            states = ((part.name, _state(part, state)) for part, state in pairs)
            style["highlight"] = options.by_name(states, "--highlight")
        subject, title = extract(system, _selection(system, arguments))
        if arguments.write_components:
            write_components(arguments.write_components, system.components)
        owner = system if isinstance(subject, Diagram) else None
        export(subject, arguments.output, system=owner, title=title, **style)
    return console.DONE


def _refuse_idle_flags(arguments: argparse.Namespace, suffix: str) -> None:
    steps = arguments.derivative or arguments.extended or arguments.boundary
    extremes = arguments.cuts or arguments.paths
    has_level = extremes or arguments.merged or (steps and not arguments.change)
    has_level = has_level or suffix in FAULT_TREES
    if len(set(arguments.demand or ())) > 1:
        raise InputError("one file holds the export for one demand; give --demand once")
    applies = {
        "level": has_level,
        "demand": has_level,
        "change": steps,
        "up": arguments.merged,
        "max_order": extremes or arguments.boundary,
    }
    for name, does in applies.items():
        if not does and getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to what is exported")


def _selection(system: System, arguments: argparse.Namespace) -> Selection:
    texts = arguments.derivative or arguments.extended or arguments.boundary or ()
    kind: ExtractKind = next((kind for kind in _KINDS if getattr(arguments, kind)), "system")
    return Selection(
        kind if arguments.merged is None else "merged",
        arguments.level,
        arguments.demand[0] if arguments.demand else None,
        arguments.change,
        options.by_name((_step(system, text) for text in texts), "the list of steps"),
        arguments.merged or ", ".join(texts),
        "up" if arguments.up else "down",
        arguments.max_order,
    )


def _step(system: System, text: str) -> tuple[str, tuple[int, int]]:
    component, states = _assignment(system, text, "NAME=FROM:TO")
    before, after = _halves(states, ":", component.states, "FROM:TO")
    return component.name, (_state(component, before), _state(component, after))


def _assignment(system: System, text: str, form: str) -> tuple[Component, str]:
    components = {part.name: part for part in system.model.parts_and_variables}
    name, value = _halves(text, "=", components, form)
    if name not in components:
        raise unknown_name("component", name, components)
    return components[name], value


def _halves(text: str, mark: str, names: Container[str], form: str) -> tuple[str, str]:
    """Split at the mark that follows one of the names, since names may hold the mark too."""
    places = [place for place, letter in enumerate(text) if letter == mark]
    if not places:
        raise InputError(f"{text!r} does not have the form {form}")
    place = max((place for place in places if text[:place] in names), default=places[0])
    return text[:place], text[place + 1 :]


def _state(component: Component, text: str) -> int:
    """By its name, or else by its number."""
    is_number = text.isdecimal() and text not in component.states
    return component.state_number(int(text) if is_number else text)
