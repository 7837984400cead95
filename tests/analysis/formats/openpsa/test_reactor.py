import csv

import pytest

from mdd import analysis as ra
from mdd.analysis.formats.registry import read_models
from tests.tolerance import approx


@pytest.mark.parametrize(("file", "count"), [("LLOCA.xml", 9), ("LOOPPC.xml", 96)])
def test_the_published_probabilities(shared, file, count):
    folder = shared / "fault-trees" / "pwr"
    with open(folder / "expected.csv", newline="") as rows:
        expected = {name: float(p) for source, name, p in csv.reader(rows) if source == file}
    models = {model.name: model for model in read_models(folder / file)}
    assert len(models) == count
    found = {name: ra.System(models[name], time_limit=60).unavailability() for name in expected}
    assert found == approx(expected, rel=1e-5)
