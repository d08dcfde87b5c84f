"""Detrending, the Hilbert envelope and calculus, and what every step has in common."""

import json
import pickle

import numpy as np
import pytest
from scipy import integrate, signal

import pyfilters as pf
from pyfilters.stages import STEP_TYPES

TIME = np.arange(2000) / 100
WALK = np.random.default_rng(0).normal(size=2000).cumsum()
SAME_TIMES = [
    pf.Median(9),
    pf.Despike(9),
    pf.Detrend(2),
    pf.HumCanceller(20, [1, 3]),
    pf.Envelope("rectify"),
    pf.Envelope("rms", 10),
    pf.Envelope("hilbert"),
    pf.Derivative(2),
    pf.Integral(),
]


def run(step, values, **options):
    return pf.Design([step], 100, "s", **options).apply(values)


@pytest.mark.parametrize(("degree", "kind"), [(0, "constant"), (1, "linear")])
def test_detrending_equals_scipys(degree, kind):
    np.testing.assert_allclose(run(pf.Detrend(degree), WALK), signal.detrend(WALK, type=kind), atol=1e-10)


@pytest.mark.parametrize("degree", [2, 7, 20])
def test_one_polynomial_is_fitted_to_what_is_there(degree):
    values = WALK + 1e6
    values[300:500] = np.nan
    known = ~np.isnan(values)
    fit = np.polynomial.Legendre.fit(TIME[known], WALK[known], degree)
    np.testing.assert_allclose(run(pf.Detrend(degree), values)[known], (WALK - fit(TIME))[known], atol=1e-7)


def test_the_hilbert_envelope_is_the_amplitude_up_to_the_ends():
    amplitude = 1 + 0.5 * np.sin(1.3 * TIME)
    np.testing.assert_allclose(run(pf.Envelope("hilbert"), amplitude * np.cos(77 * TIME)), amplitude, atol=0.005)


@pytest.mark.parametrize("length", [1999, 2000])
def test_with_periodic_ends_the_hilbert_envelope_equals_scipys(length):
    result = run(pf.Envelope("hilbert"), WALK[:length], edges="periodic")
    np.testing.assert_allclose(result, np.abs(signal.hilbert(WALK[:length])), atol=1e-10)


def test_derivatives_are_per_unit_and_unshifted_up_to_the_ends():
    np.testing.assert_allclose(run(pf.Derivative(1), np.sin(3 * TIME)), 3 * np.cos(3 * TIME), atol=2e-3)
    np.testing.assert_allclose(run(pf.Derivative(2), np.sin(3 * TIME)), -9 * np.sin(3 * TIME), atol=0.05)
    np.testing.assert_allclose(run(pf.Derivative(1), WALK)[1:-1], np.gradient(WALK, 0.01)[1:-1], atol=1e-9)
    np.testing.assert_allclose(run(pf.Derivative(2), 4.9 * TIME[:30] ** 2), 9.8, rtol=1e-6)


def test_the_integral_equals_scipys():
    np.testing.assert_allclose(
        run(pf.Integral(), WALK), integrate.cumulative_trapezoid(WALK, TIME, initial=0), atol=1e-9
    )


def test_the_integral_crosses_a_short_gap_and_starts_again_after_a_long_one():
    values = np.cos(TIME)
    values[500:503] = values[1000:1100] = np.nan
    result = run(pf.Integral(), values)
    np.testing.assert_allclose(result[503:1000], np.sin(TIME[503:1000]), atol=1e-4)
    np.testing.assert_allclose(result[1100:], np.sin(TIME[1100:]) - np.sin(11), atol=1e-4)


@pytest.mark.parametrize(
    ("unit", "axis", "steps", "expected"),
    [
        ("m/s²", "s", "i", "m/s"),
        ("m/s^2", "s", "ii", "m"),
        ("m/s2", "s", "d", "m/s³"),
        ("m s-2", "s", "i", "m/s"),
        ("m·s⁻¹", "s", "i", "m"),
        ("cm/sec/sec", "s", "i", "cm/sec"),
        ("CM/SEC", "s", "i", "CM"),
        ("gal", "s", "i", "cm/s"),
        ("g", "s", "i", "g·s"),
        ("g·s", "s", "d", "g"),
        ("m", "s", "dd", "m/s²"),
        ("ms", "s", "d", "ms/s"),
        ("mS", "s", "i", "mS·s"),
        ("s", "s", "d", ""),
        ("mm/h", "hour", "i", "mm"),
        ("m/s", "day", "i", "(m/s)·day"),
        ("ppm", "year", "d", "ppm/year"),
        ("mGal", "km", "d", "mGal/km"),
        ("V", "s", "di", "V"),
        ("", "s", "d", ""),
    ],
)
def test_the_unit_follows(unit, axis, steps, expected):
    chain = [{"d": pf.Derivative(), "i": pf.Integral()}[step] for step in steps]
    series = pf.Series.from_arrays({"x": TIME}, 100, axis).with_channels({"x": TIME}, {"x": unit})
    assert pf.Design(chain, 100, axis).filter(series).channel_units == {"x": expected}


@pytest.mark.parametrize("step", SAME_TIMES, ids=repr)
def test_gaps_stay_where_they_are_or_short_ones_are_filled(step):
    values = np.stack([WALK + np.sin(2 * np.pi * 20 * TIME), WALK[::-1]], axis=1)
    values[:3, 0] = values[400:402, 0] = values[900:1100, 0] = values[-7:, 1] = np.nan
    before = values.copy()
    result = pf.Design([step], 100).apply(values, axis=0)
    np.testing.assert_array_equal(values, before)
    np.testing.assert_array_equal(np.isnan(result), np.isnan(values))
    np.testing.assert_allclose(result[:, 1], run(step, values[:, 1]), atol=1e-9)
    filled = run(step, values[:, 0], keep_filled=True)
    assert np.isfinite(filled[3:900]).all()
    assert np.isnan(filled[950])


@pytest.mark.filterwarnings("ignore:The ends affect")
@pytest.mark.parametrize("step", [*SAME_TIMES, pf.Resample(30), pf.Resample(250), pf.Resample(0.01)], ids=repr)
@pytest.mark.parametrize("edges", ["auto", "predict", "odd", "periodic", "drop"])
def test_tiny_constant_and_empty_records_are_taken(step, edges):
    for values in ([], [2.0], [2.0, 3.0], [np.nan] * 5, [np.nan, 1.0, np.nan], np.zeros(400), np.full(400, 1e30)):
        result = pf.Design([step], 100, edges=edges).filter(np.array(values))
        assert not np.isinf(result).any()
        assert edges == "drop" or np.isfinite(result).all() or np.isnan(values).any()


def test_an_infinite_sample_is_missing():
    with pytest.warns(pf.FilterWarning, match="Infinite"):
        np.testing.assert_array_equal(run(pf.Envelope(), [-1, np.inf, 2]), [1, np.nan, 2])


@pytest.mark.parametrize("family", STEP_TYPES.values())
def test_every_suggestion_is_valid_describes_itself_and_survives_storage(family):
    for band, cutoffs in [("lowpass", ()), ("lowpass", (0.01,)), ("bandpass", (30, 200)), ("bandstop", (50, 150))]:
        design = pf.Design([family.suggest(band, cutoffs, 1000)], 1000, "s")
        assert design.to_dict()["version"] == family.since_version
        assert pf.Design.from_dict(json.loads(json.dumps(design.to_dict()))) == design
        assert pickle.loads(pickle.dumps(design)) == design
        assert design.stages[0].describe("s") in design.report().methods
        assert all(line.count("{") == line.count("}") for line in design.stages[0].formula())


def test_the_integral_crosses_a_gap_that_the_filters_cross():
    values = np.cos(7 * TIME)
    design = pf.Design([pf.Butterworth("highpass", 0.3), pf.Integral()], 100)
    whole = design.apply(values)
    values[1000:1020] = np.nan
    np.testing.assert_allclose(design.apply(values)[1020:], whole[1020:], atol=1e-3)
