"""A model as a flat list of gates. The components are the first parts, and the gates follow."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mdd import container
from mdd.container import entry, expect, list_of
from mdd.errors import InputError
from mdd.files import FilePath
from mdd.frozen import FrozenDiagram
from mdd.manager import MAX_STATES
from mdd.storage import SavedDiagram

from ...model.block import Block
from ...model.component import Component
from ...model.diagram_block import DiagramBlock
from ...model.expression import Constant, Expression, Gate, Kind, walk
from ...model.model import Model
from ...model.structures import k_out_of_n
from ..text import stem
from . import components as stored
from . import monotonicity

_CONSTANT = "constant"
_BINARY = ("-", "==", "!=", "<", "<=", ">", ">=")
_OPERAND_COUNTS = {Kind.NOT: 1, Kind.STATE: 1, Kind.WHERE: 3} | {Kind(x): 2 for x in _BINARY}
_MOST_LEVELS = 10_000_000


def write(path: FilePath, model: Model, diagram_of: Callable[[Block], FrozenDiagram]) -> None:
    """`diagram_of` gives a block's diagram, in which variable i is input i."""
    if not container.checked_path(path).lower().endswith(".mdd"):
        raise InputError(f"{path}: the name of a saved system must end in .mdd, or it cannot load")
    _check_level_names(model)
    components = stored.describe(model.components)
    places = {id(component): place for place, component in enumerate(model.components)}
    blocks: dict[Block, int] = {}
    gates: list[list[object]] = []
    for part in walk(model.expression):
        if isinstance(part, Gate):
            gates.append([part.kind.value, [places[id(x)] for x in part.operands]])
            if part.kind is Kind.BLOCK:
                gates[-1].append(blocks.setdefault(part.parameter, len(blocks)))
            elif part.kind is Kind.KTH_LARGEST:
                gates[-1].append(part.parameter)
        elif isinstance(part, Constant):
            gates.append([_CONSTANT, [], stored.exact(part.value)])
        elif id(part) not in places:
            raise InputError(f"{part!r} is used, but is not among the components")
        places.setdefault(id(part), len(places))
    document = {
        "kind": "system",
        "name": model.name,
        "levels": model.levels,
        "level_names": model.level_names,
        "assumptions": model.assumptions,
        **components,
        "gates": gates,
        "root": places[id(model.expression)],
        "blocks": [
            {"sizes": list(map(int, x.sizes)), "monotone": x.monotone, "scale": x.performance_scale}
            for x in blocks
        ],
    }
    container.write(path, document, list(map(diagram_of, blocks)))


def read(path: FilePath) -> Model:
    """A saved diagram gives a model too, whose components have no probabilities."""
    with container.reading(path) as (document, diagrams):
        if (kind := expect(document["kind"], str)) == "diagram":
            return _of_diagram(stem(path), SavedDiagram.of(document, diagrams))
        if kind != "system":
            raise ValueError(f"unknown kind {kind!r}")
        return _of_system(document, diagrams)


def _of_diagram(name: str, saved: SavedDiagram) -> Model:
    components = tuple(Component(x, states=count) for x, count in saved.variables.items())
    stored.check_size(components)
    block = DiagramBlock(saved.frozen, list(saved.variables.values()))
    return Model(name, block(*components), components)


def _of_system(document: dict[str, Any], diagrams: list[FrozenDiagram]) -> Model:
    components = stored.restore(document)
    blocks = [
        _block(*each) for each in zip(list_of(document["blocks"], dict), diagrams, strict=True)
    ]
    parts: list[Expression] = list(components)
    for name, operands, *parameters in list_of(document["gates"], list):
        chosen = tuple(entry(parts, place) for place in expect(operands, list))
        parts.append(_gate(expect(name, str), chosen, parameters, blocks))
    levels, names = document["levels"], document["level_names"]
    if levels is not None and not 1 <= expect(levels, int) <= _MOST_LEVELS:
        raise ValueError(f"a system cannot have {levels} levels")
    model = Model(
        expect(document["name"], str),
        entry(parts, document["root"]),
        components,
        levels,
        None if names is None else tuple(list_of(names, str)),
        tuple(list_of(document["assumptions"], str)),
    )
    _check_level_names(model)
    return model


def _check_level_names(model: Model) -> None:
    if model.level_names is not None and len(model.level_names) != model.levels:
        raise InputError(f"there are {len(model.level_names)} names for {model.levels} levels")


def _block(described: dict[str, Any], diagram: FrozenDiagram) -> Block:
    sizes, scale = list_of(described["sizes"], int), described["scale"]
    if not all(1 <= size <= MAX_STATES for size in sizes):
        raise ValueError(f"a block's input may have 1 to {MAX_STATES} values")
    if scale is not None and expect(scale, int) < 1:
        raise ValueError("a block's scale must be 1 or more")
    container.check_variables(diagram, sizes)
    is_monotone = expect(described["monotone"], bool) and monotonicity.is_proved(diagram)
    block = DiagramBlock(diagram, sizes, is_monotone)
    block.performance_scale = scale
    return block


def _gate(
    name: str, operands: tuple[Expression, ...], parameters: list[object], blocks: list[Block]
) -> Expression:
    if name == _CONSTANT and not operands:
        (value,) = parameters
        return Constant(stored.number(value))
    if (kind := Kind(name)) is Kind.BLOCK:
        (number,) = parameters
        return entry(blocks, number)(*operands)
    if kind is Kind.KTH_LARGEST:
        (k,) = parameters
        return k_out_of_n(expect(k, int), *operands)
    if parameters or len(operands) != _OPERAND_COUNTS.get(kind, len(operands) or 1):
        raise ValueError(f"the gate {name!r} cannot have these operands")
    if kind is Kind.STATE and not isinstance(operands[0], Component):
        raise ValueError("only a component has a state")
    return Gate(kind, operands)
