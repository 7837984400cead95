"""The goals that a suite states, and how its records are held against them."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Literal, TypeAlias

from .case import OURS
from .peers import PEERS
from .record import Record, Status, Verdict, best
from .units import amount, rounded

MET, MISSED, NOT_MEASURED = "met", "missed", "not measured"
BEST_PEER = "the best peer"

Quantity: TypeAlias = Literal["seconds", "memory"]
TIME_AND_MEMORY: dict[str, Quantity] = {"time": "seconds", "peak memory": "memory"}
Figures: TypeAlias = dict[tuple[str, int | None], float | None]
"""For each workload and seed that was tried, its median; None if it did not finish."""


@dataclass(frozen=True)
class Pick:
    """One step of one tool, or of `BEST_PEER`, on the workloads that match a pattern."""

    step: str
    tool: str = OURS
    workloads: str | tuple[str, ...] = "*"

    def among(self, records: Sequence[Record]) -> list[Record]:
        tools = PEERS if self.tool == BEST_PEER else (self.tool,)
        patterns = (self.workloads,) if isinstance(self.workloads, str) else self.workloads
        return [
            record
            for record in records
            if record.tool in tools and any(fnmatchcase(record.workload, p) for p in patterns)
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
    unless each has only one. What a peer did not finish is left out, and named.
    """

    claim: str
    numerator: Pick
    denominator: Pick
    at_least: float | None = None
    at_most: float | None = None
    over: Literal["each", "geometric mean", "sum"] = "each"
    quantity: Quantity = "seconds"

    def judge(self, records: Sequence[Record]) -> Verdict:
        sign, bound = ("≥", self.at_least) if self.at_least else ("≤", self.at_most)
        verdict = Verdict(self.claim, f"{sign} {bound:g}×", NOT_MEASURED)
        if pairs := _pairs(self.numerator, self.denominator, records, self.quantity):
            ratio, verdict.detail = self._ratio(pairs)
            verdict.measured = f"{rounded(ratio)}×"
            verdict.headroom = ratio / self.at_least if self.at_least else (bound or 0) / ratio
            verdict.outcome = MET if verdict.headroom >= 1 else MISSED
        return _qualified(verdict, records, self.numerator, self.denominator)

    def _ratio(self, pairs: dict[str, list[tuple[float, float]]]) -> tuple[float, str]:
        everything = [pair for seeds in pairs.values() for pair in seeds]
        if self.over == "sum":
            above, below = (sum(side) for side in zip(*everything, strict=True))
            return above / below, (
                f"{amount(above, self.quantity)} against {amount(below, self.quantity)}"
            )
        ratios = {
            workload: statistics.geometric_mean(above / below for above, below in seeds)
            for workload, seeds in pairs.items()
        }
        singles = sorted(above / below for above, below in everything)
        spread = f"single cases {rounded(singles[0])}× to {rounded(singles[-1])}×"
        if self.over == "geometric mean" or len(ratios) == 1:
            return statistics.geometric_mean(ratios.values()), spread * (len(singles) > 1)
        worst = (min if self.at_least else max)(ratios, key=ratios.__getitem__)
        return ratios[worst], f"worst on {worst}; {spread}"


@dataclass(frozen=True)
class Lag:
    """On no workload is mdd slower than a peer by more than an allowance, measured alongside."""

    claim: str
    ours: Pick
    peer: Pick
    allowance: Pick

    def judge(self, records: Sequence[Record]) -> Verdict:
        verdict = Verdict(self.claim, "", NOT_MEASURED)
        pairs = _pairs(self.ours, self.peer, records, "seconds")
        allowed = next(iter(self.allowance.figures(records, "seconds").values()), None)
        if pairs and allowed is not None:
            lags = {name: max(a - b for a, b in seeds) for name, seeds in pairs.items()}
            worst = max(lags, key=lags.__getitem__)
            late = sum(lag > allowed for lag in lags.values())
            verdict.required = f"≤ {amount(allowed, 'seconds')}"
            verdict.measured = amount(lags[worst], "seconds")
            verdict.detail = f"worst on {worst}; {late} of {len(lags)} lag by more"
            verdict.outcome = MISSED if late else MET
        return _qualified(verdict, records, self.ours, self.peer, self.allowance)


@dataclass(frozen=True)
class Finishes:
    """Every picked case finishes; if `under` is given, with fewer seconds or bytes than that."""

    claim: str
    pick: Pick
    under: float | None = field(default=None, kw_only=True)
    quantity: Quantity = field(default="seconds", kw_only=True)

    def judge(self, records: Sequence[Record]) -> Verdict:
        required = "finishes" if self.under is None else f"< {amount(self.under, self.quantity)}"
        verdict = Verdict(self.claim, required, NOT_MEASURED)
        figures = self.pick.figures(records, self.quantity)
        if finished := [figure for figure in figures.values() if figure is not None]:
            verdict.measured = amount(max(finished), self.quantity)
            verdict.detail = f"the most among {len(finished)} cases" * (len(finished) > 1)
            verdict.outcome = MET if self.under is None or max(finished) < self.under else MISSED
        return _qualified(verdict, records, self.pick)


Target: TypeAlias = Ratio | Lag | Finishes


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
