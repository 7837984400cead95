"""Random systems, each with an oracle that evaluates the same formula in plain Python."""

import itertools
import math
import operator

from hypothesis import strategies as st

from mdd import analysis as ra
from tests.oracle import Oracle
from tests.strategies import generators, monotone_table, random_distribution, random_table

MONOTONE = [
    (ra.series, min, 3),
    (ra.parallel, max, 3),
    (ra.series, min, 2),
    (ra.parallel, max, 2),
    (ra.series, min, 2),
    (ra.parallel, max, 2),
    (lambda *x: ra.k_out_of_n(2, *x), lambda *x: sorted(x)[-2], 3),
    (lambda *x: ra.k_out_of_n(3, *x), lambda *x: sorted(x)[-3], 4),
    (lambda a, b: ra.series(ra.total(a, b), 3), lambda a, b: min(a + b, 3), 2),
    (lambda a, b: ra.series(a * b, 3), lambda a, b: min(a * b, 3), 2),
    (lambda a, b: ra.where(a >= 1, b, 0), lambda a, b: b if a >= 1 else 0, 2),
    (lambda a: 2 * (a > 1), lambda a: 2 * (a > 1), 1),
    (operator.and_, lambda a, b: bool(a and b), 2),
    (operator.or_, lambda a, b: bool(a or b), 2),
]
OTHERS = [
    (operator.invert, operator.not_, 1),
    (operator.invert, operator.not_, 1),
    (operator.xor, lambda a, b: bool(a) != bool(b), 2),
    (ra.where, lambda a, b, c: b if a else c, 3),
    (lambda a, b: ra.parallel(a - b, 0), lambda a, b: max(a - b, 0), 2),
    (lambda a, b: (a - b) | 0, operator.ne, 2),
    *((op, op, 2) for op in (operator.eq, operator.ne, operator.lt, operator.le, operator.ge)),
    *(
        (op, op, 1)
        for op in (lambda a: a == 0, lambda a: a == 1, lambda a: a != 2, lambda a: a <= 1)
    ),
]


def _components(rng, most_states):
    counts = []
    widest = rng.choice([2, 3, 4])
    while math.prod(counts) * widest <= most_states and (len(counts) < 2 or rng.random() < 0.9):
        counts.append(int(rng.integers(2, widest + 1)))
    rows = [random_distribution(rng, count).tolist() for count in counts]
    return [ra.Component(f"x{i}", row) for i, row in enumerate(rows)], rows


def _formula(rng, components, gates):
    """Some formulas are trees, some share nearly everything, and most have a few modules."""
    unused = [(c, operator.itemgetter(i)) for i, c in enumerate(components)]
    used, sharing = [], rng.choice([0, 0.2, 0.5])
    for _ in range(20):
        ours, plain, arity = gates[rng.integers(len(gates))]
        operands = []
        while len(operands) < arity:
            if unused and (not used or rng.random() >= sharing):
                operands.append(unused.pop(rng.integers(len(unused))))
            else:
                operands.append((used or operands)[rng.integers(len(used or operands))])
        used += operands
        values = [value for _, value in operands]
        expression = ours(*(part for part, _ in operands))
        unused.append((expression, lambda x, f=plain, v=values: int(f(*(g(x) for g in v)))))
        if len(unused) == 1:
            break
    return unused[-1]


def random_system(rng, monotone, most_states=100):
    components, rows = _components(rng, most_states)
    if rng.random() < 0.3:
        table = (monotone_table if monotone else random_table)(rng, [len(row) for row in rows])
        expression, function = ra.table(table, *components), table.__getitem__
    else:
        expression, function = _formula(
            rng, components, MONOTONE if monotone else MONOTONE + OTHERS
        )
    order = [f"x{i}" for i in rng.permutation(len(rows))] if rng.random() < 0.2 else None
    return ra.System(expression, components=components, order=order), Oracle(function, rows)


def random_change(rng, levels):
    """A change, and its pairs of levels."""
    pairs = list(itertools.product(range(max(levels, 2)), repeat=2))
    j, h = int(rng.integers(1, max(levels, 2))), int(rng.integers(levels))
    own = {pair for pair in pairs if rng.random() < 0.4}
    change, holds = [
        (ra.transition(j, h), lambda a, b: (a, b) == (j, h)),
        (ra.drops_below(j), lambda a, b: a >= j > b),
        (ra.drops_below(j), lambda a, b: a >= j > b),
        (ra.reaches(j), lambda a, b: a < j <= b),
        (ra.drops_from(j), lambda a, b: a == j > b),
        (ra.rises_from(h), lambda a, b: a == h < b),
        (ra.drops(), operator.gt),
        (ra.rises(), operator.lt),
        (ra.drops() | ra.rises(), operator.ne),
        (ra.drops_below(j) | ra.reaches(j), lambda a, b: (a < j) != (b < j)),
        (ra.transitions(own), lambda a, b: (a, b) in own),
    ][rng.integers(11)]
    return change, {pair for pair in pairs if holds(*pair)}


def systems(monotone=None, most_states=100):
    """Triples of a system, its oracle and a generator of random numbers."""
    kinds = st.booleans() if monotone is None else st.just(monotone)
    return st.builds(
        lambda rng, kind: (*random_system(rng, kind, most_states), rng), generators, kinds
    )
