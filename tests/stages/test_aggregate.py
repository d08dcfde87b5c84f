"""Aggregate, against pandas' resample."""

import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf

pytestmark = pytest.mark.filterwarnings("ignore:.*Some sums")

RULES = {
    "15 min": "15min",
    "hour": "h",
    "7 hours": "7h",
    "day": "D",
    "week": "W-MON",
    "month": "MS",
    "3 months": "QS",
    "year": "YS",
}


def table(start="2023-12-20 00:17:30", periods=9000, freq="13min"):
    values = np.random.default_rng(0).normal(size=periods).round(3)
    values[100:130] = values[periods // 3 : periods // 3 + periods // 20] = np.nan
    return pd.Series(values, pd.date_range(start, periods=periods, freq=freq, name="time"), name="x")


def read(column):
    return pf.read_series(column.to_csv().encode())


def run(series, *stages):
    return pf.Design(stages, series.fs, series.unit).filter(series)


TABLE = table()
LOGGER = read(TABLE)


@pytest.mark.parametrize("statistic", ["mean", "sum", "min", "max"])
@pytest.mark.parametrize("per", RULES)
def test_it_equals_pandas(per, statistic):
    periods = TABLE.resample(RULES[per], closed="left", label="left")
    expected = periods.agg(statistic).where(periods.count() > 0)
    result = run(LOGGER, pf.Aggregate(per, statistic))
    np.testing.assert_allclose(result.channels["x"], expected, atol=1e-10)
    np.testing.assert_array_equal(result.dates, expected.index)


@pytest.mark.parametrize("format", ["csv", "original"])
@pytest.mark.parametrize("per", ["hour", "day", "month"])
def test_the_saved_stamps_are_on_the_clock(per, format):
    text = pf.write_series(LOGGER, run(LOGGER, pf.Aggregate(per)), format=format)
    stamps = pd.read_csv(io.BytesIO(text), index_col=0, parse_dates=True).index
    np.testing.assert_array_equal(stamps, TABLE.resample(RULES[per]).mean().index)


def test_months_become_years():
    monthly = pd.Series(np.arange(40.0), pd.date_range("1999-03", periods=40, freq="MS", name="date"), name="x")
    result = run(read(monthly), pf.Aggregate("year", "sum", coverage=1))
    np.testing.assert_array_equal(result.channels["x"], monthly.resample("YS").sum(min_count=12))
    np.testing.assert_array_equal(result.dates, monthly.resample("YS").sum().index)
    np.testing.assert_allclose(np.diff(result.time), 1 / result.fs)


def test_days_start_at_the_files_own_midnight():
    local = table(periods=600).tz_localize("+10:00")
    np.testing.assert_allclose(run(read(local), pf.Aggregate("day")).channels["x"], local.resample("D").mean())


@pytest.mark.parametrize("per", ["hour", "day", "month"])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kolkata"])
def test_periods_follow_the_zone_of_pandas_labels_and_its_summer_time(zone, per):
    local = pd.Series(1.0, pd.date_range("2024-03-27 23:00", periods=500, freq="30min", tz=zone))
    result = pf.Design([pf.Aggregate(per, "sum")], 2, "hour").filter(local)
    pd.testing.assert_series_equal(result, local.resample(RULES[per]).sum(), check_freq=False, check_index_type=False)


def test_uneven_samples_are_summed_as_they_are():
    seconds = np.cumsum(np.random.default_rng(0).integers(40, 80, 2000))
    column = pd.Series(
        np.arange(2000.0), (pd.Timestamp("2024") + pd.to_timedelta(seconds, "s")).rename("time"), name="x"
    )
    series = read(column)
    assert not series.regular
    np.testing.assert_array_equal(run(series, pf.Aggregate("hour", "sum")).channels["x"], column.resample("h").sum())


def test_a_pandas_series_comes_back_with_the_periods_as_its_index():
    result = pf.Design([pf.Aggregate("day", "max")], 60 / 13, "hour").filter(TABLE)
    pd.testing.assert_series_equal(result, TABLE.resample("D").max(), check_freq=False, check_index_type=False)


@pytest.mark.parametrize("stride", [1, 6])
def test_coverage_is_a_share_of_the_channels_own_samples(stride):
    column = table("2024-01-01 09:00", 3000, "10min")
    column[np.arange(3000) % stride > 0] = np.nan
    days = column.resample("D")
    expected = days.mean().where(days.count() >= 0.75 * 144 / stride)
    np.testing.assert_allclose(run(read(column), pf.Aggregate("day", coverage=0.75)).channels["x"], expected)


def test_a_sum_that_lacks_samples_is_told(recwarn):
    whole = pf.Series.from_arrays({"rain": np.ones(48)}, 1, "hour")
    run(whole, pf.Aggregate("day", "sum"))
    run(LOGGER, pf.Aggregate("day", "sum", coverage=0.5))
    assert not recwarn
    with pytest.warns(pf.FilterWarning, match="lack samples"):
        run(whole, pf.Blank([(5, 6)]), pf.Aggregate("day", "sum"))


def test_with_no_dates_periods_count_from_zero():
    series = pf.Series.from_arrays({"x": np.arange(25.0)}, fs=10, unit="m", start=0.7)
    result = run(series, pf.Aggregate("100 cm", "min"))
    assert (result.time.tolist(), result.channels["x"].tolist(), result.fs) == ([0, 1, 2, 3], [0, 3, 13, 23], 1)


def test_a_channels_own_statistic_replaces_that_of_all():
    series = pf.Series.from_arrays({"rain": np.ones(48), "level": np.ones(48)}, 1, "hour")
    result = run(series, pf.Aggregate("day"), pf.Aggregate("day", "sum", channels=["rain"]))
    assert (result.channels["rain"].tolist(), result.channels["level"].tolist()) == ([24, 24], [1, 1])


def test_the_mean_of_directions_is_on_the_circle():
    series = pf.Series({"wind": np.tile([350.0, 20.0], 60)}, np.arange(120.0), 1.0, "s", angles={"wind": 360})
    result = run(series, pf.Aggregate("min"))
    assert result.channels["wind"] == pytest.approx([5, 5]) and result.angles == {"wind": 360}


@pytest.mark.parametrize(
    ("per", "unit", "words"),
    [
        ("often", "s", "a period such as"),
        ("day", "m", "axis is in m"),
        ("day", None, "no unit"),
        ("min", "hour", "further apart"),
        ("1.5 months", "day", "whole months"),
    ],
)
def test_a_period_that_does_not_suit_the_axis_is_refused(per, unit, words):
    with pytest.raises(pf.DesignError, match=words) as refused:
        run(pf.Series.from_arrays({"x": np.ones(99)}, 1, unit), pf.Aggregate(per))
    assert refused.value.parameter == "per"
