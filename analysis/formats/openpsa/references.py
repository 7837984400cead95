"""The names in event trees and rules, checked whether or not any path leads to them."""

import warnings
from collections.abc import Iterable

from mdd.errors import InputWarning

from ...model.checks import drained
from .elements import Element
from .event_trees import EventTree, EventTreeLayer
from .formulas import formula
from .names import Scope


def check_references(layer: EventTreeLayer, scope: Scope, others: Iterable[Element]) -> None:
    """A branch that nothing reaches may be one that a slip has cut off."""
    for element in (*layer.all("rule").values(), *others):
        _check(element, None, layer, scope)
    for name, definition in layer.all("event-tree").items():
        _check(definition, layer.trees[name], layer, scope)


def _check(
    definition: Element, tree: EventTree | None, layer: EventTreeLayer, scope: Scope
) -> None:
    stack = [definition]
    for element in drained(stack):
        match element.tag:
            case "collect-formula":
                formula(element, scope)
                continue
            case "parameter":
                scope.resolve(element)
            case "set-house-event" | "set-gate" | "set-basic-event" | "set-parameter":
                scope.search(element, element.tag.removeprefix("set-"))
                if element.tag == "set-gate":
                    formula(element, scope)
            case "rule" | "event-tree":
                layer.find(element.tag, element.name, element)
            case "test-initiating-event":
                layer.find("initiating-event", element.name, element)
            case "test-functional-event":
                layer.part("functional-event", element, tree)
                if (state := element.text("state")) not in layer.states.get(element.name, ()):
                    warnings.warn(
                        f"{element.where}: no fork gives {element.name!r} the state {state!r}, "
                        "so this test is always false",
                        InputWarning,
                        stacklevel=2,
                    )
            case "sequence":
                layer.part("sequence", element, tree)
            case "branch" if tree:
                tree.find("branch", element.name, element)
            case "fork" if tree:
                tree.find("functional-event", element.text("functional-event"), element)
        stack += reversed(element.children)
