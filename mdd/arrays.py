"""numpy, imported when an array is first needed: it takes more memory than most diagrams do."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["np"]

if TYPE_CHECKING:
    import numpy as np
else:

    class _Numpy:
        def __getattr__(self, name: str) -> object:
            vars(self)[name] = member = getattr(import_module("numpy"), name)
            return member

    np = _Numpy()
