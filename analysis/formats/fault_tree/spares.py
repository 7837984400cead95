"""Spare gates over basic events, each of which is a standby group."""

import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mdd.errors import InputError, InputWarning

from ...model.component import Component
from ...model.expression import Expression
from ...model.groups.group import rates_of
from ...model.groups.standby import standby

DORMANCIES = {"csp": 0.0, "wsp": None, "hsp": 1.0}
"""By the type of gate. A warm spare has its own."""


class SpareGate(NamedTuple):
    name: str
    kind: str
    inputs: Sequence[str]
    where: str
    given: Mapping[str, float]
    """The dormancy of each basic event that states one."""

    def connect(self, events: Sequence[Expression]) -> Expression:
        units = []
        for name, event in zip(self.inputs, events, strict=True):
            if not isinstance(event, Component) or event.name != name or not rates_of(event):
                raise InputError(
                    f"its inputs must be basic events with lambda=, and {name!r} is none"
                )
            units.append(event)
        if len(units) == 1:
            return units[0]
        return standby(units, dormancy=list(map(self._dormancy, units)), name=self.name)

    def _dormancy(self, unit: Component) -> float:
        fixed, stated = DORMANCIES[self.kind], self.given.get(unit.name)
        is_repaired = unit.law is not None and unit.law.may_recover
        may_wait = unit.name != self.inputs[0] or is_repaired
        if fixed is None and stated is None and may_wait:
            raise InputError(f"the warm spare {unit.name!r} needs dorm=")
        if fixed is not None and stated not in (None, fixed) and may_wait:
            message = (
                f"{self.where}: in a {self.kind} gate, {unit.name!r} is taken with dorm={fixed:g}"
            )
            warnings.warn(message, InputWarning, stacklevel=1)
        return (stated or 0.0) if fixed is None else fixed


def check_unshared(spares: Sequence[SpareGate], other_inputs: set[str]) -> None:
    """A unit that waits has no state of its own, and so serves one gate. A hot one never waits."""
    taken: dict[str, str] = {}
    for gate in spares:
        for name in gate.inputs:
            is_seen = name in other_inputs and gate.kind != "hsp"
            if taken.setdefault(name, gate.name) != gate.name or is_seen:
                raise InputError(
                    f"{gate.where}: {name!r} is an input of the spare gate {gate.name!r} and of "
                    "another gate, which is not supported"
                )
