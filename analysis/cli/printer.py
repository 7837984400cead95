"""Printing the findings of ``mdd analyze`` as tables. A run that prints none imports no layout."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import TYPE_CHECKING

from ..report.findings import Findings, title
from . import console

if TYPE_CHECKING:
    from ..report.section import Section


class Printer:
    """Prints each section as soon as it is found, since a later one may take long."""

    def __init__(self, arguments: argparse.Namespace, is_silent: bool) -> None:
        self._rows, self._is_silent = arguments.rows, is_silent
        # A page is still to be written when nobody reads the tables any more.
        self._tolerated = [BrokenPipeError] if arguments.report else []
        self._current: Findings | None = None
        self._seen: dict[str, int] = {}
        self._gap = ""

    def catch_up(self, found: Findings) -> None:
        if self._is_silent:
            return
        from ..report import layout

        if found is not self._current:
            self._current, self._seen = found, {}
            self._show([layout.heading(found)])
        self._show(list(layout.sections(layout.unseen(found, self._seen))))

    def finish(self, found: Findings) -> None:
        self.catch_up(found)
        for limit in found.get("limits", ()):
            console.tell(f"limit reached: {title(found)}: {limit['part']}: {limit['message']}")
        if "error" in found:
            console.tell(f"error: {title(found)}: {found['error']}")

    def summarise(self, systems: list[Findings]) -> None:
        from ..report import layout

        self._show([layout.summary(systems)])

    def _show(self, sections: list[Section]) -> None:
        from ..report import terminal

        if sections:
            with suppress(*self._tolerated):
                console.show(self._gap + terminal.sections(sections, self._rows))
            self._gap = "\n"
