"""Proof tests, groups and phases, from a file to the command's answers."""

import math
from pathlib import Path

import pytest

from mdd import analysis as ra
from tests import chains
from tests.tolerance import approx

STAGGERED = """system = "parallel(A, B)"
[components]
A = { failure_rate = 2.5e-6, test_interval = 8760 }
B = { failure_rate = 2.5e-6, test_interval = 8760, first_test = 4380 }
[groups]
both = { kind = "common_cause", members = ["A", "B"], beta = 0.1 }
"""
PAIR = """system = "{}"
[components]
A = {{ failure_rate = 1e-3{repair} }}
B = {{ failure_rate = 1e-3{repair} }}
[groups]
pair = {{ members = ["A", "B"], {} }}
"""
REPAIR = ", repair_rate = 0.1"
FLIGHT = """[components]
A = { failure_rate = 1e-4 }
B = { failure_rate = 2e-4 }
C = { failure_rate = 3e-4 }
[phases]
launch = { system = "series(A, B, C)", duration = 10 }
cruise = { system = "k_out_of_n(2, A, B, C)", duration = 100 }
landing = { system = "A & (B | C)", duration = 20 }
"""
SPARES = 'toplevel "T";\n"T" {} "A" "B";\n"A" lambda=1e-3;\n"B" lambda=1e-3 {};\n'


@pytest.fixture
def analyse(command):
    def run(text, *flags, name="m.toml"):
        Path(name).write_text(text, encoding="utf-8")
        outcome = command("analyze", name, "--json", *flags)
        assert outcome.status == 0, outcome.err
        return outcome.json["systems"][0]

    return run


def test_proof_tests_show_the_mean_and_the_maximum_unasked(analyse):
    (found,) = analyse(STAGGERED)["averages"]
    assert (found["start"], found["end"], found["safety_integrity_level"]) == (8760, 17520, 3)
    assert found["average_unavailability"] == approx(6.272229954e-4)
    alone = math.expm1(-2.25e-6 * 8760) * math.expm1(-2.25e-6 * 4380)
    assert found["maximum_unavailability"] == approx(1 - (1 - alone) * math.exp(-2.5e-7 * 4380))


def test_a_period_and_samples(analyse):
    beta = '{ distribution = "uniform", low = 0.0999999, high = 0.1000001 }'
    text = STAGGERED.replace(", first_test = 4380", "").replace("0.1 }", beta + " }")
    (found,) = analyse(text, "--period", "8760", "--samples", 20)["averages"]
    assert found["average_unavailability"] == approx(1.221589826e-3)
    assert found["samples"]["mean"] == approx(1.221589826e-3, rel=1e-6)


def test_the_report_has_the_saw_tooth(command):
    assert command("analyze", "examples/trip.toml", "--report", "trip.html").status == 0
    page = Path("trip.html").read_text(encoding="utf-8")
    assert "at each time" in page
    assert "SIL 2" in page


def test_a_crew(analyse):
    found = analyse(PAIR.format("A | B", 'kind = "shared_repair", crews = 1', repair=REPAIR))
    assert found["unavailability"][1] == approx(1.960399922e-4)
    assert found["component_count"] == 2
    assert found["cut_vectors"][0]["most_probable"] == [
        {"states": {"A": 0, "B": 0}, "probability": approx(1.960399922e-4)}
    ]


def test_vectors_of_members_have_their_joint_probability():
    rates = [(0.1, 1), (0.1, 1), (0.3, 1)]
    pumps = [ra.Component(str(i), failure_rate=f, repair_rate=r) for i, (f, r) in enumerate(rates)]
    system = ra.System(ra.k_out_of_n(2, *ra.shared_repair(pumps), ra.Component("tank", 0.3)))
    chain = chains.Dense(chains.workshop(rates, 1))
    for find, state in ((ra.minimal_cut_vectors, 0), (ra.minimal_path_vectors, 1)):
        ranked = find(system).most_probable()
        assert len(ranked) == find(system).count()
        assert ranked == sorted(ranked, key=lambda pair: -pair[1])
        for (*members, tank), found in ranked:
            named = [i for i in range(3) if members[i] == state]
            joint = chain.probability(lambda x, n=named, s=state: all((i in x) != s for i in n), 99)
            assert found == approx(joint * ((0.7, 0.3)[state] if tank == state else 1))


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (["--cuts"], ["A,B", "0,0"]),
        (["--boundary", "A=1:0"], ["A,B", "1,0"]),
        (["--derivative", "A=1:0"], ["0,0,1", "0,1,0", "1,0,1", "1,1,0"]),
    ],
)
def test_exports_are_over_the_members(command, flags, rows):
    Path("m.toml").write_text(
        PAIR.format("A | B", 'kind = "shared_repair"', repair=REPAIR), "utf-8"
    )
    assert command("export", "m.toml", "-o", "out.csv", *flags).status == 0
    assert Path("out.csv").read_text(encoding="utf-8-sig").split()[-len(rows) :] == rows


def test_a_warm_spare(analyse):
    text = PAIR.format("pair", 'kind = "standby", dormancy = 0.1, switch = 0.99', repair="")
    (found,) = analyse(text, "--times", 1000)["over_time"]
    assert (*found["reliability"], found["mean_time_to_failure"]) == approx((0.7144621802, 1900))


def test_a_joint_table(analyse):
    group = 'kind = "dependent", table = [[0.01, 0.02], [0.04, "rest"]]'
    assert analyse(PAIR.format("A & B", group, repair=""))["unavailability"][1] == approx(0.07)


def test_phases_also_when_saved(analyse, command):
    expected = approx([1, 0.9940179641, 0.9929596630, 0.9813374605])
    assert analyse(FLIGHT)["availability"] == expected
    assert command("export", "m.toml", "-o", "m.mdd").status == 0
    assert command("analyze", "m.mdd", "--json").json["systems"][0]["availability"] == expected


def test_the_answer_in_words(command):
    for text, opening in (
        (FLIGHT, "m completes its mission with probability 0.981337,"),
        (STAGGERED, "On average from time 8760 to 17520, m is down with probability 0.000627:"),
    ):
        Path("m.toml").write_text(text, encoding="utf-8")
        words = " ".join(command("analyze", "m.toml").out.split())
        assert words.startswith(opening)
        assert "downtime" not in words


def test_one_cycle_of_imperfect_tests_gets_a_warning(command):
    Path("m.toml").write_text(STAGGERED.replace("first_test = 4380", "coverage = 0.9"), "utf-8")
    assert "later test cycles are worse" in command("analyze", "m.toml").err


def test_a_summary_of_tested_systems_has_their_means(command):
    Path("m.toml").write_text(STAGGERED + '[blocks]\nall = "A & B"', encoding="utf-8")
    flags = "--top", "*", "--mission-time", 9, "--period", "8760:17520"
    assert "mean over time" in (out := command("analyze", "m.toml", *flags).out)
    assert "0.000627223" in out


def test_bounds_are_marked(command):
    Path("m.toml").write_text(STAGGERED, encoding="utf-8")
    assert "reliability, BOUNDS ONLY" in command("analyze", "m.toml", "--times", 20_000).out


@pytest.mark.parametrize(
    ("gate", "dormancy", "mean"), [("csp", "", 2000), ("wsp", "dorm=0.25", 1800), ("hsp", "", 1500)]
)
def test_galileos_spares(analyse, gate, dormancy, mean):
    found = analyse(SPARES.format(gate, dormancy), "--mission-time", 9, "--times", 9, name="m.dft")
    assert found["over_time"][0]["mean_time_to_failure"] == approx(mean)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.toml", STAGGERED.replace('"B"]', '"X"]'), ":6: 'X' is no component"),
        ("m.toml", STAGGERED.replace("common_cause", "common"), ":6: unknown kind"),
        ("m.toml", STAGGERED.replace("beta", "crews"), ":6: unknown key 'crews'"),
        ("m.toml", STAGGERED.replace("0.1 }", "10 }"), ":6: a factor of beta"),
        ("m.toml", PAIR.format("pair & A", 'kind = "standby"', repair=""), ":6: 'A' stands by"),
        ("m.toml", PAIR.format("A | B", 'kind = "standby"', repair=""), ":6: 'A' stands by"),
        ("m.toml", FLIGHT.replace(", duration = 20", ""), ":8: the phase 'landing' needs"),
        ("m.toml", FLIGHT.replace("3e-4", "3e-4" + REPAIR), "no repair"),
        ("m.dft", SPARES.format("wsp", ""), ":2: the gate 'T': the warm spare 'B' needs dorm="),
        ("m.dft", SPARES.format("csp", "") + '"U" or "B";', ":2: 'B' is an input of the spare"),
    ],
)
def test_mistakes_name_their_line(command, name, text, message):
    Path(name).write_text(text, encoding="utf-8")
    outcome = command("analyze", name, "--mission-time", 9)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_mean_over_a_period_says_that_it_is_no_steady_state(command):
    text = 'system = "a"\n[components]\na = {failure_rate = 1e-3, repair_rate = 0.1}\n'
    Path("m.toml").write_text(text, encoding="utf-8")
    assert "from their initial states" in command("analyze", "m.toml", "--period", 100).out
