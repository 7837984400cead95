"""A system: a structure function over components, and the probabilities of its levels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from mdd import Diagram
from mdd.arrays import np
from mdd.errors import InputError
from mdd.limits import Limits

from .compile.compiler import Compiler
from .compile.lowering import components_of
from .model.checks import checked_count, checked_list
from .model.component import Component
from .model.expression import Operand, as_expression
from .model.model import Model
from .scenarios import Columns, Probabilities, Scenarios, as_fraction_if_whole, float_unless_batch
from .solver import MAX_LEVELS, Solver

if TYPE_CHECKING:
    from numpy.typing import NDArray


class System:
    """A structure function, from the states of components to the levels 0 (failed) and up.

    Diagrams are compiled when a question first needs them, and are kept. Every method that takes
    `probabilities` can so be asked again cheaply: with other distributions for some components,
    with `fixed` states, or with a batch of distributions, one to a row, which gives a batch of
    answers. With ``exact=True`` the answers are fractions.

    Parameters
    ----------
    structure
        An expression over components.
    name
        For reports.
    components
        All components, in the order that results list them. By default, as they are first used.
    levels
        The number of levels, if the highest of them may never occur.
    order
        The names of all components, from the top of the diagram. By default it is searched for.
    memory_limit, time_limit, threads
        As for `mdd.Manager`; the time is for each question.

    Examples
    --------
    >>> pump, valve = ra.Component("pump", [0.25, 0.25, 0.5]), ra.Component("valve", 0.5)
    >>> system = ra.System(ra.where(valve, pump, 0))
    >>> system.state_probabilities()
    array([0.625, 0.125, 0.25 ])
    >>> system.availability(2, {"valve": 0.75})
    0.375
    """

    def __init__(
        self,
        structure: Operand | Model,
        *,
        name: str | None = None,
        components: Iterable[Component] | None = None,
        levels: int | None = None,
        order: Sequence[str] | None = None,
        memory_limit: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
    ) -> None:
        self.model = _model(structure, name, components, levels)
        self._columns = Columns(self.model.components)
        if len(self._columns.numbers) < len(self.components):
            twice = Counter(component.name for component in self.components).most_common(1)[0][0]
            raise InputError(f"two different components are both named {twice!r}")
        limits = Limits.of(memory_limit, time_limit, threads)
        self._solver = Solver(Compiler(self.model, self._numbered(order), limits))

    def _numbered(self, order: Sequence[str] | None) -> list[int] | None:
        if order is None:
            return None
        numbers = [self._columns.number(name) for name in checked_list("order=", order)]
        if sorted(numbers) != list(range(len(self.components))):
            raise InputError("the order must name every component once")
        return numbers

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "diagram"}

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def components(self) -> tuple[Component, ...]:
        """The components, in the order of every vector and table."""
        return self.model.components

    @property
    def levels(self) -> int:
        """The number of levels."""
        return len(self._solver.values)

    @property
    def level_names(self) -> tuple[str, ...]:
        """The name of each level; its performance or its number if it was given none."""
        return self.model.level_names or tuple(f"{value:.12g}" for value in self.performance)

    @property
    def performance(self) -> NDArray[np.float64]:
        """The value of each level."""
        scale = self._solver.compiler.lowered.scale or 1
        return np.array([value / scale for value in self._solver.values])

    @property
    def has_performance(self) -> bool:
        """Whether the levels are the ranks of performance values."""
        return self._solver.has_performance

    @property
    def has_probabilities(self) -> bool:
        """Whether every component has probabilities."""
        return not self._columns.without_probabilities

    @cached_property
    def diagram(self) -> Diagram:
        """The one reduced ordered diagram of the level. Its variables are the components."""
        return self._solver.diagram()

    @property
    def order(self) -> tuple[str, ...]:
        """The components' names from the top of the diagram down, as chosen or as given."""
        return tuple(self._solver.order())

    def evaluate(self, states: Mapping[str, int | str] | Sequence[int | str]) -> int:
        """The level in one state: a dict by name, or a vector in the order of `components`."""
        return self._solver.evaluate(self._columns.vector(states))

    def state_probabilities(
        self, probabilities: Probabilities = None, *, exact: bool = False
    ) -> NDArray[Any]:
        """The probability of each level."""
        return np.ascontiguousarray(np.array(self._by_level(probabilities, exact)).T)

    def availability(
        self,
        level: int | None = None,
        probabilities: Probabilities = None,
        *,
        demand: float | None = None,
        exact: bool = False,
    ) -> Any:
        """The probability of being at the level (by default 1) or above, or of meeting a demand."""
        return self._split(level, demand, self._scenarios(probabilities, exact))[1]

    def unavailability(
        self,
        level: int | None = None,
        probabilities: Probabilities = None,
        *,
        demand: float | None = None,
        exact: bool = False,
    ) -> Any:
        """The probability of being below the level or the demand; not found as 1 − availability."""
        return self._split(level, demand, self._scenarios(probabilities, exact))[0]

    def expected_performance(self, probabilities: Probabilities = None) -> Any:
        """The mean of `performance`."""
        return float_unless_batch(self.state_probabilities(probabilities) @ self.performance)

    def expected_shortfall(self, demand: float, probabilities: Probabilities = None) -> Any:
        """The mean amount by which the performance falls short of the demand."""
        met = self.level_meeting(demand)
        shortfalls = float(demand) - self.performance[:met]
        return float_unless_batch(self.state_probabilities(probabilities)[..., :met] @ shortfalls)

    def level_meeting(self, demand: float) -> int:
        """The lowest level whose performance meets the demand; `levels` if none does."""
        level = self._solver.level_of(self._solver.value_meeting(demand))
        return min(max(level, 0), self.levels)

    def statistics(self) -> dict[str, Any]:
        """The modules and nodes of what is compiled so far, and the work that it took."""
        compiler = self._solver.compiler
        stages = [stage for cascade in set(compiler.cascades.values()) for stage in cascade.stages]
        largest = max((stage.diagram for stage in stages), key=lambda d: d.node_count, default=None)
        return {
            "modules": len(stages),
            "nodes": sum(stage.diagram.node_count for stage in stages),
            "nodes_by_level": largest.to_arrays()[2] if largest else [],
            **compiler.work,
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Write the system to an ``.mdd`` file, for `load`. Only its blocks get compiled."""
        from .formats import saved

        saved.write(path, self.model, self._solver.compiler.block)

    def __repr__(self) -> str:
        return f"<System {self.name!r}: {len(self.components)} components>"

    def _repr_html_(self) -> str:
        from .report.notebook import system_html

        return system_html(self)

    def _scenarios(self, probabilities: Probabilities = None, exact: bool = False) -> Scenarios:
        return Scenarios.of(self._columns, probabilities, exact)

    def _by_level(self, probabilities: Probabilities = None, exact: bool = False) -> list[Any]:
        scenarios = self._scenarios(probabilities, exact)
        found = self._solver.level_probabilities(scenarios, self._solver.start())
        return list(map(as_fraction_if_whole, found)) if exact else found

    def _split(self, level: int | None, demand: float | None, scenarios: Scenarios) -> list[Any]:
        solver, limits = self._solver, self._solver.start()
        if demand is None:
            value = solver.value_at(solver.checked_level(1 if level is None else level, lowest=0))
        elif level is None:
            value = solver.value_meeting(demand)
        else:
            raise InputError("give a level or a demand, not both")
        return list(map(as_fraction_if_whole, solver.split_at(value, scenarios, limits)))


def _model(
    structure: Operand | Model,
    name: str | None,
    components: Iterable[Component] | None,
    levels: int | None,
) -> Model:
    if isinstance(structure, Model):
        model = structure
    else:
        expression = as_expression(structure)
        model = Model("system", expression, components_of(expression) if components is None else ())
    if name is not None:
        model = model._replace(name=str(name))
    if components is not None:
        model = model._replace(components=checked_list("components=", components))
        if not all(isinstance(component, Component) for component in model.components):
            raise InputError("components= lists the Component objects themselves")
    if levels is not None:
        model = model._replace(levels=checked_count("levels", levels, 1, MAX_LEVELS))
        if model.level_names and len(model.level_names) != levels:
            raise InputError(f"there are {len(model.level_names)} names for {levels} levels")
    return model
