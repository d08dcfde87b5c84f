"""Rounded, absent, repeated, reversed and jittered times, and dates that can be read two ways."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyfilters as pf


def read(times, head="time (s),x", **options):
    rows = [f"{time},{np.sin(index):.4f}" for index, time in enumerate(times)]
    return pf.read_series("\n".join([head, *rows, ""]).encode(), **options)


def sines(count):
    return np.round(np.sin(np.arange(count)), 4)


def downloaded_times(series):
    return [line.split(",")[0] for line in pf.write_series(series, series.channels).decode().splitlines()[1:]]


@pytest.mark.parametrize("count", [30, 3000])
@pytest.mark.parametrize(
    ("fs", "form"), [(40, ".3f"), (3, ".2f"), (1e9, ".5e"), (360, ".3f"), (750, ".3f"), (256, ".6g"), (44100, ".6f")]
)
def test_rounded_stamps_are_regular(fs, form, count):
    series = read(format(index / fs, form) for index in range(count))
    assert series.regular
    assert series.fs == pytest.approx(fs, rel=1e-12 if count > 30 else 0.03)
    np.testing.assert_array_equal(series.channels["x"], sines(count))


@given(
    st.sampled_from([30, 104, 256, 360, 1024]),
    st.sampled_from([0, 1000, 36000, 1_700_000_000]),
    st.sampled_from([4, 6]),
    st.sampled_from([np.floor, np.rint]),
)
def test_rounded_stamps_are_regular_wherever_they_start(fs, start, decimals, rounding):
    ticks = rounding(np.arange(400) * 10**decimals / fs)
    series = read(f"{start + tick / 10**decimals:.{decimals}f}" for tick in ticks)
    assert series.regular and series.fs == pytest.approx(fs, rel=1e-12)


def test_single_precision_stamps_are_regular():
    series = read(float(time) for time in np.float32(np.arange(5000) / 100))
    assert (series.fs, series.regular, series.time.size) == (100, True, 5000)


def test_stamps_coarser_than_the_step_are_spread_and_reported():
    with pytest.warns(pf.FilterWarning, match="repeat"):
        series = read(f"12:00:{(index + 3) // 10:02}" for index in range(500))
    assert (series.fs, series.regular) == (10, True)
    np.testing.assert_array_equal(series.channels["x"], sines(500))


@pytest.mark.parametrize("head", ["t,x", "time (s),x", ""])
def test_absent_rows_are_gaps_and_stay_out_of_the_download(head):
    series = read([0, 1, 2, 10, 11, 12], head)
    (values,) = series.channels.values()
    assert series.fs == 1
    np.testing.assert_array_equal(series.time, np.arange(13))
    np.testing.assert_array_equal(np.flatnonzero(np.isnan(values)), np.arange(3, 10))
    assert downloaded_times(series) == ["0", "1", "2", "10", "11", "12"]


@given(st.sets(st.integers(1, 198), max_size=40), st.sampled_from([0.025, 1 / 3, 7.0]))
def test_any_absent_rows_are_found(absent, step):
    series = read(f"{index * step:.3f}" for index in range(200) if index not in absent)
    assert series.fs == pytest.approx(1 / step, rel=1e-4)
    assert set(np.flatnonzero(np.isnan(series.channels["x"]))) == absent


def test_weekends_are_gaps():
    days = np.busday_offset("2024-01-01", np.arange(100))
    series = read(days, "Date,Close")
    assert (series.fs, series.unit) == (1, "day")
    np.testing.assert_array_equal(series.dates[np.isfinite(series.channels["Close"])], days)


def test_descending_rows_are_reversed_and_written_in_their_own_order():
    times = [f"{index / 4:.2f}" for index in range(20)][::-1]
    series = read(times)
    np.testing.assert_array_equal(series.channels["x"], sines(20)[::-1])
    assert (series.fs, downloaded_times(series)) == (4, times)


def test_repeated_stamps_are_reported_averaged_and_all_written():
    with pytest.warns(pf.FilterWarning, match="1 row with the time of the row before .first: line 5"):
        series = read([0, 1, 2, 2, 3, 4, 5])
    assert series.channels["x"][2] == pytest.approx(sines(4)[2:].mean())
    written = np.loadtxt(pf.write_series(series, series.channels).splitlines()[1:], delimiter=",")
    np.testing.assert_array_equal(written[:, 1], sines(7))


def test_rows_written_twice_do_not_double_the_rate():
    with pytest.warns(pf.FilterWarning, match="20 rows repeated"):
        series = pf.read_series("".join(["t,x\n", *(f"{i / 10},{x}\n" * 2 for i, x in enumerate(sines(20)))]).encode())
    assert (series.fs, list(series.channels["x"])) == (10, list(sines(20)))


def test_a_row_with_no_readable_time_is_reported():
    series = read([0, 1, 2, "?", 4, 5])
    assert np.isnan(series.channels["x"][3])
    assert any("no readable time (first: line 5)" in note for note in series.notes)


def test_time_that_starts_again_is_refused_with_a_remedy_that_works():
    times = [index / 10 for index in range(20)] * 2
    with pytest.raises(pf.ReadError, match="starts again at line 22"):
        read(times)
    series = read(times, time_column="none", fs=10)
    assert (series.time.size, list(series.channels)) == (40, ["x"])


def test_a_wild_stamp_is_refused_before_any_large_allocation():
    with pytest.raises(pf.ReadError, match="jumps at line 7"):
        read([0, 1, 2, 3, 4, 4e11])


def test_jittered_samples_are_resampled_and_return_at_their_own_times():
    times = np.round(np.arange(2000) / 100 + np.random.default_rng(3).uniform(-0.002, 0.002, 2000), 6)
    values = np.sin(2 * np.pi * 2 * times)
    series = pf.read_series("".join(f"{time},{value}\n" for time, value in zip(times, values, strict=True)).encode())
    assert not series.regular and any("resampled" in note for note in series.notes)
    np.testing.assert_array_equal(series.time, times)
    even = series.to_regular(values)
    np.testing.assert_allclose(even, np.sin(2 * np.pi * 2 * (times[0] + np.arange(even.size) / series.fs)), atol=2e-3)
    np.testing.assert_allclose(series.from_regular(even), values, atol=2e-3)


def test_a_gap_in_jittered_samples_is_not_interpolated():
    times = np.delete(np.arange(500) + np.random.default_rng(4).uniform(-0.2, 0.2, 500), np.s_[200:260]).round(4)
    series = read(times)
    values = series.channels["x"]
    assert np.isnan(values).sum() == 60
    assert 58 <= np.isnan(series.to_regular(values)).sum() <= 61
    assert np.isfinite(series.from_regular(series.to_regular(values)))[np.isfinite(values)].all()


@pytest.mark.parametrize("stage", [pf.Tanh("lowpass", 0.1, 0.03), pf.Butterworth("lowpass", 0.1)])
def test_one_missing_sample_among_jittered_ones_stays_the_only_one(stage):
    times = (np.arange(200) + np.random.default_rng(5).uniform(-0.4, 0.4, 200)).round(4)
    design = pf.Design([stage], fs=1, unit="s")
    for missing in (0, 1, *range(90, 110), 199):
        rows = (f"{time},{'NaN' if row == missing else np.sin(time / 9)}\n" for row, time in enumerate(times))
        series = pf.read_series(("time (s),x\n" + "".join(rows)).encode())
        filtered = design.apply_series(series)["x"]
        assert not series.regular
        assert np.flatnonzero(np.isnan(filtered)).tolist() == [missing]
        assert np.nanmax(np.abs(filtered - np.sin(times / 9))) < 0.05


def test_day_first_is_settled_by_regularity():
    hours = [(day, hour) for day in range(1, 6) for hour in range(24)]
    for form, first in (("{0:02}/03/2020 {1}:00", True), ("03/{0:02}/2020 {1}:00", False)):
        series = read((form.format(*hour) for hour in hours), "date,x")
        assert (series.fs, series.dates[-1]) == (24, np.datetime64("2020-03-05T23:00"))
        assert {guess.keyword: guess.value for guess in series.guesses}["day_first"] is first
    months = read((f"01/{month % 12 + 1:02}/{2001 + month // 12}" for month in range(30)), "date,x")
    assert (months.fs, months.unit) == (12, "year")


def test_the_user_is_asked_when_both_date_orders_are_regular():
    dates = [f"{day:02}/03/2020" for day in range(1, 11)]
    with pytest.raises(pf.ChoiceNeeded) as asked:
        read(dates, "date,x")
    assert asked.value.parameter == "day_first"
    rates = [read(dates, "date,x", day_first=value) for _, value in asked.value.guess.choices]
    assert [(series.fs, series.unit) for series in rates] == [(1, "day"), (12, "year")]


def test_offsets_from_utc_make_a_clock_change_regular():
    stamps = ["00:00+02:00", "01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]
    series = read((f"2021-10-31T{stamp}" for stamp in stamps), "time,x")
    assert (series.fs, series.time.size, series.dates[0]) == (24, 5, np.datetime64("2021-10-30T22:00"))


@pytest.mark.parametrize(
    ("stamps", "fs", "first"),
    [
        (["2023-12-31", "2024-01-31", "2024-02-29", "2024-03-31"], 12, 2023 + 11 / 12),
        (["2020Q3", "2020Q4", "2021Q1", "2021Q2"], 4, 2020.5),
        (["Jan 1999", "Jan 2000", "Jan 2001"], 1, 1999),
        (["Nov-99", "Dec-99", "Jan-00", "Feb-00"], 12, 1999 + 10 / 12),
        ([1958.2027, 1958.2877, 1958.3699, 1958.4548, 1958.5370, 1958.6219], 12, 1958.2027),
        ([1700, 1701, 1702], 1, 1700),
    ],
)
def test_calendar_steps_count_in_years(stamps, fs, first):
    series = read(stamps, "date,x")
    assert (series.fs, series.unit, series.regular) == (fs, "year", True)
    assert series.time[0] == pytest.approx(first, abs=1e-9)


def test_iso_weeks_start_on_their_mondays():
    mondays = np.arange("2014-06-02", "2027-02-01", 7, dtype="datetime64[D]")
    series = read((f"{monday:%G-W%V}" for monday in mondays.tolist()), "week,x")
    np.testing.assert_array_equal(series.dates, mondays)


def test_spreadsheet_serial_dates():
    series = read((f"{45000 + hour / 24:.8f}" for hour in range(50)), "Date,x")
    assert (series.fs, series.dates[25]) == (24, np.datetime64("2023-03-16T01:00"))


def test_a_counter_shows_dropped_packets():
    counts = [index % 16 for index in range(100) if index not in (40, 41)]
    series = read(counts, "# rate: 100 Hz\nseq,x")
    assert (series.fs, list(np.flatnonzero(np.isnan(series.channels["x"])))) == (100, [40, 41])


def test_rate_and_units_can_be_overruled():
    times = [0, 20, 40, 60]
    assert read(times, "t,x", time_unit="ms").fs == 50
    assert read(times, unit="min").fs == 3
    given_rate = read(times, fs=8)
    assert (given_rate.fs, given_rate.time[-1], downloaded_times(given_rate)[-1]) == (8, 3 / 8, "60")
    with pytest.raises(pf.ReadError, match="cannot be turned into km"):
        read(times, unit="km")
