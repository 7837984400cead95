import itertools
import math
from operator import add

from benchmarks import fault_trees, simulation, table, walks
from benchmarks.record import Record, Run, Samples, Status
from benchmarks.structures import SeriesParallel
from benchmarks.trial import Trial
from mdd import analysis as ra
from tests.tolerance import approx


def test_a_series_parallel_tree_uses_each_component_once_from_left_to_right():
    structure = SeriesParallel(300, 3).generate(1)
    assert structure.fold(([i] for i in range(300)), add, add) == list(range(300))


def test_the_second_order_goes_to_the_heaviest_operand_first():
    a, b, c, d = (ra.Component(name, 0.9) for name in "abcd")
    # c gets 1/6 from the first branch and 1/4 from the second; a and b get 1/6, and d 1/4.
    top = ra.series(ra.parallel(a, b, c), ra.parallel(d, c))
    assert walks.heaviest_first(top) == ["c", "a", "b", "d"]


def test_the_simulation_agrees_with_enumeration_and_tells_a_small_error():
    odds = (0.9, 0.8, 0.7, 0.999)
    a, b, c, d = (ra.Component(name, p) for name, p in zip("abcd", odds, strict=True))
    top = ra.series(ra.k_out_of_n(2, a, ~b, c), ra.parallel(a ^ d, b), 1)
    exact = sum(
        math.prod(p if state else 1 - p for p, state in zip(odds, (w, x, y, z), strict=True))
        for w, x, y, z in itertools.product((0, 1), repeat=4)
        if not (w + (1 - x) + y >= 2 and (w != z or x))
    )
    chances = {name: 1 - p for name, p in zip("abcd", odds, strict=True)}
    (failures, rare), samples = simulation.count_failures([top, d], chances, 2_000_000, seed=1)
    low, high = simulation.confidence_interval(failures, samples)
    assert 0.98 * exact < low < exact < high < 1.02 * exact
    assert rare / samples == approx(0.001, rel=0.1)


def test_a_copy_for_scram_lacks_only_the_frequencies(tmp_path):
    event = '<define-initiating-event name="{}">{}</define-initiating-event>'
    frequency = '<frequency>\n<float value="0.1"/>\n</frequency>'
    (path := tmp_path / "model.xml").write_text("".join(event.format(x, frequency) for x in "ab"))
    (folder := tmp_path / "trial").mkdir()
    copies = []
    fault_trees.without_frequencies(lambda copy, _: copies.append(copy), path, Trial(folder))
    assert [copy.read_text() for copy in copies] == ["".join(event.format(x, "") for x in "ab")]


def test_a_row_pools_its_seeds_and_hides_none_that_did_not_finish():
    def took(tool, seed, seconds):
        steps = {"work": Samples([seconds], [seed * 10**6])}
        return Record("w", tool, seed, status=Status.DONE, steps=steps, notes={"nodes": seed})

    records = [took("mdd", 1, 1), took("mdd", 2, 4), took("scram", 1, 3)]
    records.append(Record("w", "scram", 2, status=Status.TIME_CAP, reason="9 s"))
    setting = dict.fromkeys(("Hardware", "Software", "Caps", "Peers"), "")
    page = table.markdown([Run("suite", "Suite", "", "", setting, records)], {})
    assert "| w | 2 s (1–4), 2 MB | over 9 s | nodes 1 / 2 |" in page
