"""Whatever was released keeps working: names, signatures, flags, JSON keys and their values."""

import inspect
import json
from pathlib import Path

import pytest

from tests import released
from tests.tolerance import approx

RECORD = json.loads(released.RECORD.read_text("utf-8"))
EXAMPLES = Path(__file__).parents[1] / "examples"
BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
# These tell how an answer was found, so only the keys directly under them are promised.
INCIDENTAL = {"statistics"}


def assert_takes_the_same_calls(old, new):
    by_place = [each for each in old if each[1] in BY_PLACE]
    assert [each[0] for each in new[: len(by_place)]] == [each[0] for each in by_place]
    added = {name: rest for name, *rest in new}
    for name, kind, *default in old:
        assert name in added
        new_kind, *new_default = added.pop(name)
        assert new_kind == kind or (new_kind == "POSITIONAL_OR_KEYWORD" and "VAR" not in kind), name
        means_level_one = (name, default, new_default) == ("level", ["1"], ["None"])
        assert new_default == default or not default or means_level_one, name
    assert [
        name for name, (kind, *default) in added.items() if not (default or "VAR" in kind)
    ] == []


def assert_is_attribute(owner, name):
    fields = {field for base in owner.__mro__ for field in inspect.get_annotations(base)}
    assert name in fields or not callable(getattr(owner, name))


def in_a_fixed_order(vectors):
    """Equally probable vectors may come in any order."""
    return sorted(
        vectors, key=lambda x: (f"{x.get('probability', 0):.9e}", sorted(x["states"].items()))
    )


def assert_holds(new, old, path):
    """All of `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        assert old.keys() - new.keys() == set(), path
        for key in old if path[-1] not in INCIDENTAL else ():
            assert_holds(new[key], old[key], [*path, key])
    elif isinstance(old, list):
        assert len(new) == len(old), path
        if path[-1] == "most_probable":
            new, old = in_a_fixed_order(new), in_a_fixed_order(old)
        for place, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, [*path, place])
    else:
        assert new == (approx(old) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", RECORD["interface"])
def test_a_released_name_is_used_as_before(name):
    entry = RECORD["interface"][name]
    if "property" in entry:
        owner, _, member = name.rpartition(".")
        assert_is_attribute(released.lookup(owner), member)
        return
    thing = released.lookup(name)
    if "parameters" in entry:
        assert_takes_the_same_calls(entry["parameters"], released.parameters(thing))
    if entry.get("fields"):
        assert list(thing._fields) == entry["fields"]
    for operator in entry.get("operators", ()):
        assert getattr(thing, operator) is not getattr(object, operator, None), operator
    if "bases" in entry:
        assert set(entry["bases"]) <= {base.__name__ for base in thing.__mro__}


@pytest.mark.parametrize("command", RECORD["flags"])
def test_a_released_flag_is_still_taken(command):
    assert_holds(released.flags(command), RECORD["flags"][command], [command])


@pytest.mark.parametrize("question", RECORD["answers"])
def test_a_released_answer_keeps_its_keys_and_values(question):
    assert_holds(released.answer(question, EXAMPLES), RECORD["answers"][question], ["answer"])


@pytest.mark.parametrize(
    "changed",
    [
        lambda system: 0,
        lambda model, step=-1: 0,
        lambda step, system=0: 0,
        lambda system, step=1: 0,
        lambda system, step: 0,
        lambda system, *, step=-1: 0,
        lambda system, added=0, step=-1: 0,
        lambda system, step=-1, *, added: 0,
    ],
)
def test_a_signature_that_breaks_a_call_is_noticed(changed):
    old = released.parameters(lambda system, step=-1: 0)
    assert_takes_the_same_calls(old, released.parameters(lambda system, step=-1, added=0: 0))
    with pytest.raises(AssertionError):
        assert_takes_the_same_calls(old, released.parameters(changed))
