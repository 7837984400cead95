"""No command gives one instant of a proof-tested model without saying so."""

import math
from pathlib import Path

import pytest

from tests.tolerance import approx

PLANT = """<opsa-mef>
<define-initiating-event name="I" event-tree="tree"/>
<define-event-tree name="tree">
  <define-functional-event name="F"/><define-sequence name="safe"/><define-sequence name="damage"/>
  <initial-state><fork functional-event="F">
    <path state="success">
      <collect-formula><not><gate name="top"/></not></collect-formula><sequence name="safe"/>
    </path>
    <path state="failure">
      <collect-formula><gate name="top"/></collect-formula><sequence name="damage"/>
    </path>
  </fork></initial-state>
</define-event-tree>
<define-fault-tree name="T">
  <define-gate name="top"><and><basic-event name="A"/><basic-event name="B"/></and></define-gate>
  <define-basic-event name="A"><periodic-test>
    <float value="1e-3"/><float value="100"/><float value="100"/><system-mission-time/>
  </periodic-test></define-basic-event>
  <define-basic-event name="B"><float value="0.5"/></define-basic-event>
</define-fault-tree>
</opsa-mef>"""
TOTAL = "analyze", "--frequency", "I=0.2", "--total", "damage"


@pytest.fixture
def run(command):
    Path("plant.xml").write_text(PLANT, encoding="utf-8")
    Path("options.csv").write_text("component,option,cost,copies\nA,two,1,2\n", encoding="utf-8")
    return lambda name, *flags: command(name, "plant.xml", "--mission-time", 300, *flags)


@pytest.mark.parametrize(
    ("flags", "hazard"), [((), 0.1), (("--period", "100:150", "--only", "probabilities"), 0.05)]
)
def test_a_total_has_its_mean(run, flags, hazard):
    (total,) = run(*TOTAL, *flags, "--json").json["totals"]
    assert total["frequency"] == approx(0.1 * -math.expm1(-0.1))
    assert total["average"]["frequency"] == approx(0.1 * (1 + math.expm1(-hazard) / hazard))


@pytest.mark.parametrize(
    "words",
    [
        TOTAL,
        ("analyze",),
        ("diagnose", "--top", "top"),
        ("allocate", "--top", "top", "--options", "options.csv", "--budget", 1),
    ],
)
def test_an_instant_is_called_one(run, words):
    assert "that of one instant" in " ".join(run(*words).out.split())
