"""What a manager is apart from its diagrams: named variables, an engine, and limits."""

from __future__ import annotations

import math
from _thread import RLock  # the same as threading's, which takes a millisecond to import
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from .. import _kernel
from ..errors import InputError, unknown_name
from ..support.limits import Limits, Watch
from ..support.records import TypedDict
from ..support.values import encode, encode_array


class Statistics(TypedDict):
    nodes: int
    nodes_by_level: dict[str, int]
    memory: int
    peak_memory: int
    steps: int
    cache_lookups: int
    cache_hits: int
    collections: int


class Rooted:
    """Whatever keeps a node of an engine alive."""

    __slots__ = ("handle",)
    handle: _kernel.Handle


class Workspace:
    """The part of `Manager` on which its diagrams rely. A variable's number is as declared."""

    def __init__(
        self,
        *,
        memory_limit: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
    ) -> None:
        self._limits = Limits.of(memory_limit, time_limit, threads)
        self.engine = _kernel.Engine(self._limits.for_kernel())
        self.watch: Watch | None = None
        self._declaring = RLock()
        self.reorderings = 0
        self._numbers: dict[str, int] = {}
        self.names: list[str] = []
        self.state_counts: list[int] = []
        self.handles: list[_kernel.Handle] = []

    @classmethod
    def within(cls, limits: Limits) -> Self:
        """An empty manager with limits that are checked already."""
        manager = cls()
        manager.limits = limits
        return manager

    @property
    def limits(self) -> Limits:
        return self._limits

    @limits.setter
    def limits(self, limits: Limits) -> None:
        self.engine.set_limits(limits.for_kernel())
        self._limits = limits

    @contextmanager
    def watched(self, watch: Watch) -> Iterator[None]:
        self.watch = watch  # the engine only borrows it
        try:
            self.engine.set_watch(watch)
            yield
        finally:
            self.engine.set_watch(None)
            self.watch = None

    @property
    def memory_limit(self) -> float:
        """The most memory that the nodes may take. It can be set; None restores the default.

        Returns
        -------
        float
            In bytes.

        Examples
        --------
        >>> mdd.Manager(memory_limit=1e9).memory_limit
        1000000000
        """
        return self._limits.memory

    @memory_limit.setter
    def memory_limit(self, limit: float | None) -> None:
        self.limits = self._limits._replace(memory=Limits.of(memory=limit).memory)

    @property
    def time_limit(self) -> float | None:
        """The most time that one operation may take. It can be set.

        Returns
        -------
        float or None
            In seconds; None if there is no limit.

        Examples
        --------
        >>> mdd.Manager(time_limit=2).time_limit
        2.0
        """
        return self._limits.seconds if self._limits.seconds < math.inf else None

    @time_limit.setter
    def time_limit(self, limit: float | None) -> None:
        self.limits = self._limits._replace(seconds=Limits.of(seconds=limit).seconds)

    @property
    def variables(self) -> dict[str, int]:
        """Each variable's number of states, in the order of declaration.

        Returns
        -------
        dict
            A copy, by name.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> manager.variables
        {'x': 2, 'y': 3}
        """
        return dict(zip(self.names, self.state_counts, strict=False))

    @property
    def order(self) -> tuple[str, ...]:
        """The variables from the top down: as they were declared, until `sift` moves them.

        Returns
        -------
        tuple of str
            Their names.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> manager.order
        ('x', 'y')
        """
        with self._declaring:
            return tuple(self.names[number] for number in self.engine.order())

    def sift(self) -> None:
        """Reorder the variables so that the diagrams in use take fewer nodes.

        Returns
        -------
        None
            Every diagram stays valid, in the new order.

        Raises
        ------
        LimitError
            If the work does not fit the manager's limits. The order then stays as it was.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> a, b, c, d = (manager.variable(name, 2) for name in "abcd")
        >>> f = a & c | b & d
        >>> f.node_count, manager.sift(), f.node_count
        (6, None, 4)
        """
        self.engine.sift()
        self.reorderings += 1

    def collect(self) -> None:
        """Free the nodes that no diagram uses. This also happens by itself.

        Returns
        -------
        None
            The diagrams in use are unchanged.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).node_count
        3
        >>> manager.collect()
        >>> manager.statistics()["nodes"]
        2
        """
        self.engine.collect()

    def check(self) -> None:
        """Raise RuntimeError unless all nodes are ordered, reduced and unique; for tests.

        Returns
        -------
        None
            If all is well.

        Raises
        ------
        RuntimeError
            With the invariant that is broken.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> manager.check()
        """
        self.engine.check()

    def statistics(self) -> Statistics:
        """Nodes in all and by level (garbage included), memory in bytes, and work done so far.

        Returns
        -------
        dict
            With the keys ``nodes``, ``nodes_by_level``, ``memory``, ``peak_memory``, ``steps``,
            ``cache_lookups``, ``cache_hits`` and ``collections``.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> manager.statistics()["nodes_by_level"]
        {'x': 1, 'y': 1}
        """
        totals = self.engine.statistics()
        return {
            "nodes": totals.nodes,
            "nodes_by_level": dict(zip(self.order, self.engine.level_sizes(), strict=False)),
            "memory": totals.bytes,
            "peak_memory": totals.peak_bytes,
            "steps": totals.steps,
            "cache_lookups": totals.cache_lookups,
            "cache_hits": totals.cache_hits,
            "collections": totals.collections,
        }

    def totals(self) -> _kernel.Statistics:
        """The numbers of `statistics` that cost nothing to read."""
        return self.engine.statistics()

    def handle_of(self, operand: object) -> _kernel.Handle:
        if isinstance(operand, Rooted):
            return operand.handle
        return self.engine.constant(encode(operand))

    def number_of(self, name: str) -> int:
        if name not in self._numbers:
            raise unknown_name("variable", name, self.names)
        return self._numbers[name]

    def checked_rows(self, names: Sequence[str], states: ArrayLike) -> NDArray[np.int64]:
        counts = [self.state_counts[self.number_of(name)] for name in names]
        rows = encode_array(states)
        if rows.shape == (0,):
            rows = rows.reshape(0, len(names))
        if rows.ndim != 2 or rows.shape[1] != len(names):
            raise InputError(f"the states need the shape (rows, {len(names)}), not {rows.shape}")
        for row, column in np.argwhere((rows < 0) | (rows >= counts))[:1].tolist():
            raise InputError(
                f"row {row}: {names[column]!r} has the states 0 to {counts[column] - 1}, "
                f"not {rows[row, column]}"
            )
        return rows
