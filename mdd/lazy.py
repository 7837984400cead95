"""Packages whose public names are imported on first use, so that the command starts quickly."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable
from importlib import import_module


def attach(package: str, file: str) -> tuple[list[str], Callable[[str], object]]:
    """The package's ``__all__`` and ``__getattr__``.

    The names are listed once, in the stub beside its file, where type checkers see them too.
    """
    with open(os.path.splitext(file)[0] + ".pyi", encoding="utf-8") as stub:
        homes = {
            name: home for home, name in re.findall(r"from (\S+) import \W*(\w+)", stub.read())
        }

    def load(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(homes[name], package), name)
        setattr(sys.modules[package], name, value)
        return value

    return sorted(homes), load
