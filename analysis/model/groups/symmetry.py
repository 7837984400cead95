"""Which components an expression treats alike, as far as its form shows."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from mdd.support.limits import paced

from ..component import Component
from ..expression import Constant, Expression, Gate, Kind, walk

_ASSOCIATIVE = {Kind.MINIMUM, Kind.MAXIMUM, Kind.SUM, Kind.PRODUCT, Kind.AND, Kind.OR, Kind.XOR}


def roles(expression: Expression) -> dict[Component, Hashable]:
    """Two components with the same role can change states, and the value stays as it is.

    A part's role is the set of its uses. A use is a gate in which the order does not matter, or a
    place in any other gate; or, where the gate only wraps the part, that wrapping and its role.
    """
    parts = walk(expression)
    fanout = Counter(id(x) for part in parts if isinstance(part, Gate) for x in part.operands)
    uses: dict[int, list[Hashable]] = defaultdict(list)
    numbers: dict[Hashable, int] = {}
    chains: dict[int, int] = {}  # a + b + c is one sum
    found: dict[Component, Hashable] = {}
    for part in paced(reversed(parts)):
        role = numbers.setdefault(frozenset(Counter(uses[id(part)]).items()), len(numbers))
        if isinstance(part, Component):
            found[part] = role, part.exact_performance
        if not isinstance(part, Gate):
            continue
        chain = chains.get(id(part), id(part))
        wrapped, wrapping = _wrapping(part, fanout)
        for place, operand in enumerate(part.operands):
            use: Hashable = id(part), place
            if part.kind in _ASSOCIATIVE and _continues(operand, part) and fanout[id(operand)] == 1:
                chains[id(operand)], use = chain, chain
            elif place == wrapped and id(part) not in chains:
                use = wrapping, role
            elif part.kind in _ASSOCIATIVE or part.kind is Kind.KTH_LARGEST:
                use = chain
            uses[id(operand)].append(use)
    return found


def _continues(operand: Expression, gate: Gate) -> bool:
    return isinstance(operand, Gate) and operand.kind is gate.kind


def _wrapping(gate: Gate, fanout: Counter[int]) -> tuple[int | None, Hashable]:
    """The place of the one operand that is the gate's own, and all else about the gate."""
    varying = [place for place, x in enumerate(gate.operands) if not isinstance(x, Constant)]
    if len(varying) > 1:
        operands = gate.operands
        varying = [
            i for i in varying if isinstance(operands[i], Gate) or fanout[id(operands[i])] == 1
        ]
    if len(varying) != 1:
        return None, None
    others = tuple(
        None if place in varying else (x.value,) if isinstance(x, Constant) else id(x)
        for place, x in enumerate(gate.operands)
    )
    return varying[0], (gate.kind, gate.parameter, others)
