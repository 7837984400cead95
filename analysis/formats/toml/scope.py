"""Giving parsed expressions their meaning."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from mdd.errors import InputError, did_you_mean
from mdd.support.limits import paced

from ...model.component import Component
from ...model.expression import Constant, Expression, Kind, exact_number, gate
from ...model.structures import bridge, k_out_of_n, parallel, series, total, where
from .syntax import COMPARISONS, ExpressionError, Token, TokenKind

_MAX_DIGITS = 100


def _k_out_of_n(k: Expression | None = None, *operands: Expression) -> Expression:
    if not isinstance(k, Constant) or not isinstance(k.value, int):
        raise InputError("k_out_of_n takes a whole number first")
    return k_out_of_n(k.value, *operands)


def _state(component: Expression) -> Expression:
    if not isinstance(component, Component):
        raise InputError("state takes a component")
    return component.state


# Each function, with its number of operands where that is fixed.
_FUNCTIONS: dict[str, tuple[Callable[..., Expression], int | None]] = {
    "series": (series, None),
    "parallel": (parallel, None),
    "min": (series, None),
    "max": (parallel, None),
    "k_out_of_n": (_k_out_of_n, None),
    "bridge": (bridge, 5),
    "total": (total, None),
    "sum": (total, None),
    "where": (where, 3),
    "state": (_state, 1),
}


class Namespace:
    """The components and the blocks that are built so far, by name."""

    def __init__(self, components: Iterable[Component], blocks: Iterable[str]) -> None:
        self.values: dict[str, Expression] = {each.name: each for each in components}
        self._blocks = blocks
        self.level_names: dict[Expression, tuple[str, ...]] = {}
        """The names of the values of those blocks that have any."""
        self.assumptions: dict[Expression, tuple[str, ...]] = {}
        """What the reading of each table rests on."""

    def states(self, expression: Expression) -> tuple[str, ...]:
        """The names of the states of a component, or of the levels of a block."""
        if isinstance(expression, Component):
            return expression.states
        return self.level_names.get(expression, ())

    def evaluate(self, postfix: Sequence[Token]) -> Expression:
        """The expression that the tokens compute."""
        # A name waits on the stack unresolved, since it may turn out to be that of a state.
        stack: list[Expression | Token] = []
        for token in paced(postfix):
            if token.part in (TokenKind.NAME, TokenKind.QUOTED):
                stack.append(token)
                continue
            operands = stack[len(stack) - token.arity :]
            del stack[len(stack) - token.arity :]
            try:
                stack.append(self._apply(token, operands))
            except InputError as error:
                raise ExpressionError(token.position, str(error)) from None
        return self._resolved(stack.pop())

    def _apply(self, token: Token, items: list[Expression | Token]) -> Expression:
        if token.part is TokenKind.NUMBER:
            return _number(token.text)
        if token.part is TokenKind.CALL:
            return _function(token)(*map(self._resolved, items))
        if token.text in COMPARISONS:
            return gate(Kind(token.text), *self._compared(*items))
        operands = list(map(self._resolved, items))
        if token.text == "-" and token.arity == 1:
            return -operands[0]
        if token.text == "/":
            return operands[0] / operands[1]
        return gate(Kind.NOT if token.text == "not" else Kind(token.text), *operands)

    def _compared(self, left: Expression | Token, right: Expression | Token) -> list[Expression]:
        if pair := self._with_state(left, right):
            return pair
        if pair := self._with_state(right, left):
            return pair[::-1]
        return [self._resolved(left, beside=right), self._resolved(right, beside=left)]

    def _with_state(
        self, subject: Expression | Token, word: Expression | Token
    ) -> list[Expression]:
        """The subject's state number and the word's, if the word names one of its states."""
        if not isinstance(word, Token) or (
            word.part is TokenKind.NAME and word.text in self.values
        ):
            return []
        known = self.values.get(subject.text) if isinstance(subject, Token) else subject
        if known is None or word.text not in (states := self.states(known)):
            return []
        number = known.state if isinstance(known, Component) else known
        return [number, Constant(states.index(word.text))]

    def _resolved(
        self, item: Expression | Token, beside: Expression | Token | None = None
    ) -> Expression:
        if not isinstance(item, Token):
            return item
        if item.text in self.values:
            return self.values[item.text]
        subject = self.values.get(beside.text) if isinstance(beside, Token) else None
        states = () if subject is None else self.states(subject)
        hint = did_you_mean(item.text, chain(states, self._blocks, self.values))
        if states and not hint:
            hint = f"; the states are {', '.join(states[:20])}"
        kind = "state or name" if states else "name"
        raise ExpressionError(item.position, f"unknown {kind} {item.text[:200]!r}{hint}")


def names_used(postfix: Sequence[Token], components: Mapping[str, Component]) -> Iterator[str]:
    """The names in an expression, but for the quoted states that components are compared with."""
    states = set()
    for left, right, operator in paced(zip(postfix, postfix[1:], postfix[2:], strict=False)):
        if operator.part is TokenKind.OPERATOR and operator.text in COMPARISONS:
            for subject, word in ((left, right), (right, left)):
                component = components.get(subject.text)
                if (
                    word.part is TokenKind.QUOTED
                    and component is not None
                    and word.text in component.states
                ):
                    states.add(word)
    return (
        x.text for x in postfix if x.part in (TokenKind.NAME, TokenKind.QUOTED) and x not in states
    )


def _number(text: str) -> Constant:
    if len(text) > _MAX_DIGITS:
        raise InputError(f"a number may have at most {_MAX_DIGITS} digits")
    return Constant(int(text) if text.isdecimal() else exact_number(float(text)))


def _function(call: Token) -> Callable[..., Expression]:
    if call.text not in _FUNCTIONS:
        hint = did_you_mean(call.text, _FUNCTIONS) or f"; there are {', '.join(_FUNCTIONS)}"
        raise InputError(f"unknown function {call.text[:200]!r}{hint}")
    function, arity = _FUNCTIONS[call.text]
    if arity not in (None, call.arity):
        raise InputError(f"{call.text} takes {arity} operand{'s' * (arity != 1)}, not {call.arity}")
    return function
