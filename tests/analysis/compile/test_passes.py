"""Each pass of the compiler keeps the function, in every state."""

import itertools
import pickle
from collections import Counter
from functools import cache, partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mdd.analysis.compile.evaluation import evaluate
from mdd.analysis.compile.graph import MAXIMUM, MINIMUM, Graph, Op
from mdd.analysis.compile.orders import candidates
from mdd.analysis.compile.program import extract, module_at
from mdd.analysis.compile.race import race
from mdd.analysis.compile.thresholds import at_least
from mdd.errors import WorkLimitError
from mdd.flat.circuit import SharedModules
from mdd.support.limits import Limits, checkpoint
from tests.random_systems import systems


def lowered(system):
    return system.structure.compiler.graph, system.structure.root


def listed(graph, modules):
    return [module_at(graph, modules, number) for number in range(len(modules))]


def values(system, oracle, node):
    compiler = system.structure.compiler
    states = (dict(enumerate(state)) for state in oracle.states)
    return [evaluate(compiler.graph, node, state, compiler.library.block) for state in states]


def through_modules(system, state, modules):
    """The last module's value, where each sees only the values of its own inputs."""
    compiler, known = system.structure.compiler, dict(enumerate(state))
    for module in modules:
        inputs = {node: compiler.graph.constant(known[node]) for node in module.inputs}
        gate = module.gates[-1] if module.gates else module.inputs[0]
        nodes = [inputs[node] for node in module.inputs]
        for own, (_, places, _) in zip(module.gates, module.program, strict=True):
            nodes.append(compiler.graph.with_operands(own, [nodes[place] for place in places]))
        known[gate] = evaluate(compiler.graph, nodes[-1], {}, compiler.library.block)
        known[module.root] = known[gate]
    return known[modules[-1].root]


@settings(max_examples=150)
@given(systems())
def test_lowering_simplifying_and_thresholds(case):
    system, oracle, rng = case
    (graph, root), expected = lowered(system), list(oracle.phi.values())
    assert values(system, oracle, root) == expected
    assert graph.low[root] <= min(expected) <= max(expected) <= graph.high[root]
    assert oracle.is_monotone() or not graph.monotone[root]
    assert values(system, oracle, graph.circuit.simplify(root, checkpoint)) == expected
    level = int(rng.integers(oracle.levels + 1))
    assert values(system, oracle, at_least(graph, root, level)) == [x >= level for x in expected]


@given(systems())
def test_substituting_constants(case):
    system, oracle, rng = case
    (graph, root), state = lowered(system), int(rng.integers(oracle.counts[0]))
    found = values(system, oracle, graph.substitute(root, {0: graph.constant(state)}))
    assert found == [oracle.phi[state, *x[1:]] for x in oracle.states]


@pytest.mark.parametrize("most_values", [0, 2, 32])
@given(case=systems(most_states=50))
def test_splitting_into_modules(most_values, case):
    system, oracle, _ = case
    graph, root = lowered(system)
    modules = listed(graph, graph.circuit.split(root, most_values, checkpoint))
    assert set(Counter(node for module in modules for node in module.inputs).values()) <= {1}
    assert [through_modules(system, x, modules) for x in oracle.states] == [*oracle.phi.values()]


@given(systems(most_states=50))
def test_sharing_modules_among_tops(case):
    system, oracle, rng = case
    graph, root = lowered(system)
    inner = [node for node in graph.cone(root) if graph.ops[node] is not Op.CONSTANT]
    roots = [root, *rng.choice(inner or [root], 2).tolist()]
    shared = SharedModules(graph.circuit, graph.tops(roots), checkpoint)
    for before, after in zip(roots, shared.roots, strict=True):
        modules = listed(graph, shared.completed(graph.circuit.split(after, 32, checkpoint)))
        found = [through_modules(system, state, modules) for state in oracle.states]
        assert found == values(system, oracle, before)


def programs(graph, root):
    modules = graph.circuit.split(graph.circuit.simplify(root, checkpoint), 32, checkpoint)
    return [module.program for module in listed(graph, modules)]


@given(st.randoms(use_true_random=False))
def test_no_pass_depends_on_the_numbers_of_the_nodes(rng):
    gates = {
        gate: (rng.choice([MINIMUM, MAXIMUM]), rng.sample(range(gate), rng.randint(2, 4)))
        for gate in range(12, 30)
    }

    def compiled(first):
        graph = Graph([2] * 12)

        @cache
        def node(gate):
            op, operands = gates.get(gate, (None, ()))
            return graph.extremum(op, list(map(node, operands))) if op else gate

        for gate in first:
            programs(graph, node(gate))
        return programs(graph, graph.extremum(MAXIMUM, [node(27), node(28), node(29)]))

    assert compiled([]) == compiled(rng.sample(sorted(gates), len(gates)))


def test_the_laws_of_simplifying():
    graph, (a, b, c, d) = Graph([2] * 4), range(4)
    low, high = (partial(graph.extremum, op) for op in (MINIMUM, MAXIMUM))
    no = graph.negation
    for before, after in [
        (high([a, high([b, high([a, c])])]), high([a, b, c])),
        (high([a, low([a, b])]), a),
        (high([low([a, b]), low([a, c])]), low([a, high([b, c])])),
        (low([a, d, no(high([no(a), no(b)]))]), low([d, low([a, b])])),
    ]:
        assert graph.circuit.simplify(before, checkpoint) == after


def test_twins_and_independent_operands_become_modules():
    graph, (twin, other_twin, a, b, c, d) = Graph([2] * 6), range(6)
    left, right = (graph.extremum(MINIMUM, [twin, other_twin, x]) for x in (a, b))
    root = graph.extremum(MAXIMUM, [c, graph.negation(left), right, d])
    found = [set(x.inputs) for x in listed(graph, graph.circuit.split(root, 2, checkpoint))]
    assert {twin, other_twin} in found
    assert any({c, d} <= inputs and inputs.isdisjoint({a, b}) for inputs in found)


@given(systems())
def test_a_graph_is_the_same_after_pickling(case):
    system, oracle, _ = case
    graph, root = lowered(system)
    shared = SharedModules(graph.circuit, graph.tops([root, root]), checkpoint)
    copy = pickle.loads(pickle.dumps(system))
    assert values(copy, oracle, root) == list(oracle.phi.values())
    assert lowered(copy)[0].monotone[shared.roots[0]] == graph.monotone[shared.roots[0]]
    assert len(lowered(copy)[0].circuit) == len(graph.circuit)


@given(systems())
def test_every_order_builds_the_function(case):
    system, oracle, _ = case
    module, library = extract(*lowered(system)), system.structure.compiler.library
    inputs = [range(oracle.counts[node]) for node in module.inputs]
    states = [[state[node] for node in module.inputs] for state in oracle.states]
    for order in candidates(len(inputs), module.program, library.block_order):
        assert sorted(order) == list(range(len(inputs)))
        diagram, _ = race(inputs, module.program, [order], library.block, Limits.of(), False)
        assert diagram.evaluate_many(states).tolist() == list(oracle.phi.values())


def test_a_race_keeps_all_its_runners_to_one_budget():
    count = 24
    pairs = [(Op.EQUAL, (i, i + count), None) for i in range(count)]
    program = (*pairs, (Op.MINIMUM, tuple(range(2 * count, 3 * count)), None))
    apart, close = list(range(2 * count)), [*itertools.chain(*(pair for _, pair, _ in pairs))]
    arguments = [range(2)] * 2 * count, program, [apart, close], None
    diagram, steps = race(*arguments, Limits.of(), False)
    assert diagram.count(1) == 2**count
    with pytest.raises(WorkLimitError):
        race(*arguments, Limits.of()._replace(steps=steps // 2), False)
