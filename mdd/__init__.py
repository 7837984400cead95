"""Reduced ordered multi-valued decision diagrams. For reliability, see `mdd.analysis`."""

from importlib import import_module as _import_module

from .support.lazy import attach as _attach

try:
    _import_module("._kernel", __name__)
except ModuleNotFoundError:
    raise ImportError(
        f"mdd was imported from {__path__[0]}, which holds no compiled kernel. If that is the "
        "source folder of a checkout, start Python in another folder, or install the checkout "
        "with 'pip install -e .'"
    ) from None

__version__ = "0.1.0"
__all__, __getattr__ = _attach(__name__, __file__)


def __dir__() -> list[str]:
    return __all__
