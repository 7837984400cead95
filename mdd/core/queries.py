"""A function of a manager's variables, and the questions that it answers."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from typing import Self

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from .. import _kernel
from ..errors import InputError, MemoryLimitError
from ..flat.cascade import Cascade, Stage
from ..flat.frozen import FrozenDiagram
from ..support.distributions import batch_size, checked_rows
from ..support.values import Value, decode, decode_array, encode, is_integer
from .algebra import Algebra, Operand
lazy from ..flat.family import Family
lazy from . import layers


class Queries(Algebra):
    """The part of `Diagram` that answers questions, and fixes variables or maps values."""

    __slots__ = ()

    def equals(self, other: Operand) -> bool:
        """Whether both are the same function; in constant time.

        Returns
        -------
        bool
            True if they agree in every state.

        Raises
        ------
        InputError
            If they belong to different managers.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> (x + x).equals(2 * x)
        True
        """
        return self.manager.engine.same(self.handle, self.manager.handle_of(other))

    def freeze(self) -> FrozenDiagram:
        """The diagram as flat arrays, in the manager's present order."""
        if self._frozen is None or self._frozen[0] != self.manager.reorderings:
            reorderings = self.manager.reorderings
            self._frozen = reorderings, FrozenDiagram(self.manager.engine.freeze(self.handle))
        return self._frozen[1]

    @property
    def node_count(self) -> int:
        """The number of nodes, terminals not counted.

        Returns
        -------
        int
            In the manager's present order.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).node_count
        3
        """
        return self.freeze().node_count

    @property
    def values(self) -> tuple[Value, ...]:
        """The values that the function takes, rising; ``*`` comes first.

        Returns
        -------
        tuple
            Integers, and perhaps `STAR`.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> (x * x).values
        (0, 1, 4)
        """
        return self.freeze().values

    @property
    def support(self) -> tuple[str, ...]:
        """The variables on which the function depends, from the top down.

        Returns
        -------
        tuple of str
            Their names.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y - x).support
        ('y',)
        """
        return tuple(self.manager.names[number] for number in self.freeze().variables)

    @property
    def top_level(self) -> int:
        """The root's place in the manager's order; for a constant, beyond every variable's."""
        return self.manager.engine.top_level(self.handle)

    def lies_within(self, low: int, high: int) -> bool:
        """Whether all values are from `low` to `high`."""
        if low <= self.handle.low and self.handle.high <= high:
            return True
        codes = self.freeze().codes
        return low <= codes[0] and codes[-1] <= high

    def restrict(self, states: Mapping[str, int]) -> Self:
        """The function with some variables fixed.

        Returns
        -------
        Diagram
            A function of the other variables.

        Raises
        ------
        InputError
            If a name or a state is unknown.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).restrict({"x": 1}).equals(y + 1)
        True
        """
        manager, fixed = self.manager, []
        for name, state in by_name("states", states):
            number = manager.number_of(name)
            count = manager.state_counts[number]
            if not is_integer(state) or not 0 <= state < count:
                raise InputError(f"{name!r} has the states 0 to {count - 1}, not {state!r}")
            fixed.append((number, int(state)))
        return self.wrap(manager.engine.restrict(self.handle, fixed))

    def map[Key: Value](
        self, mapping: Mapping[Key, Value] | Sequence[Value] | Callable[[int], Value]
    ) -> Self:
        """The function with each value replaced, by a dict, a list or a Python function.

        Returns
        -------
        Diagram
            The mapping applied after the function.

        Raises
        ------
        InputError
            If the mapping lacks a value, or gives something that is no value.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> x.map([0, 60, 100]).values
        (0, 60, 100)
        """
        if not callable(mapping) and not isinstance(mapping, Sized):
            raise InputError(f"a mapping is a dict, a list or a function, not {mapping!r}")
        images = []
        for value in self.values:
            if callable(mapping):
                images.append(mapping(value))  # type: ignore[arg-type]  # only some meet a *
            elif value in (mapping if isinstance(mapping, Mapping) else range(len(mapping))):
                images.append(mapping[value])  # type: ignore[index]
            else:
                raise InputError(f"the mapping has no entry for the value {value}")
        table = _kernel.Table(self.freeze().codes, [0], [encode(image) for image in images])
        return self.wrap(self.manager.engine.look_up(table, self.handle, self.manager.handle_of(0)))

    def evaluate(self, states: Mapping[str, int]) -> Value:
        """The value in one state.

        Returns
        -------
        int or STAR
            The value.

        Raises
        ------
        InputError
            If a name or a state is unknown, or the value depends on a variable that is left out.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).evaluate({"x": 1, "y": 2})
        3
        """
        rest = self.restrict(states)
        if rest.handle.low != rest.handle.high:
            raise InputError(f"the value depends on {rest.support[0]!r}, which was given no state")
        return decode(rest.handle.low)

    def evaluate_many(self, states: ArrayLike) -> NDArray[np.int64] | NDArray[np.object_]:
        """The value in each row of states, whose columns are the variables as declared.

        Returns
        -------
        numpy.ndarray
            A value for each row. Of integers, or of objects if there is a ``*``.

        Raises
        ------
        InputError
            If the shape is wrong, or a state is out of range.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).evaluate_many([[0, 1], [1, 2]])
        array([1, 3])
        """
        rows = self.manager.checked_rows(self.manager.names, states)
        return decode_array(self.freeze().evaluate(rows))

    def to_numpy(self) -> NDArray[np.int64] | NDArray[np.object_]:
        """The truth table, with an axis for each of the manager's variables as declared.

        Returns
        -------
        numpy.ndarray
            Of integers, or of objects if there is a ``*``.

        Raises
        ------
        MemoryLimitError
            If the table is too large.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> (2 * x).to_numpy()
        array([0, 2, 4])
        """
        counts = self.manager.state_counts
        if len(counts) > 64 or 24 * math.prod(counts) > self.manager.memory_limit:
            raise MemoryLimitError(f"a table of {len(counts)} variables is too large for an array")
        return decode_array(layers.to_array(self.freeze(), self.manager.engine.order(), counts))

    def count(self, value: Value = 1) -> int:
        """In how many states of all the manager's variables the function takes the value.

        Returns
        -------
        int
            Exact, at any size.

        Raises
        ------
        InputError
            If the value is neither an integer nor `STAR`.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).count(2)
        2
        """
        return self.freeze().count(encode(value), self.manager.state_counts, self.manager.limits)

    def family(self, value: Value = 1, from_top: bool = True) -> Family:
        """The set of states in which the function takes the value."""
        manager = self.manager
        order, counts = manager.engine.order(), tuple(manager.state_counts)
        return Family.where(self.freeze(), encode(value), order, counts, from_top, manager.limits)

    def states(self, value: Value = 1) -> Iterator[tuple[int, ...]]:
        """The states with the value, lazily; each lists the manager's variables as declared.

        Returns
        -------
        iterator of tuple
            Each state once.

        Raises
        ------
        InputError
            If the value is neither an integer nor `STAR`.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> sorted((x + y).states(2))
        [(0, 2), (1, 1)]
        """
        return iter(self.family(value))

    def probabilities(
        self, distributions: Mapping[str, ArrayLike]
    ) -> dict[Value, float | NDArray[np.float64]]:
        """The probability of each value, when the variables are independent.

        A distribution may also be a batch, with one to a row; each probability is then an array.

        Returns
        -------
        dict
            For each of `values`, a float or an array.

        Raises
        ------
        InputError
            If a variable of the support has no distribution, or one is not a distribution over its
            states.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> (x >= 1).probabilities({"x": [0.25, 0.25, 0.5]})
        {0: 0.25, 1: 0.75}
        """
        cascade, rows, is_batch = self._as_cascade(distributions)
        found = cascade.distribution(rows, self.manager.limits)
        return dict(zip(self.values, found.T if is_batch else found[0].tolist(), strict=True))

    def gradient(
        self, distributions: Mapping[str, ArrayLike], value: Value = 1
    ) -> dict[str, NDArray[np.float64]]:
        """The derivative of the value's probability by the probability of each variable's states.

        That is also the probability of the value when the variable is in that state.

        Returns
        -------
        dict
            For each variable that was given, an array with an entry for each state; for a batch, a
            row of them for each scenario.

        Raises
        ------
        InputError
            If a variable of the support has no distribution, or one is not a distribution over its
            states.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> (x >= 1).gradient({"x": [0.25, 0.25, 0.5]})
        {'x': array([0., 1., 1.])}
        """
        cascade, rows, is_batch = self._as_cascade(distributions)
        chosen = [code == encode(value) for code in cascade.values]
        found = cascade.conditional(chosen, rows, self.manager.limits)
        parts = np.split(found if is_batch else found[0], np.cumsum(cascade.state_counts), axis=-1)
        return dict(zip(distributions, parts, strict=False))

    def _as_cascade(
        self, distributions: Mapping[str, ArrayLike]
    ) -> tuple[Cascade, NDArray[np.float64], bool]:
        manager = self.manager
        feeds, counts, given = [0] * len(manager.names), [], []
        for signal, (name, rows) in enumerate(by_name("probabilities", distributions)):
            feeds[number := manager.number_of(name)] = signal
            counts.append(manager.state_counts[number])
            given.append(checked_rows(name, rows, counts[-1]))
        for name in self.support:
            if name not in distributions:
                raise InputError(f"no probabilities were given for {name!r}")
        cascade = Cascade(counts, [Stage(self.freeze(), feeds)], monotone=False)
        size = batch_size(given)
        table = np.empty((1 if size is None else size, sum(counts)))
        for part, rows in zip(np.split(table, np.cumsum(counts), axis=1), given, strict=False):
            part[:] = rows
        return cascade, table, size is not None


def by_name[T](what: str, given: Mapping[str, T]) -> Iterable[tuple[str, T]]:
    if not hasattr(given, "items"):
        raise InputError(f"the {what} are given as a dict by variable, not as {given!r:.60}")
    return given.items()
