"""A function of a manager's variables, and the questions that it answers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from os import PathLike
from typing import TYPE_CHECKING, Any, NoReturn

from . import _kernel, layers
from .algebra import Algebra, Operand
from .arrays import np
from .cascade import Cascade, Stage
from .distributions import batch_size, checked_rows
from .errors import InputError, MemoryLimitError
from .family import Family
from .frozen import FrozenDiagram
from .values import Value, decode, decode_array, encode, is_integer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class Diagram(Algebra):
    """A function from the states of variables to integers, as a reduced ordered diagram.

    Diagrams come from a `Manager`, and never change. ``+ - *`` work value by value, and
    comparisons give 0 or 1. ``& | ^ ~`` are logical: nonzero is true, and the result is 0 or 1.

    Examples
    --------
    >>> manager = mdd.Manager()
    >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
    >>> (x + y).to_numpy()
    array([[0, 1, 2],
           [1, 2, 3]])
    >>> (x + y >= 2).probabilities({"x": [0.5, 0.5], "y": [0.25, 0.25, 0.5]})
    {0: 0.375, 1: 0.625}
    """

    __slots__ = ()

    def equals(self, other: Operand) -> bool:
        """Whether both are the same function; in constant time."""
        return self.manager._engine.same(self._handle, self.manager._handle(other))

    def freeze(self) -> FrozenDiagram:
        """The diagram as flat arrays, in the manager's present order."""
        if self._frozen is None or self._frozen[0] != self.manager._reorderings:
            reorderings = self.manager._reorderings
            self._frozen = reorderings, FrozenDiagram(self.manager._engine.freeze(self._handle))
        return self._frozen[1]

    @property
    def node_count(self) -> int:
        """The number of nodes, terminals not counted."""
        return self.freeze().node_count

    @property
    def values(self) -> tuple[Value, ...]:
        """The values that the function takes, rising; ``*`` comes first."""
        return self.freeze().values

    @property
    def support(self) -> tuple[str, ...]:
        """The variables on which the function depends, from the top down."""
        return tuple(self.manager._names[number] for number in self.freeze().variables)

    @property
    def top_level(self) -> int:
        """The root's place in the manager's order; for a constant, beyond every variable's."""
        return self.manager._engine.top_level(self._handle)

    def lies_within(self, low: int, high: int) -> bool:
        """Whether all values are from `low` to `high`."""
        if low <= self._handle.low and self._handle.high <= high:
            return True
        codes = self.freeze().codes
        return low <= codes[0] and codes[-1] <= high

    def restrict(self, states: Mapping[str, int]) -> Diagram:
        """The function with some variables fixed."""
        manager, fixed = self.manager, []
        for name, state in _by_name("states", states):
            number = manager._number(name)
            count = manager._state_counts[number]
            if not is_integer(state) or not 0 <= state < count:
                raise InputError(f"{name!r} has the states 0 to {count - 1}, not {state!r}")
            fixed.append((number, int(state)))
        return self._wrap(manager._engine.restrict(self._handle, fixed))

    def compose(self, replacements: Mapping[str, Operand]) -> Diagram:
        """The function with variables replaced by other functions, all at once."""
        manager = self.manager
        inputs = [self._wrap(handle) for handle in manager._handles]
        for name, operand in _by_name("replacements", replacements):
            inputs[manager._number(name)] = self._wrap(manager._handle(operand))
        return manager.thaw(self.freeze(), inputs)

    def map(
        self, mapping: Mapping[Any, Value] | Sequence[Value] | Callable[[Any], Value]
    ) -> Diagram:
        """The function with each value replaced, by a dict, a list or a Python function."""
        if not callable(mapping) and not isinstance(mapping, Sized):
            raise InputError(f"a mapping is a dict, a list or a function, not {mapping!r}")
        images = []
        for value in self.values:
            if callable(mapping):
                images.append(mapping(value))
            elif value in (mapping if isinstance(mapping, Mapping) else range(len(mapping))):
                images.append(mapping[value])  # type: ignore[index]
            else:
                raise InputError(f"the mapping has no entry for the value {value}")
        table = _kernel.Table(self.freeze().codes, [0], [encode(image) for image in images])
        return self._wrap(
            self.manager._engine.look_up(table, self._handle, self.manager._handle(0))
        )

    def evaluate(self, states: Mapping[str, int]) -> Value:
        """The value in one state."""
        rest = self.restrict(states)
        if rest._handle.low != rest._handle.high:
            raise InputError(f"the value depends on {rest.support[0]!r}, which was given no state")
        return decode(rest._handle.low)

    def evaluate_many(self, states: ArrayLike) -> NDArray[Any]:
        """The value in each row of states, whose columns are the variables as declared."""
        rows = self.manager._checked_rows(self.manager._names, states)
        return decode_array(self.freeze().evaluate(rows))

    def to_numpy(self) -> NDArray[Any]:
        """The truth table, with an axis for each of the manager's variables as declared."""
        counts = self.manager._state_counts
        if len(counts) > 64 or 24 * math.prod(counts) > self.manager.memory_limit:
            raise MemoryLimitError(f"a table of {len(counts)} variables is too large for an array")
        return decode_array(layers.to_array(self.freeze(), self.manager._engine.order(), counts))

    def count(self, value: Value = 1) -> int:
        """In how many states of all the manager's variables the function takes the value."""
        return self.freeze().count(encode(value), self.manager._state_counts, self.manager.limits)

    def family(self, value: Value = 1, from_top: bool = True) -> Family:
        """The set of states in which the function takes the value."""
        manager = self.manager
        order, counts = manager._engine.order(), tuple(manager._state_counts)
        return Family.where(self.freeze(), encode(value), order, counts, from_top, manager.limits)

    def states(self, value: Value = 1) -> Iterator[tuple[int, ...]]:
        """The states with the value, lazily; each lists the manager's variables as declared."""
        return iter(self.family(value))

    def probabilities(self, distributions: Mapping[str, ArrayLike]) -> dict[Value, Any]:
        """The probability of each value, when the variables are independent.

        A distribution may also be a batch, with one to a row; each probability is then an array.
        """
        cascade, rows, is_batch = self._as_cascade(distributions)
        found = cascade.distribution(rows, self.manager.limits)
        return dict(zip(self.values, found.T if is_batch else found[0].tolist(), strict=True))

    def gradient(
        self, distributions: Mapping[str, ArrayLike], value: Value = 1
    ) -> dict[str, NDArray[np.float64]]:
        """The derivative of the value's probability by the probability of each variable's states.

        That is also the probability of the value when the variable is in that state.
        """
        cascade, rows, is_batch = self._as_cascade(distributions)
        chosen = [code == encode(value) for code in cascade.values]
        found = cascade.conditional(chosen, rows, self.manager.limits)
        parts = np.split(found if is_batch else found[0], np.cumsum(cascade.state_counts), axis=-1)
        return dict(zip(distributions, parts, strict=False))

    def to_graphviz(
        self,
        *,
        states: Mapping[str, Sequence[str]] | None = None,
        probabilities: Mapping[str, ArrayLike] | None = None,
        highlight: Mapping[str, int | str] | None = None,
        max_nodes: int = 80,
    ) -> Any:
        """A drawing, as a `graphviz.Digraph` whose `pipe` and `render` need no Graphviz program.

        Parameters
        ----------
        states
            The names of some variables' states.
        probabilities
            Each variable's distribution; an edge then has the width of its states' probability.
        highlight
            A state of the variables, whose path is coloured.
        max_nodes
            A larger diagram is cut after its top nodes, and its caption says so.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> "1–2" in (x >= 1).to_graphviz().pipe("svg", encoding="utf-8")
        True
        """
        from .export import Labelled, drawing

        subject = Labelled.of(self, states)
        return drawing.draw(
            subject, probabilities=probabilities, highlight=highlight, max_nodes=max_nodes
        )

    def to_networkx(self) -> Any:
        """A `networkx.MultiDiGraph` with the root 0, and an edge for each state of each node.

        Nodes have the attribute ``variable``, terminals ``value``, and edges ``state``.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> list((x >= 1).to_networkx().edges(data="state"))
        [(0, 1, 0), (0, 2, 1), (0, 2, 2)]
        """
        from .export import Labelled, data

        return data.to_networkx(Labelled.of(self))

    def _repr_svg_(self) -> str:
        return str(self.to_graphviz().pipe("svg", encoding="utf-8"))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the diagram and the manager's variables to a file, for `Manager.load`."""
        from .storage import save

        save(self, path)

    def to_dd(self, bdd: Any = None, value: Value = 1) -> Any:
        """The states with the value, as a function in a BDD manager of `dd`; by default a new one.

        A variable x with two states is the bit ``x``; one with more is ``x_0``, ``x_1``, ..., the
        lowest bit first. The function is false for codes that stand for no state.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> int((x >= 1).to_dd().count(2))
        2
        """
        from .bdd import to_dd

        return to_dd(self, bdd, value)

    def _as_cascade(
        self, distributions: Mapping[str, ArrayLike]
    ) -> tuple[Cascade, NDArray[np.float64], bool]:
        manager = self.manager
        feeds, counts, given = [0] * len(manager._names), [], []
        for signal, (name, rows) in enumerate(_by_name("probabilities", distributions)):
            feeds[number := manager._number(name)] = signal
            counts.append(manager._state_counts[number])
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

    def __copy__(self) -> Diagram:
        return self

    def __reduce__(self) -> NoReturn:
        raise InputError("a diagram cannot be pickled apart from its manager; save it instead")

    def __repr__(self) -> str:
        values = self.values
        shown = ", ".join(map(str, values if len(values) < 9 else (*values[:3], "…", values[-1])))
        return f"<Diagram: {self.node_count} nodes, values {shown}>"


def _by_name(what: str, given: Mapping[str, Any]) -> Iterable[tuple[str, Any]]:
    if not hasattr(given, "items"):
        raise InputError(f"the {what} are given as a dict by variable, not as {given!r:.60}")
    return given.items()
