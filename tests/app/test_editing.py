import math

import numpy as np
import pytest
from scipy import signal

import pyfilters as pf
from pyfilters.stages._registry import STAGE_TYPES


def test_it_opens_on_a_notch_that_removes_the_hum(app):
    before, after = app.mark("spectrum", "Before"), app.mark("spectrum", "After")
    line = np.abs(before.x - 50) < 0.2
    assert before.y[line].max() - after.y[line].max() > 30


@pytest.mark.parametrize("family", [key for key, kind in STAGE_TYPES.items() if hasattr(kind, "cutoffs")])
def test_the_cutoff_is_kept_when_the_family_changes(app, family):
    app.set("Purpose", "smooth")
    app.set("Cutoff", "37")
    app.set("Filter type", family)
    assert (app.state.stage.type, app.state.stage.band, app.state.stage.cutoff) == (family, "lowpass", 37)


def test_a_bad_value_stands_beside_its_control_and_the_last_result_stays_marked_stale(app):
    app.set("Purpose", "smooth")
    good, curve = app.state.design, app.mark("signal", "After").y
    app.set("Cutoff", "700")
    assert "Nyquist" in app.control("Cutoff")["error"]
    assert app.control("Cutoff")["value"] == "700"
    assert app.state.design == good
    assert app.chart("signal").stale
    np.testing.assert_array_equal(app.mark("signal", "After").y, curve)
    app.send("download")
    assert app.content is None
    app.set("Cutoff", "70")
    assert not app.chart("signal").stale


def test_band_edges_can_be_typed_one_at_a_time_past_each_other(app):
    app.set("Purpose", "band")
    app.set("Cutoff, lower", "200")
    app.set("Cutoff, upper", "300")
    assert app.state.stage.cutoff == (200, 300)


@pytest.mark.parametrize("periods", [("2", "8"), ("8", "2"), ("24 months", "8 years")])
def test_a_monthly_band_is_typed_as_periods_in_either_order(app, periods):
    app.set("Source", "seasons")
    app.set("Samples", "852")
    app.set("Purpose", "band")
    app.set("Cutoff, longer", periods[0])
    app.set("Cutoff, shorter", periods[1])
    assert app.state.stage.cutoff == pytest.approx((1 / 8, 1 / 2))
    assert app.state.design.response(1 / 4) == pytest.approx(1, abs=1e-3)
    assert not app.state.results.warnings


def test_the_papers_own_widths_can_be_typed(app):
    app.set("Give the width as the paper's c")
    app.set("c", "6.7")
    assert app.state.stage.width == pytest.approx(6.7 * 2 * math.acosh(2) / math.pi**2)
    app.set("Purpose", "smooth")
    app.set("Smoothness", "0.3")
    app.set("Cutoff", "60")
    assert app.state.stage.half_width == pytest.approx(4 * 0.3 * 60 / math.pi)
    app.set("Filter type", "gaussian")
    app.set("Sigma", "0.01")
    assert app.state.design.response(20) == pytest.approx(math.exp(-2 * (math.pi * 0.01 * 20) ** 2), abs=1e-4)


def test_stages_are_added_muted_reordered_and_removed_and_each_step_is_undone(app):
    notch = app.state.stage
    app.set("Add stage")
    lowpass = app.state.stage
    app.set("Move stage 2 up")
    assert app.state.design.stages == (lowpass, notch)
    app.send("control", key="on.1", value=False)
    assert app.state.design.response(50) == pytest.approx(1, abs=1e-3)
    app.set("Remove stage 2")
    for _ in range(4):
        app.set("Undo")
    assert app.state.design.stages == (notch,)
    app.set("Redo")
    assert app.state.design.stages == (notch, lowpass)


def test_a_whole_drag_is_one_step_to_undo(app):
    for x in (55.004, 60.004, 65.004):
        app.drag("spectrum", "frequencies 0", x)
    assert app.state.stage.frequencies == (65,)
    app.drag("spectrum", "width frequencies 0 0.5", 70, gesture="another")
    assert app.state.stage.width == 10
    app.set("Undo")
    app.set("Undo")
    assert app.state.stage.frequencies == (50,)


def test_a_dragged_pole_takes_its_conjugate_along_and_an_unstable_filter_is_shown_but_not_applied(app):
    app.set("Filter type", "pole_zero_notch")
    app.view("poles")
    app.drag("detail-1", "poles 0 1", 0.5, -0.6)
    assert sorted(signal.sos2zpk(app.state.design.sos)[1], key=np.imag) == pytest.approx([0.5 - 0.6j, 0.5 + 0.6j])
    app.drag("detail-1", "poles 0 0", 0.9, 0.6)
    assert "unstable" in app.text()
    assert app.chart("signal").stale
    assert np.hypot(app.mark("detail-1", "Poles").x, app.mark("detail-1", "Poles").y).min() > 1


def test_a_narrow_notch_is_drawn_to_its_depth(app):
    app.set("Frequencies", "60")
    app.set("Width", "0.01")
    app.set("Gain", "db")
    assert app.mark("spectrum", "Response").y.min() < -120


@pytest.mark.parametrize(
    "view", ["weights", "magnitude", "phase", "delay", "impulse", "step", "poles", "window", "removed"]
)
def test_a_pinned_design_is_on_every_plot(app, view):
    app.set("Pin")
    app.set("Filter type", "butterworth")
    app.view(view)
    for chart in app.session.screen.charts.values():
        assert "pinned" in [mark.colour for mark in chart.marks], chart.title


def test_rounding_moves_the_poles_from_where_they_were(app):
    app.set("Purpose", "smooth")
    app.set("Filter type", "butterworth")
    app.view("poles")
    exact = app.mark("detail-1", "Poles").x
    app.set("Rounding", "bits")
    app.set("Bits", "6")
    assert np.abs(np.sort(app.mark("detail-1", "Poles").x) - np.sort(exact)).max() > 1e-3
    assert app.mark("spectrum", "Not rounded").colour == "pinned"


def test_a_row_of_the_tolerance_table_is_adopted(app):
    app.set("Purpose", "smooth")
    app.view("tolerance")
    app.set("Stop-band edge", "80")
    app.set("Pass-band edge", "70")
    assert "does not meet" in app.chart("detail-1").title
    app.set("Adopt Elliptic")
    assert isinstance(app.state.stage, pf.Elliptic)
    assert "design meets" in app.chart("detail-1").title


def test_sound_is_audible_never_clipped_and_on_one_scale(app):
    sounds = {}
    for which in ("before", "after"):
        app.set(f"Play {which}")
        sounds[which], rate = np.frombuffer(app.content, "<f4"), app.effects[0]["rate"]
    frequencies, power = signal.welch(sounds["before"], rate, nperseg=4096)
    hum = np.abs(frequencies - 440).argmin()
    assert np.abs(sounds["before"]).max() == pytest.approx(0.7, abs=0.01)
    assert power[hum] > 1000 * signal.welch(sounds["after"], rate, nperseg=4096)[1][hum]
