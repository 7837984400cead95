"""What the form of a function tells about the cheapest way to compile it."""

from __future__ import annotations

from mdd.support.records import NamedTuple

from ..model.block import Block, SearchedBlock
from .build import Blocks
from .compiler import MOST_MODULE_VALUES
from .graph import BLOCK, KTH_LARGEST, SUM, Graph, Op

_SMALL_BLOCK = 200  # nodes
_SMALL_NETWORK = 20  # links and nodes
_FEW_OPERANDS = 8
_MAY_BE_LARGE = {BLOCK, KTH_LARGEST, SUM}
_LATTICE = {Op.INPUT, Op.CONSTANT, Op.MINIMUM, Op.MAXIMUM, Op.KTH_LARGEST, Op.PRODUCT}


class Traits(NamedTuple):
    is_modular: bool
    """Every gate is a small module, so the whole answers for any level as cheaply as anything."""
    is_tangled_lattice: bool
    """It is not, but a threshold passes through every gate, and is far smaller than the whole."""
    is_large_block: bool


def traits_of(graph: Graph, root: int, blocks: Blocks) -> Traits:
    def is_large(node: int) -> bool:
        if isinstance(block := graph.parameter(node), SearchedBlock):
            return len(graph.operands[node]) > _SMALL_NETWORK
        if isinstance(block, Block):
            return blocks(block).node_count > _SMALL_BLOCK
        return graph.ops[node] in (KTH_LARGEST, SUM) and len(graph.operands[node]) > _FEW_OPERANDS

    ops, lowest, highest, is_tree = graph.circuit.census(root)
    has_large = not _MAY_BE_LARGE.isdisjoint(ops) and any(map(is_large, graph.cone(root)))
    is_modular = is_tree and highest - lowest < MOST_MODULE_VALUES and not has_large
    is_large_block = graph.ops[root] is BLOCK and is_large(root)
    return Traits(is_modular, not is_modular and _LATTICE.issuperset(ops), is_large_block)
