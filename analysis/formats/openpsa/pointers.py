"""The `xpointer` of an XInclude: a path of tags, or of positions."""

import re
from xml.etree import ElementTree

from ...model.checks import drained
from .elements import DOCUMENTATION, Element

_STEP = r"""//?(?:\*|[\w-]+)(?:\[(?:[1-9]\d*|@[\w-]+=(?:'[^']*'|"[^"]*"))\])?"""


def pointed_at(include: Element, pointer: str, root: Element, text: str) -> list[Element]:
    """The elements that the pointer picks under `root`, which was parsed from `text`."""
    # Positions count labels too, which our own tree leaves out.
    document = ElementTree.Element("document")
    try:
        document.append(ElementTree.fromstring(text.lstrip()))
    except ElementTree.ParseError as error:
        raise include.error(f"{root.file} is not well-formed XML: {error}") from None
    if match := re.fullmatch(r"element\(((?:/[1-9]\d*)+)\)", pointer):
        found = [document]
        for place in map(int, match[1].split("/")[1:]):
            found = [child for parent in found for child in parent[place - 1 : place]]
    elif (match := re.fullmatch(rf"xpointer\(((?:{_STEP})+)\)", pointer)) and not re.search(
        r"\*\[\d", pointer
    ):
        found = document.findall(f".{match[1]}")
    else:
        raise include.error(
            f"the xpointer {pointer!r} is not supported; write a path such as "
            "xpointer(/opsa-mef/*) or xpointer(//define-gate[@name='top']), or element(/1/2)"
        )
    if not found:
        raise include.error(f"the xpointer {pointer!r} matches nothing in {root.file}")
    ours, pairs = {}, [(document[0], root)]
    for theirs, element in drained(pairs):
        ours[theirs] = element
        children = [x for x in theirs if x.tag.rpartition("}")[2] not in DOCUMENTATION]
        pairs += zip(children, element.children, strict=True)
    return [ours[x] for x in dict.fromkeys(found) if x in ours]
