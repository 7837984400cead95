"""The names in a cell, which may be several, and may have spaces of their own."""

import re
from collections.abc import Iterable, Iterator

from mdd.errors import InputError
from mdd.support.limits import paced

from ..fault_tree.builder import FaultTree
from ..fault_tree.logic import GateType
from ..tabular.cells import is_error, is_missing, quoted

IN_A_LIST = re.compile(r"[,;|\n\t，；、]")
IN_A_PRODUCT = re.compile(r"[,;|\n\t，；、*&·∧×]|\s(?:and|AND|\.)\s")
_WRAPPING = "{}[]()'\" "
_NEGATED = re.compile(r"(?:[~!¬/-]\s*|(?i:not)\s+)(.+)", re.DOTALL)
_BULLET = re.compile(r"-\s")
_WORD = re.compile(r"""(?:(?i:not)\s+)?(?:"[^"]+"|'[^']+'|\S+)""")


def loosely(name: str) -> str:
    """What is left of a name when letter case and the width of spaces do not count."""
    return " ".join(name.casefold().split())


def mentions(cell: str, separators: re.Pattern[str] = IN_A_LIST) -> Iterator[str]:
    """All that may be a name in the cell, loosely."""
    yield loosely(cell)
    for piece in separators.split(cell):
        for word in (piece, *piece.split(), *piece.split(".")):
            yield from (loosely(word), loosely(word.strip(_WRAPPING).lstrip("~!¬/-")))


class Names:
    """The names that are defined. Another spelling finds one, if it fits no other."""

    def __init__(self, separators: re.Pattern[str] = IN_A_LIST) -> None:
        self._separators = separators
        self._exact: set[str] = set()
        self.spellings: dict[str, list[str]] = {}
        self.descriptions: dict[str, str] = {}
        self._negations: dict[str, tuple[str, str]] = {}

    def add(self, names: Iterable[str]) -> None:
        for name in paced(names):
            if name not in self._exact:
                self._exact.add(name)
                self.spellings.setdefault(loosely(name), []).append(name)

    def find(self, text: str) -> str | None:
        if text in self._exact:
            return text
        alike = self.spellings.get(loosely(text), ())
        return alike[0] if len(alike) == 1 else None

    def has_separator(self, cell: str) -> bool:
        return bool(self._separators.search(cell))

    def split(self, cell: str, where: str, *, at_spaces: bool) -> list[str]:
        """The names in a cell. Unless `at_spaces`, only known names are told apart by spaces."""
        if name := self.find(cell):
            return [name]
        if is_error(cell):
            raise InputError(f"{where}: a name is needed, not {quoted(cell)}")
        names = []
        for piece in paced(self._separators.split(cell)):
            piece = self._unwrapped(piece.strip(), "{}[]() ")
            if _BULLET.match(piece) and not self.find(piece):
                raise InputError(
                    f"{where}: the dash of {piece[:80]!r} may be a bullet or a negation; "
                    "leave it out, or write 'not'"
                )
            words = _WORD.findall(piece)
            if "." in piece and not self._is_known(piece) and all(map(self.find, piece.split("."))):
                words = piece.split(".")
            is_list = not self._is_known(piece) and (at_spaces or all(map(self._is_known, words)))
            names += [self._name(word, where) for word in (words if is_list else [piece])]
        return list(filter(None, names))

    def define_negations(self, tree: FaultTree) -> set[str]:
        """Add a gate for each name that was met with a sign of negation, and return those names."""
        for name, (event, where) in paced(self._negations.items()):
            tree.add_gate(name, GateType("not").connect, [event], where)
        return {event for event, _ in self._negations.values()}

    def _unwrapped(self, text: str, marks: str = _WRAPPING) -> str:
        """Without the brackets of a list, which may have been cut; but "P(1)" keeps its own."""
        bare = text.lstrip(marks)
        while bare and not self.find(bare) and bare[-1] in marks:
            opening = {")": "(", "]": "[", "}": "{"}.get(bare[-1])
            if opening and bare.count(opening) >= bare.count(bare[-1]):
                break
            if bare[-1] == "'" and not text.startswith("'"):
                break
            bare = bare[:-1]
        return self.find(text) or bare

    def _is_known(self, text: str) -> bool:
        bare = self._unwrapped(text)
        negated = _NEGATED.fullmatch(bare)
        return bool(self.find(bare) or (negated and self.find(negated[1])))

    def _name(self, text: str, where: str) -> str:
        bare = self._unwrapped(text)
        if name := self.find(bare):
            return name
        if not bare or is_missing(bare):
            return ""
        if not any(map(str.isalnum, bare)):
            raise InputError(f"{where}: {bare[:80]!r} is no name; put commas between the names")
        if negated := _NEGATED.fullmatch(bare):
            event = self.find(negated[1]) or negated[1]
            self._negations.setdefault(name := f"not {event}", (event, where))
            return name
        return bare
