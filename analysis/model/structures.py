"""The standard ways to combine components."""

from numbers import Integral

from mdd.errors import InputError

from .expression import Expression, Gate, Kind, Operand, as_expression, gate


def series(*operands: Operand) -> Expression:
    """The lowest of the operands: the weakest link, or the bottleneck of a flow.

    Returns
    -------
    Expression
        The minimum, state by state.

    Raises
    ------
    InputError
        If there is no operand, or one is neither an expression nor a number.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.9), ra.Component("b", 0.5)
    >>> ra.System(ra.series(a, b)).availability()
    0.45
    """
    return Gate(Kind.MINIMUM, _some("series", operands))


def parallel(*operands: Operand) -> Expression:
    """The highest of the operands: any one of them is enough.

    Returns
    -------
    Expression
        The maximum, state by state.

    Raises
    ------
    InputError
        If there is no operand, or one is neither an expression nor a number.

    Examples
    --------
    >>> a, b = ra.Component("a", 0.5), ra.Component("b", 0.5)
    >>> ra.System(ra.parallel(a, b)).availability()
    0.75
    """
    return Gate(Kind.MAXIMUM, _some("parallel", operands))


def k_out_of_n(k: int, *operands: Operand) -> Expression:
    """The k-th highest of the operands: the system *works* at a level if k of them do.

    A group that *fails* when f of its n members fail is ``k_out_of_n(n - f + 1, ...)``.

    Returns
    -------
    Expression
        The highest value that at least `k` operands reach.

    Raises
    ------
    InputError
        If `k` is not a whole number from 1 to the number of operands, or an operand is neither an
        expression nor a number.

    Examples
    --------
    >>> pumps = [ra.Component(name, 0.75) for name in "abc"]
    >>> ra.System(ra.k_out_of_n(2, *pumps)).availability()
    0.84375
    """
    if not isinstance(k, Integral):
        raise InputError(f"k_out_of_n takes a whole number first, not {k!r:.60}")
    count = len(parts := _some("k_out_of_n", operands))
    if not 1 <= k <= count:
        raise InputError(f"k_out_of_n of {count} operands needs a k from 1 to {count}, not {k!r}")
    return Gate(Kind.KTH_LARGEST, parts, int(k))


def bridge(x1: Operand, x2: Operand, x3: Operand, x4: Operand, x5: Operand) -> Expression:
    """The paths x1–x2 and x4–x5, with x3 joining their middles.

    Returns
    -------
    Expression
        The value of the best path, where a path is as good as its worst part.

    Raises
    ------
    InputError
        If an operand is neither an expression nor a number.

    Examples
    --------
    >>> links = [ra.Component(name, 0.9) for name in "abcde"]
    >>> round(ra.System(ra.bridge(*links)).availability(), 5)
    0.97848
    """
    return parallel(series(x1, x2), series(x4, x5), series(x1, x3, x5), series(x2, x3, x4))


def total(*operands: Operand) -> Expression:
    """The sum of the operands, such as the output of generating units.

    Returns
    -------
    Expression
        The sum, state by state, which is exact.

    Raises
    ------
    InputError
        If there is no operand, or one is neither an expression nor a number.

    Examples
    --------
    >>> units = [ra.Component(name, [0.5, 0.5], performance=[0, 12]) for name in ("G1", "G2")]
    >>> ra.System(ra.total(*units)).performance
    array([ 0., 12., 24.])
    """
    return Gate(Kind.SUM, _some("total", operands))


def where(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    """`then` in the states where `condition` is nonzero, and `otherwise` in the rest.

    Returns
    -------
    Expression
        One of the two, state by state.

    Raises
    ------
    InputError
        If an operand is neither an expression nor a number.

    Examples
    --------
    >>> valve, pump = ra.Component("valve", 0.5), ra.Component("pump", [0.25, 0.25, 0.5])
    >>> ra.System(ra.where(valve, pump, 0)).state_probabilities()
    array([0.625, 0.125, 0.25 ])
    """
    return gate(Kind.WHERE, condition, then, otherwise)


def _some(structure: str, operands: tuple[Operand, ...]) -> tuple[Expression, ...]:
    if not operands:
        raise InputError(f"{structure} needs at least one operand")
    for operand in operands:
        if not isinstance(operand, Expression):
            return tuple(map(as_expression, operands))
    return operands  # type: ignore[return-value]
