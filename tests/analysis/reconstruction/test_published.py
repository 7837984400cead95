"""The human module of the health care system, from the paper's Table V to its Table VII."""

import numpy as np
import pandas as pd
import pytest

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import table_of
from tests.tolerance import approx

NAMES = [f"x{i}" for i in range(1, 7)]


@pytest.fixture
def published(shared):
    return shared / "published"


@pytest.fixture
def reconstruct(published):
    components = published / "human-module-components.csv"
    return lambda which="", **options: ra.reconstruct(
        published / f"human-module-observations{which}.csv", components=components, **options
    )


@pytest.fixture
def table_vii(published):
    rows = pd.read_csv(published / "human-module.csv").sort_values(NAMES)
    return rows.iloc[:, -1].to_numpy().reshape([2] * 6)


@pytest.fixture
def impossible_lines(published):
    rows = pd.read_csv(published / "human-module-observations-as-printed.csv")
    return [i + 2 for i, row in rows.iterrows() if row[row["component"]] == 0]


@pytest.mark.parametrize("complete", [False, True])
def test_the_corrected_log_gives_the_table_by_both_routes(reconstruct, table_vii, complete):
    found = reconstruct(complete=complete)
    assert (found.undetermined, found.determined, found.levels) == (0, True, 4)
    assert np.array_equal(table_of(found.system), table_vii)
    assert found.system.unavailability(1) == approx(7.2e-10, rel=1e-12)
    assert found.unavailability(1) == approx((7.2e-10, 7.2e-10), rel=1e-12)
    assert found.suggest() == list(found.undetermined_states()) == []


def test_the_printed_log_is_refused_with_its_four_impossible_lines(reconstruct, impossible_lines):
    assert len(impossible_lines) == 4
    with pytest.raises(mdd.InputError) as caught:
        reconstruct("-as-printed")
    summary, *causes = str(caught.value).splitlines()
    assert f"4 impossible rows, on lines {', '.join(map(str, impossible_lines))};" in summary
    for line, cause in zip(impossible_lines, causes, strict=True):
        assert f"as-printed.csv:{line}: " in cause
        assert cause.endswith("cannot step from 1: the row has it in state 0")


def test_the_printed_log_without_them_gives_the_table(reconstruct, table_vii, impossible_lines):
    with pytest.warns(mdd.InputWarning, match="skipped 4 impossible rows"):
        found = reconstruct("-as-printed", skip_invalid=True)
    assert np.array_equal(table_of(found.system), table_vii)
    assert (found.rows, list(found.skipped)) == (96, impossible_lines)


def test_the_printed_log_is_not_complete_and_its_three_lost_rows_are_named(reconstruct):
    with pytest.warns(mdd.InputWarning), pytest.raises(mdd.InputError, match="not complete") as e:
        reconstruct("-as-printed", skip_invalid=True, complete=True)
    assert " missing: " in str(e.value)
    assert " extra: " in str(e.value)
    assert str(e.value).split("other rows imply them")[1].split() == [
        "x2,1,0,2,0,1,0,1,0,1",
        "x6,1,0,2,1,0,0,0,1,1",
        "x6,1,0,2,1,0,1,1,0,1",
    ]


def test_the_nurses_log_gives_the_published_bounds(reconstruct, table_vii):
    found = reconstruct("-nurse-only")
    assert found.undetermined == len(list(found.undetermined_states())) == 11
    expected = [(0.999994, 0.99999999928), (0.99965610128,) * 2, (0.983921982, 0.99066021504)]
    for level, interval in enumerate(expected, 1):
        assert found.availability(level) == approx(interval, rel=1e-12)
        systems = found.lower.availability(level), found.upper.availability(level)
        assert systems == approx(interval, rel=1e-12)
    assert (table_of(found.lower) <= table_vii).all()
    assert (table_vii <= table_of(found.upper)).all()
    with pytest.raises(mdd.InputError, match="undetermined in 11 of the states"):
        _ = found.system
    with pytest.raises(mdd.InputError, match="not complete"):
        reconstruct("-nurse-only", complete=True)


def test_a_truth_table_is_a_log_of_plain_observations(published, table_vii):
    found = ra.reconstruct(published / "human-module.csv")
    assert np.array_equal(table_of(found.system), table_vii)


def test_the_log_that_is_written_is_the_published_one(published, tmp_path):
    ra.write_log(ra.example("human-module"), tmp_path / "log.csv")
    expected = (published / "human-module-observations.csv").read_text()
    assert sorted((tmp_path / "log.csv").read_text().split()) == sorted(expected.split())
