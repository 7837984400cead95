"""What a model defines, and what a name means where it is used."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property

from mdd.errors import InputError, UnknownNameError, did_you_mean
from mdd.support.limits import paced

from .elements import Element

EVENT, PARAMETER = "event", "parameter"
_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": PARAMETER,
}
_CONTAINERS = frozenset({"define-fault-tree", "define-component"})
_EVENT_TREE_LAYER = frozenset({"define-event-tree", "define-initiating-event", "define-rule"})
_CONSEQUENCES = frozenset({"define-consequence", "define-consequence-group"})


class Definition:
    """A gate, a basic event, a house event or a parameter."""

    __slots__ = ("element", "kind", "name", "scope", "under_way", "used", "value")

    def __init__(self, kind: str, name: str, element: Element, scope: Scope) -> None:
        self.kind = kind
        self.name = name
        """As results show it: the whole path if it is private."""
        self.element = element
        self.scope = scope
        self.value: Hashable = None
        """Once it is read: an event's expression, a parameter's term, or a group's members."""
        self.under_way = False
        self.used = False


def known_as[T](kind: type[T], value: object) -> T:
    """A definition's value, whose type follows from the definition's kind."""
    assert isinstance(value, kind)
    return value


class Scope:
    """A fault tree or a component; or the whole model, which holds the public names."""

    def __init__(self, element: Element | None = None, parent: Scope | None = None) -> None:
        self.element = element
        self.parent = parent
        self.root: Scope = parent.root if parent else self
        self.private: bool = bool(element and parent and parent.hides(element))
        self.inner: dict[str, Scope] = {}
        self.names: dict[str, dict[str, Definition]] = {EVENT: {}, PARAMETER: {}}

    def hides(self, element: Element) -> bool:
        """Whether an element of this scope is private."""
        if (role := element.attributes.get("role")) is None:
            return self.private
        if role not in ("private", "public"):
            raise element.error(f"the role of {element} must be private or public, not {role!r}")
        return role == "private"

    def outward(self) -> Iterator[Scope]:
        """This scope, and those around it."""
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.parent

    @cached_property
    def containers(self) -> list[str]:
        """The names that lead here, the fault tree's first."""
        return [scope.element.name for scope in self.outward() if scope.element][::-1]

    @cached_property
    def _prefix(self) -> str:
        return ".".join([*self.containers, ""])

    def path(self, name: str) -> str:
        return self._prefix + name

    def define(self, kind: str, element: Element, private: bool) -> Definition:
        name = element.given_name or element.name  # which raises
        space = PARAMETER if kind == PARAMETER else EVENT
        definition = Definition(kind, self.path(name) if private else name, element, self)
        first = self.names[space].setdefault(name, definition)
        if first is definition and not private and self.parent:
            first = self.root.names[space].setdefault(name, definition)
        if first is not definition:
            raise defined_twice(element, first.element)
        return definition

    def enter(self, element: Element) -> Scope:
        """The scope of a fault tree or a component that is defined here."""
        scope = Scope(element, self)
        first = self.inner.setdefault(element.name, scope)
        if first is not scope and first.element:
            raise defined_twice(element, first.element)
        return scope

    def resolve(self, reference: Element) -> Definition:
        """The definition that a <gate>, <event>, <parameter> or the like refers to."""
        kind, name = reference.tag, reference.given_name
        space = PARAMETER if kind == PARAMETER else EVENT
        if reference.attributes or reference.children:
            reference.check()
            kind = reference.attributes.get("type", kind)
        found = self.names[space].get(name) or self.root.names[space].get(name)
        if found is not None and (found.kind == kind or kind == EVENT):
            return found
        return self.search(reference, kind)

    def search(self, reference: Element, kind: str) -> Definition:
        """The definition of that kind with the reference's name or path."""
        name, space = reference.name, PARAMETER if kind == PARAMETER else EVENT
        other = None
        for found in self.meanings(name, space):
            if kind in (found.kind, EVENT):
                return found
            other = other or found
        if other:
            raise reference.error(
                f"{name!r} is used as a {spoken(kind)}, but {other.element.where} "
                f"defines it as a {spoken(other.kind)}"
            )
        hint = self._hint(name, space)
        raise UnknownNameError(f"{reference.where}: undefined {spoken(kind)} {name!r}{hint}")

    def meanings(self, name: str, space: str) -> Iterator[Definition]:
        """All that a name or a path could mean: local first, then global, then further out."""
        *containers, last = name.split(".")
        for start in (self, self.root, *self.outward()):
            if name in start.names[space]:
                yield start.names[space][name]
            scope: Scope | None = start
            for container in containers:
                scope = scope and scope.inner.get(container)
            if containers and scope and last in scope.names[space]:
                yield scope.names[space][last]

    def _hint(self, name: str, space: str) -> str:
        scopes = [self.root]
        for scope in scopes:
            if name in scope.names[space]:
                return f"; it is private, so write {scope.path(name)!r}"
            scopes += scope.inner.values()
        return did_you_mean(
            name, (x.name for s in (self, *scopes) for x in s.names[space].values())
        )


class Catalogue:
    """The definitions of all the files of a model, in the order in which they are written."""

    def __init__(self) -> None:
        self.root = Scope()
        self.definitions: list[Definition] = []
        self.event_tree_layer: list[Element] = []
        self.consequences: list[Element] = []
        self.alignments: list[Element] = []
        self.substitutions: list[tuple[Element, Scope]] = []

    def add(self, document: Element) -> None:
        stack = [(self.root, paced(document.children))]
        while stack:
            scope, rest = stack[-1]
            for element in rest:
                tag = element.tag
                if tag in _KINDS:
                    private = scope.hides(element) if element.attributes else scope.private
                    self.definitions.append(scope.define(_KINDS[tag], element, private))
                elif tag in _CONTAINERS or tag == "model-data":
                    inner = scope.enter(element) if tag in _CONTAINERS else scope
                    stack.append((inner, paced(element.check(0, math.inf))))
                    break
                elif tag == "define-CCF-group":
                    self.definitions.append(Definition("CCF-group", element.name, element, scope))
                elif tag in _EVENT_TREE_LAYER:
                    self.event_tree_layer.append(element)
                elif tag in _CONSEQUENCES:
                    self.consequences.append(element)
                elif tag in ("define-alignment", "define-mission"):
                    self.alignments.append(element)
                elif tag == "define-substitution":
                    self.substitutions.append((element, scope))
                else:
                    raise element.refusal("as a part of a model")
            else:
                stack.pop()

    def clear(self) -> None:
        """Let the documents go. Scopes and definitions hold each other, and would keep them."""
        scopes = [self.root]
        for scope in scopes:
            scopes += scope.inner.values()
            scope.names.clear()
            scope.element = None
        self.definitions.clear()


def defined_twice(element: Element, first: Element) -> InputError:
    return element.error(f"{element.name!r} is defined twice; first at {first.where}")


def spoken(kind: str) -> str:
    return kind.replace("-", " ")
