import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf

records = st.lists(st.sampled_from([0, 0, 1, 2, 2, 3, 20, 21, -9, np.nan, np.nan]), min_size=1, max_size=40).map(
    lambda values: pd.Series(values, dtype=float)
)


def applied(stage, values):
    return pf.Design([stage], fs=1).apply(np.array(values, float))


def piece_lengths(values, is_cut):
    return values.groupby(is_cut.cumsum()).transform("size")


@settings(max_examples=150)
@given(
    records,
    st.sampled_from([None, 0]),
    st.sampled_from([None, 20]),
    st.sampled_from([None, 2, 3]),
    st.sampled_from([None, 5]),
    st.sampled_from([1, 3]),
    st.sampled_from([0, 1, 50]),
)
def test_reject_equals_the_rules_written_in_pandas(values, below, above, stuck, leap, longest, widen):
    known = values.dropna()
    failed = (known < (-np.inf if below is None else below)) | (known > (above or np.inf))
    if stuck:
        failed |= piece_lengths(known, known.diff() != 0) >= stuck
    if leap and (known.diff().abs() > leap).any():
        median = known.rolling(2 * longest + 1, center=True, min_periods=1).median()
        failed |= (piece_lengths(known, known.diff().abs() > leap) <= longest) & ((known - median).abs() > leap / 2)
    failed = failed.reindex(values.index, fill_value=False).rolling(2 * widen + 1, center=True, min_periods=1).max()
    stage = pf.Reject(below, above, stuck, widen, leap=leap, longest=longest)
    np.testing.assert_array_equal(applied(stage, values), values.mask(failed > 0))


def test_an_excursion_goes_but_a_step_a_flood_and_the_samples_between_dropouts_stay():
    values = np.r_[np.full(30, 10.0), np.full(30, 20.0), 20 + 30 * 0.9 ** np.arange(40)]
    values[[8, 9, 12, 13]] = 0
    assert np.flatnonzero(np.isnan(applied(pf.Reject(leap=5), values))).tolist() == [8, 9, 12, 13]


@settings(max_examples=100)
@given(records, st.sampled_from(["line", "hold"]), st.sampled_from([1, 2, 100]))
def test_fill_equals_pandas_on_gaps_that_are_short_enough(values, method, max_gap):
    filled = values.ffill() if method == "hold" else values.interpolate(limit_area="inside")
    missing = values.isna()
    too_long = missing & (piece_lengths(values, missing != missing.shift()) > max_gap)
    np.testing.assert_allclose(applied(pf.Fill(method, max_gap), values), filled.mask(too_long), atol=1e-12)


def test_the_model_carries_a_wave_across_a_gap():
    wave = np.sin(0.3 * np.arange(1000))
    values = wave.copy()
    values[400:430] = values[700:760] = np.nan
    result = applied(pf.Fill("model", 30), values)
    np.testing.assert_allclose(result[:700], wave[:700], atol=1e-3)
    assert np.isnan(result[700:760]).all()


def test_a_line_follows_uneven_times_and_takes_the_short_way_round_a_compass():
    time = np.array([0, 1.27, 1.91, 3, 4.2])
    channels = {"x": np.where(time == 1.91, np.nan, 2 * time), "wind": np.array([340, 350, np.nan, 10, 20])}
    series = pf.Series(channels, time, 1.0, "s", regular=False, angles={"wind": 360})
    result = pf.Design([pf.Fill()], 1).filter(series).channels
    np.testing.assert_allclose(result["x"], 2 * time)
    assert result["wind"][2] == pytest.approx(350 + 20 * 0.64 / 1.73)


def test_what_is_rejected_can_be_filled_and_the_chain_survives_its_link():
    design = pf.Design([pf.Reject(above=100, widen=1), pf.Fill("line", 3)], 1)
    assert design.apply([0, 1, 9, 999, 9, 5, 6]).tolist() == [0, 1, 2, 3, 4, 5, 6]
    assert design.to_dict()["version"] == 3 and pf.load_design(design.to_link()) == design


def test_limits_that_would_reject_everything_are_refused():
    with pytest.raises(pf.DesignError, match="Every value is below 10 or above 5"):
        pf.Reject(10, 5)
