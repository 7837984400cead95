"""Binary decision diagrams of the `dd` package, in and out.

A variable with two states is one bit of the same name. One with more is the bits ``x_0``,
``x_1``, ... of its state, lowest first, as in `dd.bitvector`. Codes past the last state are unused.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from ..errors import InputError
from ..flat.frozen import FrozenDiagram
from ..support.values import Value, encode

# dd.autoref and dd.cudd each have their own two classes, and dd need not be installed.
type Bdd = Any
type BddFunction = Any


class Bit(NamedTuple):
    """One binary digit of a variable's state."""

    name: str
    state_count: int
    place: int


def to_dd(
    frozen: FrozenDiagram,
    counts: Mapping[str, int],
    order: Sequence[str],
    bdd: Bdd | None,
    value: Value,
) -> BddFunction:
    """The BDD of the states with the value. `counts` lists the variables by number."""
    if bdd is None:
        bdd = _new_bdd()
    if not hasattr(bdd, "declare") or isinstance(bdd.true, int):
        raise InputError("expected the BDD manager of dd.autoref or dd.cudd")
    names, bits = list(counts), _bits_of(counts)
    bdd.declare(*(bit for name in order for bit in reversed(bits[name])))

    def choice(name: str, branches: Sequence[BddFunction]) -> BddFunction:
        for bit in map(bdd.var, bits[name]):
            lows, highs = branches[::2], [*branches[1::2], bdd.false]
            branches = [bdd.ite(bit, high, low) for low, high in zip(lows, highs, strict=False)]
        return branches[0]

    code = encode(value)
    functions = [None] * frozen.node_count
    functions += [bdd.true if each == code else bdd.false for each in frozen.codes]
    for variable, first, children in reversed(list(frozen.layers())):
        for node, row in enumerate(children.tolist(), first):
            functions[node] = choice(names[variable], [functions[child] for child in row])
    # A path that skips a variable must still exclude its unused codes.
    in_use = bdd.true
    for name in reversed(order):
        in_use = choice(name, [in_use] * counts[name])
    return functions[0] & in_use


def from_dd(
    function: BddFunction, counts: dict[str, int], declare: Callable[[str, int], object]
) -> tuple[FrozenDiagram, list[Bit]]:
    """The BDD, and what each of its levels tests. Declares the variables, in the BDD's order."""
    if not hasattr(function, "bdd") or not hasattr(function, "negated"):
        raise InputError(f"expected a function of dd.autoref or dd.cudd, not {function!r:.60}")
    owners = {bit: (name, i) for name, own in _bits_of(counts).items() for i, bit in enumerate(own)}
    bdd = function.bdd
    for bit in sorted(bdd.vars, key=bdd.level_of_var):
        if not isinstance(bit, str):
            raise InputError(f"a variable's name is text, not {bit!r}")
        name, _ = owners.setdefault(bit, (bit, 0))
        if bit == name and counts.setdefault(name, 2) != 2:
            raise InputError(f"{name!r} is one bit in the BDD, but has {counts[name]} states")
        declare(name, counts[name])
    for name, count in counts.items():
        declare(name, count)
    frozen, tested = _frozen(function)
    return frozen, [
        Bit(name, counts[name], place) for name, place in map(owners.__getitem__, tested)
    ]


def _new_bdd() -> Bdd:
    if find_spec("dd") is None:
        raise ImportError("BDDs need the package dd: pip install 'mdd-reliability[dd]'")
    return import_module("dd.cudd" if find_spec("dd.cudd") else "dd.autoref").BDD()


def _bits_of(counts: Mapping[str, int]) -> dict[str, list[str]]:
    for name, count in counts.items():
        if not isinstance(count, int) or count < 1:
            raise InputError(f"{name!r} needs a whole number of states, not {count!r}")
    bits = {
        name: [name] if count == 2 else [f"{name}_{i}" for i in range((count - 1).bit_length())]
        for name, count in counts.items()
    }
    for bit, uses in Counter(bit for own in bits.values() for bit in own).most_common(1):
        if uses > 1:
            raise InputError(f"{bit!r} would name a bit of two variables; rename one")
    return bits


def _frozen(function: BddFunction) -> tuple[FrozenDiagram, list[str]]:
    """The BDD without complement edges, and the bit that each of its levels tests."""
    bdd = function.bdd
    levels: dict[str, dict[int, list[int]]] = {}
    # dd numbers a function apart from its complement. Holding each keeps its number in use.
    met, pending = {int(each): each for each in (bdd.false, bdd.true)}, [function]
    while pending:
        if int(node := pending.pop()) not in met:
            met[int(node)] = node
            children = [~child if node.negated else child for child in (node.low, node.high)]
            levels.setdefault(node.var, {})[int(node)] = list(map(int, children))
            pending += children
    bits = sorted(levels, key=bdd.level_of_var)
    if not bits:
        return FrozenDiagram.from_layers([], [int(function == bdd.true)]), []
    listed = [*(node for bit in bits for node in levels[bit]), int(bdd.false), int(bdd.true)]
    numbers = {node: number for number, node in enumerate(listed)}
    edges = [numbers[child] for bit in bits for row in levels[bit].values() for child in row]
    widths = [len(levels[bit]) for bit in bits]
    return FrozenDiagram.from_arrays(range(len(bits)), [2] * len(bits), widths, edges, [0, 1]), bits
