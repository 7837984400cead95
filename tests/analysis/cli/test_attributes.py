from pathlib import Path

from tests.tolerance import approx


def importance(outcome):
    assert outcome.status == 0, outcome.err
    return {each["name"]: each["importance"] for each in outcome.json["attributes"]}


def test_the_published_table(command):
    outcome = command("attributes", "--example", "breast-cancer", "--exact", "--json")
    assert list(importance(outcome).items()) == [
        ("A2", "1/2"),
        ("A1", "1/4"),
        ("A4", "2/9"),
        ("A3", "0"),
    ]
    assert outcome.json["redundant"] == ["A3"]
    assert "Redundant: A3." in command("attributes", "--example", "breast-cancer").out


def test_the_car_table(command, shared):
    found = importance(command("attributes", shared / "tables" / "car.csv", "--json"))
    assert (found["Safety"], found["Doors"]) == approx((394 / 1152, 50 / 1296))


def test_the_order_of_labels_is_shown_and_can_be_given(command):
    Path("t.csv").write_text("result,size\n1,mid\n0,small\n0,large\n")
    flags = "attributes", "t.csv", "--target", "result"
    assert "mid < small < large" in command(*flags).out
    assert importance(command(*flags, "--json")) == {"size": 0.5}
    assert importance(command(*flags, "--json", "--labels", "small,mid,large")) == {"size": 1}
    assert importance(command(*flags, "--json", "--unordered")) == {"size": approx(2 / 3)}


def test_missing_rows_are_reported_as_coverage(command):
    Path("t.csv").write_text("a,b,result\n0,0,0\n1,0,1\n1,1,1\n")
    out = command("attributes", "t.csv").out
    assert "3 of 4 possible rows" in out
    assert "50%" in out
    assert "Redundant in the known rows: b." in out
    assert command("attributes").status == 2
