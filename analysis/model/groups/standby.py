"""Units of which some run, and the others wait to take over."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from mdd.errors import InputError, LimitError

from ..checks import checked_count, checked_list
from ..component import Component
from ..expression import Expression
from ..laws.arguments import checked_share
from ..laws.chain import Chain, Move
from ..laws.law import Law
from ..laws.quantity import Value, calculate
from ..laws.succession import Succession
from ..structures import k_out_of_n
from .group import Group, GroupVariables, Member, Pool, rates_of

_DOWN, _WAITING, _RUNNING = range(3)
_Duties = tuple[int, ...]


class Standby(Group):
    """Its one member is the whole: a spare's state means little without the switch's."""

    kind = "standby"
    has_causes = True

    def __init__(
        self,
        units: Iterable[Component],
        needed: int,
        dormancy: Value | Sequence[Value],
        switch: Value,
        name: str | None,
    ) -> None:
        super().__init__(units)
        count = len(self.units)
        self.needed = checked_count("needed", needed, 1, count)
        self.switch = checked_share(switch, "switch")
        given = checked_list(
            "dormancy", dormancy if isinstance(dormancy, Iterable) else [dormancy] * count
        )
        if len(given) != count:
            raise InputError(f"dormancy is one number, or one for each of the {count} units")
        self.dormancies = [checked_share(each, "dormancy") for each in given]
        self.members = (Member(Component(self.name if name is None else name, states=2), self),)
        self.settings = {
            "needed": self.needed,
            "dormancy": self.dormancies,
            "switch": self.switch,
            "name": self.members[0].name,
        }
        for unit in self.units:
            if unit.state_count != 2 or unit.law is None or not unit.law.timed:
                raise InputError(f"for standby, {unit.name!r} needs a failure_rate or a lifetime")
        self.is_repaired = any(unit.law and unit.law.may_recover for unit in self.units)
        law = None if self.is_hot else self._law()
        self._variable = Component(
            self.members[0].name, law, states=2, mission_time=self.mission_time
        )

    @property
    def is_hot(self) -> bool:
        """Whether waiting makes no difference."""
        waiting = self.dormancies[0 if self.is_repaired else self.needed :]
        return self.needed == len(self.units) or (self.switch == 1 and set(waiting) == {1})

    @property
    def assumption(self) -> str:
        names = ", ".join(unit.name for unit in self.units)
        return f"{self.members[0].name} needs {self.needed} of {names} to run; the rest stand by"

    def define(self, alike: Mapping[Component, object]) -> GroupVariables:
        return GroupVariables([self._variable], [Pool(self.members, self._variable)])

    def _law(self) -> Law:
        rates = [each for each in map(rates_of, self.units) if each]
        if len(rates) == len(self.units):
            try:
                return self._chain(rates)
            except LimitError as error:
                raise LimitError(f"the group {self.name!r} has {error}") from None
        if self.needed > 1 or self.is_repaired:
            raise InputError(
                "where several units must run, or some are repaired, standby needs constant "
                "rates, and units that work at first"
            )
        return Succession([unit.law for unit in self.units], self.dormancies, self.switch)

    def _chain(self, rates: Sequence[tuple[Value, Value]]) -> Chain:
        """A state has each unit's duty. Those of equal neighbours are sorted, which lumps them."""
        needed, count = self.needed, len(rates)
        kinds = list(zip(rates, self.dormancies, strict=True))
        runs = [list(run) for _, run in groupby(range(count), kinds.__getitem__)]
        outcomes = self.switch, calculate("sub", 1.0, self.switch)
        dormant = [calculate("mul", failure, share) for (failure, _), share in kinds]
        switched = [[calculate("mul", failure, p) for p in outcomes] for failure, _ in rates]

        def changed(state: _Duties, changes: Mapping[int, int]) -> _Duties:
            duties = [changes.get(unit, duty) for unit, duty in enumerate(state)]
            if not self.is_repaired and duties.count(_RUNNING) < needed:
                return (_DOWN,) * count
            return tuple(x for run in runs for x in sorted(map(duties.__getitem__, run))[::-1])

        def steps(state: _Duties) -> Iterator[Move[_Duties]]:
            for run in runs:
                for duty, equals in groupby(run, state.__getitem__):
                    unit, *others = equals
                    for changes, rate in steps_of(unit, duty, state):
                        yield changed(state, changes), 1 + len(others), rate

        def steps_of(unit: int, duty: int, state: _Duties) -> list[tuple[dict[int, int], Value]]:
            if duty == _DOWN:
                is_wanted = state.count(_RUNNING) < needed
                return [({unit: _RUNNING if is_wanted else _WAITING}, rates[unit][1])]
            if duty == _WAITING or _WAITING not in state:
                return [({unit: _DOWN}, dormant[unit] if duty == _WAITING else rates[unit][0])]
            taken_over = {unit: _DOWN, state.index(_WAITING): _RUNNING}
            return [(taken_over, switched[unit][0]), ({unit: _DOWN}, switched[unit][1])]

        start = (_RUNNING,) * needed + (_WAITING,) * (count - needed)
        return Chain.explored(start, steps, lambda state: int(state.count(_RUNNING) == needed), 2)


def standby(
    units: Iterable[Component],
    needed: int = 1,
    dormancy: Value | Sequence[Value] = 0.0,
    switch: Value = 1.0,
    *,
    name: str | None = None,
) -> Expression:
    """1 while enough units run. When one of them fails, the first spare that works takes over.

    Parameters
    ----------
    units
        Those that run at first, and then the spares. Each has a failure rate, and perhaps a repair
        rate. With one running and no repair, they may have any continuous lifetimes.
    needed
        How many must run.
    dormancy
        How fast a spare ages beside a running unit: 0 is cold, and 1 is hot. Or one for each unit.
    switch
        The probability that a takeover succeeds. If it does not, the whole is down until a repair.
    name
        Of the whole, which is one component of a system; by default such as ``main+spare``.

    Returns
    -------
    Expression
        With hot spares and a perfect switch it is just `k_out_of_n` of the units.

    Raises
    ------
    InputError
        If the units' laws are not as described.
    LimitError
        If the group has too many states.

    Examples
    --------
    >>> main, spare = (ra.Component(name, failure_rate=1e-3) for name in ("main", "spare"))
    >>> round(ra.mean_time_to_failure(ra.System(ra.standby([main, spare]))), 6)
    2000.0
    """
    group = Standby(units, needed, dormancy, switch, name)
    if group.is_hot:
        return k_out_of_n(group.needed, *(unit.state for unit in group.units))
    return group.members[0]
