"""Tables of importance: the measures on offer, those that are wanted, and their figures."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Literal, NamedTuple

from mdd.errors import InputError

from ...solve.changes import Change, drops_below, reaches
from ...system import System
from ..importance import gradients, risk, steps
from ..importance.fussell_vesely import fussell_vesely
from ..importance.result import Importance
from ..importance.steps import Step
from .levels import Scalar
from .request import Request


class Measure(NamedTuple):
    function: Callable[..., Importance]
    takes: Literal["change", "level"]
    heading: str
    meaning: str
    needs_probabilities: bool = True
    has_bounds: bool = True
    """Whether it follows from the bounds of a level."""
    most: float = math.inf
    """No figure is above it, so an upper bound is cut down to it."""


MEASURES = {
    "removable-share": Measure(
        risk.removable_share,
        "level",
        "removable share",
        "the share of the unavailability that would go if the component were always at its best, "
        "1 − 1/RRW; what to improve first",
        most=1.0,
    ),
    "criticality": Measure(
        steps.criticality,
        "change",
        "criticality",
        "the share of the probability of the outcome that the component's step accounts for; "
        "a mean, where it has several steps",
        most=1.0,
    ),
    "birnbaum": Measure(
        steps.birnbaum,
        "change",
        "Birnbaum",
        "the probability that the others are in states where this component's step decides",
    ),
    "structural": Measure(
        steps.structural,
        "change",
        "structural",
        "the share of the other components' states in which the step causes the change; "
        "it ignores probabilities",
        needs_probabilities=False,
        has_bounds=False,
    ),
    "conditional-structural": Measure(
        partial(steps.structural, conditional=True),
        "change",
        "conditional structural",
        "that share among the states from which the change can start",
        needs_probabilities=False,
        has_bounds=False,
    ),
    "cdri": Measure(
        steps.cdri,
        "change",
        "CDRI",
        "the conditional structural importance times the probability of the state reached",
        has_bounds=False,
    ),
    "boundary": Measure(
        steps.boundary_probabilities,
        "change",
        "boundary probability",
        "the probability of the states in which the step can be made and causes the change",
    ),
    "raw": Measure(
        risk.risk_achievement_worth,
        "level",
        "RAW",
        "risk achievement worth, the factor by which unavailability grows when the component is "
        "at its worst",
    ),
    "rrw": Measure(
        risk.risk_reduction_worth,
        "level",
        "RRW",
        "risk reduction worth, the factor by which unavailability shrinks when the component is "
        "at its best",
    ),
    "gradient": Measure(
        gradients.gradient,
        "level",
        "gradient",
        "the availability that one state more of the component gains; negative where it harms",
    ),
    "joint": Measure(
        gradients.joint,
        "level",
        "joint",
        "how much the gradient grows with the other component's state; positive for complements, "
        "negative for substitutes",
        has_bounds=False,
    ),
    "fussell-vesely": Measure(
        fussell_vesely,
        "level",
        "Fussell-Vesely",
        "the share of the unavailability that comes from minimal cut vectors with the component",
        has_bounds=False,
    ),
}
_USUAL_OF_A_CHANGE = ("criticality", "birnbaum", "structural")
_USUAL = ("removable-share", *_USUAL_OF_A_CHANGE, "raw", "rrw")


class Subject(NamedTuple):
    """What one table is about: a level, a change with its step, or both."""

    measures: tuple[str, ...]
    level: int | None = None
    change: Change | None = None
    step: Step | None = None

    def arguments(self, measure: str, request: Request) -> dict[str, object]:
        if MEASURES[measure].takes == "change":
            return {"change": self.change, "step": self.step}
        return {"level": self.level} | ({"other": request.joint} if measure == "joint" else {})


class Ranking(NamedTuple):
    """One table. Its first measure ranks the components."""

    level: int | None
    change: str | None
    step: Step | None
    measures: Mapping[str, Mapping[str, Scalar]]
    """By measure and component."""
    steps: Mapping[str, Mapping[str, Mapping[int, Scalar]]] | None = None
    """By measure, component and state, for the components that have several steps."""
    diri: Mapping[int, Scalar] | None = None
    joint_with: str | None = None


def wanted_measures(request: Request) -> tuple[str, ...]:
    """The one that ranks comes first."""
    is_plain = not request.changes and request.step is None
    return request.measures or (_USUAL if is_plain else _USUAL_OF_A_CHANGE)


def subjects(system: System, request: Request, levels: tuple[int, ...]) -> Iterator[Subject]:
    names, step = _possible_measures(system, request), request.step
    of_changes = tuple(name for name in names if MEASURES[name].takes == "change")
    for change in request.changes if of_changes else ():
        yield Subject(of_changes, None, change, step or _usual_step(system, change))
    if request.changes:
        names, of_changes = tuple(name for name in names if name not in of_changes), ()
    improves = step == "best" or (isinstance(step, int) and step > 0)
    for level in levels if names else ():
        if of_changes:
            yield Subject(names, level, (reaches if improves else drops_below)(level), step or -1)
        else:
            yield Subject(names, level)


def _possible_measures(system: System, request: Request) -> tuple[str, ...]:
    def is_possible(name: str) -> bool:
        return system.has_probabilities or not MEASURES[name].needs_probabilities

    names = request.measures or tuple(filter(is_possible, wanted_measures(request)))
    if request.joint is not None and "joint" not in names:
        names += ("joint",)
    for name in names:
        if not is_possible(name):
            raise InputError(f"{name} needs every component's probabilities; structural does not")
    return names


def _usual_step(system: System, change: Change) -> int:
    """An improvement if the change only leads upward, and else a degradation."""
    before, after = change.levels_before(system), change.levels_after(system)
    return +1 if before and after and before[0] < after[0] else -1


def ranking(system: System, request: Request, subject: Subject) -> Iterator[Ranking]:
    """The table, with one measure more in each draft."""
    _, level, change, step = subject
    found = Ranking(level, None if change is None else str(change), step, {})
    parts = system.as_written.components
    several = [x.name for x in parts if x.state_count > 2 or step in ("both", "all")]
    for name in subject.measures:
        if name == "joint":
            found = found._replace(joint_with=request.joint)
        about = subject.arguments(name, request)
        table = MEASURES[name].function(system, exact=request.exact, **about)
        column = dict(zip(table, table.to_numpy().tolist(), strict=True))
        found = found._replace(measures={**found.measures, name: column})
        if by_step := {each: figures for each in several if (figures := table.steps(each))}:
            found = found._replace(steps={**(found.steps or {}), name: by_step})
        yield found
        if name == "cdri" and change is not None and step is not None:
            states = sorted({state for each in table for state in table.steps(each)})
            diri = {s: steps.diri(system, change, s, step, exact=request.exact) for s in states}
            yield (found := found._replace(diri=diri))
