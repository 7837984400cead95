"""Exact reliability analysis of multi-state systems.

The public names are listed once, in the stub beside this file, where type checkers see them too.
Each is imported on first use, so that the command starts quickly.
"""

import os as _os
import re as _re
from importlib import import_module as _import_module

with open(_os.path.splitext(__file__)[0] + ".pyi", encoding="utf-8") as _stub:
    _HOMES = {name: home for home, name in _re.findall(r"from (\S+) import \W*(\w+)", _stub.read())}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(_import_module(_HOMES[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
