"""The owner of variables and nodes."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, NoReturn

from . import _kernel
from . import layers as layered
from .arrays import np
from .diagram import Diagram
from .errors import InputError, unknown_name
from .frozen import FrozenDiagram
from .limits import Limits
from .values import Value, decode_array, encode, encode_array, is_integer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

MAX_STATES = 1 << 20


class Manager:
    """Holds variables, and the nodes that all diagrams over them share.

    Reaching a limit raises `LimitError`. After that, or Ctrl-C, the manager and its diagrams are
    still good, and a limit can be raised by setting the attribute. Threads may share a manager;
    their operations take turns.

    Parameters
    ----------
    memory_limit
        In bytes. By default 60% of what the machine or the container has.
    time_limit
        In seconds, for each operation. By default there is none.
    threads
        How many threads one large operation may use. By default one for each core, up to 8.

    Examples
    --------
    >>> manager = mdd.Manager()
    >>> x, y = manager.variable("x", 3), manager.variable("y", 4)
    >>> mdd.minimum(x, y).count(2)
    2
    """

    def __init__(
        self,
        *,
        memory_limit: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
    ) -> None:
        self._limits = Limits.of(memory_limit, time_limit, threads)
        self._engine = _kernel.Engine(self._limits.for_kernel())
        self._declaring = threading.RLock()
        self._reorderings = 0
        self._numbers: dict[str, int] = {}
        self._names: list[str] = []
        self._state_counts: list[int] = []
        self._handles: list[_kernel.Handle] = []

    @classmethod
    def within(cls, limits: Limits) -> Manager:
        """An empty manager with limits that are checked already."""
        manager = cls()
        manager.limits = limits
        return manager

    @property
    def limits(self) -> Limits:
        return self._limits

    @limits.setter
    def limits(self, limits: Limits) -> None:
        self._engine.set_limits(limits.for_kernel())
        self._limits = limits

    @property
    def memory_limit(self) -> float:
        return self._limits.memory

    @memory_limit.setter
    def memory_limit(self, limit: float | None) -> None:
        self.limits = self._limits._replace(memory=Limits.of(memory=limit).memory)

    @property
    def time_limit(self) -> float | None:
        return self._limits.seconds if self._limits.seconds < math.inf else None

    @time_limit.setter
    def time_limit(self, limit: float | None) -> None:
        self.limits = self._limits._replace(seconds=Limits.of(seconds=limit).seconds)

    @property
    def variables(self) -> dict[str, int]:
        """Each variable's number of states, in the order of declaration."""
        return dict(zip(self._names, self._state_counts, strict=False))

    @property
    def order(self) -> tuple[str, ...]:
        """The variables from the top down: as they were declared, until `sift` moves them."""
        with self._declaring:
            return tuple(self._names[number] for number in self._engine.order())

    def variable(self, name: str, states: int | None = None) -> Diagram:
        """The diagram of a variable's state. A new name is declared, below all the others."""
        if states is not None and not (is_integer(states) and 1 <= states <= MAX_STATES):
            raise InputError(f"{name!r} may have 1 to {MAX_STATES} states, not {states!r}")
        if not isinstance(name, str):
            raise InputError(f"a variable's name is text, not {name!r}")
        with self._declaring:
            if states is not None and name not in self._numbers:
                handle = self._engine.declare(int(states))
                self._numbers[name] = len(self._names)
                self._handles += (handle,)
                self._state_counts += (int(states),)
                self._names += (name,)
                return Diagram(self, handle)
        number = self._number(name)
        if states not in (None, self._state_counts[number]):
            raise InputError(f"{name!r} has {self._state_counts[number]} states, not {states}")
        return Diagram(self, self._handles[number])

    def declare_all(self, variables: Mapping[str, int], order: Sequence[int]) -> list[Diagram]:
        """Give an empty manager its variables; `order` lists their numbers from the top down."""
        with self._declaring:
            self._handles = self._engine.declare_all(list(variables.values()), order)
            self._names, self._state_counts = list(variables), list(variables.values())
            self._numbers = {name: number for number, name in enumerate(variables)}
        return [Diagram(self, handle) for handle in self._handles]

    def constant(self, value: Value) -> Diagram:
        """The diagram that has this value in every state."""
        return Diagram(self, self._handle(value))

    def from_numpy(self, array: ArrayLike, names: Sequence[str]) -> Diagram:
        """The diagram of an array with an axis for each name. New names are declared."""
        codes = encode_array(array)
        if codes.ndim != len(names):
            raise InputError(f"the array has {codes.ndim} axes, but there are {len(names)} names")
        self._declare(names, codes.shape)
        axes = self._from_the_top(names)
        layers, values = layered.of_array(codes.transpose(axes))
        return self._from_codes([names[axis] for axis in axes], layers, values)

    def from_rows(
        self, names: Sequence[str], states: ArrayLike, values: ArrayLike, default: Value
    ) -> Diagram:
        """The diagram with a value for each row of states, and `default` in all other states."""
        rows, codes = self._checked_rows(names, states), encode_array(values)
        if codes.shape != (len(rows),) or not names:
            raise InputError("each row needs one value, and at least one state")
        if not len(rows):
            return self.constant(default)
        columns = self._from_the_top(names)
        names = [names[column] for column in columns]
        counts = [self._state_counts[self._number(name)] for name in names]
        layers, codes = layered.of_rows(rows[:, columns], counts, codes, encode(default))
        return self._from_codes(names, layers, codes)

    def from_layers(
        self, names: Sequence[str], layers: Sequence[ArrayLike], values: ArrayLike
    ) -> Diagram:
        """The diagram of an automaton that reads the named variables in turn.

        Each layer is an array with a row for each node and a column for each state; the first row
        of the first layer is the start. An entry is a row of the next layer, or in the last layer
        an index into `values`. In any layer ``~k`` ends at ``values[k]``. New names are declared.
        """
        if len(names) != len(layers):
            raise InputError(f"there are {len(layers)} layers, but {len(names)} names")
        frozen = FrozenDiagram.from_layers(layers, values)
        return self.thaw(frozen, self._declare(names, [np.shape(layer)[1] for layer in layers]))

    def from_dd(self, function: Any, states: Mapping[str, int] | None = None) -> Diagram:
        """The 0/1 diagram of a function of `dd`, with bits named as by `Diagram.to_dd`.

        `states` gives the numbers of states of variables that are not declared yet. Any other bit
        becomes a variable with two states. Codes that stand for no state are left out.

        Examples
        --------
        >>> from dd.autoref import BDD
        >>> bdd = BDD()
        >>> bdd.declare("x_0", "x_1")
        >>> mdd.Manager().from_dd(bdd.var("x_1"), {"x": 3}).to_numpy()
        array([0, 0, 1])
        """
        from .bdd import from_dd

        return from_dd(self, function, states)

    def load(self, path: str | PathLike[str]) -> Diagram:
        """The diagram that `Diagram.save` wrote. New names are declared."""
        from .storage import load

        return load(self, path)

    def thaw(
        self, frozen: FrozenDiagram, inputs: Sequence[Diagram], codes: Sequence[int] | None = None
    ) -> Diagram:
        """The frozen diagram, with ``inputs[v]`` as its variable v, and perhaps other terminals."""
        for variable, count in zip(frozen.variables, frozen.state_counts, strict=True):
            if variable < len(inputs) and not inputs[variable].lies_within(0, count - 1):
                values = inputs[variable].values
                raise InputError(
                    f"an operand with values from {values[0]} to {values[-1]} cannot stand for "
                    f"a variable with the states 0 to {count - 1}"
                )
        handles = [self._handle(operand) for operand in inputs]
        return Diagram(self, self._engine.substitute(frozen._raw, handles, codes or frozen.codes))

    def sift(self) -> None:
        """Reorder the variables so that the diagrams in use take fewer nodes."""
        self._engine.sift()
        self._reorderings += 1

    def collect(self) -> None:
        """Free the nodes that no diagram uses. This also happens by itself."""
        self._engine.collect()

    def check(self) -> None:
        """Raise RuntimeError unless all nodes are ordered, reduced and unique; for tests."""
        self._engine.check()

    def statistics(self) -> dict[str, Any]:
        """Nodes in all and by level (garbage included), memory in bytes, and work done so far."""
        totals = self._engine.statistics()
        return {
            "nodes": totals.nodes,
            "nodes_by_level": dict(zip(self.order, self._engine.level_sizes(), strict=False)),
            "memory": totals.bytes,
            "peak_memory": totals.peak_bytes,
            "steps": totals.steps,
            "cache_lookups": totals.cache_lookups,
            "cache_hits": totals.cache_hits,
            "collections": totals.collections,
        }

    def totals(self) -> _kernel.Statistics:
        """The numbers of `statistics` that cost nothing to read."""
        return self._engine.statistics()

    def __reduce__(self) -> NoReturn:
        raise InputError("a manager cannot be copied or pickled; save its diagrams instead")

    def __repr__(self) -> str:
        return f"<Manager: {len(self._names)} variables, {self.totals().nodes} nodes>"

    def _handle(self, operand: object) -> _kernel.Handle:
        if isinstance(operand, Diagram):
            return operand._handle
        return self._engine.constant(encode(operand))

    def _number(self, name: str) -> int:
        if name not in self._numbers:
            raise unknown_name("variable", name, self._names)
        return self._numbers[name]

    def _declare(self, names: Sequence[str], state_counts: Sequence[int]) -> list[Diagram]:
        return [self.variable(*pair) for pair in zip(names, state_counts, strict=True)]

    def _from_the_top(self, names: Sequence[str]) -> list[int]:
        """The indexes of the names, in the order of their levels."""
        if len(set(names)) < len(names):
            raise InputError("a variable is named twice")
        levels = {name: level for level, name in enumerate(self.order)}
        return sorted(range(len(names)), key=lambda index: levels[names[index]])

    def _from_codes(
        self, names: Sequence[str], layers: Sequence[ArrayLike], codes: NDArray[np.int64]
    ) -> Diagram:
        return self.from_layers(names, layers, decode_array(codes))

    def _checked_rows(self, names: Sequence[str], states: ArrayLike) -> NDArray[np.int64]:
        counts = [self._state_counts[self._number(name)] for name in names]
        rows = encode_array(states)
        if rows.shape == (0,):
            rows = rows.reshape(0, len(names))
        if rows.ndim != 2 or rows.shape[1] != len(names):
            raise InputError(f"the states need the shape (rows, {len(names)}), not {rows.shape}")
        for row, column in np.argwhere((rows < 0) | (rows >= counts))[:1]:
            raise InputError(
                f"row {row}: {names[column]!r} has the states 0 to {counts[column] - 1}, "
                f"not {rows[row, column]}"
            )
        return rows
