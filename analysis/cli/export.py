"""Draw a model, or write it for another program: its diagram, a derivative or a vector family."""

from __future__ import annotations

import argparse
from collections.abc import Container
from typing import Any, Literal

from mdd.errors import InputError

from ..changes import drops_below
from ..derivatives import derivative, extended_derivative, merged_derivative
from ..formats.probabilities import write_components
from ..model.component import Component
from ..report.exporting import SUFFIXES, Subject, checked_suffix, export
from ..report.request import level_number
from ..system import System
from ..vectors import boundary_states, minimal_cut_vectors, minimal_path_vectors
from . import console, options, questions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL | --example NAME  -o FILE [options]"
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help=f"ends in {' '.join(SUFFIXES)}")
    add("--write-components", metavar="FILE", help="also write the probabilities, as a table")
    group = parser.add_argument_group("what to export, if not the system")
    add = group.add_mutually_exclusive_group().add_argument
    add("--cuts", action="store_true", help="the minimal cut vectors of the level")
    add("--paths", action="store_true", help="the minimal path vectors of the level")
    steps: dict[str, Any] = {"action": "append", "metavar": "NAME=FROM:TO"}
    add("--derivative", help="of this step; repeated, the vector derivative", **steps)
    add("--extended", help="the derivative, with * where the step cannot be made", **steps)
    add("--boundary", help="the boundary states of this step", **steps)
    add("--merged", metavar="NAME", help="the component's merged derivative for the level")
    add = group.add_argument
    add("--level", metavar="J", help="by number or name (1)")
    add("--change", type=questions.change, help=f"by default drops-below; {questions.CHANGE_HELP}")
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
    style = {name: getattr(arguments, name) for name in ("weighted", "highlight", "max_nodes")}
    style = {name: value for name, value in style.items() if value is not None}
    checked_suffix(arguments.output, style)
    _refuse_idle_flags(arguments)
    with console.progress(f"writing {arguments.output}"):
        system = options.system(arguments)
        if arguments.highlight:
            pairs = (_assignment(system, text, "NAME=STATE") for text in arguments.highlight)
            states = ((part.name, _state(part, state)) for part, state in pairs)
            style["highlight"] = options.by_name(states, "--highlight")
        subject, about = _subject(system, arguments)
        if arguments.write_components:
            write_components(arguments.write_components, system.components)
        title = f"{system.name}: {about}" if about else system.name
        export(subject, arguments.output, system=system, title=title, **style)
    return console.DONE


def _refuse_idle_flags(arguments: argparse.Namespace) -> None:
    steps = arguments.derivative or arguments.extended or arguments.boundary
    extremes = arguments.cuts or arguments.paths
    applies = {
        "level": extremes or arguments.merged or (steps and not arguments.change),
        "change": steps,
        "up": arguments.merged,
        "max_order": extremes or arguments.boundary,
    }
    for name, does in applies.items():
        if not does and getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to what is exported")


def _subject(system: System, arguments: argparse.Namespace) -> tuple[Subject, str]:
    """What to export, and what it is if not the system."""

    def level() -> int:  # asked for late, since to check it may compile the system
        return level_number(system, "1" if arguments.level is None else arguments.level)

    if (name := arguments.merged) is not None:
        direction: Literal["up", "down"] = "up" if arguments.up else "down"
        merged = merged_derivative(system, name, level(), direction)
        return merged, f"merged derivative of level {level()} by {name}, {direction}"
    if arguments.cuts or arguments.paths:
        find = minimal_cut_vectors if arguments.cuts else minimal_path_vectors
        family, about = find(system, level()), f"of level {level()}"
    elif texts := arguments.derivative or arguments.extended or arguments.boundary:
        change = arguments.change or drops_below(level())
        steps = options.by_name((_step(system, text) for text in texts), "the list of steps")
        about = f"of {change} by {', '.join(texts)}"
        if not arguments.boundary:
            derive = extended_derivative if arguments.extended else derivative
            return derive(system, steps, change), f"derivative {about}"
        family = boundary_states(system, steps, change)
    else:
        return system, ""
    if arguments.max_order is not None:
        family = family.filter(max_order=arguments.max_order)
        about += f", up to order {arguments.max_order}"
    return family, f"{family.kind} {about}"


def _step(system: System, text: str) -> tuple[str, tuple[int, int]]:
    component, states = _assignment(system, text, "NAME=FROM:TO")
    before, after = _halves(states, ":", component.states, "FROM:TO")
    return component.name, (_state(component, before), _state(component, after))


def _assignment(system: System, text: str, form: str) -> tuple[Component, str]:
    name, value = _halves(text, "=", system._columns.numbers, form)
    return system.components[system._columns.number(name)], value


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
