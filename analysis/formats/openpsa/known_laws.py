"""Recognising the laws of time in a probability, since they tell how often an event occurs."""

from ...model.laws.law import Categorical, Law, Markov, Share
from ...model.laws.lifetimes import Weibull
from ...model.laws.quantity import TIME, Quantity, Valuation, Value, calculate, uses


def law_of(row: list[Value | None]) -> Law:
    """The law of a component with these probabilities; for an event, its own and then None."""
    match row:
        case [Quantity(operation="mul", operands=factors), None]:
            timed = [x for x in factors if "time" in uses(x)]
            if len(timed) == 1 and (law := _built_in(timed[0])):
                share = calculate("mul", 1.0, *(x for x in factors if x is not timed[0]))
                if 0 <= Valuation().value(share) <= 1:
                    return Share(share, law)
        case [Quantity() as probability, None] if law := _built_in(probability):
            return law
    return Categorical(tuple(row))


def _built_in(value: Value) -> Law | None:
    if not isinstance(value, Quantity) or value.operands[-1:] != (TIME,):
        return None
    parameters = value.operands[:-1]
    if "time" in uses(*parameters):
        return None
    match value.operation, parameters:
        case "exponential", (failure,):
            return Markov(((0.0, 0.0), (failure, 0.0)), Categorical((0.0, 1.0)))
        case "GLM", (on_demand, failure, repair):
            return Markov(((0.0, repair), (failure, 0.0)), Categorical((on_demand, None)))
        case "Weibull", _:
            return Weibull(*parameters)
    return None
