"""The top of a fault tree, in its usual symbols. An expression is 0 where its event occurs."""

from collections import deque
from collections.abc import Iterator, Sequence
from textwrap import wrap

from ...measures.findings.outline import Outline
from ...model.checks import drained
from ...model.component import Component
from ...model.expression import Constant, Expression, Gate, Kind
from ...model.model import Model
from ..figures import count, figure
from ..section import Section
from ..wording import description
from .sketch import Sketch, shortened

_MOST_LEAVES, _MOST_INPUTS, _MOST_DEPTH = 10, 6, 6
_COLUMN, _TIER, _BOX_WIDTH, _BOX_HEIGHT, _LETTERS = 88, 88, 82, 30, 11
# Each hangs from the origin, and is 28 high.
_OR = "M0 0Q14 8 14 28Q0 18 -14 28Q-14 8 0 0Z"
_SYMBOLS = {
    "and": "M-14 28V14A14 14 0 0 1 14 14V28Z",
    "or": _OR,
    "xor": _OR + "M-12 25L0 1L12 25",
    "not": "M0 8L12 28H-12ZM0 0a4 4 0 1 0 .01 0Z",
    "basic": "M0 0a13 13 0 1 0 .01 0Z",
    "house": "M0 0L13 11V26H-13V11Z",
    "transfer": "M0 0L14 25H-14Z",
    "undeveloped": "M0 0L18 13L0 26L-18 13Z",
}
_GATES = {
    Kind.MINIMUM: "or",
    Kind.AND: "or",
    Kind.MAXIMUM: "and",
    Kind.OR: "and",
    Kind.KTH_LARGEST: "or",
    Kind.XOR: "xor",
    Kind.NOT: "not",
}
_LEGEND = [
    ("gates", "a flat base is AND, a curved one OR; k/n is at least k of n; a small ring negates"),
    ("circle", "a basic event, with its probability"),
    ("triangle", "a gate that is drawn elsewhere or left out; --top with its name draws it"),
]


class _Symbol:
    def __init__(self, expression: Expression | None, name: str, depth: int) -> None:
        self.expression, self.name, self.depth = expression, name, depth
        self.inputs: list[_Symbol] = []
        self.x = 0.0


def under(models: Sequence[Model]) -> list[tuple[str, Expression]]:
    """The fault trees of a model: its top gates, and the named gates that sequences collect."""
    trees = {id(x.expression): (x.name, x.expression) for x in models if x.end_state is None}
    stack, seen = [x.expression for x in reversed(models) if x.end_state], set()
    for part in drained(stack):
        if isinstance(part, Gate) and part.name:
            trees.setdefault(id(part), (part.name, part))
        elif isinstance(part, Gate) and id(part) not in seen:
            seen.add(id(part))
            stack += reversed(part.operands)
    return list(dict(trees.values()).items())


def section(name: str, expression: Expression, outline: Outline) -> Section:
    top, sketch = _event(expression, 0), Sketch()
    top.name = name if isinstance(expression, Gate) else top.name
    _develop(top)
    leaves: list[_Symbol] = []
    _draw(top, sketch, leaves)
    height = _TIER * max(leaf.depth for leaf in leaves) + _BOX_HEIGHT + 54
    picture = sketch.svg(_COLUMN * len(leaves), height, f"Fault tree of {name}")
    names = dict.fromkeys(event.name for event in _events(top))
    key = [(name, text) for name in names if (text := description(outline, name))]
    return Section("Fault tree", ("event", "description"), key, legend=_LEGEND, pictures=[picture])


def _events(top: _Symbol) -> Iterator[_Symbol]:
    yield top
    for each in top.inputs:
        yield from _events(each)


def _event(expression: Expression, depth: int) -> _Symbol:
    return _Symbol(expression, getattr(expression, "name", ""), depth)


def _develop(top: _Symbol) -> None:
    """Give gates their inputs, tier by tier, for as long as there is room."""
    room, developed, waiting = _MOST_LEAVES - 1, set(), deque([top])
    while waiting:
        event = waiting.popleft()
        gate, depth = event.expression, event.depth + 1
        if not isinstance(gate, Gate) or gate.kind not in _GATES or id(gate) in developed:
            continue
        most = _MOST_INPUTS if event.depth else _MOST_LEAVES
        if depth > _MOST_DEPTH or min(len(gate.operands), most) - 1 > room:
            continue
        drawn = gate.operands if len(gate.operands) <= most else gate.operands[: most - 1]
        event.inputs = [_event(operand, depth) for operand in drawn]
        if left := len(gate.operands) - len(drawn):
            event.inputs.append(_Symbol(None, f"{count(left)} more", depth))
        room -= len(event.inputs) - 1
        developed.add(id(gate))
        waiting += event.inputs


def _draw(event: _Symbol, sketch: Sketch, leaves: list[_Symbol]) -> None:
    for each in event.inputs:
        _draw(each, sketch, leaves)
    if event.inputs:
        event.x = (event.inputs[0].x + event.inputs[-1].x) / 2
    else:
        event.x = _COLUMN * (len(leaves) + 0.5)
        leaves.append(event)
    x, y = event.x, _TIER * event.depth + 1
    neck, rail = y + _BOX_HEIGHT + 6, y + _TIER - 12
    sketch.path(f"M{x:.1f} {y}V{rail if event.inputs else neck}")
    for each in event.inputs:
        sketch.path(f"M{x:.1f} {rail}H{each.x:.1f}V{y + _TIER}")
    if event.name:
        _label(event.name, x, y, sketch)
    symbol, remark = _symbol(event)
    sketch.path(_SYMBOLS[symbol], "gate" if event.inputs else "leaf", (x, neck))
    if event.inputs:
        sketch.text(x + 18, neck + 20, remark, "strong")
    else:
        sketch.text(x, neck + 41, remark, "faint middle")


def _label(name: str, x: float, y: float, sketch: Sketch) -> None:
    sketch.box(x - _BOX_WIDTH / 2, y, _BOX_WIDTH, _BOX_HEIGHT, "leaf")
    name = shortened(name, 2 * _LETTERS)
    container, dot, own = name.rpartition(".")
    lines = wrap(name, _LETTERS)
    if len(lines) > 1 and max(len(container + dot), len(own)) <= _LETTERS:
        lines = [container + dot, own]
    elif len(lines) > 2:
        lines = [name[:_LETTERS], name[_LETTERS:]]
    for number, line in enumerate(lines):
        sketch.text(x, y + 25 - 6 * len(lines) + 12 * number, line, "small middle")


def _symbol(event: _Symbol) -> tuple[str, str]:
    """Its shape, and the words that go with that."""
    part = event.expression
    if isinstance(part, Component):
        return "basic", figure(part.row[0], 3) if part.row else ""
    if isinstance(part, Constant):
        return "house", "false" if part.value else "true"
    if not isinstance(part, Gate):
        return "transfer", ""
    if part.kind not in _GATES:
        return "undeveloped", ""
    if not event.inputs:
        return "transfer", ""
    inputs = len(part.operands)
    if part.kind is Kind.KTH_LARGEST:
        return "or", f"{inputs - part.k + 1}/{inputs}"
    if part.kind is Kind.XOR:  # it is 0 if an even number of its inputs do not occur
        return "xor", "odd" if inputs % 2 else "even"
    return _GATES[part.kind], ""
