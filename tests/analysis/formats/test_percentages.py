"""A percentage is divided by a hundred once, wherever its sign stands and however it is typed."""

import pytest

import mdd
from mdd import analysis as ra
from tests.tolerance import approx

TABLES = {
    "parts": "component,unavailability{heading}\na,{cell}\n",
    "units": "name,capacity,forced outage rate{heading}\na,10,{cell}\n",
    "links": "source,target,unavailability{heading}\ns,t,{cell}\n",
    "gates": "name,type,inputs,probability{heading}\ntop,or,a,\na,event,,{cell}\n",
}
OPTIONS = {"units": {"units": True}, "links": {"terminals": "s,t"}, "gates": {}}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(
    ("heading", "cell"), [(" (%)", "5"), (" (%)", "5%"), (" (%)", "5％"), ("", "5%"), ("", "5％")]
)
def test_five_percent_is_a_twentieth(tmp_path, kind, heading, cell):
    path, truth = tmp_path / "table.csv", tmp_path / "truth.csv"
    path.write_text(TABLES[kind].format(heading=heading, cell=cell), encoding="utf-8")
    truth.write_text("a,system\n0,0\n1,1\n", encoding="utf-8")
    system = ra.load(truth, components=path) if kind == "parts" else ra.load(path, **OPTIONS[kind])
    assert system.unavailability() == approx(0.05)


@pytest.mark.parametrize("kind", ["parts", "units", "links"])
def test_percent_in_a_title_alone_is_told(tmp_path, kind):
    path, truth = tmp_path / "table.csv", tmp_path / "truth.csv"
    truth.write_text("a,system\n0,0\n1,1\n", encoding="utf-8")

    def load(heading):
        text = "# All figures in %\n" + TABLES[kind].format(heading=heading, cell="0.5")
        path.write_text(text, encoding="utf-8")
        if kind == "parts":
            return ra.load(truth, components=path)
        return ra.load(path, **OPTIONS[kind])

    with pytest.warns(mdd.InputWarning, match="on line 1 states a unit"):
        load("")
    assert load(" (%)").unavailability() == approx(0.005)
