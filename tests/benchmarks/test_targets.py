import pytest

from benchmarks.case import BASELINE, OURS
from benchmarks.record import Record, Samples, Status
from benchmarks.targets import BEST_PEER, Finishes, Pick, Ratio

US, PEER = Pick("work"), Pick("work", "scram")


def took(workload, tool, *seconds, memory=1, **fields):
    steps = {"work": Samples(list(seconds), [memory] * len(seconds))}
    return Record(workload, tool, status=Status.DONE, steps=steps, **fields)


def two_workloads():
    return [
        *(took("a", OURS, 1, 1, 50), took("a", "scram", 2)),
        *(took("b", OURS, 3), took("b", "scram", 24)),
    ]


@pytest.mark.parametrize(
    ("over", "measured", "outcome"),
    [("each", "2×", "missed"), ("geometric mean", "4×", "met"), ("sum", "6.5×", "met")],
)
def test_ratios_of_medians(over, measured, outcome):
    verdict = Ratio("", PEER, US, at_least=3, over=over).judge(two_workloads())
    assert (verdict.required, verdict.measured, verdict.outcome) == ("≥ 3×", measured, outcome)


def test_growth_pairs_two_workloads_seed_by_seed():
    records = [took("small", OURS, 1, seed=1), took("small", OURS, 2, seed=2)]
    records += [took("large", OURS, 64, seed=2), took("large", OURS, 8, seed=1)]
    growth = Ratio("", Pick("work", OURS, "large"), Pick("work", OURS, "small"), at_most=13)
    verdict = growth.judge(records)
    assert (verdict.measured, verdict.outcome) == ("16×", "missed")
    assert verdict.detail == "single cases 8× to 32×"


def test_the_best_variant_and_the_leanest_peer_count():
    records = [
        took("a", OURS, 1, memory=4),
        took("a", "scram", 9, variant="slow", memory=8),
        took("a", "scram", 3, variant="fast", memory=9),
        Record("a", "scram", variant="hopeless", status=Status.TIME_CAP),
        took("a", "oxidd", 20, memory=2),
    ]
    assert Ratio("", PEER, US, at_least=1).judge(records).measured == "3×"
    leaner = Ratio("", Pick("work", BEST_PEER), US, at_least=1, quantity="memory").judge(records)
    assert (leaner.measured, leaner.outcome) == ("0.5×", "missed")


@pytest.mark.parametrize(
    ("extra", "outcome", "remark"),
    [
        (Record("c", "scram", status=Status.TIME_CAP), "met", "scram did not finish c"),
        (Record("c", OURS, status=Status.MEMORY_CAP), "missed", "mdd did not finish c"),
        (Record("c", "scram", status=Status.MISSING), "not measured", "scram: 1 of 3 missing"),
        (Record("c", OURS), "not measured", "mdd: 1 of 3 not run"),
        (took("c", OURS, 1, faults=["wrong"]), "missed", "the answers did not check out"),
    ],
)
def test_a_good_ratio_does_not_hide_what_went_wrong(extra, outcome, remark):
    verdict = Ratio("", PEER, US, at_least=2, over="sum").judge([*two_workloads(), extra])
    assert (verdict.measured, verdict.outcome) == ("6.5×", outcome)
    assert remark in verdict.detail


def test_a_summary_gives_the_sum_the_geometric_mean_and_the_worst_case():
    verdict = Ratio("", PEER, US, at_least=3, over="sum").judge(two_workloads())
    assert verdict.detail == "sum 6.5× (26 s against 4 s); geometric mean 4×; worst 2× on a"


def test_a_workload_can_be_left_out_of_a_target():
    picks = (Pick("work", tool, without=("b",)) for tool in ("scram", OURS))
    assert Ratio("", *picks, at_least=1, over="sum").judge(two_workloads()).measured == "2×"


def test_a_ratio_without_a_bound_is_only_stated():
    verdict = Ratio("", PEER, US, over="sum").judge(two_workloads())
    assert (verdict.required, verdict.measured, verdict.outcome) == ("", "6.5×", "stated")


@pytest.mark.parametrize(("baseline", "outcome"), [(None, "met"), (4, "missed"), (6, "met")])
def test_a_time_is_scaled_to_the_machine_by_the_baseline(baseline, outcome):
    records = [took("a", OURS, 1), *([took("a", BASELINE, baseline)] if baseline else [])]
    assert Finishes("", US, under=2, was=10).judge(records).outcome == outcome


def test_finishing_under_a_bound():
    assert Finishes("", US).judge(two_workloads()).outcome == "met"
    assert Finishes("", US, under=2).judge(two_workloads()).outcome == "missed"
    assert Finishes("", US).judge([]).outcome == "not measured"
