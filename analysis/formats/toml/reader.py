"""From a TOML file to its models."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter

from mdd.errors import InputError, did_you_mean
from mdd.files import FilePath

from ...model.component import Component
from ...model.expression import walk
from ...model.model import Model
from .. import limits
from ..text import read_text, stem
from .blocks import Formula, TableFile, read_block
from .components import assumptions_of, read_components
from .document import Entry, parse_document
from .scope import Scope, names_used
from .syntax import Part

_KEYS = ("system", "components", "blocks", "name", "levels", "parameters", "mission_time")


def read(
    path: FilePath,
    *,
    top: Sequence[str] | None = None,
    mission_time: float | None = None,
    encoding: str | None = None,
) -> list[Model]:
    """The file's system; or those of the system and the blocks that the patterns `top` match."""
    document = parse_document(read_text(path, encoding), os.fspath(path))
    fields = document.fields(_KEYS)
    parts = fields["components"].fields() if "components" in fields else {}
    named_blocks = fields["blocks"].fields() if "blocks" in fields else {}
    limits.check_limit(path, "components", len(parts), limits.MAX_COMPONENTS)
    for name in filter(parts.__contains__, named_blocks):
        raise named_blocks[name].error(f"{name!r} is both a component and a block")
    if "system" not in fields and not top:
        misplaced = parts.get("system") or named_blocks.get("system")
        raise (misplaced or document).error(
            'the model needs the line system = "..." above its first [section], '
            "or a block that is chosen with top= (--top)"
        )

    components = read_components(parts.values(), fields, mission_time)
    names = parts | named_blocks
    blocks = {name: read_block(entry, names) for name, entry in named_blocks.items()}
    system = read_block(fields["system"], names) if "system" in fields else None
    _refuse_names_read_as_numbers([*blocks.values(), *filter(None, [system])], names)
    scope = Scope(components, blocks)
    for name in _in_dependency_order(blocks, components):
        scope.values[name] = blocks[name].build(scope)

    tops = {name: scope.values[name] for name in blocks}
    system_name = fields["name"].expect(str) if "name" in fields else stem(path)
    whole = system.build(scope) if system else None
    if whole is not None:
        tops = {system_name: whole} | (tops if top else {})
    order = {component: position for position, component in enumerate(components)}
    models = []
    for name in _chosen(path, tops, top or [system_name]):
        expression = tops[name]
        level_names = scope.level_names.get(expression)
        if expression is whole and "levels" in fields:
            level_names = _level_names(fields["levels"])
        under = (each for each in walk(expression) if isinstance(each, Component))
        used = tuple(sorted(under, key=order.__getitem__))
        levels = len(level_names) if level_names else None
        models.append(Model(name, expression, used, levels, level_names, assumptions_of(used)))
    return models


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


def _refuse_names_read_as_numbers(
    definitions: list[Formula | TableFile], names: dict[str, Entry]
) -> None:
    """With a component named 1 that is never quoted, a bare 1 was surely meant to be it."""
    steps = [step for each in definitions for step in each.steps if step.text in names]
    quoted = {step.text for step in steps if step.part in (Part.NAME, Part.QUOTED)}
    for step in steps:
        if step.part is Part.NUMBER and step.text not in quoted:
            raise names[step.text].error(
                f"in an expression {step.text} is a number; write '{step.text}' for this name"
            )


def _in_dependency_order(
    blocks: dict[str, Formula | TableFile], components: list[Component]
) -> list[str]:
    by_name = {component.name: component for component in components}
    needs = {
        name: [other for other in names_used(block.steps, by_name) if other in blocks]
        for name, block in blocks.items()
    }
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) <= 12 else [*cycle[:10], "...", cycle[-1]]
        raise blocks[cycle[0]].entry.error(
            f"the blocks form a cycle: {' -> '.join(shown)}"
        ) from None
