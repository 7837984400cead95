"""A sum of the frequencies of sequences."""

import math
from collections.abc import Sequence
from functools import cached_property

from mdd.errors import unknown_name

from ...model.checks import checked_count
from ...system import System
from ..bounds import probability_bounds
from ..importance.result import Importance
from ..uncertain.sample import Sample
from . import cut_sets, importance, sampling
from .cut_sets import CutSet
from .selection import checked_weight
from .terms import SequenceTerm


class Total:
    """How often, in a year, any of some sequences occurs: Σ frequency × probability.

    An event or a parameter that several of the sequences share is the same in all of them.
    `load_all` makes totals. All that is asked of one raises `InputError` if an initiating event
    has no frequency, and `LimitError` if a sequence does not fit the limits.

    Examples
    --------
    >>> plant = ra.load_all("examples/station-risk.xml")
    >>> plant.totals["CoreDamage"]
    <Total 'CoreDamage': 3 sequences>
    """

    def __init__(self, name: str, systems: Sequence[System]) -> None:
        self._name, self._systems = name, tuple(systems)

    @property
    def name(self) -> str:
        return self._name

    @property
    def sequences(self) -> tuple[str, ...]:
        """The names of its sequences."""
        return tuple(system.name for system in self._systems)

    @property
    def frequency(self) -> float:
        """The sum, for a year: exact, or within the systems' tolerance."""
        return math.fsum(self._frequencies)

    @cached_property
    def _frequencies(self) -> list[float]:
        return [checked_weight(x.model) * x.unavailability() for x in self._systems]

    @cached_property
    def _terms(self) -> list[SequenceTerm]:
        return list(map(SequenceTerm.of, self._systems))

    @cached_property
    def _importance(self) -> dict[str, Importance]:
        return importance.importance(self._terms, self.name)

    def frequency_bounds(self) -> tuple[float, float]:
        """Guaranteed bounds on `frequency`, where a sequence is too large to solve exactly.

        Returns
        -------
        tuple of float
            The sums of what `probability_bounds` gives for each sequence.

        Examples
        --------
        >>> total = ra.load_all("examples/station-risk.xml").totals["CoreDamage"]
        >>> [f"{bound:.3e}" for bound in total.frequency_bounds()]
        ['6.644e-05', '6.644e-05']
        """
        weights = [checked_weight(system.model) for system in self._systems]
        lows, highs = zip(*map(probability_bounds, self._systems), strict=True)
        low, high = (
            math.fsum(f * p for f, p in zip(weights, ends, strict=True)) for ends in (lows, highs)
        )
        return low, high

    def ranked(self) -> list[tuple[str, float]]:
        """The sequences, the most frequent first.

        Returns
        -------
        list
            Pairs (name, frequency).

        Examples
        --------
        >>> total = ra.load_all("examples/station-risk.xml").totals["CoreDamage"]
        >>> [name for name, _ in total.ranked()]
        ['DryOut', 'Blackout', 'Unfed']
        """
        return sorted(zip(self.sequences, self._frequencies, strict=True), key=lambda x: -x[1])

    def importance(self, measure: str = "removable-share") -> Importance:
        """How much each event matters to the total.

        Parameters
        ----------
        measure
            ``"removable-share"`` of the total, if the event never occurred; ``"birnbaum"``, the
            total when it occurs less that when it does not; ``"raw"`` and ``"rrw"``, the factors
            by which the total then grows and shrinks.

        Returns
        -------
        Importance
            The first two are negative for an event that leads away from these sequences.

        Raises
        ------
        InputError
            If there is no such measure.

        Examples
        --------
        >>> total = ra.load_all("examples/station-risk.xml").totals["CoreDamage"]
        >>> [(name, round(share, 2)) for name, share in total.importance().ranked(2)]
        [('battery', 0.47), ('diesel-A', 0.3)]
        """
        if measure not in importance.TOTAL_MEASURES:
            raise unknown_name("measure", measure, importance.TOTAL_MEASURES)
        return self._importance[measure]

    def cut_sets(self, count: int = 10) -> list[CutSet]:
        """The most frequent minimal cut sets, over all initiating events.

        Returns
        -------
        list
            Each has its `initiator`, its `events` and its `frequency`, which is the initiator's
            times the events' probabilities.

        Raises
        ------
        InputError
            If the count is not a whole number from 0 up.

        Examples
        --------
        >>> total = ra.load_all("examples/station-risk.xml").totals["CoreDamage"]
        >>> total.cut_sets(1)[0][:2]
        ('Trip', ('battery',))
        """
        return cut_sets.most_frequent(self._terms, checked_count("count", count))

    def uncertainty(self, samples: int = 10_000, *, seed: int = 0) -> Sample:
        """The total under samples of the uncertain probabilities, rates and frequencies.

        Returns
        -------
        Sample

        Raises
        ------
        InputError
            If there are fewer than two samples, or the seed is negative.

        Examples
        --------
        >>> total = ra.load_all("examples/station-risk.xml").totals["CoreDamage"]
        >>> total.uncertainty(1000).percentile(95) > total.frequency
        True
        """
        return sampling.sample(self._terms, samples, seed)

    def __repr__(self) -> str:
        count = len(self._systems)
        return f"<Total {self.name!r}: {count} sequence{'s' * (count != 1)}>"
