"""Finding the nodes that a user names as terminals."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Sequence

from mdd.errors import InputError, InputWarning
from mdd.support.limits import paced

from ...model.checks import located
from ...model.network import Network

type Terminals = str | Sequence[Hashable] | None


def terminal_names(given: Terminals) -> list[str]:
    """Every name that the option may mean: each entry, and each of its parts between commas."""
    entries = _entries(given)
    return [*entries, *(part.strip() for entry in entries for part in entry.split(","))]


def find_terminals(network: Network, given: Terminals) -> list[Hashable] | None:
    """The nodes of a file, by their ids or else by their labels. None stands for all."""
    entries = _entries(given)
    if given is None or entries == ["all"]:
        return None
    labelled = _by_label(network)
    names: list[Hashable] = []
    for entry in entries:
        is_one = entry in network.nodes or entry in labelled
        names += [entry] if is_one else map(str.strip, entry.split(","))
    with located(network.where):
        ends = by_id_or_label(network, names)
    for end in ends:
        if end in names and (others := [x for x in labelled.get(str(end), ()) if x != end]):
            message = f"the terminal {end!r} is taken for an id, but is the label of {others[0]!r}"
            warnings.warn(f"{network.where}: {message}", InputWarning, stacklevel=2)
    return ends


def by_id_or_label(network: Network, names: Sequence[Hashable]) -> list[Hashable]:
    """The names, with its node in place of each that is only a label."""
    unknown = {name for name in names if isinstance(name, str) and name not in network.nodes}
    labelled = _by_label(network) if unknown else {}
    nodes = {name: labelled.get(name, [name]) for name in unknown}
    for name in (name for name, alike in nodes.items() if len(alike) > 1):
        raise InputError(f"several nodes are labelled {name!r}; give an id")
    return [nodes[name][0] if isinstance(name, str) and name in nodes else name for name in names]


def _entries(given: Terminals) -> list[str]:
    if not isinstance(given, str | list | tuple | None):
        raise InputError(f"terminals must be a list of nodes, or 'all', not {given!r:.60}")
    return [given] if isinstance(given, str) else list(map(str, given or ()))


def _by_label(network: Network) -> dict[str, list[Hashable]]:
    labelled = defaultdict(list)
    for key, node in paced(network.nodes.items()):
        given = node.attributes.items()
        for label in {str(x) for name, x in given if str(name).lower() in ("label", "name")}:
            labelled[" ".join(label.split())].append(key)
    return dict(labelled)
