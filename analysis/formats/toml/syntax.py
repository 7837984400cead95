"""Parsing an expression into postfix steps. Nothing here recurses, and nothing is run."""

from __future__ import annotations

import enum
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_WORDS = {"and": "&", "or": "|", "xor": "^", "not": "not"}
# Unlike in Python, a comparison binds tighter than & | ^, so `a >= 1 & b >= 1` reads as meant.
_INFIX = {"|": 1, "^": 2, "&": 3, **dict.fromkeys(COMPARISONS, 5), "+": 6, "-": 6, "*": 7}
_PREFIX = {"not": 4, "-": 8, "~": 8}
_ASSOCIATIVE = ("|", "^", "&", "+", "*")
_HINTS = {"=": "compare with ==", "/": "multiply by a decimal instead", "!": "write ~ for not"}

_LETTER = r"[^\s\x00-\x2d\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f]"
_TOKEN = re.compile(
    rf"""\s*+(?:
      (?P<NUMBER>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?(?!{_LETTER}))
    | (?P<NAME>{_LETTER}++)
    | (?P<QUOTED>'(?:[^']|'')*+'|"(?:[^"]|"")*+")
    | (?P<BACKQUOTED>`(?:[^`]|``)*+`)
    | (?P<OPERATOR>[=!<>]=|\S)
    )""",
    re.VERBOSE,
)
_HYPHENATED = re.compile(rf"{_LETTER}++(?:-{_LETTER}++){{1,8}}")
_OPENING = re.compile(r"\s*+\(")


class Part(enum.Enum):
    """What a step is."""

    NUMBER = enum.auto()
    NAME = enum.auto()
    QUOTED = enum.auto()  # a name too, but first of all that of a state
    OPERATOR = enum.auto()
    CALL = enum.auto()


class Step(NamedTuple):
    """Push a number or a name; or apply an operator or a function to the last `arity` values."""

    part: Part
    text: str
    position: int
    arity: int = 0


class ExpressionError(Exception):
    """What is wrong at a position in an expression; the reader adds the file and the line."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(slots=True)
class _Pending:
    """An operator or an open bracket whose operands are not all read yet."""

    token: Step
    precedence: int  # 0 for a bracket
    arity: int


def parse(text: str, names: Container[str]) -> list[Step]:
    """The steps that compute an expression. One of `names` is taken whole if it has hyphens."""
    steps: list[Step] = []
    pending: list[_Pending] = []

    def finish_above(precedence: int) -> None:
        while pending and pending[-1].precedence > precedence:
            done = pending.pop()
            steps.append(Step(*done.token[:-1], done.arity))

    wants_operand = True
    for token in _tokens(text, names):
        symbol = token.text if token.part is Part.OPERATOR else None
        in_call = bool(pending) and pending[-1].token.part is Part.CALL
        if wants_operand and symbol == ")" and in_call:
            pending[-1].arity -= 1  # no operands, or a comma after the last
            wants_operand = False
        if wants_operand:
            if token.part is Part.CALL or symbol == "(":
                pending.append(_Pending(token, 0, 1))
            elif symbol in _PREFIX:
                pending.append(_Pending(token, _PREFIX[symbol], 1))
            elif symbol is None:
                steps.append(token)
                wants_operand = False
            else:
                raise _unexpected(token, "a name, a number or '('")
        elif symbol in _INFIX:
            finish_above(_INFIX[symbol])
            same_rank = (
                pending[-1] if pending and pending[-1].precedence == _INFIX[symbol] else None
            )
            if same_rank and symbol in COMPARISONS:
                raise ExpressionError(token.position, "comparisons do not chain; join two with &")
            if same_rank and same_rank.token.text == symbol and symbol in _ASSOCIATIVE:
                same_rank.arity += 1
            else:
                finish_above(_INFIX[symbol] - 1)
                pending.append(_Pending(token, _INFIX[symbol], 2))
            wants_operand = True
        elif symbol == ",":
            finish_above(0)
            if not pending or pending[-1].token.part is not Part.CALL:
                raise ExpressionError(
                    token.position, "a comma stands outside a function's brackets"
                )
            pending[-1].arity += 1
            wants_operand = True
        elif symbol == ")":
            finish_above(0)
            if not pending:
                raise ExpressionError(token.position, "')' closes no bracket")
            closed = pending.pop()
            if closed.token.part is Part.CALL:
                steps.append(Step(*closed.token[:-1], closed.arity))
        else:
            raise _unexpected(token, "an operator, ',' or ')'")
    if wants_operand:
        raise ExpressionError(len(text.rstrip()), "the expression ends where an operand is needed")
    finish_above(0)
    if pending:
        raise ExpressionError(pending[-1].token.position, "a bracket is never closed")
    return steps


def _tokens(text: str, names: Container[str]) -> Iterator[Step]:
    end = 0
    while found := _TOKEN.match(text, end):
        kind = found.lastgroup or ""
        word, (start, end) = found[kind], found.span(kind)
        if kind == "OPERATOR":
            yield Step(Part.OPERATOR, word, start)
        elif kind in ("QUOTED", "BACKQUOTED"):
            part = Part.QUOTED if kind == "QUOTED" else Part.NAME
            yield Step(part, word[1:-1].replace(word[0] * 2, word[0]), start)
        elif text.startswith("-", end) and (whole := _hyphenated_name(text, start, names)):
            end = start + len(whole)
            yield Step(Part.NAME, whole, start)
        elif word in _WORDS:
            yield Step(Part.OPERATOR, _WORDS[word], start)
        elif kind == "NAME" and (opening := _OPENING.match(text, end)):
            end = opening.end()
            yield Step(Part.CALL, word, start)
        else:
            yield Step(Part[kind], word, start)


def _hyphenated_name(text: str, start: int, names: Container[str]) -> str | None:
    run = _HYPHENATED.match(text, start)
    name = run[0] if run else ""
    while "-" in name:
        if name in names:
            return name
        name = name.rpartition("-")[0]
    return None


def _unexpected(token: Step, expected: str) -> ExpressionError:
    if token.part is Part.OPERATOR and token.text in "'\"`":
        return ExpressionError(token.position, "a quote is never closed")
    hint = _HINTS.get(token.text) if token.part is Part.OPERATOR else None
    if token.part is Part.NAME:
        hint = "put a name that has spaces in quotes"
    return ExpressionError(
        token.position,
        f"expected {expected}, not {token.text[:40]!r}" + (f"; {hint}" if hint else ""),
    )
