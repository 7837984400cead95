"""For a system that is seen at some level: the likeliest causes, and what to inspect first."""

import argparse

from ..measures.decisions.diagnosis import diagnose
from ..measures.findings.request import level_number
from ..report.topics import diagnosis
from ..system import System
from . import console, decisions, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL [--level J | --demand D] [--known NAME=STATE ...] [options]"
    add = parser.add_argument_group("what was seen").add_argument
    add("--level", metavar="J", help="exactly this one, by number or name (0)")
    add("--demand", type=options.number, metavar="D", help="or that it falls short of this")
    add(
        "--known",
        type=_finding,
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=STATE",
        help="a component's state, by name or number; an event that has occurred is in state 0",
    )
    decisions.add_output(parser)
    options.add_model(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    system = decisions.system(arguments)
    with console.progress("diagnosing"):
        level = None if arguments.level is None else level_number(system, arguments.level, 0)
        known = _known(system, options.by_name(arguments.known, "--known"))
        found = diagnose(
            system, level, known, demand=arguments.demand, count=max(arguments.rows, 1)
        )
        about = decisions.outline_of(system)
    decisions.answer(
        arguments,
        f"Diagnosis of {system.name}",
        about,
        diagnosis.json(found, system.name),
        diagnosis.sentences(found, about, system.name),
        lambda _: diagnosis.sections(found, about),
    )
    return console.DONE


def _finding(text: str) -> tuple[str, str]:
    name, _, state = text.rpartition("=")
    if not name.strip() or not state.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=STATE")
    return name.strip(), state.strip()


def _known(system: System, words: dict[str, str]) -> dict[str, int | str]:
    """A word is a state's number, unless it is a state's name."""
    states = {part.name: part.states for part in system.model.parts_and_variables}
    return {
        name: int(word) if word.isdecimal() and word not in states.get(name, ()) else word
        for name, word in words.items()
    }
