import math
from pathlib import Path

import pytest

from tests.tolerance import approx


@pytest.fixture
def analyze(command):
    def run(components, *flags):
        Path("m.toml").write_text(f'system = "series(a, b)"\n[components]\n{components}')
        text = command("analyze", "m.toml", *flags, "--report", "page.html")
        assert text.status == 0, text.err
        (found,) = command("analyze", "m.toml", *flags, "--json").json["systems"]
        return found, text, Path("page.html").read_text()

    return run


def test_reliability_of_parts_that_fail_for_good(analyze):
    parts = "a = { failure_rate = 1 }\nb = { failure_rate = 3 }"
    found, text, page = analyze(parts, "--times", "0:1:3,inf")
    (course,) = found["over_time"]
    assert course["times"] == [0, 0.5, 1, "inf"]
    assert course["reliability"] == approx([1, math.exp(-2), math.exp(-4), 0])
    assert course["frequency"][0] == approx(4)
    assert course["mean_time_to_failure"] == approx(0.25)
    assert "The mean time to failure is 0.25." in text.out
    assert ">unavailability</text>" in page
    assert "failure rate 3" in page


def test_availability_with_repair_is_never_called_reliability(analyze):
    found, text, _ = analyze("a = { failure_rate = 1, repair_rate = 3 }\nb = 1", "--times", "inf")
    (course,) = found["over_time"]
    assert (course["availability"], course["mean_down_time"]) == ([0.75], approx(1 / 3))
    assert (course["reliability"], course["mean_time_to_failure"]) == ([0], approx(1))
    assert "The mean time to failure is 1." in text.out


def test_samples_are_seeded(analyze, command):
    uniform = '{ unavailability = { distribution = "uniform", low = 0, high = 0.2 } }'
    found, text, page = analyze(f"a = {uniform}\nb = 0.95", "--samples", 4000, "--seed", 7)
    (entry,) = found["uncertainty"]
    assert entry["unavailability"]["mean"] == approx(1 - 0.9 * 0.95, abs=0.005)
    assert entry["unavailability"]["percentiles"]["95"] == approx(1 - 0.81 * 0.95, abs=0.005)
    assert entry["criticality"]["a"]["first"] == approx(0.75, abs=0.03)
    assert f"{entry['unavailability']['mean']:.6g}" in text.out
    assert "in 90% of the samples" in page
    assert command("analyze", "m.toml", "--samples", 4000).out != text.out


def test_intervals_give_a_range(analyze):
    interval = '{ availability = { distribution = "interval", low = 0.5, high = 0.75 } }'
    found, text, _ = analyze(f"a = {interval}\nb = 0.5", "--only", "probabilities")
    assert found["intervals"] == [{"level": 1, "unavailability": [0.625, 0.75]}]
    assert "state_probabilities" not in found
    assert "0.625" in text.out


def test_questions_that_the_model_cannot_answer(command):
    assert "depends on time" in command("analyze", "--example", "service", "--times", 1).err
    assert "is uncertain" in command("analyze", "--example", "service", "--samples", 9).err
    Path("m.toml").write_text('system = "a"\n[components]\na = { failure_rate = 1 }')
    status, _, err = command("analyze", "m.toml", "--only", "probabilities")
    assert (status, "--mission-time" in err) == (2, True)
