"""Keep, Blank and Shift, against pandas and closed forms."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf
from pyfilters.stages import Axis, jump_in

STAMPS = pd.date_range("2024-02-27 06:00", periods=600, freq="15min", name="time")
TABLE = pd.DataFrame({"level": np.random.default_rng(0).normal(size=600).round(3)}, STAMPS)
LOGGER = pf.read_series(TABLE.to_csv().encode())
UNDATED = pf.Series.from_arrays({"level": np.arange(100.0)}, fs=10, start=5)


def run(series, *stages, **options):
    return pf.Design(stages, series.fs, series.unit, **options).filter(series)


def saved(series, result, **options):
    return pd.read_csv(io.BytesIO(pf.write_series(series, result, **options)), index_col=0, parse_dates=True)


@pytest.mark.filterwarnings("ignore:.*no value is left")
@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.integers(-500, 9400), min_size=2, max_size=2).filter(lambda m: max(m) >= 0 and min(m) <= 8985))
def test_dated_spans_select_what_pandas_does(minutes):
    start, stop = (STAMPS[0] + pd.Timedelta(minutes=each) for each in sorted(minutes))
    expected = TABLE.level.mask((start <= STAMPS) & (stop >= STAMPS))
    np.testing.assert_array_equal(run(LOGGER, pf.Blank([(start, stop)])).channels["level"], expected)
    if expected.isna().any():
        kept = run(LOGGER, pf.Keep(start, stop))
        np.testing.assert_array_equal(kept.channels["level"], TABLE.level[start:stop])
        np.testing.assert_array_equal(kept.dates, TABLE[start:stop].index)


@pytest.mark.parametrize(
    "span", [("2024-02-28", "2024-02-29"), ("2024-03", "2024-03"), ("2024-03-01 12:00", "2024-03-01")]
)
def test_a_date_with_no_time_is_the_whole_day_or_month(span):
    result = saved(LOGGER, run(LOGGER, pf.Keep(*span)))
    pd.testing.assert_series_equal(result.iloc[:, 0], TABLE.level[slice(*span)], check_freq=False, check_names=False)


@pytest.mark.parametrize(
    "date",
    [
        "2024-03-01 12:00",
        "2024-03-01T14:00+02:00",
        "2024-03-01T12:00:00Z",
        datetime.datetime(2024, 3, 1, 12),
        np.datetime64("2024-03-01T12", "ns"),
    ],
)
def test_a_date_may_be_written_in_any_iso_form(date):
    assert list(run(LOGGER, pf.Keep(date, date)).dates) == [np.datetime64("2024-03-01T12:00")]


def test_numbers_lie_on_the_records_own_axis_and_both_ends_count():
    kept = run(UNDATED, pf.Keep(5.3, 5.7))
    np.testing.assert_allclose(kept.time, [5.3, 5.4, 5.5, 5.6, 5.7])
    assert kept.channels["level"].tolist() == [3, 4, 5, 6, 7]


def test_numbers_on_an_axis_in_another_unit_get_a_warning():
    with pytest.warns(pf.FilterWarning, match="own axis, in s"):
        pf.Design([pf.Keep(6, 7)], 600, "min").filter(UNDATED)


def test_stages_see_the_whole_record_before_keep_and_the_stretch_after():
    assert run(UNDATED, pf.Detrend(0), pf.Keep(5, 5.2)).channels["level"] == pytest.approx([-49.5, -48.5, -47.5])
    assert run(UNDATED, pf.Keep(5, 5.2), pf.Detrend(0)).channels["level"] == pytest.approx([-1, 0, 1])
    later = run(UNDATED, pf.Keep(6, 6.3), pf.Blank([(6.1, 6.1), (9, 10)]), pf.Shift(6.3, 10))
    np.testing.assert_array_equal(later.channels["level"], [10, np.nan, 12, 3])


def test_uneven_samples_are_cut_and_blanked_at_their_own_times():
    time = np.cumsum(np.random.default_rng(1).uniform(0.7, 1.3, 300))
    series = pf.Series({"x": 2 * time}, time, 299 / np.ptp(time), "s", regular=False)
    result = run(series, pf.Binomial(), pf.Blank([(100, 120)]), pf.Keep(50, 200), pf.Binomial())
    inside = time[(time >= 50) & (time <= 200)]
    np.testing.assert_array_equal(result.time, inside)
    np.testing.assert_allclose(
        result.channels["x"], np.where((inside >= 100) & (inside <= 120), np.nan, 2 * inside), atol=0.7
    )


def test_spikes_and_errors_are_placed_on_the_right_samples_after_keep():
    values = TABLE.level.to_numpy().copy()
    values[[10, 300]] = 50
    series = pf.Series.from_arrays({"x": values}, 1)
    design = pf.Design([pf.Keep(200, 499), pf.Despike(21, 9), pf.RunningMean(5)], 1, "s")
    assert np.flatnonzero(design.replaced_series(series, "x")).tolist() == [300]
    assert np.flatnonzero(design.uncertainty_series(series, "x")).tolist() == [0, 1, 298, 299]
    cut_last = pf.Design([pf.RunningMean(5), pf.Keep(0, 99), pf.Blank([(50, 50)])], 1, "s")
    errors = cut_last.uncertainty_series(series, "x")
    assert (len(errors), np.flatnonzero(errors).tolist(), np.isnan(errors[50])) == (100, [0, 1, 50], True)


def test_directions_stay_as_they_were_read():
    series = pf.Series({"wind": np.array([350.0, 10, 360, 0, 20])}, np.arange(5.0), 1.0, "s", angles={"wind": 360})
    result = run(series, pf.Keep(0, 3), pf.Blank([(1, 1)]))
    np.testing.assert_array_equal(result.channels["wind"], [350, np.nan, 360, 0])
    assert result.angles == {"wind": 360}


@pytest.mark.parametrize(
    ("series", "stage", "parameter", "words"),
    [
        (UNDATED, pf.Keep(20, 30), "start", "outside the record, which runs from 5 to 14.9 s"),
        (UNDATED, pf.Keep(1, 2), "stop", "outside the record"),
        (UNDATED, pf.Keep(5.01, 5.02), "stop", "no sample"),
        (UNDATED, pf.Keep(5, "2024-01-01"), "stop", "no dates"),
        (UNDATED, pf.Blank([(6, 7), (20, 30)]), "spans", "outside the record"),
        (UNDATED, pf.Blank([("2024-01-01", "2024-01-02")]), "spans", "no dates"),
        (UNDATED, pf.Shift(99, 1), "at", "outside the record"),
        (UNDATED, pf.Shift(5), "at", "one side has no samples"),
        (UNDATED, pf.Shift("2024-01-01"), "at", "no dates"),
        (LOGGER, pf.Keep("2023-01-01", "2023-02-01"), "stop", "runs from 2024-02-27 06:00 to 2024-03-04 11:45"),
        (LOGGER, pf.Keep("2024-03-01", 0), "stop", "Swap"),
    ],
)
def test_a_place_that_the_record_lacks_is_refused_beside_its_setting(series, stage, parameter, words):
    design = pf.Design([pf.Median(3, muted=True), stage], series.fs, series.unit)
    for use in (design.for_series, design.filter):
        with pytest.raises(pf.DesignError, match=words) as refused:
            use(series)
        assert (refused.value.stage, refused.value.parameter) == (1, parameter)


@pytest.mark.parametrize(
    ("make", "parameter"),
    [
        (lambda: pf.Keep(2, 1), "stop"),
        (lambda: pf.Keep("2024-03-02", "2024-03-01"), "stop"),
        (lambda: pf.Keep("2024-02-30", 1), "start"),
        (lambda: pf.Keep("1/3/2024", 1), "start"),
        (lambda: pf.Shift(np.nan), "at"),
        (lambda: pf.Blank([(1, 2), (4, 3)]), "spans"),
        (lambda: pf.Blank([(1, 2, 3)]), "spans"),
    ],
)
def test_a_bad_position_is_refused_at_once(make, parameter):
    with pytest.raises(pf.DesignError) as refused:
        make()
    assert refused.value.parameter == parameter


@pytest.mark.parametrize("series", [LOGGER, UNDATED])
def test_each_samples_position_names_that_sample_alone(series):
    axis = Axis(series)
    for index in (0, 1, 72, 99):
        position = axis.position(series.time[index] + 0.3 / series.fs)
        assert axis.samples(position, position) == slice(index, index + 1)


def test_a_jump_on_a_slope_is_measured_exactly():
    line = 0.3 * np.arange(500.0)
    np.testing.assert_allclose(pf.Design([pf.Shift(200)], 1).apply(line + 7 * (line >= 60)), line, atol=1e-9)


@pytest.mark.parametrize(
    ("make", "tolerance"),
    [
        (lambda random: random.normal(size=2000), 0.25),  # the step between two samples would err by 1.4
        (lambda random: np.cumsum(random.normal(size=2000)), 1.5),  # the medians of 50 a side would err by 6
        (lambda random: 5 * np.sin(np.arange(2000) / 8 + random.uniform(0, 6)), 0.05),
    ],
)
def test_the_width_of_a_jumps_sides_suits_the_record(make, tolerance):
    errors = []
    for seed in range(20):
        clean = make(np.random.default_rng(seed))
        errors.append(pf.Design([pf.Shift(1000)], 1).apply(clean + 20 * (np.arange(2000) >= 1000))[-1] - clean[-1])
    assert np.sqrt(np.mean(np.square(errors))) < tolerance


def test_a_jump_is_measured_across_a_gap_and_past_spikes():
    values = np.random.default_rng(0).normal(0, 0.1, 1000) + 3 * (np.arange(1000) >= 500)
    values[450:520], values[[445, 521]] = np.nan, 50
    assert (values - pf.Design([pf.Shift(500)], 1).apply(values))[-1] == pytest.approx(3, abs=0.05)


def test_the_jump_in_a_stretch_is_not_a_spike():
    values = np.random.default_rng(0).normal(0, 0.1, 200) - 2 * (np.arange(200) >= 120)
    values[30], values[60:65] = 40, np.nan
    assert jump_in(values) == 120
