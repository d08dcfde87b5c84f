"""A chain for each channel, and stretches that are selected on the plot and repaired."""

import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf
from pyfilters.app._spelling import read_quantity, read_samples, split_frequencies
from pyfilters.app.state._source import from_data
from pyfilters.data import Annotation

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")

HOURS = pd.date_range("2024-03-01", periods=480, freq="h")
LEVEL = np.round(1 + 0.1 * np.sin(np.arange(480) / 40), 4)


def shown_with(app, *stages):
    app.state.change_stages(list(stages), 0)
    app.send("refresh")
    return app


@pytest.fixture
def station(app):
    """Unlike channels by the hour, with no stage. The level jumps by 0.5 at noon on the 11th."""
    columns = {"level (m)": LEVEL + 0.5 * (HOURS >= "2024-03-11 12:00"), "rain (mm)": np.arange(480) % 7 / 2}
    app.upload(pd.DataFrame(columns | {"air (K)": 280 + LEVEL}, HOURS.rename("when")).to_csv())
    app.set("Channel", "level (m)")
    return shown_with(app)


def after(app, channel):
    table = pd.read_csv(io.BytesIO(app.saved()), index_col=0, parse_dates=True)
    return table[[name for name in table if name.startswith(channel)][-1]]


def select(app, start, stop):
    app.set("Select")
    app.set("Stretch from", start)
    app.set("Stretch to", stop)


def listed(app):
    return [node.properties["label"] for node in app.nodes() if str(node.properties.get("key")).startswith("edit.")]


def test_a_dragged_stretch_is_marked_bad_in_the_channel_on_show_and_undone(station):
    station.set("Select", [HOURS[30].timestamp() * 1000 + 1, HOURS[10].timestamp() * 1000 - 1])
    assert station.control("Stretch from")["value"] == "2024-03-01 10:00"
    station.set("Mark it bad")
    assert np.flatnonzero(after(station, "level").isna()).tolist() == list(range(10, 31))
    assert after(station, "rain").notna().all()
    (band,) = (mark for mark in station.chart("signal").backdrop if mark.legend != "Worth a look")
    assert (band.legend, band.x[0], band.y[0]) == ("Marked bad", *(HOURS[at].timestamp() * 1000 for at in (10, 30)))
    station.drag("signal", "span 0 1", HOURS[40].timestamp() * 1000)
    assert after(station, "level").isna().sum() == 31
    station.set("Undo")
    station.set("Undo")
    assert after(station, "level").notna().all()


def test_repairs_go_before_the_filters_and_a_second_bad_stretch_joins_the_first(station):
    shown_with(station, pf.Despike(5, channels=["level (m)"]), pf.RunningMean(3))
    for start, stop, action in (
        ("2024-03-02", "2024-03-02", "Mark it bad"),
        ("2024-03-03", "2024-03-15", "Keep only this"),
        ("2024-03-11", "2024-03-12", "Remove the jump"),
        ("2024-03-05 03:00", "2024-03-05 04:00", "Mark it bad"),
        ("2024-03-04", "2024-03-14", "Keep only this"),
    ):
        select(station, start, stop)
        station.set(action)
    stages = station.state.design.stages
    assert [stage.type for stage in stages] == ["blank", "despike", "shift", "keep", "running_mean"]
    assert len(stages[0].spans) == 2 and stages[2].at == "2024-03-11T12:00"
    level = after(station, "level")
    assert (level.index[0], level.index[-1]) == (pd.Timestamp("2024-03-04"), pd.Timestamp("2024-03-14 23:00"))
    np.testing.assert_allclose(level.dropna(), pd.Series(LEVEL, HOURS)[level.dropna().index], atol=0.003)


@pytest.mark.parametrize(
    ("start", "stop", "words"),
    [
        ("2024-03-09", "2024-03-02", "before it starts"),
        ("2031-01-01", "2031-02-01", "outside the record"),
        ("2024-03-02", "2024-13-45", "not a date"),
    ],
)
def test_a_stretch_that_cannot_be_is_explained_beside_its_boxes(station, start, stop, words):
    select(station, start, stop)
    assert words in str([node.to_json() for node in station.session.screen.forms["stretch"]])
    station.set("Mark it bad")
    assert not station.state.design.stages and station.saved()


def test_a_date_on_an_undated_axis_is_refused_and_the_stage_stays(app):
    select(app, "1", "2500 ms")
    app.set("Keep only this")
    app.set("To", "2024-03-01")
    assert "no dates" in app.control("To")["error"]
    assert app.state.stage == pf.Keep(1, 2.5) and app.saved() is None


def test_the_spectrum_is_that_of_the_selected_stretch(app):
    time = np.arange(4000) / 200
    series = pf.Series.from_arrays({"x": np.sin(2 * np.pi * np.where(time < 10, 20, 70) * time)}, 200, "s")
    app.state.show_data(from_data("two tones", series))
    shown_with(app).set("Axis", "linear")
    select(app, "1", "9")
    app.set("Its spectrum")
    for stretch, tone in ((["1", "9"], 20), (["11", "19"], 70)):
        app.set("Stretch to", stretch[1])
        app.set("Stretch from", stretch[0])
        mark = app.mark("spectrum", "Before")
        assert mark.x[mark.y > mark.y.max() - 20] == pytest.approx(tone, abs=1)


def test_each_channel_lists_its_own_chain_and_a_change_of_type_keeps_the_channel(station):
    station.set("Add stage")
    station.set("Filter type", "median")
    assert station.state.stage.channels == ("level (m)",)
    station.set("Channel", "rain (mm)")
    assert not listed(station) and "No stage applies to rain (mm)" in station.text()
    station.set("Add stage")
    assert [title[:7] for title in listed(station)] == ["2. Tanh"]
    station.set("Applies to", "several")
    station.send("control", key="applies.2", value=True)
    station.send("control", key="applies.1", value=False)
    assert (station.state.stage.channels, station.state.display.channel) == (("air (K)",), "air (K)")
    np.testing.assert_array_equal(after(station, "rain"), np.arange(480) % 7 / 2)
    station.set("Applies to", "all")
    station.set("Channel", "level (m)")
    assert len(listed(station)) == 2


def test_rain_is_summed_while_the_rest_is_averaged_and_all_share_the_period(station):
    station.set("Add stage")
    station.set("Filter type", "aggregate")
    station.set("Channel", "rain (mm)")
    station.set("This channel", "sum")
    station.set("Other period", "2 days")
    np.testing.assert_allclose(after(station, "rain"), (np.arange(480) % 7 / 2).reshape(10, 48).sum(axis=1))
    np.testing.assert_allclose(after(station, "air"), 280 + LEVEL.reshape(10, 48).mean(axis=1))


def test_annotations_are_drawn_and_the_bad_ones_marked_in_one_click(app):
    notes = (Annotation(1, 2, "BAD_blink"), Annotation(3, 3, "<b>stimulus</b>"), Annotation(5, 5.5, "bad"))
    series = pf.Series.from_arrays({"a": np.arange(100.0), "b": np.arange(100.0)}, 10, "s")
    app.state.show_data(
        from_data("notes", dataclasses.replace(series, origin=dataclasses.replace(series.origin, annotations=notes)))
    )
    shown_with(app)
    assert app.chart("signal").backdrop[0].texts == [note.text for note in notes]
    app.set("Mark the file's 2 BAD annotations as bad")
    assert np.flatnonzero(after(app, "b").isna()).tolist() == [*range(10, 21), *range(50, 56)]
    assert "BAD annotation" not in app.text()


def test_the_baseline_is_drawn_over_the_data_and_follows_its_slider(app):
    x = np.arange(1000)
    floor = 50 + 20 * np.sin(x / 150)
    peaks = 40 * np.exp(-(((x - 400) / 6) ** 2)) + np.random.default_rng(0).normal(scale=0.2, size=x.size)
    app.state.show_data(from_data("peaks", pf.Series.from_arrays({"counts": floor + peaks}, 1, "cm-1")))
    shown_with(app, pf.Baseline())
    np.testing.assert_allclose(app.mark("signal", "Baseline").y, floor, atol=1)
    assert "Listen" not in app.text() and "Taper" not in app.text() and "Rounding" not in app.text()
    slider = app.control("Stiffness")["slider"]
    assert slider["low"] < slider["value"] < slider["high"]
    app.set("Stiffness", "1e14", finish=False, out_of_sight=[])
    assert np.abs(np.diff(app.mark("signal", "Baseline").y, 2)).max() < 1e-5


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2 km", "m", 2000),
        ("3000 m/s", "m/s", 3000),
        ("3 km/s", "m/s", 3000),
        ("2 m/ms", "m/s", 2000),
        ("45°", "degrees", 45),
        ("60 dB", "dB", 60),
        ("50 uV", "mV", 0.05),
        ("2,5 uS/cm", "uS/cm", 2.5),
        ("1e3", "m", 1000),
        ("1/4 hour", "s", 900),
    ],
)
def test_a_box_takes_its_unit(text, unit, value):
    assert read_quantity(text, unit) == value


@pytest.mark.parametrize(("text", "unit"), [("2 km", "s"), ("3 m", "m/s"), ("3 m/s", "m"), ("2 ms", "m"), ("4 Hz", "")])
def test_another_kind_of_unit_is_refused(text, unit):
    with pytest.raises(pf.FilterError, match="setting"):
        read_quantity(text, unit)


def test_a_length_in_samples_may_be_typed_as_a_time():
    assert [read_samples(text, 4, "hour", odd=True) for text in ("1 day", "75 min", "7 samples")] == [97, 5, 7]


def test_a_decimal_comma_in_a_list_is_read_or_asked_about(app):
    app.set("Frequencies", "49,9")
    assert app.state.stage.frequencies == (49.9,)
    assert [split_frequencies(text) for text in ("50,100", "49,9, 99,8")] == [["50", "100"], ["49,9", "99,8"]]
    app.set("Frequencies", "49,95")
    assert "one number or two" in app.control("Frequencies")["error"]


def test_a_rate_is_typed_with_its_unit(app):
    app.upload("\n".join(str(n * n % 17 / 3) for n in range(300)))
    app.set("Sampling rate", "1 kHz")
    assert (app.state.design.fs, app.state.design.unit) == (1000, "s")


def test_the_headline_is_dimmed_during_a_drag_and_measured_at_its_end(app):
    def headline():
        return app.session.screen.forms["status"][0].properties

    before = headline()["label"]
    app.set("Frequencies", "70", finish=False, out_of_sight=[])
    assert "dimmed" in headline()["look"]
    app.send("finish")
    assert headline()["look"] == "headline" and headline()["label"] != before


def test_a_band_comes_back_after_going_through_the_others(app):
    shown_with(app, pf.Tanh("bandpass", (13, 35), (2, 3)))
    for band in ("lowpass", "highpass", "bandstop", "bandpass"):
        app.set("Band", band)
    assert app.state.stage == pf.Tanh("bandpass", (13, 35), (2, 3))


def test_a_low_band_gets_an_axis_that_suits_it(app):
    app.send("zoom", group="spectrum linear", x=None, y=None)
    assert shown_with(app, pf.Butterworth("bandpass", (0.5, 2))).chart("spectrum").x.scale == "log"
    assert shown_with(app, pf.Butterworth("bandpass", (50, 200))).chart("spectrum").x.scale == "linear"
