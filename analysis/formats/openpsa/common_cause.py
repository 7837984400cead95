"""Common-cause groups: each member fails alone, or together with others of its group."""

import math

from mdd.errors import InputError

from ...model.expression import Expression
from ...model.groups import common_cause
from ...model.laws.quantity import Value, calculate
from ..fault_tree.connectives import any_of
from ..limits import MAX_COMPONENTS, check_limit
from .elements import Element
from .events import Events
from .names import EVENT, Catalogue, Definition, defined_twice

_MODELS: dict[str, common_cause.Parametrisation] = {
    "beta-factor": "beta",
    "MGL": "mgl",
    "alpha-factor": "alpha",
    "phi-factor": "phi",
}
_PARTS = ("members", "distribution", "factors")


def declare_groups(catalogue: Catalogue) -> dict[Definition, CcfGroup]:
    """Define the members of every group, whose values come when it is expanded."""
    groups: dict[Definition, CcfGroup] = {}
    by_name: dict[str, Element] = {}
    taken: dict[Definition, str] = {}
    for definition in catalogue.definitions:
        if definition.kind == "CCF-group":
            groups[definition] = group = CcfGroup(definition)
            first = by_name.setdefault(group.name, definition.element)
            if first is not definition.element:
                raise defined_twice(definition.element, first)
            for member, mention in zip(group.members, group.parts["members"].children, strict=True):
                if member in taken:
                    raise mention.error(f"{member.name!r} is already a member of {taken[member]!r}")
                taken[member] = group.name
    if taken:
        catalogue.definitions = [x for x in catalogue.definitions if x not in taken]
    return groups


class CcfGroup:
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
        factors = self._factors(events)
        try:
            shares = common_cause.shares(
                _MODELS[self.model], factors, size, events.calculator.point
            )
        except InputError as error:
            raise self.parts["factors"].error(f"the factors of {self.name!r} {error}") from None
        count = common_cause.cause_count(shares, size)
        check_limit(self.element.where, "common-cause events", count, MAX_COMPONENTS)
        causes: dict[Definition, list[Expression]] = {member: [] for member in self.members}
        names = [member.element.name for member in self.members]
        for together, share in shares.items():
            probability = calculate("mul", share, total)
            for name, places in common_cause.causes(self.name, names, together):
                event = events.basic(name, probability, distribution)
                for place in places:
                    causes[self.members[place]].append(event)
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
        lowest = {"beta-factor": size, "MGL": 2}.get(self.model, 1)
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
