from math import exp

import pytest
from hypothesis import given

import mdd
from mdd import analysis as ra
from tests.analysis.formats.fault_tree.trees import EVENTS, probability, trees
from tests.tolerance import approx

PAIR = 'toplevel "T";\n"T" and "A" "B";\n"A" prob=0.1;\n'


@given(trees())
def test_against_enumeration(write, gates):
    lines = [f'"{name}" prob={p};' for name, p in EVENTS.items()]
    for name, (kind, k, inputs) in gates.items():
        kind = f"{k}of{len(inputs)}" if kind == "vote" else kind
        lines.append(f'"{name}" {kind} {" ".join(inputs)};')
    path = write("m.dft", "\n".join(['toplevel "TOP";', *reversed(lines)]))
    assert ra.load(path).unavailability() == approx(probability(gates))


def test_rates_comments_and_loose_spacing(write):
    text = """/* two
    lines */ toplevel T; T VOT2 "pump; 1" // "C"
      B C ;
    "pump; 1" lambda = 1.0E-3 dorm=.5 cov=1; B lambda=2e-3 repair=0.1; C prob=0 dorm=1;"""
    system = ra.load(write("m.dft", text), mission_time=20)
    expected = (1 - exp(-0.02)) * 2 / 102 * (1 - exp(-0.102 * 20))
    assert system.unavailability() == approx(expected)
    assert [part.name for part in system.components] == ["pump; 1", "B", "C"]
    assert system.model.assumptions == ("the mission time is 20",)


def test_a_rate_needs_a_time_but_for_the_mean_life(write):
    with pytest.warns(mdd.InputWarning, match=r"m.dft:1: 'A' .* \(--mission-time\)"):
        system = ra.load(write("m.dft", "toplevel T; T or A B; A lambda=1; B lambda=3;"))
    assert ra.mean_time_to_failure(system) == approx(0.25)


def test_another_top_and_a_gate_that_is_left_out(write):
    path = write("m.dft", PAIR + '"B" prob=0.5;\n"Other" or "A" "B";')
    assert ra.load(path, top="O*").unavailability() == approx(0.55)
    with pytest.warns(mdd.InputWarning, match="'Other' is not under the toplevel"):
        assert ra.load(path).unavailability() == approx(0.05)


def test_gates_nest_to_any_depth(write):
    chain = "".join(f"G{n} or G{n + 1} A;" for n in range(3000))
    path = write("m.dft", f"toplevel G0; {chain} G3000 prob=0.5; A prob=0.5;")
    assert ra.load(path).unavailability() == approx(0.75)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        *(
            (f'"B" {kind} "A" "A";', f"4: 'B': '{kind.partition('=')[0]}' is a dynamic gate")
            for kind in ("pand", "por", "seq", "fdep", "pdep=0.2", "mutex", "pand-excl")
        ),
        ('"B" amd "A";', "4: 'B': 'amd' is no type of gate"),
        ("", "2: 'B', an input of 'T', is neither"),
        ('"A" prob=0.1;', "4: 'A' is already defined, at .*m.dft:3"),
        ('"B" or "T" "A";', "4: the gates form a cycle: T -> B -> T"),
        ('"B" 2of3 "A" "C"; "C" prob=0;', "4: the gate 'B': it is 2 out of 3, but has 2"),
        ('"B" 2of2 "A" "A";', "4: .*same input twice"),
        ('"B" vot3 "A";', "4: .*needs 1 to 1"),
        ('"B" or;', "4: the gate 'B' has no inputs"),
        ('"B" prob=1.5;', "4: the probability of 'B'"),
        ('"B" lambda=-1;', "4: lambda= of 'B' must be a number"),
        ('"B" lambda=1 prob=0.1;', "4: .*not both"),
        ('"B" prob=0.1 repair=2;', "4: 'B' is repaired, but"),
        ('"B" lambda=1 lambda=2;', "4: .*twice"),
        ('"B" lambda=1 cov=0.9;', "4: cov=0.9 is not supported"),
        ('"B" lambda=1 repl=2;', "4: repl=2 is not supported"),
        ('"B" lambda=1 interval=5;', "4: the attribute 'interval'"),
        ('"B" prob=0.1', "4: .*does not end with a ';'"),
        ('"B" or "A"\n"C" prob=0.1;', "4: .*is a ';' missing"),
        ('"B prob=0.1;', "4: a quote is never closed"),
        ('/* "B" prob=0.1;', "4: a comment is never closed"),
        ("param x;", "4: 'param'"),
        ('toplevel "A";', "4: there is a toplevel already"),
    ],
)
def test_mistakes(write, last, message):
    with pytest.raises(mdd.InputError, match=f"m.dft:{message}"):
        ra.load(write("m.dft", PAIR + last))


def test_a_rate_of_0_beside_a_probability_changes_nothing(write):
    path = write("t.dft", "toplevel T; T or A; A lambda=0 prob=0.25 dorm=0;")
    assert ra.load(path).unavailability() == 0.25
