"""Importing numpy takes longer than solving most fault trees."""

import json
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from mdd.analysis.cli import main
main(["analyze", sys.argv[1], "--only", "probabilities,cuts", "--rows", "0", "--json"])
sys.exit("numpy" in sys.modules)
"""


@pytest.mark.parametrize("tree", ["baobab1", "das9601", "edfpa15o"])
def test_a_fault_tree_is_solved_and_its_cut_sets_counted_without_numpy(shared, tree):
    path = shared / "fault-trees" / "aralia" / f"{tree}.xml"
    done = subprocess.run([sys.executable, "-c", SCRIPT, path], capture_output=True, check=True)
    (system,) = json.loads(done.stdout)["systems"]
    assert system["cut_vectors"][0]["count"] > 0


def test_an_event_tree_with_a_frequency_is_solved_without_numpy(shared):
    path = shared / "fault-trees" / "mhtgr" / "SGTL-S.xml"
    script = SCRIPT.replace("probabilities,cuts", "probabilities")
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert len(json.loads(done.stdout)["systems"]) > 46


def test_a_plain_fault_tree_loads_nothing_that_it_does_not_use(shared):
    path = shared / "fault-trees" / "aralia" / "chinese.xml"
    script = SCRIPT.replace("probabilities,cuts", "probabilities").replace(
        'sys.exit("numpy" in sys.modules)', "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    loaded = set(done.stderr.decode().split())
    assert "mdd.analysis.formats.openpsa.reader" in loaded
    unused = "model.laws", "model.groups", "formats.openpsa.variants", "report.plots"
    assert not loaded & {f"mdd.analysis.{name}" for name in unused}
    assert not loaded & {"decimal", "fractions", "dataclasses", "pathlib", "shutil"}


def test_the_default_analysis_of_a_small_table_loads_neither_workbooks_nor_bounds():
    script = (
        "import sys; from mdd.analysis.cli import main; main(['analyze', '--example', 'service']);"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    loaded = set(done.stderr.decode().split())
    assert "mdd.analysis.formats.truth_table" in loaded
    unused = "formats.tabular.workbook", "formats.tree_tables.gates", "solve.enclosures"
    assert not loaded & {f"mdd.analysis.{name}" for name in unused}
