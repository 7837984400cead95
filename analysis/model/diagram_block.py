"""A function that is given by a diagram of the engine."""

from collections.abc import Iterable, Mapping, Sequence

from mdd import STAR, Diagram, Manager
from mdd.errors import InputError, unknown_name
lazy from mdd.flat.frozen import FrozenDiagram

from .block import Block
from .component import Component
from .expression import Expression, Operand


class DiagramBlock(Block):
    """A block whose input v is variable v of a frozen diagram, which need not be reduced."""

    def __init__(self, frozen: FrozenDiagram, sizes: Sequence[int], monotone: bool = False) -> None:
        if frozen.values[0] is STAR:
            raise InputError("a diagram that takes the value * cannot be part of a system")
        self.frozen = frozen
        self.sizes = tuple(sizes)
        self.monotone = monotone

    @classmethod
    def of(cls, diagram: Diagram, *, monotone: bool = False) -> DiagramBlock:
        """The block with an input for each of the manager's variables, as they were declared."""
        return cls(diagram.freeze(), list(diagram.manager.variables.values()), monotone)

    def build(self, manager: Manager) -> Diagram:
        inputs = range(len(self.sizes))
        for number in dict.fromkeys([*self.frozen.variables, *inputs]):
            manager.variable(str(number), self.sizes[number])
        return manager.thaw(self.frozen, [manager.variable(str(number)) for number in inputs])


def from_diagram(
    diagram: Diagram, inputs: Iterable[Component] | Mapping[str, Operand] | None = None
) -> Expression:
    """An expression given by a diagram of the engine: a whole system, or one block.

    Parameters
    ----------
    diagram
        Any diagram without the value ``*``.
    inputs
        The components that have the names of its variables; or a dict from those names to
        components or expressions. By default, components without probabilities.

    Returns
    -------
    Expression
        Its value is the diagram's.

    Raises
    ------
    InputError
        If the diagram takes the value ``*``, depends on a variable that has no input, or an input
        fits no variable by its name or its number of states.

    Examples
    --------
    >>> manager = mdd.Manager()
    >>> f = mdd.minimum(manager.variable("a", 2), manager.variable("b", 2))
    >>> both = ra.from_diagram(f, [ra.Component("a", 0.5), ra.Component("b", 0.9)])
    >>> ra.System(both).availability()
    0.45
    """
    if not isinstance(diagram, Diagram):
        raise InputError(f"expected a diagram, not {type(diagram).__name__}")
    counts = diagram.manager.variables
    given = _by_name(inputs, counts)
    for name, operand in given.items():
        if name not in counts:
            raise unknown_name("variable", name, counts)
        if isinstance(operand, Component) and operand.state_count != counts[name]:
            raise InputError(
                f"{operand.name!r} has {operand.state_count} states, "
                f"but the variable {name!r} has {counts[name]}"
            )
    for name in diagram.support:
        if name not in given:
            raise InputError(f"the diagram depends on {name!r}, which is not among the inputs")
    return DiagramBlock.of(diagram)(*(given.get(name, 0) for name in counts))


def _by_name(inputs: object, counts: Mapping[str, int]) -> Mapping[str, Operand]:
    if inputs is None:
        return {name: Component(name, states=count) for name, count in counts.items()}
    if isinstance(inputs, Mapping):
        return inputs
    given = list(inputs) if isinstance(inputs, Iterable) else [inputs]
    components = [each for each in given if isinstance(each, Component)]
    if len(components) < len(given):
        raise InputError("the inputs are components, or a dict from names to expressions")
    by_name = {component.name: component for component in components}
    if len(by_name) < len(components):
        raise InputError("two of the inputs have the same name")
    return by_name
