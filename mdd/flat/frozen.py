"""A diagram as flat arrays, apart from its manager."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from .. import _kernel
from ..errors import InputError
from ..support.limits import Limits
from ..support.records import NamedTuple
from ..support.values import Value, decode, encode_array

MAX_STATES = 1 << 20


class Layer(NamedTuple):
    """The nodes that test one variable."""

    variable: int
    first: int
    """The number of the first node."""
    children: NDArray[np.uint32]
    """A row for each node, with a column for each state."""


class FrozenDiagram:
    """An immutable diagram, which can be pickled and shared among threads.

    Nodes are numbered level by level from the root, 0. The terminals follow in the order of
    `values`. Variables are known by number: in a manager, the order of their declaration.
    """

    __slots__ = ("codes", "raw")

    def __init__(self, raw: _kernel.Frozen) -> None:
        self.raw = raw
        self.codes = tuple(raw.values)
        """The terminals as plain integers, rising; ``*`` is the lowest that 64 bits hold."""

    @classmethod
    def from_arrays(
        cls,
        variables: ArrayLike,
        state_counts: ArrayLike,
        widths: ArrayLike,
        children: ArrayLike,
        codes: ArrayLike,
    ) -> FrozenDiagram:
        """The inverse of `to_arrays`. The diagram must be ordered, but need not be reduced."""
        a, b, c, d = (
            np.ascontiguousarray(array, dtype=np.uint32)
            for array in (variables, state_counts, widths, children)
        )
        return cls(_kernel.Frozen(a, b, c, d, np.ascontiguousarray(codes, dtype=np.int64)))

    @classmethod
    def from_layers(cls, layers: Sequence[ArrayLike], values: ArrayLike) -> FrozenDiagram:
        """An unreduced diagram in which layer i tests variable i; see `Manager.from_layers`."""
        codes, ranks = np.unique(encode_array(values), return_inverse=True)
        try:
            tables = [np.asarray(layer) for layer in layers]
        except ValueError:
            raise InputError("the rows of a layer differ in length") from None
        if any(table.ndim != 2 or table.dtype.kind not in "iu" for table in tables):
            raise InputError("a layer is a two-dimensional array of integers")
        widths = [len(table) for table in tables]
        terminals = (sum(widths) + ranks.ravel()).astype(np.uint32)
        children = np.empty(sum(table.size for table in tables), dtype=np.uint32)
        first = filled = 0
        for table, below in zip(tables, [*widths[1:], len(terminals)], strict=False):
            entries = table.ravel()
            if not entries.size or entries.min() < -len(terminals) or entries.max() >= below:
                raise InputError("a layer is empty, or leads to a node that does not exist")
            first += len(table)
            part = children[filled : filled + entries.size]
            filled += entries.size
            is_last = filled == len(children)
            part[:] = terminals[entries] if is_last else entries.astype(np.uint32) + first
            ends = np.flatnonzero(entries < 0)
            part[ends] = terminals[~entries[ends]]
        if not tables and len(terminals) != 1:
            raise InputError("without layers there is exactly one value")
        counts = [table.shape[1] for table in tables]
        return cls.from_arrays(range(len(tables)), counts, widths, children, codes)

    @classmethod
    def counter(cls, k: int, count: int, limits: Limits) -> FrozenDiagram:
        """1 where at least k of so many binary variables are 1."""
        return cls(_kernel.counter(k, count, limits.for_kernel()))

    @classmethod
    def adder(
        cls,
        terms: Sequence[Sequence[int]],
        limits: Limits,
        threshold: int | None = None,
        order: Sequence[int] | None = None,
    ) -> FrozenDiagram:
        """The sum of ``terms[v][state of v]``, or 1 where it reaches a threshold.

        Only a sum whose terms each have two values or more, all distinct, is sure to be reduced.
        """
        levels = range(len(terms)) if order is None else order
        return cls(_kernel.adder(terms, levels, threshold, limits.for_kernel()))

    def to_arrays(self) -> tuple[list[int], list[int], list[int], NDArray[np.uint32], list[int]]:
        """Each level's variable, states and nodes; the children of all nodes; and `codes`."""
        raw = self.raw
        children = raw.children if raw.inner_count else np.empty(0, dtype=np.uint32)
        return raw.variables, raw.arities, raw.widths, children, list(self.codes)

    def renumbered(self, numbers: Sequence[int]) -> FrozenDiagram:
        """The diagram in which variable v has become variable ``numbers[v]``."""
        variables, counts, widths, children, codes = self.to_arrays()
        renamed = [numbers[variable] for variable in variables]
        if renamed == variables:
            return self
        return FrozenDiagram.from_arrays(renamed, counts, widths, children, codes)

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenDiagram.from_arrays, self.to_arrays()

    @property
    def node_count(self) -> int:
        return self.raw.inner_count

    @property
    def values(self) -> tuple[Value, ...]:
        return tuple(map(decode, self.codes))

    @property
    def variables(self) -> list[int]:
        """The variables that the diagram tests, from the top."""
        return self.raw.variables

    @property
    def state_counts(self) -> list[int]:
        """The number of states of each of `variables`."""
        return self.raw.arities

    def layers(self) -> Iterator[Layer]:
        variables, counts, widths, children, _ = self.to_arrays()
        first = start = 0
        for variable, count, width in zip(variables, counts, widths, strict=True):
            end = start + width * count
            yield Layer(variable, first, children[start:end].reshape(width, count))
            first, start = first + width, end

    def evaluate(self, states: ArrayLike) -> NDArray[np.int64]:
        """The code of the value in each row of states; column v is variable v."""
        rows = np.ascontiguousarray(states, dtype=np.uint32)
        codes = np.empty(len(rows), dtype=np.int64)
        self.raw.evaluate(rows, codes)
        return codes

    def count(self, code: int, state_counts: Sequence[int], limits: Limits) -> int:
        """In how many states of all these variables the diagram takes the value."""
        if code not in self.codes:
            return 0
        everything = math.prod(count**repeats for count, repeats in Counter(state_counts).items())
        return self.raw.count_states(everything, self.codes.index(code), limits.for_kernel())

    def pivotal_closures(self, limits: Limits) -> Iterator[tuple[int, int, FrozenDiagram]]:
        """For a monotone diagram with up to two values: each variable that it tests, each state
        but the lowest, and a 0/1 diagram.

        That is 1 at or below any state in which the step down out of that one changes the value.
        """
        if len(self.codes) == 1:
            return
        closures = _kernel.PivotalClosures(self.raw, limits.for_kernel())
        for level, (variable, count) in enumerate(
            zip(self.variables, self.state_counts, strict=True)
        ):
            for state in range(1, count):
                yield variable, state, FrozenDiagram(closures.of_step(level, state))
