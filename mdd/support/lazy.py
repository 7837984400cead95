"""Modules and public names that are imported on first use, so that the command starts quickly."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from importlib import import_module


class OnDemand:
    """Stands for a module, and imports it when a member is first used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        vars(self)[name] = member = getattr(import_module(self._module), name)
        return member


def attach(package: str, file: str) -> tuple[list[str], Callable[[str], object]]:
    """The package's ``__all__`` and ``__getattr__``.

    The names are listed once, in the stub beside its file, where type checkers see them too.
    """
    with open(os.path.splitext(file)[0] + ".pyi", encoding="utf-8") as stub:
        statements = f"\n{stub.read()}".replace("(", " ").split("\nfrom ")[1:]
    homes = {name: home for home, _import, name, *_ in map(str.split, statements)}

    def load(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(homes[name], package), name)
        setattr(sys.modules[package], name, value)
        return value

    return sorted(homes), load
