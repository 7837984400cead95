import pytest

import mdd
from tests.analysis.formats.openpsa.support import (
    constant,
    data,
    event,
    gate,
    occurrences,
    over,
    scram,
    tag,
    tree,
)
from tests.tolerance import approx

SYSTEMS = tree(
    gate("F", over("or", "ab")),
    gate("G", tag("or", over("and", "bc"), over("and", ["d", "bypass"]))),
    tag("define-house-event", constant(False), name="bypass"),
) + data(a=0.1, b=0.2, c=0.3, d=0.4)


def fork(name, **paths):
    return tag("fork", *(tag("path", x, state=s) for s, x in paths.items()), functional_event=name)


def end(name):
    return tag("sequence", name=name)


def collect(formula):
    return tag("collect-formula", formula)


def times(factor):
    return tag("collect-expression", factor)


def ask(name, works, fails):
    """A fork that collects a gate on one path, and its negation on the other."""
    negation = tag("not", event(name))
    return fork(name, works=collect(negation) + works, fails=collect(event(name)) + fails)


def event_tree(start, sequences="XYZ", extra="", name="ET"):
    return tag(
        "define-event-tree",
        *(tag("define-functional-event", name=x) for x in "FG"),
        *(tag("define-sequence", name=x) for x in sequences),
        extra,
        tag("initial-state", start),
        name=name,
    )


def initiator(name="I", leads_to="ET"):
    return tag("define-initiating-event", name=name, event_tree=leads_to)


X, Y, Z = map(end, "XYZ")
BYPASS = tag("set-house-event", constant(True), name="bypass")
BRANCH = tag("branch", name="B")
F_FAILED = tag("test-functional-event", name="F", state="fails")
CASES = {
    "success branches": (
        event_tree(ask("F", X, ask("G", Y, Z))),
        {"X": 0.72, "Y": 0.22, "Z": 0.06},
    ),
    "two paths to a sequence": (
        event_tree(ask("F", BRANCH, BRANCH), "XY", tag("define-branch", ask("G", X, Y), name="B")),
        {"X": 0.94, "Y": 0.06},
    ),
    "a house event holds on its own path only": (
        event_tree(ask("F", BYPASS + ask("G", X, Y), ask("G", X, Z))),
        {"X": 0.72 * 0.6 + 0.22, "Y": 0.72 * 0.4, "Z": 0.06},
    ),
    "rules, blocks and conditions": (
        tag("define-rule", tag("if", F_FAILED, tag("block", BYPASS)), name="R")
        + event_tree(
            ask("F", BRANCH, BRANCH),
            "XY",
            tag("define-branch", tag("rule", name="R"), ask("G", X, Y), name="B"),
        ),
        {"X": 0.72 + 0.22 * 0.6, "Y": 0.06 + 0.22 * 0.4},
    ),
    "links": (
        event_tree(
            ask("F", X, end("on")),
            "X",
            tag("define-sequence", tag("event-tree", name="Next"), name="on"),
        )
        + event_tree(ask("G", Y, Z), "YZ", name="Next"),
        {"X": 0.72, "Y": 0.22, "Z": 0.06},
    ),
    "split fractions": (
        event_tree(
            times(0.5) + fork("F", a=times(0.2) + BRANCH, b=times(0.3) + BRANCH, c=times(0.4) + Z),
            extra=tag("define-branch", fork("G", a=times(0.9) + X, b=times(0.1) + Z), name="B"),
        ),
        {"X": 0.225, "Z": 0.225},
    ),
    "fractions that depend on the path": (
        event_tree(
            fork("F", works=times(0.75) + BRANCH, fails=times(0.25) + BRANCH),
            "X",
            tag("define-branch", tag("if", F_FAILED, times(0.5), times(0.1)), X, name="B"),
        ),
        {"X": 0.2},
    ),
}


def sequences(models):
    return occurrences(model for model in models if model.name not in "FG")


@pytest.mark.parametrize("case", CASES)
def test_sequences_by_hand(load, case):
    definition, expected = CASES[case]
    assert sequences(load(initiator(), definition, SYSTEMS)) == approx(expected)


@pytest.mark.parametrize("case", CASES)
def test_sequences_equal_scram(load, path, case):
    found = sequences(load(initiator(), CASES[case][0], SYSTEMS))
    assert found == approx(scram(path), rel=1e-5)


def test_a_factor_is_worked_out_on_its_own_path(load):
    factor = times(tag("ite", F_FAILED, 0.5, 0.1))
    start = fork("F", works=times(0.75) + factor + X, fails=times(0.25) + factor + X)
    assert sequences(load(initiator(), event_tree(start), SYSTEMS)) == approx({"X": 0.2})


def test_factors_beside_formulas(load):
    start = ask("F", times(0.9) + X, times(0.5) + ask("G", X, Y))
    found = sequences(load(initiator(), event_tree(start), SYSTEMS))
    assert found == approx({"X": 0.9 * 0.72 + 0.5 * 0.22, "Y": 0.03})


def test_a_house_event_is_set_only_for_what_follows(load):
    start = ask("G", BYPASS + ask("G", X, Y), Z)
    found = sequences(load(initiator(), event_tree(start), SYSTEMS))
    assert found == approx({"X": 0.94 * 0.6, "Y": 0.94 * 0.4, "Z": 0.06})


def test_the_states_of_functional_events_end_at_a_link(load):
    by_state = tag("if", F_FAILED, times(0.5), times(0.25))
    link = tag("define-sequence", by_state, tag("event-tree", name="Next"), name="On")
    first = event_tree(fork("F", fails=times(0.1) + end("On")), "", link)
    second = event_tree(by_state + fork("F", fails=by_state + X), "X", name="Next")
    assert occurrences(load(initiator(), first, second)) == approx({"X": 0.1 * 0.5 * 0.25 * 0.5})


def test_a_test_for_a_state_that_no_fork_gives_is_warned_of(load):
    slip = tag("if", tag("test-functional-event", name="F", state="failed"), BYPASS)
    with pytest.warns(mdd.InputWarning, match="no fork gives 'F' the state 'failed'"):
        load(event_tree(ask("F", X, slip + Y)), SYSTEMS)


def test_several_initiating_events_qualify_their_sequences(load):
    start = tag("if", tag("test-initiating-event", name="J"), BYPASS) + ask("G", X, Y)
    models = load(initiator(), initiator("J"), event_tree(start), SYSTEMS, top="*.Y")
    assert occurrences(models) == approx({"I.Y": 0.06, "J.Y": 1 - 0.94 * 0.6})
    assert models[1].assumptions == ("the initiating event J has occurred",)


def test_tops_come_first_and_a_tree_needs_no_initiating_event(load):
    models = load(event_tree(ask("F", Y, X)), SYSTEMS)
    assert [model.name for model in models] == ["F", "G", "X", "Y"]
    assert [c.name for c in models[2].components] == ["a", "b"]


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (event_tree(end("W")), "undefined sequence 'W'"),
        (event_tree(BRANCH), "undefined branch 'B'"),
        (event_tree(fork("H", a=X)), "undefined functional event 'H'"),
        (event_tree(X, name="Other"), "undefined event tree 'ET'"),
        (event_tree(X, "XX"), "'X' is defined twice"),
        (event_tree(collect(event("F"))), "must end in <fork>"),
        (event_tree(BRANCH, extra=tag("define-branch", BRANCH, name="B")), "cycle"),
        (
            event_tree(X, "", tag("define-sequence", tag("event-tree", name="ET"), name="X")),
            "cycle",
        ),
        (
            event_tree(tag("rule", name="R") + X)
            + tag("define-rule", tag("rule", name="R"), name="R"),
            "cycle of rules",
        ),
        (event_tree(tag("event-tree", name="ET") + X), "outside the definition of a sequence"),
        (event_tree(BYPASS.replace("name=", 'direction="both" name=') + X), "direction 'both'"),
        (event_tree(BYPASS.replace("bypass", "a") + X), "used as a house event"),
        (event_tree(times(0.5) + times(2.5) + X), "must give a probability"),
        (event_tree(fork("F", a=times(2.5) + X)), "must give a probability"),
        (event_tree(times(-1) + X), "a frequency must be"),
        (event_tree(fork("F", a=X, b=times(0.1) + X)), "need not exclude each other"),
        (event_tree(fork("F", a=times(0.7) + X, b=times(0.7) + X)), "need not exclude each other"),
        (event_tree(tag("if", tag("uniform-deviate", 0, 1), BYPASS) + X), "as a condition"),
    ],
)
def test_what_cannot_be_solved_exactly_is_refused(load, definition, message):
    with pytest.raises(mdd.InputError, match=rf"model.xml:\d: .*{message}"):
        load(initiator(), definition, SYSTEMS)


UNDEFINED_INSTRUCTIONS = [
    collect(over("or", "aW")),
    times(tag("mul", 0.5, tag("parameter", name="W"))),
    BYPASS.replace("bypass", "W"),
    tag("rule", name="W"),
    tag("if", tag("test-initiating-event", name="W"), BYPASS),
    tag("if", tag("test-functional-event", name="W", state="fails"), BYPASS),
]


@pytest.mark.parametrize(
    "definition",
    [
        *(
            event_tree(X, extra=tag("define-branch", body, name="B"))
            for body in (end("W"), tag("branch", name="W"), fork("W", a=X))
        ),
        event_tree(X, extra=tag("define-sequence", tag("event-tree", name="W"), name="V")),
        *(event_tree(X) + tag("define-rule", x, name="R") for x in UNDEFINED_INSTRUCTIONS),
        *(event_tree(tag("if", tag("bool", value="false"), x) + X) for x in UNDEFINED_INSTRUCTIONS),
    ],
)
def test_an_undefined_name_is_found_where_no_path_leads(load, definition):
    with pytest.raises(mdd.InputError, match=r"model.xml:\d: undefined [a-z ]+ 'W'"):
        load(initiator(), definition, SYSTEMS)


def test_a_tree_with_too_many_paths_reaches_a_limit(load, monkeypatch):
    monkeypatch.setattr("mdd.analysis.formats.openpsa.paths.MAX_STEPS", 1000)
    onward = [tag("branch", name=f"B{i}") for i in range(40)] + [X]
    branches = (
        tag("define-branch", ask("F", x, x), name=f"B{i}") for i, x in enumerate(onward[1:])
    )
    with pytest.raises(mdd.LimitError, match="steps along event trees"):
        load(event_tree(onward[0], extra="".join(branches)), SYSTEMS)
