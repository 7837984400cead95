"""Writing a system's log."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import complete_rows, moved, parts_of, systems, table_of


def written(system, path, **options):
    count = ra.write_log(system, path, **options)
    rows = list(pd.read_csv(path).itertuples(index=False, name=None))
    assert count == len(rows) == len(set(rows))
    return rows


@settings(max_examples=30)
@given(drawn=systems(), repairs=st.booleans())
def test_the_log_is_that_of_enumeration_and_a_sample_is_part_of_it(tmp_path, drawn, repairs):
    table, parts, rng = drawn
    order = [parts[i].name for i in rng.permutation(len(parts))]
    system = ra.System(ra.table(table, *parts), order=order)
    expected = set(complete_rows(table, 1 if repairs else -1))
    assert set(written(system, tmp_path / "all.csv", repairs=repairs)) == expected
    some = written(system, tmp_path / "some.csv", repairs=repairs, sample=5)
    assert set(some) <= expected
    assert len(some) == min(5, len(expected))


def test_every_row_is_as_likely_to_be_drawn(tmp_path):
    a, b, c = parts_of([3, 2, 3])
    system, path = ra.System(ra.parallel(a, ra.series(b, c))), tmp_path / "log.csv"
    total = len(written(system, path))
    draws = [written(system, path, sample=total // 2, seed=seed) for seed in range(100)]
    counts = Counter(row for rows in draws for row in rows)
    assert len(counts) == total
    assert 30 < min(counts.values()) <= max(counts.values()) < 70
    assert written(system, path, sample=total // 2, seed=7) == draws[7]


def test_a_log_far_too_long_to_list_can_be_sampled(tmp_path):
    system, path = ra.System(ra.k_out_of_n(30, *parts_of([3] * 70))), tmp_path / "log.csv"
    with pytest.raises(mdd.LimitError, match="sample="):
        ra.write_log(system, path)
    for name, _, target, level, *state in written(system, path, sample=40):
        assert sorted(state)[-30] >= level > sorted(moved(state, int(name[1:]), target))[-30]


def test_odd_names_and_labels_read_back(tmp_path):
    parts = [
        ra.Component("=a, b", [0.1, 0.2, 0.7], states=["off", "slow", "on"]),
        ra.Component("Level", 0.5, states=["1", "2"]),
        ra.Component("time", 0.5),
        ra.Component("before", 0.5),
    ]
    system = ra.System(ra.parallel(parts[0], ra.series(*parts[1:])))
    ra.write_log(system, tmp_path / "log.tsv")
    found = ra.reconstruct(tmp_path / "log.tsv", parts, complete=True)
    assert np.array_equal(table_of(found.system), table_of(system))


def test_what_has_no_log_is_refused(tmp_path):
    with pytest.raises(mdd.InputError, match="not monotone"):
        ra.write_log(ra.System(~ra.Component("a", 0.5)), tmp_path / "log.csv")
    with pytest.raises(mdd.InputError, match="a log's own column"):
        ra.write_log(ra.System(ra.Component("to", 0.5)), tmp_path / "log.csv")
    with pytest.raises(mdd.InputError, match="the path of a file"):
        ra.write_log(ra.example("service"), 3)
    assert not list(tmp_path.iterdir())


def test_text_is_not_written_under_the_name_of_a_workbook(tmp_path):
    with pytest.raises(mdd.InputError, match=r"as \.csv or \.tsv, not as \.xlsx"):
        ra.write_log(ra.example("service"), tmp_path / "log.xlsx")
    assert not list(tmp_path.iterdir())
