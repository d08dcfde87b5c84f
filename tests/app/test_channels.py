"""Many channels at once, and what a drag leaves for later."""

import re

import numpy as np
import pytest
from page_driver import csv_of

import pyfilters as pf

SAMPLES = 4000


@pytest.fixture
def eeg(app):
    noise = np.random.default_rng(0).normal(size=(6, SAMPLES)).cumsum(axis=1)
    app.upload(csv_of({"time (s)": np.arange(SAMPLES) / 200} | {f"E{n} (uV)": row for n, row in enumerate(noise)}))
    app.send("link", text=pf.Design([pf.Tanh("lowpass", 30, 10)], 200, "s").to_link(), finish=False)
    app.send("zoom", group="time", x=[10, 11], y=[0, 1])
    return app


def lanes(app):
    """The filtered values that the stack shows, and the samples that they are at."""
    chart, mark = app.chart("signal"), app.mark("signal", "After")
    count = len(chart.lanes.names)
    middle, size = np.array(chart.lanes.scales[-1]).T[:, :, None]
    heights = mark.y.reshape(count, -1)[:, :-1] + np.arange(count)[:, None]
    return middle + size * heights, np.rint(200 * mark.x[: heights.shape[1]]).astype(int)


@pytest.mark.parametrize("finish", [False, True])
def test_the_stack_shows_each_ticked_channels_own_result(eeg, finish):
    eeg.set(eeg.state.channels[2], False)
    eeg.set("Cutoff", "20", finish=finish)
    drawn, at = lanes(eeg)
    channels = eeg.state.source.series.channels
    assert len(drawn) == 5
    np.testing.assert_allclose(drawn, [eeg.state.design.apply(channels[name])[at] for name in eeg.state.channels])


def test_a_drag_filters_only_the_stretch_in_view_of_the_other_channels(eeg, monkeypatch):
    sizes, apply = [], pf.Design.apply
    monkeypatch.setattr(
        pf.Design, "apply", lambda self, values, **more: sizes.append(values.size) or apply(self, values, **more)
    )
    eeg.set("Cutoff", "20", finish=False, out_of_sight=["views"])
    assert 0 < sum(sizes) < SAMPLES + 6 * 400


def test_a_plot_that_is_out_of_sight_waits_for_the_end_of_a_drag(app):
    drawn = app.chart("spectrum")
    app.set("Width", "9", finish=False, out_of_sight=["spectrum", "views"])
    assert app.chart("spectrum") is drawn and app.state.results.unfinished
    app.send("finish")
    assert app.chart("spectrum").handles["width frequencies 0 0.5"].x == 54.5


def test_unlike_channels_open_one_at_a_time(app):
    wave = np.sin(np.arange(100) / 5)
    app.upload(csv_of({"time (s)": np.arange(100), "wind (m/s)": wave, "rain (mm)": wave, "air (K)": wave}))
    assert app.chart("signal").lanes is None
    app.set("Channel", "")
    assert len(app.chart("signal").lanes.names) == 3


def test_a_record_that_is_too_short_for_a_band_says_so(app):
    app.upload(csv_of({"time (s)": np.arange(12), "level": np.random.default_rng(0).normal(size=12)}))
    app.send("link", text=pf.Design([pf.RunningMean(31)], 1, "s").to_link())
    assert app.mark("signal", "Too short").shape == "ribbon"


def test_replaced_samples_are_marked_in_their_lanes(eeg):
    eeg.state.source.series.channels[eeg.state.channels[3]][2100] += 500
    eeg.state.results.forget()
    eeg.send("link", text=pf.Design([pf.Despike(11, 30)], 200, "s").to_link())
    eeg.send("zoom", group="time", x=[10, 11], y=[0, 1])
    rings = eeg.chart("signal").marks[-1]
    assert rings.x.tolist() == [10.5] and rings.y.round().tolist() == [-3]


def test_a_drag_draws_nearly_the_true_ends_and_its_end_draws_them_exactly(app):
    app.set("Purpose", "smooth", finish=False)
    app.send("zoom", group="time", x=[0, 1], y=[0, 1], finish=False)
    app.set("Cutoff", "30", finish=False, out_of_sight=[])
    rough = app.mark("signal", "After").y
    assert app.state.results.unfinished
    app.send("finish")
    exact = app.state.design.apply(*app.state.source.series.channels.values())[: rough.size]
    np.testing.assert_array_equal(app.mark("signal", "After").y, exact)
    np.testing.assert_allclose(rough, exact, atol=0.03 * np.ptp(exact))


def test_the_headline_gives_an_integrals_range_in_its_own_unit(app):
    app.set("Source", "earthquake")
    app.set("Recipe", "Strong motion, to velocity")
    headline = app.session.screen.forms["status"][0].properties["label"]
    assert headline.startswith("The result is the integral") and headline.endswith(" m/s.")


def test_one_unchanged_channel_does_not_speak_for_the_others(app):
    time = np.arange(600)
    app.upload(csv_of({"time (s)": time, "level (m)": np.sin(time / 9), "rain (mm)": 0.2 * (time % 17 == 0)}))
    app.send("link", text=pf.Design([pf.Despike(21, 5)], 1, "s").to_link())
    app.set("Channel", "level (m)")
    assert re.search("In level.*: The data are unchanged", app.text())
