"""The goals that a suite states, and how its records are held against them."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Literal

from .case import BASELINE, OURS, Case
from .peers import PEERS
from .record import Record, Status, Verdict, best
from .units import amount, rounded

MET, MISSED, STATED, NOT_MEASURED = "met", "missed", "stated", "not measured"
BEST_PEER = "the best peer"

type Quantity = Literal["seconds", "memory"]
TIME_AND_MEMORY: dict[str, Quantity] = {"time": "seconds", "peak memory": "memory"}
type Figures = dict[tuple[str, int | None], float | None]
"""For each workload and seed that was tried, its median; None if it did not finish."""


@dataclass(frozen=True)
class Pick:
    """One step of one tool, or of `BEST_PEER`, on the workloads that match a pattern."""

    step: str
    tool: str = OURS
    workloads: str | tuple[str, ...] = "*"
    without: tuple[str, ...] = ()

    def among[Entry: (Case, Record)](self, entries: Sequence[Entry]) -> list[Entry]:
        tools = PEERS if self.tool == BEST_PEER else (self.tool,)
        patterns = (self.workloads,) if isinstance(self.workloads, str) else self.workloads
        return [
            entry
            for entry in entries
            if entry.tool in tools
            and entry.workload not in self.without
            and any(fnmatchcase(entry.workload, pattern) for pattern in patterns)
        ]

    def figures(self, records: Sequence[Record], quantity: Quantity) -> Figures:
        groups: dict[tuple[str, int | None], list[Record]] = {}
        for record in self.among(records):
            if record.status.was_tried:
                groups.setdefault((record.workload, record.seed), []).append(record)
        winners = {key: best(group, self.step, quantity) for key, group in groups.items()}
        return {
            key: winner.steps[self.step].median(quantity) if winner else None
            for key, winner in winners.items()
        }


@dataclass(frozen=True)
class Ratio:
    """One figure divided by another, for the same seeds.

    A workload's ratio is the geometric mean over its seeds. The two sides are matched by workload,
    unless each has only one. What a peer did not finish is left out, and named. A ratio without a
    bound is only stated.
    """

    claim: str
    numerator: Pick
    denominator: Pick
    at_least: float | None = None
    at_most: float | None = None
    over: Literal["each", "geometric mean", "sum"] = "each"
    quantity: Quantity = "seconds"

    @property
    def picks(self) -> tuple[Pick, ...]:
        return self.numerator, self.denominator

    def judge(self, records: Sequence[Record]) -> Verdict:
        sign, bound = ("≥", self.at_least) if self.at_least else ("≤", self.at_most)
        verdict = Verdict(self.claim, f"{sign} {bound:g}×" if bound else "", NOT_MEASURED)
        if pairs := _pairs(self.numerator, self.denominator, records, self.quantity):
            ratio, verdict.detail = self._ratio(pairs)
            verdict.measured, verdict.outcome = f"{rounded(ratio)}×", STATED
            if bound:
                verdict.headroom = ratio / bound if self.at_least else bound / ratio
                verdict.outcome = MET if verdict.headroom >= 1 else MISSED
        return _qualified(verdict, records, *self.picks)

    def _ratio(self, pairs: dict[str, list[tuple[float, float]]]) -> tuple[float, str]:
        """The ratio that counts, and the other ways to sum the same figures up."""
        everything = [pair for seeds in pairs.values() for pair in seeds]
        above, below = (sum(side) for side in zip(*everything, strict=True))
        ratios = {
            workload: statistics.geometric_mean(above / below for above, below in seeds)
            for workload, seeds in pairs.items()
        }
        worst = (min if self.at_least else max)(ratios, key=ratios.__getitem__)
        mean = statistics.geometric_mean(ratios.values())
        remarks = []
        if len(ratios) > 1:
            totals = f"{amount(above, self.quantity)} against {amount(below, self.quantity)}"
            remarks += [
                f"sum {rounded(above / below)}× ({totals})",
                f"geometric mean {rounded(mean)}×",
                f"worst {rounded(ratios[worst])}× on {worst}",
            ]
        if len(everything) > len(ratios):
            singles = sorted(above / below for above, below in everything)
            remarks.append(f"single cases {rounded(singles[0])}× to {rounded(singles[-1])}×")
        counted = {"sum": above / below, "geometric mean": mean, "each": ratios[worst]}
        return counted[self.over], "; ".join(remarks)


@dataclass(frozen=True)
class Finishes:
    """Every picked case finishes; if `under` is given, with fewer seconds or bytes than that.

    A time holds for one machine. `was` is what mdd 0.1.0 took on it: where that is measured
    alongside, as the baseline, the bound is scaled to this machine.
    """

    claim: str
    pick: Pick
    under: float | None = field(default=None, kw_only=True)
    was: float | None = field(default=None, kw_only=True)
    quantity: Quantity = field(default="seconds", kw_only=True)

    @property
    def picks(self) -> tuple[Pick, ...]:
        return (self.pick,)

    def judge(self, records: Sequence[Record]) -> Verdict:
        under, scaling = self._bound(records)
        required = "finishes" if under is None else f"< {amount(under, self.quantity)}{scaling}"
        verdict = Verdict(self.claim, required, NOT_MEASURED)
        figures = self.pick.figures(records, self.quantity)
        if finished := [figure for figure in figures.values() if figure is not None]:
            verdict.measured = amount(max(finished), self.quantity)
            verdict.detail = f"the most among {len(finished)} cases" * (len(finished) > 1)
            verdict.outcome = MET if under is None or max(finished) < under else MISSED
        return _qualified(verdict, records, self.pick)

    def _bound(self, records: Sequence[Record]) -> tuple[float | None, str]:
        if self.under is None or self.was is None:
            return self.under, ""
        figures = replace(self.pick, tool=BASELINE).figures(records, self.quantity).values()
        if baseline := max(filter(None, figures), default=None):
            gain = self.was / self.under
            return baseline / gain, f", the baseline's ÷ {rounded(gain)}"
        return self.under, f" where 0.1.0 takes {amount(self.was, self.quantity)}"


type Target = Ratio | Finishes


def _pairs(
    first: Pick, second: Pick, records: Sequence[Record], quantity: Quantity
) -> dict[str, list[tuple[float, float]]]:
    """For each workload, both sides' figures for each seed on which both finished."""
    names = [{record.workload for record in pick.among(records)} for pick in (first, second)]
    partner = names[1].pop() if len(names[0]) == len(names[1]) == 1 else None
    others = second.figures(records, quantity)
    pairs: dict[str, list[tuple[float, float]]] = {}
    for (workload, seed), figure in first.figures(records, quantity).items():
        other = others.get((partner or workload, seed))
        if figure is not None and other is not None:
            pairs.setdefault(workload, []).append((figure, other))
    return pairs


def _qualified(verdict: Verdict, records: Sequence[Record], *picks: Pick) -> Verdict:
    """The verdict in the light of cases that were not tried, did not finish, or were wrong."""
    remarks, lost, incomplete = [verdict.detail], False, False
    for pick in picks:
        chosen = pick.among(records)
        figures = pick.figures(records, "seconds")
        unfinished = dict.fromkeys(name for (name, _), figure in figures.items() if figure is None)
        if unfinished:
            remarks.append(f"{pick.tool} did not finish {', '.join(unfinished)}")
            lost |= pick.tool == OURS
        if untried := [record for record in chosen if not record.status.was_tried]:
            remarks.append(
                f"{untried[0].tool}: {len(untried)} of {len(chosen)} {untried[0].status}"
            )
            incomplete = True
        if any(record.faults and record.status is Status.DONE for record in chosen):
            remarks.append("the answers did not check out")
            lost = True
    verdict.detail = "; ".join(dict.fromkeys(filter(None, remarks)))
    if lost or incomplete:
        verdict.outcome, verdict.headroom = MISSED if lost else NOT_MEASURED, None
    return verdict
