"""A TOML file whose values know where they stand, so that errors can name a line."""

import re
import tomllib
from collections.abc import Collection, Iterator
from itertools import repeat
from typing import Any, NamedTuple

from mdd.errors import InputError, did_you_mean
from mdd.support.limits import paced

_TYPE_NAMES = {str: "text in quotes", list: "a list", dict: "a table", int: "a whole number"}
_STRING = r""""{3}(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5}|"(?:[^"\\]|\\.)*+"|'[^']*+\'"""
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|[\[\]{{}}=,\n]", re.DOTALL)
_MULTILINE_OPENING = re.compile(r"""\s*(?:"{3}|'{3})\n?""")


class Entry(NamedTuple):
    """A value in a TOML file, with the keys that lead to it."""

    source: str
    text: str
    keys: tuple[str, ...]
    value: Any

    def error(self, cause: str, *, lines_down: int = 0) -> InputError:
        """The error for this value, or for a line that is some way down in it."""
        if not self.keys:
            return InputError(f"{self.source}: {cause}")
        offset = _offset_of(self.text, self.keys)
        line = self.text.count("\n", 0, offset) + 1
        if multiline := _MULTILINE_OPENING.match(self.text, offset):
            line += lines_down + multiline[0].count("\n")
        return InputError(f"{self.source}:{line}: {cause}")

    def expect[T](self, kind: type[T]) -> T:
        """The value, which must be of this type."""
        if type(self.value) is not kind:
            raise self.error(f"{self.keys[-1]!r} must be {_TYPE_NAMES[kind]}, not {self.shown}")
        return self.value

    def texts(self) -> list[str]:
        """The value, which must be a list of texts."""
        items = self.expect(list)
        if not all(isinstance(item, str) for item in items):
            raise self.error(f"{self.keys[-1]!r} must be a list of texts in quotes")
        return items

    def numbers(self) -> list[float]:
        """The value, which must be a list of numbers."""
        items = self.expect(list)
        if not all(type(item) in (int, float) for item in items):
            raise self.error(f"{self.keys[-1]!r} must be a list of numbers, without quotes")
        return items

    def fields(self, allowed: Collection[str] | None = None) -> dict[str, Entry]:
        """The entries of a table, which may have no other keys than the `allowed` ones."""
        entries = {
            key: Entry(self.source, self.text, (*self.keys, key), value)
            for key, value in paced(self.expect(dict).items())
        }
        for key, entry in entries.items():
            if allowed is not None and key not in allowed:
                hint = did_you_mean(key, allowed) or f"; the keys are {', '.join(allowed)}"
                raise entry.error(f"unknown key {key!r}{hint}")
        return entries

    @property
    def shown(self) -> str:
        """The value, for a message."""
        if isinstance(self.value, list | dict):
            return _TYPE_NAMES[type(self.value)]
        return "a number" if type(self.value) is int else repr(self.value)[:60]


def parse_document(text: str, source: str) -> Entry:
    """The top table of a TOML text."""
    pace = paced(repeat(None))

    def parse_float(text: str) -> float:  # the one call that tomllib makes back to us
        next(pace)
        return float(text)

    try:
        return Entry(source, text, (), tomllib.loads(text, parse_float=parse_float))
    except RecursionError:
        raise InputError(f"{source}: lists or tables are nested too deeply") from None
    except ValueError as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", str(error))
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        cause = str(error)[: place.start()] if place else str(error)
        if "\u00a0" in text.split("\n", line)[line - 1]:
            cause += "; the line has a no-break space, which TOML does not take for a space"
        raise InputError(f"{source}:{line}: not valid TOML: {cause}") from None


def _offset_of(text: str, keys: tuple[str, ...]) -> int:
    """Where the value with these keys starts, or else the nearest table around it."""
    best, best_depth = 0, 0
    for path, offset in _definitions(text):
        if path[: len(keys)] == keys:
            return offset
        if len(path) > best_depth and keys[: len(path)] == path:
            best, best_depth = offset, len(path)
    return best


def _definitions(text: str) -> Iterator[tuple[tuple[str, ...], int]]:
    """The keys and the offset of each header, and of each value outside braces, in valid TOML."""
    table: tuple[str, ...] = ()
    start = depth = 0
    in_value = False
    for token in _TOKEN.finditer(text):
        mark = token[0]
        if in_value:
            depth += (mark in "[{") - (mark in "]}")
            in_value = depth > 0 or mark != "\n"
        elif mark == "=":
            yield (*table, *_split_key(text[start : token.start()])), token.end()
            in_value = True
        elif mark == "]" and token.start() > start:
            table = _split_key(text[start : token.start()])
            yield table, token.end()
        if mark in ("\n", "[", "]"):
            start = token.end()


def _split_key(key: str) -> tuple[str, ...]:
    if '"' not in key and "'" not in key:
        return tuple(part.strip() for part in key.split("."))
    parts, nested = [], tomllib.loads(f"{key} = 0")
    while nested:
        ((part, nested),) = nested.items()
        parts.append(part)
    return tuple(parts)
