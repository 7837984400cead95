"""Format version 2 adds groups, their laws, proof tests, descriptions and the initiating event.

The sample file must never be written again.
"""

from fractions import Fraction
from pathlib import Path

import pytest
from scipy import stats

from mdd import analysis as ra
from mdd.analysis.model.laws.law import Law
from mdd.analysis.model.sequence import Initiator
from tests.analysis.formats.saved.samples import SYSTEM_FILE, sampled_rows, whole
from tests.forging import unsealed
from tests.tolerance import approx

FILE = Path(__file__).with_name("version-2-system.mdd")
EXAMPLES = Path(__file__).parents[4] / "examples"
WORDING = {
    "descriptions": {"a": "the first sensor"},
    "level_descriptions": ("off", "on"),
    "lists_cut_sets": True,
}


def parts(names, **law):
    return [ra.Component(name, mission_time=7, **law) for name in names]


def sample_system():
    rate, life = ra.lognormal(0.02, 3), stats.weibull_min(2, scale=20)
    tests = {"test_interval": 3, "first_test": 1, "coverage": 0.9, "repair_time": 0.5}
    members = [
        *ra.common_cause(parts("abc", failure_rate=rate, **tests), mgl=[ra.beta(1, 9), 0.3]),
        *ra.shared_repair(parts("de", failure_rate=rate, repair_rate=0.5)),
        *ra.dependent(parts("fg", failure_rate=1), [Fraction(k, 10) for k in (1, 2, 3, 4)]),
        ra.standby(parts("hi", failure_rate=rate), dormancy=0.1, switch=0.9),
    ]
    phase = ra.series(
        *ra.common_cause(parts("jk", lifetime=life), beta=0.1, name="wear"),
        ra.standby(parts("lm", failure_rate=rate)),
        ra.standby(parts("no", lifetime=life)),
    )
    mission = ra.mission([(ra.System(phase), 1), (ra.System(phase), 2)])
    model = ra.System(ra.total(*members, mission.model.expression) >= 8).model
    return ra.System(model._replace(initiator=Initiator("leak", 2 * rate), **WORDING))


def version_of(path):
    return int.from_bytes(path.read_bytes()[8:16], "little")


def test_the_system_is_read_as_it_was_saved():
    loaded, system = ra.load(FILE), sample_system()
    assert whole(loaded) == whole(system)
    assert {key: getattr(loaded.model, key) for key in WORDING} == WORDING
    assert sampled_rows(loaded) == sampled_rows(system)
    assert 0.01 < loaded.unavailability() == approx(system.unavailability(), rel=1e-12)
    assert loaded.model.initiator.point_frequency == approx(0.04)
    assert ra.birnbaum(loaded, ra.drops())["d"] == approx(ra.birnbaum(system, ra.drops())["d"])


def test_saving_it_again_gives_the_same_bytes(tmp_path):
    ra.load(FILE).save(tmp_path / "f.mdd")
    assert (tmp_path / "f.mdd").read_bytes() == FILE.read_bytes()


def test_the_two_samples_hold_every_law():
    """Anything new needs a new version of the format, and a sample of its own."""
    text = "".join(str(unsealed(path.read_bytes())[0]) for path in (SYSTEM_FILE, FILE))
    names = {"Categorical": "probabilities", "ProofTested": "proof tested"}
    sample_system()  # which loads them all
    for law in Law.__subclasses__():
        name = names.get(law.__name__, law.__name__.lower())
        assert f"['{name}', " in text or not law.__module__.startswith("mdd")


@pytest.mark.parametrize(
    ("name", "options", "version"),
    [
        ("ageing.toml", {}, 1),
        ("trip.toml", {}, 2),
        ("cooling.xml", {"top": "NoCooling", "mission_time": 9}, 1),
        ("cooling.xml", {"top": "Damage", "mission_time": 9}, 2),
    ],
)
def test_a_file_has_the_earliest_version_that_holds_it(tmp_path, name, options, version):
    system = ra.load(EXAMPLES / name, **options)
    system.save(path := tmp_path / "f.mdd")
    assert version_of(path) == version
    assert ra.load(path).unavailability() == system.unavailability()


def test_a_periodic_test_with_repair_is_new(tmp_path):
    numbers = "".join(f'<float value="{x}"/>' for x in (1e-3, 0.1, 100, 50))
    (tmp_path / "f.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="e"/>'
        f'</define-gate><define-basic-event name="e"><periodic-test>{numbers}<system-mission-time/>'
        "</periodic-test></define-basic-event></define-fault-tree></opsa-mef>"
    )
    ra.load(tmp_path / "f.xml", mission_time=9).save(tmp_path / "f.mdd")
    assert version_of(tmp_path / "f.mdd") == 2
