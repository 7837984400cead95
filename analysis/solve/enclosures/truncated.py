"""Both sides from truncated diagrams, which serve for any operation and any amount of sharing."""

from collections.abc import Iterable, Iterator, Mapping

from mdd import Manager
from mdd.errors import MemoryLimitError
from mdd.flat.cascade import Stage
lazy from mdd.core.bracket import Bracket

from ...compile.build import declare
from ...compile.orders import candidates
from ...compile.program import Instruction, Module, operand_count
from ...compile.truncation import Truncation
from ..enclosure import Enclosure, Side
from .remainder import Progress, Remainder

_FIRST_SIZE = 128
_STEPS_FOR_AN_OPERAND = 400  # what Python does for it


def truncations(rest: Remainder) -> Iterator[Progress]:
    """The diagrams grow from round to round, and the worse half of the orders drops out."""
    compiler = rest.query.structure.compiler
    module = rest.module(rest.root)
    orders: Iterable[list[int]] = candidates(
        len(module.inputs), module.program, compiler.library.block_order
    )
    overhead = _STEPS_FOR_AN_OPERAND * operand_count(module.program)
    size = _FIRST_SIZE
    while True:
        gaps = []
        for order in orders:
            enclosure, steps = truncated(rest, module, order, size, {}, rest.query.limits.steps)
            yield Progress(enclosure, steps + overhead)
            if enclosure.sure is enclosure.possible:
                return
            gaps.append((enclosure.gap, order))
        orders = [order for _, order in sorted(gaps)[: max(len(gaps) // 2, 1)]]
        size *= 4 if steps < overhead else 2


def truncated(
    rest: Remainder,
    module: Module,
    order: list[int],
    size: int,
    brackets: Mapping[Instruction, Bracket],
    most_steps: int,
) -> tuple[Enclosure, int]:
    query, assembly = rest.query, rest.assembly
    compiler, feeds = query.structure.compiler, assembly.feeds(module)
    manager = Manager.within(query.limits._replace(steps=most_steps))
    variables = declare(manager, assembly.shape(module, feeds)[0], order)
    truncation = Truncation(
        compiler.graph, compiler.library.block, rest.probabilities(module), size, brackets
    )
    cascades = (
        assembly.cascade(False, Stage(diagram.freeze(), feeds))
        for diagram in truncation.zeros(module, variables)
    )
    sure = Side.of(query, next(cascades))
    try:
        others = list(cascades)
        possible = Side.of(query, *sure.cascades, *others) if others else sure
    except MemoryLimitError:  # the other side takes far less, and can still grow
        possible = Enclosure.trivial(query).possible
    return Enclosure(sure, possible), manager.totals().steps
