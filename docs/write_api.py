"""Writes api.md from the docstrings. Run it as ``python docs/write_api.py``."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import mdd
import mdd.analysis as analysis

# One layer of the project uses these of another; they are not promised to users.
INTERNAL = {
    "Change": {"runs", "between"},
    "Diagram": {"freeze", "top_level", "lies_within", "family"},
    "Manager": {"within", "declare_all", "thaw", "totals"},
}
INTRODUCTION = """\
# API reference

Generated from the docstrings by `python docs/write_api.py`. What is listed here keeps working in
later releases; anything else may change. The examples assume these imports:

```pycon
>>> import numpy as np
>>> import mdd
>>> from mdd import analysis as ra
```"""


def reference() -> str:
    parts = [INTRODUCTION, *_module("ra", analysis), *_module("mdd", mdd)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _module(prefix: str, module: ModuleType) -> Iterator[str]:
    names = sorted(module.__all__, key=lambda name: (name.casefold(), name))
    yield f"## {module.__name__}"
    anchors = [f"{prefix}{name}".lower() for name in names]
    anchors = [x + "-1" * (x in anchors[:place]) for place, x in enumerate(anchors)]
    yield " · ".join(f"[{name}](#{anchor})" for name, anchor in zip(names, anchors, strict=True))
    for name in names:
        yield from _entry(f"{prefix}.{name}", getattr(module, name))


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### {name}"
    if inspect.isfunction(thing) or _is_made_by_users(thing):
        yield f"`{name}{_signature(thing)}`"
    yield _markdown(inspect.getdoc(thing))
    if inspect.isclass(thing):
        yield from _members(thing)


def _is_made_by_users(thing: Any) -> bool:
    """A class whose docstring does not describe or show its constructor is only ever returned."""
    if not inspect.isclass(thing) or issubclass(thing, BaseException):
        return False
    return bool(re.search(rf"Parameters\n|\.{thing.__name__}\(", thing.__doc__ or ""))


def _members(owner: type) -> Iterator[str]:
    if fields := getattr(owner, "_fields", None):
        yield f"A named tuple of {', '.join(f'`{field}`' for field in fields)}."
    for base in owner.__mro__:
        for name, member in vars(base).items() if base.__module__.startswith("mdd") else ():
            is_private = name.startswith("_") or name in INTERNAL.get(owner.__name__, ())
            if is_private or inspect.getattr_static(owner, name) is not member:
                continue
            is_attribute = isinstance(member, property | cached_property)
            if (is_attribute or inspect.isroutine(getattr(owner, name))) and member.__doc__:
                call = "" if is_attribute else _signature(getattr(owner, name))
                yield f"#### `{owner.__name__}.{name}{call}`"
                yield _markdown(inspect.getdoc(member))


def _signature(function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return re.sub(r"<function (\S+) at \w+>", r"\1", str(inspect.Signature(bare)))


def _markdown(docstring: str | None) -> str:
    """Turns the sections of a numpydoc docstring into lists and blocks."""
    summary, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring or "", flags=re.MULTILINE)
    parts = [_examples(summary)]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title in ("Parameters", "Attributes", "Returns", "Raises"):
            items = re.findall(r"^(\S.*)((?:\n +.*)*)", body, flags=re.MULTILINE)
            listed = (f"- `{name}`: {' '.join(text.split())}".rstrip(": ") for name, text in items)
            parts += [f"{title}:", "\n".join(listed)]
        else:
            parts.append(_examples(body))
    return "\n\n".join(parts).strip()


def _examples(text: str) -> str:
    return "\n\n".join(
        f"```pycon\n{part}\n```" if part.startswith(">>>") else part.replace("``", "`")
        for part in text.strip().split("\n\n")
    )


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(reference(), encoding="utf-8")
