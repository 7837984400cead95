"""Models of industrial size, generated here, whose answers are known in another way."""

import itertools
import json
import math
import random
import subprocess
import sys
from functools import cache, reduce

import networkx as nx
import pytest
from dd.bdd import BDD

from mdd import analysis as ra
from tests.tolerance import approx

WITHOUT_NUMPY = """
import sys
from mdd.analysis.cli import main
main(["analyze", sys.argv[1], "--only", "probabilities,cuts", "--rows", "0", "--json"])
sys.exit("numpy" in sys.modules)
"""


def tangled_tree(seed, kinds, size=60):
    """Gates that share events and one another, and the events' probabilities. g0 is the top."""
    rng = random.Random(seed)
    chances = {f"e{i}": 10 ** rng.uniform(-5, -1) for i in range(size)}
    gates = {}
    for i in range(size - 1):
        kind = rng.choice(kinds)
        below = [f"g{j}" for j in (2 * i + 1, 2 * i + 2) if j < size - 1]
        shared = [f"e{i}", f"e{(i + rng.randrange(1, 4)) % size}", f"e{(i + 4) % size}"]
        gates[f"g{i}"] = kind, [*below, *shared][: 2 if kind == "xor" else 3]
    return gates, chances


def write_tree(path, gates, chances):
    def formula(kind, operands):
        tags = [f'<{"gate" if x in gates else "basic-event"} name="{x}"/>' for x in operands]
        return f"<{kind}{' min=' + repr('2') if kind == 'atleast' else ''}>{''.join(tags)}</{kind}>"

    used = {operand for _, operands in gates.values() for operand in operands}
    lines = [f'<define-gate name="{x}">{formula(*gate)}</define-gate>' for x, gate in gates.items()]
    lines += [
        f'<define-basic-event name="{name}"><float value="{p!r}"/></define-basic-event>'
        for name, p in chances.items()
        if name in used
    ]
    tree = "\n".join(lines)
    path.write_text(f'<opsa-mef><define-fault-tree name="t">{tree}</define-fault-tree></opsa-mef>')
    return path


class Reference:
    """The top event as a BDD of the dd package."""

    def __init__(self, gates, chances):
        self.chances, self.bdd = chances, BDD()

        @cache
        def build(name):
            if name not in gates:
                self.bdd.declare(name)
                return self.bdd.var(name)
            kind, operands = gates[name]
            parts = [build(operand) for operand in operands]
            if kind == "atleast":
                pairs = itertools.combinations(parts, 2)
                kind, parts = "or", [self.bdd.apply("and", *pair) for pair in pairs]
            return reduce(lambda a, b: self.bdd.apply(kind, a, b), parts)

        self.top = build("g0")

    def decides(self, event, occurs):
        """The states of the others in which the top occurs only with the event in this state."""
        this, other = (self.bdd.let({event: x}, self.top) for x in (occurs, not occurs))
        return self.bdd.apply("and", this, -other)

    def probability(self, function):
        @cache
        def of(node):
            if abs(node) == self.bdd.true:
                return float(node > 0)
            level, *children = self.bdd.succ(node)
            low, high = (x if node > 0 else -x for x in children)
            chance = self.chances[self.bdd.var_at_level(level)]
            return (1 - chance) * of(low) + chance * of(high)

        return of(function)


@pytest.mark.parametrize("kinds", [("and", "or"), ("or", "atleast"), ("and", "or", "xor")])
def test_a_tangled_tree_is_solved_by_the_command_without_numpy(tmp_path, kinds):
    tree = tangled_tree(1, kinds)
    command = [sys.executable, "-c", WITHOUT_NUMPY, write_tree(tmp_path / "tree.xml", *tree)]
    (found,) = json.loads(subprocess.check_output(command))["systems"]
    reference = Reference(*tree)
    assert found["state_probabilities"][0] == approx(reference.probability(reference.top), 1e-12)
    assert found["cut_vectors"][0]["count"] > 0


def test_a_failure_and_a_repair_both_matter_in_a_tree_that_is_not_monotone(tmp_path):
    tree = tangled_tree(2, ("and", "or", "xor"), size=30)
    system, reference = ra.load(write_tree(tmp_path / "tree.xml", *tree)), Reference(*tree)
    failure, repair = (ra.birnbaum(system, ra.drops_below(1), step) for step in (-1, +1))
    gradient, both_matter = ra.gradient(system, 1), 0
    for name in failure:
        harm, help_ = (reference.probability(reference.decides(name, x)) for x in (True, False))
        assert (failure[name, 1], repair[name, 0]) == approx((harm, help_))
        assert gradient[name] == approx(harm - help_)
        both_matter += harm > 0 and help_ > 0
    assert both_matter
    lower, higher = ra.monotonicity_violation(system)
    assert system.evaluate(lower) > system.evaluate(higher)


def test_the_likeliest_of_a_hundred_billion_cut_sets(tmp_path):
    trains = {f"train{i}": ("or", [f"e{i}_{j}" for j in range(10)]) for i in range(11)}
    gates = {"top": ("or", ["all", "pair"]), "all": ("and", list(trains)), **trains}
    gates["pair"] = "and", ["e0_9", "flood"]
    chances = {f"e{i}_{j}": 0.5 / (1 + j * (i + 1)) for i in range(11) for j in range(10)}
    path = write_tree(tmp_path / "tree.xml", gates, chances | {"flood": 1e-9})
    cuts = ra.minimal_cut_vectors(ra.load(path), 1)
    assert cuts.counts_by_order() == {2: 1, 11: 10**11}
    assert cuts.filter(order=11).count() == cuts.count() - 1 == 10**11
    (first, most), (second, next_most) = cuts.most_probable(2)
    assert (most, next_most) == approx((0.5**11, 0.5**12))
    assert set(cuts.named(first)) == {f"e{i}_0" for i in range(11)}
    assert second in cuts


@pytest.mark.parametrize("side", [2, 7])
def test_a_self_dual_grid_is_crossed_half_of_the_time(side):
    """Either working links cross it from west to east, or failed ones cut it, in the same ways."""
    graph = nx.Graph()
    for row, column in itertools.product(range(side), repeat=2):
        left = f"{row},{column}" if column else "west"
        graph.add_edge(left, f"{row},{column + 1}" if column + 1 < side else "east")
        if row and column:
            graph.add_edge(left, f"{row - 1},{column}")
    crossed = [ra.network(graph, ["west", "east"], p).availability() for p in (0.5, 0.3, 0.7)]
    assert (crossed[0], math.fsum(crossed[1:])) == approx((0.5, 1), rel=1e-12)
