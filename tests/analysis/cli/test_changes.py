"""The ways to spell a change, and the figures that the command gives for it."""

import pytest

from mdd import analysis as ra
from tests.tolerance import approx


@pytest.mark.parametrize("spelling", ["1:0", "2->1", "transition(2, 0)"])
def test_the_figures_of_a_transition_are_the_librarys(command, spelling):
    flags = "--change", spelling, "--measure", "birnbaum,criticality,conditional-structural,diri"
    (found,) = command("analyze", "--example", "checkup", "--json", *flags).json["systems"]
    (entry,) = found["importance"]
    system, change = ra.example("checkup"), ra.transition(*map(int, filter(str.isdigit, spelling)))
    expected = {
        "birnbaum": ra.birnbaum(system, change),
        "criticality": ra.criticality(system, change),
        "conditional-structural": ra.structural(system, change, conditional=True),
        "cdri": ra.cdri(system, change),
    }
    assert list(entry["measures"]) == list(expected)
    for name, table in expected.items():
        assert entry["measures"][name] == approx(dict(table))
    assert entry["diri"] == {"1": approx(ra.diri(system, change))}
