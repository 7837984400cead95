"""The share of the failures in which a component takes part."""

from ...solve.query import Query
from ...solve.scenarios import Probabilities
from ...system import System
from .arithmetic import ratio
from .forcing import ask_of_parts
from .result import Importance


def fussell_vesely(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    probabilities: Probabilities = None,
    exact: bool = False,
) -> Importance:
    """The probability, given that the system is below the level (by default 1) or the demand, that
    it lies at or below a minimal cut vector in which the component has made the step.

    Returns
    -------
    Importance
        A figure for each component, and for each of its steps.

    Raises
    ------
    InputError
        If the level does not exist, or probabilities are missing.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> ra.fussell_vesely(ra.example("service"), 1, exact=True)["x1"]
    Fraction(15, 62)
    """
    query = ask_of_parts(system, probabilities, exact).meeting(level, demand)
    figures = ratio(query, Query.cut_probabilities, Query.unavailability)
    title = f"Fussell-Vesely importance at {query.subject}"
    return Importance(title, query.scenarios, figures, query.columns.states > 0)
