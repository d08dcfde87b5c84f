import dataclasses

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf
from benchmarks import faults
from pyfilters.cli import main

DAYS = np.arange(96 * 60) / 96
RANDOM = np.random.default_rng(0)
RIVER = np.round(400 + 20 * np.sin(2 * np.pi * DAYS) + 30 * np.sin(DAYS / 9) + RANDOM.normal(0, 0.3, DAYS.size), 2)


def logger(**channels):
    return pf.Series.from_arrays(channels, 96, "day")


def with_fault(where, values):
    record = RIVER.copy()
    record[where] = values
    return record


def changed(before, after):
    return np.flatnonzero(np.isfinite(before) & (before != after))


def within(spans, time):
    return np.flatnonzero(sum(((time >= start) & (time <= stop) for start, stop in spans), np.zeros(time.size)))


def placed(found):
    return [(finding.kind, finding.sure) for finding in found.findings if finding.spans]


@pytest.mark.parametrize(
    ("kind", "where", "values"),
    [
        ("dropout", np.r_[500:502, 520:560, 3000], 0),
        ("dropout", np.r_[1000:1400], RANDOM.normal(4, 0.1, 400)),
        ("dropout", np.r_[4200:5760], 0),
        ("impossible", np.r_[700, 2000:2100], 7999),
        ("stuck", np.r_[1000:1130], RIVER[999]),
        ("garbage", np.r_[2000:2600], RANDOM.uniform(250, 550, 600)),
        ("garbage", np.r_[2000:2100], 1400 + 250 * np.sin(np.arange(100) / 16)),
        ("spike", np.r_[100, 2000:2002, 4000], [470, 300, 300, 520]),
    ],
)
def test_a_fault_is_named_and_placed_and_nothing_else_changes(kind, where, values):
    series = logger(bad=with_fault(where, values), good=RIVER)
    found = pf.examine(series)
    result = found.design.filter(series).channels
    assert placed(found) == [(kind, True)]
    touched = changed(series.channels["bad"], result["bad"])
    assert np.array_equal(touched, within(found.findings[0].spans, series.time))
    assert len(np.setxor1d(touched, where)) <= 2
    assert np.array_equal(result["good"], RIVER)


def test_one_fault_hides_no_other_and_suggest_gains_too():
    values = with_fault(np.s_[1000:1700], RANDOM.uniform(0, 8000, 700))
    values[[200, 3000]] += 15
    values[4000:] += 60
    series = logger(a=values)
    assert placed(pf.examine(series)) == [("garbage", True), ("spike", True), ("jump", False)]
    result = pf.suggest(series)[0].design.apply(values)
    assert np.isnan(result[1000:1700]).all() and np.abs(result - RIVER)[[200, 3000]].max() < 2


def test_a_giant_spike_hides_no_wide_one_and_a_gap_filled_with_zeros_is_a_dropout():
    wave = np.sin(np.arange(5000) / 60) + RANDOM.normal(0, 0.01, 5000)
    values = wave.copy()
    values[1000], values[2000:2003], values[3110:3300] = 1e6, 4, 0
    result = pf.examine(values, fs=500).design.apply(values)
    assert np.flatnonzero(np.isnan(result)).tolist() == list(range(3110, 3300))
    assert np.nanmax(np.abs(result - wave)) < 0.1


def test_a_flood_and_a_step_are_pointed_out_and_left_until_their_remedy_is_taken():
    values = RIVER + 90 * (DAYS >= 40)
    values[1000:1200] += 900 * 0.95 ** np.arange(200)
    series = logger(a=values, b=values)
    found = pf.examine(series)
    assert not found.design.stages and placed(found) == [("excursion", False), ("jump", False)] * 2
    jump = found.findings[1]
    assert jump.spans == ((40, 40),)
    result = pf.Design([jump.remedy], 96, "day").filter(series).channels
    assert np.abs(result["a"] - RIVER)[2000:].max() < 3 and np.array_equal(result["b"], values)


def test_events_and_states_are_never_faults():
    index = np.arange(DAYS.size)
    states = {
        "rain": np.where(RANDOM.random(index.size) < 0.02, RANDOM.integers(1, 12, index.size) / 5, 0),
        "sun": np.maximum(np.sin(2 * np.pi * DAYS), 0) * RANDOM.uniform(700, 900, index.size),
        "pump": np.where(index % 500 < 90, 0, RIVER),
        "kettle": RIVER + 2000 * (index % 700 < 5),
    }
    assert not pf.examine(logger(**states)).design.stages
    for truth in faults.event_records():
        for share in (0, 0.05):
            found = pf.examine(truth.series(truth.values + truth.noise(share)))
            assert not any(sure for _, sure in placed(found)), truth.name


def test_rounded_readings_lose_their_spikes_and_keep_their_last_digit():
    readings = np.round(230 + RANDOM.normal(0, 0.35, 2000))
    readings[[500, 1500]] = 5000
    found = pf.examine(readings, fs=1)
    assert changed(readings, found.design.apply(readings)).tolist() == [500, 1500]


def test_alike_channels_share_one_notch_and_get_no_smoother_of_their_own():
    time = np.arange(5000) / 500
    hums = np.outer(np.sin(2 * np.pi * 50 * time), [1, 2, 0, 3, 1, 2])
    table = np.sin(6 * time)[:, None] + hums + RANDOM.normal(0, 0.1, hums.shape)
    found = pf.examine(table, fs=500)
    [notch] = found.design.stages
    assert np.array_equal(found.design.filter(found.series).channels["ch3"], table[:, 2])
    assert notch.type == "sech_notch" and notch.channels == ("ch1", "ch2", "ch4", "ch5", "ch6")


def test_frames_and_data_arrays_are_examined_on_their_own_dates():
    dates = pd.date_range("2024-03-01", periods=RIVER.size, freq="15min")
    frame = pd.DataFrame({"<b>a</b>": with_fault(np.s_[960:1200], RANDOM.uniform(250, 550, 240)), "b": RIVER}, dates)
    found = pf.examine(frame)
    cleaned = found.design.filter(frame)
    assert cleaned.iloc[962:1198, 0].isna().all() and cleaned["b"].equals(frame["b"])
    page = found._repr_html_()
    assert "&lt;b&gt;a" in page and "<b>" not in page and "2024-03-11" in page
    array = xr.DataArray(frame.iloc[:, 0].to_numpy(), {"time": dates})
    assert placed(pf.examine(array)) == [("garbage", True)]
    assert "garbage" in pf.suggest(array)[0].title and "garbage" in pf.suggest(array.values, fs=96, unit="day")[0].title


def test_a_suggestion_never_names_a_place_that_apply_would_put_elsewhere():
    values = with_fault(np.s_[960:1200], RANDOM.uniform(250, 550, 240))
    series = pf.Series.from_arrays({"a": values}, 96, "day", start=5)
    for suggestion in pf.suggest(series):
        np.testing.assert_array_equal(suggestion.design.apply(values), suggestion.design.apply_series(series)["a"])


def test_with_no_finding_it_says_what_was_looked_for_and_what_could_not_be_judged():
    found = pf.examine({"wave": np.sin(DAYS), "flat": np.ones(DAYS.size)}, fs=1)
    assert "Nothing found in wave. Looked for dropouts" in str(found) and "to judge: flat" in str(found)
    with pytest.raises(pf.FilterError, match="Give fs="):
        pf.examine(RIVER)


def test_the_river_logger_gets_a_chain_for_each_channel(shared, tmp_path, capsys):
    path = shared / "failing" / "river_logger.csv"
    series = pf.read_series(path)
    assert main(["suggest", str(path), "-o", str(tmp_path / "d.json")]) == 0
    assert "A jump of 0.42 m on 2024-08-01" in capsys.readouterr().out
    level, temperature, conductivity, rain = pf.load_design(tmp_path / "d.json").filter(series).channels.values()
    assert np.isnan(level).sum() == 7 * 96 and np.nanmax(level) < 2.8 and np.nanmin(conductivity) > 300
    assert np.array_equal(temperature, series.channels["Temp (degC)"]) and rain.sum() == pytest.approx(847, abs=0.5)


@pytest.mark.parametrize(
    ("file", "kind"), [("real_peak_taken_for_spike.csv", "spike"), ("raman.csv", "baseline")], ids=["price", "raman"]
)
def test_a_real_peak_and_a_baseline_are_only_offered(shared, file, kind):
    found = pf.examine(pf.read_series(shared / "failing" / file))
    assert [finding.sure for finding in found.findings if finding.kind == kind] == [False]


def test_one_wrong_value_in_a_rounded_record_is_the_only_change(shared):
    series = pf.read_series(shared / "data" / "campbell_toa5.dat")
    name, values = next(iter(series.channels.items()))
    values = np.where(np.arange(values.size) == 2000, 45.2, values)
    series = series.with_channels({**series.channels, name: values})
    assert changed(values, pf.examine(series).design.filter(series).channels[name]).tolist() == [2000]


@settings(max_examples=80)
@given(
    size=st.sampled_from([1, 20, 33, 60, 400, 1500]),
    sampling=st.sampled_from([(500, "s"), (12, "year"), (96, "day"), (0.5, "m")]),
    weights=st.lists(st.sampled_from([0, 0, 0.01, 1, 30]), min_size=4, max_size=4),
    level=st.sampled_from([0, 400, -7]),
    damage=st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([1, 2, 9, 200]), st.sampled_from([0, 7999, 555, np.nan, np.inf])),
        max_size=4,
    ),
    uneven=st.booleans(),
    seed=st.integers(0, 99),
)
def test_a_channel_changes_only_where_its_findings_say(size, sampling, weights, level, damage, uneven, seed):
    random, index = np.random.default_rng(seed), np.arange(size)
    white = random.standard_normal(size)
    values = level + weights @ np.array([white, np.cumsum(white), np.sin(index / 9), index > size / 3])
    for place, length, value in damage:
        values[int(place * size) :][:length] = value
    series = pf.Series.from_arrays({"a": values}, *sampling, start=3)
    if uneven and size > 1:
        series = dataclasses.replace(series, time=series.time + random.uniform(0, 0.4, size) / series.fs, regular=False)
    found = pf.examine(series)
    assert not any(word in str(found).split() for word in ("nan", "inf"))
    assert pf.load_design(found.design.to_link()) == found.design
    sure = [finding for finding in found.findings if finding.sure]
    if all(finding.spans for finding in sure) and np.isfinite(values).any() and not np.isinf(values).any():
        result = found.design.filter(series).channels["a"]
        explained = within([span for finding in sure for span in finding.spans], series.time)
        assert np.array_equal(changed(values, result), explained[np.isfinite(values[explained])])
