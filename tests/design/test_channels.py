"""A chain for each channel."""

import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf

RANDOM = np.random.default_rng(0)
SERIES = pf.Series.from_arrays({name: RANDOM.normal(size=400) for name in ("level", "ec", "rain")}, fs=4, unit="hour")
DESIGN = pf.Design(
    [pf.Median(5, channels=["level"]), pf.RunningMean(3, channels=["level", "ec"]), pf.Derivative(channels="ec")],
    fs=4,
    unit="hour",
)


def test_each_channel_gets_its_own_chain():
    result = DESIGN.filter(SERIES).channels
    level, ec = (pd.Series(SERIES.channels[name]) for name in ("level", "ec"))
    level = level.rolling(5, center=True).median().rolling(3, center=True).mean()
    np.testing.assert_allclose(result["level"][5:-5], level[5:-5], atol=1e-12)
    np.testing.assert_allclose(result["ec"][5:-5], np.gradient(ec.rolling(3, center=True).mean(), 0.25)[5:-5])
    np.testing.assert_array_equal(result["rain"], SERIES.channels["rain"])
    assert list(result) == list(SERIES.channels)


@pytest.mark.parametrize("name", SERIES.channels)
def test_a_channels_plain_chain_gives_the_same(name):
    own = DESIGN.for_channel(name)
    assert not own.channels_differ and all(stage.channels is None for stage in own.stages)
    np.testing.assert_array_equal(own.apply(SERIES.channels[name]), DESIGN.apply_series(SERIES)[name])
    np.testing.assert_array_equal(own.uncertainty(SERIES.channels[name]), DESIGN.uncertainty_series(SERIES, name))


def test_units_follow_each_chain():
    series = SERIES.with_channels(SERIES.channels, {"level": "m", "ec": "uS", "rain": "mm"})
    assert DESIGN.filter(series).channel_units == {"level": "m", "ec": "uS/hour", "rain": "mm"}


@pytest.mark.parametrize(
    "use",
    [
        lambda design: design.apply(np.zeros(50)),
        lambda design: design.filter(np.zeros(50)),
        lambda design: design.response([0.1]),
        lambda design: design.taps,
        lambda design: design.stream(),
        lambda design: design.uncertainty(np.zeros(50)),
        *(lambda design, form=form: pf.export_design(design, form) for form in ("csv", "python", "matlab", "c")),
    ],
)
def test_what_needs_one_chain_refuses_and_points_to_for_channel(use):
    with pytest.raises(pf.DesignError, match="for_channel") as refused:
        use(pf.Design([pf.Binomial(), pf.RunningMean(3, channels=["ec"])], fs=4))
    assert (refused.value.stage, refused.value.parameter) == (1, "channels")


def test_a_muted_stage_makes_no_difference_between_channels():
    design = pf.Design([pf.Binomial(), pf.Median(3, channels=["absent"], muted=True)], fs=4, unit="hour")
    np.testing.assert_array_equal(design.filter(SERIES).channels["ec"], design.apply(SERIES.channels["ec"]))


def test_data_that_lack_a_named_channel_are_refused():
    with pytest.raises(pf.DesignError, match=r"ec.*does not have.*level") as refused:
        DESIGN.filter(SERIES.with_channels({"level": SERIES.channels["level"]}))
    assert (refused.value.stage, refused.value.parameter) == (1, "channels")


@pytest.mark.parametrize("channels", [[], [1], 3, [None]])
def test_channels_are_names(channels):
    with pytest.raises(pf.DesignError, match="one or more names"):
        pf.Median(3, channels=channels)


def test_channels_show_in_the_repr_only_if_given():
    assert repr(pf.Median(3)) == "Median(length=3)"
    assert repr(pf.Median(3, channels=["a"])) == "Median(length=3, channels=('a',))"


@pytest.mark.parametrize("stage", [pf.Keep(1, 5, channels="ec"), pf.Resample(1, channels="ec")])
def test_channels_cannot_end_on_different_times(stage):
    design = pf.Design([pf.Binomial(), stage], fs=4, unit="hour")
    with pytest.raises(pf.DesignError, match="other times") as refused:
        design.filter(SERIES)
    assert refused.value.stage == 1
    assert design.filter(SERIES, channels=["ec"]).time.size < SERIES.time.size


def test_a_last_stage_is_last_in_its_own_channels_only():
    pf.Design(
        [pf.Aggregate("day", channels="a"), pf.Median(3, channels="b"), pf.Aggregate("24 h", channels="b")], 4, "hour"
    )
    with pytest.raises(pf.DesignError, match="must be the last"):
        pf.Design([pf.Aggregate("day", channels="a"), pf.Median(3)], 4, "hour")
    with pytest.raises(pf.DesignError, match="different times") as refused:
        pf.Design([pf.Aggregate("day", channels="a"), pf.Aggregate("hour", channels="b")], 4, "hour")
    assert (refused.value.stage, refused.value.parameter) == (1, "per")


@pytest.mark.parametrize("format", ["csv", "original"])
def test_filled_values_are_saved_where_the_file_had_no_rows(format):
    rows = [f"2024-01-01 00:{minute:02},{minute}\n" for minute in range(30) if minute not in (5, 6)]
    series = pf.read_series("".join(["time,x\n", *rows]).encode())
    result = pf.Design([pf.Fill("line")], series.fs, series.unit).filter(series)
    saved = pd.read_csv(io.BytesIO(pf.write_series(series, result, format=format)), parse_dates=["time"])
    assert saved.time.dt.minute.tolist() == saved.iloc[:, -1].round(9).tolist() == list(range(30))


@pytest.mark.parametrize("keep_filled", [False, True])
def test_directions_with_no_stage_come_back_bit_for_bit(keep_filled):
    wind = np.array([360, 0, 17.3, np.nan, 359.9, 123.456])
    series = pf.Series({"wind": wind, "speed": wind}, np.arange(6.0), 1.0, "s", angles={"wind": 360})
    result = pf.Design([pf.Binomial(channels="speed")], 1, "s", keep_filled=keep_filled).filter(series).channels["wind"]
    assert np.delete(result, 3).tolist() == np.delete(wind, 3).tolist() and np.isnan(result[3]) != keep_filled
