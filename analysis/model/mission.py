"""A phased mission as one model, whose level is the number of phases that are completed."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from numbers import Real
from typing import NamedTuple

from mdd.errors import InputError

from .block import block_of
from .checks import drained, located
from .component import Component
from .criterion import mission_levels
from .expression import Constant, Expression, Gate, Kind
from .laws.chain import Chain
from .laws.succession import Succession
from .laws.trajectory import Trajectory
from .model import Model
from .structures import series, total
from .substitution import Lookup, substituted

_OF_VALUES = {Kind.MINIMUM, Kind.MAXIMUM, Kind.KTH_LARGEST, Kind.SUM}
_RISING = {*_OF_VALUES, Kind.STATE, Kind.AND, Kind.OR}
_KEEPING_SIGNS = {*_OF_VALUES, Kind.PRODUCT, Kind.WHERE}
_SIGNS = {
    Kind.NOT: (-1,),
    **dict.fromkeys((Kind.DIFFERENCE, Kind.GREATER, Kind.AT_LEAST), (+1, -1)),
    **dict.fromkeys((Kind.LESS, Kind.AT_MOST), (-1, +1)),
}


class Phase(NamedTuple):
    name: str
    model: Model
    """The phase succeeds while its value is above 0."""
    duration: float


def checked_duration(duration: object) -> float:
    if (
        isinstance(duration, bool)
        or not isinstance(duration, Real)
        or duration < 0
        or not duration < 1e300
    ):
        raise InputError(f"a duration must be a finite number, 0 or more, not {duration!r:.60}")
    return float(duration)


def mission_model(name: str, phases: Sequence[Phase]) -> Model:
    """Components are matched by name. Each becomes one variable: its states at the phases' ends.

    Nothing comes back up, so a phase has succeeded if its structure works at its end.
    """
    if not phases:
        raise InputError("a mission needs at least one phase")
    models = [phase.model.resolved() for phase in phases]
    _check_groups(models)
    by_name: dict[str, dict[int, Component]] = {}
    for number, model in enumerate(models):
        for component in model.components:
            by_name.setdefault(component.name, {})[number] = component
    states: list[dict[Component, Expression]] = [{} for _ in phases]
    variables = []
    for part, uses in by_name.items():
        with located(f"component {part!r}"):
            variables.append(variable := _variable(uses, phases))
        for number, component in uses.items():
            states[number][component] = variable.state
            if isinstance(law := variable.law, Trajectory) and component.law is not law:
                states[number][component] = Lookup([path[number] for path in law.paths])(variable)
    works = [substituted(x.expression, each) > 0 for x, each in zip(models, states, strict=True)]
    level = total(*accumulate(works, series))
    names = mission_levels(phase.name for phase in phases)
    plan = ", ".join(f"{phase.name} for {phase.duration:.12g}" for phase in phases)
    dependence = (note for x in models if x.grouping for note in x.grouping.assumptions)
    notes = f"the level is the number of phases completed: {plan}", *dict.fromkeys(dependence)
    texts = {key: text for x in models for key, text in (x.descriptions or {}).items()}
    return Model(
        name, level, tuple(variables), len(names), names, notes, descriptions=texts or None
    )


def _variable(uses: dict[int, Component], phases: Sequence[Phase]) -> Component:
    """In a phase that does not name it, a component ages as in the last one that did."""
    first = latest = next(iter(uses.values()))
    if len({each.state_count for each in uses.values()}) > 1:
        raise InputError("its number of states differs between the phases")
    if first.law is None or not first.law.timed:
        if any((each.law, each.row) != (first.law, first.row) for each in uses.values()):
            raise InputError("its probabilities differ between the phases, which only rates may")
        return first
    laws = [(latest := uses.get(number, latest)).law for number in range(len(phases))]
    if not all(laws):
        raise InputError("it has rates or a lifetime in one phase, and probabilities in another")
    if len(set(laws)) > 1 and any(isinstance(law, Chain | Succession) for law in laws):
        raise InputError(  # its age does not tell how many spares are left
            "a standby group must have the same rates and settings in every phase"
        )
    law = Trajectory([law for law in laws if law], [phase.duration for phase in phases])
    labels = [" ".join(first.states[state] for state in path) for path in law.paths]
    if first.state_count == 2:
        labels = [*(f"fails in {phase.name}" for phase in phases), "survives"]
    return Component(first.name, law, states=labels)


def _check_groups(models: Sequence[Model]) -> None:
    groups: dict[str, object] = {}
    for number, model in enumerate(models, 1):
        written = model.as_written()
        if not _never_rises_by_a_failure(written.expression):
            raise InputError(
                f"in phase {number} a failure may bring the system back up, so its end does not "
                "tell whether it succeeded; write it with series, parallel, k_out_of_n, sums and >="
            )
        for part in written.components:
            group = getattr(part, "group", None)
            if group and group.is_repaired:
                raise InputError(f"in a mission nothing is repaired, but {part.name!r} is")
            kind = group and (group.kind, [unit.name for unit in group.units])
            for unit in group.units if group else [part]:
                if groups.setdefault(unit.name, kind) != kind:
                    raise InputError(f"{unit.name!r} must be in the same group in every phase")


def _never_rises_by_a_failure(expression: Expression) -> bool:
    """As far as its form shows: every component is reached by an even number of reversals."""
    stack, seen = [(expression, +1)], set()
    for part, sign in drained(stack):
        if isinstance(part, Component):
            if sign < 0 or _figures(part) != sorted(_figures(part)):
                return False
        elif isinstance(part, Gate) and (id(part), sign) not in seen:
            seen.add((id(part), sign))
            if (signs := _signs(part)) is None:
                return False
            stack += [(x, sign * own) for x, own in zip(part.operands, signs, strict=True)]
    return True


def _signs(gate: Gate) -> Sequence[int] | None:
    """For each operand, whether the gate rises or falls with it."""
    kind, operands = gate.kind, gate.operands
    is_rising = kind in _RISING or (kind is Kind.BLOCK and block_of(gate).monotone)
    if kind is Kind.PRODUCT:
        is_rising = all(map(_is_never_negative, operands))
    elif kind is Kind.WHERE:
        is_off = isinstance(operands[2], Constant) and operands[2].value == 0
        is_rising = is_off and all(map(_is_never_negative, operands))
    elif kind in (Kind.AND, Kind.OR, Kind.NOT) and not all(map(_is_never_negative, operands)):
        return None
    return [+1] * len(operands) if is_rising else _SIGNS.get(kind)


def _is_never_negative(expression: Expression) -> bool:
    stack, seen = [expression], set()
    for part in drained(stack):
        if isinstance(part, Gate) and part.kind is Kind.DIFFERENCE:
            return False
        if isinstance(part, Gate):
            stack += part.operands if part.kind in _KEEPING_SIGNS and id(part) not in seen else ()
            seen.add(id(part))
        elif min([part.value] if isinstance(part, Constant) else _figures(part)) < 0:
            return False
    return True


def _figures(part: Expression) -> list[int | Fraction]:
    return list(getattr(part, "exact_performance", None) or [0])
