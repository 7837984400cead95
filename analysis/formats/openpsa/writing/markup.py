"""Names and text as the format's schema allows them."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from html import escape
from pyexpat import ExpatError, ParserCreate

_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Identifiers:
    """Hands out identifiers that differ by more than their case."""

    def __init__(self, wanted: Iterable[str] = ()) -> None:
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()
        # A name that needs no change must not lose its place to one that does.
        self._reserved = {name: self.new(name) for name in wanted if identifier(name) == name}

    def of(self, name: str) -> str:
        return self._reserved.pop(name, None) or self.new(name)

    def new(self, name: str) -> str:
        chosen = stem = identifier(name)
        while chosen.casefold() in self._taken:
            self._repeats[stem] += 1
            chosen = f"{stem}-{self._repeats[stem] + 1}"
        self._taken.add(chosen.casefold())
        return chosen


def identifier(name: str) -> str:
    """An XML name without dots or colons, whose hyphens stand singly between other characters."""
    text = "".join(x if x not in ".:" and _is_name(f"a{x}") else "_" for x in name)
    text = re.sub(r"^-|-$|(?<=-)-", "_", text)
    return text if _is_name(text[:1]) else f"_{text}"


@cache
def _is_name(text: str) -> bool:
    found: list[str] = []
    parser = ParserCreate()
    parser.StartElementHandler = lambda tag, _: found.append(tag)
    try:
        parser.Parse(f"<{text}/>", True)
    except ExpatError, UnicodeError:
        return False
    return found == [text]


def label(text: str) -> str:
    text = _NOT_IN_XML.sub(" ", text).strip()
    return f"<label>{escape(text, quote=False)}</label>" if text else ""


def definition(kind: str, name: str, content: str, text: str = "") -> str:
    """One line. The `text` is its label, unless the name says the same."""
    head = f'<define-{kind} name="{name}">{label(text) if text != name else ""}'
    return f"    {head}{content}</define-{kind}>\n"
