"""The command on networks whose exact diagram is out of reach."""

from pathlib import Path
from unittest.mock import patch

import networkx as nx
import pytest

from mdd import analysis as ra
from mdd.analysis.compile import turns
from mdd.analysis.solve import refinement
from tests.analysis.cli.test_analyze import system_of
from tests.analysis.solve.test_network_bounds import short_turns
from tests.tolerance import approx

WIDE = 1 - 0.9756616231415566  # Graphillion's for 10 x 10; larger grids agree to seven digits


def analyze_grid(command, side, *flags):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    rows = "".join(f"n{tail},n{head},0.9\n" for tail, head in graph.edges)
    Path("grid.csv").write_text("source,target,p\n" + rows, encoding="utf-8")
    with short_turns():
        return command("analyze", "grid.csv", "--terminals", f"n0,n{side**2 - 1}", "--json", *flags)


def test_a_wide_grid_gets_its_digits_and_its_importance(command):
    found = system_of(
        analyze_grid(command, 20, "--tolerance", "1e-3", "--only", "probabilities,importance")
    )
    low, high = found["bounds"][0]["unavailability"]
    assert low < WIDE < high <= 1.001 * low
    assert low < found["state_probabilities"][0] < high
    assert found["importance_bounds"]


def test_importance_bounds_hold_the_exact_figures(command):
    flags = "--only", "importance", "--measure", "birnbaum"
    (bounded,) = system_of(analyze_grid(command, 10, *flags, "--tolerance", "0.02"))[
        "importance_bounds"
    ]
    (exact,) = system_of(analyze_grid(command, 10, *flags, "--tolerance", "0"))["importance"]
    figures = exact["measures"]["birnbaum"]
    assert bounded["measures"]["birnbaum"].keys() == figures.keys()
    for name, (low, high) in bounded["measures"]["birnbaum"].items():
        assert low <= figures[name] <= high < low + 0.05


def test_ctrl_c_prints_the_bounds_so_far(command):
    take_turn = refinement.Search.take_turn

    def then_interrupt(*arguments):
        with patch.object(turns, "FIRST_TURN", 8_000_000):
            take_turn(*arguments)
        raise KeyboardInterrupt

    with patch.object(refinement.Search, "take_turn", then_interrupt):
        found = system_of(analyze_grid(command, 20), status=130)
    low, high = found["bounds"][0]["unavailability"]
    assert 0.02 < low < WIDE < high < 0.1


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        (("--demand", "2.5", "--demand", "5", "--tolerance", "0.5", "--memory-limit", "300K"), 0),
        (("--memory-limit", "150K"), 3),
    ],
)
def test_a_wide_flow_is_bounded_at_demands(command, flags, status):
    exact = ra.network(nx.grid_2d_graph(6, 6), [(0, 0), (5, 5)], 0.9, capacity=2.5, tolerance=0)
    outcome = analyze_grid(command, 6, "--capacity", "2.5", "--only", "probabilities", *flags)
    found = system_of(outcome, status)
    assert found["level_names"][-1] == "5 or more"
    assert [each["level"] for each in found["bounds"]] == [1, 2]
    for each in found["bounds"]:
        low, high = each["unavailability"]
        assert 0 < low < exact.unavailability(each["level"]) < high < 1


def test_demands_are_answered_whether_or_not_the_flows_are_listed(command):
    flags = "--capacity", 1, "--demand", 2, "--demand", 3, "--demand", 1, "--only", "probabilities"
    listed = system_of(analyze_grid(command, 6, *flags))
    wide = system_of(analyze_grid(command, 6, *flags, "--tolerance", 0.5, "--memory-limit", "300K"))
    assert ("performance" in wide, listed["performance"]) == (False, [0, 1, 2])
    assert wide["demand"] == wide["demands"][-1]
    for found, exact in zip(wide["demands"], listed["demands"], strict=True):
        assert found["demand"] == exact["demand"]
        assert found["unavailability"] == approx(exact["unavailability"], rel=0.5)
