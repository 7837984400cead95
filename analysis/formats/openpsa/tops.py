"""The gates and sequences that can be analysed: substituted, in each phase and over all of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import starmap

from mdd.support.limits import paced
from mdd.support.records import NamedTuple

from ...model.expression import Expression
from .events import Events
from .names import Catalogue, Definition, known_as
lazy from ...model.sequence import EndState, Initiator
lazy from . import alignments, sequences, substitutions, variants
lazy from .alignments import Alignment
lazy from .common_cause import CcfGroup
lazy from .sequences import Splits
lazy from .substitutions import Substitutions
lazy from .variants import Settings, Variants

IN_PHASE = "@"
_UNSET: Settings = frozenset()
_WHOLE_TIME = "laws run for the whole mission time"


class Top(NamedTuple):
    """A gate or a sequence that can be analysed."""

    name: str
    expression: Expression
    container: str
    """The fault tree or the event tree that it belongs to."""
    initiator: Initiator | None = None
    end_state: EndState | None = None
    assumptions: tuple[str, ...] = ()
    is_phase: bool = False


class Tops:
    def __init__(
        self, catalogue: Catalogue, events: Events, groups: Mapping[Definition, CcfGroup]
    ) -> None:
        unused = [x for x in catalogue.definitions if x.kind == "gate" and not x.used]
        self._catalogue, self._events, self._groups = catalogue, events, groups
        self._has_tests = events.has_tests
        self._alignments: list[Alignment] = []
        self._substitutions: Substitutions | None = None
        if catalogue.alignments:
            self._alignments = alignments.alignments(catalogue.alignments, self._variants)
        if catalogue.substitutions:
            self._substitutions = substitutions.Substitutions(
                catalogue.substitutions, self._variants
            )
        self.listed = [top for gate in paced(unused) for top in self.of_gate(gate)]
        """Those that are analysed unless others are asked for."""
        self.all = list(self.listed)
        if catalogue.event_tree_layer or catalogue.consequences or self._has_tests:
            self.all += (found := list(self._of_sequences()))
            # The frequency of a sequence must not count again for each of its phases.
            self.listed += [top for top in found if not top.is_phase]

    @cached_property
    def _variants(self) -> Variants:
        return variants.Variants(self._events, self._catalogue.root, self._groups)

    @cached_property
    def _splits(self) -> Splits:
        return sequences.Splits(self._events)

    @property
    def assumptions(self) -> Iterator[str]:
        if self._substitutions:
            yield from self._substitutions.assumptions
        if self._has_tests:
            yield "outside an event tree, every test of an initiating or functional event is false"

    def of_gate(self, gate: Definition) -> Iterator[Top]:
        def under(settings: Settings) -> Top:
            value = gate.value
            if settings:
                (value,) = self._variants.values([gate], variants.Situation(settings))
            expression = self._substituted(known_as(Expression, value), settings)
            return Top(gate.name, expression, "".join(gate.scope.containers[:1]))

        if not self._alignments:
            yield under(_UNSET)
        for alignment in self._alignments:
            yield from self._phased(alignment, [under(x.settings) for x in alignment.phases])

    def _substituted(self, top: Expression, settings: Settings) -> Expression:
        return self._substitutions.apply(top, settings) if self._substitutions else top

    def _sequences_under(self, settings: Settings) -> list[Top]:
        found = sequences.sequences(self._catalogue, self._variants, self._splits, settings)
        return [
            x._replace(expression=self._substituted(x.expression, settings))
            for x in starmap(Top, found)
        ]

    def _of_sequences(self) -> Iterator[Top]:
        if not self._alignments:
            yield from self._sequences_under(_UNSET)
            return
        alignment, *others = self._alignments
        first, *rest = (self._sequences_under(phase.settings) for phase in alignment.phases)
        if first and others:
            raise others[0].element.refusal("beside another alignment, in a model with event trees")
        for phase, element in zip(rest, alignment.element.children[1:], strict=True):
            if [(x.name, x.initiator) for x in phase] != [(x.name, x.initiator) for x in first]:
                raise element.refusal(
                    "where it changes an initiating event's frequency, or the sequences reached"
                )
        for by_phase in zip(first, *rest, strict=True):
            yield from self._phased(alignment, list(by_phase))

    def _phased(self, alignment: Alignment, by_phase: list[Top]) -> Iterator[Top]:
        """The mean over the phases, and then each of them unless all are the same."""
        first, is_alone = by_phase[0], len(self._alignments) == 1
        name = first.name if is_alone else f"{first.name}{IN_PHASE}{alignment.name}"
        mean = alignment.mean([top.expression for top in by_phase])
        note = f"the phases of {alignment.name} count by their shares of time; {_WHOLE_TIME}"
        yield first._replace(name=name, expression=mean, assumptions=(note,))
        for phase, top in zip(alignment.phases, by_phase, strict=True):
            if mean is not first.expression:
                note = f"{alignment.name} is in the phase {phase.name}; {_WHOLE_TIME}"
                yield top._replace(
                    name=f"{name}{IN_PHASE if is_alone else '.'}{phase.name}",
                    initiator=None,  # it has a probability, but no share in any total
                    end_state=None,
                    assumptions=(note, *(top.initiator.assumptions() if top.initiator else ())),
                    is_phase=True,
                )
