"""The names in event trees and rules, checked whether or not any path leads to them."""

from __future__ import annotations

from .elements import Element
from .event_trees import EventTree, Layer
from .formulas import formula
from .names import Scope


def check_references(layer: Layer, scope: Scope) -> None:
    """A branch that nothing reaches may be one that a slip has cut off."""
    for rule in layer.all("rule").values():
        _check(rule, None, layer, scope)
    for name, definition in layer.all("event-tree").items():
        _check(definition, layer.trees[name], layer, scope)


def _check(definition: Element, tree: EventTree | None, layer: Layer, scope: Scope) -> None:
    stack = [definition]
    while stack:
        element = stack.pop()
        match element.tag:
            case "collect-formula":
                formula(element, scope)
                continue
            case "parameter":
                scope.resolve(element)
            case "set-house-event":
                scope.search(element, "house-event")
            case "rule" | "event-tree":
                layer.find(element.tag, element.name, element)
            case "test-initiating-event":
                layer.find("initiating-event", element.name, element)
            case "test-functional-event":
                layer.part("functional-event", element, tree)
            case "sequence":
                layer.part("sequence", element, tree)
            case "branch" if tree:
                tree.find("branch", element.name, element)
            case "fork" if tree:
                tree.find("functional-event", element.text("functional-event"), element)
        stack += reversed(element.children)
