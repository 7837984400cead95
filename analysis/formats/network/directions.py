"""Attributes that say whether a link is one-way, such as Gephi's ``Type``."""

import re
from collections.abc import Collection

from mdd.errors import InputError
from mdd.support.limits import paced

from ...model.network import Network, NetworkLink
from ..tabular.cells import quoted

_YES = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0"), True)
_TRUTH = _YES | dict.fromkeys(("false", "no", "n", "f", "0", "0.0"), False)
_WORDS = dict.fromkeys(("directed", "oneway", "unidirectional", "forward", "→"), True) | (
    dict.fromkeys(("undirected", "mutual", "twoway", "bidirectional", "both", "↔"), False)
)
_TWO_WAY = {word: not truth for word, truth in _TRUTH.items()}
_MEANINGS = {
    **dict.fromkeys(("directed", "isdirected", "oneway"), _TRUTH | _WORDS),
    **dict.fromkeys(("undirected", "bidirectional", "twoway"), _TWO_WAY | _WORDS),
    "direction": _WORDS | {">": True, "<>": False},
    "type": _WORDS,
}

IN_A_LIST = tuple(_MEANINGS)
IN_A_GRAPH = ("directed", "type")
"""A graph of streets has ``oneway`` too, but already holds an arc for each direction."""


def with_directions(network: Network, names: Collection[str]) -> Network:
    """The network with each link's direction as its attributes of these `names` give it."""
    present = {key for link in paced(network.links) for key in link.attributes}
    keys = [key for key in present if _plain(key) in names]
    # A type may just as well be that of a cable.
    keys = sorted(x for x in keys if _plain(x) != "type" or _tells_direction(network, x))
    if not keys:
        return network
    return network._replace(links=[_directed(link, keys) for link in paced(network.links)])


def _plain(value: object) -> str:
    return re.sub(r"[-_?\s]", "", str(value).lower())


def _tells_direction(network: Network, key: str) -> bool:
    return any(_plain(link.attributes.get(key)) in _WORDS for link in paced(network.links))


def _directed(link: NetworkLink, keys: list[str]) -> NetworkLink:
    place = link.where or f"the link from {link.tail!r} to {link.head!r}"
    said = set()
    for key in keys:
        if (value := link.attributes.get(key)) is None:
            continue
        meaning = _MEANINGS[_plain(key)].get(_plain(value) if value != "-1" else "")
        if meaning is None:
            needed = (
                "true or false" if "yes" in _MEANINGS[_plain(key)] else "directed or undirected"
            )
            raise InputError(f"{place}: {key!r} is {quoted(str(value))}, where {needed} is needed")
        said.add(meaning)
    if len(said) > 1:
        raise InputError(f"{place}: {' and '.join(map(repr, keys))} give different directions")
    return link._replace(directed=said.pop()) if said else link
