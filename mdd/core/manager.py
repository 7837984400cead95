"""Diagrams, and the manager that makes them and owns their nodes."""

from collections.abc import Mapping, Sequence
from typing import NoReturn

lazy import numpy as np
lazy from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..flat.frozen import MAX_STATES, FrozenDiagram
from ..support.values import Value, decode_array, encode, encode_array, is_integer
from .algebra import Operand
from .conversions import Conversions
from .queries import by_name
from .workspace import Workspace
lazy from ..io import bdd as bdds
lazy from ..io import storage
lazy from ..support.files import FilePath
lazy from . import layers as layered

__all__ = ["MAX_STATES", "Diagram", "Manager"]


class Diagram(Conversions):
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
    manager: Manager

    def compose(self, replacements: Mapping[str, Operand]) -> Diagram:
        """The function with variables replaced by other functions, all at once.

        Returns
        -------
        Diagram
            The composition.

        Raises
        ------
        InputError
            If a name is unknown, or a replacement takes a value that is no state of its variable.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> (x + y).compose({"y": 2 * x}).equals(3 * x)
        True
        """
        manager = self.manager
        inputs = [self.wrap(handle) for handle in manager.handles]
        for name, operand in by_name("replacements", replacements):
            inputs[manager.number_of(name)] = self.wrap(manager.handle_of(operand))
        return manager.thaw(self.freeze(), inputs)

    def __copy__(self) -> Diagram:
        return self

    def __reduce__(self) -> NoReturn:
        raise InputError("a diagram cannot be pickled apart from its manager; save it instead")

    def __repr__(self) -> str:
        values = self.values
        shown = ", ".join(map(str, values if len(values) < 9 else (*values[:3], "…", values[-1])))
        return f"<Diagram: {self.node_count} nodes, values {shown}>"


class Manager(Workspace):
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
        How many threads a batch of scenarios, or an importance measure, may use. By default one for
        each core, up to 8. An operation on diagrams takes one.

    Examples
    --------
    >>> manager = mdd.Manager()
    >>> x, y = manager.variable("x", 3), manager.variable("y", 4)
    >>> mdd.minimum(x, y).count(2)
    2
    """

    def variable(self, name: str, states: int | None = None) -> Diagram:
        """The diagram of a variable's state. A new name is declared, below all the others.

        Returns
        -------
        Diagram
            The function whose value is the state, from 0 up.

        Raises
        ------
        InputError
            If a new name comes without `states`, a known one with other states, or `states` is not
            from 1 to 2**20.

        Examples
        --------
        >>> mdd.Manager().variable("x", 3).values
        (0, 1, 2)
        """
        if states is not None and not (is_integer(states) and 1 <= states <= MAX_STATES):
            raise InputError(f"{name!r} may have 1 to {MAX_STATES} states, not {states!r}")
        if not isinstance(name, str):
            raise InputError(f"a variable's name is text, not {name!r}")
        with self._declaring:
            if states is not None and name not in self._numbers:
                handle = self.engine.declare(int(states))
                self._numbers[name] = len(self.names)
                self.handles += (handle,)
                self.state_counts += (int(states),)
                self.names += (name,)
                return Diagram(self, handle)
        number = self.number_of(name)
        if states not in (None, self.state_counts[number]):
            raise InputError(f"{name!r} has {self.state_counts[number]} states, not {states}")
        return Diagram(self, self.handles[number])

    def declare_all(self, variables: Mapping[str, int], order: Sequence[int]) -> list[Diagram]:
        """Give an empty manager its variables; `order` lists their numbers from the top down."""
        with self._declaring:
            self.handles = self.engine.declare_all(list(variables.values()), order)
            self.names, self.state_counts = list(variables), list(variables.values())
            self._numbers = {name: number for number, name in enumerate(variables)}
        return [Diagram(self, handle) for handle in self.handles]

    def constant(self, value: Value) -> Diagram:
        """The diagram that has this value in every state.

        Returns
        -------
        Diagram
            A terminal alone.

        Raises
        ------
        InputError
            If the value is neither a 64-bit integer nor `STAR`.

        Examples
        --------
        >>> mdd.Manager().constant(7)
        <Diagram: 0 nodes, values 7>
        """
        return Diagram(self, self.handle_of(value))

    def from_numpy(self, array: ArrayLike, names: Sequence[str]) -> Diagram:
        """The diagram of an array with an axis for each name. New names are declared.

        Returns
        -------
        Diagram
            The function whose truth table is the array.

        Raises
        ------
        InputError
            If the axes do not match the names and their states, or an entry is no value.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> mdd.Manager().from_numpy([[0, 0], [0, 1]], ["x", "y"])
        <Diagram: 2 nodes, values 0, 1>
        """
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
        """The diagram with a value for each row of states, and `default` in all other states.

        Returns
        -------
        Diagram
            A function of the named variables, which are the columns of `states`.

        Raises
        ------
        InputError
            If a name is not declared, a state is out of range, or two rows contradict each other.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> manager = mdd.Manager()
        >>> x, y = manager.variable("x", 2), manager.variable("y", 3)
        >>> manager.from_rows(["x", "y"], [[1, 2]], [5], default=0).to_numpy()
        array([[0, 0, 0],
               [0, 0, 5]])
        """
        rows, codes = self.checked_rows(names, states), encode_array(values)
        if codes.shape != (len(rows),) or not names:
            raise InputError("each row needs one value, and at least one state")
        if not len(rows):
            return self.constant(default)
        columns = self._from_the_top(names)
        names = [names[column] for column in columns]
        counts = [self.state_counts[self.number_of(name)] for name in names]
        layers, codes = layered.of_rows(rows[:, columns], counts, codes, encode(default))
        return self._from_codes(names, layers, codes)

    def from_layers(
        self, names: Sequence[str], layers: Sequence[ArrayLike], values: ArrayLike
    ) -> Diagram:
        """The diagram of an automaton that reads the named variables in turn.

        Each layer is an array with a row for each node and a column for each state; the first row
        of the first layer is the start. An entry is a row of the next layer, or in the last layer
        an index into `values`. In any layer ``~k`` ends at ``values[k]``. New names are declared.

        Returns
        -------
        Diagram
            The function, reduced and in the order of the manager.

        Raises
        ------
        InputError
            If the layers do not match the names, or an entry leads nowhere.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> parity = [[[0, 1]], [[0, 1], [1, 0]]]
        >>> mdd.Manager().from_layers(["x", "y"], parity, [0, 1]).to_numpy()
        array([[0, 1],
               [1, 0]])
        """
        if len(names) != len(layers):
            raise InputError(f"there are {len(layers)} layers, but {len(names)} names")
        frozen = FrozenDiagram.from_layers(layers, values)
        return self.thaw(frozen, self._declare(names, [np.shape(layer)[1] for layer in layers]))

    def from_dd(
        self, function: bdds.BddFunction, states: Mapping[str, int] | None = None
    ) -> Diagram:
        """The 0/1 diagram of a function of `dd`, with bits named as by `Diagram.to_dd`.

        `states` gives the numbers of states of variables that are not declared yet. Any other bit
        becomes a variable with two states. Codes that stand for no state are left out.

        Returns
        -------
        Diagram
            1 where the function is true.

        Raises
        ------
        InputError
            If it is no function of `dd`, or its bits do not fit the variables.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> from dd.autoref import BDD
        >>> bdd = BDD()
        >>> bdd.declare("x_0", "x_1")
        >>> mdd.Manager().from_dd(bdd.var("x_1"), {"x": 3}).to_numpy()
        array([0, 0, 1])
        """
        frozen, bits = bdds.from_dd(function, {**self.variables, **(states or {})}, self.variable)
        inputs = [
            self.variable(name).map([state >> place & 1 for state in range(count)])
            for name, count, place in bits
        ]
        return self.thaw(frozen, inputs)

    def load(self, path: FilePath) -> Diagram:
        """The diagram that `Diagram.save` wrote. New names are declared.

        Returns
        -------
        Diagram
            The function, in the order of this manager.

        Raises
        ------
        InputError
            If the file cannot be read, is damaged, holds no diagram, or gives a known variable
            other states.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> mdd.Manager().variable("x", 3).save("x.mdd")
        >>> mdd.Manager().load("x.mdd").support
        ('x',)
        """
        known = self.variables
        variables, order, frozen = storage.SavedDiagram.read(path, known)
        names = list(variables)
        if known:
            for number in order:
                self.variable(names[number], variables[names[number]])
        else:
            self.declare_all(variables, order)
        return self.thaw(frozen, [self.variable(name) for name in names])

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
        handles = [self.handle_of(operand) for operand in inputs]
        return Diagram(self, self.engine.substitute(frozen.raw, handles, codes or frozen.codes))

    def __reduce__(self) -> NoReturn:
        raise InputError("a manager cannot be copied or pickled; save its diagrams instead")

    def __repr__(self) -> str:
        return f"<Manager: {len(self.names)} variables, {self.totals().nodes} nodes>"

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
