"""All the tops of a model, with its totals."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Unpack

from mdd.errors import InputError, unknown_name
from mdd.support.limits import Limits

from ...formats.registry import ReadOptions, Source, read_models
from ...model.laws.quantity import Value
from ...system import TOLERANCE, System
from .selection import consequences, matching, with_frequencies
from .total import Total


class Plant(Mapping[str, System]):
    """The top gates and sequences of a model by name, as `load_all` gives them.

    Examples
    --------
    >>> plant = ra.load_all("examples/station-risk.xml")
    >>> plant["Blackout"]
    <System 'Blackout': 4 components>
    """

    def __init__(self, systems: Sequence[System]) -> None:
        self._systems = list(systems)
        self._by_name = {system.name: system for system in systems}
        self._models = [system.model for system in systems]
        self._totals = {name: self._of(name, x) for name, x in consequences(self._models).items()}

    @property
    def systems(self) -> dict[str, System]:
        """The same as a plain dict."""
        return dict(self._by_name)

    @property
    def totals(self) -> dict[str, Total]:
        """The model's consequences and their groups, by name."""
        return dict(self._totals)

    def total(self, *patterns: str, name: str | None = None) -> Total:
        """The sum of any sequences.

        Parameters
        ----------
        *patterns
            Each is a sequence's name, a pattern such as ``"S1*"`` or ``"Trip.*"``, or the name of
            an initiating event, an event tree or a consequence. A sequence counts once.
        name
            By default, the patterns.

        Returns
        -------
        Total

        Raises
        ------
        InputError
            If a pattern matches no sequence, or an initiating event has no frequency.

        Examples
        --------
        >>> plant = ra.load_all("examples/station-risk.xml")
        >>> round(plant.total("GridLoss.*").frequency, 12)
        0.05
        """
        if not patterns or not all(isinstance(pattern, str) for pattern in patterns):
            raise InputError(f"a total takes one or more names or patterns, not {patterns!r:.60}")
        return self._of(name or ",".join(patterns), matching(self._models, patterns))

    def _of(self, name: str, places: list[int]) -> Total:
        return Total(name, [self._systems[place] for place in places])

    def __getitem__(self, name: str) -> System:
        if name not in self._by_name:
            raise unknown_name("system", name, self._by_name)
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return f"<Plant: {len(self)} systems; totals: {', '.join(self._totals) or 'none'}>"


def load_all(
    paths: Source,
    *,
    frequency: Mapping[str, Value] | None = None,
    memory_limit: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    tolerance: float = TOLERANCE,
    **options: Unpack[ReadOptions],
) -> Plant:
    """Load every top gate and sequence of a model, on one graph that they share.

    Parameters
    ----------
    paths
        A file, or a list of Open-PSA files. What several of them define alike is one thing.
    frequency
        For a year, by initiating event; in place of any that the files give.
    memory_limit, time_limit, threads, tolerance, **options
        As for `load`.

    Returns
    -------
    Plant
        The systems by name, and their `totals`. Nothing is compiled until a question is asked.

    Raises
    ------
    InputError
        If a file cannot be read, two files disagree, or a frequency is wrong.
    LimitError
        If reading passes a limit.

    Examples
    --------
    >>> plant = ra.load_all("examples/station-risk.xml", frequency={"GridLoss": 0.1})
    >>> f"{plant.totals['CoreDamage'].frequency:.2e}"
    '9.79e-05'
    """
    if not isinstance(frequency, Mapping | None):
        raise InputError("frequency= is a dict from initiating events to frequencies")
    limits = Limits.of(memory_limit, time_limit, threads)
    sources = list(paths) if isinstance(paths, Iterator) else paths  # such as a glob
    models = with_frequencies(read_models(sources, limits, **options), frequency or {})
    return Plant(System.sharing(models, limits, tolerance))
