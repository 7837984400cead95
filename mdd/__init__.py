"""Reduced ordered multi-valued decision diagrams. For reliability, see `mdd.analysis`."""

from importlib import import_module as _import_module

lazy from .core.manager import Diagram, Manager
lazy from .core.operators import Operator, closure, intersect, maximum, minimum, where
lazy from .errors import (
    Error,
    InputError,
    InputWarning,
    LimitError,
    MemoryLimitError,
    TimeLimitError,
)
lazy from .support.values import STAR

try:
    _import_module("._kernel", __name__)
except ModuleNotFoundError:
    raise ImportError(
        f"mdd was imported from {__path__[0]}, which holds no compiled kernel. If that is the "
        "source folder of a checkout, start Python in another folder, or install the checkout "
        "with 'pip install -e .'"
    ) from None

__version__ = "0.1.0"
__all__ = [
    "STAR",
    "Diagram",
    "Error",
    "InputError",
    "InputWarning",
    "LimitError",
    "Manager",
    "MemoryLimitError",
    "Operator",
    "TimeLimitError",
    "closure",
    "intersect",
    "maximum",
    "minimum",
    "where",
]


def __dir__() -> list[str]:
    return __all__
