"""The results as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from .case import OURS
from .peers import PEERS
from .record import Record, Run, best


def draw(runs: Sequence[Run], path: Path) -> None:
    """Plot each peer's time over mdd's, with a mark for each case; losses lie left of 1."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter

    rows = [
        (f"{run.title}: {step}", ratios)
        for run in runs
        for step, ratios in speedups(run.records).items()
    ]
    lines = [(label, peer, values) for label, ratios in rows for peer, values in ratios.items()]
    figure = Figure(figsize=(10, 1.4 + 0.32 * max(len(lines), 1)), layout="constrained")
    axes = figure.subplots()
    for line, (_, _, values) in enumerate(lines):
        colours = ["#0072b2" if value >= 1 else "#d55e00" for value in values]
        axes.scatter(values, [line] * len(values), c=colours, alpha=0.7, linewidths=0, zorder=3)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}×"))
    axes.set_yticks(range(len(lines)), [f"{label}, {peer}" for label, peer, _ in lines])
    axes.set_ylim(max(len(lines), 1) - 0.5, -0.5)
    axes.set_xlabel("the peer's time over mdd's; a dot for each case\n(left of 1×, mdd is slower)")
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)


def speedups(records: Sequence[Record]) -> dict[str, dict[str, list[float]]]:
    """By step and peer, the ratio of times on each workload and seed that both finished."""
    groups: dict[tuple[str, str], list[Record]] = {}
    for record in records:
        groups.setdefault((record.subject, record.tool), []).append(record)
    ratios: dict[str, dict[str, list[float]]] = {}
    for (subject, tool), variants in groups.items():
        for step in dict.fromkeys(step for record in variants for step in record.steps):
            theirs, ours = best(variants, step), best(groups.get((subject, OURS), ()), step)
            if tool in PEERS and theirs and ours:
                ratio = theirs.steps[step].median("seconds") / ours.steps[step].median("seconds")
                ratios.setdefault(step, {}).setdefault(tool, []).append(ratio)
    return ratios
