"""Which of a suite's cases to run, and which targets to hold them against."""

from dataclasses import replace
from typing import NamedTuple

from . import suites
from .case import BASELINE, OURS, Case, Settings, Suite
from .peers import PEERS
from .targets import Target


class Plan(NamedTuple):
    name: str
    suite: Suite
    cases: list[Case]
    targets: tuple[Target, ...]


def plan_suite(name: str, settings: Settings, only_headline: bool = False) -> Plan:
    """The suite's cases; a baseline repeats those of ours that its headline targets rest on."""
    suite = suites.load(name)
    cases = list(suite.cases(settings))
    picks = [pick for target in suite.headline for pick in target.picks]
    picked = {(case.workload, case.tool) for pick in picks for case in pick.among(cases)}
    planned = []
    for case in cases:
        is_check = case.tool not in (OURS, *PEERS)
        is_headline = (case.workload, OURS if is_check else case.tool) in picked
        if is_headline or not only_headline:
            planned.append(case)
        if is_headline and case.tool == OURS and settings.baseline:
            planned.append(replace(case, tool=BASELINE, run=case.run_baseline or case.run))
    targets = suite.headline if only_headline else suite.headline + suite.targets
    return Plan(name, suite, planned, () if settings.quick else targets)
