"""The non-recursive families, against SciPy and closed forms."""

import numpy as np
import pytest
from scipy import ndimage, signal

import pyfilters as pf
from pyfilters.settings import WINDOWS, window_weights

F = np.linspace(0, 0.5, 101)
BANDS = [("lowpass", 0.2), ("highpass", 0.2), ("bandpass", (0.1, 0.3)), ("bandstop", (0.1, 0.3))]


def taps(stage, fs=1):
    return pf.Design([stage], fs).taps


def response(stage, f=F, fs=1):
    return pf.Design([stage], fs).response(f)


@pytest.mark.parametrize(
    "window",
    [
        *(name for name, shape in WINDOWS.items() if shape is None),
        ("kaiser", 8.6),
        ("tukey", 0.3),
        ("tukey", 0.0),
        ("tukey", 1.0),
    ],
)
def test_windows_and_windowed_sincs_match_scipy(window):
    theirs = "boxcar" if window == "rectangular" else window
    for length in (1, 2, 8, 51):
        np.testing.assert_allclose(window_weights(window, length), signal.get_window(theirs, length, False), atol=1e-14)
    for band, cutoff in BANDS:
        expected = signal.firwin(51, cutoff, window=theirs, pass_zero=band, scale=False, fs=1)
        np.testing.assert_allclose(
            taps(pf.WindowedSinc(band, cutoff, 51, window, normalize=False)), expected, atol=1e-14
        )


def test_lanczos_matches_the_published_nine_weights():
    expected = [0.389565779, 0.265443675, 0.058001570, -0.018228135, 0]
    np.testing.assert_allclose(taps(pf.WindowedSinc("lowpass", 0.2, 9, "lanczos"))[4:], expected, atol=1e-9)


def test_the_truncated_sinc_keeps_its_gibbs_overshoot():
    stage = pf.WindowedSinc("lowpass", 0.25, 99, "rectangular", normalize=False)
    assert response(stage, np.linspace(0, 0.5, 2001)).max() == pytest.approx(1.0895, abs=1e-3)


def test_a_twelve_month_mean_removes_the_seasons_and_has_negative_lobes():
    np.testing.assert_allclose(taps(pf.RunningMean(12)), np.r_[0.5, np.ones(11), 0.5] / 12)
    np.testing.assert_allclose(response(pf.RunningMean(12), np.arange(1, 7), 12), 0, atol=1e-15)
    assert response(pf.RunningMean(12), 1.43, 12) < -0.2
    np.testing.assert_allclose(taps(pf.RunningMean(5)), 0.2)


@pytest.mark.parametrize("passes", [1, 4, 3000])
def test_repeated_1_2_1_is_a_power_of_the_cosine(passes):
    np.testing.assert_allclose(response(pf.Binomial(passes)), np.cos(np.pi * F) ** (2 * passes), atol=1e-12)


def test_gaussian_by_sigma_or_by_half_gain():
    np.testing.assert_allclose(
        response(pf.Gaussian(sigma=0.4), F * 10, 10), np.exp(-2 * (np.pi * 4 * F) ** 2), atol=2e-5
    )
    assert response(pf.Gaussian("lowpass", 0.05), 0.05) == pytest.approx(0.5, abs=2e-5)
    values = np.random.default_rng(0).normal(size=300)
    ours = pf.Design([pf.Gaussian(sigma=4.1)], 1).apply(values, edges="mirror")
    np.testing.assert_allclose(ours, ndimage.gaussian_filter1d(values, 4.1, radius=19, mode="mirror"), atol=1e-13)


def test_two_point_filters_are_half_a_sample_late():
    late = np.exp(-1j * np.pi * F)
    np.testing.assert_allclose(response(pf.TwoPointMean()), np.cos(np.pi * F) * late, atol=1e-15)
    np.testing.assert_allclose(response(pf.FirstDifference()), 2j * np.sin(np.pi * F) * late, atol=1e-15)
    assert [pf.Design([stage], 1).delay for stage in (pf.TwoPointMean(), pf.FirstDifference())] == [0.5, 0.5]


@pytest.mark.parametrize(("length", "degree"), [(5, 2), (11, 3), (31, 4), (7, 0), (7, 6)])
def test_savitzky_golay_matches_scipy(length, degree):
    np.testing.assert_allclose(taps(pf.SavitzkyGolay(length, degree)), signal.savgol_coeffs(length, degree), atol=1e-11)


def test_savitzky_golay_of_high_degree_keeps_its_polynomial():
    assert taps(pf.SavitzkyGolay(1001, 20)) @ np.linspace(0.2, 1.8, 1001) ** 20 == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("family", [pf.RunningMean, pf.Binomial, pf.TwoPointMean, pf.SavitzkyGolay, pf.Gaussian])
def test_a_smoother_and_its_complement_sum_to_one(family):
    low, high = (response(family.suggest(band, (0.05,), 1)) for band in ("lowpass", "highpass"))
    np.testing.assert_allclose(low + high, 1, atol=1e-13)


@pytest.mark.parametrize("family", [pf.RunningMean, pf.Binomial, pf.SavitzkyGolay])
def test_a_suggested_size_puts_half_gain_near_the_cutoff(family):
    stage = family.suggest("lowpass", (0.02,), 1)
    assert response(stage, 0.02) == pytest.approx(0.5, abs=0.05)
    assert stage.band_and_cutoffs(1)[1][0] == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("frequencies", [[0, 10, 20, 35, 50], [0, 12.5, 12.5, 35, 50]])
def test_points_match_firwin2(frequencies):
    gains = [1, 1, 0.2, 0.7, 0]
    expected = signal.firwin2(61, frequencies, gains, fs=100)
    np.testing.assert_allclose(taps(pf.ResponsePoints(frequencies, gains, 61), 100), expected, atol=1e-12)


def test_the_fourier_method_keeps_or_scales_whole_harmonics():
    waves = np.cos(2 * np.pi * np.outer([2, 5, 9], np.arange(101)) / 101)
    for stage, amplitudes in [
        (pf.FourierMethod("lowpass", 5), [1, 1, 0]),
        (pf.FourierMethod("highpass", 5), [0, 0, 1]),
        (pf.FourierMethod("bandpass", (5, 9), stop_gain=0.25), [0.25, 1, 1]),
    ]:
        with pytest.warns(pf.FilterWarning, match="ends affect"):
            np.testing.assert_allclose(pf.Design([stage], 101).apply(waves.sum(axis=0)), amplitudes @ waves, atol=1e-13)


def test_the_fourier_method_rings_at_the_ends_of_a_ramp():
    errors = np.abs(pf.Design([pf.FourierMethod("lowpass", 0.05)], 1).apply(np.arange(1000.0)) - np.arange(1000))
    assert errors[0] > 400 > 10 > errors[400:600].max()


@pytest.mark.parametrize(("band", "cutoff"), BANDS)
def test_optimised_designs_match_scipy(band, cutoff):
    edges = [0, *np.add.outer(np.atleast_1d(cutoff), [-0.02, 0.02]).ravel(), 0.5]
    gains = np.array({"lowpass": [1, 0], "highpass": [0, 1], "bandpass": [0, 1, 0], "bandstop": [1, 0, 1]}[band])
    weights = np.where(gains, 1, 5)
    ours = [taps(family(band, cutoff, 0.02, 61, stop_weight=5)) for family in (pf.Equiripple, pf.LeastSquares)]
    np.testing.assert_allclose(ours[0], signal.remez(61, edges, gains, weight=weights, fs=1), atol=1e-9)
    np.testing.assert_allclose(ours[1], signal.firls(61, edges, np.repeat(gains, 2), weight=weights, fs=1), atol=1e-9)


def test_an_equiripple_design_that_does_not_converge_says_so():
    with pytest.raises(pf.DesignError, match="did not converge"):
        taps(pf.Equiripple("lowpass", 0.2, 0.1, 601))


def test_an_optimiser_that_stops_short_in_silence_is_caught(monkeypatch):
    monkeypatch.setattr(signal, "remez", lambda numtaps, *_, **__: signal.firwin(numtaps, 0.4))
    with pytest.raises(pf.DesignError, match="did not converge"):
        taps(pf.Equiripple("lowpass", 0.2, 0.011, 43))


def test_a_peak_between_the_bands_is_warned_of():
    with pytest.warns(pf.FilterWarning, match="half-widths equal"):
        taps(pf.Equiripple("bandpass", (0.1, 0.3), (0.005, 0.04), 151))


@pytest.mark.parametrize(
    ("stage", "expected"),
    [
        (pf.WindowedSinc("lowpass", 0.2, 64, "hann"), signal.firwin(64, 0.2, window="hann", fs=1)),
        (
            pf.WindowedSinc("bandpass", (0.1, 0.3), 40, normalize=False),
            signal.firwin(40, (0.1, 0.3), pass_zero=False, scale=False, fs=1),
        ),
        (pf.Equiripple("lowpass", 0.2, 0.02, 60), signal.remez(60, [0, 0.18, 0.22, 0.5], [1, 0], fs=1)),
        (pf.ResponsePoints([0, 0.2, 0.5], [1, 1, 0], 50), signal.firwin2(50, [0, 0.2, 0.5], [1, 1, 0], fs=1)),
    ],
    ids=["sinc", "band", "equiripple", "points"],
)
def test_an_even_length_gives_scipys_weights_and_reports_half_a_sample_of_delay(stage, expected):
    design = pf.Design([stage], 1)
    values = np.random.default_rng(0).normal(size=300)
    np.testing.assert_allclose(design.taps, expected, atol=1e-9)
    np.testing.assert_allclose(design.apply(values, edges="zero"), np.convolve(values, expected, "same"), atol=1e-8)
    assert (design.zero_phase, design.delay) == (False, 0.5)
    assert "delayed by 0.5 samples" in design.report().methods


def test_an_even_tanh_filter_has_the_tanh_response_half_a_sample_late():
    gain = (np.tanh(2 * (F + 0.2) / 0.03) - np.tanh(2 * (F - 0.2) / 0.03)) / 2
    late = response(pf.Tanh("lowpass", 0.2, 0.03, numtaps=400))
    np.testing.assert_allclose(late, gain * np.exp(-1j * np.pi * F), atol=1e-9)
