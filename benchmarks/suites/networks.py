"""The two-terminal and all-terminal reliability of backbones and grids."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..case import OURS, Case, Settings, Suite
from ..expected import expected_rows
from ..targets import Finishes, Pick, Ratio
from ..trial import Trial

_SUMMED = (
    "sndlib/polska",
    "sndlib/cost266",
    "topozoo/TataNld",
    "grid 6x6",
    "grid 8x8",
    "grid 10x10",
)
_HARD = "sndlib/ta2"
_QUICK = ("sndlib/polska", "grid 3x3")
_EDGE_ORDERS = ("greedy", "bfs", "as-is", "dfs")
_QUESTIONS = ("two_terminal", "all_terminal")
_AVAILABILITY = 0.9
_STEP = "both reliabilities"


def _cases(settings: Settings) -> Iterator[Case]:
    known = {row["network"]: row for row in expected_rows(settings.shared / "networks")}
    for name in _QUICK if settings.quick else (*_SUMMED, _HARD):
        expected = {key: float(known[name][key]) for key in _QUESTIONS if name in known}
        needs = () if name.startswith("grid") else ("topohub",)
        case = partial(Case, name, needs=needs, expected=expected, relative_error=1e-11)
        yield case(OURS, partial(_mdd, name))
        # The likely winner goes first, since the others are stopped once they have lost.
        likely = "bfs" if name.startswith("grid") else "greedy"
        ways = [(likely, False)]
        if not settings.quick:
            ways += [(likely, True), *((order, False) for order in _EDGE_ORDERS if order != likely)]
        for order, threaded in ways:
            run = partial(_graphillion, name, order, threaded)
            yield case("graphillion", run, variant=order + " with threads" * threaded)


def _network(name: str) -> tuple[Any, list[Any]]:
    """The graph, and its first and last nodes."""
    import networkx

    if name.startswith("grid"):
        graph = networkx.grid_2d_graph(*map(int, name.split()[1].split("x")))
    else:
        import topohub

        graph = networkx.node_link_graph(topohub.get(name), edges="edges")
    networkx.set_edge_attributes(graph, _AVAILABILITY, "p")
    first, *_, last = graph
    return graph, [first, last]


def _mdd(name: str, trial: Trial) -> None:
    from mdd import analysis as ra

    def solve(graph: Any, ends: list[Any]) -> list[float]:
        systems = (ra.network(graph, terminals=nodes, probability="p") for nodes in (ends, None))
        return [float(system.availability()) for system in systems]

    solve(*_network("grid 2x2"))  # for the imports
    graph, ends = _network(name)
    with trial.timed(_STEP):
        found = solve(graph, ends)
    _answer(found, trial)
    trial.note("links", graph.number_of_edges())


def _graphillion(name: str, order: str, threaded: bool, trial: Trial) -> None:
    if not threaded:
        os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet, Universe

    graph, ends = _network(name)
    with trial.timed(_STEP):
        Universe.set_universe(list(graph.edges), traversal=order, source=ends[0])
        links = dict.fromkeys(GraphSet.universe(), _AVAILABILITY)
        found = [GraphSet.reliability(links, nodes) for nodes in (ends, list(graph))]
    _answer(found, trial)


def _answer(reliabilities: list[float], trial: Trial) -> None:
    for question, reliability in zip(_QUESTIONS, reliabilities, strict=True):
        trial.answer(question, reliability)


SUITE = Suite(
    "Networks",
    f"""From a networkx graph whose links work with probability {_AVAILABILITY} to its two-terminal
    reliability, between the first and the last node, and its all-terminal reliability. mdd's time
    includes choosing its edge order. Graphillion's `GraphSet.reliability` is tried in each of its
    four edge orders, and with and without threads; only the fastest for that network counts.""",
    _cases,
    (
        Ratio(
            "Networks: faster than Graphillion in its best edge order, summed",
            Pick(_STEP, "graphillion", _SUMMED),
            Pick(_STEP, OURS, _SUMMED),
            at_least=2,
            over="sum",
        ),
        Finishes(f"Networks: {_HARD} solved", Pick(_STEP, OURS, _HARD)),
    ),
)
