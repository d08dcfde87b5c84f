"""The baseline under peaks, against pybaselines and against floors that are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pybaselines import Baseline
from scipy.optimize import curve_fit

import pyfilters as pf
from pyfilters.stages.steps import BaselineRemover
from pyfilters.stages.steps._whittaker import Whittaker


def flattened(values, *settings):
    return pf.Design([pf.Baseline(*settings)], fs=1).apply(values)


def spectrum(length, noise=0.02):
    """The values, and the peaks and noise alone."""
    x = np.linspace(0, 1, length)
    above = np.random.default_rng(0).normal(0, noise, length)
    for centre, height, width in (0.2, 2, 0.003), (0.45, 1, 0.01), (0.7, 3, 0.005), (0.72, 1, 0.008), (0.88, 2, 0.012):
        above += height * np.exp(-0.5 * ((x - centre) / width) ** 2)
    return 3 * np.exp(-2 * x) + np.sin(7 * x) + above, above


@pytest.mark.parametrize(
    ("length", "stiffness", "error"),
    [(17, 1, 1e-9), (500, 1e3, 1e-8), (1801, 1e6, 1e-6), (5000, 1e8, 1e-5), (20_001, 1e10, 1e-3), (40_000, 1e7, 1e-5)],
)
def test_it_equals_pybaselines(length, stiffness, error):
    values, _ = spectrum(length)
    baseline, _ = Baseline().arpls(values, lam=stiffness)
    np.testing.assert_allclose(flattened(values, stiffness), values - baseline, atol=error, rtol=0)


@settings(max_examples=40)
@given(length=st.integers(3, 90), power=st.floats(0, 5), seed=st.integers(0, 99))
def test_the_smoother_solves_its_normal_equations(length, power, seed):
    random = np.random.default_rng(seed)
    values, weights = random.normal(size=length), random.uniform(0.1, 1, length)
    weights[2:][random.random(length - 2) < 0.3] = 0
    differences = np.diff(np.eye(length), 2, axis=0)
    expected = np.linalg.solve(np.diag(weights) + 10**power * differences.T @ differences, weights * values)
    np.testing.assert_allclose(Whittaker(length, 10**power).fit(values, weights), expected, atol=1e-5)


@pytest.mark.parametrize(("length", "noise"), [(400, 0.02), (2000, 0), (2000, 1e-4), (2000, 0.05), (200_000, 0.02)])
def test_the_default_finds_the_floor_whatever_the_length_and_the_noise(length, noise):
    values, above = spectrum(length, noise)
    assert np.abs(flattened(values) - above).max() < 0.1


def test_the_chosen_stiffness_gives_the_same_result_when_typed():
    values, _ = spectrum(3000)
    chosen = BaselineRemover(None, downward=False).stiffness_for(values)
    np.testing.assert_array_equal(flattened(values), flattened(values, chosen))


@pytest.mark.parametrize(("length", "stiffness"), [(2000, None), (2000, 1e6), (60_000, None)])
def test_gaps_stay_gaps_and_do_not_bend_the_floor(length, stiffness):
    values, above = spectrum(length)
    share = np.linspace(0, 1, length)
    missing = (share < 0.02) | (abs(share - 0.32) < 0.06) | (np.random.default_rng(1).random(length) < 0.1)
    result = flattened(np.where(missing, np.nan, values), stiffness)
    np.testing.assert_array_equal(np.isnan(result), missing)
    assert np.nanmax(np.abs(result - above)) < 0.06


def test_a_gap_far_longer_than_the_curve_is_stiff_leaves_both_sides_as_if_alone():
    values, _ = spectrum(1000)
    result = flattened(np.concatenate([values, np.full(50_000, np.nan), values]), 1e5)
    np.testing.assert_allclose(result[[*range(1000), *range(-1000, 0)]], np.tile(flattened(values, 1e5), 2), atol=0.01)


def test_dips_an_offset_and_a_unit_change_nothing_else():
    values, _ = spectrum(1000)
    upright = flattened(values)
    np.testing.assert_allclose(flattened(1e6 - values, None, "down"), -upright, atol=1e-6)
    np.testing.assert_allclose(flattened(values * 1e-200) * 1e200, upright, atol=1e-6)


@pytest.mark.parametrize("stiffness", [None, 1, 1e30])
@pytest.mark.parametrize("values", [[5.0], [1.0, 2.0], [1.0, np.nan, 3.0], [7.0] * 50, np.arange(50.0)])
def test_a_record_that_is_all_floor_becomes_zero(values, stiffness):
    np.testing.assert_allclose(flattened(values, stiffness), 0 * np.asarray(values), atol=1e-3)


def test_a_raman_spectrum_gets_a_flat_floor_and_keeps_its_peaks(shared):
    (values,) = pf.read_series(shared / "failing" / "raman.csv").channels.values()
    result = flattened(values)
    noise = np.diff(values[1000:1450]).std() / np.sqrt(2)
    quiet = np.r_[0:140, 260:420, 570:680, 940:1500, 1780:1800]
    for part in np.array_split(quiet, 20):
        assert abs(result[part].mean()) < noise
    places = np.array([191, 480, 499, 750, 840, 1620, 1710])

    def floor(x, *terms):
        return np.polynomial.chebyshev.chebval(x / 900 - 1, terms[:9])

    def floor_and_lines(x, *terms):
        lines = np.reshape(terms[9:], (-1, 3))
        return floor(x, *terms) + sum(height / (1 + ((x - at) / width) ** 2) for height, at, width in lines)

    guess = [2000, *[0] * 8, *(term for at in places for term in (1000, at, 6))]
    fitted, _ = curve_fit(floor_and_lines, np.arange(len(values)), values, guess)
    kept = result[places] / (values[places] - floor(places, *fitted))
    np.testing.assert_allclose(kept[:5], 1, atol=0.05)
    np.testing.assert_allclose(kept[5:], 1, atol=0.12)  # these two are broad and overlap: their tails pass for floor
