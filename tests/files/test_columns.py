"""Every column is accounted for, and a few general controls mend what the reader cannot guess."""

import io
import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pyfilters as pf
from pyfilters.cli import main

WAVE = np.round(np.sin(np.arange(200) / 9), 4)
DAYS = np.datetime64("2020-01-01") + np.arange(10_000)


def text_of(header, rows, separator=","):
    return "\n".join([*[header] * bool(header), *(separator.join(map(str, row)) for row in rows), ""]).encode()


def read(content, **keywords):
    """With the keywords as a link carries them, and no warning."""
    with warnings.catch_warnings(action="error", category=pf.FilterWarning):
        return pf.read_series(content, **json.loads(json.dumps(keywords)))


def doubted(content, **keywords):
    with pytest.warns(pf.FilterWarning):
        return pf.read_data(content, **keywords)


def offered(data):
    return dict(other for note in data.notes for other in note.alternatives)


def test_each_column_has_a_role_and_the_command_lists_the_same(tmp_path, capsys):
    rows = ((DAYS[row], DAYS[row + 1], site, row, WAVE[row], "ok", "") for site in "AB" for row in range(50))
    (path := tmp_path / "a.csv").write_bytes(text_of("date,until,station,record,rain,note,spare", rows))
    series = pf.read_series(path)
    roles = ["time", "other", "group", "other", "signal", "other", "other"]
    assert series.columns == tuple(
        zip(["date", "until", "station", "record", "rain", "note", "spare"], roles, strict=True)
    )
    assert any('"until" (a time)' in note for note in series.notes)
    assert main(["inspect", str(path), "--roles", "record=signal", "--column-names", "5=rainfall"]) == 0
    listed = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["3", "station", "group"] in listed and ["4", "record", "signal"] in listed
    assert ["5", "rainfall", "signal"] in listed


def test_a_column_that_a_layout_does_not_use_is_named():
    months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    series = read(text_of(f"Year,{months},Annual", ((1990 + row, *WAVE[row : row + 13]) for row in range(9))))
    assert [role for _, role in series.columns] == ["time", *["signal"] * 12, "other"]
    assert 'Not used: "Annual".' in series.notes


def test_roles_names_and_units_are_given_by_name_or_number():
    content = text_of("a,b,c,d", ((row, 4 * row + row % 2 / 100, 1, value) for row, value in enumerate(WAVE)))
    roles = {"2": "time", "a": "other", "c": "signal"}
    series = read(content, roles=roles, column_names={"d": "level"}, column_units={"b": "ms", "4": "m"})
    assert series.fs == 250 and series.channel_units == {"c": "", "level": "m"}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"roles": {"a": "noise"}}, "no role"),
        ({"roles": {"z": "time"}}, "no column"),
        ({"roles": ["time"]}, "mapping"),
        ({"roles": {"note": "signal"}}, "holds no numbers"),
        ({"roles": {"a": "other"}}, "left alone"),
        ({"column_names": {"a": "note"}}, "Two columns"),
        ({"group_column": "a"}, "cannot group"),
        ({"separator": []}, "cannot separate"),
        ({"separator": [",", "x"]}, "cannot separate"),
        ({"first_line": 0}, "no line 0"),
        ({"first_line": 900}, "no rows follow"),
        ({"names_line": 5, "first_line": 3}, "line above"),
        ({"hold": "maybe"}, "yes or no"),
    ],
)
def test_a_wrong_control_is_refused_with_its_keyword(keywords, words):
    with pytest.raises(pf.ReadError, match=words) as caught:
        read(text_of("time (s),a,note", ((row, value + row / 7, "ok") for row, value in enumerate(WAVE))), **keywords)
    assert caught.value.parameter in keywords


def test_the_names_and_the_first_row_are_where_the_user_says():
    content = b"when,depth\ntime,level\n" + text_of("s,m", enumerate(WAVE))
    series = read(content, names_line=1, first_line=50)
    assert series.channel_units == {"depth": "m"} and np.array_equal(series.channels["depth"], WAVE[46:])
    assert list(read(content, first_line=50).channels) == ["level"]
    assert list(read(content, names_line=0).channels) == ["ch1"]


@pytest.mark.parametrize("line", ["{} {},,{}", "{}   {} , ,{}", '{} {},"a b",{}', "{};{},;{}"])
def test_several_separators_keep_empty_cells_and_the_copy_keeps_its_marks(line):
    content = "".join(line.format(row, value, -value) + "\n" for row, value in enumerate(WAVE)).encode()
    series = read(content, separator=[" ", ",", ";"])
    assert [role for _, role in series.columns] == ["time", "signal", "other", "signal"]
    np.testing.assert_array_equal(list(series.channels.values()), [WAVE, -WAVE])
    copy = pf.write_series(series, {"ch1": WAVE * 0 + 1, "ch2": WAVE * 0 + 2}, format="original").decode()
    assert copy.splitlines()[7].replace(".000000", "") == line.format(7, 1, 2)


def test_values_that_another_mark_joins_do_not_vanish():
    stamps = np.datetime64("2031-03-17T09:00:00") + 5 * np.arange(200)
    rows = [(f"{stamp} {value}C".replace("T", " "), f" {-value}C") for stamp, value in zip(stamps, WAVE, strict=True)]
    series = read(text_of("", rows))
    assert series.fs == 0.2 and np.array_equal(list(series.channels.values()), [WAVE, -WAVE])
    content = text_of("time (s),a,b|c", ((row, value, f"{value}|{-value}") for row, value in enumerate(WAVE)))
    assert list(read(content, **offered(read(content))["Also split at bars"]).channels) == ["a", "b", "c"]


def tracks(count, length, start):
    """Straight tracks, which a smoother leaves alone unless it runs across a join."""
    frames = np.arange(length)
    each = (pd.DataFrame({"id": one, "frame": frames + start(one), "x": 10 * one + frames / 8}) for one in range(count))
    return pd.concat(each, ignore_index=True)


@pytest.mark.parametrize(
    ("table", "keywords"),
    [
        (tracks(3, 100, lambda one: 0), {}),
        (tracks(3, 100, lambda one: 0).sort_values("frame", kind="stable"), {}),
        (tracks(70, 30, lambda one: 0), {}),
        (tracks(70, 30, lambda one: 7 * one), {}),
        (tracks(4, 30, lambda one: 30 * one), {"group_column": "id"}),
        (tracks(4, 30, lambda one: 10**8 * one), {"group_column": 1}),
        (tracks(4, 30, lambda one: 0).drop(columns="frame"), {"group_column": "id"}),
    ],
)
def test_no_filter_runs_across_a_join(table, keywords):
    series = read(table.to_csv(index=False).encode(), fs=25, **keywords)
    assert len(series.channels) == table["id"].nunique() and dict(series.columns)["id"] == "group"
    result = pf.Design([pf.SavitzkyGolay(11)], 25, "s", edges="odd").filter(series)
    np.testing.assert_allclose(pd.read_csv(io.BytesIO(pf.write_series(result, format="original"))), table, atol=1e-4)
    assert b"x 1 (filtered)" in pf.write_series(series, result.channels).partition(b"\n")[0]


@pytest.mark.parametrize("name", ["id", "track", "TRACK_ID", "particle"])
@pytest.mark.parametrize("order", [["id", "frame", "x"], ["frame", "id", "x", "y"], ["y", "x", "frame", "id"]])
def test_tracks_are_not_taken_for_a_map(name, order):
    table = tracks(5, 40, lambda one: 0).assign(y=WAVE)[order].rename(columns={"id": name})
    series = pf.read_data(table.to_csv(index=False).encode())
    assert not series.warnings
    assert dict(series.columns) == {name: "group", "frame": "time"} | dict.fromkeys({"x", "y"} & set(order), "signal")


def test_stations_that_follow_one_another_get_a_channel_each():
    rows = [(DAYS[60 * place + day], name, place + WAVE[day]) for place, name in enumerate("ABC") for day in range(60)]
    series = read(text_of("date,station,rain", rows))
    np.testing.assert_array_equal(series.channels["rain B"][60:120], 1 + WAVE[:60])
    assert np.isnan(series.channels["rain B"][:60]).all()
    assert list(read(text_of("date,activity,rain", rows)).channels) == ["rain"]
    assert list(read(text_of("date,station,rain", rows), group_column="none").channels) == ["rain"]


def test_labels_that_change_where_time_jumps_are_offered_as_groups():
    rows = [(DAYS[70 * place + day], name, WAVE[day]) for place, name in enumerate(["Oak", "Elm"]) for day in range(60)]
    content = text_of("date,tree,sap", rows)
    assert list(read(content, **offered(doubted(content))["Group by tree"]).channels) == ["sap Oak", "sap Elm"]


def test_a_label_that_is_spelled_in_two_ways_is_pointed_out():
    rows = [
        (DAYS[day], "north" if day == 9 and name == "North" else name, WAVE[day])
        for name in ("North", "South")
        for day in range(30)
    ]
    assert '"North" and "north" are taken as two groups' in doubted(text_of("date,station,rain", rows)).warnings[0]


def test_sensors_with_stamps_of_their_own_keep_their_step():
    rows = [(row + lag, name, WAVE[row]) for row in range(200) for lag, name in ((0, "in"), (0.13, "out"))]
    series = read(text_of("time (s),sensor,value", rows))
    assert series.fs == 1 and np.array_equal(list(series.channels.values()), [WAVE, WAVE])


def test_values_hold_until_the_next_row():
    times = np.cumsum(np.tile([5, 5, 1, 300, 5, 7], 10)) + np.tile([0, 0.25], 30)
    power = np.tile([40.0, 35, 500, 1800, 45, 30], 10)
    content = text_of("time (s),power", zip(times, power, strict=True))
    with warnings.catch_warnings(action="ignore"):
        smooth = pf.read_series(content)
    assert np.nanmax(smooth.to_regular(smooth.channels["power"])) < 1850
    series = read(content, **offered(smooth)["Hold each value"])
    held = series.channels["power"]
    assert series.regular and set(held) == set(power)
    assert held[:-1].sum() / series.fs == pytest.approx(power[:-1] @ np.diff(times), rel=0.01)
    assert np.array_equal(read(content.replace(b"time (s)", b"time changed (s)")).channels["power"], held)


def test_a_held_value_lasts_through_empty_cells_but_not_through_an_empty_row():
    series = read(b"time (s),a,b\n0,1.5,5.5\n2,,6.5\n3,2.5,\n5,,\n6,3.5,7.5\n", hold=True)
    np.testing.assert_array_equal(series.channels["a"], [1.5, 1.5, 1.5, 2.5, 2.5, np.nan, 3.5])
    np.testing.assert_array_equal(series.channels["b"], [5.5, 5.5, 6.5, 6.5, 6.5, np.nan, 7.5])


@pytest.mark.parametrize(("row", "stamp"), [(120, 171_299_532), (120, 17_129_953_200), (0, 0), (199, 171_299_539)])
def test_a_row_with_an_impossible_stamp_is_left_out_and_named(row, stamp):
    stamps = np.where(np.arange(200) == row, stamp, 1_712_995_200 + np.arange(200))
    content = text_of("time,v", zip(stamps, WAVE, strict=True))
    series = read(content)
    assert series.fs == 1 and series.dates[0].item().year == 2024
    np.testing.assert_array_equal(series.channels["v"][np.isfinite(series.channels["v"])], np.delete(WAVE, row))
    assert any(f"impossible stamp (first: line {row + 2})" in note for note in series.notes)
    with pytest.raises(pf.ReadError, match=f"line {max(row, 1) + 2}"):
        read(content, drop_impossible=False)


def test_a_stamp_that_only_breaks_the_order_is_left_out_on_request():
    content = text_of("time (s),v", zip(np.where(np.arange(200) == 120, 20, np.arange(200)), WAVE, strict=True))
    series = read(content, **offered(doubted(content))["Leave out the impossible stamps"])
    np.testing.assert_array_equal(series.channels["v"], np.where(np.arange(200) == 120, np.nan, WAVE))


def test_a_warning_offers_the_time_column_that_advances():
    rows = ((DAYS[row // 3], f"{DAYS[row // 3]} {row % 3 * 8:02}:00", value) for row, value in enumerate(WAVE))
    content = text_of("day,startDate,v", rows)
    assert read(content, **offered(doubted(content, time_column="day"))["Use startDate"]).fs == 3


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("trigger", np.where(np.arange(200) % 50 == 7, np.arange(200) // 50 + 1, 0), "other"),
        ("appVersion", 410 + np.arange(200) // 150, "other"),
        ("paw likelihood", np.abs(WAVE), "other"),
        ("stimulus", np.rint(500 * WAVE), "signal"),
        ("T (degC)", np.round(25 - np.arange(200) / 10 + WAVE / 100, 3), "signal"),
        ("T", np.round(25 - np.arange(200) / 10 + WAVE / 100, 3), "signal"),
    ],
)
def test_codes_are_left_alone_and_a_temperature_is_no_time(name, values, role):
    series = read(text_of(f"depth (m),{name},S", zip(np.arange(200) / 2, values, WAVE, strict=True)))
    assert series.columns == (("depth (m)", "time"), (name, role), ("S", "signal"))


def test_a_formatted_empty_cell_far_below_a_table_is_no_row():
    book = openpyxl.Workbook()
    for row in [("time (s)", "v"), *enumerate(WAVE)]:
        book.active.append(row)
    book.active["B30000"].number_format = "0.00"
    book.save(file := io.BytesIO())
    np.testing.assert_array_equal(read(file.getvalue()).channels["v"], WAVE)


def test_a_file_whose_name_has_a_line_break_is_opened(tmp_path):
    try:
        (path := tmp_path / "a\nb.csv").write_bytes(text_of("time (s),v", enumerate(WAVE)))
    except OSError:
        pytest.skip("this system has no such names")
    assert read(str(path)).time.size == 200


def test_nameless_parts_of_a_date_are_named_in_the_download():
    series = read(text_of("", ((1990 + row // 12, row % 12 + 1, value) for row, value in enumerate(WAVE))))
    assert series.preview()[0] == ["year", "month", "ch1"]


@pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")
@pytest.mark.parametrize(
    ("name", "samples", "fs", "channels"),
    [
        ("stamp_joined_to_value.txt", 60, 0.2, 6),
        ("first_of_several_times.csv", 1470, 288, 1),
        ("one_broken_stamp.csv", 300, 1e-4, 2),
        ("event_rows_between_samples.csv", 40, 1, 2),
        ("confidence_columns.csv", 120, 1, 4),
    ],
)
def test_files_that_were_misread(shared, name, samples, fs, channels):
    series = pf.read_data(shared / "failing" / name)
    assert (series.time.size, series.fs, len(series.channels)) == (samples, pytest.approx(fs, rel=1e-3), channels)


@pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")
@pytest.mark.parametrize("kind", ["on_lines", "repeated", "numbered", "clustered", "sorted"])
def test_stations_are_gridded_through_their_values(shared, kind):
    path = shared / "failing" / f"stations_{kind}.csv"
    x, y, values = np.loadtxt(path, delimiter=",", skiprows=1)[:, -3:].T
    assert np.nanstd(pf.read_data(path).at(x, y) - values) < 0.3 * values.std()


def test_one_spacing_for_a_gather_is_that_of_its_traces(shared):
    gather = pf.read_grid(shared / "failing" / "split_spread.sgy", spacing=5)
    assert (gather.spacing, gather.units) == ((5, 0.002), ("m", "s")) and np.ptp(np.diff(gather.x) - 5) == 0


def test_a_spectrum_is_not_said_to_run_in_time(shared):
    assert not [note for note in pf.read_series(shared / "failing" / "raman.csv").notes if "time" in note.lower()]
