"""XML as a light tree of elements that know where they stand."""

import math
import re
import warnings
from collections.abc import Iterable
from functools import partial
from pyexpat import ParserCreate

from mdd.errors import InputError, InputWarning, did_you_mean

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
    "define-phase": {"time-fraction"},
    "define-substitution": {"type"},
    "define-parameter": {"role", "unit"},
    "event": {"type"},
    "factor": {"level"},
    "float": {"value"},
    "fork": {"functional-event"},
    "include": {"file"},
    "int": {"value"},
    "parameter": {"unit"},
    "path": {"state"},
    "set-basic-event": {"direction"},
    "set-gate": {"direction"},
    "set-house-event": {"direction"},
    "set-parameter": {"direction"},
    "system-mission-time": {"unit"},
    "test-functional-event": {"state"},
}
ROOTS = ("opsa-mef", "open-psa")
_NO_MODEL = "not an Open-PSA model: its root element must be <opsa-mef> or <open-psa>"
_ABOUT_THE_FILE = ("author", "version", "date", "description", "creator", "generator", "tool", "id")
DOCUMENTATION = frozenset({"label", "attributes"})
_TEXT_OUTSIDE_LABELS = re.compile(r">(?<!<label>)\s*+(?:[^<]|<!\[CDATA)")
_NO_ATTRIBUTES: dict[str, str] = {}
_NO_CHILDREN: list[Element] = []
_NOTHING: frozenset[str] = frozenset()


class Element:
    """One XML element, without its descriptive attributes."""

    __slots__ = ("attributes", "children", "file", "given_name", "label", "line", "tag")

    tag: str
    given_name: str
    label: str
    attributes: dict[str, str]
    """All but the name, and like it without spaces around them."""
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
        count = len(children := self.children)
        if not least <= count <= most:
            wanted = f"{least}" if least == most else f"{least} to {most}"
            wanted = f"{least} or more" if most == math.inf else wanted
            raise self.error(f"{self} takes {wanted} element{'s' * (wanted != '1')}, not {count}")
        if self.attributes:
            self.check_attributes()
        return children

    def check_attributes(self) -> None:
        for key in self.attributes:
            if key not in _ATTRIBUTES.get(self.tag, _NOTHING) and not key.startswith("xml"):
                raise self.error(f"the attribute {key!r} of {self} is not supported")

    def only_child(self) -> Element:
        return self.check(1, 1)[0]

    def holding(self, child: Element) -> Element:
        """This element as if it had that child alone."""
        holder = Element()
        for field in Element.__slots__:
            setattr(holder, field, getattr(self, field))
        holder.children = [child]
        return holder

    def text(self, key: str) -> str:
        if key not in self.attributes:
            raise self.error(f"{self} needs the attribute {key!r}")
        return self.attributes[key]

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


class BasicEvent(Element):
    """A <define-basic-event>. While it holds only a <float> from 0 to 1, it keeps just the number.

    A large model is mostly these, and an element for each <float> would double its memory.
    """

    __slots__ = ("lines_down", "probability", "terms")

    probability: float | None
    """None if the `children` are to be read."""
    terms: list[Element]
    """The children, but for a <float> that is absorbed."""

    def absorbs(self, attributes: dict[str, str], line: int) -> bool:
        """Take in a <float> with these attributes, if it is that simple."""
        if len(attributes) != 1 or self.terms or self.probability is not None:
            return False
        try:
            number = float(text := attributes["value"])
        except KeyError, ValueError:
            return False
        if is_probability := 0.0 <= number <= 1.0 and "_" not in text:
            self.probability, self.lines_down = number, line - self.line
        return is_probability

    @property
    def children(self) -> list[Element]:
        """Whoever asks for them after all gets the <float> back."""
        if self.probability is not None:
            term = _bare("float")
            term.attributes = {"value": repr(self.probability)}
            term.file, term.line = self.file, self.line + self.lines_down
            self.probability, self.terms = None, [term]
        return self.terms

    @children.setter
    def children(self, children: list[Element]) -> None:
        self.probability, self.terms = None, children


def is_plain_event(element: Element) -> bool:
    return isinstance(element, BasicEvent) and element.probability is not None


def _bare(tag: str) -> Element:
    element = Element()
    element.tag, element.given_name, element.children = tag, "", _NO_CHILDREN
    element.label = ""
    return element


def parse(text: str, file: str, is_included: bool = False) -> Element:
    """The root element of a document, or of a part of one that `is_included`."""
    parser = ParserCreate()
    # The second stands for all that is in a label, and the third for each <float> that is absorbed.
    document, documentation, absorbed = _bare(""), _bare("label"), _bare("float")
    enclosing = [document]

    def start(tag: str, attributes: dict[str, str]) -> None:
        parent = enclosing[-1]
        if tag in DOCUMENTATION or parent is documentation:
            if tag == "label" and parent is not documentation and parent is not document:
                parser.CharacterDataHandler = partial(_add_to_label, parent)
                parser.EndElementHandler = end_of_label
            enclosing.append(documentation)
            return
        line = parser.CurrentLineNumber
        if tag == "float" and isinstance(parent, BasicEvent) and parent.absorbs(attributes, line):
            enclosing.append(absorbed)
            return
        element: Element
        if tag == "define-basic-event":
            element = BasicEvent()
            element.probability, element.terms = None, _NO_CHILDREN
        else:
            element = Element()
            element.children = _NO_CHILDREN
        element.tag, element.label = tag, ""
        element.given_name = attributes.pop("name", "").strip()
        if attributes:
            for key in attributes:
                attributes[key] = attributes[key].strip()
            element.attributes = attributes
        else:
            element.attributes = _NO_ATTRIBUTES
        element.file = file
        element.line = line
        if siblings := parent.children:
            siblings.append(element)
        else:
            if parent is absorbed:
                parent = enclosing[-1] = enclosing[-2].children[0]
            parent.children = [element]
        enclosing.append(element)

    def end(_: str) -> None:
        enclosing.pop()

    def end_of_label(tag: str) -> None:
        enclosing.pop()
        if tag == "label":
            parser.CharacterDataHandler, parser.EndElementHandler = for_other_text, end

    def characters(data: str) -> None:
        holder = enclosing[-1]
        if (
            not data.isspace()
            and holder is not documentation
            and (is_included or enclosing[1].tag in ROOTS)
        ):
            raise InputError(
                f"{file}:{parser.CurrentLineNumber}: the text {data.strip()[:60]!r} in {holder} "
                "has no meaning; values and names are given by elements and their attributes"
            )

    # A call for every run of indentation is worth sparing the files that have no other text.
    for_other_text = characters if _TEXT_OUTSIDE_LABELS.search(text) else None
    parser.CharacterDataHandler = for_other_text
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    run_parser(parser, text, file)
    if not document.children:
        raise InputError(f"{file}: {_NO_MODEL}")
    return document.children[0]


def _add_to_label(element: Element, text: str) -> None:
    element.label += text


def checked_root(root: Element) -> Element:
    if root.tag not in ROOTS:
        raise InputError(f"{root.file}: {_NO_MODEL}")
    for key in root.attributes:
        if key.lower() not in _ABOUT_THE_FILE and not key.startswith(("xml", "xsi:")):
            message = f"{root.where}: the attribute {key!r} of {root} is not read"
            warnings.warn(message, InputWarning, stacklevel=2)
    return root
