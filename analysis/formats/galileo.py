"""Galileo's ``.dft``: a statement for the top, and one for each gate and each basic event."""

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mdd.errors import InputError, InputWarning, did_you_mean
from mdd.support.files import FilePath
from mdd.support.limits import paced

from ..model.model import Model
from .fault_tree.builder import FaultTree, Figures
from .fault_tree.logic import gate_type, is_dynamic, unknown_type
from .fault_tree.spares import DORMANCIES, SpareGate, check_unshared
from .text import read_text

_TOKEN = re.compile(
    r"""(?P<comment>//[^\n]*|/\*(?s:.*?)\*/|(?<!\S)\#[^\n]*)
    | ["“](?P<quoted>[^"“”\n]*)["”]
    | (?P<word>(?:[^\s"“”;=/]|/(?![/*]))++)
    | (?P<mark>\S)""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_READ = ("prob", "lambda", "repair", "dorm")
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "phases": 1}
"""Attributes that are not supported, with the value at which they change nothing."""


class _Token(NamedTuple):
    text: str
    where: str
    is_quoted: bool

    def is_word(self, word: str) -> bool:
        return not self.is_quoted and self.text.lower() == word

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")


def read(
    path: FilePath,
    *,
    top: Sequence[str] = (),
    mission_time: float | None = None,
    encoding: str | None = None,
) -> list[Model]:
    """The model of the file's ``toplevel``, or those of the gates in `top`."""
    tree = FaultTree(os.fspath(path), mission_time)
    toplevel, defined = None, set()
    dormancies, spares, inputs = dict[str, float](), list[SpareGate](), set[str]()
    for name, *rest in _statements(read_text(path, encoding), tree.source):
        if name.is_word("toplevel"):
            if toplevel:
                raise name.error(f"there is a toplevel already, at {toplevel.where}")
            if len(rest) != 1:
                raise name.error("toplevel takes one name, and then a ';'")
            toplevel = rest[0]
        elif name.is_word("param"):
            raise name.error("'param' is not supported; write the parameter's value in its place")
        elif not rest or (rest[1:] and rest[1].is_word("=") and not is_dynamic(rest[0].text)):
            given = _attributes(name, rest)
            if "prob" in given and given.get("lambda") == 0:
                del given["lambda"]
            figures = Figures(given.get("prob"), given.get("lambda"), given.get("repair"))
            tree.add_basic_event(name.text, figures, name.where)
            dormancies |= {name.text: given["dorm"]} if "dorm" in given else {}
        elif (word := rest[0].text.lower()) in DORMANCIES:
            spares.append(
                SpareGate(name.text, word, _inputs(name, rest[1:]), name.where, dormancies)
            )
            tree.add_gate(name.text, spares[-1].connect, spares[-1].inputs, name.where)
        elif static := gate_type(rest[0].text):
            tree.add_gate(name.text, static.connect, _inputs(name, rest[1:]), name.where)
            inputs.update(token.text for token in rest[1:])
        else:
            raise rest[0].error(f"{name.text!r}: {unknown_type(rest[0].text)}")
        defined.add(name.text)
    if toplevel is None:
        raise InputError(f'{path}: the top event must be named, as in toplevel "System";')
    if toplevel.text not in defined:
        hint = did_you_mean(toplevel.text, defined)
        raise toplevel.error(f"the toplevel {toplevel.text[:200]!r} is not defined{hint}")
    check_unshared(spares, inputs)
    models = tree.models([toplevel.text], top)
    if not top and (loose := [name for name in tree.unused_gates() if name != toplevel.text]):
        names = ", ".join(map(repr, loose[:8])) + ", ..." * (len(loose) > 8)
        message = f"{path}: the gate {names} is not under the toplevel; ignored"
        warnings.warn(message, InputWarning, stacklevel=2)
    return models


def _statements(text: str, source: str) -> Iterator[list[_Token]]:
    tokens: list[_Token] = []
    line, counted = 1, 0
    for found in paced(_TOKEN.finditer(text)):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        kind = found.lastgroup or ""
        token = _Token(found[kind], f"{source}:{line}", kind == "quoted")
        if kind == "mark" and token.text not in ";=":
            raise token.error(f"a {'comment' if token.text == '/' else 'quote'} is never closed")
        if token.is_quoted and not token.text.strip():
            raise token.error("a name is empty")
        if token.is_word(";"):
            yield from [tokens] if tokens else []
            tokens = []
        elif kind != "comment":
            tokens.append(token)
    if tokens:
        raise tokens[-1].error(f"the statement of {tokens[0].text[:80]!r} does not end with a ';'")


def _inputs(name: _Token, inputs: Sequence[_Token]) -> list[str]:
    for token in inputs:
        is_type = token.text.isalnum() and token.where != name.where and gate_type(token.text)
        if not token.is_quoted and (token.text == "=" or is_type):
            raise name.error(
                f"{token.text!r} stands among the inputs of {name.text!r}; is a ';' missing?"
            )
    return [token.text for token in inputs]


def _attributes(name: _Token, tokens: Sequence[_Token]) -> dict[str, float]:
    """``dorm`` is among them, but tells only how a spare fails while it waits."""
    given: dict[str, float] = {}
    for start in range(0, len(tokens), 3):
        key, *rest = tokens[start : start + 3]
        if len(rest) < 2 or not rest[0].is_word("="):
            raise key.error(
                f"expected an attribute of {name.text!r}, such as lambda=0.001, "
                f"not {key.text[:80]!r}; is a ';' missing?"
            )
        word, text = key.text.lower(), rest[1].text
        if word not in _READ and word not in _NEUTRAL:
            hint = did_you_mean(word, _READ) or f"; there are {', '.join(_READ)}"
            raise key.error(f"the attribute {key.text[:80]!r} is not supported{hint}")
        if word in given:
            raise key.error(f"{name.text!r} has {word}= twice")
        if not _NUMBER.fullmatch(text):
            raise key.error(
                f"{word}= of {name.text!r} must be a number from 0 up, not {text[:80]!r}"
            )
        given[word] = float(text)
        if given[word] != _NEUTRAL.get(word, given[word]):
            raise key.error(f"{word}={text} is not supported; only {word}={_NEUTRAL[word]} is")
    return given
