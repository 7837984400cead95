"""What historians and people call the columns of a history."""

import re

from ..tabular import Column, Table
from ..tabular.cells import folded

TIME = re.compile(
    r"(event|start|local|utc|unix|elapsed)?(date(and)?time|t(ime)?stamp|time|date|ts|t|when|epoch"
    r"|seconds?|minutes?|hours?|days?)(utc|local|ms|s|sec|seconds|min|minutes|h|hours|d|days)?"
)
SIGNAL = re.compile(
    r"(component|tag|signal|sensor|equipment|asset|unit|device|point|item|machine)"
    r"(name|id|no|number|path)?|name"
)
STATE = re.compile(r"(new|to)?(state|status|value|condition)")
OTHER_STATE = re.compile(r"to|event|(var|tag|int|float|string|current)(state|status|value)")
PLACE = re.compile(
    r"(site|plant|station|facility|location|area|line|train|unit|system|building)(name|id|no|number)?"
)
END = re.compile(r"(end|stop|finish)(date)?(time)?|until")
DURATION = re.compile("duration")
VERDICT = re.compile(r"(is)?(good|valid)|validity")
QUALITY = re.compile(rf"(opc|data)?quality(code|flag)?|statuscode|dataintegrity|{VERDICT.pattern}")


def bare(column: Column) -> str:
    """Its heading without case, punctuation or unit."""
    return re.sub(r"[(\[].*|[_.;/&-]", "", folded(column.name))


def headed(table: Table, pattern: re.Pattern[str]) -> list[Column]:
    """The columns with such a name, with the manual's own names first."""
    found = [column for column in table.columns if pattern.fullmatch(bare(column))]
    return sorted(found, key=lambda column: bare(column) not in ("time", "component", "state"))
