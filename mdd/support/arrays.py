"""The types of arrays."""

lazy import numpy as np
lazy from numpy.typing import NDArray

type Booleans = NDArray[np.bool_]
type Floats = NDArray[np.float64]
type Int64s = NDArray[np.int64]
