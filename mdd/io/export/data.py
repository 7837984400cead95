"""A whole diagram for other programs: as a graph or as JSON."""

import json
from collections.abc import Iterator
from typing import BinaryIO

lazy import networkx

from ...errors import LimitError
from ...support.text import printable
from ...support.values import STAR, Value
from .labelled import Labelled

MAX_EDGES = 3_000_000  # networkx takes about a kilobyte for each


def to_networkx(subject: Labelled) -> networkx.MultiDiGraph:
    """The graph; see `Diagram.to_networkx`."""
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
    lists: dict[str, Iterator[dict[str, object]]] = {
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


def _plain(value: Value) -> str | int:
    return "*" if value is STAR else value
