"""Reduced ordered multi-valued decision diagrams. For reliability, see `mdd.analysis`."""

from importlib.util import find_spec as _find_spec

if _find_spec(f"{__name__}._kernel") is None:
    raise ImportError(
        f"mdd was imported from {__path__[0]}, which holds no compiled kernel. If that is the "
        "source folder of a checkout, start Python in another folder, or install the checkout "
        "with 'pip install -e .'"
    )

from .diagram import Diagram
from .errors import Error, InputError, InputWarning, LimitError, MemoryLimitError, TimeLimitError
from .manager import Manager
from .operators import Operator, closure, intersect, maximum, minimum, where
from .values import STAR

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
