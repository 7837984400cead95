"""Flags that several commands share, and the keyword arguments that they stand for."""

from __future__ import annotations

import argparse
import math
import os
import re
from collections.abc import Iterable
from typing import cast
lazy import csv

from mdd.errors import InputError
from mdd.support.limits import Limits
from mdd.support.records import TypedDict

from ..formats.registry import DialectOptions, ReadOptions, example_model, is_table, read_models
from ..model.model import Model
from ..system import System
lazy from ..report.figures import listing

_SIDE_TABLES = ("demand_curve", "options")
CHANGE_HELP = (
    "drops-below:J, reaches:J, drops-from:J, rises-from:J, drops, rises, or J:H from one level to "
    "another; + joins several"
)


class LimitOptions(TypedDict):
    memory_limit: float | None
    time_limit: float | None
    threads: int | None


def add_model(parser: argparse.ArgumentParser, target: str = "--target") -> None:
    """The flags that `models` reads."""
    add = parser.add_argument_group("the model").add_argument
    add("files", nargs="*", metavar="MODEL", help="a TOML model, table, fault tree or network")
    add("--example", metavar="NAME", help="human-module, checkup, service or breast-cancer")
    add("--components", metavar="FILE", help="the probabilities of a table's components or events")
    add(
        "--cut-sets",
        action="store_true",
        default=None,
        help="the table lists cut sets, one to a row",
    )
    add("--units", action="store_true", default=None, help="the table lists generating units")
    add("--top", action="append", metavar="NAME", help="a gate, sequence or block, or a pattern")
    add("--mission-time", type=number, metavar="T", help="when rates and lifetimes are taken")
    add("--order", type=listed, metavar="A,B,C", help="of all variables; by default searched for")
    add = parser.add_argument_group("a network").add_argument
    add("--terminals", metavar="A,B", help="the nodes to connect, or 'all'")
    add("--probability", metavar="P", help="that a link works: a number, or an attribute's name")
    add("--node-probability", metavar="P", help="likewise, where nodes fail too")
    add("--capacity", metavar="C", help="likewise; the system's level is then the maximum flow")
    add("--directed", action="store_true", default=None, help="an edge list's links are one-way")
    add_labels(parser, target)
    add_dialect(parser)


def models(arguments: argparse.Namespace, files: list[str] | None = None) -> list[Model]:
    """Every top that the flags pick, in all of the files or in the given ones."""
    given = {**vars(arguments), "labels": labels(arguments), **dialect(arguments)}
    if any(map(given.get, _SIDE_TABLES)) and not _has_table(arguments):
        given |= dict.fromkeys(DialectOptions.__annotations__)
    options = cast(ReadOptions, {name: given.get(name) for name in ReadOptions.__annotations__})
    if (arguments.example is None) == (not arguments.files):
        raise InputError("give either a model's file or --example NAME")
    if arguments.example is None:
        bounds = Limits.of(arguments.memory_limit, arguments.time_limit)
        return read_models(files or arguments.files, bounds, **options)
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to an example")
    return [example_model(arguments.example)]


def system(arguments: argparse.Namespace) -> System:
    """The one system that the flags of `add_model` and `add_limits` describe."""
    first, *others = found = models(arguments)
    if others:
        names = listing([model.name for model in found], 20)
        raise InputError(f"there are {len(found)} tops; choose one with --top: {names}")
    return System(first, order=arguments.order, **limits(arguments))


def add_labels(
    parser: argparse.ArgumentParser,
    target: str = "--target",
    meaning: str = "the system's, if that is not the last",
) -> None:
    add = parser.add_argument_group("the columns of a table").add_argument
    add(target, dest="target", metavar="COLUMN", help=meaning)
    add(
        "--labels",
        action="append",
        metavar="[COLUMN=]A,B,C",
        help="the order of text labels, worst first: for one column, or for all that it fits",
    )


def labels(arguments: argparse.Namespace) -> dict[str, list[str]] | list[str] | None:
    if not arguments.labels:
        return None
    if len(arguments.labels) == 1 and not _names_a_column(arguments.labels[0]):
        return listed(arguments.labels[0])
    if not all(map(_names_a_column, arguments.labels)):
        raise InputError("when --labels is repeated, each has the form COLUMN=A,B,C")
    pairs = (text.split("=", 1) for text in arguments.labels)
    return by_name(((name, listed(order)) for name, order in pairs), "--labels")


def _names_a_column(text: str) -> bool:
    return bool(re.match(r'[^=,"]*[^=,"<>]=', text))  # not a label such as <=50


def add_dialect(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how a file was saved, where that cannot be told").add_argument
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--delimiter", metavar="MARK", help="between cells, such as ';' or 'tab'")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--header", type=positive_whole, metavar="LINE", help="the line that names the columns")


def dialect(arguments: argparse.Namespace) -> DialectOptions:
    given = cast(
        DialectOptions, {name: getattr(arguments, name) for name in DialectOptions.__annotations__}
    )
    return given | {"delimiter": "\t"} if given["delimiter"] in ("tab", r"\t") else given


def side_dialect(arguments: argparse.Namespace) -> DialectOptions:
    """For a table that comes beside the model. A model's own table keeps the sheet and the line."""
    given = dialect(arguments)
    return given | {"sheet": None, "header": None} if _has_table(arguments) else given


def _has_table(arguments: argparse.Namespace) -> bool:
    return any(map(is_table, arguments.files))


def add_limits(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    add = (group := parser.add_argument_group("limits")).add_argument
    add("--memory-limit", type=size, metavar="SIZE", help="such as 500M or 4G")
    add("--time-limit", type=positive, metavar="SECONDS", help="for reading, and each question")
    add("--threads", type=positive_whole, metavar="N", help="by default one a core, up to 8")
    return group


def limits(arguments: argparse.Namespace) -> LimitOptions:
    return LimitOptions(
        memory_limit=arguments.memory_limit,
        time_limit=arguments.time_limit,
        threads=arguments.threads,
    )


def check_output(path: str | None, *inputs: str | None) -> None:
    """Refuse, before any long work, an output that cannot be written or would replace an input."""
    if path is None:
        return
    if os.path.isdir(path) or not path:
        raise InputError(f"{path}: cannot write: it is not the name of a file")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"{path}: cannot write: there is no such folder")
    for source in filter(None, inputs):
        if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
            raise InputError(f"{path}: this is an input, and would be lost; choose another name")


def check_outputs(first: str | None, second: str | None, *inputs: str | None) -> None:
    check_output(first, *inputs)
    check_output(second, *inputs)
    if first and second and os.path.realpath(first) == os.path.realpath(second):
        raise InputError(f"{second}: the two outputs need different names")


def check_page(path: str | None) -> None:
    suffix = os.path.splitext(path or "")[1].lower()
    if suffix not in (".html", ".htm", ""):
        raise InputError(f"{path}: a report is written as .html, not as {suffix}")


def by_name[Value](pairs: Iterable[tuple[str, Value]], flag: str) -> dict[str, Value]:
    """The values of a repeated flag, none of which may silently replace another."""
    values: dict[str, Value] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise InputError(f"{flag} names {name!r} twice")
    return values


def listed(text: str) -> list[str]:
    """Words between commas. One that holds a comma is put in double quotes."""
    if '"' not in text:
        return [word.strip() for word in text.split(",")]
    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0")
    return value


def share(text: str) -> float:
    if not 0 <= (value := number(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not from 0 to below 1")
    return value


def positive_whole(text: str) -> int:
    if not (value := positive(text)).is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(value)


def whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 up")
    return int(text)


def size(text: str) -> int:
    """A number of bytes, such as 500M, 4GB or 1.5GiB."""
    found = re.fullmatch(r"(\d[\d.e+]*)\s*(?:([KMGT])(I?))?B?", text, re.IGNORECASE)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 4G")
    unit = (1024 if found[3] else 1000) ** " KMGT".index((found[2] or " ").upper())
    return math.ceil(min(positive(found[1]) * unit, 2**63))
