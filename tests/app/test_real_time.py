"""The switch for real time, as the page's session carries it out."""

import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf
from pyfilters.app.lessons import LESSONS

TIME = np.arange(2000) / 200
VOLTS = 3 + np.sin(7 * TIME) + 0.2 * np.random.default_rng(0).normal(size=2000)
CHAIN = [pf.Median(5), pf.Butterworth("lowpass", 10)]


@pytest.fixture
def live(app):
    app.upload(pd.DataFrame({"time (s)": TIME, "volts": VOLTS}).to_csv(index=False))
    app.send("link", text=pf.Design(CHAIN, 200, "s").to_link(""))
    app.set("Real time")
    return app


def downloaded(app):
    app.send("download")
    return pd.read_csv(io.BytesIO(app.content), comment="#").iloc[:, -1].to_numpy()


def test_the_plot_the_download_and_the_link_are_causal_until_the_switch_is_off(live):
    edited = pf.Design(CHAIN, 200, "s")
    expected = edited.causal().apply(VOLTS)
    np.testing.assert_allclose(downloaded(live), expected, atol=1e-6)
    lag = f"{1000 * edited.causal().delay / 200:.3g} ms"
    assert live.mark("signal", "After").legend == f"After, {lag} late"
    assert live.mark("signal", "After").y.max() == pytest.approx(expected.max())
    assert f"Lag {lag}; 10 multiplications for each sample; 80 bytes of state" in live.text()
    link = live.session.fragment()
    np.testing.assert_allclose(pf.load_design(link).apply(VOLTS), expected)
    live.set("Real time", False)
    np.testing.assert_allclose(downloaded(live), edited.apply(VOLTS), atol=1e-6)
    live.send("link", text=link)
    assert live.control("Real time")["value"]
    live.set("Real time", False)
    assert live.state.series_design.stages == edited.stages


def test_the_pinned_design_follows_the_switch_and_keeps_its_own_arithmetic(live):
    live.set("Pin")
    live.set("Arithmetic", "16")
    link = live.session.fragment()
    live.set("Unpin")
    live.send("link", text=link)
    assert live.state.pinned.real_time and live.state.pinned.full_scale is None
    live.set("Real time", False)
    assert live.state.pinned.zero_phase


def test_a_stage_with_no_live_form_says_what_runs_in_its_place(live):
    live.state.change_stages([pf.Detrend(), pf.Fill()], 0)
    live.send("refresh")
    assert "Stage 1 (Detrend) needs later samples" in live.text() and "Stage 2 (Fill)" in live.text()
    assert [(stage.type, stage.muted) for stage in live.state.series_design.stages] == [
        ("exponential_average", False),
        ("fill", True),
    ]
    live.set("Edit the substitute for stage 1")
    assert "Stage 1" not in live.text() and "α = 0.0009995" in live.text()


def test_q15_is_previewed_and_downloaded_with_its_saturation(live):
    live.set("Arithmetic", "16")
    assert live.control("Full scale")["value"] == "16" and "One count is 0.000488" in live.text()
    live.set("Full scale", "3.5")
    assert "Q15 saturates at" in live.text()
    assert downloaded(live).max() == live.mark("signal", "After").y.max() == pytest.approx(3.5, abs=2e-4)
    live.set("Raise the full scale")
    assert "saturates" not in live.text()
    live.set("Full scale", "0")
    assert "Full scale must be at least" in live.text()


@pytest.mark.parametrize("rounding", [None, "float32"])
def test_switching_back_from_q15_restores_the_design(live, rounding):
    live.set("Real time", False)
    live.state.change_design(live.state.altered(precision=rounding))
    before = live.state.design
    live.set("Real time")
    live.set("Arithmetic", "16")
    live.set("Real time", False)
    assert live.state.design == before
    live.set("Undo")
    assert live.control("Arithmetic")["value"] == "16"


def test_the_code_says_when_it_differs_from_the_plots_and_one_click_mends_that(live):
    live.set("Real time", False)
    live.view("code")
    live.set("Export as", "c-fixed")
    live.set("Turn on Real time")
    live.set("Use Q15 for all of them")
    live.set("Save filter.h")
    assert b"typedef int16_t" in live.content and b"bit for bit" in live.content


def test_the_price_of_an_exponential_average_is_two_multiplications(live):
    live.state.change_stages([pf.ExponentialAverage(0.1)], 0)
    live.send("refresh")
    assert "2 multiplications for each sample" in live.text()


def test_long_weights_are_warned_of_and_can_give_way(app):
    app.set("Real time")
    assert "an Arduino Uno has about" in app.text()
    app.set("Use a Pole-zero notch for less lag")
    assert "Arduino" not in app.text() and app.state.series_design.delay < 1


def test_an_exponential_average_is_set_by_its_time_constant_its_cutoff_or_a_drag(live):
    live.set("Filter type", "exponential_average")
    live.set("Time constant", "100 ms")
    assert f"α = {1 - np.exp(-1 / 20):.4g}" in live.text()
    live.drag("spectrum", "cutoff", 5)
    assert live.state.stage.cutoff == pytest.approx(5, rel=0.01)
    live.set("Give the cutoff instead of the time constant")
    live.set("Cutoff", "2")
    assert live.state.stage.time_constant == pytest.approx(1 / (4 * np.pi))


def test_the_lesson_on_lag_opens_in_real_time(app):
    lesson = next(lesson for lesson in LESSONS if lesson.key == "lag")
    app.send("link", text=pf.design.pack_link(lesson.document, ""))
    assert [mark.legend[-10:] for mark in app.chart("signal").marks if "late" in mark.legend] == ["49 ms late"] * 2
    app.set("Real time", False)
    assert app.state.pinned.delay == 0 < app.state.series_design.delay


def test_the_table_designs_for_the_rounding_and_the_verdict_gives_the_margin(app):
    app.state.change_work(tolerance=pf.Tolerance("lowpass", 40, 60, 0.5, 60))
    app.view("tolerance")
    app.set("No delay (two passes)", False)
    app.set("Adopt Elliptic")
    app.set("Rounding", "bits")
    assert "does not meet the scheme: it misses the ripple by" in app.chart("detail-1").title
    app.set("Rounding", "float32")
    app.set("Adopt Elliptic")
    assert "meets the scheme, with 0.00" in app.chart("detail-1").title


def test_a_dragged_root_stirs_no_axis_and_a_real_one_can_leave_the_axis(app):
    app.state.change_stages([pf.PolesZeros([-1, -1], [0.5 + 0.5j])], 0)
    app.view("poles")
    axes = app.chart("detail-1").x
    app.drag("detail-1", "poles 0 0", 0.9, 0.7)
    assert app.chart("detail-1").x == axes and app.state.stage.poles == (0.9 + 0.7j,)
    app.drag("detail-1", "zeros 0 0", -0.99, 0.05)
    assert app.state.stage.zeros == (-1, -1)
    app.drag("detail-1", "zeros 0 0", -0.3, 0.6)
    assert app.state.stage.zeros == (-0.3 + 0.6j,)
