"""A system: a structure function over components, and the probabilities of its levels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from os import PathLike
from typing import cast
lazy import copy

lazy import numpy as np
lazy from numpy.typing import NDArray

from mdd import Diagram
from mdd.errors import InputError
from mdd.flat.cascade import Numbers
from mdd.support.limits import Limits
from mdd.support.records import TypedDict

from .compile.compiler import Compiler
from .compile.lowering import components_of
from .compile.structure import MAX_LEVELS, Structure
from .model.component import Component
from .model.expression import Expression, Operand, as_expression
from .model.model import Model
from .solve.anytime import AnytimeSolver
from .solve.columns import Columns, named
from .solve.query import Query, Solver
from .solve.scenarios import (
    Figure,
    Probabilities,
    Scenarios,
    as_fraction_if_whole,
    float_unless_batch,
)
lazy from . import views
lazy from .formats import saved
lazy from .model.checks import checked_count, checked_list

TOLERANCE = 1e-9


class Work(TypedDict, total=False):
    """The engine's counts, once anything has been built."""

    steps: int
    cache_lookups: int
    cache_hits: int
    collections: int
    peak_memory: int


class Statistics(Work):
    modules: int
    nodes: int
    nodes_by_level: list[int]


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
    tolerance
        Where the exact diagram takes more than a few seconds, a probability may come from
        guaranteed bounds that agree to this relative distance; `probability_bounds` then gives
        them. With 0 every answer is exact. A method's own `tolerance` goes before this one.

    Raises
    ------
    InputError
        If two components share a name, or an argument is not as described.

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
        tolerance: float = TOLERANCE,
    ) -> None:
        model = _model(structure, name, components, levels).resolved()
        self._join(Compiler([model], Limits.of(memory_limit, time_limit, threads)), 0, model, order)
        self.tolerance = _checked_tolerance(tolerance)

    def _join(
        self, compiler: Compiler, top: int, model: Model, order: Sequence[str] | None
    ) -> None:
        self.model = model
        self.columns = Columns(model.components, model.descriptions)
        if len({component.name for component in model.components}) < len(model.components):
            twice = Counter(component.name for component in self.components).most_common(1)[0][0]
            raise InputError(f"two different components are both named {twice!r}")
        self.structure = Structure(compiler, top, model, self._numbered(order))
        self.solver = AnytimeSolver(self.structure)
        self.answerer: Solver = self.solver
        self._variants: dict[Hashable, System] = {}

    @classmethod
    def sharing(cls, models: Sequence[Model], limits: Limits, tolerance: float) -> list[System]:
        models = [model.resolved() for model in models]
        compiler, systems = Compiler(models, limits), [cls.__new__(cls) for _ in models]
        for top, (system, model) in enumerate(zip(systems, models, strict=True)):
            cls._join(system, compiler, top, model, None)
            system.tolerance = _checked_tolerance(tolerance)
        return systems

    def _numbered(self, order: Sequence[str] | None) -> list[int] | None:
        if order is None:
            return None
        names = checked_list("order=", order)
        if grouping := self.model.grouping:
            names = grouping.in_variables(names)
        numbers = [self.columns.number(name) for name in names]
        if sorted(numbers) != list(range(len(self.components))):
            raise InputError("the order must name every component once")
        return numbers

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "diagram"}

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def components(self) -> tuple[Component, ...]:
        """The components, in the order of every vector and table. They are independent: in place
        of the members of a group stand its variables.
        """
        return self.model.components

    @property
    def levels(self) -> int:
        """The number of levels."""
        return self.structure.levels

    @property
    def level_names(self) -> tuple[str, ...]:
        """The name of each level; its performance or its number if it was given none."""
        return self.model.level_names or tuple(f"{value:.12g}" for value in self.performance)

    @property
    def performance(self) -> NDArray[np.float64]:
        """The value of each level."""
        scale = self.structure.scale or 1
        return np.array([float(value / scale) for value in self.structure.values])

    @property
    def has_performance(self) -> bool:
        """Whether the levels are the ranks of performance values."""
        return self.structure.scale is not None

    @property
    def has_probabilities(self) -> bool:
        """Whether every component has probabilities."""
        return not self.columns.without_probabilities

    @cached_property
    def diagram(self) -> Diagram:
        """The one reduced ordered diagram of the level. Its variables are the components."""
        return ask_structure(self).diagram()

    @property
    def order(self) -> tuple[str, ...]:
        """The components' names from the top of the diagram down, as chosen or as given."""
        return tuple(self.structure.order())

    def evaluate(self, states: Mapping[str, int | str] | Sequence[int | str]) -> int:
        """The level in one state: a dict by name, or a vector in the order of `components`.

        Returns
        -------
        int

        Raises
        ------
        InputError
            Unless each component is given one of its states.

        Examples
        --------
        >>> ra.example("service").evaluate([1, 0, 2])
        1
        """
        parts = self.as_written
        return parts.structure.level_in(parts.columns.vector(states))

    def state_probabilities(
        self,
        probabilities: Probabilities = None,
        *,
        exact: bool = False,
        tolerance: float | None = None,
    ) -> Numbers:
        """The probability of each level.

        Returns
        -------
        ndarray
            From level 0 up. For a batch, with a row for each scenario.

        Raises
        ------
        InputError
            If probabilities are missing or wrong.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> ra.example("service").state_probabilities()
        array([0.248, 0.266, 0.374, 0.112])
        """
        return np.ascontiguousarray(
            np.array(self.level_probabilities(probabilities, exact=exact, tolerance=tolerance)).T
        )

    def level_probabilities(
        self,
        probabilities: Probabilities = None,
        *,
        exact: bool = False,
        tolerance: float | None = None,
    ) -> list[Figure]:
        # The same without numpy, which takes longer to import than most models take to solve.
        found = ask_within(self, tolerance, probabilities, exact).distribution()
        return list(map(as_fraction_if_whole, found) if exact else found)

    def availability(
        self,
        level: int | None = None,
        probabilities: Probabilities = None,
        *,
        demand: float | None = None,
        exact: bool = False,
        tolerance: float | None = None,
    ) -> Figure:
        """The probability of being at the level (by default 1) or above, or of meeting a demand.

        Returns
        -------
        float
            A fraction with `exact`, and an array for a batch.

        Raises
        ------
        InputError
            If the level does not exist, or probabilities are missing.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> units = [ra.Component(name, 0.5, performance=[0, 10]) for name in "ab"]
        >>> plant = ra.System(ra.total(*units))
        >>> plant.availability(demand=5)
        0.75
        """
        query = ask_within(self, tolerance, probabilities, exact).meeting(level, demand, lowest=0)
        return as_fraction_if_whole(query._replace(is_about_availability=True).distribution()[1])

    def unavailability(
        self,
        level: int | None = None,
        probabilities: Probabilities = None,
        *,
        demand: float | None = None,
        exact: bool = False,
        tolerance: float | None = None,
    ) -> Figure:
        """The probability of being below the level or the demand; not found as 1 − availability.

        Returns
        -------
        float
            A fraction with `exact`, and an array for a batch.

        Raises
        ------
        InputError
            If the level does not exist, or probabilities are missing.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> ra.example("service").unavailability(2, exact=True)
        Fraction(257, 500)
        """
        query = ask_within(self, tolerance, probabilities, exact).meeting(level, demand, lowest=0)
        return as_fraction_if_whole(query.distribution()[0])

    def expected_performance(self, probabilities: Probabilities = None) -> Figure:
        """The mean of `performance`.

        Returns
        -------
        float
            For a batch, an array.

        Raises
        ------
        InputError
            If probabilities are missing or wrong.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> units = [ra.Component(name, 0.5, performance=[0, 10]) for name in "ab"]
        >>> plant = ra.System(ra.total(*units))
        >>> plant.expected_performance()
        10.0
        """
        return float_unless_batch(self.state_probabilities(probabilities) @ self.performance)

    def expected_shortfall(self, demand: float, probabilities: Probabilities = None) -> Figure:
        """The mean amount by which the performance falls short of the demand.

        Returns
        -------
        float
            For a batch, an array.

        Raises
        ------
        InputError
            If the demand is not a finite number, or probabilities are missing.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> units = [ra.Component(name, 0.5, performance=[0, 10]) for name in "ab"]
        >>> plant = ra.System(ra.total(*units))
        >>> plant.expected_shortfall(8)
        2.0
        """
        met = self.level_meeting(demand)
        shortfalls = float(demand) - self.performance[:met]
        return float_unless_batch(self.state_probabilities(probabilities)[..., :met] @ shortfalls)

    def level_meeting(self, demand: float) -> int:
        """The lowest level whose performance meets the demand.

        Returns
        -------
        int
            `levels` if none does.

        Raises
        ------
        InputError
            If the demand is not a finite number.
        LimitError
            If the diagram does not fit the system's limits.

        Examples
        --------
        >>> units = [ra.Component(name, 0.5, performance=[0, 10]) for name in "ab"]
        >>> plant = ra.System(ra.total(*units))
        >>> plant.level_meeting(15)
        2
        """
        return self.structure.level_meeting(demand)

    def checked_level(self, level: object) -> int:
        return self.structure.checked_level(level)

    def statistics(self) -> Statistics:
        """What is compiled so far, and the work that it took.

        Returns
        -------
        dict
            ``modules``, ``nodes``, the largest module's ``nodes_by_level``, and the engine's
            counts. Tops that were read together count their work together.

        Examples
        --------
        >>> system = ra.example("service")
        >>> _ = system.availability()
        >>> system.statistics()["modules"]
        1
        """
        stages = [stage for cascade in self.structure.cascades.values() for stage in cascade.stages]
        largest = max((stage.diagram for stage in stages), key=lambda d: d.node_count, default=None)
        work = cast("Work", self.structure.compiler.library.work)
        return {
            "modules": len(stages),
            "nodes": sum(stage.diagram.node_count for stage in stages),
            "nodes_by_level": largest.to_arrays()[2] if largest else [],
            **work,
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Write the system to an ``.mdd`` file, for `load`. Only its blocks get compiled.

        Returns
        -------
        None

        Raises
        ------
        InputError
            If the file cannot be written, or a lifetime is of a kind that it cannot hold.

        Examples
        --------
        >>> ra.example("service").save("service.mdd")
        >>> ra.load("service.mdd").levels
        4
        """
        saved.write(path, self.model, self.structure.compiler.library.block)

    def impatient(self, seconds: float) -> System:
        # A system like this one, which gives up on a question after so long.
        limits = self.structure.compiler.limits
        return System(
            self.model,
            order=None if self.structure.given_order is None else self.order,
            memory_limit=limits.memory,
            time_limit=min(seconds, limits.seconds),
            threads=limits.threads,
            tolerance=self.tolerance,
        )

    @property
    def as_written(self) -> System:
        # The structure alone, with a free component in place of each member of a group.
        return self.freeing(self.model.grouping.hidden if self.model.grouping else ())

    @property
    def by_causes(self) -> System:
        # The structure that cut vectors are of: over common causes, and the other groups' members.
        grouping = self.model.grouping
        members = grouping.members.values() if grouping else ()
        return self.freeing([member.name for member in members if not member.group.has_causes])

    def freeing(self, members: Collection[str], only_in: tuple[str, int] | None = None) -> System:
        # See Grouping.resolved.
        if (grouping := self.model.grouping) is None or not members:
            return self
        key = frozenset(members), only_in
        return self._variant(
            key,
            lambda: Model(
                self.name, *grouping.resolved(*key), self.model.levels, self.model.level_names
            ),
        )

    def member(self, name: str) -> System:
        # The system whose level is the state of that member of a group.
        grouping = self.model.grouping
        assert grouping is not None
        member = grouping.members[name]

        def model() -> Model:
            state = grouping.states([name])[member]
            return Model(name, state, components_of(state), member.state_count)

        return self._variant(name, model)

    def with_model(self, structure: Expression | Model) -> System:
        # Another system, under the same limits and to the same tolerance.
        model = _model(structure, self.name, None, None)
        return System.sharing([model], self.structure.compiler.limits, self.tolerance)[0]

    def _variant(self, key: Hashable, model: Callable[[], Model]) -> System:
        if key not in self._variants:
            self._variants[key] = self.with_model(model())
        return self._variants[key]

    def answered_by(self, solver: Solver) -> System:
        # The same system, whose every measure gets its answers from another solver.
        twin = copy.copy(self)
        twin.answerer = solver
        return twin

    def __repr__(self) -> str:
        return f"<System {self.name!r}: {len(self.components)} components>"

    def _repr_html_(self) -> str:
        return views.show("system as HTML", self)


def checked_system(system: object) -> System:
    if isinstance(system, System):
        return system
    if isinstance(system, Expression):
        raise InputError("this is an expression; to analyse it, make it a ra.System")
    advice = "read a file with ra.load" if isinstance(system, str | PathLike) else "see ra.System"
    raise InputError(f"expected a system, not {system!r:.60}; {advice}")


def ask(system: System, probabilities: Probabilities = None, exact: bool = False) -> Query:
    """The query that a measure begins with. The time limit runs from here."""
    grouping = checked_system(system).model.grouping
    if grouping is not None and (forced := grouping.hidden & named(probabilities).keys()):
        whole, system = system.columns.numbers, system.freeing(forced)
        unused = whole.keys() - system.columns.numbers.keys()
        probabilities = {name: x for name, x in named(probabilities).items() if name not in unused}
    return _query(system, Scenarios.of(system.columns, probabilities, exact))


def ask_within(
    system: System,
    tolerance: float | None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Query:
    """A query whose probabilities may come from bounds, by default to the system's tolerance."""
    query = ask(system, probabilities, exact)
    tolerance = system.tolerance if tolerance is None else _checked_tolerance(tolerance)
    return query._replace(tolerance=tolerance)


def ask_uniformly(system: System, exact: bool) -> Query:
    """A query in which all states are alike, so that a probability is a share of the states."""
    parts = checked_system(system).as_written
    return _query(parts, Scenarios.uniform(parts.columns, exact))


def ask_structure(system: System) -> Query:
    """A query that needs no probabilities."""
    return _query(system, Scenarios.none(checked_system(system).columns))


def ask_as_written(system: System) -> Query:
    """The same, about the members of groups and not about their variables."""
    return ask_structure(checked_system(system).as_written)


def _query(system: System, scenarios: Scenarios) -> Query:
    return system.answerer.query(scenarios)


def _checked_tolerance(tolerance: object) -> float:
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < 1:
        raise InputError(f"the tolerance is a number from 0 to below 1, not {tolerance!r:.60}")
    return float(tolerance)


def systems_of(
    models: Sequence[Model],
    *,
    order: Sequence[str] | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    tolerance: float = TOLERANCE,
) -> list[System]:
    """A system for each of the tops that were read together. They share one graph."""
    if order is None and models:
        return System.sharing(models, Limits.of(memory_limit, time_limit, threads), tolerance)
    return [
        System(
            x,
            order=order,
            memory_limit=memory_limit,
            time_limit=time_limit,
            threads=threads,
            tolerance=tolerance,
        )
        for x in models
    ]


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
