"""Models that give only their logic, and define no basic event at all."""

from .elements import Element
from .names import EVENT, Catalogue, Definition, Scope
lazy from ...model.checks import drained


def declare_missing_events(catalogue: Catalogue) -> bool:
    """Define each event at its first mention; but not beside defined ones, where it is a slip."""
    if any(each.kind in ("basic-event", "CCF-group") for each in catalogue.definitions):
        return False
    holders: list[tuple[Element, Scope]] = [
        *((each.element, each.scope) for each in catalogue.definitions if each.kind == "gate"),
        *((element, catalogue.root) for element in catalogue.event_tree_layer),
        *catalogue.substitutions,
        *((element, catalogue.root) for element in catalogue.alignments),
    ]
    declared: list[Definition] = []
    stack = holders[::-1]
    for element, scope in drained(stack):
        if element.children:
            stack += [(child, scope) for child in reversed(element.children)]
        elif _may_be_basic(element) and not any(scope.meanings(element.name, EVENT)):
            declared.append(catalogue.root.define("basic-event", element, private=False))
    catalogue.definitions += declared
    return bool(declared)


def _may_be_basic(mention: Element) -> bool:
    kind = mention.attributes.get("type", EVENT) if mention.tag == EVENT else mention.tag
    return kind in ("basic-event", EVENT)
