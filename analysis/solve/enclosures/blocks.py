"""Both sides of a function with blocks whose search is too long, from those blocks' brackets."""

import operator
from collections.abc import Iterator, Sequence
from contextlib import suppress

from mdd.core.bracket import Bracket, Round
from mdd.errors import MemoryLimitError, WorkLimitError
from mdd.flat.cascade import Stage

from ...compile.library import is_block_alone
from ...compile.orders import candidates
from ...compile.program import Instruction, Module, operand_count
from ...model.block import SearchedBlock
from ..enclosure import Enclosure, Side
from .remainder import Progress, Remainder
from .truncated import truncated

_FIRST_SIZE = 128
_STEPS_FOR_AN_OPERAND = 100  # what Python does for it
_STEPS_TO_JOIN = 2_000_000
_STEPS_FOR_A_NODE = 64


def block_methods(rest: Remainder) -> list[Iterator[Progress]]:
    """One for each way that all the blocks have to their brackets; none if they all fit."""
    module, limits = rest.module(rest.root), rest.query.limits
    ways: dict[Instruction, Sequence[Iterator[Round]]] = {}
    peers: dict[tuple[int, ...], list[SearchedBlock]] = {}
    for node, instruction in zip(module.gates, module.program, strict=True):
        _, operands, block = instruction
        if isinstance(block, SearchedBlock) and rest.is_too_wide(block):
            earlier = peers.setdefault(operands, [])
            chances = _probabilities(rest, node, block.sizes)
            ways[instruction] = block.brackets(chances, limits, tuple(earlier))
            earlier.append(block)
    abreast = zip(*ways.values(), strict=False)
    return [_joined(rest, module, dict(zip(ways, each, strict=True))) for each in abreast]


def _probabilities(rest: Remainder, node: int, sizes: Sequence[int]) -> list[list[float]]:
    """Those of the states of each operand. They only steer the search, so a guess will do."""
    operands = rest.query.structure.compiler.graph.operands[node]
    known = (rest.distribution(rest.module(operand)) for operand in operands)
    return [
        [each.get(state, 0.0) if each else 1 / size for state in range(size)]
        for each, size in zip(known, sizes, strict=True)
    ]


def _joined(
    rest: Remainder, module: Module, searches: dict[Instruction, Iterator[Round]]
) -> Iterator[Progress]:
    """The blocks advance in step. After them, the other gates may still gain by more nodes."""
    latest: dict[Instruction, tuple[Bracket, ...]] = {}
    used: dict[int, tuple[Bracket, ...]] = {}
    best, size = Enclosure.trivial(rest.query), _FIRST_SIZE
    while best.sure is not best.possible:
        rounds = {key: each for key, search in searches.items() if (each := next(search, None))}
        latest |= {key: each.brackets for key, each in rounds.items()}
        if len(latest) < len(searches):
            return
        steps, gap = sum(each.steps for each in rounds.values()), best.gap
        for side, chosen in enumerate(zip(*latest.values(), strict=False)):
            if rounds and side in used and all(map(operator.is_, chosen, used[side], strict=False)):
                continue
            used[side] = chosen
            size = max(size, 2 * sum(x.lower.node_count + x.upper.node_count for x in chosen))
            found, more = _with(rest, module, dict(zip(latest, chosen, strict=True)), size)
            steps += more
            if found is not None:
                best = found if found.sure is found.possible else best.tightened(found)
        yield Progress(best, steps)
        if not rounds:
            if best.gap >= gap:
                return
            size *= 2


def _with(
    rest: Remainder, module: Module, known: dict[Instruction, Bracket], size: int
) -> Progress:
    """Blocks that share operands may disagree on their order, so the steps are limited."""
    query, assembly = rest.query, rest.assembly
    library, feeds = query.structure.compiler.library, assembly.feeds(module)
    if len(module.program) == 1 and is_block_alone(*assembly.shape(module, feeds)[:2]):
        ((lower, upper, _),) = known.values()
        sides = {
            x: Side.of(query, assembly.cascade(False, Stage(x, feeds))) for x in (upper, lower)
        }
        return Progress(Enclosure(sides[upper], sides[lower]), 0)

    def block_order(instruction: Instruction) -> Sequence[int]:
        if instruction not in known:
            return library.block_order(instruction)
        operands = instruction[1]
        return [*(operands[i] for i in known[instruction].order), *operands]

    order = next(candidates(len(module.inputs), module.program, block_order))
    overhead = _STEPS_FOR_AN_OPERAND * operand_count(module.program)
    budget = _STEPS_TO_JOIN + _STEPS_FOR_A_NODE * size
    with suppress(WorkLimitError, MemoryLimitError):
        enclosure, steps = truncated(rest, module, order, size, known, budget)
        return Progress(enclosure, steps + overhead)
    return Progress(None, budget + overhead)
