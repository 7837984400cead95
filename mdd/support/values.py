"""The values that a diagram can take: 64-bit integers, and the terminal ``*``."""

import enum
from typing import Final, TypeGuard

lazy import numpy as np
lazy from numpy.typing import NDArray

from .. import _kernel
from ..errors import InputError


class Star(enum.Enum):
    """The type of `STAR`, the value of a derivative where its step does not apply."""

    STAR = "*"

    def __repr__(self) -> str:
        return "*"

    __str__ = __repr__


STAR: Final = Star.STAR
type Value = int | Star


def is_integer(value: object) -> TypeGuard[int]:
    """Whether it is one of Python's or numpy's integers or truth values."""
    return type(value) is int or isinstance(value, int | np.integer | np.bool_)


def encode(value: object) -> int:
    """A value as the kernel holds it."""
    if value is STAR:
        return _kernel.STAR
    if not is_integer(value):
        raise InputError(f"a diagram's values are integers or mdd.STAR, not {value!r:.60}")
    if not _kernel.STAR < int(value) < -_kernel.STAR:
        raise InputError("a value does not fit in 64 bits")
    return int(value)


def decode(code: int) -> Value:
    return STAR if code == _kernel.STAR else code


def encode_array(values: object) -> NDArray[np.int64]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the values do not form an array: its rows differ in length") from None
    if array.size == 0 or (array.dtype.kind in "bi" and array.min() > _kernel.STAR):
        return array.astype(np.int64, copy=False)
    if array.dtype.kind in "uf" and np.all((abs(array) < 2.0**53) & (np.round(array) == array)):
        return array.astype(np.int64)
    return np.array([encode(value) for value in array.flat], dtype=np.int64).reshape(array.shape)


def decode_array(codes: NDArray[np.int64]) -> NDArray[np.int64] | NDArray[np.object_]:
    """The array itself, or an array of objects if it holds a ``*``."""
    stars = codes == _kernel.STAR
    return np.where(stars, np.array(STAR), codes.astype(object)) if stars.any() else codes
