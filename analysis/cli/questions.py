"""The flags that say what to find out about a system."""

import argparse
import math
import re
from functools import partial
from typing import cast

lazy import numpy as np

from mdd.errors import InputError, did_you_mean
from mdd.support.limits import Limits

from ..measures.findings.request import Request
from . import options
lazy from ..formats.decisions.demands import DemandCurve, demand_curve
lazy from ..formats.tabular import Dialect
lazy from ..measures.findings.importance import MEASURES
lazy from ..measures.importance.steps import Step
lazy from .changes import change

_PARTS = ("probabilities", "importance", "vectors", "cuts", "paths", "structure")
_USUAL_PARTS = ("probabilities", "importance", "vectors")
_MOST_TIMES = 1_000_000
_SYNONYMS = {"diri": "cdri", "risk-achievement-worth": "raw", "risk-reduction-worth": "rrw"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to find").add_argument
    add_words = partial(add, type=options.listed, action="extend")
    add_words("--only", metavar="PARTS", help=f"some of {', '.join(_PARTS)}")
    add("--full", action="store_true", help="every table, in place of one screen")
    add_words("--level", metavar="J", help="the levels to look into, by number or name")
    add(
        "--demand",
        type=options.number,
        action="append",
        metavar="D",
        help="the performance that is needed; may be repeated",
    )
    add("--demand-curve", metavar="FILE", help="a demand for each period: LOLE, EENS and ELCC")
    add_words("--credit", metavar="NAMES", help="the units whose capacity credit is wanted")
    add_words(
        "--measure",
        metavar="NAMES",
        help="removable-share, criticality, birnbaum, structural, conditional-structural, "
        "cdri (with DIRI), boundary, raw, rrw, gradient, fussell-vesely, or all; the first ranks",
    )
    add(
        "--change",
        type=lambda text: change(text),  # naming it here would import it
        action="append",
        help=options.CHANGE_HELP,
    )
    add("--step", type=_step, help="of a component: -1, +1, -2, ..., both, best, worst or all")
    add("--joint", metavar="NAME", help="add the joint importance with this component")
    add("--exact", action="store_true", help="probabilities and importance as fractions")
    add("--mtbf", type=options.positive, metavar="T", help="split it into MTTF and MTTR")
    add("--times", type=_times, metavar="T,T,...", help="or FROM:TO:COUNT; inf is the steady state")
    add("--period", type=_period, metavar="[FROM:]TO", help="mean and maximum unavailability")
    add("--samples", type=options.positive_whole, metavar="N", help="of the uncertain inputs")
    add("--seed", type=options.whole, default=0, metavar="N", help="for the samples (0)")
    add("--stats", action="store_true", help="nodes, cache hits, memory and time")


def request(arguments: argparse.Namespace) -> Request:
    return Request(
        _parts(arguments),
        levels=tuple(arguments.level or ()),
        demands=tuple(arguments.demand or ()),
        demand_curve=_demand_curve(arguments),
        credit=tuple(arguments.credit or ()),
        measures=_measures(arguments),
        changes=tuple(arguments.change or ()),
        step=arguments.step,
        joint=arguments.joint,
        exact=arguments.exact,
        vectors=Request._field_defaults["vectors"] if arguments.rows is None else arguments.rows,
        asks_for_rows=arguments.rows is not None,
        mtbf=arguments.mtbf,
        times=arguments.times or (),
        period=arguments.period,
        samples=arguments.samples or 0,
        seed=arguments.seed,
        is_usual=not arguments.only,
        is_for_a_program=arguments.json,
    )


def is_brief(arguments: argparse.Namespace) -> bool:
    """Whether the terminal gets one screen, and beyond it only what a flag asks for."""
    return not (arguments.full or arguments.only)


def _demand_curve(arguments: argparse.Namespace) -> DemandCurve | None:
    if arguments.demand_curve is None:
        if arguments.credit:
            raise InputError("--credit has no effect without --demand-curve")
        return None
    dialect = Dialect(**options.side_dialect(arguments))
    with Limits.of(arguments.memory_limit, arguments.time_limit).enforced():
        return demand_curve(arguments.demand_curve, dialect=dialect)


def _parts(arguments: argparse.Namespace) -> frozenset[str]:
    about_a_level = "level", "demand", "measure", "change", "step", "joint"
    is_curve = arguments.demand_curve and not any(getattr(arguments, x) for x in about_a_level)
    usual = () if is_curve else _USUAL_PARTS
    parts = {_one_of(_PARTS, word, "--only") for word in arguments.only or usual}
    needs = {"importance": ("measure", "change", "step", "joint"), "probabilities": ("mtbf",)}
    for part, flags in needs.items():
        for flag in flags:
            if getattr(arguments, flag) is not None and part not in parts:
                raise InputError(f"--{flag} has no effect unless --only includes {part}")
    if "vectors" in parts:
        parts = parts - {"vectors"} | {"cuts", "paths"}
    if is_brief(arguments) and not (arguments.json or arguments.report):
        parts.discard("paths")
    extras = {"statistics": arguments.stats, "page": arguments.report}
    return frozenset(parts.union(filter(extras.get, extras)))


def _measures(arguments: argparse.Namespace) -> tuple[str, ...]:
    if not arguments.measure:
        return ()
    known, names = MEASURES, []
    for word in arguments.measure:
        name = _one_of((*known, "all", *_SYNONYMS), word, "--measure")
        names += [x for x in known if x != "joint"] if name == "all" else [name]
    names = [_SYNONYMS.get(name, name) for name in names]
    if "joint" in names and arguments.joint is None:
        raise InputError("joint importance needs the other component: give --joint NAME")
    if all(known[name].takes == "level" for name in names):
        for flag in ("change", "step"):
            if getattr(arguments, flag) is not None:
                raise InputError(f"--{flag} has no effect on {names[0]}, which takes --level")
    return tuple(dict.fromkeys(names))


def _one_of(known: tuple[str, ...], word: str, flag: str) -> str:
    name = word.lower().replace("_", "-")
    if name not in known:
        hint = did_you_mean(name, known) or f"; there are {', '.join(known)}"
        raise InputError(f"{flag} does not know {word!r}{hint}")
    return name


def _times(text: str) -> tuple[float, ...]:
    times: list[float] = []
    for word in options.listed(text):
        if word.count(":") == 2:
            first, last, count = word.split(":")
            if options.positive_whole(count) > _MOST_TIMES:
                raise argparse.ArgumentTypeError(f"a range may have {_MOST_TIMES:,} times")
            start, stop = options.number(first), options.number(last)
            times += np.linspace(start, stop, options.positive_whole(count)).tolist()
        else:
            times.append(math.inf if word == "inf" else options.number(word))
    if min(times) < 0:
        raise argparse.ArgumentTypeError(f"a time must be 0 or more, not {min(times):g}")
    return tuple(times)


def _period(text: str) -> tuple[float, float]:
    first, _, last = text.rpartition(":")
    start, end = options.number(first or "0"), options.number(last)
    if not 0 <= start < end:
        raise argparse.ArgumentTypeError(f"{text!r} must start at 0 or later, and end after that")
    return start, end


def _step(text: str) -> Step:
    if text in ("both", "best", "worst", "all"):
        return cast("Step", text)
    if not re.fullmatch(r"[+-]?[1-9]\d*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not -1, +1, ..., both, best, worst or all")
    return int(text)
