"""Awkward records that earlier releases filtered rightly keep their numbers."""

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import pyfilters as pf


@pytest.mark.parametrize(
    ("stride", "stage"),
    [(2, pf.RunningMean(5)), (3, pf.Derivative()), (3, pf.Median(9)), (6, pf.RunningMean(145))],
    ids=repr,
)
def test_rows_that_every_stage_bridges_are_short_gaps(stride, stage):
    column = np.full(1200, np.nan)
    column[::stride] = np.random.default_rng(0).normal(size=1200 // stride)
    design = pf.Design([pf.Detrend(), stage], 6, "hour")
    result = design.filter(pf.Series.from_arrays({"waves": column}, 6, "hour")).channels["waves"]
    np.testing.assert_array_equal(result, design.apply(column))


def test_a_curve_that_hardly_leaves_its_samples_is_not_restrained():
    random = np.random.default_rng(0)
    time = np.cumsum(np.tile([0.1, 0.9], 100))
    values = np.sin(time / 5) + random.normal(0, 0.35, time.size)
    series = pf.Series({"x": values}, time, 199 / np.ptp(time), "s", regular=False)
    even = series.to_regular(values)
    slopes = (values[2:] - values[:-2]) / (time[2:] - time[:-2])
    curve = CubicHermiteSpline(time[1:-1], values[1:-1], slopes)(np.linspace(time[0], time[-1], len(even)))
    np.testing.assert_allclose(even[4:-4], curve[4:-4], atol=1e-9)


def test_a_resampled_value_has_the_error_of_the_nearest_even_sample():
    values = np.random.default_rng(0).normal(size=400)
    stage = pf.Resample(20)
    errors = pf.Design([stage], 10, "s").uncertainty_series(pf.Series.from_arrays({"x": values}, 10), "x")
    unsampled = pf.Design([stage.as_filter(10)], 10, "s").uncertainty(values)
    np.testing.assert_allclose(errors, unsampled[np.rint(np.arange(799) / 2).astype(int)])
