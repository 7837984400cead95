"""A block of a TOML model that is given by a truth table in another file."""

import os
from pathlib import Path

from ...model.component import Component
from ...model.expression import Expression
from ..tabular import Dialect, read_table
from ..tabular.cells import folded
from ..tabular.columns import split_columns
from ..tabular.state_rows import read_state_rows
from ..tabular.states import StateColumn, assumed_orders
from ..truth_table import as_block
from .blocks import Formula
from .document import Entry
from .scope import Namespace
from .syntax import Token

_DIALECT_TEXTS = ("encoding", "delimiter", "decimal", "sheet")
_TABLE_KEYS = ("table", "inputs", "target", "labels", *_DIALECT_TEXTS, "header")


class TableFile:
    """A truth table as a block. Its inputs are listed, or else are named by its columns."""

    def __init__(self, entry: Entry, names: dict[str, Entry]) -> None:
        self.entry = entry
        fields = entry.fields(_TABLE_KEYS)
        if "table" not in fields:
            raise entry.error(f"{entry.keys[-1]!r} must be an expression, or have the key 'table'")
        path = Path(entry.source).parent / fields["table"].expect(str)
        if not os.path.isfile(path):
            raise fields["table"].error(f"there is no file {str(path)!r}")
        given = {key: fields[key].expect(str) for key in _DIALECT_TEXTS if key in fields}
        header = fields["header"].expect(int) if "header" in fields else None
        self._table = read_table(path, Dialect(**given, header=header))
        target = fields["target"].expect(str) if "target" in fields else None
        self._columns, self._result = split_columns(self._table, target)
        orders = fields["labels"].fields() if "labels" in fields else {}
        self._labels = {self._table.column(key).name: x.expect(list) for key, x in orders.items()}
        if listed := fields.get("inputs"):
            texts = listed.texts()
            if len(texts) != len(self._columns):
                raise listed.error(f"{path} has {len(self._columns)} inputs, not {len(texts)}")
        else:
            texts = [_quoted(_spelt_as_in(names, column.name)) for column in self._columns]
        self._inputs = [Formula(listed or entry, names, text) for text in texts]
        self.postfix: list[Token] = [token for each in self._inputs for token in each.postfix]

    def build(self, scope: Namespace) -> Expression:
        operands = [each.build(scope) for each in self._inputs]
        labels = {}
        for column, operand in zip(self._columns, operands, strict=True):
            states = scope.states(operand)
            is_text = None in self._table.numbers(column) and not "".join(states).isdecimal()
            if states and (is_text or set(column.cells) <= set(states)):
                labels[column.name] = list(states)
        rows = read_state_rows(self._table, self._result.name, labels | self._labels)
        for states_in_table, operand in zip(rows.inputs, operands, strict=True):
            self._check_input(states_in_table, operand)
        block, level_names = as_block(rows)
        expression = block(*operands)
        scope.assumptions[expression] = assumed_orders([*rows.inputs, rows.output])
        if level_names:
            scope.level_names[expression] = level_names
        return expression

    def _check_input(self, column: StateColumn, operand: Expression) -> None:
        if isinstance(operand, Component):
            if operand.state_count != len(column.labels):
                raise self.entry.error(
                    f"{operand.name!r} has {operand.state_count} states, but the column "
                    f"{column.name!r} of {self._table.source} has {len(column.labels)}"
                )
        elif column.is_numeric and not column.is_plain:
            raise self.entry.error(
                f"the column {column.name!r} of {self._table.source} takes the value of an "
                "expression, so its numbers must be 0, 1, 2 and so on"
            )


def _spelt_as_in(names: dict[str, Entry], column: str) -> str:
    if column in names:
        return column
    alike = [name for name in names if folded(name) == folded(column)]
    return alike[0] if len(alike) == 1 else column


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"
