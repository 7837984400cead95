"""Files of format version 1 stay readable, and what is written as version 1 stays the same."""

import numpy as np

import mdd
from mdd import analysis as ra
from mdd.analysis.model.expression import Kind
from mdd.analysis.model.laws.operations import DEVIATES, FUNCTIONS
from tests.analysis.formats.saved.samples import (
    DIAGRAM_FILE,
    GIVEN,
    SYSTEM_FILE,
    sample_diagram,
    sample_system,
    sampled_rows,
    whole,
)
from tests.forging import unsealed
from tests.tolerance import approx


def test_the_system_is_read_as_it_was_saved():
    loaded, system = ra.load(SYSTEM_FILE), sample_system()
    assert whole(loaded) == whole(system)
    assert sampled_rows(loaded) == sampled_rows(system)
    expected = system.state_probabilities(GIVEN)
    assert expected.min() > 1e-3
    assert loaded.state_probabilities(GIVEN) == approx(expected, rel=1e-12)


def test_the_diagram_is_read_as_it_was_saved():
    loaded, diagram = mdd.Manager().load(DIAGRAM_FILE), sample_diagram()
    assert list(loaded.manager.variables.items()) == [("x", 3), ("idle", 2), ("ž", 2)]
    assert list(loaded.manager.order) == ["ž", "idle", "x"]
    assert loaded.to_numpy().tolist() == diagram.to_numpy().tolist()


def test_saving_either_again_gives_the_same_bytes(tmp_path):
    ra.load(SYSTEM_FILE).save(tmp_path / "f.mdd")
    assert (tmp_path / "f.mdd").read_bytes() == SYSTEM_FILE.read_bytes()
    mdd.Manager().load(DIAGRAM_FILE).save(tmp_path / "f.mdd")
    assert (tmp_path / "f.mdd").read_bytes() == DIAGRAM_FILE.read_bytes()


def test_the_diagram_can_be_followed_by_the_manual_alone():
    document, words = unsealed(DIAGRAM_FILE.read_bytes())
    (stored,) = document["diagrams"]
    children, nodes = iter(np.frombuffer(words, "<u4").tolist()), []
    levels = zip(stored["variables"], stored["states"], stored["nodes"], strict=True)
    for variable, states, count in levels:
        nodes += [(variable, [next(children) for _ in range(states)]) for _ in range(count)]
    for state, value in np.ndenumerate(sample_diagram().to_numpy()):
        node = 0
        while node < len(nodes):
            variable, below = nodes[node]
            node = below[state[variable]]
        assert stored["values"][node - len(nodes)] == ("*" if value is mdd.STAR else value)


def test_the_system_holds_all_that_can_be_written():
    """Anything new needs a new version of the format, and a sample of its own."""
    document, _ = unsealed(SYSTEM_FILE.read_bytes())
    assert all(document.values())
    assert {gate[0] for gate in document["gates"]} == {"constant", *(x.value for x in Kind)}
    assert {each[0] for each in document["quantities"]} == {"time", *FUNCTIONS, *DEVIATES}
    laws = [each["law"] for each in document["components"] if "law" in each]
    kinds = {law[0] for law in laws} | {law[2][0] for law in laws if law[0] == "share"}
    assert kinds == {"probabilities", "markov", "weibull", "lifetime", "share", "between"}
    optional = {"probabilities", "fractions", "law", "mission_time", "performance"}
    assert set().union(*document["components"]) == {"name", "states", *optional}
    blocks = {(block["monotone"], block["scale"]) for block in document["blocks"]}
    assert blocks == {(False, None), (True, 2)}
