"""From a network's file and the user's options to a model."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from mdd.errors import InputError, did_you_mean
from mdd.files import FilePath

from ...model.model import Model
from ...model.network import Link, Network, Node, network_model
from .. import limits
from ..table import Dialect, TableSource, read_table
from ..table.cells import folded, heading, is_in_percent, parse_number
from ..table.table import listed
from ..text import read_text, stem
from . import edge_list, graphml

_BARE_SUFFIXES = (".edges", ".edgelist")
_PROBABILITY_NAMES = ("p", "probability", "availability", "reliability")


def read_graphml(path: FilePath, encoding: str | None = None, **options: Any) -> Model:
    """The options are those of `ra.network`, and a number may be given as text."""
    network = graphml.parse(read_text(path, encoding), os.fspath(path), stem(path))
    return _model(network, ".", **options)


def read_edge_list(
    source: TableSource, dialect: Dialect, directed: bool = False, **options: Any
) -> Model:
    """Like `read_graphml`. `directed` is for the links that do not say so themselves."""
    if not isinstance(directed, bool):
        raise InputError(f"directed must be True or False, not {directed!r:.60}")
    if isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(_BARE_SUFFIXES):
        dialect.check()
        text = read_text(source, dialect.encoding)
        if not edge_list.has_header(text):
            network = edge_list.of_lines(text, os.fspath(source), stem(source), directed)
            return _model(edge_list.proofread(network), dialect.decimal, **options)
    table = read_table(source, dialect, key="source")
    name = stem(source) if isinstance(source, str | os.PathLike) else "network"
    network = edge_list.of_table(table, name, directed)
    return _model(edge_list.proofread(network), dialect.decimal, **options)


def _model(
    network: Network,
    decimal: str | None,
    terminals: str | Sequence[Hashable] | None = None,
    probability: Any = None,
    capacity: Any = None,
    node_probability: Any = None,
) -> Model:
    parts: list[Link | Node] = [*network.links, *network.nodes.values()]
    limits.check_limit(network.where, "links and nodes", len(parts), limits.MAX_COMPONENTS)
    if probability is None:
        probability = _usual_attribute(network)
    settings = [
        _setting(network, among, given)
        for among, given in (
            (network.links, probability),
            (network.links, capacity),
            (network.nodes.values(), node_probability),
        )
    ]
    keys = [key for key in settings if isinstance(key, str)]
    name_key = _attribute_names(network.links).get("name", "name")
    read = _number_reader([x.attributes.get(key) for x in parts for key in keys], decimal)

    def with_numbers(part: Link | Node) -> dict[str, Any]:
        given = part.attributes
        numbers = {key: read(part.where, key, given[key]) for key in keys if key in given}
        return {"name": given.get(name_key, ""), **numbers}

    ends = _terminals(network, terminals)
    network = network._replace(
        nodes={key: x._replace(attributes=with_numbers(x)) for key, x in network.nodes.items()},
        links=[link._replace(attributes=with_numbers(link)) for link in network.links],
    )
    return network_model(network, ends, *settings)


def _attribute_names(parts: Iterable[Link | Node]) -> dict[str, str]:
    """By what is left of each when case, spaces and a percent sign do not count."""
    names = dict.fromkeys(name for part in parts for name in part.attributes)
    return {heading(name): name for name in names} | {x: x for x in names}


def _usual_attribute(network: Network) -> str | None:
    names = _attribute_names(network.links)
    found = [names[name] for name in _PROBABILITY_NAMES if name in names]
    if len(found) > 1:
        raise InputError(
            f"{network.where}: the links have {listed(found)}; "
            "choose one with probability= (--probability)"
        )
    return found[0] if found else None


def _setting(network: Network, parts: Iterable[Link | Node], given: Any) -> Any:
    """The attribute that the text names, or else the numbers that it spells."""
    if not isinstance(given, str):
        return given
    names = _attribute_names(parts)
    if name := names.get(given) or names.get(folded(given)):
        return name
    for decimal in ".,":
        if (numbers := _numbers(given, decimal)) is not None:
            return _plain(numbers)
    known = list(dict.fromkeys(names.values()))
    hint = did_you_mean(given, known) or (f"; there are {listed(known)}" if known else "")
    raise InputError(f"{network.where}: {given!r} is no attribute, and no number{hint}")


def _numbers(text: str, decimal: str) -> list[Decimal] | None:
    """One number, or several: apart by spaces, semicolons or bars, or as ``[0.1, 0.9]``."""
    separators = r"[\s,]+" if text.startswith("[") else r"[\s;|]+"
    words = re.split(separators, re.sub(r"\s%", "%", text).strip("[] "))
    numbers = [parse_number(word, "." if text.startswith("[") else decimal) for word in words]
    return None if None in numbers else [x for x in numbers if x is not None]


def _plain(numbers: list[Decimal]) -> Any:
    plain = [int(x) if x == x.to_integral() and abs(x) < 1 << 63 else float(x) for x in numbers]
    return plain if len(plain) > 1 else plain[0]


def _number_reader(cells: list[Any], decimal: str | None) -> Callable[[str, str, Any], Any]:
    texts = {cell for cell in cells if isinstance(cell, str)}
    readings = {text: [_numbers(text, mark) for mark in decimal or ".,"] for text in texts}
    has_decimal_commas = any(found[0] is None and found[-1] for found in readings.values())

    def read(where: str, key: str, cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        found = [numbers for numbers in readings[cell] if numbers is not None]
        if not found:
            raise InputError(f"{where}: {key!r} is {cell[:80]!r}, where a number is needed")
        if found[0] != found[-1] and ("," in cell) != has_decimal_commas:
            raise InputError(
                f"{where}: {key!r} is {cell[:80]!r}, which can be read in two ways; "
                "name the decimal mark with decimal= (--decimal)"
            )
        numbers = found[-1] if has_decimal_commas else found[0]
        in_percent = is_in_percent(key) and "%" not in cell
        return _plain([x.scaleb(-2) for x in numbers] if in_percent else numbers)

    return read


def _terminals(network: Network, given: str | Sequence[Hashable] | None) -> list[Hashable] | None:
    """Nodes by their ids, or else by their labels. None stands for all."""
    if given is None:
        return None
    if not isinstance(given, str | list | tuple):
        raise InputError(f"terminals must be a list of nodes, or 'all', not {given!r:.60}")
    names = [given] if isinstance(given, str) else list(map(str, given))
    if names == ["all"]:
        return None
    labelled = _by_label(network.nodes)
    ends: list[Hashable] = []
    for name in names:
        is_one = name in network.nodes or name in labelled
        for each in [name] if is_one else map(str.strip, name.split(",")):
            alike = [each] if each in network.nodes else labelled.get(each, [each])
            if len(alike) > 1:
                raise InputError(
                    f"{network.where}: several nodes are labelled {each!r}; give an id"
                )
            ends += alike
    return ends


def _by_label(nodes: Mapping[Hashable, Node]) -> dict[str, list[Hashable]]:
    labelled: dict[str, list[Hashable]] = {}
    for key, node in nodes.items():
        for label in {node.attributes[x] for x in ("label", "name") if x in node.attributes}:
            labelled.setdefault(label, []).append(key)
    return labelled
