"""What ``mdd analyze`` adds for a model with event trees: frequencies, totals and an overview."""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from mdd.errors import InputError

from ..measures.findings.inquiry import Findings
from ..measures.findings.plant import PlantFindings, Summed, plant_findings
from ..measures.totals.selection import consequences, matching, start_of, weight, with_frequencies
from ..model.model import Model
from ..report.plant import event_tree, keys, overview
from ..report.section import Section
from ..report.survey import Survey
from ..report.topic import Json
from . import console, options
lazy from ..measures.findings.totals import drafts_of_total
lazy from ..measures.totals.importance import TOTAL_MEASURES

_PROBABILITIES = frozenset({"probabilities"})
_MANY_SEQUENCES = 8
_MOST_DETAILED = 5
_SHARE_FOR_SYSTEMS = 0.7


class PlantStudy:
    """Made before the survey runs, whose frequencies and depth it sets."""

    def __init__(self, survey: Survey, arguments: argparse.Namespace) -> None:
        self._survey, self._request, self._is_json = survey, survey.request, arguments.json
        self._has_chosen_tops = bool(arguments.top)
        frequencies = options.by_name(arguments.frequency or (), "--frequency")
        models = with_frequencies(list(survey.models.values()), frequencies)
        survey.models.update(zip(list(survey.models), models, strict=True))
        self._asked = options.by_name(map(_named_patterns, arguments.total or ()), "--total")
        self._totals = _totals(survey.models, self._asked)
        self._has_sums = any(
            all(weight(survey.models[place]) is not None for place in members)
            for members in self._totals.values()
        )
        request = self._request
        if self._asked or (self._has_sums and self._asks_for_drivers):
            request = request._replace(parts=request.parts | _PROBABILITIES)
        sequences = sum(start_of(model) is not None for model in models)
        is_known = all(x.packed_row for model in models for x in model.components)
        may_spare = len(models) > 1 and is_known
        self._is_brief = may_spare and self._spares_systems(sequences > _MANY_SEQUENCES)
        if self._is_brief:
            request = request._replace(parts=_PROBABILITIES, samples=0, measures=())
        survey.ask(request)
        survey.kept = {place for members in self._totals.values() for place in members}
        self._is_wanted = request.parts >= _PROBABILITIES
        is_more = sequences > 1 or bool(self._totals and len(models) > 1)
        self.comes_first = self._is_wanted and is_more
        """Whether the systems' own tables have to wait for it."""
        self.found = PlantFindings({}, (), ())

    def _spares_systems(self, are_many: bool) -> bool:
        """Whether each gets only its probability. JSON has always held a full analysis of each."""
        request = self._request
        if self._has_sums:  # which answer for these flags
            others = (x for x in request.measures if x not in TOTAL_MEASURES)
            request = request._replace(samples=0, measures=tuple(others))
        if not request.is_by_default:
            return False
        return are_many and bool(self._asked) if self._is_json else are_many or self._has_sums

    def json(self, entries: dict[int, Json]) -> Json:
        """The whole document, from the entries of the systems by their places."""
        sequences = self.found.sequences
        systems = [{**x, **keys.of_sequence(sequences.get(place))} for place, x in entries.items()]
        return {**keys.of_plant(self.found), "systems": systems}

    def first_sentence(self) -> list[str]:
        """What is sure to open the answer, before any total is looked into."""
        return self.sentences({})[:1] if self.found.details and self.found.is_worth_showing else []

    def sentences(self, systems: dict[int, Findings]) -> list[str]:
        return list(overview.sentences(self.found, systems))

    def sections(self, rows: int, is_brief: bool, systems: dict[int, Findings]) -> list[Section]:
        """For a terminal, with so many paths of each event tree."""
        found = self.found
        if is_brief and not self._has_chosen_tops:
            *others, last = list(overview.brief(found, systems)) or overview.headline(found)
            notes = [*last.notes, *overview.assumptions(found, systems)]
            return [*others, last._replace(notes=notes)]
        tree = partial(event_tree.as_text, most=rows, favoured=found.leading)
        closing = [overview.other_tops(found, systems)] if found.is_brief or is_brief else []
        return [*overview.headline(found), *overview.sections(found, tree), *closing]

    @property
    def share_for_systems(self) -> float:
        """Of the time until the deadline."""
        return _SHARE_FOR_SYSTEMS if self._totals and self._asks_for_drivers else 1.0

    @property
    def _asks_for_drivers(self) -> bool:
        request = self._request
        return bool(request.samples or request.period or request.parts & {"importance", "cuts"})

    def sum_up(self) -> None:
        """Add up what the survey has found, and choose the totals to look into."""
        if not self._is_wanted:
            return
        found = plant_findings(self._survey.models, self._survey.findings, self._totals)
        chosen = {x.name: Findings(x.name, self._request) for x in self._leading(found.totals)}
        totals = [total._replace(details=chosen.get(total.name)) for total in found.totals]
        self.found = found._replace(totals=totals, is_brief=self._is_brief)

    def look_into_totals(self) -> Iterator[Findings]:
        """What drives each. `found` is whole at every moment, even after Ctrl-C."""
        totals, solved = list(self.found.totals), self.found.sequences
        self.found = self.found._replace(totals=totals)
        for place, total in enumerate(totals):
            if not (total.details and total.is_mostly_exact and self._asks_for_drivers):
                continue
            with console.progress(f"{total.name}: what drives it"):
                exact = [x for x in self._totals[total.name] if not solved[x].probability.bounds]
                systems = self._survey.systems(exact)
                for draft in drafts_of_total(total.name, systems, self._request):
                    totals[place] = total._replace(details=draft)
            yield from filter(None, [totals[place].details])

    def _leading(self, totals: Sequence[Summed]) -> Iterator[Summed]:
        """All for JSON. Else those asked for; or else the first few that are part of no other."""
        known = [total for total in totals if total.frequency]
        if self._is_json or self._asked:
            return (total for total in known if self._is_json or total.name in self._asked)
        by_members = {frozenset(self._totals[total.name]): total for total in known}
        widest = (x for own, x in by_members.items() if not any(own < y for y in by_members))
        return islice(widest, _MOST_DETAILED)


def _totals(by_place: dict[int, Model], asked: dict[str, list[str]]) -> dict[str, list[int]]:
    """The places of each one's sequences: first of those asked for, then of the model's own."""
    places, models = list(by_place), list(by_place.values())
    totals = {name: matching(models, patterns) for name, patterns in asked.items()}
    for model in (models[x] for members in totals.values() for x in members):
        if lacking := [x.name for x in model.components if x.packed_row is None]:
            raise InputError(f"--total needs probabilities, and {lacking[0]!r} has none")
    for name, members in consequences(models).items():
        if totals.setdefault(name, members) != members:
            raise InputError(f"--total: the model has a consequence {name!r}; choose another name")
    return {name: [places[x] for x in members] for name, members in totals.items()}


def _named_patterns(text: str) -> tuple[str, list[str]]:
    """From ``[NAME=]PATTERN,PATTERN``."""
    name, sign, patterns = text.partition("=")
    if sign and not name.strip():
        raise InputError(f"--total {text}: the name before = is missing")
    return (name.strip(), options.listed(patterns)) if sign else (text, options.listed(text))
