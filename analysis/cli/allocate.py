"""Choose one option for each listed component: the most availability for the money."""

import argparse
from functools import partial

from mdd.support.limits import Limits

from ..formats.decisions.options import read
from ..formats.tabular import Dialect
from ..measures.decisions.allocation import added_up, allocation
from ..measures.findings.request import level_number
from ..model.criterion import phases_of
from ..report.figures import listing
from ..report.topics.allocation import Goal, json, sections, sentences
from . import console, decisions, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MODEL --options FILE (--budget B | --target A) [options]"
    group = parser.add_argument_group("what to find")
    group.add_argument(
        "--options",
        required=True,
        metavar="FILE",
        help="component,option,cost, and then availability, p0,p1,... or copies",
    )
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--budget", type=options.number, metavar="B", help="the best design that costs no more")
    add(
        "--target",
        dest="availability",
        type=options.number,
        metavar="A",
        help="the cheapest design with this availability",
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--level", metavar="J", help="the least that counts as available, by number or name (1)")
    add("--demand", type=options.number, metavar="D", help="or the performance that is needed")
    decisions.add_output(parser)
    options.add_model(parser, target="--target-column")
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    system = decisions.system(arguments, arguments.options)
    with Limits.of(arguments.memory_limit, arguments.time_limit).enforced():
        offered = read(arguments.options, Dialect(**options.side_dialect(arguments)))
    demand = arguments.demand
    with console.progress("comparing designs"):
        usual = str(len(phases_of(system.model.level_names)) or 1)
        level = level_number(system, arguments.level or usual) if demand is None else None
        question = Goal(arguments.budget, arguments.availability, level, demand)
        found = allocation(system, offered, *question)
        about = decisions.outline_of(system, with_levels=demand is None)
    if added := added_up(system, offered):
        note = f"the copies of {listing(added)} add their performances"
        about = about._replace(assumptions=[*(about.assumptions or ()), note])
    decisions.answer(
        arguments,
        f"Allocation for {system.name}",
        about,
        json(found, question, system.name),
        sentences(found, question, about),
        partial(sections, found, offered, about),
    )
    if not found.optimal:
        console.tell("limit reached: the design is not proved best; --time-limit allows more time")
    return console.DONE if found.optimal else console.LIMIT_REACHED
