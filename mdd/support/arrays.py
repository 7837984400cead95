"""numpy, imported when an array is first needed: it takes more memory than most diagrams do."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from .lazy import OnDemand

__all__ = ["Booleans", "Floats", "Int64s", "np"]

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
else:
    np = OnDemand("numpy")

Booleans: TypeAlias = "NDArray[np.bool_]"
Floats: TypeAlias = "NDArray[np.float64]"
Int64s: TypeAlias = "NDArray[np.int64]"
