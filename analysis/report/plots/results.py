"""Plots of results. Each draws on the given matplotlib axes, or on new ones, and returns them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
lazy from matplotlib import pyplot
lazy from matplotlib.axes import Axes

from mdd.errors import InputError
from mdd.support.values import is_integer

from ...measures.importance.result import Importance
from ...measures.importance.steps import birnbaum, structural
from ...measures.time.course import availability_at
from ...reconstruction import Reconstruction
from ...solve.changes import Change, drops_below, transition
from ...system import System
from ..figures import as_float
from . import charts

_MOST_LEVELS = 6


def plot_levels(system: System, *, ax: Axes | None = None) -> Axes:
    """The probability of each level; or, where levels are many, the unavailability at each.

    Returns
    -------
    matplotlib.axes.Axes
        The given axes, or new ones.

    Raises
    ------
    InputError
        If it is not a system, or a component has no probabilities.

    Examples
    --------
    >>> ra.plot_levels(ra.example("checkup")).get_xlabel()
    'probability'
    """
    _check_system(system)
    probabilities = system.state_probabilities()
    performance = system.performance if system.has_performance else None
    names = system.level_names
    ax = charts.levels(_axes(ax), probabilities, names, performance, _named_by(system))
    texts = (system.model.level_descriptions or ())[::-1]
    return charts.describe(ax, range(len(texts)), texts)


def plot_importance(table: Importance, count: int = 15, *, ax: Axes | None = None) -> Axes:
    """The `count` most important components; of a batch, by their mean.

    Returns
    -------
    matplotlib.axes.Axes
        The given axes, or new ones.

    Raises
    ------
    InputError
        If it is not the table of a measure, or `count` is negative.

    Examples
    --------
    >>> ax = ra.plot_importance(ra.birnbaum(ra.example("service"), ra.drops_below(1)))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['x3', 'x2', 'x1']
    """
    if not isinstance(table, Importance):
        raise InputError(f"expected the table of a measure such as ra.birnbaum, not {table!r:.60}")
    ranked = [
        (name, as_float(np.asarray(np.mean(figure)).item())) for name, figure in table.ranked(count)
    ]
    ax = charts.ranking(_axes(ax), ranked, table.title)
    texts = [table.scenarios.columns.descriptions.get(name, "") for name, _ in ranked]
    return charts.describe(ax, range(len(texts)), texts)


def plot_changes(
    system: System,
    changes: Change | Sequence[Change] | None = None,
    count: int = 20,
    *,
    ax: Axes | None = None,
) -> Axes:
    """A heat map of the components' steps down against the system's changes.

    It shows Birnbaum importance, or structural importance if there are no probabilities.

    Parameters
    ----------
    changes
        By default every transition to a lower level; with over six levels, drops below some.
    count
        The most steps to show; those with the highest figures are taken.

    Returns
    -------
    matplotlib.axes.Axes
        The given axes, or new ones.

    Raises
    ------
    InputError
        If there is no change to plot, a change does not apply to the system, or `count` is below 1.

    Examples
    --------
    >>> [label.get_text() for label in ra.plot_changes(ra.example("checkup")).get_xticklabels()]
    ['1→0', '2→0', '2→1']
    """
    _check_system(system)
    if not is_integer(count) or count < 1:
        raise InputError(f"count must be a whole number from 1 up, not {count!r}")
    changes = [changes] if isinstance(changes, Change) else changes
    named = _usual_changes(system) if changes is None else {str(each): each for each in changes}
    if not named:
        raise InputError("there is no change of level to plot")
    measure = birnbaum if system.has_probabilities else structural
    tables = [measure(system, change) for change in named.values()]
    parts = system.as_written.components
    steps = [(part, state) for part in parts for state in range(1, part.state_count)]
    figures = np.array([[table[part.name, s] for table in tables] for part, s in steps])
    figures = figures.reshape(len(steps), len(tables))
    shown = np.sort(np.argsort(-figures.max(axis=1), kind="stable")[:count])
    rows = [
        f"{part.name}: {part.states[state]}→{part.states[state - 1]}"
        for part, state in map(steps.__getitem__, shown)
    ]
    quantity = f"{'Birnbaum' if system.has_probabilities else 'structural'} importance"
    ax = charts.heat_map(_axes(ax), figures[shown], rows, list(named), quantity)
    texts = [(system.model.descriptions or {}).get(steps[row][0].name, "") for row in shown]
    return charts.describe(ax, np.arange(len(texts)) + 0.5, texts)


def plot_availability(
    system: System,
    times: ArrayLike,
    level: int | None = None,
    *,
    demand: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Availability over time: at a level or a demand, and by default at up to five levels.

    Returns
    -------
    matplotlib.axes.Axes
        The given axes, or new ones.

    Raises
    ------
    InputError
        If a time is negative, the level does not exist, or a component has neither rates nor
        probabilities.

    Examples
    --------
    >>> pump = ra.Component("pump", failure_rate=1, repair_rate=3)
    >>> ra.plot_availability(ra.System(pump), np.linspace(0, 2)).get_ylabel()
    'availability'
    """
    _check_system(system)
    if demand is not None:
        lines = {f"demand {demand:g}": availability_at(system, times, level, demand=demand)}
    else:
        levels = _some_levels(system.levels) if level is None else [level]
        curves = {j: availability_at(system, times, j) for j in levels}
        word, names = _named_by(system), dict(enumerate(system.level_names))
        lines = {f"{word} {names.get(j, j)} or higher": curve for j, curve in curves.items()}
    return charts.curves(_axes(ax), times, lines, "availability")


def plot_bounds(found: Reconstruction, *, ax: Axes | None = None) -> Axes:
    """For each level, the interval that a reconstruction gives for its unavailability.

    Returns
    -------
    matplotlib.axes.Axes
        The given axes, or new ones.

    Raises
    ------
    InputError
        If it is not a reconstruction, or a component has no probabilities.

    Examples
    --------
    >>> parts = [ra.Component(name, 0.9) for name in "abc"]
    >>> found = ra.learn(lambda state: sum(state.values()) >= 2, parts, questions=3)
    >>> ra.plot_bounds(found).get_xlabel()
    'unavailability'
    """
    if not isinstance(found, Reconstruction):
        raise InputError(f"expected what ra.reconstruct or ra.learn gives, not {found!r:.60}")
    levels = range(1, found.levels)
    intervals = [found.unavailability(level) for level in levels]
    names = [f"level {(found.level_names or range(found.levels))[level]}" for level in levels]
    lows, highs = [each.low for each in intervals], [each.high for each in intervals]
    return charts.intervals(_axes(ax), names, lows, highs, "unavailability")


def _check_system(system: object) -> None:
    if not isinstance(system, System):
        raise InputError(f"expected a system, from ra.System or ra.load, not {system!r:.60}")


def _named_by(system: System) -> str:
    """What `level_names` holds, since a performance of 100 must not be taken for level 100."""
    return "performance" if system.has_performance and not system.model.level_names else "level"


def _usual_changes(system: System) -> dict[str, Change]:
    names = system.level_names
    if system.levels > _MOST_LEVELS:
        return {f"below {names[j]}": drops_below(j) for j in _some_levels(system.levels)}
    pairs = ((before, after) for before in range(system.levels) for after in range(before))
    return {f"{names[j]}→{names[h]}": transition(j, h) for j, h in pairs}


def _some_levels(levels: int) -> list[int]:
    return sorted({round(x) for x in np.linspace(1, max(levels - 1, 1), _MOST_LEVELS - 1)})


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    return pyplot.subplots(layout="constrained")[1]
