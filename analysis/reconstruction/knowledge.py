"""What a reconstruction rests on."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from mdd import Diagram
from mdd.errors import MemoryLimitError, unknown_name

from ..model.checks import checked_count
from ..model.diagram_block import DiagramBlock
from ..model.expression import Expression
from ..model.model import Model
from ..system import System
from . import expressions
from .bounds import Bounds
from .contradictions import Noise
from .estimation import Estimates
from .facts import Evidence


class Origin(NamedTuple):
    """Where the observations came from."""

    name: str
    level_names: tuple[str, ...] | None = None
    rows: int = 0
    skipped: tuple[int, ...] = ()
    answers: tuple[tuple[tuple[int, ...], int], ...] = ()
    assumptions: tuple[str, ...] = ()
    noise: Noise | None = None
    estimates: Estimates | None = None
    cautions: tuple[str, ...] = ()
    """Those of the assumptions that say the log may be misread."""

    @property
    def doubts(self) -> tuple[str, ...]:
        """Where the log speaks against what the method assumes."""
        reversals = self.noise.reversals if self.noise else ()
        dependences = self.estimates.dependences if self.estimates else ()
        return tuple(map(str, (*reversals, *dependences)))


class Knowledge(NamedTuple):
    """What a reconstruction rests on, and what `learn` goes on from."""

    bounds: Bounds
    origin: Origin
    all_facts: Evidence | None = None
    """Kept only where the bounds are wider than the facts allow."""

    def tightest_bounds(self) -> Bounds:
        if self.all_facts is not None:
            raise MemoryLimitError(
                f"{self.origin.name}: the bounds do not fit the memory limit, so the undetermined "
                "states are not known"
            )
        return self.bounds

    def level_number(self, level: int | str) -> int:
        if isinstance(level, str):
            if level not in (names := self.origin.level_names or ()):
                raise unknown_name("level", level, names)
            return names.index(level)
        return checked_count("the level", level, 0, self.bounds.levels - 1)

    @property
    def assumptions(self) -> tuple[str, ...]:
        estimates = self.origin.estimates
        return *self.origin.assumptions, *(estimates.assumptions if estimates else ())

    def system(self, extreme: Literal["lowest", "highest"]) -> System:
        """The tightest bound. If its diagram did not fit, it is left to the system's own solver."""
        bounds, is_lower = self.bounds, extreme == "lowest"
        if self.all_facts is None:
            return self.as_system(bounds.lower if is_lower else bounds.upper, extreme)
        write = expressions.lowest if is_lower else expressions.highest
        with bounds.manager.limits.enforced():
            return self._system(write(bounds.components, self.all_facts), extreme)

    def as_system(self, diagram: Diagram, extreme: str | None = None) -> System:
        """One of the bounds at hand, which may be called the lowest or the highest."""
        by_name, manager = {part.name: part for part in self.bounds.components}, diagram.manager
        block = DiagramBlock.of(diagram, monotone=True)
        inputs = map(by_name.__getitem__, manager.variables)
        return self._system(block(*inputs), extreme, manager.order)

    def _system(
        self, expression: Expression, extreme: str | None, order: Sequence[str] | None = None
    ) -> System:
        bounds, name, manager = self.bounds, self.origin.name, self.bounds.manager
        note = f"This is only the {extreme} monotone system that fits the observations."
        is_only_one = extreme is not None and not bounds.lower.equals(bounds.upper)
        model = Model(
            f"{name} ({extreme})" if extreme else name,
            expression,
            bounds.components,
            bounds.levels,
            self.origin.level_names,
            (*self.assumptions, *self.origin.doubts, *[note] * is_only_one),
        )
        return System(
            model,
            order=order,
            memory_limit=manager.memory_limit,
            time_limit=manager.time_limit,
            threads=manager.limits.threads,
        )
