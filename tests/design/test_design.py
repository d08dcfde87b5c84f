import dataclasses

import numpy as np
import pytest
from scipy import signal

import pyfilters as pf
from pyfilters.stages._registry import STAGE_TYPES

NOISE = np.random.default_rng(0).normal(size=6000)
MIXED = [
    pf.Tanh("highpass", 0.02, 0.01),
    pf.Butterworth("lowpass", 0.2, zero_phase=False),
    pf.PoleZeroNotch([0.1], 0.9),
]
CHAINS = [[family.suggest("bandpass", (0.06, 0.2), 1)] for family in STAGE_TYPES.values()] + [MIXED, []]


@pytest.mark.parametrize("route", ["convolution", "spectrum"])
@pytest.mark.parametrize("stages", CHAINS, ids=lambda stages: "+".join(stage.type for stage in stages))
def test_response_is_what_apply_does(stages, route):
    design = pf.Design(stages, 1, route=route)
    f = np.fft.rfftfreq(len(NOISE))
    expected = np.fft.irfft(np.fft.rfft(NOISE) * design.response(f))
    np.testing.assert_allclose(design.apply(NOISE, edges="periodic"), expected, atol=1e-9)
    assert np.isrealobj(design.response(f)) == design.zero_phase


@pytest.mark.parametrize(
    "stage",
    [pf.Tanh("bandstop", (0.1, 0.45), (0.01, 0.1)), pf.SechNotch([0.1, 0.11], 0.01), pf.Butterworth("lowpass", 0.1)],
)
def test_the_routes_agree(stage):
    outputs = [pf.Design([stage], 1, route=route).apply(NOISE) for route in ("convolution", "spectrum")]
    np.testing.assert_allclose(*outputs, atol=1e-4)


@pytest.mark.parametrize("count", [1, 2, 32, 33, 500, 20_001])
def test_the_response_of_weights_matches_the_plain_sum(count):
    generator = np.random.default_rng(count)
    taps, f = generator.normal(size=count), np.r_[0, 0.5, -0.5, generator.uniform(-2, 2, 30)]
    expected = np.exp(-2j * np.pi * np.outer(f, np.arange(count))) @ taps
    ours = pf.Design([pf.Coefficients(taps)], 1).response(f)
    np.testing.assert_allclose(ours, expected, atol=1e-12 * np.abs(taps).sum())


def test_a_chain_multiplies_its_stages_and_skips_muted_ones():
    first, second = pf.RunningMean(5), pf.Tanh("lowpass", 0.1, 0.02)
    design = pf.Design([first, pf.Butterworth("lowpass", 9, muted=True), second], 1)
    np.testing.assert_allclose(design.taps, np.convolve(np.full(5, 0.2), pf.Design([second], 1).taps), atol=1e-16)
    np.testing.assert_allclose(design.apply(NOISE, edges="zero"), np.convolve(NOISE, design.taps, "same"), atol=1e-13)


def test_weights_and_sections_exist_only_where_they_describe_the_whole_chain():
    with pytest.raises(pf.DesignError, match=r"no weights: stage 2 \(Butterworth\) is recursive"):
        _ = pf.Design(MIXED, 1).taps
    with pytest.raises(pf.DesignError, match=r"stage 1 \(Tanh\) is not recursive"):
        _ = pf.Design(MIXED, 1).sos
    assert pf.Design(MIXED[1:], 1).sos.shape == (3, 6)


def test_zero_phase_matches_sosfiltfilt_away_from_the_ends():
    design = pf.Design([pf.Elliptic("bandpass", (0.05, 0.2), 4)], 1)
    np.testing.assert_allclose(
        design.apply(NOISE)[2000:-2000], signal.sosfiltfilt(design.sos, NOISE)[2000:-2000], atol=1e-9
    )


@pytest.mark.parametrize(
    ("band", "cutoff", "at"), [("lowpass", 0.1, 0), ("highpass", 0.1, 0.5), ("bandpass", (0.1, 0.101), 0.1005)]
)
def test_delay_is_the_group_delay_in_the_pass_band(band, cutoff, at):
    design = pf.Design([pf.Butterworth(band, cutoff, 2, zero_phase=False)], 1)
    expected = signal.group_delay(signal.butter(2, cutoff, band, fs=1), [at], fs=1)[1][0]
    assert design.delay == pytest.approx(expected, rel=1e-3)


def test_reach_is_one_sided_for_a_causal_filter():
    assert pf.Design([pf.Coefficients([1], [1, -0.5])], 1).reach == (9, 0)  # 2⁻¹⁰ of the sum is left
    assert pf.Design([pf.RunningMean(5), pf.FirstDifference()], 1).reach == (3, 2)


def test_a_cutoff_on_nyquist_is_refused_with_the_remedy():
    with pytest.raises(pf.DesignError, match=r"at the Nyquist frequency, 50 Hz\. Use a high-pass at 2 Hz") as caught:
        pf.Design([pf.RunningMean(3), pf.Butterworth("bandpass", (2, 50))], 100, "s")
    assert (caught.value.stage, caught.value.parameter) == (1, "cutoff")


@pytest.mark.parametrize("family", [pf.Butterworth, pf.Tanh])
def test_gigahertz_integers_act_as_floats(family):
    cutoffs = np.array([1_000_000_000, 1_100_000_000], np.int32)
    design = pf.Design([family("bandpass", cutoffs, *([10_000_000] if family is pf.Tanh else []))], 6_250_000_000)
    np.testing.assert_allclose(design.response(cutoffs), 0.5, atol=1e-3)


@pytest.mark.parametrize(("periods", "fs"), [((2, 8), 12), ((8, 2), 12), ((10, 50), 1 / 3), ((50, 10), 1 / 3)])
def test_a_band_of_periods_may_come_in_either_order(periods, fs):
    design = pf.Design([pf.Butterworth("bandpass", [1 / period for period in periods])], fs)
    np.testing.assert_allclose(design.response(1 / np.array(periods)), 0.5)


def test_rounded_coefficients_move_the_response_and_can_destabilise():
    design = pf.Design([pf.Butterworth("lowpass", 0.002, 4)], 1)
    np.testing.assert_array_equal(dataclasses.replace(design, precision="float32").sos, design.sos.astype(np.float32))
    short = dataclasses.replace(design, precision=16)
    np.testing.assert_array_equal(short.sos[:, 4:], np.round(design.sos[:, 4:] * 2**14) / 2**14)
    assert abs(short.response(0.002) - 0.5) > 1e-3
    with pytest.raises(pf.UnstableError, match="more bits"):
        dataclasses.replace(design, precision=8).apply(NOISE)


def test_rounded_weights_are_whole_steps():
    np.testing.assert_array_equal(
        pf.Design([pf.Coefficients([0.3, -0.7, 0.01])], 1, precision=4).taps, [0.25, -0.75, 0]
    )


def test_a_design_follows_a_series_into_its_unit():
    series = pf.Series.from_arrays({"level": NOISE}, 24, "day")
    design = pf.Design([pf.Tanh("lowpass", 0.1, 0.05)], 6, "hour")
    moved = design.for_series(series)
    assert (moved.fs, moved.unit, moved.stages[0].cutoff) == (24, "day", pytest.approx(2.4))
    np.testing.assert_allclose(
        design.apply_series(series)["level"], dataclasses.replace(design, fs=1).apply(NOISE), atol=1e-9
    )
    with pytest.raises(pf.DesignError, match="cycles per km"):
        dataclasses.replace(design, unit="km").for_series(series)
    with pytest.raises(pf.FilterError, match="no channel 'depth'"):
        design.apply_series(series, ["depth"])
    with pytest.raises(pf.DesignError, match="Give the sampling rate"):
        design.for_series(dataclasses.replace(series, fs=None))


def test_own_coefficients_at_another_rate_are_warned_of():
    with pytest.warns(pf.FilterWarning, match="100 Hz, and the data has 250 Hz"):
        pf.Design([pf.Coefficients([1, 1])], 100, "s").for_series(pf.Series.from_arrays({"x": NOISE}, 250, "s"))


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([pf.RunningMean(3)] * 33, "32 stages, not 33"),
        ([pf.RunningMean(600_001)] * 2, "1,200,001 weights, and the limit is 1,000,001"),
        ([pf.Tanh("lowpass", 0.1, 1e-9)], "limit is 1,000,001"),
        ([pf.Butterworth("bandpass", (0.1, 0.2), 64)] * 5, "limit is 256"),
        ([pf.SechNotch(np.arange(1, 100) / 200, 1e-5)], "times the work"),
        ([pf.Coefficients([1e30])] * 4, "gain of over"),
        (["tanh"], "not a filter"),
    ],
)
def test_a_chain_past_the_limits_is_refused(stages, words):
    with pytest.raises(pf.DesignError, match=words):
        pf.Design(stages, 1)
