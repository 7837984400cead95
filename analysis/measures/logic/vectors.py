"""Minimal cut and path vectors, and boundary states."""

from typing import Literal

import mdd
from mdd.errors import InputError
from mdd.flat.family import Family

from ...solve.changes import Change
from ...solve.query import Query
from ...system import System, ask_structure, checked_system
from .derivatives import Steps, extended_derivative, intersect_merged
from .vector_family import VectorFamily as VectorFamily

type Method = Literal["direct", "table-ii"]


def minimal_cut_vectors(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    method: Method = "direct",
) -> VectorFamily:
    """The states below the level from which every higher state is at the level or above.

    The level is 1 by default, or the one that meets the demand. For a fault tree these are the
    minimal cut sets. ``method="table-ii"`` takes the papers' route, through merged derivatives: the
    result is the same, and the work is greater.

    Returns
    -------
    VectorFamily

    Raises
    ------
    InputError
        If the level or the method does not exist.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> sorted(ra.minimal_cut_vectors(ra.example("service"), 1))
    [(0, 0, 3), (1, 1, 0)]
    """
    query = ask_structure(checked_system(system).by_causes).meeting(level, demand)
    return VectorFamily(system, _minimal(query, True, method), "minimal cut vectors")


def minimal_path_vectors(
    system: System,
    level: int | None = None,
    *,
    demand: float | None = None,
    method: Method = "direct",
) -> VectorFamily:
    """The states at the level or above from which every lower state is below it.

    The arguments are those of `minimal_cut_vectors`.

    Returns
    -------
    VectorFamily

    Raises
    ------
    InputError
        If the level or the method does not exist.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> sorted(ra.minimal_path_vectors(ra.example("service"), 1))
    [(0, 1, 1), (1, 0, 1)]
    """
    query = ask_structure(checked_system(system).by_causes).meeting(level, demand)
    return VectorFamily(system, _minimal(query, False, method), "minimal path vectors")


def boundary_states(system: System, steps: Steps, change: Change) -> VectorFamily:
    """The states from which the steps can be made, and cause the change.

    Returns
    -------
    VectorFamily

    Raises
    ------
    InputError
        If a step or the change does not suit the system.
    LimitError
        If the diagram does not fit the system's limits.

    Examples
    --------
    >>> sorted(ra.boundary_states(ra.example("service"), {"x1": (1, 0)}, ra.transition(1, 0)))
    [(1, 0, 1), (1, 0, 2)]
    """
    family = extended_derivative(system, steps, change).family(1)
    return VectorFamily(system, family, "boundary states")


def _minimal(query: Query, cuts: bool, method: Method) -> Family:
    if method == "direct":
        return query.minimal_vectors(cuts)
    if method != "table-ii":
        raise InputError(f"the method is 'direct' or 'table-ii', not {method!r}")
    # Table II finds local extremes. The closure has the same minimal vectors, and no others.
    works = query.diagram()
    works = mdd.closure(works, "minimum", "above") if cuts else mdd.closure(works)
    table = intersect_merged(works, "up" if cuts else "down")
    return mdd.where(table == mdd.STAR, ~works if cuts else works, table).family(1, from_top=cuts)
