"""``logic = "failure"``: a name stands for a failure, and an expression for the top event."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from mdd.errors import InputError

from ...model.component import Component
from ...model.expression import Constant, Expression, Gate, Kind
from ..fault_tree.connectives import all_of, any_of, at_least, constant, negated, odd_number_of
from .document import Entry
from .scope import Namespace
from .syntax import Token, TokenKind

_LOGICAL: dict[Kind, Callable[..., Expression]] = {
    Kind.AND: all_of,
    Kind.OR: any_of,
    Kind.XOR: odd_number_of,
    Kind.NOT: negated,
}
_ARITHMETIC: dict[Kind, Callable[..., Expression]] = {
    Kind.PRODUCT: all_of,
    Kind.MINIMUM: all_of,
    Kind.SUM: any_of,
    Kind.MAXIMUM: any_of,
}
_OF_BLOCK_DIAGRAMS = ("series", "parallel", "bridge", "state")
_OF_MANY_STATES = ("probabilities", "states", "performance")


def is_failure_logic(top_keys: Mapping[str, Entry]) -> bool:
    """What the key ``logic`` says. With failures, what could be read both ways is refused."""
    if "logic" not in top_keys or (logic := top_keys["logic"].expect(str).lower()) == "success":
        return False
    if logic != "failure":
        raise top_keys["logic"].error(
            f'\'logic\' must be "success" or "failure", not {logic!r:.60}'
        )
    if "levels" in top_keys:
        raise top_keys["levels"].error(
            "in failure logic there are no 'levels': a top event occurs or not"
        )
    blocks = top_keys["blocks"].fields() if "blocks" in top_keys else {}
    for entry in filter(None, [*blocks.values(), top_keys.get("system")]):
        if isinstance(entry.value, dict) and "table" in entry.value:
            raise entry.error("in failure logic a block cannot be a truth table")
    return True


def doubts(top_keys: Mapping[str, Entry], components: Mapping[str, Entry]) -> tuple[str, ...]:
    """A note for a file that states no logic, and whose availabilities look like failures."""
    if "logic" in top_keys:
        return ()
    bare = {name: x.value for name, x in components.items() if type(x.value) is float}
    if components and len(bare) == len(components) and max(bare.values()) < 0.25:
        advice = 'for a fault tree, write logic = "failure"'
        return (f"the components' numbers are availabilities; {advice}",)
    for name in (name for name, number in bare.items() if 0 < number < 0.05):
        return (
            f"the number of {name} is an availability; for a probability of failure, such as a "
            f"PFD, write {{ unavailability = {bare[name]} }}",
        )
    return ()


def as_failures(components: Mapping[str, Entry]) -> dict[str, Entry]:
    """The entries, where a bare number or a ``probability`` is now the unavailability."""
    return {name: entry._replace(value=_keys_of_event(entry)) for name, entry in components.items()}


def _keys_of_event(entry: Entry) -> dict[str, object]:
    given = entry.value if isinstance(entry.value, dict) else {"probability": entry.value}
    if isinstance(entry.value, list) or any(key in given for key in _OF_MANY_STATES):
        raise entry.error(
            f"in failure logic {entry.keys[-1]!r} has failed or not: give it one probability of "
            "failure, or rates, and no list of probabilities, states or performance"
        )
    if "probability" in given and "unavailability" in given:
        raise entry.error(f"give {entry.keys[-1]!r} a probability or an unavailability, not both")
    return {"unavailability" if key == "probability" else key: x for key, x in given.items()}


class FailureScope(Namespace):
    """In an expression a name is 1 if it has failed. Its result is 0 where that expression is not.

    So blocks and components are held as everywhere else, and plain logic becomes the gates that any
    fault tree has, with no negations around them.
    """

    def __init__(self, components: Iterable[Component], blocks: Iterable[str]) -> None:
        super().__init__(components, blocks)
        self._events: dict[Expression, Expression] = {}
        """For values that are never negative: the event that they are not 0."""

    def evaluate(self, postfix: Sequence[Token]) -> Expression:
        return self._event(super().evaluate(postfix))

    def _event(self, value: Expression) -> Expression:
        if isinstance(value, Constant):
            return constant(value.value != 0)
        return self._events[value] if value in self._events else negated(value)

    def _value(self, event: Expression) -> Expression:
        self._events[value := negated(event)] = event
        return value

    def _resolved(
        self, item: Expression | Token, beside: Expression | Token | None = None
    ) -> Expression:
        found = super()._resolved(item, beside)
        if not isinstance(item, Token):
            return found
        is_binary = not isinstance(found, Component) or found.state_count == 2
        return self._value(found if is_binary else found >= 1)

    def _apply(self, token: Token, items: list[Expression | Token]) -> Expression:
        if token.part is TokenKind.CALL and token.text in _OF_BLOCK_DIAGRAMS:
            raise InputError(
                f"{token.text} could be read both ways in failure logic; "
                "write the gates with and, or, not and k_out_of_n"
            )
        value = super()._apply(token, items)
        if not isinstance(value, Gate):
            return value
        if value.kind in _LOGICAL:
            return self._value(_LOGICAL[value.kind](*map(self._event, value.operands)))
        if all(operand in self._events for operand in value.operands):
            events = map(self._event, value.operands)
            if value.kind is Kind.KTH_LARGEST:
                self._events[value] = at_least(value.k, *events)
            elif value.kind in _ARITHMETIC:
                self._events[value] = _ARITHMETIC[value.kind](*events)
        return value
