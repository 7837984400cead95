"""Edge lists without a header: ``a b``, then perhaps a probability, or networkx's dict."""

import csv
import re
import warnings
from ast import literal_eval
from collections.abc import Collection, Hashable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from mdd.errors import InputError, InputWarning
from mdd.support.limits import paced

from ...model.network import Network, NetworkLink, NetworkNode
from ..tabular import Dialect
from ..tabular.cells import cleaned, folded, is_error, is_missing, is_number
from ..tabular.delimited import checked_delimiter
from ..tabular.grid import SAMPLED_ROWS
from ..tabular.notes import is_total
from .availability import is_probability_name
from .edge_list import END_COLUMNS, refuse_as_node
from .numbers import parse_numbers, without_numpy

_COMMENT = re.compile(r'("[^"\n]*"|\{.*)|#.*')
_WHOLE_LINE_COMMENT = re.compile(r"^[ \t]*(#(?![,;|])[^,;|\t\n]*).*", re.MULTILINE)
_MARKED_TARGET = re.compile(r"(?<=[,;|\t]) *(#[^,;|\t\n]*)")
_OTHER_COMMENT = re.compile(r"^(?://|%)", re.MULTILINE)
_LINE = re.compile(r"^.*$", re.MULTILINE)
_LONGEST_DICT = 100_000
_NAME_THE_COLUMNS = "begin with a line of column names, such as: source target p capacity"


class _Line(NamedTuple):
    number: int
    fields: str
    dictionary: str

    def split(self, delimiter: str) -> list[str]:
        if delimiter == " " and '"' not in self.fields:
            return self.fields.split()
        text = self.fields.replace("\t", " ") if delimiter == " " else self.fields
        if '"' in text and len(text) < csv.field_size_limit():
            fields = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        else:
            fields = text.split(delimiter)
        fields = list(map(cleaned, fields))
        while fields and not fields[-1]:
            fields.pop()
        return fields

    def fits(self, delimiter: str) -> bool:
        fields = self.split(delimiter)
        return len(fields) == 2 or (len(fields) == 3 and _is_figure(fields[2]))


def without_comments(text: str, anywhere: bool) -> str:
    """The text with its lines in place. A comment that names the columns becomes the header.

    `anywhere` lets a comment begin in the middle of a line, as it does for networkx.
    """
    text = _OTHER_COMMENT.sub("#", text)
    if "#" not in text:
        return text
    text = with_commented_header(text)
    if anywhere:
        return _COMMENT.sub(lambda found: found[1] or "", text)
    nodes = set(_MARKED_TARGET.findall(text))
    return _WHOLE_LINE_COMMENT.sub(lambda x: x[0] if x[1] in nodes or is_error(x[1]) else "", text)


def with_commented_header(text: str) -> str:
    """The text with a header such as ``# source target capacity`` brought to life.

    That is only where it says more than a bare line would, whose third field is a probability.
    """
    lines = list(islice((x for x in _LINE.finditer(text) if x[0].strip()), SAMPLED_ROWS))
    first = next((i for i, line in enumerate(lines) if not line[0].lstrip().startswith("#")), 0)
    if not first or "{" in lines[first][0]:
        return text
    comment = lines[first - 1]
    header = comment[0].lstrip("# \t")
    words, below = _words(header), _words(lines[first][0].partition("#")[0])
    names = [word for word in words if word not in ("%", "(%)")]
    is_telling = len(names) > 3 or any(x == "capacity" or is_probability_name(x) for x in names[2:])
    if _names_ends(names) and is_telling and len(names) == len(below) and not _names_ends(below):
        return text[: comment.start()] + header + text[comment.end() :]
    return text


def is_delimited(text: str) -> bool:
    """Whether the first line that is no comment has more than spaces between its fields."""
    first = next((x.fields for x in _lines(text) if not x.fields.startswith("# ")), "")
    return not set(first).isdisjoint(",;|")


def is_bare(text: str, terminals: Collection[str], path: str, *, by_default: bool) -> bool:
    """Whether the first line is a link. `by_default` answers where nothing tells."""
    lines = list(islice(_lines(text), SAMPLED_ROWS))
    if not lines or lines[0].dictionary:
        return bool(lines) or by_default
    first, *rest = (_words(line.fields, keep_case=True) for line in lines)
    if len(first) > 2 and _is_figure(first[-1]) and not any(map(_is_header, rest[:5])):
        return True
    if _names_ends(first) and (len(first) > 2 or not _is_u_and_v(first)):
        return len(first) == 2 and _is_link(first, text, terminals, f"{path}:{lines[0].number}")
    if any(map(_is_header, rest)):
        return False
    known = {word for words in rest for word in words}.union(terminals)
    if _is_u_and_v(first) and known.isdisjoint(first):
        return False
    is_linked = len(first) > 1 and not known.isdisjoint(first)
    return by_default or (is_linked and any(all(x.fits(d) for x in lines[:2]) for d in " \t;,|"))


def _is_link(names: list[str], text: str, terminals: Collection[str], where: str) -> bool:
    """For a first line such as ``source target``."""
    is_node = [
        len(list(islice(re.finditer(rf'(?<![^\s,;|"]){re.escape(x)}(?![^\s,;|"])', text), 2))) > 1
        for x in names
    ]
    line = " ".join(names)
    if any(name in terminals and not found for name, found in zip(names, is_node, strict=True)):
        return all(name in terminals or found for name, found in zip(names, is_node, strict=True))
    if all(is_node):
        raise InputError(
            f"{where}: {line!r} may be the header, or a link between the nodes of these names; "
            "say header=1 (--header 1) for the first, or put a line of column names above it"
        )
    if any(is_node) and not set(terminals) - {"all"}:
        message = f"{where}: {line!r} is taken for the header, not for a link"
        warnings.warn(message, InputWarning, stacklevel=2)
    return False


def of_lines(text: str, file: str, name: str, directed: bool, dialect: Dialect) -> Network:
    """The network of a text without comments."""
    sample = list(islice(_lines(text), SAMPLED_ROWS))
    delimiter = checked_delimiter(dialect.delimiter or _find_delimiter(sample, file), file)
    nodes: dict[Hashable, NetworkNode] = {}
    links = []
    for line in paced(_without_notes(list(_lines(text)), delimiter, file)):
        where, fields = f"{file}:{line.number}", line.split(delimiter)
        if not 2 <= len(fields) <= (2 if line.dictionary else 3):
            raise InputError(
                f"{where}: expected two nodes and perhaps a probability, "
                f"not {line.fields[:80]!r}; for more, {_NAME_THE_COLUMNS}"
            )
        tail, head, *figures = fields
        attributes: dict[str, object] = {}
        if figures and not is_missing(figures[0]):
            attributes["p"] = figures[0]
        for end in (tail, head):
            if end not in nodes:
                refuse_as_node(end, where)
                nodes[end] = NetworkNode({}, where)
        attributes = _literal(line.dictionary, where) if line.dictionary else attributes
        links.append(NetworkLink(tail, head, directed, attributes, where))
    return Network(name, nodes, links, file)


def _without_notes(lines: list[_Line], delimiter: str, file: str) -> list[_Line]:
    """A note at the foot begins with no node, and is a total or has not the form of a link."""
    end = len(lines)
    while end > max(1, len(lines) - SAMPLED_ROWS) and not lines[end - 1].dictionary:
        line = lines[end - 1]
        fields = line.split(delimiter) or [""]
        is_link = line.fits(delimiter) and len(fields) == len(lines[0].split(delimiter))
        if is_error(fields[0]) or (is_link and not is_total(fields[0])):
            break
        known = {node for each in paced(lines[: end - 1]) for node in each.split(delimiter)[:2]}
        if not known.isdisjoint(x for x in fields[:2] if not is_total(fields[0]) or x == fields[0]):
            break
        end -= 1
    for line in lines[end:]:
        message = f"{line.fields[:80]!r} is taken for a note below the links; ignored"
        warnings.warn(f"{file}:{line.number}: {message}", InputWarning, stacklevel=2)
    return lines[:end]


def _find_delimiter(lines: list[_Line], file: str) -> str:
    fitting = {mark: sum(line.fits(mark) for line in lines) for mark in " \t;,|"}
    best = [mark for mark, count in fitting.items() if count == max(fitting.values())]
    if best[0] != " " or len(best) == 1 or not fitting[" "]:
        return best[0]
    ends = [end for line in lines for end in line.split(" ")[:2]]
    if not any(best[1] in end for end in ends):
        return " "
    if any(end.endswith(best[1]) for end in ends):
        return best[1]
    raise InputError(
        f"{file}:{lines[0].number}: the nodes may be separated by spaces or by {best[1]!r}; "
        "say which with delimiter= (--delimiter)"
    )


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(paced(_LINE.finditer(text)), 1):
        fields, brace, rest = line[0].partition("{")
        if fields.strip(' \t,;"') or brace:
            yield _Line(number, fields.strip(), (brace + rest).strip())


def _words(line: str, *, keep_case: bool = False) -> list[str]:
    return re.findall(r'[^\s,;|"]+', line if keep_case else line.lower())


def _is_figure(text: str) -> bool:
    return any(parse_numbers(text, mark) for mark in ".,")


def _is_u_and_v(words: list[str]) -> bool:
    return set(map(folded, words)) == {"u", "v"}


def _names_ends(words: list[str]) -> bool:
    given = {*map(folded, words), *(folded(a + b) for a, b in pairwise(words))}
    return any(given.issuperset(names) for names in END_COLUMNS)


def _is_header(words: list[str]) -> bool:
    """Whether a line below the first is sure to be the header."""
    return len(words) > 2 and _names_ends(words) and not is_number(words[-1].rstrip("%"))


def _literal(text: str, where: str) -> dict[str, object]:
    try:
        found = literal_eval(without_numpy(text)) if len(text) <= _LONGEST_DICT else None
    except ValueError, TypeError, SyntaxError, MemoryError, RecursionError:
        found = None
    if not isinstance(found, dict):
        raise InputError(f"{where}: the attributes must be a dict of plain values: {text[:80]!r}")
    return {str(key): value for key, value in found.items() if value is not None}
