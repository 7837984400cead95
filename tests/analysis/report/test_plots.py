import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import mdd
from mdd import analysis as ra
from tests.tolerance import approx


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.add_subplot()
    figure.draw_without_rendering()


def labels(texts):
    return [text.get_text() for text in texts]


def test_a_tiny_level_is_still_seen(ax):
    system = ra.example("human-module")
    assert ra.plot_levels(system, ax=ax) is ax
    assert [bar.get_width() for bar in ax.patches] == system.state_probabilities()[::-1].tolist()
    assert ax.get_xscale() == "log"
    assert 0 < ax.get_xlim()[0] < 7.2e-10
    assert "7.2e-10" in labels(ax.texts)


def test_many_levels_become_a_curve_of_unavailability(ax):
    units = (ra.Component(f"g{i}", 0.9, performance=[0, 2**i]) for i in range(6))
    system = ra.System(ra.total(*units))
    demands, heights = ra.plot_levels(system, ax=ax).lines[0].get_data()
    assert heights == approx([system.unavailability(demand=each) for each in demands])


def test_a_ranking_shows_names_as_typed_and_what_is_infinite(ax):
    a, b, c = ra.Component(r"$\oops$", 0.9), ra.Component("b", 0.8), ra.Component("c", 0.5)
    system = ra.System(ra.parallel(a, ra.series(b, c)))
    ra.plot_importance(ra.risk_reduction_worth(system), 2, ax=ax)
    assert labels(ax.get_yticklabels()) == [r"$\oops$", "c"]
    assert labels(ax.texts) == ["infinite", "3"]


def test_a_name_in_the_title_of_a_measure_is_no_formula(ax):
    system = ra.System(ra.series(ra.Component(r"$\oops$", 0.9), ra.Component("b", 0.8)))
    assert r"$\oops$" in ra.plot_importance(ra.joint(system, r"$\oops$"), ax=ax).get_xlabel()


def test_a_fraction_beyond_the_floats_is_plotted_as_infinite(ax):
    pair = (ra.Component(name, unavailability=1e-200) for name in "bc")
    system = ra.System(ra.series(ra.Component("a", 0.9), ra.parallel(*pair)))
    ra.plot_importance(ra.risk_reduction_worth(system, exact=True), 1, ax=ax)
    assert labels(ax.texts) == ["infinite"]


@pytest.mark.parametrize(
    ("plot", "options", "message"),
    [
        (ra.plot_importance, {}, "the table of a measure"),
        (ra.plot_bounds, {}, "ra.reconstruct"),
        (ra.plot_changes, {"changes": []}, "no change"),
        (ra.plot_changes, {"count": -1}, "from 1 up"),
    ],
)
def test_bad_arguments_are_refused(plot, options, message):
    with pytest.raises(mdd.InputError, match=message):
        plot(ra.example("service"), **options)


@pytest.mark.parametrize(
    "plot", [ra.plot_levels, ra.plot_changes, lambda system: ra.plot_availability(system, [0, 1])]
)
def test_a_path_is_no_system(plot):
    with pytest.raises(mdd.InputError, match="expected a system"):
        plot("plant.toml")


def test_a_performance_is_not_called_a_level(ax):
    system = ra.System(ra.Component("a", failure_rate=1, repair_rate=3, performance=[0, 100]))
    assert ra.plot_levels(system, ax=ax).get_ylabel() == "performance"
    ax.clear()
    ra.plot_availability(system, [0, 1], ax=ax)
    assert labels(ax.get_legend().get_texts()) == ["performance 100 or higher"]


def test_the_heat_map_holds_the_published_birnbaum_values(ax):
    cells = ra.plot_changes(ra.example("checkup"), count=2, ax=ax).collections[0].get_array()
    assert cells.tolist() == [
        approx([0.06206, 0.23234, 0.7056]),
        approx([0.0392, 0, 0.27227]),
    ]
    assert labels(ax.get_yticklabels()) == ["x1: 1→0", "x4: 1→0"]


def test_the_heat_map_writes_figures_only_where_they_fit(ax):
    system = ra.System(ra.total(*(ra.Component(name, 0.99) for name in "abcde")))
    ra.plot_changes(system, ax=ax)
    assert (len(ax.get_xticklabels()), len(ax.texts)) == (15, 0)
    cells = ax.collections[0].get_array()
    assert ax.collections[0].norm(cells[cells > 0].min()) > 0.05


def test_the_heat_map_is_structural_without_probabilities(ax):
    ra.plot_changes(ra.example("breast-cancer"), ra.drops(), ax=ax)
    assert labels(ax.get_xticklabels()) == ["drops()"]
    assert ax.figure.axes[1].get_ylabel() == "structural importance"


def test_availability_over_time(ax):
    times = np.linspace(0, 2)
    ra.plot_availability(ra.System(ra.Component("a", failure_rate=2)), times, ax=ax)
    assert ax.lines[0].get_ydata() == approx(np.exp(-2 * times))


def test_a_far_steady_state_does_not_flatten_the_curve(ax):
    ra.plot_availability(ra.System(ra.Component("a", failure_rate=1e-3)), [0, 1, np.inf], ax=ax)
    assert ax.get_ylim()[0] > 0.99


def test_reconstruction_bounds(ax):
    parts = [ra.Component(name, 0.9) for name in "abc"]
    found = ra.learn(lambda state: sum(state.values()) >= 2, parts, questions=2)
    low, high = (line.get_xdata()[0] for line in ra.plot_bounds(found, ax=ax).lines)
    assert (low, high) == found.unavailability()
    assert low < 0.028 < high


def test_new_axes_are_made_if_none_are_given():
    ax = ra.plot_levels(ra.example("service"))
    assert ax is pyplot.gca()
    pyplot.close(ax.figure)
