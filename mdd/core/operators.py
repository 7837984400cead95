"""Operations that have no Python operator."""

from collections.abc import Mapping, Sequence
from typing import Literal

lazy from numpy.typing import ArrayLike

from .. import _kernel
from .._kernel import Operation
from ..errors import InputError, WorkLimitError
from ..support.values import STAR, Value, decode, encode, encode_array
from .algebra import Operand
from .manager import Diagram

# Reading a member of an enum costs as much as a small operation does.
_MINIMUM, _MAXIMUM = Operation.MINIMUM, Operation.MAXIMUM


def minimum(*operands: Operand) -> Diagram:
    """The lowest of the operands in each state; integers are constants.

    Returns
    -------
    Diagram
        In the manager of the operands.

    Raises
    ------
    InputError
        If no operand is a diagram, they belong to different managers, or one takes the value ``*``.
    LimitError
        If the work does not fit the manager's limits.

    Examples
    --------
    >>> x = mdd.Manager().variable("x", 3)
    >>> mdd.minimum(x, 1).to_numpy()
    array([0, 1, 1])
    """
    return _fold(_MINIMUM, operands)


def maximum(*operands: Operand) -> Diagram:
    """The highest of the operands in each state; integers are constants.

    Returns
    -------
    Diagram
        In the manager of the operands.

    Raises
    ------
    InputError
        If no operand is a diagram, they belong to different managers, or one takes the value ``*``.
    LimitError
        If the work does not fit the manager's limits.

    Examples
    --------
    >>> x = mdd.Manager().variable("x", 3)
    >>> mdd.maximum(x, 1).to_numpy()
    array([1, 1, 2])
    """
    return _fold(_MAXIMUM, operands)


def total(*operands: Operand) -> Diagram:
    """The sum of the operands in each state."""
    return _fold(Operation.SUM, operands)


def where(condition: Operand, then: Operand, otherwise: Operand) -> Diagram:
    """`then` in the states where `condition` is nonzero, and `otherwise` in the rest.

    Returns
    -------
    Diagram
        In the manager of the operands.

    Raises
    ------
    InputError
        If no operand is a diagram, they belong to different managers, or the condition takes the
        value ``*``.
    LimitError
        If the work does not fit the manager's limits.

    Examples
    --------
    >>> x = mdd.Manager().variable("x", 3)
    >>> mdd.where(x == 1, 9, x).to_numpy()
    array([0, 9, 2])
    """
    some = _a_diagram((condition, then, otherwise))
    branches = map(some.manager.handle_of, (then, otherwise))
    return some.wrap(some.manager.engine.choose(some.numeric(condition), *branches))


def closure(
    diagram: Diagram,
    extremum: Literal["maximum", "minimum"] = "maximum",
    over: Literal["below", "above"] = "below",
) -> Diagram:
    """In each state x, the extremum of the diagram over all states y ≤ x, or all y ≥ x.

    The maximum over those below is the lowest monotone function that is nowhere under the
    diagram. The minimum over those above is the highest that is nowhere over it.

    Returns
    -------
    Diagram
        A monotone function: rising for those two, and falling for the other two.

    Raises
    ------
    InputError
        If a choice is unknown, or the diagram takes the value ``*``.
    LimitError
        If the work does not fit the manager's limits.

    Examples
    --------
    >>> x = mdd.Manager().variable("x", 4)
    >>> mdd.closure(x == 1).to_numpy()
    array([0, 1, 1, 1])
    """
    if extremum not in ("maximum", "minimum") or over not in ("below", "above"):
        raise InputError("a closure is the 'maximum' or 'minimum', over 'below' or 'above'")
    operation = _MAXIMUM if extremum == "maximum" else _MINIMUM
    handle = _a_diagram((diagram,)).numeric(diagram)
    return diagram.wrap(diagram.manager.engine.closure(handle, operation, over == "below"))


class Operator:
    """An operation on two diagrams that is given by a table of values.

    Parameters
    ----------
    table
        Rows and columns for the values 0, 1, ... of the left and the right operand; or a dict from
        pairs of values to results, in which `STAR` may stand too.

    Raises
    ------
    InputError
        If the table is malformed; or, in a call, if it lacks the values of the operands.

    Examples
    --------
    >>> manager = mdd.Manager()
    >>> x, y = manager.variable("x", 2), manager.variable("y", 2)
    >>> implies = mdd.Operator([[1, 1], [0, 1]])
    >>> implies(x, y).equals(~x | y)
    True
    """

    def __init__(self, table: Mapping[tuple[Value, Value], Value] | ArrayLike) -> None:
        cells: Sequence[int | None]
        if isinstance(table, Mapping):
            if not all(isinstance(key, tuple) and len(key) == 2 for key in table):
                raise InputError("the keys of an operator's table are pairs of values")
            entries = {(encode(a), encode(b)): encode(result) for (a, b), result in table.items()}
            left, right = (sorted({key[side] for key in entries}) for side in (0, 1))
            cells = [entries.get((a, b)) for a in left for b in right]
        else:
            codes = encode_array(table)
            if codes.ndim != 2:
                raise InputError("an operator's table has rows and columns")
            left, right = (list(range(count)) for count in codes.shape)
            cells = codes.ravel().tolist()
        self._table = _kernel.Table(left, right, cells)
        self._domains = frozenset(left), frozenset(right)

    def __call__(self, left: Operand, right: Operand) -> Diagram:
        """The operation on two diagrams, or on a diagram and a constant.

        Returns
        -------
        Diagram
            The entry of the table for their values, in each state.

        Raises
        ------
        InputError
            If no operand is a diagram, they belong to different managers, or the table lacks their
            values.
        LimitError
            If the work does not fit the manager's limits.

        Examples
        --------
        >>> x = mdd.Manager().variable("x", 3)
        >>> mdd.Operator([[5], [6], [7]])(x, 0).values
        (5, 6, 7)
        """
        some = _a_diagram((left, right))
        handles = [some.manager.handle_of(left), some.manager.handle_of(right)]
        # A shortcut would hide a value that the table lacks.
        for handle, domain in zip(handles, self._domains, strict=True):
            if not all(code in domain for code in range(handle.low, handle.high + 1)):
                for code in set(some.manager.engine.freeze(handle).values) - domain:
                    raise InputError(f"the operator's table lacks the value {decode(code)}")
        return some.wrap(some.manager.engine.look_up(self._table, *handles))


_TABLE_II = Operator(
    {
        (STAR, STAR): STAR, (STAR, 0): 0, (STAR, 1): 1,
        (0, STAR): 0,       (0, 0): 0,    (0, 1): 0,
        (1, STAR): 1,       (1, 0): 0,    (1, 1): 1,
    }
)  # fmt: skip


def intersect(*operands: Operand) -> Diagram:
    """The intersection of Table II, for the values 0, 1 and ``*``: a ``*`` yields to the other.

    Returns
    -------
    Diagram
        ``*`` where all are ``*``; elsewhere the lowest of those that are not.

    Raises
    ------
    InputError
        If no operand is a diagram, they belong to different managers, or one takes another value.
    LimitError
        If the work does not fit the manager's limits.

    Examples
    --------
    >>> x = mdd.Manager().variable("x", 3)
    >>> mdd.intersect(x.map([mdd.STAR, mdd.STAR, 1]), x.map([mdd.STAR, 1, 0])).to_numpy()
    array([*, 1, 0], dtype=object)
    """
    manager = _a_diagram(operands).manager
    diagrams = [Diagram(manager, manager.handle_of(operand)) for operand in operands]
    result = manager.constant(STAR)
    for diagram in sorted(diagrams, key=lambda diagram: -diagram.top_level):
        result = _TABLE_II(diagram, result)
    return result


def truncate(
    diagram: Diagram, probabilities: Sequence[float], most_nodes: int, upward: bool
) -> Diagram:
    """A bound on the diagram, from above or below, with at most so many nodes and a similar mean.

    The probabilities are those of each state of each variable, as declared.
    """
    engine = diagram.manager.engine
    return diagram.wrap(engine.truncate(diagram.handle, probabilities, most_nodes, upward))


def advance_fold(operands: Sequence[Diagram], is_minimum: bool) -> list[Diagram]:
    """The minimum or the maximum alone; or, if the manager's steps ran out, what remains of it."""
    operation, some = _MINIMUM if is_minimum else _MAXIMUM, operands[0]
    handles = some.manager.engine.fold(operation, [operand.handle for operand in operands])
    return [some.wrap(handle) for handle in handles]


def _fold(operation: Operation, operands: tuple[Operand, ...]) -> Diagram:
    some = _a_diagram(operands)
    if len(operands) == 2:
        return some.apply(operation, operands[0], operands[1])
    result, *rest = some.manager.engine.fold(operation, [*map(some.numeric, operands)])
    if rest:
        raise WorkLimitError
    return some.wrap(result)


def _a_diagram(operands: tuple[Operand, ...]) -> Diagram:
    for operand in operands:
        if isinstance(operand, Diagram):
            return operand
    raise InputError("at least one operand must be a diagram; give them one by one, not as a list")
