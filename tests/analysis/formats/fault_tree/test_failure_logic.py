import json
from math import exp

import pytest
from hypothesis import given

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main
from tests.analysis.formats.fault_tree.trees import EVENTS, probability, trees
from tests.tolerance import approx

COMPONENTS = "[components]\n" + "".join(f"{name} = {p}\n" for name, p in EVENTS.items())


def formula(kind, k, inputs):
    if kind == "vote":
        return f"k_out_of_n({k}, {', '.join(inputs)})"
    if kind in ("not", "nand", "nor"):
        return f"not ({formula('and' if kind == 'nand' else 'or', k, inputs)})"
    return f" {kind} ".join(inputs)


@given(trees())
def test_against_enumeration(write, gates):
    blocks = "".join(f'{name} = "{formula(*gate)}"\n' for name, gate in gates.items())
    path = write("m.toml", f'logic = "failure"\nsystem = "TOP"\n{COMPONENTS}[blocks]\n{blocks}')
    assert ra.load(path).unavailability() == approx(probability(gates))


@pytest.mark.parametrize(
    ("system", "gates"),
    [
        ("A * B + C", {"G": ("and", 0, "AB"), "TOP": ("or", 0, "GC")}),
        ("max(min(A, B), C, 0)", {"G": ("and", 0, "AB"), "TOP": ("or", 0, "GC")}),
        ("A + B + C + D >= 2", {"TOP": ("vote", 2, "ABCD")}),
        ("A - B", {"TOP": ("xor", 0, "AB")}),
        ("(A & B) + C == 2", {"TOP": ("and", 0, "ABC")}),
        ("where(A, B, 0)", {"TOP": ("and", 0, "AB")}),
        ("A", {"TOP": ("or", 0, "A")}),
    ],
)
def test_a_failure_counts_as_1(write, system, gates):
    path = write("m.toml", f'logic = "failure"\nsystem = "{system}"\n{COMPONENTS}')
    assert ra.load(path).unavailability() == approx(probability(gates))


def test_keys_keep_their_meaning(write):
    text = """logic = "failure"\nsystem = "a & b & c & d"\n[components]
    a = { probability = 1e-20 }\nb = { availability = 0.75 }\nc = { unavailability = 0.5 }
    d = { failure_rate = 0.1 }"""
    system = ra.load(write("m.toml", text), mission_time=2)
    assert system.unavailability() == approx(1e-20 * 0.125 * (1 - exp(-0.2)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('logic = "fault"\nsystem = "1"', "1: 'logic' must be"),
        (f'logic = "failure"\nsystem = "series(A, B)"\n{COMPONENTS}', "2: .*both ways"),
        ('logic = "failure"\nsystem = "a"\n[components]\na = [0.9, 0.1]', "4: .*no list"),
        ('logic = "failure"\nsystem = "a"\n[components]\na = 1.5', "4: "),
        ('logic = "failure"\nsystem = { table = "t.csv" }', "2: .*truth table"),
        ('logic = "failure"\nlevels = ["a", "b"]\nsystem = "1"', "2: .*'levels'"),
    ],
)
def test_mistakes(write, text, message):
    with pytest.raises(mdd.InputError, match=f"m.toml:{message}"):
        ra.load(write("m.toml", text))


def test_a_fault_tree_without_the_key_is_pointed_out(write):
    path = write("m.toml", 'system = "a | b"\n[components]\na = 0.01\nb = 0.02')
    assert 'logic = "failure"' in ra.load(path).model.assumptions[0]


@pytest.mark.parametrize(
    ("name", "text", "flags", "opening"),
    [
        ("m.toml", f'system = "A | D"\n{COMPONENTS}', [], "Success logic: the system works"),
        ("m.toml", f'logic = "failure"\nsystem = "A | D"\n{COMPONENTS}', [], "Failure logic"),
        ("m.dft", "toplevel T; T or A; A prob=0.1;", [], "Failure logic"),
        ("m.csv", "a,system\n0,0\n1,1", [], "Success logic"),
        ("m.edges", "s t 0.9", ["--terminals", "s,t"], "The network works if"),
    ],
)
def test_every_analysis_says_what_counts_as_working(write, capsys, name, text, flags, opening):
    command, page = ["analyze", str(write(name, text)), *flags], write("page.html", "")
    assert main([*command, "--json"]) == 0
    line = json.loads(capsys.readouterr().out)["systems"][0]["criterion"]
    assert line.startswith(opening)
    assert main([*command, "--report", str(page)]) == 0
    assert " ".join(capsys.readouterr().out.split()).count(line) == 1
    assert opening in page.read_text(encoding="utf-8")
