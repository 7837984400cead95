"""How the unavailability and the ranking vary with uncertain inputs."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...measures.findings.importance import MEASURES
from ...measures.findings.inquiry import Findings, Inquiry, Task
from ...measures.findings.uncertainty import PERCENTILES, Sampled, sampled, warn_if_certain
from ..figures import count, figure
from ..section import Section
from ..topic import Json, Topic, fields
from ..wording import falling, is_down, of_level


def tasks(inquiry: Inquiry) -> Iterator[Task]:
    system, request = inquiry.system, inquiry.request
    warn_if_certain(system)
    is_averaged = request.period or inquiry.found.outline.proof_tested
    for level in inquiry.levels if system.has_probabilities or not is_averaged else ():
        yield Task(f"samples of level {level}", partial(sampled, system, request, level))


def json(found: Findings) -> Json:
    return {"uncertainty": list(map(_entry, found.of(Sampled)))}


def _entry(result: Sampled) -> Json:
    entry = fields(result)
    del entry["rankings"]
    return entry | {name.replace("-", "_"): places for name, places in result.rankings.items()}


def sections(found: Findings) -> Iterator[Section]:
    outline = found.outline
    for level, samples, _, spread, rankings in found.of(Sampled):
        yield Section(
            f"Unavailability{of_level(outline, level)}, in {count(samples)} samples",
            ["mean", "its standard error", *(f"{percent}%" for percent in PERCENTILES)],
            [[spread.mean, figure(spread.standard_error, 2), *spread.percentiles.values()]],
            is_ranking=False,
        )
        for name, places in islice(rankings.items(), 1):
            measure = MEASURES[name].heading
            yield Section(
                f"How stable the ranking by {measure} is, for {falling(outline, level)}",
                ["component", "mean", "share first", *(f"rank at {x}%" for x in PERCENTILES)],
                [[part, x.mean, x.first, *x.rank.values()] for part, x in places.items()],
                legend=[("share first", "of the samples, in which the component ranks first")],
            )


def sentences(found: Findings) -> Iterator[str]:
    for result in found.of(Sampled)[:1]:
        low, high = (figure(result.unavailability.percentiles[x], 3) for x in (5, 95))
        yield (
            f"With the uncertain inputs, the probability that {is_down(found, result.level)} lies "
            f"between {low} and {high} in 90% of the samples."
        )


TOPIC = Topic(tasks, json, sections, sentences)
