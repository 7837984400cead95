"""Saving a diagram, and loading it into any manager."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import container
from .container import expect, list_of
from .diagram import Diagram
from .errors import InputError
from .files import FilePath
from .frozen import FrozenDiagram
from .manager import MAX_STATES, Manager


class SavedDiagram(NamedTuple):
    variables: dict[str, int]
    """Each one's number of states, as they were declared."""
    order: list[int]
    frozen: FrozenDiagram

    @classmethod
    def of(cls, document: dict[str, Any], diagrams: list[FrozenDiagram]) -> SavedDiagram:
        names, counts = list_of(document["names"], str), list_of(document["states"], int)
        variables, order = dict(zip(names, counts, strict=True)), list_of(document["order"], int)
        if len(variables) < len(names) or sorted(order) != list(range(len(names))):
            raise ValueError("each variable needs one name, and one place in the order")
        if not all(1 <= count <= MAX_STATES for count in counts):
            raise ValueError(f"a variable may have 1 to {MAX_STATES} states")
        (frozen,) = diagrams
        container.check_variables(frozen, counts)
        return cls(variables, order, frozen)


def save(diagram: Diagram, path: FilePath) -> None:
    manager = diagram.manager
    document = {
        "kind": "diagram",
        "names": list(manager.variables),
        "states": list(manager.variables.values()),
        "order": [manager._number(name) for name in manager.order],
    }
    container.write(path, document, [diagram.freeze()])


def load(manager: Manager, path: FilePath) -> Diagram:
    with container.reading(path) as (document, diagrams):
        if expect(document["kind"], str) != "diagram":
            raise InputError("this is no diagram; a saved system is read by mdd.analysis.load")
        variables, order, frozen = SavedDiagram.of(document, diagrams)
        known, names = manager.variables, list(variables)
        for name in names:
            if known.get(name, variables[name]) != variables[name]:
                raise InputError(
                    f"{name!r} has {variables[name]} states, but {known[name]} in the manager"
                )
    if known:
        for number in order:
            manager.variable(names[number], variables[names[number]])
    else:
        manager.declare_all(variables, order)
    return manager.thaw(frozen, [manager.variable(name) for name in names])
