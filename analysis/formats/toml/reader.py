"""From a TOML file to its models."""

import os
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter

from mdd.errors import InputError, did_you_mean
from mdd.support.files import FilePath
from mdd.support.limits import paced

from ...model.component import Component
from ...model.criterion import EVENT_LEVELS
from ...model.expression import Expression, walk
from ...model.model import Model
from .. import limits
from ..assumptions import assumptions_of
from ..text import read_text, stem
from .blocks import BlockEntry, read_block
from .components import read_components, read_descriptions
from .document import Entry, parse_document
from .logic import FailureScope, as_failures, doubts, is_failure_logic
from .scope import Namespace, names_used
from .screening import screened
from .syntax import TokenKind
lazy from . import groups, phases

_KEYS = (
    "system",
    "components",
    "blocks",
    "name",
    "levels",
    "parameters",
    "mission_time",
    "logic",
    "groups",
    "phases",
)


def read(
    path: FilePath,
    *,
    top: Sequence[str] | None = None,
    mission_time: float | None = None,
    encoding: str | None = None,
) -> list[Model]:
    """The file's system; or those of the system and the blocks that the patterns `top` match."""
    source = os.fspath(path)
    document = parse_document(screened(read_text(path, encoding), source), source)
    fields = document.fields(_KEYS)
    parts = fields["components"].fields() if "components" in fields else {}
    named_blocks = fields["blocks"].fields() if "blocks" in fields else {}
    limits.check_limit(path, "components", len(parts), limits.MAX_COMPONENTS)
    for name in filter(parts.__contains__, named_blocks):
        raise named_blocks[name].error(f"{name!r} is both a component and a block")
    if "phases" in fields:
        for key in filter(fields.__contains__, ("system", "levels")):
            raise fields[key].error(f"with [phases] there is no {key!r}; each phase has a system")
    elif "system" not in fields and not top:
        misplaced = parts.get("system") or named_blocks.get("system")
        raise (misplaced or document).error(
            'the model needs the line system = "..." above its first [section], '
            "or a block that is chosen with top= (--top)"
        )

    if of_failures := is_failure_logic(fields):
        parts = as_failures(parts)
    components = read_components(parts.values(), fields, mission_time)
    descriptions = read_descriptions(parts) or None
    named_groups = fields["groups"].fields() if "groups" in fields else {}
    for name in (name for name in named_groups if name in parts or name in named_blocks):
        raise named_groups[name].error(f"{name!r} names a group, and also a component or a block")
    grouped = groups.read(fields, {each.name: each for each in components}) if named_groups else {}
    names = parts | named_blocks | {name: x for name, x in named_groups.items() if name in grouped}
    blocks = {name: read_block(entry, names) for name, entry in paced(named_blocks.items())}
    system = read_block(fields["system"], names) if "system" in fields else None
    _refuse_names_read_as_numbers([*blocks.values(), *filter(None, [system])], names)
    scope = (FailureScope if of_failures else Namespace)(components, blocks)
    scope.values |= grouped
    for name in paced(_in_dependency_order(blocks, components)):
        scope.values[name] = blocks[name].build(scope)

    tops = {name: scope.values[name] for name in blocks}
    system_name = fields["name"].expect(str) if "name" in fields else stem(path)
    whole = system.build(scope) if system else None
    if whole is not None:
        if top and tops.get(system_name, whole) is not whole:
            system_name += " (system)"
        tops = {system_name: whole} | (tops if top else {})
    order = {name: position for position, name in enumerate(names)}

    def model_of(name: str, expression: Expression) -> Model:
        level_names = EVENT_LEVELS if of_failures else scope.level_names.get(expression)
        if expression is whole and "levels" in fields:
            level_names = _level_names(fields["levels"])
        under = (each for each in walk(expression) if isinstance(each, Component))
        used = tuple(sorted(under, key=lambda each: order[each.name]))
        levels = len(level_names) if level_names else None
        assumptions = assumptions_of(used) + doubts(fields, parts)
        if any(scope.assumptions.values()):
            assumptions += sum((scope.assumptions.get(each, ()) for each in walk(expression)), ())
        model = Model(
            name, expression, used, levels, level_names, assumptions, descriptions=descriptions
        )
        return groups.resolved(model, fields["groups"], grouped) if named_groups else model

    if "phases" in fields and not top:
        return [
            phases.read(
                fields["phases"],
                system_name,
                lambda name, entry: model_of(name, read_block(entry, names).build(scope)),
            )
        ]
    return [model_of(name, tops[name]) for name in _chosen(path, tops, top or [system_name])]


def _chosen(path: FilePath, names: Collection[str], patterns: Sequence[str]) -> list[str]:
    chosen: list[str] = []
    for pattern in patterns:
        found = [pattern] if pattern in names else [x for x in names if fnmatchcase(x, pattern)]
        if not found:
            raise InputError(f"{path}: no block matches {pattern!r}{did_you_mean(pattern, names)}")
        chosen += found
    return list(dict.fromkeys(chosen))


def _level_names(entry: Entry) -> tuple[str, ...]:
    names = entry.texts()
    if not names or len(set(names)) < len(names):
        raise entry.error("'levels' must name each level once, worst first")
    return tuple(names)


def _refuse_names_read_as_numbers(definitions: list[BlockEntry], names: dict[str, Entry]) -> None:
    """With a component named 1 that is never quoted, a bare 1 was surely meant to be it."""
    tokens = [token for each in definitions for token in paced(each.postfix) if token.text in names]
    quoted = {token.text for token in tokens if token.part in (TokenKind.NAME, TokenKind.QUOTED)}
    for token in tokens:
        if token.part is TokenKind.NUMBER and token.text not in quoted:
            raise names[token.text].error(
                f"in an expression {token.text} is a number; write '{token.text}' for this name"
            )


def _in_dependency_order(blocks: dict[str, BlockEntry], components: list[Component]) -> list[str]:
    by_name = {component.name: component for component in components}
    needs = {
        name: [other for other in names_used(block.postfix, by_name) if other in blocks]
        for name, block in paced(blocks.items())
    }
    try:
        return list(paced(TopologicalSorter(needs).static_order()))
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) <= 12 else [*cycle[:10], "...", cycle[-1]]
        raise blocks[cycle[0]].entry.error(
            f"the blocks form a cycle: {' -> '.join(shown)}"
        ) from None
