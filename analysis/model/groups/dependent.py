"""Parts with any joint probabilities, or any joint rates."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import cast

lazy import numpy as np

from mdd.errors import InputError, LimitError

from ..component import MAX_STATES, Component
from ..laws.law import Between, Categorical, Markov
from ..laws.quantity import Value
from ..substitution import Lookup
from .group import Group, GroupVariables, Pool, size_text

type RateMatrix = Iterable[Iterable[Value | None]]


class Dependent(Group):
    kind = "dependent"

    def __init__(
        self,
        units: Iterable[Component],
        table: object = None,
        rate_matrix: RateMatrix | None = None,
        initial: object = None,
    ) -> None:
        super().__init__(units)
        shape = tuple(unit.state_count for unit in self.units)
        if (size := math.prod(shape)) > MAX_STATES:
            raise LimitError(
                f"the group {self.name!r} has {size_text(size)} states, and the limit is "
                f"{MAX_STATES:,}"
            )
        if (table is None) == (rate_matrix is None):
            raise InputError("dependent takes a table of joint probabilities, or a rate_matrix")
        joint = list(product(*map(range, shape)))
        self.variable = Component(
            self.name,
            None if table is None else _flat(table, shape),
            states=[" ".join(map(str, states)) for states in joint],
            rate_matrix=rate_matrix,
            initial=_initial(initial, shape),
            mission_time=self.mission_time,
        )
        law = self.variable.law
        if isinstance(law, Between):
            raise InputError("joint probabilities cannot be intervals")
        self.is_repaired = law is not None and any(
            after > before
            for s, r in law.steps
            for before, after in zip(joint[s], joint[r], strict=True)
        )
        self.settings = _settings(self.variable)
        totals = (Lookup(states)(self.variable) for states in zip(*joint, strict=True))
        self._pools = [Pool([x], total) for x, total in zip(self.members, totals, strict=True)]

    @property
    def assumption(self) -> str:
        return f"the parts of {self.name} have a joint distribution"

    def define(self, alike: Mapping[Component, object]) -> GroupVariables:
        return GroupVariables([self.variable], self._pools)


def _settings(variable: Component) -> dict[str, object]:
    if not isinstance(law := variable.law, Markov):
        return {
            "table": law.row if isinstance(law, Categorical) else variable.exact_row or variable.row
        }
    rates = [[None if r == s else x for r, x in enumerate(row)] for s, row in enumerate(law.rates)]
    return {"rate_matrix": rates, "initial": law.initial.row}


def _initial(given: object, shape: Sequence[int]) -> int | str | list[Value | None] | None:
    """A state, which the component checks, or a table."""
    return _flat(given, shape) if np.asarray(given).ndim else cast("int | str | None", given)


def _flat(table: object, shape: Sequence[int]) -> list[Value | None]:
    entries = np.array(table, dtype=object)
    if entries.shape not in (shape, (math.prod(shape),)):
        raise InputError(
            f"the joint probabilities need an axis for each part, and so the shape {shape}, "
            f"not {entries.shape}"
        )
    return list(entries.ravel())


def dependent(
    parts: Iterable[Component],
    table: object = None,
    *,
    rate_matrix: RateMatrix | None = None,
    initial: object = None,
) -> tuple[Component, ...]:
    """Parts with a joint law, which replaces any that they have by themselves.

    Parameters
    ----------
    parts
        They give the names, the states and the performance.
    table
        The probability of each combination of states, with an axis for each part, worst first.
    rate_matrix
        Or a generator over the combinations, in which the last part's state changes fastest:
        00, 01, 10, 11.
    initial
        With rates: the number of the combination at time 0, or a table. By default the best.

    Returns
    -------
    tuple
        A member for each part, to use in its place.

    Raises
    ------
    InputError
        If the table is no distribution, or does not fit the parts.
    LimitError
        If there are more than 65,536 combinations.

    Examples
    --------
    >>> lines = [ra.Component(name, states=2) for name in "AB"]
    >>> a, b = ra.dependent(lines, [[0.05, 0.05], [0.1, 0.8]])
    >>> ra.System(ra.parallel(a, b)).unavailability()
    0.05
    """
    return Dependent(parts, table, rate_matrix, initial).members
