"""An event tree as text and as a drawing, cut down to the paths of its largest sequences."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from ...measures.findings.plant import Solved, Start
from ...model.checks import drained
from ...model.sequence import Path, Turn
from ..figures import count, figure, listing
from ..plots.sketch import Sketch, shortened, width_of
from ..section import Cell, Section, cell_text
from .wording import FREQUENCY, cell, ranked

_MOST_DRAWN_PATHS = 50
_MOST_COLUMNS = 40
_MOST_STEPS_IN_A_LINE = 3
_ROW, _LETTERS = 22, 18
_ROOM = 620  # pixels, for all columns


class Branch:
    """The way from one fork to the next, or to a sequence."""

    def __init__(self, event: str, state: str) -> None:
        self.event, self.state = event, state
        self.onward: dict[Turn, Branch] = {}
        self.end: Solved | None = None


class Shown:
    """The paths that are shown, as a tree. Those of the `favoured` sequences go first."""

    def __init__(self, start: Start, most: int, favoured: Collection[str]) -> None:
        ends = sorted(ranked(start.sequences), key=lambda each: each.name not in favoured)
        self.paths = dict(islice(_paths(ends), most))
        self.root = Branch(start.name, "")
        for path in sorted(self.paths):
            branch = self.root
            for turn in path:
                branch = branch.onward.setdefault(turn, Branch(turn.event, turn.state))
            branch.end = self.paths[path]
        self.notes = []
        if (paths := sum(1 for _ in _paths(ends))) > len(self.paths):
            which = "the totals first, and then the others" if favoured else "all sequences"
            shown = f"{count(len(self.paths))} of its {count(paths)} paths"
            self.notes.append(f"These are {shown}: the largest of {which}.")
        if several := [x.name for x in ends if x.end_state and len(x.end_state.paths) > 1]:
            self.notes.append(f"The figure of {listing(several)} is for all paths to it together.")
        tree = ends[0].end_state.tree if ends[0].end_state else start.name
        self.title = f"Event tree {tree}" + f", from {start.name}" * (tree != start.name)
        self.quantity = "probability" if start.frequency is None else FREQUENCY


def _paths(sequences: Sequence[Solved]) -> Iterator[tuple[Path, Solved]]:
    return ((path, x) for x in sequences if x.end_state for path in x.end_state.paths)


def as_text(start: Start, most: int, favoured: Collection[str]) -> Section:
    shown, rows = Shown(start, most, favoured), list[list[Cell]]()
    stack = [(shown.root, "", "")]
    for branch, margin, joint in drained(stack):
        steps = [f"{branch.event} {branch.state}".rstrip()]
        while joint and len(branch.onward) == 1 and len(steps) < _MOST_STEPS_IN_A_LINE:
            (branch,) = branch.onward.values()
            steps.append(f"{branch.event} {branch.state}")
        end = [branch.end.name, cell(branch.end.figure)] if branch.end else ["", ""]
        rows.append([margin + joint + ", ".join(steps), *end])
        margin += {"": "", "|- ": "|  ", "`- ": "   "}[joint]
        for place, onward in enumerate(reversed(branch.onward.values())):
            stack.append((onward, margin, "|- " if place else "`- "))
    header = "path", "sequence", shown.quantity
    return Section(shown.title, header, rows * bool(most), shown.notes, is_ranking=False)


def as_drawing(start: Start, favoured: Collection[str]) -> Section:
    shown = Shown(start, _MOST_DRAWN_PATHS, favoured)
    columns = _columns(shown.paths)
    if len(columns) > _MOST_COLUMNS:
        return as_text(start, _MOST_DRAWN_PATHS, favoured)
    notes = ["The sequences of the totals above are in bold."] * any(
        each.name in favoured for each in shown.paths.values()
    )
    picture = _Drawing(shown, start, columns, favoured).svg()
    return Section(shown.title, notes=[*notes, *shown.notes], pictures=[picture])


def _columns(paths: Collection[Path]) -> list[str]:
    """The functional events in an order that suits every path. One may have to stand twice."""
    columns: list[str] = []
    for path in sorted(paths, key=len, reverse=True):
        place = 0
        for step, (_, event, _) in enumerate(path):
            if event not in columns[place:]:
                later = (x.event for x in path[step + 1 :] if x.event in columns[place:])
                before = next(later, None)
                columns.insert(columns.index(before, place) if before else len(columns), event)
            place = columns.index(event, place) + 1
    return columns


def _labels(states: set[str], columns: int) -> dict[str, str]:
    """Each state in full; or in a wide tree, by the first letters that tell it from the others."""
    if max(map(width_of, states), default=0) * columns > _ROOM:
        for letters in range(4, _LETTERS):
            if len({state[:letters] for state in states}) == len(states):
                return {x: x if len(x) <= letters + 1 else f"{x[:letters]}." for x in states}
    return {state: shortened(state, _LETTERS) for state in states}


class _Drawing:
    """The usual staircase: a column for each functional event, and a fork's first path on top."""

    def __init__(
        self, shown: Shown, start: Start, columns: list[str], favoured: Collection[str]
    ) -> None:
        self._shown, self._start, self._columns, self._favoured = shown, start, columns, favoured
        self._states = _labels({x.state for path in shown.paths for x in path}, len(columns))
        self._step = max(map(width_of, ["fail", *self._states.values()])) + 5
        widest = max((width_of(shortened(x, _LETTERS)) for x in columns), default=0) + 10
        self._is_slanted = widest > self._step and widest * len(columns) > _ROOM
        if not self._is_slanted:
            self._step = max(self._step, widest, min(64, _ROOM / max(len(columns), 1)))
        self._top = 18 + (0.72 * widest if self._is_slanted else 12)
        self._left = max(width_of(shortened(start.name, _LETTERS)), 60) + 12
        self._right = self._left + self._step * len(columns) + 8
        self._names = max(width_of(shortened(x.name, 40)) for x in shown.paths.values()) * 1.1
        self._names = max(self._names, 56) + 20
        self._sketch = Sketch()

    def svg(self) -> str:
        sketch, shown = self._sketch, self._shown
        bottom = self._top + _ROW * len(shown.paths)
        self._head(bottom)
        y = self._top + _ROW * 0.7
        sketch.text(0, y - 4, shortened(self._start.name, _LETTERS), "strong")
        if self._start.frequency is not None:
            sketch.text(0, y + 12, f"{figure(self._start.frequency, 3)} a year", "faint")
        # Each branch with the column after its fork, and the height from which its line comes.
        stack = [(shown.root, 0, y)]
        for branch, column, fork_y in drained(stack):
            x = self._x(column - 1) if column else 0
            onward = next(iter(branch.onward.values()), None)
            next_column = self._columns.index(onward.event, column) if onward else None
            stop = self._right if next_column is None else self._x(next_column)
            sketch.path(f"M{x:.0f} {fork_y:.0f}V{y:.0f}H{stop:.0f}")
            sketch.text(x + 4, y - 4, self._states.get(branch.state, ""), "faint")
            if next_column is not None:
                stack += [(each, next_column + 1, y) for each in reversed(branch.onward.values())]
            elif branch.end:
                self._end(branch.end, y)
                y += _ROW
        figures = (cell_text(cell(each.figure)) for each in shown.paths.values())
        width = self._right + self._names + max(map(width_of, [shown.quantity, *figures])) + 24
        return sketch.svg(width, bottom + 10, shown.title)

    def _x(self, column: int) -> float:
        return self._left + self._step * column

    def _head(self, bottom: float) -> None:
        sketch, y = self._sketch, self._top - 10
        for column, event in enumerate(self._columns):
            x, name = self._x(column), shortened(event, _LETTERS)
            if not column % 2:
                sketch.box(x, self._top - 4, self._step, bottom - self._top + 8, "band")
            sketch.text(x + 4 + 8 * self._is_slanted, y, name, "strong", self._is_slanted)
        sketch.text(self._right + 6, y, "sequence", "strong")
        sketch.text(self._right + self._names, y, self._shown.quantity, "strong")

    def _end(self, end: Solved, y: float) -> None:
        style = "marked" if end.name in self._favoured else ""
        self._sketch.text(self._right + 6, y + 4, shortened(end.name, 40), style)
        self._sketch.text(self._right + self._names, y + 4, cell_text(cell(end.figure)), style)
