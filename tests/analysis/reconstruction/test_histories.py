"""Histories, as historians export them."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import mdd
from mdd import analysis as ra
from tests.analysis.reconstruction.support import (
    bounds_by_enumeration,
    simulated_changes,
    systems,
    table_of,
    with_system,
)
from tests.tolerance import approx

# Over 400 hours, a is down for 40 and b for 100. The system needs both.
CHANGES = [(0, "a", 1), (0, "b", 1), (0, "system", 1), (50, "a", 0), (50, "system", 0)]
CHANGES += [(90, "a", 1), (90, "system", 1), (275, "b", 0), (275, "system", 0)]
CHANGES += [(375, "b", 1), (375, "system", 1), (400, "a", 1)]
START = datetime(2024, 2, 27, 22, 30)


@pytest.fixture
def read(tmp_path):
    def read(rows, header="time,component,state", **options):
        lines = (row if isinstance(row, str) else ";".join(map(str, row)) for row in rows)
        text = "\n".join([header.replace(",", ";"), *lines])
        (tmp_path / "history.csv").write_text(text, encoding="utf-8")
        return ra.reconstruct(tmp_path / "history.csv", **options)

    return read


def dated(form, changes=CHANGES):
    return [(f"{START + timedelta(hours=hour):{form}}", *rest) for hour, *rest in changes]


def check(found, per_hour=1):
    assert table_of(found.system).tolist() == [[0, 0], [0, 1]]
    by_name = {part.name: part.probabilities[0] for part in found.components}
    assert by_name == approx({"a": 0.1, "b": 0.25})
    assert found.observed_availability() == approx(0.65)
    down = 0.1 * (1 - np.exp(-7 * (1 / 360 + 1 / 40))), 0.25 * (1 - np.exp(-7 * (1 / 300 + 0.01)))
    assert ra.availability_at(found.system, 7 * per_hour) == approx((1 - down[0]) * (1 - down[1]))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S +01:00",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y/%m/%d %H:%M:%S",
        "%d.%m.%Y %H:%M:%S,250",
        "%d. %m. %Y %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M:%S %p",
        "%d-%b-%y %H:%M:%S",
        "%B %d, %Y at %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
        "%Y%m%d %H:%M",
        "%Y-%m-%d_%H-%M-%S",
        "%Y-%m-%d-%H.%M.%S.%f",
        "%d.%m.%Y %H.%M",
        "%d.%m.%Y, %H:%M Uhr",
        "%d/%m/%Y %Hh%M",
        "%d%b%Y:%H:%M:%S",
        "%d-%b-%y %I.%M.%S.%f %p",
        "%H:%M:%S %d/%m/%Y",
        "%Y-%m-%d %H:%M (UTC+1)",
        "%Y-%m-%d %H:%M Asia/Tokyo",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_timestamps_as_people_write_them(read, form):
    check(read(dated(form), estimate=True))


@pytest.mark.parametrize(
    ("heading", "per_hour", "start"),
    [("time", 3600, 1_700_000_000), ("Hours", 1, 5), ("Time (min)", 60, 0), ("time_d", 1 / 24, 0)],
)
def test_times_that_are_numbers(read, heading, per_hour, start):
    rows = [(start + hour * per_hour, *rest) for hour, *rest in CHANGES]
    check(read(rows, f"{heading},component,state", estimate=True), per_hour)


@pytest.mark.parametrize(
    ("written", "per_hour"),
    [
        (lambda hour: 1_700_000_000_000 + hour * 3_600_000, 3600),
        (lambda hour: 45_000.25 + hour / 24, 1),
        (lambda hour: f"{hour}:00:00", 1),
        (lambda hour: f"{hour // 24} days {hour % 24:02}:00:00", 1),
    ],
    ids=["milliseconds since 1970", "a spreadsheet's days", "hours of a stopwatch", "pandas"],
)
def test_times_whose_form_tells_their_unit(read, written, per_hour):
    rows = [(written(hour), *rest) for hour, *rest in CHANGES]
    check(read(rows, estimate=True, settle=60), per_hour)


def test_a_year_of_two_digits_may_come_first(read):
    with pytest.warns(mdd.InputWarning, match="year first"):
        check(read(dated("%y-%m-%d %H:%M"), estimate=True))


@pytest.mark.parametrize("header", ["Zeit,Anlage,Zustand", "t_stamp,tagpath,intvalue"])
def test_columns_are_known_by_their_content(read, header):
    check(read(dated("%d.%m.%Y %H:%M"), header, estimate=True))


@pytest.mark.filterwarnings("ignore:.*taken for remarks")
def test_changes_with_the_state_that_they_leave(read):
    rows = [(time, name, 1 - state, state) for time, name, state in dated("%d.%m.%Y %H:%M")]
    check(read(rows, "time,component,from,to", estimate=True))


def test_words_of_one_meaning_are_one_state(read):
    words = [["Failed", "maintenance", "TRIP"], ["run", "RUN", "restored", "OK"]]
    rows = [(t, x, words[s][n % (3 + s)]) for n, (t, x, s) in enumerate(dated("%F %R"))]
    found = read(rows, estimate=True)
    check(found)
    assert "TRIP = maintenance" in found.assumptions[0]


def test_words_that_are_given_an_order_stay_apart(read):
    rows = ["0;a;up", "0;system;1", "1;a;off", "2;a;failed", "2;system;0", "3;a;up", "3;system;1"]
    found = read(rows, labels={"a": ["failed", "off", "up"]})
    assert table_of(found.system).tolist() == [0, 1, 1]


def test_a_table_of_states_over_time_is_a_history_on_request(read):
    now, rows = {}, {}
    for time, name, state in dated("%F %R"):
        now[name] = state
        rows[time] = time, *now.values()
    with pytest.warns(mdd.InputWarning) as caught:
        read(rows.values(), "time,a,b,system", estimate=True)
    assert any("--settle 0" in str(each.message) for each in caught)
    check(read(rows.values(), "time,a,b,system", estimate=True, settle=0))


def test_a_change_of_the_clocks_is_no_change_of_the_time(read):
    later = dated("%Y-%m-%d %H:%M+02:00", [(hour + 1, *rest) for hour, *rest in CHANGES[7:]])
    check(read(dated("%Y-%m-%d %H:%M CET", CHANGES[:7]) + later, estimate=True))


def test_a_historians_own_columns_and_words(read):
    words = ["Stopped", "Running"]
    rows = [
        (name.replace("system", "Plant"), *time.split(), words[state], "Good", "night shift")
        for time, name, state in dated("%d.%m.%Y %H:%M")[::-1]
    ]
    with pytest.warns(mdd.InputWarning, match="'Comment' is taken for remarks"):
        found = read(
            rows, "Tag Name,Date,Time,Value,Quality,Comment", target="plant", estimate=True
        )
    check(found)
    assert found.level_names == ("Stopped", "Running")


def test_a_data_frame_with_times_for_its_index():
    frame = pd.DataFrame(dated("%Y-%m-%d %H:%M"), columns=["timestamp", "component", "state"])
    frame["timestamp"] = pd.to_datetime(frame["timestamp"])
    check(ra.reconstruct(frame.set_index("timestamp"), estimate=True))


def test_dates_that_could_be_either_way_are_pointed_out(read):
    rows = ["01/02/2024;a;1", "01/02/2024;system;1", "04/02/2024;a;0", "05/02/2024;a;1"]
    with pytest.warns(mdd.InputWarning, match="day first"):
        found = read([*rows, "04/02/2024;system;0", "05/02/2024;system;1"], estimate=True)
    assert found.components[0].probabilities == approx([0.25, 0.75])


@pytest.mark.filterwarnings("ignore:.*worst state is the usual one")
@settings(max_examples=30)
@given(systems())
def test_shuffled_histories_against_stepping_through_time(system):
    table, parts, rng = system
    state, rows, claims, spent = {}, [], [], [np.zeros(m) for m in table.shape]
    for time in range(12):
        for axis in np.flatnonzero((rng.random(table.ndim) < 0.4) | (time == 0)):
            state[axis] = int(rng.integers(table.shape[axis]))
            rows.append((time**2, f"x{axis}", state[axis]))
        vector = tuple(state.values())
        rows.append((time**2, "out", table[vector]))
        claims.append([(vector, table[vector], table[vector])])
        for axis, own in state.items():
            spent[axis][own] += (2 * time + 1) * (time < 11)
    history = pd.DataFrame(rows, columns=["time", "component", "state"]).sample(
        frac=1, random_state=rng
    )
    found = ra.reconstruct(history, parts, target="out", levels=table.max() + 1, estimate=True)
    axes = [int(part.name[1:]) for part in found.components]
    expected = bounds_by_enumeration(table.shape, table.max() + 1, claims)
    for bound, own in zip((found.lower, found.upper), expected, strict=True):
        assert np.array_equal(table_of(bound), own.transpose(axes))
    for axis, part in zip(axes, found.components, strict=True):
        assert part.probabilities == approx(spent[axis] / 121)


@pytest.mark.parametrize("gap", ["", "NA", "#N/A", "unknown", "I/O Timeout", "Bad Input"])
def test_a_signal_is_unknown_before_its_first_row_and_while_it_is_blank(read, gap):
    rows = ["0;a;1", "0;system;1", "10;b;0", f"20;b;{gap}", "30;a;0", "30;system;0"]
    rows += ["40;b;1", "70;a;0"]
    with pytest.warns(mdd.InputWarning, match="first row of 'b' is a failure"):
        found = read(rows, estimate=True)
    assert found.components[1].probabilities == approx([0.25, 0.75])
    assert table_of(found.system).tolist() == [[0, 0], [1, 1]]


def test_a_misspelt_signal_is_pointed_out(read):
    with pytest.warns(mdd.InputWarning, match="only line 14 names 'aa'"):
        found = read([*CHANGES, (200, "aa", 1)])
    assert "unknown until the first row of 'aa'" in found.assumptions[-1]


def test_a_reading_of_bad_quality_is_unknown(read):
    rows = ["0;a;1;Good", "0;system;1;Good", "1;a;0;Bad", "3;a;0;Good", "3;system;0;", "4;a;0;Good"]
    with pytest.warns(mdd.InputWarning, match="unknown in 1 row"):
        found = read(rows, "time,tag,value,quality", estimate=True)
    assert found.components[0].probabilities == approx([0.5, 0.5])


def test_a_component_that_never_fails_borrows_its_other_state(read):
    rows = ["0;a;up", "0;b;up", "0;system;up", "5;a;down", "5;system;down", "10;a;down"]
    found = read(rows, estimate=True)
    assert [part.states for part in found.components] == [("down", "up")] * 2
    assert found.components[1].probabilities.tolist() == [0, 1]
    assert "probability 0: 'b=down'" in found.assumptions[-1]


def test_of_two_states_at_one_instant_the_later_counts_if_there_is_one(read):
    rows = ["0;a;1", "0;system;1", "1;a;0", "1;a;1", "2;a;0", "2;system;0", "4;a;0"]
    for ordered in (rows, rows[::-1]):
        assert read(ordered, estimate=True).components[0].probabilities == approx([0.5, 0.5])
    with pytest.warns(mdd.InputWarning, match="line 2 gives its signal one of two states"):
        found = read(rows[2:] + rows[:2], estimate=True)
    assert found.components[0].probabilities == approx([2 / 3, 1 / 3])


def test_a_lag_contradicts_itself_until_the_states_may_settle():
    changes = simulated_changes(dict.fromkeys("abc", (0.02, 0.05)), 5000, np.random.default_rng(0))
    history = with_system(changes, lambda a, b, c: a & (b | c), lag=30 / 3600)
    with pytest.raises(mdd.InputError, match=r"(?s)contradict.*--settle"):
        ra.reconstruct(history)
    found = ra.reconstruct(history, settle=30)
    assert table_of(found.system).ravel().tolist() == [0, 0, 0, 0, 0, 1, 1, 1]


def test_a_wrong_spell_goes_by_the_line_that_began_it(read):
    rows = [*CHANGES, (100, "system", 0), (101, "system", 1)]
    assert read(rows, noisy=True).wrong_lines == (14,)


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("soon;a;1", {}, ":14: column 'time' holds 'soon', which is no time"),
        (";a;1", {}, ":14: column 'time' is empty"),
        ("31/02/2024 10:00;a;1", {}, ":14: .*which is no time"),
        ("03/20/2024 10:00;a;1", {}, ":14: .*day and month the other way"),
        ("20/03/2024 25:00;a;1", {}, ":14: .*which is no time"),
        ("20/03/2024 10:00Z;a;1", {}, ":14: .*only some of the times have a time zone"),
        ("20/03/2024 10:00;;1", {}, ":14: column 'component' is empty"),
        ("20/03/2024 10:00;a;1.5", {}, "(?s)1 impossible row, on line 14.*'a' has the states"),
        ("20/03/2024 10:00;a;1", {"target": "sytem"}, "no signal is named 'sytem'; did you mean"),
        ("20/03/2024 10:00;a;1", {"settle": -1}, "settle must be a number of seconds"),
    ],
)
def test_mistakes_are_named(read, row, options, message):
    with pytest.raises(mdd.InputError, match=message):
        read([*dated("%d/%m/%Y %H:%M"), row], **options)


@pytest.mark.parametrize(
    ("rows", "header", "options", "message"),
    [
        (["0;a;1", "0;out;1"], "time,component,state", {}, "--target.*there are 'a', 'out'"),
        (["0;system;1"], "time,component,state", {}, "no signal but the system's"),
        (["0;a;0", "0;system;1"], "time,component,state", {"estimate": True}, "spans no time"),
        (["0;a;auto", "1;a;hand", "0;system;1"], "time,component,state", {}, ":2: .*--labels"),
        (["0;a;1", "0;system;1", "9;a;0"], "time,tag,state", {"settle": 9}, "longer than the lag"),
        (["0;2;a;down", "0;2;system;down"], "time,end,tag,state", {}, "list of outages"),
        (["0;2;a;0", "1;3;b;1", "0;2;system;0"], "time,end,tag,state", {}, "list of outages"),
        (["0;0", "1;1"], "a,system", {"settle": 5}, "is for a history"),
    ],
)
def test_what_is_missing_is_named(read, rows, header, options, message):
    with pytest.raises(mdd.InputError, match=message):
        read(rows, header, **options)


def test_ends_that_meet_the_next_row_say_nothing_new(read):
    def end(time, name):
        return min((later for later, x, _ in CHANGES if x == name and later > time), default=400)

    rows = [(time, end(time, name), name, state) for time, name, state in CHANGES]
    check(read(rows, "hour,end,component,state", estimate=True))


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Event Date,Event Time", "%d.%m.%Y;%H:%M:%S"),
        ("Time (UTC),Date (UTC)", "%H:%M;%Y-%m-%d"),
        ("Day,Time", "%Y-%m-%d;%I:%M %p"),
        ("Day,Time", "%j;%H:%M"),
        ("Datum,Uhrzeit", "%d.%m.%Y;%H:%M"),
        ("Date,Time", "%Y%m%d;%H%M%S"),
        ("Date,Time", "%Y-%m-%d 00:00:00;%H:%M"),
        ("Date,Hour", "%Y-%m-%d;%H"),
        ("Year,Month,Day,Hour,Minute", "%Y;%m;%d;%H;%M"),
        ("Year,Month,Day,Time", "%Y;%m;%d;%H:%M"),
    ],
)
def test_a_time_may_be_spread_over_columns(read, header, form):
    check(read(dated(form), f"{header},tag,value", estimate=True))


def test_dates_count_before_a_number_that_is_headed_as_a_time(read):
    rows = [(*row, change[0] * 7) for row, change in zip(dated("%c"), CHANGES, strict=True)]
    with pytest.warns(mdd.InputWarning, match="'Time_ms' is taken for remarks"):
        check(read(rows, "TimeString,VarName,VarValue,Time_ms", estimate=True))


def test_times_of_day_that_pass_midnight_are_pointed_out(read):
    with pytest.warns(mdd.InputWarning, match="pass midnight"):
        read(["23:00;a;0", "23:00;system;0", "01:00;a;1", "01:00;system;1"])


def test_a_history_needs_no_headings(read):
    first, *rest = dated("%Y-%m-%d %H:%M")
    check(read(rest, ",".join(map(str, first)), estimate=True))


@pytest.mark.parametrize(("column", "cell"), [("Quality", 0), ("Quality", 100), ("Status", 0)])
def test_a_code_that_never_changes_marks_no_row(read, column, cell):
    rows = [(*row, cell) for row in CHANGES]
    with pytest.warns(mdd.InputWarning, match=f"'{column}' is taken for remarks"):
        check(read(rows, f"time (h),tag,value,{column}", estimate=True))


@pytest.mark.parametrize(
    ("column", "good", "bad"),
    [("Good", True, False), ("Validity", 1, 0), ("StatusCode", "Good", "Bad"), ("Quality", 216, 0)],
)
def test_other_marks_of_quality(read, column, good, bad):
    rows = [*((*row, good) for row in CHANGES), (400, "b", 7, bad)]
    with pytest.warns(mdd.InputWarning, match="unknown in 1 row"):
        check(read(rows, f"time (h),tag,value,{column}", estimate=True))


def test_qualities_of_which_none_is_known_to_be_good_are_refused(read):
    with pytest.raises(mdd.InputError, match=r"csv:2: column 'quality' holds '0', and no row"):
        read(["0;a;1;0", "0;system;1;0", "1;a;0;16"], "time,tag,value,quality")


def test_an_unclear_column_of_states_is_named_as_the_cause(read):
    with pytest.raises(mdd.InputError, match="not clear which column has the states"):
        read([(*row, "x") for row in CHANGES], "time,tag,wert,ort", target="system")


def test_labels_for_one_signal_leave_the_words_of_the_others_merged(read):
    words = {(50, "a"): "Tripped", (275, "b"): "Maintenance", (0, "a"): "OK"}
    rows = [
        (hour, name, 1 - state if name == "system" else words.get((hour, name), "Running"))
        for hour, name, state in CHANGES
    ]
    check(read(rows, "time (h),tag,value", labels={"system": [1, 0]}, estimate=True))


def test_a_column_for_each_signal_may_hold_only_the_changes(read):
    rows = ["0;1;1;1", "50;0;;0", "90;1;;1", "275;;0;0", "375;;1;1", "400;1;;"]
    rows += ["10;1;;", "20;;1;"]
    check(found := read(rows, "time (h),a,b,system", settle=0, estimate=True))
    assert "has not changed" in found.assumptions[0]


def test_signals_that_are_all_alarms_are_pointed_out(read):
    rows = [(hour, name, 1 - state) for hour, name, state in [*CHANGES, (2000, "a", 1)]]
    with pytest.warns(mdd.InputWarning, match="usual one for 'a', 'b', 'system'"):
        assert "--labels" in read(rows).assumptions[0]
    assert read(rows, labels=[1, 0], estimate=True).observed_availability() == approx(0.93)


def test_a_time_far_from_all_others_is_pointed_out(read):
    rows = dated("%Y-%m-%d %H:%M", [*CHANGES, *((hour, "a", 1) for hour in range(100, 105))])
    with pytest.warns(mdd.InputWarning, match="99% of .* between lines 13 and 19"):
        read([*rows, ("2042-03-01 10:00", "a", 1)])


def test_a_lag_is_not_passed_off_as_noise(read):
    rows = [(3600 * hour + 5 * (name == "system"), name, state) for hour, name, state in CHANGES]
    with pytest.warns(mdd.InputWarning, match="only a moment.*--settle"):
        read(rows, noisy=True)
    assert read(rows, noisy=True, settle=5).fewest_errors == 0


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_elapsed_times_in_a_data_frame(unit):
    history = pd.DataFrame(CHANGES, columns=["time", "component", "state"])
    history["time"] = pd.to_timedelta(history["time"], unit="h").dt.as_unit(unit)
    check(ra.reconstruct(history, estimate=True))


def test_an_empty_column_for_values_of_another_type_is_ignored(read):
    rows = [(*row, "") for row in CHANGES]
    with pytest.warns(mdd.InputWarning, match="'floatvalue' is taken for remarks"):
        check(read(rows, "time (h),tagpath,intvalue,floatvalue", estimate=True))


def test_namesakes_at_two_sites_are_not_merged(read):
    header, north = "time (h),component,state,Site", [(*row, "North") for row in CHANGES]
    with pytest.warns(mdd.InputWarning, match="'Site' is taken for remarks"):
        check(read([*north, (400, "b", 1, "")], header, estimate=True))
    with pytest.raises(mdd.InputError, match=r"csv:14: 'b' has another 'Site' here than on line 3"):
        read([*north, (20, "b", 0, "South")], header)
