import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.formats import truth_table
from mdd.analysis.formats.registry import read_models
from tests.tolerance import approx

EXAMPLES = Path(__file__).parents[2] / "examples"
PLANT, FEED = EXAMPLES / "plant.toml", EXAMPLES / "feed.csv"


@pytest.mark.parametrize("name", ["human-module", "checkup", "service"])
def test_the_published_examples(shared, name):
    expected = json.loads((shared / "published" / "expected.json").read_text())[name]
    found = ra.example(name).state_probabilities()
    assert found == approx(expected["state_probabilities"], rel=1e-12)


def test_the_example_files():
    two_of_three = 0.95**3 + 3 * 0.95**2 * 0.05
    assert ra.load(PLANT).availability(2) == approx((1 - 0.001 * 0.1) * two_of_three)
    cooling = 0.8 + 0.15 * 0.99
    assert ra.load(EXAMPLES / "station.toml").expected_performance() == approx(
        cooling * (0.06 * 60 + 0.9 * 100) + 0.98 * 20
    )
    feed = ra.load(FEED, components=EXAMPLES / "feed-components.csv")
    assert feed.availability() == approx(cooling)


def test_one_top_must_be_chosen():
    with pytest.raises(mdd.InputError, match="2 tops; choose one with top=: plant, supply"):
        ra.load(PLANT, top="*")
    assert ra.load(PLANT, top="s*").name == "supply"


def test_the_options_of_a_system_are_passed_on():
    assert ra.load(FEED, order=["valve", "pump"], threads=1).order == ("valve", "pump")
    with pytest.raises(mdd.LimitError):
        ra.load(PLANT, memory_limit=1).availability()


def test_the_suffix_may_be_in_capitals(tmp_path):
    (tmp_path / "FEED.CSV").write_bytes(FEED.read_bytes())
    assert ra.load(tmp_path / "FEED.CSV").levels == 3


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("absent.csv", {}, "absent.csv: cannot read"),
        (__file__, {}, "the format is not known"),
        ("service", {}, "--example"),
        ([], {}, "no file"),
        (3, {}, "not int"),
        ([FEED, FEED], {}, "only Open-PSA"),
        (PLANT, {"target": "x"}, r"\(--target\) does not apply to a TOML model"),
        (FEED, {"mission_time": 1}, "--mission-time"),
        (FEED, {"component": "x"}, "did you mean 'components'"),
        (PLANT, {"top": 1}, "top must be a name"),
        (PLANT, {"encoding": 1250}, "encoding= must be text"),
        (FEED, {"sheet": 0}, "sheet= must be text"),
        (FEED, {"delimiter": [";"]}, "delimiter= must be text"),
        (FEED, {"header": 0}, "header= must be a line number, from 1 up"),
        (FEED, {"header": "1"}, "header= must be a line number"),
        ("bare.edges", {"decimal": "comma"}, "the decimal mark must be"),
    ],
)
def test_wrong_calls(source, options, message):
    with pytest.raises(mdd.InputError, match=message):
        read_models(source, **options)


@pytest.mark.parametrize("read", [ra.load, ra.rank_attributes])
def test_a_column_with_too_many_states_is_named_with_its_file(tmp_path, read):
    (tmp_path / "t.csv").write_text("serial,system\n" + "".join(f"{i},1\n" for i in range(65537)))
    with pytest.raises(mdd.InputError, match=r"t\.csv:1: column 'serial' has 65,537 different"):
        read(tmp_path / "t.csv")


def test_an_unknown_example():
    with pytest.raises(mdd.InputError, match="did you mean 'checkup'"):
        ra.example("check-up")


def test_a_fault_tree_imports_nothing_for_tables():
    code = (
        "import sys; from mdd.analysis.formats.registry import read_models;"
        "read_models(sys.argv[1]); print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, EXAMPLES / "cooling.xml"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "mdd.analysis.formats.openpsa" in modules
    assert not {"csv", "tomllib", "mdd.analysis.formats.tabular"}.intersection(modules)


def test_a_written_truth_table_loads_as_the_same_system(tmp_path):
    names = ["=SUM(A1)", "system", "0", 'čerpadlo; "a"']
    a, b, c, d = (ra.Component(name, [0.1, 0.2, 0.7], states=list("cba")) for name in names)
    system = ra.System(ra.parallel(ra.series(a, b), c + (d == 1)), order=names[::-1])
    table, odds = tmp_path / "t.csv", tmp_path / "p.csv"
    truth_table.write(table, system.diagram, system.components, probabilities=odds)
    loaded = ra.load(table, components=odds)
    assert [each.name for each in loaded.components] == names
    assert all(loaded.evaluate(x) == system.evaluate(x) for x in np.ndindex(3, 3, 3, 3))
    assert loaded.state_probabilities() == approx(system.state_probabilities())


def test_a_truth_table_too_large_to_write(tmp_path):
    system = ra.System(ra.series(*(ra.Component(f"x{i}", 0.9) for i in range(40))))
    with pytest.raises(mdd.LimitError, match="rows"):
        truth_table.write(tmp_path / "t.csv", system.diagram, system.components)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("component,from,to,level,a\na,1,0,1,1\na,2,1,2,2\n", "mdd reconstruct"),
        ("component,p0,p1\na,0.1,0.9\n", "--components"),
        ("source,target,p\na,b,0.9\n", "--terminals"),
    ],
)
def test_a_table_of_another_kind_is_told_where_it_belongs(tmp_path, text, advice):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(mdd.InputError, match=f"By its columns, this is .*{advice}"):
        ra.load(tmp_path / "t.csv")


def test_a_model_or_a_folder_in_the_wrong_place_is_named_as_such(tmp_path):
    with pytest.raises(mdd.InputError, match=r"a table is needed here.* not \.toml"):
        ra.reconstruct("plant.toml")
    with pytest.raises(mdd.InputError, match="this is a folder"):
        ra.load(tmp_path)
