"""A design's real-time form uses no later sample, states its lag, streams, and keeps its numbers in a document."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import pyfilters as pf
from pyfilters.design import for_real_time, lag_text
from pyfilters.stages import SERIES_TYPES

pytestmark = pytest.mark.filterwarnings("ignore:The ends affect")

FS = 1000
VALUES = 50 + np.random.default_rng(0).standard_t(3, 3000) + np.sin(np.arange(3000) / 9)
NO_LIVE_FORM = {"fourier", "detrend", "baseline", "hum_canceller", "resample", "aggregate"}
NO_LIVE_FORM |= {"keep", "blank", "shift", "fill"}
CHAIN = [pf.Despike(11), pf.Butterworth("bandpass", (20, 200)), pf.Envelope("rms", 10), pf.RunningMean(4), pf.Median(5)]


@pytest.mark.parametrize("family", SERIES_TYPES.values(), ids=SERIES_TYPES)
def test_no_later_sample_changes_the_result_and_a_stage_with_no_such_form_says_so(family):
    design = pf.Design([family.suggest("lowpass", (100,), FS)], FS, "s", edges="mirror", route="spectrum")
    if family.type in NO_LIVE_FORM:
        with pytest.raises(pf.DesignError, match=rf"{family.title}.*no real-time form.*(nearest|no substitute)"):
            design.causal()
    live = design.causal(substitute=family.type in NO_LIVE_FORM)
    altered = np.where(np.arange(3000) < 1500, VALUES, -VALUES[::-1])
    np.testing.assert_allclose(live.apply(altered)[:1500], live.apply(VALUES)[:1500], rtol=0, atol=1e-8)
    assert live.causal() == live == pf.Design.from_link(live.to_link(""))
    assert for_real_time(design).causal().real_time


@pytest.mark.parametrize(
    ("stage", "named"),
    [
        (pf.FourierMethod("lowpass", 40), "Butterworth"),
        (pf.HumCanceller(50, (1, 3)), "notch filter at 50 and 150 Hz"),
        (pf.Envelope("hilbert"), "trailing moving RMS"),
        (pf.Detrend(), "Exponential average"),
        (pf.Reject(0, 99, stuck=5), "values below 0 and values above 99"),
    ],
)
def test_the_nearest_substitute_is_named(stage, named):
    with pytest.raises(pf.DesignError, match=named) as caught:
        pf.Design([pf.Median(3), stage], FS, "s").causal()
    assert caught.value.stage == 1


def test_recursive_filters_make_one_pass_and_weights_trail():
    recursive, weights = pf.Design([pf.Butterworth("lowpass", 40)], FS), pf.Design([pf.Tanh("lowpass", 40, 10)], FS)
    start = signal.sosfilt_zi(recursive.sos) * VALUES[0]
    expected = signal.sosfilt(recursive.sos, VALUES, zi=start)[0]
    np.testing.assert_allclose(recursive.causal().apply(VALUES), expected, atol=1e-8)
    expected = signal.lfilter(weights.taps, 1, VALUES)
    np.testing.assert_allclose(weights.causal().apply(VALUES, edges="zero"), expected, atol=1e-9)


@pytest.mark.parametrize(
    "chain",
    [
        [pf.Median(21), pf.Despike(11)],
        [pf.RunningMean(10), pf.ExponentialAverage(0.02)],
        [pf.Butterworth("lowpass", 30), pf.Envelope("rectify"), pf.Gaussian("lowpass", 20)],
    ],
)
def test_the_stated_lag_is_that_of_a_ramp(chain):
    live, ramp = pf.Design(chain, FS, "s").causal(), np.arange(3000.0)
    assert live.delay == pytest.approx((ramp - live.apply(ramp))[-1], rel=1e-4)


@pytest.mark.parametrize(("fs", "unit", "text"), [(FS, "s", "10 ms"), (4, "s", "2.5 s"), (1, "day", "10 days")])
def test_the_lag_is_spelled_in_the_axiss_unit(fs, unit, text):
    assert lag_text(pf.Design([pf.Median(21)], fs, unit).causal()) == text


def test_samples_are_taken_as_they_come():
    values = VALUES.copy()
    values[[0, 70, 71, *range(900, 1200)]] = np.nan
    time = np.arange(3000) + np.random.default_rng(1).uniform(-0.3, 0.3, 3000)
    series = dataclasses.replace(pf.Series.from_arrays({"x": values}, 1), time=time, regular=False)
    stage = pf.ExponentialAverage(20)
    expected = pd.Series(values).ewm(alpha=stage.alpha(1), adjust=False, ignore_na=True).mean().mask(np.isnan(values))
    np.testing.assert_allclose(pf.Design([stage], 1).causal().filter(series).channels["x"], expected, atol=1e-8)


@pytest.mark.filterwarnings("ignore:.*Q15 saturates", "ignore:In real time the integral")
@given(
    cuts=st.lists(st.integers(0, 3000), max_size=6).map(sorted),
    edges=st.sampled_from(["auto", "hold", "zero"]),
    full_scale=st.sampled_from([None, 64]),
)
@settings(max_examples=20, deadline=None)
def test_it_streams_in_any_chunks_with_each_channels_own_gaps(cuts, edges, full_scale):
    design = pf.Design([*CHAIN, pf.Integral()], FS, edges=edges, precision=16, full_scale=full_scale).causal()
    table = np.array([VALUES, VALUES[::-1]])
    table[0, [0, 1, 500]] = table[1, 1000:1400] = np.nan
    live = design.stream()
    streamed = np.hstack([live.process(chunk) for chunk in np.split(table, cuts, axis=1)])
    np.testing.assert_allclose(streamed, design.apply(table), rtol=0, atol=0 if full_scale else 1e-8)


def test_saturation_is_in_the_result_and_is_warned_of():
    design = pf.Design([pf.Median(1)], 1, precision=16, full_scale=4).causal()
    with pytest.warns(pf.FilterWarning, match="Q15 saturates at a full scale of 4.*Raise it to 32"):
        assert design.apply([0.5, 9, -9, 1e-5]).tolist() == [0.5, 4 - 2**-13, -4, 0]


@pytest.mark.parametrize("stage", [pf.ExponentialAverage(0.3), pf.Butterworth("lowpass", 5, 2)])
def test_sixteen_bits_keep_a_steady_level(stage):
    design = pf.Design([stage], FS, precision=16, full_scale=128).causal()
    np.testing.assert_allclose(design.apply(np.r_[0, np.full(5000, 102.0)])[-100:], 102, atol=2**-7)


@pytest.mark.parametrize("cutoff", [3, 7, 11, 20])
def test_sixteen_bits_let_no_offset_through_a_high_pass(cutoff):
    design = pf.Design([pf.Butterworth("bandpass", (cutoff, 450), 2)], FS, precision=16, full_scale=4096).causal()
    assert not design.apply(np.full(3000, 2048.0))[1000:].any()


def test_chunks_that_overlap_are_no_way_to_run_it():
    design = pf.Design([pf.ExponentialAverage(0.01)], FS).causal()
    assert design.needs_whole_record
    with pytest.raises(pf.DesignError, match=r"stream\(\)"):
        _ = design.overlap


def test_a_design_cannot_claim_real_time_falsely():
    with pytest.raises(pf.DesignError, match=r"Stage 1 \(Median\).*causal"):
        pf.Design([pf.Median(3)], 1, real_time=True)
    with pytest.raises(pf.DesignError, match="mirror"):
        pf.Design([], 1, edges="mirror", real_time=True)


def test_an_angle_is_warned_of():
    series = dataclasses.replace(pf.Series.from_arrays({"wind": VALUES}, 1), angles={"wind": 360.0})
    with pytest.warns(pf.FilterWarning, match="plain number"):
        assert not pf.Design([pf.RunningMean(3)], 1).causal().filter(series).angles
