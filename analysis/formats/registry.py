"""Every format that can be read, and the way from a source to its reader.

A reader is a function ``read(source, **options)`` that returns a `Model` or a list of them. It is
imported when a file first needs it, and gets only those of its options that the user gave.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Unpack, cast

from mdd.errors import InputError, did_you_mean, unknown_name
from mdd.support.collector import collector_paused
from mdd.support.limits import Limits
from mdd.support.records import NamedTuple, TypedDict

from ..model.model import Model
lazy from . import examples
lazy from .tabular import TableSource
lazy from .tabular.declared import Components
lazy from .tabular.labels import Labels

type Source = TableSource | Sequence[str | os.PathLike[str]]


class DialectOptions(TypedDict, total=False):
    """How a table was saved: the fields of a `Dialect`."""

    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    header: int | None


class TableOptions(DialectOptions, total=False):
    """How to read a table of states; see `ra.load`."""

    target: str | None
    labels: Labels | None


class ReadOptions(TableOptions, total=False):
    """What a file does not say itself; see `ra.load`. None is as good as leaving an option out."""

    top: str | Sequence[str] | None
    components: Components | None
    mission_time: float | None
    terminals: str | Sequence[str | int] | None
    probability: str | float | None
    capacity: str | float | None
    node_probability: str | float | None
    directed: bool | None
    cut_sets: bool | None
    units: bool | None


class Format(NamedTuple):
    """One kind of file."""

    name: str
    """As it stands in a message."""
    suffixes: str
    """With spaces between them."""
    reader: str
    """``module:function``, where the module is in this package."""
    options: tuple[str, ...] = ()
    """Of the `ReadOptions`. A reader that takes all of a table's dialect gets it as `dialect`."""
    several_files: bool = False
    """Whether the reader takes a list of files, which make up one model."""


_DIALECT = tuple(DialectOptions.__annotations__)
_MODEL = ("top", "mission_time", "encoding")
_NETWORK = ("terminals", "probability", "capacity", "node_probability")

_TRUTH_TABLE = Format(
    "a truth table",
    ".csv .tsv .txt .md .xlsx .xlsm .xlsb .xls .ods",
    "truth_table:read",
    ("components", "target", "labels", *_DIALECT),
)
_EDGE_LIST = Format(
    "an edge list", ".edges .edgelist", "network:read_edge_list", (*_NETWORK, "directed", *_DIALECT)
)
_TREE = ("components", "mission_time", *_DIALECT)
_GATE_TABLE = Format("a table of gates", "", "tree_tables.gates:read", ("top", *_TREE))
_CUT_SETS = Format("a list of cut sets", "", "tree_tables.cut_sets:read", _TREE)
_UNITS = Format("a table of units", "", "decisions.units:read", _DIALECT)
FORMATS = (
    Format("a TOML model", ".toml", "toml:read", _MODEL),
    Format("an Open-PSA model", ".xml .opsa", "openpsa:read", _MODEL, several_files=True),
    Format("a Galileo fault tree", ".dft", "galileo:read", _MODEL),
    Format("a saved system", ".mdd", "saved:read"),
    Format("a GraphML network", ".graphml", "network:read_graphml", (*_NETWORK, "encoding")),
    _EDGE_LIST,
    _TRUTH_TABLE,
)
EXAMPLES = ("human-module", "checkup", "service", "breast-cancer")


def read_models(
    source: Source, limits: Limits | None = None, **options: Unpack[ReadOptions]
) -> list[Model]:
    """Every top in the source, or those that `top` picks. The options are those of `ra.load`.

    Reading keeps to the `limits`; without any, to those that the caller enforces.
    """
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("no file is given")
    form = _format_of(sources[0])
    if len(sources) > 1 and not (form.several_files and {form} == set(map(_format_of, sources))):
        raise InputError(
            f"{name_of(source)}: only Open-PSA models can be spread over several files; "
            "a truth table's probabilities are given with components= (--components)"
        )
    given = {name: value for name, value in options.items() if value is not None}
    if not isinstance(cut_sets := given.pop("cut_sets", False), bool):
        raise InputError(f"cut_sets must be True or False, not {cut_sets!r:.60}")
    if cut_sets and form is not _TRUTH_TABLE:
        _check_option("cut_sets", form, source)
    if not isinstance(units := given.pop("units", False), bool):
        raise InputError(f"units must be True or False, not {units!r:.60}")
    if units and (cut_sets or form is not _TRUTH_TABLE):
        _check_option("units", _CUT_SETS if cut_sets else form, source)
    form = _UNITS if units else form
    if "top" in given and (patterns := _patterns(given.pop("top"))):
        given["top"] = patterns
    with limits.enforced() if limits else nullcontext(), collector_paused():
        content: object = sources if form.several_files else sources[0]
        if form is _TRUTH_TABLE:
            form, content = _kind_of_table(content, given, cut_sets)
        for name in given:
            _check_option(name, form, source)
        if set(_DIALECT) <= set(form.options):
            dialect = _dialect(given)
            given = {name: x for name, x in given.items() if name not in _DIALECT}
            given["dialect"] = dialect
        found = cast("Model | list[Model]", _named(form.reader)(content, **given))
    return [found] if isinstance(found, Model) else list(found)


def _kind_of_table(
    source: object, given: Mapping[str, object], cut_sets: bool
) -> tuple[Format, object]:
    """The format, and what its reader takes. Only a table of gates is told by its content."""
    if cut_sets or "terminals" in given:
        return _CUT_SETS if cut_sets else _EDGE_LIST, source
    sheets = _named("tabular.sheets:Sheets")(source, _dialect(given))
    has_gates = _named("tree_tables.blocks:has_gate_table")(sheets)
    return _GATE_TABLE if has_gates else _TRUTH_TABLE, sheets


def is_table(source: object) -> bool:
    """Whether its reader takes a table's dialect."""
    return set(_DIALECT) <= set(_format_of(source).options)


def _dialect(given: Mapping[str, object]) -> object:
    return _named("tabular:Dialect")(**{name: given[name] for name in _DIALECT if name in given})


def _named(reference: str) -> Callable[..., object]:
    """What ``module:name`` stands for, in this package."""
    module, name = reference.split(":")
    found: Callable[..., object] = getattr(import_module(f".{module}", __package__), name)
    return found


def example_model(name: str) -> Model:
    """The model of one of the `EXAMPLES`."""
    if str(name) not in EXAMPLES:
        hint = did_you_mean(str(name), EXAMPLES) or f"; there are {', '.join(EXAMPLES)}"
        raise InputError(f"unknown example {name!r}{hint}")
    stem = os.path.join(os.path.dirname(os.path.dirname(__file__)), "examples", name)
    components = f"{stem}-components.csv"
    has_probabilities = os.path.exists(components)
    (model,) = read_models(f"{stem}.csv", components=components if has_probabilities else None)
    names = (component.name for component in model.components)
    descriptions = dict(zip(names, examples.COMPONENTS[name], strict=True))
    return model._replace(descriptions=descriptions, level_descriptions=examples.LEVELS[name])


def _format_of(source: object) -> Format:
    if not isinstance(source, str | os.PathLike):
        return _TRUTH_TABLE
    suffix = os.path.splitext(source)[1].lower()
    for form in FORMATS:
        if suffix in form.suffixes.split():
            return form
    if source in EXAMPLES:
        raise InputError(f"{source}: this is an example: use ra.example (--example)")
    cause = "the format is not known" if os.path.exists(source) else "there is no such file"
    cause = "this is a folder" if os.path.isdir(source) else cause
    suffixes = " ".join(form.suffixes for form in FORMATS)
    raise InputError(f"{source}: {cause}; a model's name ends in one of {suffixes}")


def _check_option(name: str, form: Format, source: Source) -> None:
    if name not in ReadOptions.__annotations__:
        raise unknown_name("option", name, ReadOptions.__annotations__)
    if name not in form.options:
        flag = "--" + name.replace("_", "-")
        message = f"{name_of(source)}: {name}= ({flag}) does not apply to {form.name}"
        if form is _TRUTH_TABLE and name in _EDGE_LIST.options:
            message += "; to read it as an edge list, give terminals= (--terminals), "
            message += "which may be 'all'"
        raise InputError(message)


def _patterns(top: object) -> list[str]:
    patterns: list[object] = list(top) if isinstance(top, list | tuple) else [top]
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise InputError(f"top must be a name, a pattern or a list of them, not {top!r}")
    return list(map(str, patterns))


def name_of(source: object) -> str:
    """What a message calls the source."""
    first = source[0] if isinstance(source, list | tuple) else source
    return os.fspath(first) if isinstance(first, str | os.PathLike) else type(first).__name__
