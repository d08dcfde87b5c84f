"""Scaling and the exponential average, against closed forms and pandas."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf

NOISE = 5 + np.random.default_rng(0).normal(size=2000)


def test_scaling_changes_the_values_and_the_unit_that_later_steps_build_on():
    series = pf.Series.from_arrays({"a": np.ones(5), "b": np.ones(5)}, fs=1, unit="s")
    series = dataclasses.replace(series, channel_units={"a": "g", "b": "g"})
    design = pf.Design([pf.Scale(980.665, 1, "cm/s²", channels=["a"]), pf.Integral()], 1, "s")
    result = design.filter(series)
    np.testing.assert_allclose(result.channels["a"], 981.665 * np.arange(5))
    assert dict(result.channel_units) == {"a": "cm/s", "b": "g·s"}


@pytest.mark.parametrize(("gain", "unit"), [(1, "V"), (-1, "V"), (1000, "")])
def test_an_old_unit_is_kept_only_while_it_is_true(gain, unit):
    assert pf.Design([pf.Scale(gain, 2)], 1).result_unit("V") == unit


def test_scaling_keeps_gaps_and_refuses_to_erase_the_data():
    np.testing.assert_array_equal(pf.Design([pf.Scale(2, 1)], 1).apply([1, np.nan, 3]), [3, np.nan, 7])
    with pytest.raises(pf.DesignError, match="zero"):
        pf.Scale(0)


@pytest.mark.parametrize("time_constant", [0.001, 0.05, 2])
def test_the_exponential_average_and_its_complement_equal_pandas(time_constant):
    average = pd.Series(NOISE).ewm(alpha=1 - np.exp(-1 / (100 * time_constant)), adjust=False).mean()
    for band, expected in (("lowpass", average), ("highpass", NOISE - average)):
        design = pf.Design([pf.ExponentialAverage(time_constant, band=band)], 100, "s")
        np.testing.assert_allclose(design.apply(NOISE), expected, atol=1e-9)


def test_a_cutoff_is_another_way_to_give_the_time_constant():
    stage = pf.ExponentialAverage(cutoff=2)
    assert (stage.time_constant, stage.cutoff) == pytest.approx((1 / (4 * np.pi), 2))
    assert "cutoff" not in stage.to_dict()
    assert abs(pf.Design([stage], 1000).response(2)) == pytest.approx(0.5**0.5, abs=1e-4)
    assert stage.rescaled(60).cutoff == pytest.approx(120)
    for both_or_neither in ({}, {"time_constant": 1, "cutoff": 1}):
        with pytest.raises(pf.DesignError, match="either"):
            pf.ExponentialAverage(**both_or_neither)
