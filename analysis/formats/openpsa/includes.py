"""The files of a model, with each <include> and XInclude replaced by what it names."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
lazy from urllib import parse as urls

from mdd.errors import InputError, InputWarning
from mdd.support.records import NamedTuple
lazy from mdd.support.files import FilePath

from ..limits import MAX_FILE_BYTES, check_limit
from .elements import ROOTS, Element, checked_root, is_plain_event, parse
lazy from ...model.checks import drained
lazy from . import pointers

MAX_INCLUSIONS = 10_000
_XINCLUDE = ("http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude")
_XINCLUDE_ATTRIBUTES = ("href", "xpointer", "parse", "encoding", "accept", "accept-language")


class _Origin(NamedTuple):
    """Where an element stands."""

    folder: str
    """That of the file which the user named. Nothing outside it is read."""
    files: tuple[str, ...]
    """Those that lead to it, by their real paths."""
    declared: dict[str, str]
    """The attributes that hold for all inside an element: `xmlns` and `xml:base`."""

    def inside(self, element: Element) -> _Origin:
        own = {key: x for key, x in element.attributes.items() if key.startswith("xml")}
        return self._replace(declared=self.declared | own) if own else self

    def is_xinclude(self, element: Element, name: str) -> bool:
        prefix, _, local = element.tag.rpartition(":")
        key = f"xmlns:{prefix}" if prefix else "xmlns"
        return local == name and self.inside(element).declared.get(key) in _XINCLUDE


def documents(paths: Sequence[FilePath], text_of: Callable[[FilePath], str]) -> Iterator[Element]:
    """The root of each file. One that another includes counts once, even if it is listed too."""
    includer, fragments = _Includer(text_of), []
    for path in paths:
        if (real := os.path.realpath(path)) in includer.included:
            continue
        text = text_of(path)
        root = parse(text, str(path))
        if root.tag not in ROOTS:
            fragments.append((real, root))
            continue
        includer.whole_models.add(real)
        if "include" in text:
            folder = os.path.realpath(os.path.dirname(path))
            includer.expand(root, _Origin(folder, (real,), {}))
        del text
        yield checked_root(root)
    for real, root in fragments:
        if real not in includer.included:
            checked_root(root)


class _Includer:
    def __init__(self, text_of: Callable[[FilePath], str]) -> None:
        self.included: set[str] = set()
        self.whole_models: set[str] = set()
        self._text_of = text_of
        self._count = self._characters = 0

    def expand(self, root: Element, origin: _Origin) -> None:
        holders = [(root, origin)]
        for holder, around in drained(holders):
            within = around.inside(holder)
            waiting, holder.children = [(x, within) for x in reversed(holder.children)], []
            for child, its_origin in drained(waiting):
                if child.tag == "include" or its_origin.is_xinclude(child, "include"):
                    waiting += reversed(self._content(child, its_origin, holder is root))
                    continue
                holder.children.append(child)
                if not is_plain_event(child) and child.children:
                    holders.append((child, its_origin))

    def _content(
        self, include: Element, origin: _Origin, at_top: bool
    ) -> list[tuple[Element, _Origin]]:
        origin = origin.inside(include)
        is_xinclude = origin.is_xinclude(include, "include")
        name = _href(include, origin) if is_xinclude else _file(include)
        path = os.path.join(os.path.dirname(include.file), name.replace("\\", "/"))
        real = _permitted(include, name, path, origin)
        if not os.path.isfile(real):
            return _fallback(include, name, origin)
        pointer = include.attributes.get("xpointer")
        self.included.add(real)
        if at_top and pointer is None and real in self.whole_models:
            return []
        text = self._text(include, path)
        root = parse(text, path, is_included=True)
        inner = _Origin(origin.folder, (*origin.files, real), {})
        if pointer is not None:
            return [
                (x, inner.inside(root)) for x in pointers.pointed_at(include, pointer, root, text)
            ]
        if at_top:
            self.whole_models.add(real)
        if root.tag in ROOTS:
            return [(x, inner.inside(root)) for x in checked_root(root).children]
        return [(root, inner)]

    def _text(self, include: Element, path: str) -> str:
        # Files that each include the next one twice make a small model endless.
        self._count += 1
        check_limit(include.where, "inclusions", self._count, MAX_INCLUSIONS)
        text = self._text_of(path)
        self._characters += len(text)
        check_limit(include.where, "included characters", self._characters, MAX_FILE_BYTES)
        return text


def _file(include: Element) -> str:
    include.check()
    return include.text("file")


def _href(include: Element, origin: _Origin) -> str:
    for key in include.attributes:
        if key not in _XINCLUDE_ATTRIBUTES and not key.startswith("xml"):
            raise include.error(f"the attribute {key!r} of {include} is not supported")
    if include.attributes.get("parse", "xml") != "xml":
        raise include.refusal(f"with parse={include.text('parse')!r}")
    if "xml:base" in origin.declared:
        raise include.refusal("under xml:base; give the whole path in href")
    for child in include.children:
        if not origin.is_xinclude(child, "fallback") or child is not include.children[0]:
            raise child.refusal(f"in {include}, which takes at most one fallback")
    return urls.unquote(include.text("href"))


def _permitted(include: Element, name: str, path: str, origin: _Origin) -> str:
    """The real path, with symbolic links followed, if that may be read."""
    if not name or "\0" in name:
        raise include.error(f"{include} needs the name of a file, not {name!r}")
    real = os.path.realpath(path)
    is_address = re.match(r"[A-Za-z][A-Za-z0-9+.-]+:/", name)
    if is_address or not real.startswith(os.path.join(origin.folder, "")):
        raise include.error(
            f"{name!r} is not included, since it leads outside the model's folder; "
            "put the file there, or list it among the model's files"
        )
    if real in origin.files:
        names = map(os.path.basename, (*origin.files[origin.files.index(real) :], real))
        raise include.error(f"a cycle of included files: {' -> '.join(names)}")
    return real


def _fallback(include: Element, name: str, origin: _Origin) -> list[tuple[Element, _Origin]]:
    missing = f"{include.where}: there is no file {name!r} to include"
    if not include.children:
        raise InputError(missing)
    warnings.warn(f"{missing}, so its fallback is used", InputWarning, stacklevel=2)
    return [(x, origin.inside(include.children[0])) for x in include.children[0].children]
