"""A model as a flat list of gates. The components are the first parts, and the gates follow."""

from collections.abc import Callable, Collection

from mdd.core.manager import MAX_STATES, Manager
from mdd.errors import InputError
from mdd.flat.frozen import FrozenDiagram
from mdd.io import container
from mdd.io.container import entry, expect, list_of
from mdd.io.storage import SavedDiagram
from mdd.support.files import FilePath
from mdd.support.limits import paced

from ...model.block import Block, block_of
from ...model.component import Component
from ...model.diagram_block import DiagramBlock
from ...model.expression import Constant, Expression, Gate, Kind, walk
from ...model.groups.group import Member
from ...model.laws.quantity import uses
from ...model.model import Model
from ...model.sequence import Initiator
from ...model.structures import k_out_of_n
from ..text import stem
from . import components as stored
from . import groups as grouped
from . import monotonicity
from .laws import LawReader, LawWriter

_CONSTANT = "constant"
_BINARY = ("-", "==", "!=", "<", "<=", ">", ">=")
_OPERAND_COUNTS = {Kind.NOT: 1, Kind.STATE: 1, Kind.WHERE: 3} | {Kind(x): 2 for x in _BINARY}
_MOST_LEVELS = 10_000_000
_KEYS = (
    *("kind", "name", "levels", "level_names", "assumptions", "initiator"),
    *("components", "groups", "quantities", "gates", "root", "blocks", "diagrams"),
    *("descriptions", "level_descriptions", "lists_cut_sets"),
)


def write(
    path: FilePath,
    model: Model,
    diagram_of: Callable[[Block], FrozenDiagram] = lambda block: block.freeze(Manager()),
) -> None:
    """Whoever has the blocks' diagrams already, or limits for building them, gives `diagram_of`."""
    if not container.checked_path(path).lower().endswith(".mdd"):
        raise InputError(f"{path}: the name of a saved system must end in .mdd, or it cannot load")
    _check_level_names(model)
    model, laws = model.as_written(), LawWriter()
    groups = list(dict.fromkeys(x.group for x in model.components if isinstance(x, Member)))
    components = stored.describe(model.components, laws, groups)
    optional: dict[str, object] = {"groups": grouped.describe(groups, laws)} if groups else {}
    if model.initiator:
        name, frequency = model.initiator.name, model.initiator.frequency
        if model.initiator.event:  # it is among the components, and must not count twice
            frequency = None
        elif frequency is not None and "time" in uses(frequency):
            frequency = model.initiator.point_frequency
        optional["initiator"] = [name, None if frequency is None else laws.value(frequency)]
    optional |= _wording(model)
    places = {id(component): place for place, component in enumerate(model.components)}
    blocks: dict[Block, int] = {}
    gates: list[list[object]] = []
    for part in paced(walk(model.expression)):
        if isinstance(part, Gate):
            gates.append([part.kind.value, [places[id(x)] for x in part.operands]])
            if part.kind is Kind.BLOCK:
                gates[-1].append(blocks.setdefault(block_of(part), len(blocks)))
            elif part.kind is Kind.KTH_LARGEST:
                gates[-1].append(part.k)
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
        **optional,
        "components": components,
        "quantities": laws.quantities,
        "gates": gates,
        "root": places[id(model.expression)],
        "blocks": [
            {"sizes": list(map(int, x.sizes)), "monotone": x.monotone, "scale": x.performance_scale}
            for x in blocks
        ],
    }
    container.write(path, document, list(map(diagram_of, blocks)), 2 if optional else laws.version)


def _wording(model: Model) -> dict[str, object]:
    """Of a plant's descriptions, only those that a result about this model can show."""
    known = model.descriptions or {}
    shown = (model.name, *(component.name for component in model.components)) if known else ()
    given = {
        "descriptions": {name: known[name] for name in shown if name in known},
        "level_descriptions": model.level_descriptions,
        "lists_cut_sets": model.lists_cut_sets,
    }
    return {key: value for key, value in given.items() if value}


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


def _of_system(document: dict[str, object], diagrams: list[FrozenDiagram]) -> Model:
    _refuse_other_keys(document, _KEYS)
    laws = LawReader(document["quantities"])
    groups = grouped.restore(document.get("groups", []), laws)
    components = stored.restore(document["components"], laws, groups)
    blocks = [
        _block(*each) for each in zip(list_of(document["blocks"], dict), diagrams, strict=True)
    ]
    parts: list[Expression] = list(components)
    for name, operands, *parameters in paced(list_of(document["gates"], list)):
        chosen = tuple(entry(parts, place) for place in expect(operands, list))
        parts.append(_gate(expect(name, str), chosen, parameters, blocks))
    levels = None if document["levels"] is None else expect(document["levels"], int)
    names = document["level_names"]
    if levels is not None and not 1 <= levels <= _MOST_LEVELS:
        raise ValueError(f"a system cannot have {levels} levels")
    described = expect(document.get("descriptions", {}), dict)
    model = Model(
        expect(document["name"], str),
        entry(parts, document["root"]),
        components,
        levels,
        None if names is None else tuple(list_of(names, str)),
        tuple(list_of(document["assumptions"], str)),
        _initiator(document["initiator"], laws) if "initiator" in document else None,
        lists_cut_sets=expect(document.get("lists_cut_sets", False), bool),
        descriptions={name: expect(text, str) for name, text in described.items()} or None,
        level_descriptions=tuple(list_of(document.get("level_descriptions", []), str)) or None,
    )
    _check_level_names(model)
    return model


def _initiator(described: object, laws: LawReader) -> Initiator:
    name, frequency = expect(described, list)
    return Initiator(expect(name, str), None if frequency is None else laws.value(frequency))


def _refuse_other_keys(described: dict[str, object], keys: Collection[str]) -> None:
    for key in described:
        if key not in keys:
            raise ValueError(f"unknown key {key!r}")


def _check_level_names(model: Model) -> None:
    if model.level_names is not None and len(model.level_names) != model.levels:
        raise InputError(f"there are {len(model.level_names)} names for {model.levels} levels")


def _block(described: dict[str, object], diagram: FrozenDiagram) -> Block:
    _refuse_other_keys(described, ("sizes", "monotone", "scale"))
    sizes = list_of(described["sizes"], int)
    scale = None if described["scale"] is None else expect(described["scale"], int)
    if not all(1 <= size <= MAX_STATES for size in sizes):
        raise ValueError(f"a block's input may have 1 to {MAX_STATES} values")
    if scale is not None and scale < 1:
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
