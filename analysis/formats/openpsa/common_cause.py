"""Common-cause groups: each member fails alone, or together with others of its group."""

from __future__ import annotations

import math
from itertools import combinations

from ...model.expression import Expression
from ...model.quantity import Value, calculate
from ..limits import MAX_COMPONENTS, check_limit
from .elements import Element
from .events import Events
from .formulas import any_of
from .names import EVENT, Catalogue, Definition, defined_twice

_MODELS = ("beta-factor", "MGL", "alpha-factor")
_PARTS = ("members", "distribution", "factors")


def declare_groups(catalogue: Catalogue) -> dict[Definition, Group]:
    """Define the members of every group, whose values come when it is expanded."""
    groups: dict[Definition, Group] = {}
    by_name: dict[str, Element] = {}
    taken: dict[Definition, str] = {}
    for definition in catalogue.definitions:
        if definition.kind == "CCF-group":
            groups[definition] = group = Group(definition)
            first = by_name.setdefault(group.name, definition.element)
            if first is not definition.element:
                raise defined_twice(definition.element, first)
            for member, mention in zip(group.members, group.parts["members"].children, strict=True):
                if member in taken:
                    raise mention.error(f"{member.name!r} is already a member of {taken[member]!r}")
                taken[member] = group.name
    catalogue.definitions = [x for x in catalogue.definitions if x not in taken]
    return groups


class Group:
    """One <define-CCF-group>."""

    def __init__(self, definition: Definition) -> None:
        self.element, self.scope = definition.element, definition.scope
        self.private = self.scope.hides(self.element)
        self.name = self.scope.path(definition.name) if self.private else definition.name
        self.model = self.element.text("model")
        if self.model not in _MODELS:
            raise self.element.error(
                f"the common-cause model {self.model!r} is not supported; use {', '.join(_MODELS)}"
            )
        self.parts: dict[str, Element] = {}
        for part in self.element.check(3, 3):
            tag = "factors" if part.tag == "factor" else part.tag
            if tag not in _PARTS or self.parts.setdefault(tag, part) is not part:
                raise part.refusal("here: a group has <members>, <distribution> and <factors>")
        self.members = [self._member(x) for x in self.parts["members"].check(2, math.inf)]

    def _member(self, mention: Element) -> Definition:
        if mention.tag != "basic-event":
            raise mention.refusal("as a member of a common-cause group")
        mention.check()
        meanings = self.scope.meanings(mention.name, EVENT)
        declared = next(meanings, None)
        if declared is None or (self.private and declared.scope is not self.scope):
            return self.scope.define("basic-event", mention, self.private)
        # A member may be declared elsewhere too, but its probability is the group's to give.
        if declared.kind != "basic-event" or declared.element.children:
            raise mention.error(
                f"{mention.name!r} takes its probability from the group {self.name!r}, "
                f"but {declared.element.where} defines it too"
            )
        return declared

    def expand(self, events: Events) -> None:
        """Make an event for each set of members that can fail together."""
        size, distribution = len(self.members), self.parts["distribution"]
        total = self._probability(distribution, events)
        shares = self._shares(self._factors(events), events)
        shares = {together: share for together, share in shares.items() if share != 0}
        count = 0
        for together in shares:
            count += math.comb(size, together)
            check_limit(self.element.where, "common-cause events", count, MAX_COMPONENTS)
        causes: dict[Definition, list[Expression]] = {member: [] for member in self.members}
        for together, share in shares.items():
            sets = math.comb(size - 1, together - 1)
            probability = calculate("mul", calculate("div", share, float(sets)), total)
            for members in combinations(self.members, together):
                name = f"{self.name}[{' '.join(member.element.name for member in members)}]"
                event = events.basic(name, probability, distribution)
                for member in members:
                    causes[member].append(event)
        for member, its_causes in causes.items():
            member.value = any_of(*its_causes)

    def _probability(self, holder: Element, events: Events) -> Value:
        value = events.calculator.value(holder, self.scope)
        point = events.calculator.point(value)
        if not 0 <= point <= 1:
            raise holder.error(
                f"a {holder.tag} of {self.name!r} must be from 0 to 1, not {point!r}"
            )
        return value

    def _factors(self, events: Events) -> list[Value]:
        """In order of level. One that states no level follows the one before it."""
        part, size = self.parts["factors"], len(self.members)
        lowest = {"beta-factor": size, "MGL": 2, "alpha-factor": 1}[self.model]
        factors: dict[int, Value] = {}
        level = lowest - 1
        for factor in [part] if part.tag == "factor" else part.check(1, math.inf):
            if factor.tag != "factor":
                raise factor.refusal("among the factors of a group")
            level = factor.count("level") if "level" in factor.attributes else level + 1
            if self.model == "beta-factor" and level == 2:
                level = size  # beta is also known as the second of the Greek letters
            if level in factors or not lowest <= level <= size:
                raise factor.error(
                    f"{self.name!r} takes one factor for each level from {lowest} to {size}; "
                    f"level {level} is {'repeated' if level in factors else 'not among them'}"
                )
            factors[level] = self._probability(factor, events)
        levels = range(lowest, max(factors) + 1)
        if missing := [level for level in levels if level not in factors]:
            raise part.error(f"{self.name!r} has no factor for level {missing[0]}")
        return [factors[level] for level in levels]

    def _shares(self, factors: list[Value], events: Events) -> dict[int, Value]:
        """For each k, the part of a member's probability that is due to failures of k members."""
        size = len(self.members)
        if self.model == "beta-factor":
            return {1: calculate("sub", 1.0, factors[0]), size: factors[0]}
        parts: list[Value] = []
        if self.model == "MGL":
            reached: Value = 1.0
            for factor in [*factors, 0.0]:
                parts.append(calculate("mul", reached, calculate("sub", 1.0, factor)))
                reached = calculate("mul", reached, factor)
        else:
            weights = [calculate("mul", float(k), alpha) for k, alpha in enumerate(factors, 1)]
            whole = calculate("add", *weights)
            if events.calculator.point(whole) == 0:
                raise self.parts["factors"].error(f"the factors of {self.name!r} are all 0")
            parts = [calculate("div", weight, whole) for weight in weights]
        return dict(enumerate(parts, 1))
