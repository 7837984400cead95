"""A quick look at a TOML text, for what would keep tomllib busy for long: it cannot be stopped."""

import re
from collections.abc import Iterator

from mdd.errors import InputError
from mdd.support.limits import paced

from .. import limits

_LONG_STRING = 1 << 16
_OPENING = re.compile("[\"'#](?:(?<=\")\"\"\n?|(?<=')''\n?)?")  # begins with a set, to search fast
_KEY = r"""[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+"""
_MOST_DOTS = 1000
_ENDLESS_KEY = rf"[\n\[{{,](?:{_KEY}\.){{{_MOST_DOTS}}}"
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b"\n=.#{[\"'"))


def screened(text: str, source: str) -> str:
    """Refuse a text that is past a limit; or give it in a form that parses fast, line for line."""
    _check_component_count(text, source)
    pieces, done = [], 0
    for opening, end in _long_strings(text):
        quotes, content = opening[0].rstrip(), text[opening.end() : end]
        where = f"{source}:{_line_at(text, opening.start())}"
        most = limits.MAX_EXPRESSION_CHARACTERS
        limits.check_limit(where, "characters in an expression", len(content), most)
        # tomllib takes a literal string in one go, and any other character by character.
        is_plain = not any(mark in content for mark in ("\\", "'''"))
        if is_plain and (len(quotes) == 3 or "\n" not in content):
            pieces += [text[done : opening.start()], "'''", opening[0][3:], content, "'''"]
            done = end + len(quotes)
    text = "".join([*pieces, text[done:]])
    _refuse_endless_keys(text, source)
    return text


def _refuse_endless_keys(text: str, source: str) -> None:
    """tomllib's time grows with the square of a dotted key's length."""
    place = 0
    while place < len(text):
        start = text.rfind("\n", 0, place + 1) + 1
        end = len(text) if (end := text.find("\n", start)) < 0 else end
        if text.count(".", start, end) >= _MOST_DOTS and re.search(
            _ENDLESS_KEY, "\n" + text[start:end]
        ):
            raise InputError(f"{source}:{_line_at(text, start)}: the key has too many dots")
        place = end + _MOST_DOTS


def _long_strings(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """The opening quotes of each, and the place of its closing ones."""
    if len(text) > _LONG_STRING:
        for opening, end in paced(_strings_and_comments(text)):
            if end - opening.end() > _LONG_STRING and opening[0] != "#":
                yield opening, end


def _strings_and_comments(text: str) -> Iterator[tuple[re.Match[str], int]]:
    position = 0
    while opening := _OPENING.search(text, position):
        closing = "\n" if opening[0] == "#" else opening[0].rstrip()
        end = text.find(closing, opening.end())
        while closing[0] == '"' and end >= 0 and _is_escaped(text, end):
            end = text.find(closing, end + 1)
        if end < 0:
            return
        while len(closing) == 3 and text.startswith(closing, end + 1):  # its text ends in a quote
            end += 1
        yield opening, end
        position = end + len(closing)


def _is_escaped(text: str, place: int) -> bool:
    start = place
    while text[start - 1] == "\\":
        start -= 1
    return (place - start) % 2 == 1


def _check_component_count(text: str, source: str) -> None:
    """Counts the lines of ``[components]`` that define one; the reader has the exact number."""
    if len(text) < 4 * limits.MAX_COMPONENTS or (start := text.find("[components]\n")) < 0:
        return
    end = text.find("\n[", start)
    end = len(text) if end < 0 else end
    # With all else taken out, a line that defines a component begins with = or with quotes and =.
    marks = text[start:end].encode(errors="replace").translate(None, _NOT_PUNCTUATION)
    count = sum(marks.count(opening) for opening in (b"\n=", b'\n""=', b"\n''="))
    limits.check_limit(source, "components", count, limits.MAX_COMPONENTS)


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
