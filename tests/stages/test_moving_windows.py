"""The median, despiking and the moving RMS, against SciPy and against their definitions written out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

import pyfilters as pf

NOISE = np.random.default_rng(0).standard_t(3, 20_000)


def run(step, values, **options):
    return pf.Design([step], 1, **options).apply(values)


def window_of(values, index, half, max_gap):
    """The samples within ``half`` of one, up to any gap that is longer than ``max_gap``."""
    window = [values[index]]
    for side in (values[index + 1 : index + 1 + half], values[:index][::-1][:half]):
        missing = 0
        for value in side:
            missing = missing + 1 if np.isnan(value) else 0
            if missing > max_gap:
                break
            window += [] if missing else [value]
    return np.array(window)


def hampel(window, threshold):
    middle = np.median(window)
    is_spike = abs(window[0] - middle) > threshold * 1.4826 * np.median(np.abs(window - middle))
    return middle if is_spike else window[0]


# Each side of the lengths at which the method changes: a network, sorting, ranks.
@pytest.mark.parametrize("length", [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 127, 129, 3001])
def test_the_median_equals_scipys(length):
    np.testing.assert_array_equal(
        run(pf.Median(length), NOISE, edges="mirror"), ndimage.median_filter(NOISE, length, mode="mirror")
    )


@pytest.mark.parametrize(("edges", "mode"), [("hold", "nearest"), ("zero", "constant"), ("periodic", "wrap")])
def test_the_median_honours_ends_that_are_chosen(edges, mode):
    values = NOISE[:200]
    np.testing.assert_array_equal(run(pf.Median(9), values, edges=edges), ndimage.median_filter(values, 9, mode=mode))


@given(
    seed=st.integers(0, 1000),
    length=st.sampled_from([3, 7, 31, 131, 401]),
    lost=st.sampled_from([0, 0.05, 0.5]),
    whole_numbers=st.booleans(),
    threshold=st.sampled_from([0, 0.7, 3]),
)
@settings(max_examples=25, deadline=None)
def test_windows_hold_only_real_samples_of_the_same_stretch(seed, length, lost, whole_numbers, threshold):
    rng = np.random.default_rng(seed)
    values = rng.standard_t(2, 150).round(0 if whole_numbers else 9)
    values[rng.random(150) < lost] = np.nan
    present = np.flatnonzero(~np.isnan(values))
    windows = [window_of(values, index, length // 2, 4) for index in present]
    definitions = {
        pf.Median(length): np.median,
        pf.Despike(length, threshold): lambda window: hampel(window, threshold),
        pf.Envelope("rms", length): lambda window: np.sqrt(np.mean(window**2)),
    }
    for step, definition in definitions.items():
        expected = np.full(150, np.nan)
        expected[present] = [definition(window) for window in windows]
        np.testing.assert_allclose(run(step, values, max_gap=4), expected, atol=1e-7)


@pytest.mark.parametrize("length", [11, 41, 201])
def test_despiking_a_long_record_follows_hampels_rule(length):
    windows = np.lib.stride_tricks.sliding_window_view(NOISE, length)
    middles = np.median(windows, axis=1)
    inner = slice(length // 2, -(length // 2))
    spikes = np.abs(NOISE[inner] - middles) > 3 * 1.4826 * np.median(np.abs(windows - middles[:, None]), axis=1)
    design = pf.Design([pf.Despike(length, 3)], 1)
    np.testing.assert_array_equal(design.apply(NOISE)[inner], np.where(spikes, middles, NOISE[inner]))
    np.testing.assert_array_equal(design.replaced(NOISE)[inner], spikes)


def test_spikes_at_the_very_ends_go_before_any_end_is_forecast():
    clean = np.sin(np.arange(600) / 30)
    spiky = clean.copy()
    spiky[[0, 300, 599]] += [80, -50, 60]
    design = pf.Design([pf.Despike(9, 4), pf.Gaussian("lowpass", 0.1)], 1)
    assert np.flatnonzero(design.replaced(spiky)).tolist() == [0, 300, 599]
    np.testing.assert_allclose(design.apply(spiky), clean, atol=0.1)
    report = design.report(spiky)
    assert report.replaced == 3
    assert "Despiking replaced 3 of 600 samples (0.5 %)." in report.methods


def test_a_spike_can_be_left_blank_and_that_blank_filled():
    values = np.arange(50.0)
    values[20] = 500
    step = pf.Despike(7, 3, blank=True)
    assert np.flatnonzero(np.isnan(run(step, values))).tolist() == [20]
    assert np.flatnonzero(pf.Design([step], 1, edges="drop").replaced(values)).tolist() == [20]
    np.testing.assert_allclose(run(step, values, keep_filled=True), np.arange(50), atol=1e-3)


@pytest.mark.parametrize("length", [11, 41, 201])
def test_a_floor_spares_the_steps_of_rounded_readings(length):
    clean = (20.1 + 0.03 * np.random.default_rng(0).normal(size=1000)).round(1)
    spiky = clean.copy()
    spiky[[100, 700]] += [0.5, -3]
    assert pf.Design([pf.Despike(length)], 1).replaced(spiky).sum() > 50
    assert np.flatnonzero(pf.Design([pf.Despike(length, floor=0.1)], 1).replaced(spiky)).tolist() == [100, 700]


def test_only_a_floor_that_is_used_makes_a_newer_document():
    plain, floored = (pf.Design([pf.Despike(5, floor=floor)], 1) for floor in (0, 0.5))
    assert (plain.to_dict()["version"], floored.to_dict()["version"]) == (2, 3)
    assert "floor" not in plain.to_dict()["stages"][0]
    assert pf.Design.from_dict(floored.to_dict()) == floored


@pytest.mark.parametrize("length", [3, 11, 41, 201])
def test_trailing_windows_equal_those_of_pandas(length):
    values = NOISE[:600].round(1)
    rolling = pd.Series(values).rolling(length, min_periods=1)
    despiked = rolling.apply(lambda window: hampel(window[::-1], 2), raw=True)
    np.testing.assert_allclose(run(pf.Median(length, trailing=True), values), rolling.median())
    np.testing.assert_allclose(run(pf.Despike(length, 2, trailing=True), values), despiked)
    power = pd.Series(values**2).rolling(length + 1, min_periods=1).mean()
    np.testing.assert_allclose(run(pf.Envelope("rms", length + 1, trailing=True), values), np.sqrt(power), atol=1e-7)
    mean = pd.Series(values).rolling(length + 1).mean()
    np.testing.assert_allclose(
        run(pf.RunningMean(length + 1, trailing=True), values)[length:], mean[length:], atol=1e-9
    )


def test_an_even_rms_window_is_centred():
    weights = np.array([0.5, 1, 1, 1, 0.5]) / 4
    expected = np.sqrt(np.convolve(NOISE**2, weights, "valid"))
    np.testing.assert_allclose(run(pf.Envelope("rms", 4), NOISE)[2:-2], expected, rtol=1e-9)


def test_a_loud_burst_leaves_no_round_off_in_the_quiet_rms():
    values = np.full(3000, 1e-3)
    values[:100] = 1e6
    np.testing.assert_allclose(run(pf.Envelope("rms", 25), values)[200:], 1e-3, rtol=1e-12)


@pytest.mark.parametrize("family", [pf.Median, pf.Despike])
def test_an_even_length_is_refused(family):
    with pytest.raises(pf.DesignError, match="9 or 11"):
        family(10)


def test_uneven_samples_are_despiked_before_they_are_put_on_even_times():
    time = np.arange(500) + np.pad(np.random.default_rng(0).uniform(-0.4, 0.4, 498), 1)
    values = time / 10
    values[[100, 300]] = 900
    series = replace(pf.Series.from_arrays({"x": values}, 1), time=time, regular=False)
    despiked = pf.Design([pf.Despike(7)], 1).filter(series).channels["x"]
    assert np.flatnonzero(despiked != values).tolist() == [100, 300]
    design = pf.Design([pf.Despike(7), pf.Binomial()], 1)
    assert np.flatnonzero(design.replaced_series(series, "x")).tolist() == [100, 300]
    np.testing.assert_allclose(design.filter(series).channels["x"], time / 10, atol=0.15)
