"""XML as a light tree of elements that know where they stand."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from pyexpat import ParserCreate

from mdd.errors import InputError, did_you_mean

from ..safe_xml import TRUTH_VALUES, run_parser

# An attribute that the format does not define might mean anything, such as a negation.
_ATTRIBUTES = {
    "atleast": {"min"},
    "bool": {"value"},
    "cardinality": {"min", "max"},
    "constant": {"value"},
    "define-CCF-group": {"model", "role"},
    "define-basic-event": {"role"},
    "define-component": {"role"},
    "define-fault-tree": {"role"},
    "define-gate": {"role"},
    "define-house-event": {"role"},
    "define-initiating-event": {"event-tree"},
    "define-parameter": {"role", "unit"},
    "event": {"type"},
    "factor": {"level"},
    "float": {"value"},
    "fork": {"functional-event"},
    "int": {"value"},
    "parameter": {"unit"},
    "path": {"state"},
    "set-house-event": {"direction"},
    "system-mission-time": {"unit"},
    "test-functional-event": {"state"},
}
_ROOT = "opsa-mef"
_DOCUMENTATION = frozenset({"label", "attributes"})
_TEXT_OUTSIDE_LABELS = re.compile(r">(?<!<label>)\s*+(?:[^<]|<!\[CDATA)")
_NO_ATTRIBUTES: dict[str, str] = {}
_NOTHING: frozenset[str] = frozenset()


class Element:
    """One XML element, without its labels and descriptive attributes."""

    __slots__ = ("attributes", "children", "file", "given_name", "line", "tag")

    tag: str
    given_name: str | None
    attributes: dict[str, str]
    """All but the name."""
    children: list[Element]
    file: str
    line: int

    @property
    def where(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def name(self) -> str:
        if not self.given_name:
            raise self.error(f"<{self.tag}> needs a name")
        return self.given_name

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def refusal(self, place: str, known: Iterable[str] = ()) -> InputError:
        """The error for an element that has no meaning, or none that we compute, in its `place`."""
        return self.error(f"<{self.tag}> is not supported {place}{did_you_mean(self.tag, known)}")

    def check(self, least: int = 0, most: float = 0) -> list[Element]:
        """The children, once their number and the element's attributes are known to be right."""
        count = len(self.children)
        if not least <= count <= most:
            wanted = f"{least}" if least == most else f"{least} to {most}"
            wanted = f"{least} or more" if most == math.inf else wanted
            raise self.error(f"{self} takes {wanted} element{'s' * (wanted != '1')}, not {count}")
        for key in self.attributes:
            if key not in _ATTRIBUTES.get(self.tag, _NOTHING) and not key.startswith("xml"):
                raise self.error(f"the attribute {key!r} of {self} is not supported")
        return self.children

    def only_child(self) -> Element:
        return self.check(1, 1)[0]

    def holding(self, child: Element) -> Element:
        """This element as if it had that child alone."""
        from copy import copy

        holder = copy(self)
        holder.children = [child]
        return holder

    def text(self, key: str) -> str:
        if key not in self.attributes:
            raise self.error(f"{self} needs the attribute {key!r}")
        return self.attributes[key].strip()

    def number(self, key: str) -> float:
        text = self.text(key)
        try:
            number = math.nan if "_" in text else float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            hint = "; write it with a decimal point" if "," in text else ""
            raise self.error(f"the {key} of {self} must be a finite number, not {text!r}{hint}")
        return number

    def count(self, key: str) -> int:
        number = self.number(key)
        if number < 0 or not number.is_integer():
            raise self.error(f"the {key} of {self} must be a whole number, not {self.text(key)!r}")
        return int(number)

    def truth(self) -> bool:
        text = self.text("value")
        if text.lower() not in TRUTH_VALUES:
            raise self.error(f"the value of {self} must be true or false, not {text!r}")
        return TRUTH_VALUES[text.lower()]

    def __str__(self) -> str:
        return f'<{self.tag} name="{self.given_name}">' if self.given_name else f"<{self.tag}>"


def parse(text: str, file: str) -> Element:
    """The root element of a document."""
    parser = ParserCreate()
    siblings: list[Element] = []
    enclosing: list[list[Element]] = []
    in_documentation: list[Element] = []  # stands for the siblings there, and stays empty

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal siblings
        enclosing.append(siblings)
        if tag in _DOCUMENTATION or siblings is in_documentation:
            siblings = in_documentation
            return
        element = Element()
        siblings.append(element)
        element.tag = tag
        element.given_name = attributes.pop("name", None)
        element.attributes = attributes or _NO_ATTRIBUTES
        element.children = siblings = []
        element.file = file
        element.line = parser.CurrentLineNumber

    def end(_: str) -> None:
        nonlocal siblings
        siblings = enclosing.pop()

    def characters(data: str) -> None:
        if not data.isspace() and siblings is not in_documentation and enclosing[0][0].tag == _ROOT:
            holder = enclosing[-1][-1]
            raise InputError(
                f"{file}:{parser.CurrentLineNumber}: the text {data.strip()[:60]!r} in {holder} "
                "has no meaning; values and names are given by elements and their attributes"
            )

    # A call for every run of indentation is worth sparing the files that have no other text.
    if _TEXT_OUTSIDE_LABELS.search(text):
        parser.CharacterDataHandler = characters
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    run_parser(parser, text, file)
    if not siblings or siblings[0].tag != _ROOT:
        raise InputError(f"{file}: not an Open-PSA model: its root element must be <opsa-mef>")
    return siblings[0]
