"""Numbers drawn on matplotlib axes. The public plots and the HTML page both use these."""

import math
from collections.abc import Mapping, Sequence

lazy import numpy as np
lazy from matplotlib.axes import Axes
lazy from matplotlib.axis import Axis
lazy from matplotlib.colors import LogNorm, Normalize
lazy from matplotlib.lines import Line2D
lazy from numpy.typing import ArrayLike

from mdd.support.text import printable

from ..figures import figure

_BLUE, _ORANGE = "#2b6cb0", "#c2410c"
MOST_BARS = 16
_MOST_WIDE_COLUMNS = 8  # in a heat map with more, a figure does not fit its cell
_LONGEST_LABEL = 48
_MOST_MARKERS = 80
_NEARLY_ALWAYS = 0.1
_WIDE_RANGE = 1e3  # numbers further apart than this get a logarithmic scale


def levels(
    ax: Axes,
    probabilities: ArrayLike,
    names: Sequence[str],
    performance: ArrayLike | None,
    named_by: str = "level",
) -> Axes:
    """A bar for each level; or, for many levels, the probability of being below each."""
    values = np.asarray(probabilities, dtype=float)
    if len(values) <= MOST_BARS:
        _bars(ax, names[::-1], values[::-1], "probability")
        ax.set_ylabel(named_by)
        return ax
    places = np.arange(len(values)) if performance is None else np.asarray(performance, dtype=float)
    below = np.cumsum(values)[:-1]
    ax.step(places[1:], below, where="pre", color=_BLUE)
    ax.set(xlabel="level" if performance is None else "demand", ylabel="unavailability")
    if _is_wide(below):
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(max(below[below > 0].min(), below.max() * 1e-12), 1)
    return _tidy(ax)


def ranking(ax: Axes, ranked: Sequence[tuple[str, float]], measure: str) -> Axes:
    """A bar for each component, the most important on top."""
    return _bars(ax, [name for name, _ in ranked], [value for _, value in ranked], measure)


def heat_map(
    ax: Axes, values: ArrayLike, rows: Sequence[str], columns: Sequence[str], measure: str
) -> Axes:
    cells = np.asarray(values, dtype=float).reshape(len(rows), len(columns))
    scale = Normalize(0, cells.max(initial=0) or 1)
    if _is_wide(cells):  # from a decade lower, so that the least cell is not as white as a 0
        scale = LogNorm(cells[cells > 0].min() / 10 or None)
    mesh = ax.pcolormesh(cells, cmap="Blues", norm=scale, edgecolors="white", linewidth=1.5)
    has_room = len(columns) <= _MOST_WIDE_COLUMNS
    if has_room:
        for (row, column), value in np.ndenumerate(cells):
            color = "white" if value > 0 and scale(value) > 0.6 else "black"
            place = column + 0.5, row + 0.5
            ax.text(*place, figure(value, 3), ha="center", va="center", color=color, size=8)
    for axis, labels in ((ax.xaxis, columns), (ax.yaxis, rows)):
        axis.set_ticks(np.arange(len(labels)) + 0.5, [*map(_label, labels)], parse_math=False)
    ax.tick_params(length=0)
    ax.tick_params("x", labelrotation=0 if has_room else 90)
    ax.set(xlabel="change of the system's level", ylim=(len(rows) or 1, 0), frame_on=False)
    if solids := ax.figure.colorbar(mesh, ax=ax, label=measure).solids:
        solids.set_rasterized(False)
    return ax


def curves(ax: Axes, times: ArrayLike, lines: Mapping[str, ArrayLike], quantity: str) -> Axes:
    instants = np.atleast_1d(np.asarray(times, dtype=float))
    order, marker = np.argsort(instants), "o" if len(instants) <= MOST_BARS else ""
    for name, values in lines.items():
        heights = np.atleast_1d(values)[order]
        (line,) = ax.plot(instants[order], heights, label=_label(name), marker=marker, markersize=4)
        if np.isinf(instants).any():  # the steady state, which must not stretch the scale
            ends, across = [heights[-1]] * 2, ax.get_yaxis_transform()
            ax.add_artist(Line2D([0, 1], ends, transform=across, color=line.get_color(), ls=":"))
    ax.set(xlabel="time", ylabel=quantity)
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set_ylim(max(ax.get_ylim()[0], 0), None)
    for text in ax.legend(frameon=False).get_texts() if list(lines) != [quantity] else ():
        text.set_parse_math(False)
    return _tidy(ax)


def saw_tooth(ax: Axes, times: Sequence[float], heights: Sequence[float], mean: float) -> Axes:
    ax.plot(times, heights, color=_BLUE, label="at each time")
    ax.axhline(mean, color=_ORANGE, linestyle="--", label=f"mean, {figure(mean, 3)}")
    ax.set(xlabel="time", ylabel="unavailability", xlim=(times[0], times[-1]), ylim=(0, None))
    ax.legend(frameon=False, ncols=2, loc="lower left", bbox_to_anchor=(0, 1))
    return _tidy(ax)


def intervals(
    ax: Axes, names: Sequence[str], lows: Sequence[float], highs: Sequence[float], quantity: str
) -> Axes:
    """A line from the lower to the upper bound in each row."""
    places = np.arange(len(names))
    if _is_wide([*lows, *highs]):
        ax.set_xscale("log")
    ax.hlines(places, lows, highs, color=_BLUE, alpha=0.35, linewidth=8)
    ax.plot(lows, places, "|", color=_BLUE, markersize=16, markeredgewidth=2, label="at least")
    ax.plot(highs, places, "|", color=_ORANGE, markersize=10, markeredgewidth=2, label="at most")
    if ax.get_xscale() == "linear" and min(lows, default=0) > 0:
        ax.set_xlim(0, 1.05 * max(highs))  # so that close bounds look close
    ax.set_yticks(places, [*map(_label, names)], parse_math=False)
    ax.set(xlabel=quantity, ylim=(-0.6, len(names) - 0.4))
    if quantity.endswith("availability"):
        ax.set_xlim(max(ax.get_xlim()[0], 0), min(ax.get_xlim()[1], 1))
    ax.legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
    return _tidy(ax)


def front(
    ax: Axes, costs: ArrayLike, ups: ArrayLike, downs: ArrayLike, chosen: tuple[float, float, float]
) -> Axes:
    """What each sum of money can buy. Near an availability of 1, it is drawn as its complement."""
    downs = np.asarray(downs, float)
    is_near_one = downs.min() > 0 and chosen[2] < _NEARLY_ALWAYS
    heights, height = (downs, chosen[2]) if is_near_one else (ups, chosen[1])
    marker = "o" if np.size(costs) <= _MOST_MARKERS else ""
    line = "the best for the money"
    ax.step(costs, heights, where="post", color=_BLUE, marker=marker, markersize=3, label=line)
    ax.plot(chosen[0], height, "o", color=_ORANGE, markersize=8, label="chosen")
    ax.set(xlabel="cost", ylabel="unavailability" if is_near_one else "availability")
    ax.ticklabel_format(useOffset=False)
    if is_near_one and downs.max() > 10 * downs.min():
        ax.set_yscale("log")
    ax.legend(frameon=False, loc="upper right" if is_near_one else "lower right")
    return _tidy(ax)


def _bars(ax: Axes, names: Sequence[str], values: ArrayLike, quantity: str) -> Axes:
    numbers = np.asarray(values, dtype=float)
    lengths = np.where(np.isfinite(numbers), numbers, 0)  # the label says what a blank bar is
    places, start = np.arange(len(names)), 0.0
    if _is_wide(lengths) and lengths.min() >= 0:
        start = max(10.0 ** (math.floor(math.log10(lengths[lengths > 0].min())) - 1), 1e-300)
        ax.set_xscale("log")
    ax.barh(places, lengths, color=[_ORANGE if length < 0 else _BLUE for length in lengths])
    for place, number, length in zip(places, numbers, lengths, strict=True):
        end = max(length, start), place
        ax.annotate(figure(number, 4), end, (4, 0), textcoords="offset points", va="center", size=9)
    ax.margins(x=0.2)
    if start:
        ax.set_xlim(left=start)
    if quantity == "probability":  # the room for the last figure is no part of the scale
        _end_at_one(ax.xaxis)
    ax.set_yticks(places, [*map(_label, names)], parse_math=False)
    ax.set_xlabel(printable(quantity), parse_math=False)  # a measure's title may name a component
    ax.set_ylim(max(len(names), 1) - 0.4, -0.6)
    return _tidy(ax)


def _end_at_one(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    if high > 1:
        axis.set_ticks([x for x in axis.get_majorticklocs() if low <= x <= 1])
        axis.set_ticks([x for x in axis.get_minorticklocs() if low <= x <= 1], minor=True)
        axis.axes.spines["bottom"].set_bounds(low, 1)


def describe(ax: Axes, places: ArrayLike, texts: Sequence[str]) -> Axes:
    """What the rows stand for, at the right."""
    if any(texts):
        side = ax.secondary_yaxis("right")
        side.set_ticks(places, [*map(_label, texts)], parse_math=False, color="#56626e", size=8)
        side.tick_params(length=0)
        side.spines["right"].set_visible(False)
    return ax


def _is_wide(values: ArrayLike) -> bool:
    numbers = np.asarray(values, dtype=float)
    positive = numbers[numbers > 0]
    return bool(positive.size and positive.max() > _WIDE_RANGE * positive.min())


def _label(name: str) -> str:
    half = _LONGEST_LABEL // 2
    return printable(name if len(name) <= _LONGEST_LABEL else f"{name[:half]}…{name[-half:]}")


def _tidy(ax: Axes) -> Axes:
    ax.spines[["top", "right"]].set_visible(False)
    return ax
