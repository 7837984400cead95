"""One side from the exact diagrams of relaxed circuits, from the simplest up to the real one."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from mdd.errors import WorkLimitError

from ...compile.compiler import MOST_MODULE_VALUES
from ...compile.program import module_at
from ...compile.relaxation.circuit import Circuit, Literal, circuit_of, fanouts, node_of
from ...compile.relaxation.favourite import Favourite
from ...compile.relaxation.ladder import Leaf, Rung, rungs
from ..enclosure import Enclosure, Side
from .remainder import Progress, Remainder

# What Python does for each operand of a circuit.
_STEPS_TO_RELAX = 250
_STEPS_TO_COMPILE = 800

_SHARES = 1 / 2, 1 / 10
_FIRST_BUDGET = 250_000
_GROWTH = 4
_FEW_STEPS = 100_000


class Relaxations:
    def __init__(self, rest: Remainder) -> None:
        self._rest = rest
        self._query = rest.query
        self._compiler = rest.query.structure.compiler

    def of_side(self, failed: bool) -> Iterator[Progress]:
        """The side `possible`, with operands taken to be failed; or else the side `sure`."""
        if len(self._circuit[0]) == 1:
            return
        trivial, budget, wanted = Enclosure.trivial(self._query), _FIRST_BUDGET, 0.0
        favourite = Favourite(self._compiler.library)
        for share in _SHARES:
            ladder: list[Rung] = []
            for rung in rungs(self._circuit[0], self._leaves, failed, share):
                if ladder and rung.ties < wanted:
                    break
                ladder.append(rung)
                yield Progress(None, _STEPS_TO_RELAX * _size(rung.circuit))
            # A finer ladder pays once a rung costs as much as it would.
            most = 2 * _STEPS_TO_RELAX * sum(_size(each.circuit) for each in ladder)
            while budget <= most or share == _SHARES[-1] or not wanted:
                (circuit, ties), before = ladder[-1], favourite.steps
                side, steps = self._solve(circuit, budget, favourite)
                spent = favourite.steps - before + _STEPS_TO_COMPILE * _size(circuit)
                if side is None:
                    budget *= _GROWTH
                    yield Progress(None, spent)
                    continue
                if len(ladder) == 1:
                    yield Progress(Enclosure(side, side), spent)
                    return
                found = trivial._replace(possible=side) if failed else trivial._replace(sure=side)
                yield Progress(found, spent)
                # A rung that is cut short starts anew, so it had better have enough at once.
                budget = max(budget, _GROWTH * steps)
                wanted = 1.3 * ties + 6 if steps < _FEW_STEPS else 1.05 * ties + 2
                ladder = ladder[:1] + [each for each in ladder[1:] if each.ties >= wanted]

    def _solve(
        self, circuit: Circuit, budget: int, favourite: Favourite
    ) -> tuple[Side | None, int]:
        """The side, unless a module exceeds the budget; and the most steps that one took."""
        compiler, assembly, most = self._compiler, self._query.structure.assembly(), 0
        with compiler.working(limits := self._query.limits._replace(steps=budget)):
            root = node_of(compiler.graph, circuit, self._circuit[1])
            modules = compiler.modules_of(root, MOST_MODULE_VALUES)
            for number in assembly.stages.new_shapes(modules):
                module = module_at(compiler.graph, modules, number)
                try:
                    built = favourite.build(assembly.shape(module, assembly.feeds(module)), limits)
                except WorkLimitError:
                    return None, budget
                assembly.stages.add(module.root, module.inputs, built.diagram)
                most = max(most, built.steps)
        return Side.of(self._query, assembly.cascade(monotone=False)), most

    @cached_property
    def _circuit(self) -> tuple[Circuit, list[Literal]]:
        with self._compiler.working(self._query.limits):
            return circuit_of(self._compiler.graph, self._rest.root, self._rest.is_solved)

    @cached_property
    def _leaves(self) -> dict[int, Leaf]:
        circuit, literals = self._circuit
        numbers = [number for number in fanouts(circuit) if number not in circuit]
        modules = [self._rest.module(literals[number].node) for number in numbers]
        users = Counter(node for module in modules for node in module.inputs)
        leaves = {}
        for number, module in zip(numbers, modules, strict=True):
            each = self._rest.distribution(module)
            ties = sum(users[node] > 1 for node in module.inputs)
            # One that is too large by itself has to be the first to go.
            leaves[number] = (
                Leaf(0.5, len(module.inputs))
                if each is None
                else Leaf(each.get(literals[number].is_negated, 0.0), ties)
            )
        return leaves


def _size(circuit: Circuit) -> int:
    return 1 + sum(len(vote.operands) for vote in circuit.values())
