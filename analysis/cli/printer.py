"""Printing the findings of ``mdd analyze``: the answer in plain words, and then tables."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ..measures.findings.inquiry import Findings
from ..measures.findings.request import Request
from ..report import contents, summary
from ..report.render import terminal
from ..report.section import Section
from ..report.wording import heading
from . import console

_FEWEST_ROWS = 3
_MORE = "--full shows every table, --only PARTS some; --report PAGE.html adds charts."


class Printer:
    """Prints each sentence as soon as it is known, since what follows may take long."""

    def __init__(self, request: Request, is_brief: bool) -> None:
        self.is_brief, self.rows, self._request = is_brief, request.vectors, request
        # A page is still to be written when nobody reads the tables any more.
        self._tolerated = [BrokenPipeError] if "page" in request.parts else []
        self._said: set[str] = set()
        self._finished: set[int] = set()
        self._height, self._gap = 0, ""

    def catch_up(self, place: int, found: Findings) -> None:
        """Say what is known so far; but not while the level to speak of is still open."""
        if len(found.outline.context.levels) == 1 and place not in self._finished:
            self.say(contents.sentences(found))

    def finish(self, place: int, found: Findings) -> None:
        """The rest of the answer about the system at this place, and its tables."""
        if place in self._finished:
            return
        self._finished.add(place)
        self.say(contents.sentences(found))
        top = heading(found)
        tables = list(contents.brief(found) if self.is_brief else contents.sections(found))
        if tables and not tables[0].title:
            top = tables.pop(0)._replace(title=top.title, notes=top.notes)
        self.show([top, *tables])

    def introduce(self, systems: Sequence[Findings]) -> None:
        """The answer about several systems."""
        self.say(summary.sentences(systems))

    def compare(self, systems: Sequence[Findings]) -> None:
        """A line for each; on one screen, for the likeliest to fail."""
        if self.is_brief and len(systems) > self.rows:
            table = summary.section(summary.ranked(systems))
            self.show([table._replace(title=f"Summary of {len(systems):,}", is_ranking=True)])
        else:
            self.show([summary.section(systems)])

    def say(self, sentences: Iterable[str]) -> None:
        """Those that have not been said since the last table."""
        if new := [sentence for sentence in sentences if sentence not in self._said]:
            self._print(("" if self._said else self._gap) + terminal.answer(new))
            self._said.update(new)

    def show(self, sections: Sequence[Section]) -> None:
        if sections:
            self._print(self._gap + self._text(sections))
            self._said.clear()

    def close(self) -> None:
        if self.is_brief and self._height:
            self._print("\n" * (self._height + 2 <= terminal.LINES) + _MORE)

    def _text(self, sections: Sequence[Section]) -> str:
        """Unless a flag says how many, rankings get the rows that the screen has room for.

        Failing that, a last table that nobody asked for goes.
        """
        if not self.is_brief or self._request.asks_for_rows or self._request.asks_for_measures:
            return terminal.sections(sections, self.rows)
        room = terminal.LINES - self._height - 2
        choices = [(sections, rows) for rows in range(self.rows, _FEWEST_ROWS - 1, -1)]
        if self._request.is_by_default and len(sections) > 2 and not sections[-1].notes:
            choices += [(sections[:-1], rows) for _, rows in choices]
        texts = (terminal.sections(*choice, is_fitted=True) for choice in choices)
        fitting = next((text for text in texts if terminal.height(text) <= room), None)
        return fitting or terminal.sections(*choices[-1], is_fitted=True)

    def _print(self, text: str) -> None:
        with suppress(*self._tolerated):
            console.show(text)
        self._height, self._gap = self._height + terminal.height(text), "\n"
