"""A function that is given by its value in every state."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdd.errors import InputError, LimitError
from mdd.support.limits import paced
from mdd.support.values import is_integer
lazy from mdd import Diagram, Manager

from .block import Block
from .component import Component
from .expression import Expression, Operand

MAX_INPUTS = 64  # the most axes that a numpy array may have
MAX_CALLS = 100_000_000
MAX_LEVEL = (1 << 31) - 1


class TableBlock(Block):
    """A block whose value is looked up in an array with one axis for each input."""

    def __init__(self, values: NDArray[np.integer]) -> None:
        self.values = values
        self.sizes = values.shape
        along_axes = (np.moveaxis(values, axis, 0) for axis in range(values.ndim))
        self.monotone = all((along[1:] >= along[:-1]).all() for along in along_axes)

    def build(self, manager: Manager) -> Diagram:
        return manager.from_numpy(self.values, [str(i) for i in range(len(self.sizes))])


def table(
    values: ArrayLike | Callable[..., int], *operands: Operand, sizes: Sequence[int] | None = None
) -> Expression:
    """An expression given by an array or by a Python function: a whole system, or one block.

    Parameters
    ----------
    values
        An array of whole numbers with one axis for each operand; or a function, which is called
        once for every combination of the operands' states, with one argument for each.
    operands
        Components, which stand for the numbers of their states, or other expressions.
    sizes
        How many values each operand has. Needed only with a function whose operands are not all
        components.

    Returns
    -------
    Expression
        Its value is the table's entry for the operands' states.

    Raises
    ------
    InputError
        If an entry is no whole number, or the shape does not fit the operands.
    LimitError
        If the function would be called more than 10⁸ times.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", [0.25, 0.25, 0.5])
    >>> ra.System(ra.table([[0, 0, 1], [0, 1, 2]], a, b)).state_probabilities()
    array([0.375, 0.375, 0.25 ])
    >>> ra.System(ra.table(lambda x, y: x * y, a, b)).availability(2)
    0.25
    """
    if not 1 <= len(operands) <= MAX_INPUTS:
        raise InputError(f"a table takes 1 to {MAX_INPUTS} operands, not {len(operands)}")
    shape = None if sizes is None else _checked_sizes(sizes, len(operands))
    if callable(values):
        array = _tabulated(values, shape or _state_counts(operands))
    else:
        array = _whole_numbers(values)
    if array.ndim != len(operands):
        raise InputError(f"the table has {array.ndim} axes, but {len(operands)} operands")
    if shape not in (None, array.shape):
        raise InputError(f"the table has the shape {array.shape}, not {shape}")
    for axis, (operand, size) in enumerate(zip(operands, array.shape, strict=True)):
        if isinstance(operand, Component) and operand.state_count != size:
            raise InputError(
                f"{operand.name!r} has {operand.state_count} states, "
                f"but axis {axis} of the table has {size}"
            )
    return TableBlock(array)(*operands)


def _checked_sizes(sizes: object, count: int) -> tuple[int, ...]:
    given = tuple(sizes) if isinstance(sizes, Iterable) else ()
    if len(given) != count or not all(is_integer(size) and size > 0 for size in given):
        raise InputError(
            f"sizes must be whole numbers from 1 up, one for each operand, not {sizes!r:.60}"
        )
    return tuple(map(int, given))


def _state_counts(operands: Sequence[Operand]) -> tuple[int, ...]:
    counts = tuple(x.state_count for x in operands if isinstance(x, Component))
    if len(counts) < len(operands):
        raise InputError("not all operands are components: give their numbers of values in sizes=")
    return counts


def _tabulated(function: Callable[..., int], sizes: tuple[int, ...]) -> NDArray[np.int64]:
    if (calls := math.prod(sizes)) > MAX_CALLS:
        raise LimitError(
            f"the function would be called {calls:,} times, and the limit is {MAX_CALLS:,}; "
            "split it into smaller blocks"
        )
    results = _whole_numbers([function(*state) for state in paced(product(*map(range, sizes)))])
    if results.ndim != 1:
        raise InputError("the function must return one whole number")
    return results.reshape(sizes)


def _whole_numbers(values: object) -> NDArray[np.int64]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows of a table must be equally long") from None
    if array.dtype.kind not in "biuf" or not array.size:
        raise InputError("a table must hold a whole number for every state")
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.int64)
    wrong = (whole != array) | (whole > MAX_LEVEL) | (whole < -MAX_LEVEL)
    if wrong.any():
        raise InputError(
            f"a table must hold whole numbers within ±{MAX_LEVEL:,}, not {array[wrong][0]}"
        )
    return whole
