"""The gates and the events. As in reading, an expression is 0 where its event occurs."""

import warnings
from collections.abc import Iterator

from mdd.errors import InputError, InputWarning
from mdd.support.files import FilePath, atomic_write
from mdd.support.limits import paced

from ....model.checks import located
from ....model.expression import Constant, Expression, Gate, Kind, walk
from ....model.model import Model
from .markup import Identifiers, definition, identifier, label
from .probabilities import ProbabilityWriter

_CONNECTIVES = {Kind.MINIMUM: "or", Kind.MAXIMUM: "and", Kind.EQUAL: "xor"}


def check_components(path: FilePath, model: Model) -> None:
    for component in model.components:
        if component.state_count != 2:
            raise InputError(
                f"{path}: an event of Open-PSA has two states, but {component.name!r} has "
                f"{component.state_count}; save the system as .mdd"
            )


def write(path: FilePath, model: Model, logic: Expression) -> None:
    """Write the model with `logic` as its structure.

    That holds only the minimum, maximum, k-th largest, negation and equality of truth values,
    and no gate has an operand twice.
    """
    probabilities = ProbabilityWriter()
    with located(str(path)):
        contents = [probabilities.of(component) for component in paced(model.components)]
    tree = _Tree(model, logic)
    with atomic_write(path) as file:
        for line in paced(_document(model, tree, contents, probabilities.parameters)):
            file.write(line.encode())
    if names := probabilities.fixed:
        listed = ", ".join(map(repr, names[:8])) + ", ..." * (len(names) > 8)
        message = f"{path}: only the present probability is written, and not the law, of {listed}"
        warnings.warn(message, InputWarning, stacklevel=3)


def _document(
    model: Model, tree: _Tree, contents: list[str], parameters: list[str]
) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<opsa-mef>\n'
    if assumptions := label("; ".join(model.assumptions)):
        yield f"  {assumptions}\n"
    yield f'  <define-fault-tree name="{identifier(model.name)}">\n'
    yield from tree.definitions()
    yield "  </define-fault-tree>\n  <model-data>\n"
    for component, content in zip(model.components, contents, strict=True):
        yield definition("basic-event", tree.events[component.name], content, component.name)
    yield from parameters
    yield "  </model-data>\n</opsa-mef>\n"


class _Tree:
    """Each gate has one connective, since some tools read no nested formulas."""

    def __init__(self, model: Model, logic: Expression) -> None:
        self._model, self._logic = model, logic
        parts = walk(logic)[::-1]
        self._gates = [x for x in parts if isinstance(x, Gate) and x is not logic]
        given = [*(x.name for x in model.components), *(x.name for x in self._gates if x.name)]
        names = Identifiers(dict.fromkeys([*given, model.name]))
        self.events = {x.name: names.of(x.name) for x in model.components}
        self._top = names.of(model.name)
        self._gate_names = {
            id(gate): names.of(gate.name) if gate.name else names.new(f"G{number}")
            for number, gate in enumerate(self._gates, 1)
        }
        self._references = {
            **{id(x): f'<basic-event name="{self.events[x.name]}"/>' for x in model.components},
            **{key: f'<gate name="{name}"/>' for key, name in self._gate_names.items()},
        }
        self._houses: list[str] = []
        for part in parts:
            if isinstance(part, Constant):
                name = names.new("never" if part.value else "always")
                content = f'<constant value="{"false" if part.value else "true"}"/>'
                self._houses.append(definition("house-event", name, content))
                self._references[id(part)] = f'<house-event name="{name}"/>'

    def definitions(self) -> Iterator[str]:
        yield definition("gate", self._top, self._formula(self._logic), self._model.name)
        for gate in self._gates:
            yield definition("gate", self._gate_names[id(gate)], self._formula(gate), gate.name)
        yield from self._houses

    def _formula(self, gate: Expression) -> str:
        if not isinstance(gate, Gate):
            return self._references[id(gate)]
        inside = "".join(self._references[id(x)] for x in gate.operands)
        if gate.kind is Kind.KTH_LARGEST:
            return f'<atleast min="{len(gate.operands) - gate.k + 1}">{inside}</atleast>'
        tag = "not" if gate.kind is Kind.NOT else _CONNECTIVES[gate.kind]
        return f"<{tag}>{inside}</{tag}>"
