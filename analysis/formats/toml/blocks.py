"""One entry of ``[blocks]``, or the system: an expression, or a truth table."""

from collections.abc import Container
from importlib import import_module
from typing import Protocol

from mdd.errors import InputError

from ...model.expression import Expression
from .. import limits
from .document import Entry
from .scope import Namespace
from .syntax import ExpressionError, Token, parse


class BlockEntry(Protocol):
    """A block, or the system, that is read and can be built once the blocks that it names are."""

    entry: Entry
    postfix: list[Token]

    def build(self, scope: Namespace) -> Expression: ...


class Formula:
    """A block that is an expression."""

    def __init__(self, entry: Entry, names: Container[str], text: str | None = None) -> None:
        self.entry = entry
        self._text = entry.expect(str) if text is None else text
        limit = limits.MAX_EXPRESSION_CHARACTERS
        limits.check_limit(entry.source, "characters in an expression", len(self._text), limit)
        try:
            self.postfix = parse(self._text, names)
        except ExpressionError as error:
            raise self._located(error) from None

    def build(self, scope: Namespace) -> Expression:
        try:
            return scope.evaluate(self.postfix)
        except ExpressionError as error:
            raise self._located(error) from None

    def _located(self, error: ExpressionError) -> InputError:
        near = " ".join(self._text[max(0, error.position - 20) : error.position + 20].split())
        return self.entry.error(
            f"in {'.'.join(self.entry.keys)}, character {error.position + 1} ({near!r}): {error}",
            lines_down=self._text.count("\n", 0, error.position),
        )


def read_block(entry: Entry, names: dict[str, Entry]) -> BlockEntry:
    """The definition of a block, given the `names` of all components and blocks."""
    if not isinstance(entry.value, dict):
        return Formula(entry, names)
    # Like a reader in the registry, this is loaded on demand, since tables need numpy.
    table: BlockEntry = import_module(".table_block", __package__).TableFile(entry, names)
    return table
