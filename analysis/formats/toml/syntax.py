"""Parsing an expression into postfix tokens. Nothing here recurses, and nothing is run."""

import enum
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from mdd.support.limits import paced

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_WORDS = {"and": "&", "or": "|", "xor": "^", "not": "not"}
# Unlike in Python, a comparison binds tighter than & | ^, so `a >= 1 & b >= 1` reads as meant.
_INFIX = {"|": 1, "^": 2, "&": 3, **dict.fromkeys(COMPARISONS, 5), "+": 6, "-": 6, "*": 7, "/": 7}
_PREFIX = {"not": 4, "-": 8, "~": 8}
_ASSOCIATIVE = ("|", "^", "&", "+", "*")
_HINTS = {"=": "compare with ==", "!": "write ~ for not"}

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


class TokenKind(enum.Enum):
    """What a token is."""

    NUMBER = enum.auto()
    NAME = enum.auto()
    QUOTED = enum.auto()  # a name too, but first of all that of a state
    OPERATOR = enum.auto()
    CALL = enum.auto()


class Token(NamedTuple):
    """Push a number or a name; or apply an operator or a function to the last `arity` values."""

    part: TokenKind
    text: str
    position: int
    arity: int = 0


class ExpressionError(Exception):
    """What is wrong at a position in an expression; the reader adds the file and the line."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position


class _Pending:
    """An operator or an open bracket whose operands are not all read yet."""

    __slots__ = ("arity", "precedence", "token")

    def __init__(self, token: Token, precedence: int, arity: int) -> None:
        self.token = token
        self.precedence = precedence  # 0 for a bracket
        self.arity = arity


def parse(text: str, names: Container[str]) -> list[Token]:
    """An expression in postfix order. One of `names` is taken whole if it has hyphens."""
    postfix: list[Token] = []
    pending: list[_Pending] = []

    def finish_above(precedence: int) -> None:
        while pending and pending[-1].precedence > precedence:
            done = pending.pop()
            postfix.append(Token(*done.token[:-1], done.arity))

    wants_operand = True
    for token in paced(_tokens(text, names)):
        symbol = token.text if token.part is TokenKind.OPERATOR else None
        in_call = bool(pending) and pending[-1].token.part is TokenKind.CALL
        if wants_operand and symbol == ")" and in_call:
            pending[-1].arity -= 1  # no operands, or a comma after the last
            wants_operand = False
        if wants_operand:
            if token.part is TokenKind.CALL or symbol == "(":
                pending.append(_Pending(token, 0, 1))
            elif symbol in _PREFIX:
                pending.append(_Pending(token, _PREFIX[symbol], 1))
            elif symbol is None:
                postfix.append(token)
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
            if not pending or pending[-1].token.part is not TokenKind.CALL:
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
            if closed.token.part is TokenKind.CALL:
                postfix.append(Token(*closed.token[:-1], closed.arity))
        else:
            raise _unexpected(token, "an operator, ',' or ')'")
    if wants_operand:
        raise ExpressionError(len(text.rstrip()), "the expression ends where an operand is needed")
    finish_above(0)
    if pending:
        raise ExpressionError(pending[-1].token.position, "a bracket is never closed")
    return postfix


def _tokens(text: str, names: Container[str]) -> Iterator[Token]:
    end = 0
    while found := _TOKEN.match(text, end):
        kind = found.lastgroup or ""
        word, (start, end) = found[kind], found.span(kind)
        if kind == "OPERATOR":
            yield Token(TokenKind.OPERATOR, word, start)
        elif kind in ("QUOTED", "BACKQUOTED"):
            part = TokenKind.QUOTED if kind == "QUOTED" else TokenKind.NAME
            yield Token(part, word[1:-1].replace(word[0] * 2, word[0]), start)
        elif text.startswith("-", end) and (whole := _hyphenated_name(text, start, names)):
            end = start + len(whole)
            yield Token(TokenKind.NAME, whole, start)
        elif word in _WORDS:
            yield Token(TokenKind.OPERATOR, _WORDS[word], start)
        elif kind == "NAME" and (opening := _OPENING.match(text, end)):
            end = opening.end()
            yield Token(TokenKind.CALL, word, start)
        else:
            yield Token(TokenKind[kind], word, start)


def _hyphenated_name(text: str, start: int, names: Container[str]) -> str | None:
    run = _HYPHENATED.match(text, start)
    name = run[0] if run else ""
    while "-" in name:
        if name in names:
            return name
        name = name.rpartition("-")[0]
    return None


def _unexpected(token: Token, expected: str) -> ExpressionError:
    if token.part is TokenKind.OPERATOR and token.text in "'\"`":
        return ExpressionError(token.position, "a quote is never closed")
    hint = _HINTS.get(token.text) if token.part is TokenKind.OPERATOR else None
    if token.part is TokenKind.NAME:
        hint = "put a name that has spaces in quotes"
    return ExpressionError(
        token.position,
        f"expected {expected}, not {token.text[:40]!r}" + (f"; {hint}" if hint else ""),
    )
