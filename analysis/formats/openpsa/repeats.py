"""Files that each stand alone, and so repeat the events and fault trees that they share."""

from contextlib import suppress

from mdd.support.limits import paced

from .elements import Element
lazy from ...model.checks import drained

_ADDING_UP = ("define-consequence", "define-consequence-group")


class Repeats:
    """A definition that another file has made in the same words is that one again."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, str], Element] = {}

    def drop_from(self, holder: Element) -> None:
        """Take the repeated definitions out of a document, and remember the others."""
        holder.children = [each for each in paced(holder.children) if self._is_new(each)]

    def _is_new(self, element: Element) -> bool:
        if element.tag == "model-data":
            self.drop_from(element)
        is_named = element.tag.startswith("define-") and element.given_name
        if not is_named or element.tag in _ADDING_UP:
            return True
        first = self._first.setdefault((element.tag, element.name), element)
        if first.file == element.file:
            return True
        if difference := _first_difference(element, first):
            here, there = difference
            raise here.error(
                f"{element.name!r} is defined twice, and differs here from {there.where}; "
                "make them agree, or take each file as a model of its own (--separately)"
            )
        return False


def _first_difference(one: Element, other: Element) -> tuple[Element, Element] | None:
    stack = [(one, other)]
    for a, b in drained(stack):
        if (a.tag, a.given_name, len(a.children)) != (b.tag, b.given_name, len(b.children)):
            return a, b
        if a.attributes != b.attributes and _meaning(a) != _meaning(b):
            return a, b
        stack += zip(reversed(a.children), reversed(b.children), strict=True)
    return None


def _meaning(element: Element) -> dict[str, str | float]:
    """Its attributes, however a number is written."""
    meaning: dict[str, str | float] = {**element.attributes}
    with suppress(KeyError, ValueError):
        meaning["value"] = float(meaning["value"])
    return meaning
