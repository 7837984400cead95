"""Loading a system from a file of any kind. Each reader is imported only when it is needed."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypedDict, Unpack

from mdd.errors import InputError, did_you_mean, unknown_name

from .model.model import Model

if TYPE_CHECKING:
    from .formats.declared import Components
    from .formats.labels import Labels
    from .formats.table import TableSource
    from .system import System

Source: TypeAlias = "TableSource | Sequence[str | os.PathLike[str]]"

EXAMPLES = ("human-module", "checkup", "service", "breast-cancer")


class ReadOptions(TypedDict, total=False):
    """What a file does not say itself; see `load`. None is as good as leaving an option out."""

    top: str | Sequence[str] | None
    components: Components | None
    target: str | None
    labels: Labels | None
    mission_time: float | None
    terminals: str | Sequence[str | int] | None
    probability: str | float | None
    capacity: str | float | None
    node_probability: str | float | None
    directed: bool | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    header: int | None


def load(
    source: Source,
    *,
    order: Sequence[str] | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> System:
    """Load a system from a file, whose suffix tells its format, or from a DataFrame.

    Parameters
    ----------
    source
        A TOML model, a truth table, an Open-PSA file or a list of them, a network, or a saved
        system.
    top
        The gate, sequence or block to analyse, by name or by a pattern that matches just one.
    components
        For a truth table: the table of its components' probabilities, or a list of components.
    target
        For a truth table: the system's column, if that is not the last.
    labels
        For a truth table: the order of text labels, worst first, as ``{"pump": ["off", "on"]}``,
        or as one list for every column that it fits.
    mission_time
        For a fault tree or a TOML model: the time at which its laws are taken.
    terminals, probability, capacity, node_probability
        For a network, as in `network`. With `terminals`, which may be ``"all"``, a table is read
        as an edge list.
    directed
        For an edge list: whether its links are one-way.
    encoding, delimiter, decimal, sheet, header
        How a file was saved, where that cannot be told from it. `header` is a line number.
    order, memory_limit, time_limit, threads
        As for `System`.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"a": [0, 0, 1, 1], "b": [0, 1, 0, 1], "system": [0, 1, 1, 1]})
    >>> odds = pd.DataFrame({"component": ["a", "b"], "availability": [0.5, 0.5]})
    >>> ra.load(rows, components=odds).availability()
    0.75
    """
    from .system import System

    models = read_models(source, **options)
    if len(models) > 1:
        names = ", ".join(model.name for model in models[:20]) + ", ..." * (len(models) > 20)
        raise InputError(
            f"{_name_of(source)}: there are {len(models)} tops; choose one with top=: {names}"
        )
    return System(
        models[0], order=order, memory_limit=memory_limit, time_limit=time_limit, threads=threads
    )


def example(name: str) -> System:
    """One of the published examples.

    Parameters
    ----------
    name
        ``"human-module"``, ``"checkup"``, ``"service"``, or ``"breast-cancer"``, which is a
        decision table and has no probabilities.

    Examples
    --------
    >>> ra.example("service").state_probabilities()
    array([0.248, 0.266, 0.374, 0.112])
    """
    from .system import System

    return System(example_model(name))


def example_model(name: str) -> Model:
    """The model of one of the `EXAMPLES`."""
    if str(name) not in EXAMPLES:
        hint = did_you_mean(str(name), EXAMPLES) or f"; there are {', '.join(EXAMPLES)}"
        raise InputError(f"unknown example {name!r}{hint}")
    stem = os.path.join(os.path.dirname(__file__), "examples", name)
    components = f"{stem}-components.csv"
    has_probabilities = os.path.exists(components)
    return read_models(f"{stem}.csv", components=components if has_probabilities else None)[0]


def read_models(source: Source, **options: Unpack[ReadOptions]) -> list[Model]:
    """Every top in the source, or those that `top` picks. The options are those of `load`."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("no file is given")
    form = _format_of(sources[0])
    if len(sources) > 1 and not all(_format_of(each) is _OPEN_PSA for each in sources):
        raise InputError(
            f"{_name_of(source)}: only Open-PSA models can be spread over several files; "
            "a truth table's probabilities are given with components= (--components)"
        )
    given = {name: value for name, value in options.items() if value is not None}
    if form is _TABLE and "terminals" in given:
        form = _EDGE_LIST
    if "top" in given:
        given["top"] = _patterns(given["top"])
        if not given["top"]:
            del given["top"]
    for name in given:
        if name not in ReadOptions.__annotations__:
            raise unknown_name("option", name, ReadOptions.__annotations__)
        if name not in form.options:
            flag = "--" + name.replace("_", "-")
            hint = _EDGE_LIST_HINT if form is _TABLE and name in _EDGE_LIST.options else ""
            raise InputError(
                f"{_name_of(source)}: {name}= ({flag}) does not apply to {form.name}{hint}"
            )
    return form.read(*sources, **given)


def _read_open_psa(*paths: str, **options: Any) -> list[Model]:
    from .formats import openpsa

    return openpsa.read(paths, **options)


def _read_toml(path: str, **options: Any) -> list[Model]:
    from .formats import toml

    return toml.read(path, **options)


def _read_table(source: TableSource, **options: Any) -> list[Model]:
    from .formats import truth_table

    return [truth_table.read(source, **_with_dialect(options))]


def _read_graphml(path: str, **options: Any) -> list[Model]:
    from .formats import network

    return [network.read_graphml(path, **options)]


def _read_edge_list(source: TableSource, **options: Any) -> list[Model]:
    from .formats import network

    return [network.read_edge_list(source, **_with_dialect(options))]


def _with_dialect(options: dict[str, Any]) -> dict[str, Any]:
    from .formats.table import Dialect

    dialect = Dialect(**{name: value for name, value in options.items() if name in _DIALECT})
    return {name: options[name] for name in options.keys() - _DIALECT} | {"dialect": dialect}


def _read_saved(path: str) -> list[Model]:
    from .formats import saved

    return [saved.read(path)]


class _Format(NamedTuple):
    name: str
    read: Callable[..., list[Model]]
    options: tuple[str, ...]


_DIALECT = ("encoding", "delimiter", "decimal", "sheet", "header")
_OPEN_PSA = _Format("an Open-PSA model", _read_open_psa, ("top", "mission_time", "encoding"))
_TOML = _Format("a TOML model", _read_toml, ("top", "mission_time", "encoding"))
_TABLE = _Format("a truth table", _read_table, ("components", "target", "labels", *_DIALECT))
_NETWORK = ("terminals", "probability", "capacity", "node_probability")
_GRAPHML = _Format("a GraphML network", _read_graphml, (*_NETWORK, "encoding"))
_EDGE_LIST = _Format("an edge list", _read_edge_list, (*_NETWORK, "directed", *_DIALECT))
_EDGE_LIST_HINT = "; to read it as an edge list, give terminals= (--terminals), which may be 'all'"
_BY_SUFFIX: Mapping[str, _Format] = {
    ".toml": _TOML,
    ".xml": _OPEN_PSA,
    ".opsa": _OPEN_PSA,
    ".mdd": _Format("a saved system", _read_saved, ()),
    ".graphml": _GRAPHML,
    ".edges": _EDGE_LIST,
    ".edgelist": _EDGE_LIST,
    **dict.fromkeys((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _TABLE),
}


def _format_of(source: object) -> _Format:
    if not isinstance(source, str | os.PathLike):
        return _TABLE
    suffix = os.path.splitext(source)[1].lower()
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if source in EXAMPLES:
        raise InputError(f"{source}: this is an example: use ra.example (--example)")
    cause = "the format is not known" if os.path.exists(source) else "there is no such file"
    cause = "this is a folder" if os.path.isdir(source) else cause
    raise InputError(f"{source}: {cause}; a model's name ends in one of {' '.join(_BY_SUFFIX)}")


def _patterns(top: object) -> list[str]:
    patterns: list[Any] = list(top) if isinstance(top, list | tuple) else [top]
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise InputError(f"top must be a name, a pattern or a list of them, not {top!r}")
    return patterns


def _name_of(source: object) -> str:
    first = source[0] if isinstance(source, list | tuple) else source
    return os.fspath(first) if isinstance(first, str | os.PathLike) else type(first).__name__
