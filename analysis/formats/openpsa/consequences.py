"""Consequences and their groups: named sets of sequences."""

import math
import warnings
from collections.abc import Collection, Iterator

from mdd.errors import InputWarning, UnknownNameError, did_you_mean

from ...model.checks import drained
from ...model.sequence import Consequence
from .elements import Element
from .event_trees import EventTreeLayer
from .names import spoken

type End = tuple[str | None, Element]
"""An initiating event, and the definition of a sequence in which a path from it ends."""
type _Key = tuple[str, str]
_SINGLE, _GROUP = "consequence", "consequence-group"


def consequences_of(
    definitions: list[Element], layer: EventTreeLayer, ends: Collection[End]
) -> dict[End, list[Consequence]]:
    """Those that each end belongs to. Definitions of one name add up, as files each give a part."""
    parts: dict[_Key, list[Element]] = {}
    for each in definitions:
        parts.setdefault((each.tag.removeprefix("define-"), each.name), []).append(each)
    by_name: dict[str, list[End]] = {}
    for end in ends:
        by_name.setdefault(end[1].name, []).append(end)
    members = {
        key: [end for each in parts[key] for end in _members(each, layer, by_name)]
        for key in parts
        if key[0] == _SINGLE
    }
    found: dict[End, list[Consequence]] = {end: [] for end in ends}
    for key in parts:
        gathered = {end for single in _singles(key, parts) for end in members[single]}
        kind, name = key
        name += " (group)" * (kind == _GROUP and (_SINGLE, name) in parts)
        for member in () if None in gathered else filter(None, gathered):
            found[member].append(Consequence(name, len(gathered)))
    return found


def _members(
    definition: Element, layer: EventTreeLayer, ends: dict[str, list[End]]
) -> Iterator[End | None]:
    """Each sequence goes with the initiating event before it. None is one that has no sum."""
    children, initiator = definition.check(1, math.inf), None
    if len(children) == 2 and children[1].tag == "initiating-event":
        children = children[::-1]
    for part in children:
        if part.tag not in ("initiating-event", "sequence"):
            raise part.refusal("in a consequence", ("initiating-event", "sequence"))
        part.check()
        if part.tag == "initiating-event":
            initiator = layer.find(part.tag, part.name, part).name
            continue
        reached = [end for end in ends.get(part.name, ()) if initiator in (None, end[0])]
        yield from reached
        if reached:
            continue
        if _has_link(layer.part("sequence", part, None)):
            cause = f"{part.name!r} leads on to another event tree, so {definition.name!r} is not "
            cause += "summed; name the sequences in which its paths end"
            yield None
        else:
            start = f" from {initiator!r}" if initiator else ""
            cause = (
                f"no path{start} ends in {part.name!r}, which adds nothing to {definition.name!r}"
            )
        warnings.warn(f"{part.where}: {cause}", InputWarning, stacklevel=2)
    if children[-1].tag != "sequence":
        raise children[-1].error(f"{definition} needs a <sequence> after {children[-1]}")


def _has_link(sequence: Element) -> bool:
    return any(instruction.tag == "event-tree" for instruction in sequence.children)


def _singles(top: _Key, parts: dict[_Key, list[Element]]) -> list[_Key]:
    """The consequences at or under one definition."""
    seen, stack = {top}, [top]
    for key in drained(stack):
        for group in parts[key] if key[0] == _GROUP else ():
            for mention in group.check(0, math.inf):
                member = _mentioned(mention, parts)
                if member == top:
                    raise mention.error(f"a cycle of consequence groups, at {mention.name!r}")
                if member not in seen:
                    seen.add(member)
                    stack.append(member)
    return [key for key in seen if key[0] == _SINGLE]


def _mentioned(mention: Element, known: Collection[_Key]) -> _Key:
    if mention.tag not in (_SINGLE, _GROUP):
        raise mention.refusal("in a consequence group", (_SINGLE, _GROUP))
    mention.check()
    if (mention.tag, mention.name) not in known:
        hint = did_you_mean(mention.name, [name for kind, name in known if kind == mention.tag])
        raise UnknownNameError(
            f"{mention.where}: undefined {spoken(mention.tag)} {mention.name!r}{hint}"
        )
    return mention.tag, mention.name
