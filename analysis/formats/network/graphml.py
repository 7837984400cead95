"""GraphML. Attributes stay text here."""

import warnings
from collections.abc import Collection, Hashable
from pyexpat import ParserCreate

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.limits import checkpoint, paced

from ...model.network import Network, NetworkLink, NetworkNode
from .. import limits
from ..safe_xml import TRUTH_VALUES, run_parser
from .availability import is_probability_name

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
_YED_LABELS = ("NodeLabel", "EdgeLabel")
_DRAWN_LABEL = " label"
_KINDS_OF_KEYS = ("all", "graphml", "graph", "node", "edge", "hyperedge", "port", "endpoint")
_ELEMENTS_BETWEEN_CHECKS = 4096
_KEYS_OF_A_DIAGRAM = {"root", "skipped"}


def parse(text: str, file: str, name: str, named: Collection[str]) -> Network:
    """The one graph in a document. The attributes that the user `named` need no <key>."""
    if len(text) > limits.MAX_COMPONENTS:
        count = text.count("<node ") + text.count("<edge ")
        limits.check_limit(file, "links and nodes", count, limits.MAX_COMPONENTS)
    document = _Document(file, named)
    run_parser(document.parser, text, file)
    if not document.has_graph:
        raise InputError(f"{file}: there is no <graph>")
    if document.graph.keys() >= _KEYS_OF_A_DIAGRAM:
        raise InputError(
            f"{file}: this is an exported diagram, not a network; "
            "a system loads again from .mdd, .csv or .tsv"
        )
    if where := document.without_arrow:
        message = f"{where}: the link is drawn without an arrow, but the file makes it one-way"
        advice = 'for two-way links, set edgedefault="undirected"'
        warnings.warn(f"{message}; {advice}", InputWarning, stacklevel=2)
    for link in paced(document.links):
        for end in (link.tail, link.head):
            if end not in document.nodes:
                hint = did_you_mean(str(end), map(str, document.nodes))
                raise InputError(f"{link.where}: unknown node {end!r}{hint}")
    return Network(document.graph.get("name") or name, document.nodes, document.links, file)


class _Document:
    def __init__(self, file: str, named: Collection[str]) -> None:
        self.file = file
        self.without_arrow = ""
        """The place of the first one-way link that yEd draws as a plain line."""
        self.has_graph = False
        self.graph: dict[str, str] = {}
        self.nodes: dict[Hashable, NetworkNode] = {}
        self.links: list[NetworkLink] = []
        self.parser = ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self._directed = False
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._named = {"name", "label", *named}
        self._skipped: list[str] = []
        self._label: list[str] = []
        self._elements = 0
        self._text: list[str] = []

    @property
    def _where(self) -> str:
        return f"{self.file}:{self.parser.CurrentLineNumber}"

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._where}: {cause}")

    def _start(self, qualified: str, given: dict[str, str]) -> None:
        tag, parent = qualified.rpartition(":")[2], self._open[-1][0]
        self._elements += 1
        if not self._elements % _ELEMENTS_BETWEEN_CHECKS:
            checkpoint()
        if self._skipped or parent in ("data", "default") or tag in _WITHOUT_EFFECT:
            self._skip(tag, given)
            return
        if not parent and tag != "graphml":
            raise self._error("not GraphML: its root element must be <graphml>")
        if parent not in _PLACES.get(tag, ()):
            raise self._error(f"<{tag}> is not supported in <{parent}>")
        self._text = []
        self._open.append((tag, self._begin(tag, given)))

    def _skip(self, tag: str, given: dict[str, str]) -> None:
        """Drawing programs keep their own elements inside <data>."""
        parent, own = self._open[-1]
        if parent in ("data", "default"):
            own.setdefault("element", f"<{tag}>")
        is_plain_line = tag == "Arrows" and given.get("source") == given.get("target") == "none"
        if is_plain_line and self.links and self.links[-1].directed:
            self.without_arrow = self.without_arrow or self.links[-1].where
        self._skipped.append(tag)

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

        attributes: dict[str, str] = {}
        match tag:
            case "key":
                name = given.get("attr.name", needed("id")).strip()
                if self.has_graph:
                    raise self._error("a <key> must stand above the <graph>")
                if self._names.setdefault(needed("id"), name) != name:
                    raise self._error(f"there are two keys {needed('id')!r}")
                kind = given.get("for", "all").strip().lower()
                return {"name": name, "for": kind}
            case "data":
                return {"key": needed("key")}
            case "graph":
                if self.has_graph:
                    raise self._error("the file holds more than one <graph>")
                self.has_graph = True
                self._directed = chosen("edgedefault", _DIRECTIONS, False)
                return self.graph
            case "node":
                if needed("id") in self.nodes:
                    raise self._error(f"there are two nodes {needed('id')!r}")
                self.nodes[needed("id")] = NetworkNode(attributes, self._where)
            case "edge":
                directed = chosen("directed", TRUTH_VALUES, self._directed)
                ends = needed("source"), needed("target")
                self.links.append(NetworkLink(*ends, directed, attributes, self._where))
        return attributes

    def _characters(self, text: str) -> None:
        if not self._skipped:
            self._text.append(text)
        elif self._skipped[-1] in _YED_LABELS:
            self._label.append(text)

    def _end(self, _: str) -> None:
        if self._skipped:
            if self._skipped.pop() in _YED_LABELS:
                if label := "".join(self._label).strip():
                    self._open[-1][1].setdefault("label", label)
                self._label = []
            return
        (tag, own), parent = self._open.pop(), self._open[-1][1]
        if tag == "data":
            self._end_data(own, parent)
        elif tag == "default" and (text := "".join(self._text).strip() or own.get("element")):
            if parent["for"] not in _KINDS_OF_KEYS:
                raise self._error(f"a <key> cannot be for {parent['for']!r}")
            for kind, defaults in self._defaults.items():
                if parent["for"] in (kind, "all"):
                    defaults[parent["name"]] = text
        elif tag in self._defaults:
            if drawn := own.pop(_DRAWN_LABEL, None):
                own.setdefault("label", drawn)
            own.update(self._defaults[tag] | own)

    def _end_data(self, data: dict[str, str], attributes: dict[str, str]) -> None:
        key, text = data["key"], "".join(self._text).strip()
        if "label" in data:
            attributes.setdefault(_DRAWN_LABEL, data["label"])
        is_understood = key in self._names or key in self._named or is_probability_name(key)
        if text and not is_understood:
            raise self._error(f"no <key> declares {key!r}{did_you_mean(key, self._names)}")
        # An element in place of a value must not let the default stand in for it.
        name, value = self._names.get(key, key), text or data.get("element")
        if value and attributes.setdefault(name, value) != value and text:
            raise self._error(f"{name!r} is given twice: as {attributes[name]!r} and as {value!r}")
