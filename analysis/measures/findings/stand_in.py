"""Analysing a flow by its demands alone, where the values that it takes are out of reach.

The levels of a flow are those values, and only its exact diagram tells them. Which demands it meets
is a system with few and known levels, which can be bounded like any other.
"""

from collections.abc import Iterator, Sequence
lazy import fractions

from mdd.errors import LimitError

from .inquiry import Inquiry
from .outline import Outline, outline
from .request import Request

_SHARE_FOR_ALL_VALUES = 2 / 3  # of the time
_TURNS_FOR_A_PROGRAM = 8  # the levels are the flows, if those take under half a minute


def outline_or_stand_in(inquiry: Inquiry) -> Iterator[Outline]:
    """With demands, the values get a turn. Without, they get all that the limits allow; then
    the least and the greatest flow stand in for demands, and the limit is reported.
    """
    system, request = inquiry.system, inquiry.request
    names_levels = request.levels or request.changes
    may_be_bounded = system.has_probabilities and system.tolerance and not request.exact
    obstacle = None
    if may_be_bounded and not names_levels and system.structure.has_searched_values:
        yield next(outline(system, request))
        try:
            system.structure.find_values(_SHARE_FOR_ALL_VALUES, _turns_for_all_values(request))
        except LimitError as error:
            if not request.demands:
                obstacle = LimitError(f"{error}; for a flow this wide, ask by --demand")
            _replace(inquiry, sorted(set(request.demands)) or system.structure.outer_demands())
    yield from outline(inquiry.system, inquiry.request)
    if obstacle:
        raise obstacle


def _turns_for_all_values(request: Request) -> int | None:
    if not request.demands:
        return None
    return _TURNS_FOR_A_PROGRAM if request.is_for_a_program else 1


def _replace(inquiry: Inquiry, demands: Sequence[float | fractions.Fraction]) -> None:
    system, structure = inquiry.system, inquiry.system.structure
    model, names = system.model.as_written(), [f"{float(demand):.12g}" for demand in demands]
    least = (
        fractions.Fraction(structure.threshold_of_demand(x), structure.scale or 1) for x in demands
    )
    met = [model.expression >= each for each in least]
    note = "The network is too wide to list its flows, so the levels are the demands that it meets."
    model = model._replace(
        expression=sum(met[1:], met[0]),
        levels=len(demands) + 1,
        level_names=(f"below {names[0]}", *(f"{name} or more" for name in names)),
        assumptions=(*model.assumptions, note),
    )
    inquiry.system = system.with_model(model)
    levels = tuple(str(level + 1) for level in range(len(demands)))
    asked = inquiry.request.demands
    inquiry.request = inquiry.request._replace(demands=(), levels=levels, level_demands=asked)
    inquiry.found = inquiry.found._replace(request=inquiry.request)
