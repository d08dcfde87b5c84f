import numpy as np
import pytest
from scipy import signal

import pyfilters as pf


@pytest.fixture
def noise():
    return np.random.default_rng(1).standard_normal(20_000)


@pytest.mark.parametrize("window", ["hann", "blackman", ("kaiser", 6.0), ("tukey", 0.3)])
@pytest.mark.parametrize("segment", [256, 1001])
def test_spectrum_is_welchs(noise, window, segment):
    frequencies, power = pf.spectrum(noise, 250, window=window, segment=segment)
    expected = signal.welch(noise, 250, window=window, nperseg=segment, detrend="linear")
    np.testing.assert_allclose(frequencies, expected[0])
    np.testing.assert_allclose(power, expected[1], rtol=1e-8)


def test_a_short_record_is_one_segment(noise):
    frequencies, _ = pf.spectrum(noise[:852], 12)
    assert frequencies[1] == pytest.approx(12 / 852)


@pytest.mark.parametrize("missing", [np.s_[::97], np.s_[3000:15_000], np.s_[:19_000], np.s_[500:700]])
def test_gaps_leave_the_level_of_noise_alone(noise, missing):
    noise[missing] = np.nan
    assert pf.spectrum(noise + 1e6, 2)[1][5:].mean() == pytest.approx(1, abs=0.15)


def test_values_only_after_the_last_whole_segment_are_used(noise):
    noise[:-20] = np.nan
    assert np.isfinite(pf.spectrum(noise, 1)[1]).all()


def test_a_long_record_gives_a_bounded_spectrum_with_the_power_of_its_tone():
    frequencies, power = pf.spectrum(2 * np.sin(0.2 * np.pi * np.arange(2_000_000)), 1000)
    assert len(frequencies) == 8193
    assert frequencies[power.argmax()] == pytest.approx(100, abs=0.04)
    assert power.sum() * frequencies[1] == pytest.approx(2)


@pytest.mark.parametrize(
    ("values", "fs", "options", "parameter"),
    [
        ([1, 2], 1, {}, "values"),
        ([np.nan] * 50, 1, {}, "values"),
        (np.ones((9, 9)), 1, {}, "values"),
        (["a"] * 9, 1, {}, "values"),
        (np.ones(9), None, {}, "fs"),
        (np.ones(9), 0, {}, "fs"),
        (np.ones(9), 1, {"segment": 2.5}, "segment"),
        (np.ones(9), 1, {"window": "hanning"}, "window"),
    ],
)
def test_bad_input_is_named(values, fs, options, parameter):
    with pytest.raises(pf.FilterError) as caught:
        pf.spectrum(values, fs, **options)
    assert caught.value.parameter == parameter


def test_spectrogram_follows_a_sweep_and_blanks_a_gap():
    time = np.arange(10_000) / 500
    sweep = signal.chirp(time, 10, 20, 210)
    sweep[6000:7000] = np.nan
    times, frequencies, power = pf.spectrogram(sweep, 500)
    clear = (times < 11.5) | (times > 14.5)
    np.testing.assert_allclose(frequencies[power[:, clear].argmax(axis=0)], 10 + 10 * times[clear], atol=1.1)
    np.testing.assert_allclose(power[:, clear].sum(axis=0) * frequencies[1], 0.5, rtol=0.01)
    assert np.isnan(power[:, (times > 12.3) & (times < 13.7)]).all()


@pytest.mark.parametrize("position", [333_333, 334_500])
def test_spectrogram_of_a_long_record_is_bounded_and_loses_no_spike(position):
    values = np.zeros(1_000_000)
    values[position] = 1
    times, _, power = pf.spectrogram(values, 1)
    assert power.shape == (513, 400)
    assert times[power.sum(axis=0).argmax()] == pytest.approx(position, abs=2500)


@pytest.mark.parametrize("length", [4, 5, 16, 17, 100])
def test_spectrogram_of_a_short_record(noise, length):
    times, frequencies, power = pf.spectrogram(noise[:length], 1)
    assert power.shape == (len(frequencies), len(times)) and np.isfinite(power).all()


@pytest.mark.parametrize(("window", "side_lobe"), [("rectangular", -13.3), ("bartlett", -26.5), ("hamming", -42.7)])
def test_side_lobes_have_their_textbook_heights(window, side_lobe):
    _, level = pf.window_spectrum(window, 100_001)
    assert level[np.argmax(np.diff(level) > 0) :].max() == pytest.approx(side_lobe, abs=0.1)


def test_a_rate_given_as_a_32_bit_integer_does_not_overflow():
    values = np.random.default_rng(0).normal(size=500_000)
    np.testing.assert_array_equal(pf.spectrogram(values, np.int32(2e9))[2], pf.spectrogram(values, 2e9)[2])
