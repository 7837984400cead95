"""A whole diagram for other programs: as a graph, as JSON, or as the rows of a table."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from ..errors import LimitError
from ..text import printable
from ..values import STAR, Value, decode_array
from .labelled import Labelled

if TYPE_CHECKING:
    import networkx

MAX_EDGES = 3_000_000  # networkx takes about a kilobyte for each
MAX_ROWS = 10_000_000
_ROWS_AT_ONCE = 1 << 14


def to_networkx(subject: Labelled) -> networkx.MultiDiGraph:
    """The graph; see `Diagram.to_networkx`."""
    import networkx

    if (edges := len(subject.diagram.to_arrays()[3])) > MAX_EDGES:
        raise LimitError(
            f"the diagram has {edges:,} edges, and a graph may have {MAX_EDGES:,}; "
            "export it as .json or .mdd"
        )
    graph = networkx.MultiDiGraph(name=subject.title, root=0, skipped=subject.skipped)
    nodes = list(subject.nodes())
    for number, variable, _ in nodes:
        graph.add_node(number, variable=subject.names[variable], label=subject.names[variable])
    for number, value in subject.terminals().items():
        graph.add_node(number, value=value, label=subject.value_name(value))
    for number, variable, children in nodes:
        for state, child in enumerate(children):
            graph.add_edge(number, child, state, state=state, label=subject.states[variable][state])
    return graph


def write_graphml(subject: Labelled, file: BinaryIO) -> None:
    import networkx

    graph = to_networkx(subject)
    edges = (attributes for *_, attributes in graph.edges(data=True))
    for attributes in (graph.graph, *graph.nodes.values(), *edges):
        for key, item in list(attributes.items()):
            if item is STAR:
                del attributes[key]  # `value` has one type in GraphML; the label still says *
            elif isinstance(item, str):
                attributes[key] = printable(item)
    for number, (*_, attributes) in enumerate(graph.edges(data=True)):
        attributes["id"] = f"e{number}"
    networkx.write_graphml(graph, file, named_key_ids=False, edge_id_from_attribute="id")


def write_json(subject: Labelled, file: BinaryIO) -> None:
    """One object, with a node to a line, so that a diagram of any size is written in passing."""
    lists: dict[str, Iterator[dict[str, Any]]] = {
        "variables": (
            {"name": name, "states": states}
            for name, states in zip(subject.names, subject.states, strict=True)
        ),
        "nodes": (
            {"id": number, "variable": subject.names[variable], "children": children}
            for number, variable, children in subject.nodes()
        ),
        "terminals": (
            {"id": number, "value": _plain(value), "label": subject.value_name(value)}
            for number, value in subject.terminals().items()
        ),
    }
    head = {"version": 1, "name": subject.title, "skipped": subject.skipped, "root": 0}
    file.write(json.dumps(head)[:-1].encode())
    for key, items in lists.items():
        file.write(f',\n"{key}": ['.encode())
        for place, item in enumerate(items):
            file.write(f"{',' if place else ''}\n  {json.dumps(item)}".encode())
        file.write(b"\n]")
    file.write(b"}\n")


def table_rows(subject: Labelled) -> Iterator[list[str | int]]:
    """Every state by its labels, then its value; of a family, just its vectors."""
    counts = [len(states) for states in subject.states]
    size = math.prod(counts) if subject.family is None else subject.family.count
    if size > MAX_ROWS:
        about = f"{size:,}" if size < 10**15 else f"about 1e{math.log10(size):.0f}"
        raise LimitError(
            f"the table would have {about} rows, and the limit is {MAX_ROWS:,}; "
            "export the diagram as .json or .mdd"
        )
    if subject.family is not None:
        return (_labels(subject, vector) for vector in subject.family)
    return _truth_table(subject, counts, size)


def _truth_table(subject: Labelled, counts: list[int], size: int) -> Iterator[list[str | int]]:
    for start in range(0, size, _ROWS_AT_ONCE):
        numbers = np.arange(start, min(size, start + _ROWS_AT_ONCE))
        states = np.empty((len(numbers), len(counts)), dtype=np.uint32)
        for column in reversed(range(len(counts))):
            numbers, states[:, column] = np.divmod(numbers, counts[column])
        values = decode_array(subject.diagram.evaluate(states))
        for vector, value in zip(states.tolist(), values.tolist(), strict=True):
            yield [*_labels(subject, vector), _plain(value)]


def _labels(subject: Labelled, vector: Any) -> list[str | int]:
    return [labels[state] for labels, state in zip(subject.states, vector, strict=True)]


def _plain(value: Value) -> str | int:
    return "*" if value is STAR else value
