"""GraphML. Attributes stay text here."""

from __future__ import annotations

from collections.abc import Hashable
from pyexpat import ParserCreate

from mdd.errors import InputError, did_you_mean

from ...model.network import Link, Network, Node
from ..safe_xml import TRUTH_VALUES, run_parser

_PLACES = {
    "graphml": {""},
    "key": {"graphml"},
    "default": {"key"},
    "graph": {"graphml"},
    "node": {"graph"},
    "edge": {"graph"},
    "data": {"graphml", "graph", "node", "edge"},
}
_WITHOUT_EFFECT = ("desc", "port")
_DIRECTIONS = {"directed": True, "undirected": False}
_KEYS_OF_A_DIAGRAM = {"root", "skipped"}


def parse(text: str, file: str, name: str) -> Network:
    """The one graph in a document."""
    document = _Document(file)
    run_parser(document.parser, text, file)
    if not document.has_graph:
        raise InputError(f"{file}: there is no <graph>")
    if document.graph.keys() >= _KEYS_OF_A_DIAGRAM:
        raise InputError(
            f"{file}: this is an exported diagram, not a network; "
            "a system loads again from .mdd, .csv or .tsv"
        )
    for link in document.links:
        for end in (link.tail, link.head):
            if end not in document.nodes:
                hint = did_you_mean(str(end), map(str, document.nodes))
                raise InputError(f"{link.where}: unknown node {end!r}{hint}")
    return Network(document.graph.get("name") or name, document.nodes, document.links, file)


class _Document:
    def __init__(self, file: str) -> None:
        self.file = file
        self.has_graph = False
        self.graph: dict[str, str] = {}
        self.nodes: dict[Hashable, Node] = {}
        self.links: list[Link] = []
        self.parser = ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self._directed = False
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._skipped_depth = 0
        self._text: list[str] = []

    @property
    def _where(self) -> str:
        return f"{self.file}:{self.parser.CurrentLineNumber}"

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._where}: {cause}")

    def _start(self, qualified: str, given: dict[str, str]) -> None:
        tag, parent = qualified.rpartition(":")[2], self._open[-1][0]
        # Drawing programs keep their own elements inside <data>.
        if self._skipped_depth or parent in ("data", "default") or tag in _WITHOUT_EFFECT:
            self._skipped_depth += 1
            return
        if not parent and tag != "graphml":
            raise self._error("not GraphML: its root element must be <graphml>")
        if parent not in _PLACES.get(tag, ()):
            raise self._error(f"<{tag}> is not supported in <{parent}>")
        self._text = []
        self._open.append((tag, self._begin(tag, given)))

    def _begin(self, tag: str, given: dict[str, str]) -> dict[str, str]:
        """Returns what the element's children will need, or fill."""

        def needed(key: str) -> str:
            if key not in given:
                raise self._error(f"<{tag}> needs the attribute {key!r}")
            return given[key].strip()

        def chosen(key: str, choices: dict[str, bool], default: bool) -> bool:
            if key in given and needed(key).lower() not in choices:
                raise self._error(f"{key} must be one of {', '.join(choices)}, not {given[key]!r}")
            return choices[needed(key).lower()] if key in given else default

        attributes = dict(self._defaults.get(tag, {}))
        match tag:
            case "key":
                name = self._names[needed("id")] = given.get("attr.name", needed("id"))
                return {"name": name, "for": given.get("for", "all")}
            case "data":
                return {"name": self._names.get(needed("key"), needed("key"))}
            case "graph":
                if self.has_graph:
                    raise self._error("the file holds more than one <graph>")
                self.has_graph = True
                self._directed = chosen("edgedefault", _DIRECTIONS, False)
                return self.graph
            case "node":
                if needed("id") in self.nodes:
                    raise self._error(f"there are two nodes {needed('id')!r}")
                self.nodes[needed("id")] = Node(attributes, self._where)
            case "edge":
                directed = chosen("directed", TRUTH_VALUES, self._directed)
                ends = needed("source"), needed("target")
                self.links.append(Link(*ends, directed, attributes, self._where))
        return attributes

    def _characters(self, text: str) -> None:
        if not self._skipped_depth:
            self._text.append(text)

    def _end(self, _: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
            return
        (tag, own), parent = self._open.pop(), self._open[-1][1]
        if tag not in ("data", "default") or not (text := "".join(self._text).strip()):
            return
        if tag == "data":
            parent[own["name"]] = text
        for kind, defaults in self._defaults.items():
            if tag == "default" and parent["for"] in (kind, "all"):
                defaults[parent["name"]] = text
