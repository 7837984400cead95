"""Putting the figures into the manual."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from . import table
from .record import Run, save_runs

MARK = "<!-- The runner writes the rest of this page. -->"


def is_ready(page: Path) -> bool:
    return page.is_file() and MARK in page.read_text(encoding="utf-8")


def publish(runs: Sequence[Run], charts: Mapping[str, Path], page: Path, data_file: str) -> None:
    """Replace what follows the page's mark, and the folder of the page's name beside it."""
    folder = page.with_suffix("")
    folder.mkdir(exist_ok=True)
    save_runs(runs, folder / data_file)
    for chart in charts.values():
        shutil.copy(chart, folder)
    links = {suite: f"{folder.name}/{chart.name}" for suite, chart in charts.items()}
    opening = page.read_text(encoding="utf-8").partition(MARK)[0]
    page.write_text(f"{opening}{MARK}\n\n{table.digest(runs, links)}", encoding="utf-8")
