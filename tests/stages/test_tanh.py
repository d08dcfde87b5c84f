import dataclasses

import numpy as np
import pytest
from scipy import integrate, signal

import pyfilters as pf
from pyfilters.stages._tanh import half_width_from_smoothness, smoothness_from_half_width


def formula(f, cutoff, half_width):
    return (np.tanh(2 * (f + cutoff) / half_width) - np.tanh(2 * (f - cutoff) / half_width)) / 2


def printed_weights(cutoff, half_width, fs, numtaps):
    t = np.arange(1, numtaps // 2 + 1) / fs
    side = np.pi * half_width / (2 * fs) * np.sin(2 * np.pi * cutoff * t) / np.sinh(np.pi**2 * half_width * t / 2)
    return np.concatenate([side[::-1], [2 * cutoff / fs], side])


def test_all_four_bands_reproduce_the_printed_weights():
    low, high, delta = printed_weights(20, 5, 250, 101), printed_weights(80, 20, 250, 101), np.eye(101)[50]
    for band, cutoff, half_width, expected in [
        ("lowpass", 20, 5, low),
        ("highpass", 80, 20, delta - high),
        ("bandpass", (20, 80), (5, 20), high - low),
        ("bandstop", (80, 20), (20, 5), delta - high + low),
    ]:
        stage = pf.Tanh(band, cutoff, half_width, numtaps=101, normalize=False)
        np.testing.assert_allclose(pf.Design([stage], 250).taps, expected, atol=1e-15)


def test_weights_are_the_fourier_transform_of_the_response():
    taps = pf.Design([pf.Tanh("lowpass", 50, 30, numtaps=21, normalize=False)], 1000).taps
    for lag in (0, 1, 7):
        integral = integrate.quad(formula, 0, 500, args=(50, 30), weight="cos", wvar=2 * np.pi * lag / 1000)[0]
        assert taps[10 + lag] == pytest.approx(2 * integral / 1000, abs=1e-10)


def test_gain_at_the_cutoff_and_one_half_width_each_side():
    gains = pf.Design([pf.Tanh("lowpass", 100, 10)], 1000).response([90, 100, 110])
    np.testing.assert_allclose(gains, [0.98201, 0.5, 0.01799], atol=1.1e-4)


def test_the_spectrum_route_includes_the_aliases():
    design = pf.Design([pf.Tanh("lowpass", 90, 20, normalize=False)], 200, route="spectrum")
    f = np.linspace(0, 100, 201)
    assert np.abs(design.response(f) - formula(f, 90, 20)).max() == pytest.approx(0.119, abs=1e-3)
    sampled = np.abs(signal.freqz(printed_weights(90, 20, 200, 201), worN=f, fs=200)[1])
    np.testing.assert_allclose(design.response(f), sampled, atol=1e-13)


def test_normalising_removes_the_bias_on_a_constant():
    assert pf.Design([pf.Tanh("lowpass", 50, 30, normalize=False)], 1000).response(0) == pytest.approx(
        0.99746, abs=1e-4
    )
    for band, cutoff, total in [
        ("lowpass", 50, 1),
        ("highpass", 50, 0),
        ("bandpass", (50, 90), 0),
        ("bandstop", (50, 90), 1),
    ]:
        assert pf.Design([pf.Tanh(band, cutoff, 30)], 1000).taps.sum() == pytest.approx(total, abs=1e-14)


@pytest.mark.parametrize(
    "stage",
    [
        pf.Tanh("lowpass", 50, 30),
        pf.Tanh("highpass", 13, 20),
        pf.Tanh("bandpass", (100, 400), (25, 100)),
        pf.Tanh("lowpass", 480, 40, normalize=False),
        pf.SechNotch([50, 150], 20),
    ],
)
def test_the_default_length_is_the_shortest_within_tolerance(stage):
    f = np.linspace(0, 500, 4001)

    def gains(numtaps):
        taps = pf.Design([dataclasses.replace(stage, numtaps=numtaps)], 1000).taps
        return (signal.freqz(taps, worN=f, fs=1000)[1] * np.exp(2j * np.pi * f / 1000 * (numtaps // 2))).real

    length, uncut = len(pf.Design([stage], 1000).taps), gains(2001)
    assert np.abs(gains(length) - uncut).max() <= 1e-4
    assert all(np.abs(gains(shorter) - uncut).max() > 0.99e-4 for shorter in range(length - 20, length, 2))


def test_a_very_long_default_is_within_tolerance_too():
    stage, f = pf.Tanh("lowpass", 10, 0.05), np.linspace(9.7, 10.3, 2001)
    design = pf.Design([stage], 1000)
    assert len(design.taps) > 40_000
    assert 0.5e-4 < np.abs(design.response(f) - formula(f, 10, 0.05)).max() <= 1e-4


def test_smoothness_gives_the_1998_formulas():
    f = np.linspace(0, 200, 401)

    def lowpass(cutoff, scale):
        return (np.tanh(np.pi * (f + cutoff) / (2 * scale)) - np.tanh(np.pi * (f - cutoff) / (2 * scale))) / 2

    def response(*arguments, smoothness):
        stage = pf.Tanh(*arguments, smoothness=smoothness, normalize=False)
        return pf.Design([stage], 2000, route="spectrum").response(f)

    np.testing.assert_allclose(response("lowpass", 60, smoothness=0.3), lowpass(60, 0.3 * 60), atol=1e-12)
    expected = lowpass(60, 0.3 * 40) - lowpass(20, 0.01 * 40)
    np.testing.assert_allclose(response("bandpass", (60, 20), smoothness=(0.3, 0.01)), expected, atol=1e-12)
    assert smoothness_from_half_width("lowpass", 60, half_width_from_smoothness("lowpass", 60, 0.3)) == pytest.approx(
        0.3
    )


def test_zero_half_width_is_the_sinc_and_needs_a_length():
    taps = pf.Design([pf.Tanh("lowpass", 0.2, 0, numtaps=31, normalize=False)], 1).taps
    np.testing.assert_allclose(taps, 0.4 * np.sinc(0.4 * np.arange(-15, 16)), atol=1e-15)
    with pytest.raises(pf.DesignError, match="State the number of weights"):
        pf.Tanh("lowpass", 0.2, 0)


def test_far_weights_die_away_where_sinh_would_overflow():
    taps = pf.Design([pf.Tanh("lowpass", 0.2, 0.2, numtaps=20_001)], 1).taps
    assert np.isfinite(taps).all()
    assert taps[0] == 0
