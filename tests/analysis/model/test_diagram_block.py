import pickle

import numpy as np
import pytest

import mdd
from mdd import analysis as ra

TABLE = np.random.default_rng(0).integers(3, size=(2, 3, 4))


@pytest.fixture
def diagram():
    manager = mdd.Manager()
    manager.variable("idle", 2)
    diagram = manager.from_numpy(TABLE, ["x", "y", "z"])
    manager.sift()
    return diagram


def test_a_diagram_as_a_system(diagram):
    system = pickle.loads(pickle.dumps(ra.System(ra.from_diagram(diagram))))
    assert [component.name for component in system.components] == ["idle", "x", "y", "z"]
    assert np.array_equal(system.diagram.to_numpy(), [TABLE, TABLE])


def test_a_diagram_as_a_block_over_expressions(diagram):
    a, b = ra.Component("a", 0.5), ra.Component("b", [0.2, 0.3, 0.5])
    system = ra.System(ra.from_diagram(diagram, {"x": a, "y": b, "z": a + b}))
    for i, j in np.ndindex(2, 3):
        assert system.evaluate({"a": i, "b": j}) == TABLE[i, j, i + j]


def test_mistakes(diagram):
    x = ra.Component("x", 0.5)
    for arguments, message in [
        ((TABLE,), "expected a diagram"),
        ((diagram, [x]), "depends on '[yz]', which is not among the inputs"),
        ((diagram, [x, ra.Component("x", 0.1)]), "the same name"),
        ((diagram, ["x"]), "the inputs are components"),
        ((diagram, {"y": x}), "'x' has 2 states, but the variable 'y' has 3"),
        ((diagram, {"X": x}), "did you mean 'x'"),
        ((diagram.map([mdd.STAR, 0, 1]),), r"takes the value \*"),
    ]:
        with pytest.raises(mdd.InputError, match=message):
            ra.from_diagram(*arguments)
