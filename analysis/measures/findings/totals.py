"""What drives a total: its importance ranking, its cut sets and its spread."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial

from mdd.errors import InputWarning, LimitError

from ...system import System
from ..time.averages import timetables
from ..totals import importance, sampling
from ..totals.mean import mean_frequency
from ..totals.terms import SequenceTerm
from ..totals.total import Total
from .drivers import CutSets, Drivers, FrequencySpread, MeanFrequency
from .inquiry import Findings, Task
from .request import Request

_PERCENTILES = (5, 50, 95)


def drafts_of_total(name: str, systems: Sequence[System], request: Request) -> Iterator[Findings]:
    """Ever fuller findings. One part's limit does not keep the others from being tried."""
    found = Findings(name, request)
    for task in _tasks(Total(name, systems), systems, request):
        try:
            found = found._replace(results=(*found.results, task.find()))
        except (LimitError, MemoryError) as error:
            found = found.stopped_by(error, task.name)
        yield found


def _tasks(total: Total, systems: Sequence[System], request: Request) -> Iterator[Task]:
    if request.samples:
        if not sampling.is_uncertain(list(map(SequenceTerm.of, systems))):
            message = f"nothing in {total.name} is uncertain, so all samples are the same"
            warnings.warn(message, InputWarning, stacklevel=1)
        yield Task("samples", partial(_spread, total, request))
    if "importance" in request.parts:
        yield Task("importance", partial(_drivers, total, request))
    if "cuts" in request.parts and request.vectors:
        yield Task("cut sets", lambda: CutSets(total.cut_sets(request.vectors)))
    events = [event for system in systems for event in system.components]
    if request.period or timetables(events):
        start, end = request.period or (0, max(event.mission_time or 0 for event in events))
        mean = partial(mean_frequency, list(map(SequenceTerm.of, systems)), start, end)
        if end:
            yield Task("average", lambda: MeanFrequency(start, end, mean()))


def _spread(total: Total, request: Request) -> FrequencySpread:
    sample = total.uncertainty(request.samples, seed=request.seed)
    percentiles = {percent: sample.percentile(percent) for percent in _PERCENTILES}
    return FrequencySpread(
        request.samples, request.seed, sample.mean, sample.standard_error, percentiles
    )


def _drivers(total: Total, request: Request) -> Drivers:
    asked = [name for name in request.measures if name in importance.TOTAL_MEASURES]
    tables = {name: total.importance(name) for name in asked or importance.TOTAL_MEASURES}
    events = [event for event, _ in next(iter(tables.values())).ranked()]
    return Drivers({name: {x: table[x] for x in events} for name, table in tables.items()})
