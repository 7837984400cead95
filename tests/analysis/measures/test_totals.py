"""Totals of random plants, against enumeration of the events' states."""

import csv
import itertools
import math
import random

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from tests.analysis.formats.openpsa.support import (
    basic,
    data,
    document,
    event,
    gate,
    parameter,
    tag,
    tree,
)
from tests.analysis.formats.openpsa.test_event_trees import ask, end, event_tree, fork, times
from tests.tolerance import approx

EVENTS = "abcdef"


def starting(name, frequency=None):
    given = [] if frequency is None else [tag("frequency", frequency)]
    return tag("define-initiating-event", *given, name=name, event_tree=f"{name}-tree")


def consequence(name, start, *sequences):
    parts = tag("initiating-event", name=start), *map(end, sequences)
    return tag("define-consequence", *parts, name=name)


def group(name, *members, kind="consequence"):
    return tag("define-consequence-group", *(tag(kind, name=x) for x in members), name=name)


def written(folder, *texts):
    paths = [folder / f"{number}.xml" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(document(text))
    return paths


class RandomPlant:
    """Three files, each with all events and gates, and its frequency given in another way."""

    def __init__(self, seed, folder):
        draw = random.Random(seed)
        self.chances = {name: draw.uniform(0.01, 0.6) for name in EVENTS}
        self.cuts = {x: [draw.sample(EVENTS, draw.randint(1, 3)) for _ in range(3)] for x in "FG"}
        self.frequencies = {"I": draw.uniform(0, 3), "J": draw.choice([0.25, 2.5]), "K": 0.125}
        self.bad = {start: draw.sample("XYZ", draw.randint(1, 2)) for start in "IJK"}
        gates = (
            gate(name, tag("or", *(tag("and", *map(event, cut)) for cut in cuts)))
            for name, cuts in self.cuts.items()
        )
        shared = tree(*gates) + data(**self.chances)
        forks = ask("F", end("X"), ask("G", end("Y"), end("Z")))
        texts = [
            starting(start, frequency if start == "I" else None)
            + event_tree(times(frequency) * (start == "J") + forks, name=f"{start}-tree")
            + consequence("Bad", start, *self.bad[start])
            + shared
            for start, frequency in self.frequencies.items()
        ]
        self.plant = ra.load_all(written(folder, *texts), frequency={"K": 0.125})

    def is_bad(self, start, failed):
        f, g = (any(set(cut) <= set(failed) for cut in self.cuts[name]) for name in "FG")
        return ("X" if not f else "Z" if g else "Y") in self.bad[start]

    def frequency(self, **changed):
        chances = self.chances | changed
        return math.fsum(
            frequency * math.prod(p if x in failed else 1 - p for x, p in chances.items())
            for failed in subsets(EVENTS)
            for start, frequency in self.frequencies.items()
            if self.is_bad(start, failed)
        )


def subsets(names):
    return [x for size in range(len(names) + 1) for x in itertools.combinations(names, size)]


@pytest.mark.parametrize("seed", range(12))
def test_a_total_agrees_with_enumeration(seed, tmp_path):
    model = RandomPlant(seed, tmp_path)
    total, whole = model.plant.totals["Bad"], model.frequency()
    assert total.frequency == approx(whole)
    low, high = total.frequency_bounds()
    assert low <= whole <= high < low * (1 + 1e-8)
    assert sorted(total.sequences) == sorted(f"{i}.{x}" for i in "IJK" for x in model.bad[i])
    for name in total.importance():
        worst, best = model.frequency(**{name: 1}), model.frequency(**{name: 0})
        assert total.importance("raw")[name] == approx(worst / whole)
        assert total.importance("rrw")[name] == approx(whole / best if best else math.inf)
        assert total.importance("birnbaum")[name] == approx(worst - best, abs=1e-13)
        assert total.importance()[name] == approx(1 - best / whole, abs=1e-12)
    minimal = {
        (start, failed): frequency * math.prod(model.chances[x] for x in failed)
        for start, frequency in model.frequencies.items()
        for failed in subsets(EVENTS)
        if [x for x in subsets(failed) if model.is_bad(start, x)] == [failed]
    }
    assert {(x.initiator, x.events): x.frequency for x in total.cut_sets(99)} == approx(minimal)
    assert [x.frequency for x in total.cut_sets(3)] == approx(sorted(minimal.values())[::-1][:3])


def test_no_event_matters_to_the_sum_of_all_sequences(tmp_path):
    model = RandomPlant(1, tmp_path)
    total = model.plant.total("*")
    assert total.frequency == approx(sum(model.frequencies.values()))
    assert set(total.importance().values()) == set(total.importance("birnbaum").values()) == {0}


def simple(start, frequency=None, first=""):
    forks = first + ask("F", end("X"), end("Y"))
    return starting(start, frequency) + event_tree(forks, "XY", name=f"{start}-tree")


SYSTEM = tree(gate("F", event("a"))) + data(a=0.1)


@pytest.mark.parametrize(("factor", "probability"), [(0.5, 0.05), (2.5, 0.1)])
def test_a_first_factor_is_the_frequency_and_stays_in_a_probability_that_can_hold_it(
    factor, probability, tmp_path
):
    paths = written(tmp_path, simple("I", first=times(factor)) + SYSTEM)
    plant = ra.load_all(paths)
    assert plant["Y"].unavailability() == approx(probability)
    assert plant.total("Y").frequency == approx(0.1 * factor)
    assert list(plant.total("Y").importance()) == ["a"]
    assert ra.load_all(paths, frequency={"I": 7}).total("Y").frequency == approx(0.7)


def test_a_factor_after_a_stated_frequency_is_a_probability(tmp_path):
    plant = ra.load_all(written(tmp_path, simple("I", 3.0, times(0.5)) + SYSTEM))
    assert plant.total("Y").frequency == approx(0.15)


def test_a_parameter_is_drawn_once_for_all_files_events_and_frequencies(tmp_path):
    u = tag("parameter", name="u")
    shared = tree(gate("F", event("a"))) + tag(
        "model-data", parameter("u", tag("uniform-deviate", 0.0, 1.0)), basic("a", u)
    )
    texts = simple("I", u) + shared, simple("J", first=times(tag("mul", 1.5, u))) + shared
    sample = ra.load_all(written(tmp_path, *texts)).total("Y").uncertainty(20_000, seed=3)
    # The total is 2.5 u², though the second frequency is often above 1.
    drawn = np.sqrt(sample.percentile([10, 50, 90]) / 2.5)
    assert drawn == approx([0.1, 0.5, 0.9], abs=0.01)


def test_groups_nest_and_count_a_sequence_once(tmp_path):
    sets = consequence("A", "I", "Y") + consequence("B", "I", "X", "Y") + consequence("C", "J", "Y")
    sets += group("AB", "A", "B") + group("C", "C")
    sets += group("All", "AB", "C", kind="consequence-group")
    paths = written(tmp_path, simple("I", 2.0) + simple("J", 3.0) + SYSTEM, sets)
    found = {name: total.frequency for name, total in ra.load_all(paths).totals.items()}
    assert found == approx({"A": 0.2, "B": 2, "C": 0.3, "AB": 2, "C (group)": 0.3, "All": 2.3})
    assert list(ra.load_all(paths, top="I.Y").totals) == ["A"]


def test_patterns(tmp_path):
    plant = ra.load_all(written(tmp_path, simple("X1", 2.0) + simple("J", 3.0) + SYSTEM))
    assert plant.total("X*").sequences == ("X1.X", "J.X")
    assert plant.total("X1").sequences == plant.total("X1-tree").sequences == ("X1.X", "X1.Y")
    assert plant.total("J.*", "Y").sequences == ("X1.Y", "J.X", "J.Y")
    assert "F" in plant
    assert "nothing" not in plant
    with pytest.raises(mdd.InputError, match="no sequence matches 'F'"):
        plant.total("F")


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (consequence("A", "I", "Q"), "undefined sequence 'Q'"),
        (consequence("A", "Q", "X"), "undefined initiating event 'Q'"),
        (consequence("A", "I"), "needs a <sequence>"),
        (group("G", "A"), "undefined consequence 'A'"),
        (group("G", "G", kind="consequence-group"), "a cycle of consequence groups"),
        (group("G", "X", kind="sequence"), "not supported in a consequence group"),
        (data(a=0.2), r"'a' is defined twice, and differs here from .*0\.xml:3"),
        (tree(gate("F", event("b"))), "'FT' is defined twice, and differs"),
    ],
)
def test_mistakes_are_told_with_their_place(extra, message, tmp_path):
    with pytest.raises(mdd.InputError, match=rf"1\.xml:\d+: .*{message}"):
        ra.load_all(written(tmp_path, simple("I", 2.0) + SYSTEM, extra))


def test_a_number_may_be_written_another_way_in_another_file(tmp_path):
    again = tag("model-data", basic("a", '<float value="1.0E-01"/>'))
    assert len(ra.load_all(written(tmp_path, simple("I") + SYSTEM, again))) == 3


def test_a_sequence_that_no_path_ends_in(tmp_path):
    onward = tag("define-sequence", tag("event-tree", name="Next"), name="On")
    first = event_tree(fork("F", fails=end("On")), "Z", onward, name="I-tree")
    model = starting("I", 2.0) + first + event_tree(end("X"), "X", name="Next")
    sets = consequence("A", "I", "On", "X") + consequence("B", "I", "Z", "X")
    with pytest.warns(mdd.InputWarning) as caught:
        plant = ra.load_all(written(tmp_path, model + sets))
    assert {name: total.frequency for name, total in plant.totals.items()} == {"B": 2}
    assert "'A' is not summed" in str(caught[0].message)
    assert "adds nothing to 'B'" in str(caught[1].message)


@pytest.mark.parametrize(
    ("frequency", "message"),
    [({}, "I has no frequency"), ({"J": 1}, "initiating event 'J'"), ({"I": -1}, "0 or more")],
)
def test_a_total_needs_proper_frequencies(frequency, message, tmp_path):
    with pytest.raises(mdd.InputError, match=message):
        ra.load_all(written(tmp_path, simple("I") + SYSTEM), frequency=frequency).total("Y")


def test_three_reactor_files_are_one_plant(shared):
    folder = shared / "fault-trees" / "mhtgr"
    with open(folder / "expected.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["sequence"].endswith("5")]
    total = ra.load_all(folder.glob("*.xml")).total("S*5")
    expected = {
        x["sequence"]: float(x["probability"]) * float(x["initiator_frequency"]) for x in rows
    }
    assert dict(total.ranked()) == approx(expected, rel=1e-5)


def test_included_files_may_repeat_each_other(tmp_path):
    files = "".join(tag("include", file=f"{number}.xml") for number in (0, 1))
    *_, whole = written(tmp_path, simple("I", 2.0) + SYSTEM, simple("J", 3.0) + SYSTEM, files)
    assert ra.load_all(whole).total("Y").frequency == approx(0.5)


def test_a_sequence_counts_once_for_all_its_phases(tmp_path):
    worse = tag("set-basic-event", 0.5, name="a")
    phases = (
        tag("define-phase", name="usual", time_fraction=0.75),
        tag("define-phase", worse, name="repair", time_fraction=0.25),
    )
    model = simple("I", 2.0) + SYSTEM + tag("define-alignment", *phases, name="Year")
    plant = ra.load_all(written(tmp_path, model), top=["Y", "Y@*"])
    assert len(plant) == 3
    assert plant.total("Y*").frequency == approx(2 * (0.75 * 0.1 + 0.25 * 0.5))
