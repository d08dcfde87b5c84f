"""A channel with a value in every n-th row is filtered as those values alone would be."""

import numpy as np
import pytest

import pyfilters as pf

HOURS = np.arange(3000) / 6
ROWS = slice(1, None, 6)
HOURLY = np.sin(HOURS[ROWS] / 9) + np.random.default_rng(0).normal(0, 0.05, 500)
HOURLY[[100, 101]], HOURLY[300] = np.nan, 9


def table(values=HOURLY, rows=ROWS):
    column = np.full(HOURS.size, np.nan)
    column[rows] = values
    return pf.Series.from_arrays({"waves": column, "wind": np.cos(HOURS / 5)}, 6, "hour")


@pytest.mark.parametrize(
    "stages",
    [
        [pf.Derivative()],
        [pf.RunningMean(5)],
        [pf.Integral()],
        [pf.Despike(11, 6), pf.Blank([(20, 30)]), pf.Tanh("lowpass", 0.1, 0.05)],
    ],
    ids=repr,
)
def test_it_equals_the_values_alone(stages):
    alone = pf.Series.from_arrays({"waves": HOURLY}, 1, "hour", start=1 / 6)
    design = pf.Design(stages, 6, "hour")
    result = design.filter(table()).channels["waves"]
    np.testing.assert_allclose(result[ROWS], design.filter(alone).channels["waves"], atol=1e-12)
    assert np.isnan(np.delete(result, ROWS)).all()
    np.testing.assert_array_equal(
        design.replaced_series(table(), "waves")[ROWS], design.replaced_series(alone, "waves")
    )
    np.testing.assert_allclose(
        design.uncertainty_series(table(), "waves")[ROWS], design.uncertainty_series(alone, "waves"), atol=1e-12
    )


@pytest.mark.parametrize("fs", [0.25, 1, 6, 12])
def test_resampling_puts_it_on_the_other_channels_times(fs):
    result = pf.Design([pf.Binomial(), pf.Resample(fs)], 6, "hour").filter(table(np.sin(HOURS[ROWS] / 9)))
    inside = (result.time > 30) & (result.time < 470)
    np.testing.assert_allclose(result.channels["waves"][inside], np.sin(result.time[inside] / 9), atol=0.005)


def test_a_sensor_may_take_up_another_minute_of_the_hour():
    rows = np.r_[1:1500:6, 1502:3000:6]
    slope = pf.Design([pf.Derivative()], 6, "hour").filter(table(2 * HOURS[rows], rows)).channels["waves"][rows]
    assert np.median(slope) == pytest.approx(2) and np.abs(slope - 2).max() < 0.2


def test_a_cutoff_that_its_rate_cannot_hold_is_told():
    with pytest.warns(pf.FilterWarning, match="“waves”: It has a value in one row of 6.*Nyquist"):
        pf.Design([pf.Butterworth("lowpass", 1)], 6, "hour").filter(table())


def test_a_plain_array_gets_a_warning():
    with pytest.warns(pf.FilterWarning, match="one sample in 6"):
        pf.Design([pf.Derivative()], 6).apply(table().channels["waves"])
