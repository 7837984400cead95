"""Reading keeps to the user's limits, and refuses early what is past a format's."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdd
from mdd import analysis as ra
from mdd.analysis.formats import limits
from mdd.analysis.formats.toml import screening
from tests.analysis.formats.openpsa.support import data, document, gate, over, tag, tree

NAMES = [f"x{i}" for i in range(5000)]
FILES = {
    "wide.xml": document(tree(gate("top", over("or", NAMES))), data(**dict.fromkeys(NAMES, 0.1))),
    "components.toml": 'system = "x0"\n[components]\n' + "".join(f"{x} = 0.5\n" for x in NAMES),
    "wide.dft": f"toplevel T; T or {' '.join(NAMES)};" + "".join(f"{x} prob=0.1;" for x in NAMES),
    "gates.csv": "name,type,parent,p\nT,or,,\n" + "".join(f"{x},,T,0.1\n" for x in NAMES),
    "expression.toml": f'system = "{"a + " * 5000}a"\n[components]\na = 0.5',
}


@pytest.mark.parametrize("name", FILES)
def test_the_time_limit_holds_while_reading(tmp_path, name):
    (tmp_path / name).write_text(FILES[name])
    assert ra.load(tmp_path / name, time_limit=600).has_probabilities
    with pytest.raises(mdd.LimitError, match="time limit"):
        ra.load(tmp_path / name, time_limit=1e-9)


def test_the_time_limit_holds_for_a_saved_system(tmp_path):
    ra.System(ra.series(*(ra.Component(name, 0.5) for name in NAMES))).save(tmp_path / "m.mdd")
    with pytest.raises(mdd.LimitError, match="time limit"):
        ra.load(tmp_path / "m.mdd", time_limit=1e-9)


def test_a_file_larger_than_the_memory_limit_is_not_read(tmp_path):
    with open(tmp_path / "m.xml", "wb") as file:
        file.truncate(1 << 30)
    with pytest.raises(mdd.LimitError, match="memory limit"):
        ra.load(tmp_path / "m.xml", memory_limit=1e6)


@pytest.mark.parametrize(
    ("name", "limit", "message"),
    [
        ("components.toml", "MAX_COMPONENTS", "5,000 components"),
        ("expression.toml", "MAX_EXPRESSION_CHARACTERS", ":1: 20,001 characters"),
    ],
)
def test_a_model_past_a_limit_is_refused_unparsed(tmp_path, monkeypatch, name, limit, message):
    monkeypatch.setattr(limits, limit, 4999)
    monkeypatch.setattr(screening, "_LONG_STRING", 100)
    (tmp_path / name).write_text(FILES[name] + "\nthis is no TOML")
    with pytest.raises(mdd.LimitError, match=message):
        ra.load(tmp_path / name)


def test_an_event_tree_too_large_to_walk_is_refused_unwalked(tmp_path):
    def twice(branch):
        paths = (tag("path", tag("branch", name=branch), state=state) for state in "ab")
        return tag("fork", *paths, functional_event="F")

    last = tag("collect-expression", 7), tag("sequence", name="S")  # an error, once it is reached
    parts = (
        tag("define-functional-event", name="F"),
        tag("define-sequence", name="S"),
        *(tag("define-branch", twice(f"b{i + 1}"), name=f"b{i}") for i in range(30)),
        tag("define-branch", *last, name="b30"),
        tag("initial-state", twice("b0")),
    )
    (tmp_path / "m.xml").write_text(document(tag("define-event-tree", *parts, name="ET")))
    with pytest.raises(mdd.LimitError, match="steps along event trees"):
        ra.load(tmp_path / "m.xml")


QUOTES = st.sampled_from(['"', "'", '"""', "'''"])
CONTENT = st.lists(st.sampled_from([*"aaa \n'\"#\\", "\\\\", '\\"', "''"]), max_size=6).map("".join)


@given(st.lists(st.tuples(QUOTES, CONTENT, st.sampled_from(["", " # '"])), min_size=1, max_size=2))
def test_screening_changes_no_value_and_no_line(entries):
    def parsed(text):
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return None

    lines = (f"k{i} = {q}{content}{q}{rest}\n" for i, (q, content, rest) in enumerate(entries))
    text = "".join(lines)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(screening, "_LONG_STRING", 1)
        screened = screening.screened(text, "m.toml")
    assert screened.count("\n") == text.count("\n")
    assert parsed(screened) == parsed(text)
