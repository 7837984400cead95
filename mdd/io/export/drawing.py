"""The drawing of a diagram: a rank for each variable, and one edge between two nodes."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby, islice
from textwrap import wrap

import graphviz
from numpy.typing import ArrayLike

from ...errors import InputError, unknown_name
from ...support.distributions import checked_rows
from ...support.text import printable
from ...support.values import STAR, is_integer
from .labelled import Labelled, Node
from .picture import Picture

MAX_NODES = 80
_EDGES_FOR_A_NODE = 4
_MOST_RUNS = 6
_LONGEST_LABEL = 500
_DESCRIPTION_WIDTH = 24
_REST = -1  # stands for all the nodes that are cut off

_FONT = "Helvetica"
_INK, _FAINT, _NODE_FILL, _HIGHLIGHT = "#33404d", "#8793a0", "#eef3f8", "#c2410c"
_LOWEST_FILL, _MIDDLE_FILL, _HIGHEST_FILL = "#f9d9d4", "#fdf0c9", "#d5ecd9"

type _Edges = dict[int, list[int]]
"""For each child of a node, the states that lead to it."""


def draw(
    subject: Labelled,
    *,
    probabilities: Mapping[str, ArrayLike] | None = None,
    highlight: Mapping[str, int | str] | None = None,
    max_nodes: int = MAX_NODES,
) -> Picture:
    """The drawing; see `Diagram.to_graphviz`."""
    if not is_integer(max_nodes) or max_nodes < 1:
        raise InputError(f"max_nodes must be a whole number from 1 up, not {max_nodes!r}")
    nodes, terminals = _top_part(subject, max_nodes)
    shown = {node.number for node in nodes}.union(terminals)
    edges = {node.number: _merged_edges(subject, node, shown) for node in nodes}
    is_cut = any(_REST in each for each in edges.values())
    path = {} if highlight is None else _path(subject, nodes, highlight)
    on_path = {0, *(node.children[path[node.number]] for node in nodes if node.number in path)}

    def outline(number: int) -> dict[str, str]:
        is_lit = highlight is not None and number in on_path
        return {"color": _HIGHLIGHT, "penwidth": "2.2"} if is_lit else {}

    picture = _blank(_caption(subject, len(nodes) if is_cut else None))
    ranks: dict[int, int] = {}
    for rank, (variable, row) in enumerate(groupby(nodes, lambda node: node.variable)):
        with picture.subgraph(graph_attr={"rank": "same"}) as same:
            name = subject.names[variable]
            label = _described(name, subject.descriptions.get(name, ""))
            for node in row:
                ranks[node.number] = rank
                same.node(_id(node.number), label, **outline(node.number))
                label = _text(name)  # once in a rank is enough
    with picture.subgraph(graph_attr={"rank": "same"}) as same:
        for number in terminals:
            same.node(_id(number), **_terminal_style(subject, number), **outline(number))
        if is_cut:
            same.node(_id(_REST), "…", shape="box", style="dashed", color=_FAINT)
    bottom = max(ranks.values(), default=0) + 1
    for node in nodes:
        for child, states in edges[node.number].items():
            style = _edge_style(subject, node.variable, states, probabilities)
            if child == _REST:
                style |= {"color": _FAINT, "style": "dotted"}
            if path.get(node.number) in states:
                style = {"penwidth": "2.2", **style, "color": _HIGHLIGHT, "fontcolor": _HIGHLIGHT}
            length = ranks.get(child, bottom) - ranks[node.number]
            picture.edge(_id(node.number), _id(child), minlen=str(length), **style)
    return picture


def _top_part(subject: Labelled, max_nodes: int) -> tuple[list[Node], list[int]]:
    """The nodes and the terminals that fit. Many edges crowd a drawing as many nodes do."""
    nodes: list[Node] = []
    room = _EDGES_FOR_A_NODE * max_nodes
    for node in islice(subject.nodes(), max_nodes):
        if room <= 0:
            break
        nodes.append(node)
        room -= len(set(node.children))
    reached = {child for node in nodes for child in node.children} - {_dead_end(subject)} or {0}
    terminals = sorted(number for number in reached if number >= subject.diagram.node_count)
    return nodes, terminals[: max(max_nodes, 2)]


def _dead_end(subject: Labelled) -> int | None:
    """The terminal at which paths end that are not in the family. It is not drawn."""
    has_one = subject.family is not None and subject.diagram.codes[0] == 0
    return subject.diagram.node_count if has_one else None


def _merged_edges(subject: Labelled, node: Node, shown: set[int]) -> _Edges:
    edges: _Edges = {}
    for state, child in enumerate(node.children):
        if child != _dead_end(subject):
            edges.setdefault(child if child in shown else _REST, []).append(state)
    return edges


def _path(subject: Labelled, nodes: list[Node], states: Mapping[str, int | str]) -> dict[int, int]:
    """The state by which the path leaves each of its nodes."""
    chosen = _numbered(subject, states)
    path, number = {}, 0
    while number < len(nodes):
        name = subject.names[nodes[number].variable]
        if name not in chosen:
            raise InputError(f"the path to highlight depends on {name!r}, which was given no state")
        path[number] = chosen[name]
        number = nodes[number].children[chosen[name]]
    return path


def _numbered(subject: Labelled, states: Mapping[str, int | str]) -> dict[str, int]:
    if not isinstance(states, Mapping):
        raise InputError(f"highlight= gives states by name, as a dict, not {states!r:.60}")
    labels, family = dict(zip(subject.names, subject.states, strict=True)), subject.family
    chosen = {} if family is None else dict(zip(subject.names, family.base, strict=True))
    for name, state in states.items():
        if name not in labels:
            raise unknown_name("variable", name, labels)
        if isinstance(state, str) and state in labels[name]:
            chosen[name] = labels[name].index(state)
        elif is_integer(state) and 0 <= state < len(labels[name]):
            chosen[name] = int(state)
        else:
            raise InputError(f"{name!r} has no state {state!r} to highlight")
    if family is not None and tuple(chosen.values()) not in family:
        raise InputError("the state to highlight is not one of the vectors, and so has no path")
    return chosen


def _blank(caption: str) -> Picture:
    font = {"fontname": _FONT, "fontcolor": _INK}
    return Picture(
        "diagram",
        format="svg",
        graph_attr={"label": caption, "fontsize": "11", "ranksep": "0.25", "pad": "0.1", **font},
        node_attr={
            "shape": "box",
            "style": "rounded,filled",
            "fillcolor": _NODE_FILL,
            "color": _INK,
            "fontsize": "12",
            "height": "0.33",
            "width": "0.45",
            "margin": "0.1,0.04",
            **font,
        },
        edge_attr={"fontsize": "10", "arrowsize": "0.6", "color": _INK, **font},
    )


def _caption(subject: Labelled, shown: int | None) -> str:
    lines = [subject.title] if subject.title else []
    if subject.family is not None:
        lines.append(f"Each path is one vector; what it skips is at its {subject.skipped} state.")
    if shown is not None:
        total = subject.diagram.node_count
        lines.append(f"Cut to fit: the top {shown:,} of {total:,} nodes are shown; … is the rest.")
    # The first line is a gap. It holds a space, since an empty line crashes Graphviz 14.
    return r"\n".join(map(_text, [" ", *lines])) if lines else ""


def _terminal_style(subject: Labelled, number: int) -> dict[str, str]:
    codes, place = subject.diagram.codes, number - subject.diagram.node_count
    value, lowest = subject.diagram.values[place], int(subject.diagram.values[0] is STAR)
    if value is STAR:
        fill = "white"
    elif place == len(codes) - 1 and value != 0:
        fill = _HIGHEST_FILL
    else:
        fill = _LOWEST_FILL if place == lowest else _MIDDLE_FILL
    label = _described(subject.value_name(value), subject.descriptions.get(value, ""))
    return {"label": label, "style": "filled", "fillcolor": fill}


def _edge_style(
    subject: Labelled,
    variable: int,
    states: list[int],
    probabilities: Mapping[str, ArrayLike] | None,
) -> dict[str, str]:
    name, labels = subject.names[variable], subject.states[variable]
    text = _text(f" {_runs(states, labels)} ")
    style = {"style": "dashed"} if states == [0] else {}
    if probabilities is None:
        return {"label": text, **style}
    if name not in probabilities:
        raise InputError(f"no probabilities were given for {name!r}")
    row = checked_rows(name, probabilities[name], len(labels))
    if row.ndim != 1:
        raise InputError(f"a drawing takes one distribution for {name!r}, not a batch")
    weight, others = math.fsum(row[states]), math.fsum([*row, *-row[states]])
    # An edge that is not certain must not read as 1.
    digits = 3 if not 0 < others < 0.01 else min(15, 2 - math.floor(math.log10(others)))
    label = graphviz.nohtml(rf"{text}\n {weight:.{digits}g} ")
    return {"label": label, "penwidth": f"{0.4 + 3.1 * weight:.2f}", **style}


def _runs(states: list[int], labels: Sequence[str]) -> str:
    """Such as ``0, 2–4``."""
    runs = []
    for _, pairs in groupby(enumerate(states), lambda pair: pair[1] - pair[0]):
        first, *others = (labels[state] for _, state in pairs)
        runs.append(f"{first}–{others[-1]}" if others else first)
    return ", ".join(runs if len(runs) <= _MOST_RUNS else [*runs[: _MOST_RUNS - 1], "…"])


def _id(number: int) -> str:
    return "rest" if number == _REST else f"n{number}"


def _described(name: str, description: str) -> str:
    lines = wrap(description, _DESCRIPTION_WIDTH, max_lines=3, placeholder="…")
    label: str = graphviz.nohtml(r"\n".join(map(_text, [name, *lines])))
    return label


def _text(text: str) -> str:
    """A label that Graphviz shows as it is: with no escapes, entities or markup."""
    if len(text) > _LONGEST_LABEL:
        text = text[:_LONGEST_LABEL] + "…"
    label: str = graphviz.escape(printable(text).replace("&", "&amp;"))
    return label
