"""Files with the headings and habits of a plant's own engineers."""

import openpyxl
import pandas as pd
import pytest

import mdd
from mdd import analysis as ra
from mdd.analysis.cli import main
from tests.tolerance import approx


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def tree_with_events_under(heading, folder):
    book = openpyxl.Workbook()
    for row in (["Gate No.", "Gate Type", "Input Events"], ["G-1", "OR", "P-1, XV-2"]):
        book.active.append(row)
    events = book.create_sheet("Data")
    events.append(["Basic event data"])
    for row in (["Item No.", heading, "PFD"], [1, "P-1", 0.1], [2, "XV-2", 0.2]):
        events.append(row[heading == "Thing" :])
    book.save(folder / "tree.xlsx")
    return folder / "tree.xlsx"


@pytest.mark.parametrize(
    "heading", ["Tag No.", "Tag name", "Equipment", "Equipment Tag", "Asset ID"]
)
def test_events_go_by_their_tags(heading, tmp_path):
    assert ra.load(tree_with_events_under(heading, tmp_path)).unavailability() == approx(0.28)


def test_a_sheet_of_figures_that_is_left_out_is_told_what_it_lacks(tmp_path):
    with pytest.warns(mdd.InputWarning, match="To use its 'PFD', head the column .* 'event'"):
        ra.load(tree_with_events_under("Thing", tmp_path))


def test_a_list_of_equipment_is_no_truth_table(write):
    path = write("sif.csv", "Tag,Voting,Proof test interval (months)\nPT,2oo3,12\nXV,1oo2,\n")
    with pytest.raises(mdd.InputError, match="this is a list of equipment"):
        ra.load(path)


def test_tables_side_by_side_are_named_as_such(write):
    path = write("export.csv", "Timestamp,Value,Timestamp,Value\n0,1,0,1\n5,0,7,0\n9,1,12,1\n")
    with pytest.raises(mdd.InputError, match="tables side by side"):
        ra.reconstruct(path)


def history(pump=(0, 1), plant=(0, 1)):
    """The plant follows its pump, which is down for one hour in four. Each has (down, up)."""
    changes = [(4 * n + hour, up) for n in range(5) for hour, up in ((0, 1), (3, 0))] + [(20, 1)]
    signals = {"pump": pump, "plant": plant}
    rows = [(hour, tag, values[up]) for hour, up in changes for tag, values in signals.items()]
    return pd.DataFrame(rows, columns=["time (h)", "Tag", "Value"])


def test_a_status_beside_a_value_is_its_quality():
    rows = history().assign(Status="Good")
    assert ra.reconstruct(rows, target="plant", estimate=True).system.availability() == approx(0.75)
    rows.loc[2, "Status"] = "Bad"
    with pytest.warns(mdd.InputWarning) as caught:
        ra.reconstruct(rows, target="plant")
    assert "the quality of 'Value'" in str(caught[0].message)
    assert "unknown in 1 row" in str(caught[1].message)
    with pytest.raises(mdd.InputError, match="may mean the same"):
        ra.reconstruct(rows.assign(Status="Running"), target="plant")


@pytest.mark.parametrize("signal", ["pump", "plant"])
def test_a_signal_that_is_1_for_bad_is_noticed(signal):
    rows, options = history(**{signal: (1, 0)}), {"target": "plant", "estimate": True}
    with pytest.raises(mdd.InputError, match="upside down"):
        ra.reconstruct(rows, **options)
    with pytest.warns(mdd.InputWarning, match="upside down"):
        assert "upside down" in ra.reconstruct(rows, noisy=True, **options).assumptions[0]
    turned = ra.reconstruct(rows, labels={signal: ["1", "0"]}, **options)
    assert turned.system.availability() == approx(0.75)


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ('failure_rate = "300 FIT"', "is 3e-07"),
        ('failure_rate = "8.76e-2 per year"', "is 1e-05"),
        ('failure_rate = "3 per fortnight"', "one unit of time throughout$"),
        ('failure_rate = "3e-7"', "without quotes, or a parameter's name"),
        ('failure_rate = 1e-6, test_interval = "6 months"', "is 4380"),
        ('failure_rate = 1e-6, mission_time = "15 years"', "is 131400"),
        ('availability = "95%"', "write 0.95"),
        ("lambda_DU = 1e-6", "write failure_rate"),
        ("MTBF = 1e4", "its inverse as failure_rate"),
        ("pfd = 1e-4", "write unavailability"),
        ("failure_rate = 1e-6, beta = 0.1", "common_cause"),
    ],
)
def test_a_data_sheet_in_toml_is_told_what_to_write(keys, advice, write):
    with pytest.raises(mdd.InputError, match=f":3: .*{advice}"):
        ra.load(write("trip.toml", f'system = "a"\n[components]\na = {{ {keys} }}\n'))


def test_one_bare_pfd_among_rates_is_pointed_out(write, capsys):
    text = 'system = "series(a, b)"\nmission_time = 20\n[components]\n'
    path = write("trip.toml", text + "a = { failure_rate = 1e-3, test_interval = 10 }\nb = 1e-4\n")
    main(["analyze", str(path)])
    shown = " ".join(capsys.readouterr().out.split())
    assert "write { unavailability = 0.0001 }" in shown
    assert "at the mission time, is the loss of b" in shown


def test_offers_without_a_row_for_doing_nothing_get_a_warning(write):
    system = ra.System(ra.series(ra.Component("P-1", 0.9), ra.Component("XV-2", 0.8)))
    offers = "Tag No.,Option,Cost,New availability (%)\nP-1,overhaul,5,99\nXV-2,new,7,95\n"
    with pytest.warns(mdd.InputWarning, match="pays to improve 'P-1', 'XV-2'"):
        assert ra.allocate(system, write("offers.csv", offers), budget=20).cost == 12
    path = write("offers.csv", offers + "P-1,keep,0,\nXV-2,keep,0,\n")
    assert ra.allocate(system, path, budget=7).availability == approx(0.9 * 0.95)
    with pytest.raises(mdd.InputError, match="percent"):
        ra.allocate(system, write("offers.csv", offers.replace(",9", ",0.9")), budget=20)
    with pytest.raises(mdd.InputError, match=r"those that are read are .*'availability'"):
        ra.allocate(system, write("offers.csv", offers.replace("New av", "Av. av")), budget=20)


def test_a_description_in_toml_stands_beside_the_name(write, capsys):
    text = 'system = "series(P1, P2)"\n[components]\nP2 = 0.99\nP1 = { availability = 0.9, '
    main(["analyze", str(write("feed.toml", text + 'description = "Feed pump" }'))])
    assert "Improve P1 (Feed pump) first" in capsys.readouterr().out
    with pytest.raises(mdd.InputError, match=r"bad\.toml:4: 'description' must be text"):
        ra.load(write("bad.toml", text + "description = 1 }"))


def test_the_events_below_the_gates_may_have_their_columns_in_any_order(write):
    text = "gate,type,inputs\nTop,OR,A; B\n\nprobability,event\n0.1,A\n0.2,B\n"
    assert ra.load(write("tree.csv", text)).unavailability() == approx(0.28)


def test_an_event_after_an_empty_row_is_data_though_named_like_a_heading(write):
    text = "name,type,parent,probability\nTop,OR,,\nA,event,Top,0.1\n\nP,event,Top,0.2\n"
    assert ra.load(write("tree.csv", text)).unavailability() == approx(0.28)
