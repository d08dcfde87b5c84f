"""Files whose headers look like rows, whose rows are not all samples, or whose samples are not one to a row."""

from datetime import datetime, timedelta
from itertools import zip_longest

import numpy as np
import pytest

import pyfilters as pf

COUNT = 96
SIGNAL = np.round(np.sin(np.arange(COUNT) / 7) + 0.1 * np.random.default_rng(2).normal(size=COUNT), 3)
START = datetime(2021, 1, 2)


def lines(row, step=0.0, values=SIGNAL):
    """``row`` is a format of v (the value), i (its index) and d (a date that advances by ``step`` seconds)."""
    dated = ((i, v, START + timedelta(seconds=i * step)) for i, v in enumerate(values))
    return "".join(row.format(i=i, v=v, d=d) + "\n" for i, v, d in dated)


def wrapped(values, per_line):
    return "".join(" ".join(map(str, values[at : at + per_line])) + "\n" for at in range(0, len(values), per_line))


def read(text, expected=SIGNAL, **options):
    series = pf.read_data(text.encode(), **options)
    np.testing.assert_allclose(next(iter(series.channels.values())), expected, rtol=1e-12)
    assert series.regular
    return series


@pytest.mark.parametrize(
    ("head", "row", "name", "fs"),
    [
        ("96\n", "{v}", "ch1", None),
        ("96 0.01\n", "{v}", "ch1", None),
        ("96 2\n", "{v} 0.5", "ch1", None),
        ("360\n", "{v}", "ch1", None),
        ("1600000000.000000\n64.000000\n", "{v}", "ch1", 64),
        ("1600000000.0, 1600000000.0\n32.0, 32.0\n", "{v},7", "ch1", 32),
        ("2 msec/sample\nECG\tRSP\n96\t96\n", "{v}\t0.5", "ECG", 500),
    ],
)
def test_a_header_of_bare_numbers_is_skipped_and_reported(head, row, name, fs):
    series = read(head + lines(row))
    assert (next(iter(series.channels)), series.fs) == (name, fs)
    assert any("just above the rows" in note for note in series.notes)


def test_a_count_above_whole_numbers_is_skipped_unless_the_user_keeps_it():
    counts = np.rint(500 + 100 * SIGNAL).astype(int)
    read("96\n" + lines("{v}", values=counts), counts)
    read("96\n" + lines("{v}", values=counts), [96, *counts], skip_lines=0)


@pytest.mark.parametrize("values", [np.arange(96, -1, -1), [360.5, *SIGNAL], [0, *(SIGNAL + 50.0001)], [1, *SIGNAL]])
def test_a_first_sample_that_may_be_real_is_kept(values):
    read(lines("{v}", values=values), values)


def test_blocks_of_settings_above_wrapped_samples():
    head = wrapped([0.01, *[-12345.0] * 69], 5) + "STA  QUAKE\n" + "-12345 -12345 -12345\n" * 7
    assert any("14 lines of numbers" in note for note in read(head + wrapped(SIGNAL, 5), layout="wrapped").notes)


def test_the_first_of_several_records_is_read_and_the_next_can_be():
    records = {"accel": SIGNAL, "veloc": 2 * SIGNAL}
    text = wrapped([0.5, 1.5, 2.5] * 14, 7) + "".join(
        f"96 points of {name} data equally spaced at .020 sec\n{wrapped(values, 7)}" for name, values in records.items()
    )
    series = read(text)
    assert (list(series.channels), series.fs) == (["accel"], 50)
    assert "Skip 21 lines for the next." in " ".join(series.notes)
    read(text, records["veloc"], skip_lines=21)


@pytest.mark.parametrize("count", [COUNT, 200, 333])
def test_a_column_of_time_zones_bridges_a_clock_change(count):
    values = np.resize(SIGNAL, count)
    text = "agency\tsite\tdatetime\ttz\tflow\n5s\t15s\t20d\t6s\t14n\n" + "".join(
        f"GS\t1320\t{START + timedelta(minutes=15 * i - 60 * (i >= 8))}\t{'MST' if i >= 8 else 'MDT'}\t{v}\n"
        for i, v in enumerate(values)
    )
    series = read(text, values)
    assert (series.fs, series.dates[0]) == (96, np.datetime64("2021-01-02T06:00"))


def test_events_between_samples_do_not_make_the_record_uneven():
    values = np.where(np.arange(COUNT) % 50 == 0, np.nan, SIGNAL)
    rows = lines("{d},{v},", 900, values).replace("nan", "").splitlines(keepends=True)
    rows.insert(1, "2021-01-02 00:04:10,,Logged\n")
    series = read("Time,Temp,Coupler\n" + "".join(rows), values)
    assert series.fs == 96
    assert "Left out 1 row with no values, between samples (first: line 3)." in series.notes
    assert pf.write_series(series, series.channels).count(b"\n") == 1 + COUNT


@pytest.mark.parametrize(
    ("head", "row", "step"),
    [
        ("", "{d:%Y %j %H} {v}", 3600),
        ("date x\n", "{d:%y%b%d} {v}", 86400),
        ("date x\n", "{d:%d%b%y} {v}", 86400),
        ("", "{i}0 {d:%Y %m %d %H %M %S} {v}", 10),
    ],
)
def test_dates_that_could_be_read_another_way(head, row, step):
    assert read(head + lines(row, step)).dates[-1] == np.datetime64(START + timedelta(seconds=step * (COUNT - 1)))


def test_milliseconds_in_a_column_of_their_own():
    rows = "".join(f"2021-01-02,10:00:{i // 8:02},{i % 8 * 125},{v}\n" for i, v in enumerate(SIGNAL))
    assert read("Date,Time,ms,Level\n" + rows).fs == 8


@pytest.mark.parametrize(("title", "first"), [("{:02}:00", 0), ("{:02}:00", 1), ("H{}", 1)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_day_to_a_row(title, first, order):
    rows = [f"2021-01-0{2 + day}," + ",".join(map(str, values)) for day, values in enumerate(SIGNAL.reshape(-1, 24))]
    series = read("\n".join([",".join(["Date", *map(title.format, range(first, first + 24))]), *rows[::order]]))
    assert (series.fs, series.dates[0]) == (24, np.datetime64(START + timedelta(hours=first)))


@pytest.mark.parametrize(("wrap", "gap"), [("NO", " "), ("YES", "\n ")])
def test_a_well_log_is_named_by_its_curves(wrap, gap):
    head = f"~Version\nWRAP. {wrap} : \n~Curve\n#MNEM.UNIT\nDEPT .F : depth\nDT .US/F 60 520 : sonic\nGR. : gamma\n~A\n"
    series = read(head + lines("16{i:02}.0" + gap + "{v} {v}"))
    assert (series.fs, series.unit, series.channel_units) == (1, "ft", {"DT (US/F)": "US/F", "GR": ""})


def test_a_spectrum_with_several_scaled_values_to_a_line():
    head = "##TITLE=x\n##XUNITS=1/CM\n##YFACTOR=0.001\n##FIRSTX=400\n##LASTX=590\n##NPOINTS=96\n##XYDATA=(X++(Y..Y))\n"
    rows = [
        f"{400 + 16 * i}" + "".join(f"{1000 * v:+.0f}" for v in values)
        for i, values in enumerate(SIGNAL.reshape(-1, 8))
    ]
    series = read(head + "\n".join(rows) + "\n##END=\n")
    assert (series.fs, series.unit) == (0.5, "1/cm")
    with pytest.raises(pf.ReadError, match="compressed"):
        pf.read_series((head + "400A12JkT%\n##END=\n").encode())


@pytest.mark.parametrize(
    ("head", "row", "name", "unit"),
    [
        ("t level\n[s] [m]\nend_of_head ======\n", "{i} {v}", "level", "m"),
        ("# COLUMN 1 Time\n# COLUMN 2 Sea level (m)\n#\n", "{i} {v}", "Sea level (m)", "m"),
        ("# name 0 = time\n# name 1 = Temperature [K]\n*END*\n", "{i} {v}", "Temperature [K]", "K"),
        ("ChannelTitle=\tECG\tPulse\nRange=\t2 mV\t10 V\n", "{i}.5\t{v}\t{v}", "ECG", ""),
        ('t,"Temp, °C (S/N: 12)"\n', "{i},{v}", "Temp, °C (S/N: 12)", "°C"),
    ],
)
def test_names_and_units_away_from_the_rows(head, row, name, unit):
    assert next(iter(read(head + lines(row)).channel_units.items())) == (name, unit)


def test_decimal_commas_under_settings_that_have_commas_too():
    assert read("Messrate,512 Hertz\n\nEinheit,mV\n\n" + lines("{v}").replace(".", ",")).fs == 512


def test_a_stated_code_too_small_to_be_measured_is_missing_within_the_range():
    read("# bad_flag = -9.990e-29\n" + lines("{v}") + "-9.990e-29\n0.5\n", [*SIGNAL, np.nan, 0.5])


def test_a_wavenumber_axis_is_not_a_distance():
    assert read("Wavenumber (cm-1),Absorbance\n" + lines("{i},{v}")).unit == "cm-1"


def test_rows_that_grow_shorter_down_a_long_file_are_all_read():
    values = np.append(np.full(12_000, 0.123456789012345), np.tile([1.0, 2.0, 4.0], 40_000))
    read("".join(f"{value:.15g}\n" for value in values.tolist()), values)


@pytest.mark.parametrize(("labels", "name", "fs"), [(("Time (ms),", "Cz,", "Pz,"), "Cz", 250), (("", ""), "ch1", 0.25)])
def test_times_in_the_first_of_a_few_long_rows(labels, name, fs):
    rows = zip(labels, (4 * np.arange(COUNT), SIGNAL, 2 * SIGNAL), strict=False)
    series = read("".join(label + ",".join(map(str, values)) + "\n" for label, values in rows))
    assert (next(iter(series.channels)), series.fs) == (name, fs)


@pytest.mark.parametrize(
    ("row", "halves"),
    [("{d:%Y-%m-%d %I:%M:%S %p},{v}", ("fm", "em")), ("{d:%Y/%m/%d %p %I:%M:%S},{v}", ("上午", "下午"))],
)
def test_halves_of_the_day_in_other_languages(row, halves):
    series = read(lines(row, 3600).replace("AM", halves[0]).replace("PM", halves[1]))
    assert (series.fs, series.dates[0]) == (24, np.datetime64(START))


def test_the_title_of_a_segment_names_no_columns():
    assert list(read("> first\n" + lines("{i} {v}")).channels) == ["ch1"]


def test_a_year_written_twice_does_not_shift_the_download():
    rows = zip((2000, 2001, 2001, 2002, 2003, 2004, 2005, 2006), SIGNAL.reshape(-1, 12), strict=True)
    with pytest.warns(pf.FilterWarning, match="averaged"):
        series = pf.read_series("".join(f"{year} {wrapped(values, 12)}" for year, values in rows).encode())
    again = pf.read_series(pf.write_series(series, series.channels))
    np.testing.assert_array_equal(again.channels["value"], series.channels["value"])


def test_a_line_break_in_an_early_remark_costs_no_rows():
    rows = lines("{i},{v},").splitlines()
    rows[1] += '"moved\nthe probe"'
    read("t,x,remark\n" + "\n".join(rows))


def side_by_side(head, *records):
    """Each record is its rows as text. A shorter one is filled out with empty cells."""
    return head + "\n" + "".join(",".join(row) + "\n" for row in zip_longest(*records, fillvalue=","))


@pytest.mark.parametrize(
    ("head", "second_clock"),
    [("X[s],EMG,X[s],ACC", "X[s] (column 3)"), ("Time,EMG,Time.1,ACC", "Time.1"), ("t (s),EMG,acc time (s),ACC", 3)],
)
@pytest.mark.parametrize("count", [COUNT, COUNT // 8])
def test_a_channel_with_times_of_its_own_is_read_by_them_or_not_at_all(head, second_clock, count):
    fast = [f"{i / 1000},{v}" for i, v in enumerate(SIGNAL)]
    text = side_by_side(head, fast, [f"{i / 125},{-v}" for i, v in enumerate(SIGNAL[:count])])
    series = read(text)
    assert (list(series.channels), series.fs) == (["EMG"], 1000)
    assert any("timed by another column" in note and "ACC" in note for note in series.notes)
    slow = read(text, -SIGNAL[:count], time_column=second_clock)
    assert (list(slow.channels), slow.fs) == (["ACC"], 125)
    assert pf.write_series(slow, slow.channels).count(b"\n") == count + 1
    with pytest.raises(pf.ReadError, match="has its own times"):
        pf.read_series(text.encode(), channels="ACC")


def test_columns_of_dates_side_by_side_are_one_axis_only_if_they_agree():
    daily, weekly = (lines("{d:%Y-%m-%d},{v}", step).split() for step in (86400, 7 * 86400))
    assert list(read(side_by_side("Date,A,Date,B", daily, daily)).channels) == ["A", "B"]
    assert list(read(side_by_side("Date,A,Date,B", daily, weekly)).channels) == ["A"]
    assert read(side_by_side("Date,A,Date,B", daily, weekly), time_column=3).fs == pytest.approx(1 / 7)


@pytest.mark.parametrize("other", ["{t}", "{late}"])
def test_time_columns_within_a_step_of_each_other_serve_all_channels(other):
    rows = (f"{i / 10},{v},{other.format(t=i / 10, late=i / 10 + 0.001)},{-v}\n" for i, v in enumerate(SIGNAL))
    assert list(read("time 1,a,time 2,b\n" + "".join(rows)).channels) == ["a", "b"]


@pytest.mark.parametrize("place", ["", "40.65,"])
def test_a_quality_code_in_the_cell_is_no_decimal(place):
    tenths = np.round(100 * SIGNAL).astype(int)
    rows = lines(
        "{d:%Y-%m-%dT%H:%M}," + place + '"{v:+05},1","101{i:02}0,5"', 3600, np.where(tenths == 0, 9999, tenths)
    )
    text = "DATE," + "LATITUDE," * bool(place) + "TMP,SLP\n" + rows.replace("+9999,1", "+9999,9")
    series = read(text, np.where(tenths == 0, np.nan, tenths))
    assert series.channels["SLP"][:2].tolist() == [101000, 101010]
    assert any("quality code" in note for note in series.notes)
    assert pf.read_series(text.encode(), decimal=",").channels["SLP"][0] == 101000.5


@pytest.mark.parametrize(("setting", "told"), [("Scale Factor      3920(gal)/6182761", True), ("Multiplier: 1", False)])
def test_a_factor_in_the_header_is_pointed_out(setting, told):
    series = read(f"Sampling Freq(Hz) 100Hz\n{setting}\nMemo.\n" + lines("{v}"))
    assert any("is not applied" in note for note in series.notes) == told


def numbered_rows(head, rounds, lead):
    """A row for each slot of each round. ``rounds`` maps what leads the row to its number of slots."""
    places = [lead.format(name, slot + 1) for name, count in rounds.items() for slot in range(count)]
    values = np.resize(SIGNAL, len(places))
    return head + "\n" + "".join(f"{place},{value}\n" for place, value in zip(places, values, strict=True)), values


@pytest.mark.parametrize(
    ("head", "rounds", "fs", "unit"),
    [
        ("Year,Week,cases", {2013: 52, 2014: 53, 2015: 52, 2016: 9}, 1 / 7, "day"),
        (
            "DATE,SETTLEMENT_PERIOD,load",
            {f"2021-03-{day}": 46 if day == 28 else 48 for day in range(26, 31)},
            48,
            "day",
        ),
        ("Date,Interval,load", {f"2021-10-{day}": 25 if day == 30 else 24 for day in range(27, 32)}, 24, "day"),
        ("Frame,Sub Frame,Fz", dict.fromkeys(range(1, 30), 10), None, None),
    ],
)
def test_a_column_that_numbers_the_rows_of_each_time_completes_it(head, rounds, fs, unit):
    text, values = numbered_rows(head, rounds, "{},{}")
    series = read(text, values)
    assert (len(series.channels), series.fs, series.unit) == (1, fs and pytest.approx(fs), unit)
    assert pf.write_series(series, series.channels).decode().splitlines()[1].startswith(text.splitlines()[1])


def test_weeks_are_dated_and_an_absent_one_is_a_gap():
    text, values = numbered_rows("Year,Week,cases", {2020: 53, 2021: 52}, "{},{}")
    series = pf.read_series(text.replace(f"2021,2,{values[54]}\n", "").encode())
    assert np.flatnonzero(np.isnan(series.channels["cases"])).tolist() == [54]
    assert series.dates[54].item() == datetime.fromisocalendar(2021, 2, 1)


def test_numbered_replicates_stay_channels():
    text, _ = numbered_rows("Date,Sample,mass", {f"2021-03-{day}": 3 for day in range(13, 31)}, "{},{}")
    assert list(pf.read_series(text.encode()).channels) == ["mass 1", "mass 2", "mass 3"]


@pytest.mark.parametrize("row", ["[{v}, 2.5{i}]", "({v}, -1.{i}, 0.5)", "[ {v}  2.5{i} ]", "{i}\t(({v} 0.{i}) (1 2))"])
def test_numbers_in_brackets_as_programs_print_them(row):
    assert len(read(lines(row)).channels) == 2


def test_a_sign_apart_from_its_number():
    text = "".join(f"{i / 10},{'-' if v < 0 else '+'} {abs(v)},{v * v:.3f}\n" for i, v in enumerate(SIGNAL))
    read("time (s),CH1,CH2\n" + text)


def test_positive_decimal_commas_under_a_setting_that_has_a_comma():
    values = np.round(SIGNAL + 5, 2)
    read("Messrate,512 Hertz\nEinheit,µV\n\n" + lines("{v}", values=values).replace(".", ","), values)


@pytest.mark.parametrize(
    ("head", "row", "fs"),
    [
        ("Date,Time,Fractional Seconds,x", "{d:%Y-%m-%d,%H:%M:%S},0.{d:%f},{v}", 20),
        ("Date,Time,us,x", "{d:%Y-%m-%d,%H:%M:%S},{d.microsecond},{v}", 20),
        ("loopIteration,time (ms),x", "{i}0,{i}00,{v}", 10),
        ("time (ms),header.stamp,x", "{i}00,16{i:03}7,{v}", 10),
    ],
)
def test_more_columns_that_tell_the_time_are_no_signal(head, row, fs):
    series = read(head + "\n" + lines(row, 0.05))
    assert (list(series.channels), series.fs) == (["x"], fs)


@pytest.mark.parametrize("row", ["{d:%Y-%m-%d,%H,%M},{v}", "{d:%Y%m%d %H %M} {v}"])
def test_unnamed_hours_and_minutes_are_no_grid(row):
    assert read(lines(row, 600)).fs == pytest.approx(144)


def test_the_last_day_of_each_month_is_no_signal():
    ends = (datetime(2000 + month // 12, month % 12 + 1, 1) - timedelta(1) for month in range(COUNT))
    assert read("".join(f"{end:%Y %m %d} {v}\n" for end, v in zip(ends, SIGNAL, strict=True))).fs == 12


def test_a_named_counter_that_soon_starts_again_is_no_signal():
    text = "time (s),seq,x\n" + "".join(f"{i / 10},{i % 8},{v}\n" for i, v in enumerate(SIGNAL))
    assert list(read(text).channels) == ["x"]
