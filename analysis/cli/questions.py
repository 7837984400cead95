"""The flags that say what to find out about a system."""

from __future__ import annotations

import argparse
import math
import re
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any

from mdd.arrays import np
from mdd.errors import InputError, did_you_mean

from ..report.request import Request
from . import options

if TYPE_CHECKING:
    from ..changes import Change

_PARTS = ("probabilities", "importance", "vectors", "cuts", "paths", "structure")
_USUAL_PARTS = ("probabilities", "importance", "vectors")
_LEVELS_OF_A_CHANGE = {
    "transition": 2,
    **dict.fromkeys(("drops_below", "reaches", "drops_from", "rises_from"), 1),
    **dict.fromkeys(("drops", "rises"), 0),
}
CHANGE_HELP = (
    "drops-below:J, reaches:J, drops-from:J, rises-from:J, drops, rises, or J:H from one level to "
    "another; + joins several"
)
_MOST_TIMES = 1_000_000
_SYNONYMS = {"diri": "cdri", "risk-achievement-worth": "raw", "risk-reduction-worth": "rrw"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to find").add_argument
    words: dict[str, Any] = {"type": options.listed, "action": "extend"}
    add("--only", metavar="PARTS", help=f"some of {', '.join(_PARTS)}", **words)
    add("--level", metavar="J", help="the levels to look into, by number or name", **words)
    add("--demand", type=options.number, metavar="D", help="the performance that is needed")
    add(
        "--measure",
        metavar="NAMES",
        help="criticality, birnbaum, structural, conditional-structural, cdri (with DIRI), "
        "boundary, raw, rrw, gradient, fussell-vesely, or all; the first one ranks",
        **words,
    )
    add("--change", type=change, action="append", help=CHANGE_HELP)
    add("--step", type=_step, help="of a component: -1, +1, -2, ..., both, best, worst or all")
    add("--joint", metavar="NAME", help="add the joint importance with this component")
    add("--exact", action="store_true", help="probabilities and importance as fractions")
    add("--mtbf", type=options.positive, metavar="T", help="split it into MTTF and MTTR")
    add("--times", type=_times, metavar="T,T,...", help="or FROM:TO:COUNT; inf is the steady state")
    add("--samples", type=options.positive_whole, metavar="N", help="of the uncertain inputs")
    add("--seed", type=options.whole, default=0, metavar="N", help="for the samples (0)")
    add("--stats", action="store_true", help="nodes, cache hits, memory and time")


def request(arguments: argparse.Namespace) -> Request:
    return Request(
        _parts(arguments),
        {"order": arguments.order, **options.limits(arguments)},
        levels=tuple(arguments.level or ()),
        demand=arguments.demand,
        measures=_measures(arguments),
        changes=tuple(arguments.change or ()),
        step=arguments.step,
        joint=arguments.joint,
        exact=arguments.exact,
        vectors=arguments.rows,
        mtbf=arguments.mtbf,
        times=arguments.times or (),
        samples=arguments.samples or 0,
        seed=arguments.seed,
    )


def _parts(arguments: argparse.Namespace) -> frozenset[str]:
    parts = {_one_of(_PARTS, word, "--only") for word in arguments.only or _USUAL_PARTS}
    needs = {"importance": ("measure", "change", "step", "joint"), "probabilities": ("mtbf",)}
    for part, flags in needs.items():
        for flag in flags:
            if getattr(arguments, flag) is not None and part not in parts:
                raise InputError(f"--{flag} has no effect unless --only includes {part}")
    if "vectors" in parts:
        parts = parts - {"vectors"} | {"cuts", "paths"}
    extras = {"statistics": arguments.stats, "page": arguments.report}
    return frozenset(parts.union(filter(extras.get, extras)))


def _measures(arguments: argparse.Namespace) -> tuple[str, ...]:
    if not arguments.measure:
        return ()
    from ..report.measures import MEASURES

    names = []
    for word in arguments.measure:
        name = _one_of((*MEASURES, "all", *_SYNONYMS), word, "--measure")
        names += [x for x in MEASURES if x != "joint"] if name == "all" else [name]
    names = [_SYNONYMS.get(name, name) for name in names]
    if "joint" in names and arguments.joint is None:
        raise InputError("joint importance needs the other component: give --joint NAME")
    if all(MEASURES[name].takes == "level" for name in names):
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


def change(text: str) -> Change:
    """Such as ``drops-below:2`` or ``2:1+2:0``; or as in Python, ``drops_below(2)``."""
    from .. import changes

    parts: list[Change] = []
    for term in re.split(r"[+|]", text):
        found = re.fullmatch(r"\s*([a-z][a-z_-]*[a-z])?[:(]?(\d+((:|, ?|->)\d+)?)?\)?\s*", term)
        name = (found[1] or "transition").replace("-", "_") if found else ""
        levels = list(map(int, re.findall(r"\d+", term)))
        if _LEVELS_OF_A_CHANGE.get(name) != len(levels):
            raise argparse.ArgumentTypeError(f"{term!r} is not one of {CHANGE_HELP}")
        try:
            parts.append(getattr(changes, name)(*levels))
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return reduce(or_, parts)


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


def _step(text: str) -> int | str:
    if text in ("both", "best", "worst", "all"):
        return text
    if not re.fullmatch(r"[+-]?[1-9]\d*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not -1, +1, ..., both, best, worst or all")
    return int(text)
