"""A suite's times, or the closing of its bounds, as a chart."""

from collections.abc import Sequence
from pathlib import Path

from .case import OURS
from .record import Record, Run, best
from .units import amount

_OUR_STYLE = "#0072b2", "o"
_OTHER_STYLES = ("#d55e00", "s"), ("#009e73", "^"), ("#cc79a7", "D"), ("#e69f00", "v"), ("0.4", "x")
_LEAST_GAP = 1e-12


def draw(run: Run, path: Path) -> bool:
    """Chart each tool's time on each workload and seed; False if there is none."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, NullFormatter

    if any(record.gaps for record in run.records):
        _draw_gaps(run, path)
        return True
    found = times(run.records)
    rows = list(dict.fromkeys(row for by_row in found.values() for row in by_row))
    if not rows:
        return False
    figure = Figure(figsize=(9, 1.4 + 0.26 * len(rows)), layout="constrained")
    axes = figure.subplots()
    others = [tool for tool in found if tool != OURS]
    for tool, by_row in found.items():
        style = (
            _OUR_STYLE if tool == OURS else _OTHER_STYLES[others.index(tool) % len(_OTHER_STYLES)]
        )
        marks = [(time, rows.index(row)) for row, seeds in by_row.items() for time in seeds]
        seconds, lines = zip(*marks, strict=True)
        axes.scatter(seconds, lines, c=style[0], marker=style[1], alpha=0.8, label=tool, zorder=3)
    has_steps = len({step for _, step in rows}) > 1
    axes.set_yticks(range(len(rows)), [name + f": {step}" * has_steps for name, step in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.set_xlim(low / 3.2, high * 3.2)  # so that a power of ten is always in sight
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: amount(value, "seconds")))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("median time; further left is faster")
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(title=run.title, loc="outside upper center", ncols=len(found), frameon=False)
    figure.savefig(path, dpi=110)
    return True


def _draw_gaps(run: Run, path: Path) -> None:
    """A line for each case, in its workload's colour, that ends in a mark."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    records = [record for record in run.records if record.gaps]
    workloads = list(dict.fromkeys(record.workload for record in records))
    styles, lines = (_OUR_STYLE, *_OTHER_STYLES), {}
    for record in records:
        colour, marker = styles[workloads.index(record.workload) % len(styles)]
        seconds, gaps = zip(*record.gaps, strict=True)
        shown = [max(gap, _LEAST_GAP) for gap in gaps]
        (lines[record.workload],) = axes.step(
            seconds, shown, where="post", c=colour, marker=marker, markevery=[-1], alpha=0.8
        )
    axes.set(
        xscale="log", yscale="log", xlabel="seconds", ylabel="gap, as a share of the upper bound"
    )
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        lines.values(), lines, title=run.title, loc="outside upper center", ncols=3, frameon=False
    )
    figure.savefig(path, dpi=110)


def times(records: Sequence[Record]) -> dict[str, dict[tuple[str, str], list[float]]]:
    """By tool, and then by workload and step, the median time of each seed's best variant."""
    groups: dict[tuple[str, str, int | None], list[Record]] = {}
    for record in records:
        groups.setdefault((record.tool, record.workload, record.seed), []).append(record)
    found: dict[str, dict[tuple[str, str], list[float]]] = {}
    for (tool, workload, _), variants in groups.items():
        for step in dict.fromkeys(step for record in variants for step in record.steps):
            if fastest := best(variants, step):
                seeds = found.setdefault(tool, {}).setdefault((workload, step), [])
                seeds.append(fastest.steps[step].median("seconds"))
    return found
