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
