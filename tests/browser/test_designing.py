"""The helpers and tools around a design, worked in the built page."""

import json
import re

import numpy as np
import pytest
from page_driver import humming_csv, table
from scipy import signal

import pyfilters as pf

DRAWN = "view.model.renderers.map((renderer) => renderer.name)"


def test_hum_is_found_in_each_real_recording_whichever_channel_has_it(visitor, shared_data):
    entries = json.loads((shared_data / "manifest.json").read_text())
    readings = {entry["name"]: entry["reading"] for entry in entries if entry["reading"].get("hum")}
    assert len(readings) == 4
    for name, reading in readings.items():
        visitor.upload(shared_data / name)
        if "Give the sampling rate" in visitor.text():
            visitor.enter("Sampling rate", f"{1 / reading['interval']:g}")
        visitor.press("Find hum")
        measured = float(re.search(r"Mains hum at ([\d.]+) Hz", visitor.text())[1])
        assert measured == pytest.approx(reading["hum"]["frequency_hz"], abs=0.1)
        if visitor.design().has_response:
            assert abs(visitor.design().response(measured)) < 1e-3
        else:  # hum that wanders is given to the canceller, which only the data can measure
            said = visitor.page.inner_text(".headline")
            fell = re.search(r"Hum at [\d.]+ Hz fell from ([\d.]+) to ([\d.]+)", said)
            assert float(fell[1]) >= 30 * float(fell[2]) if fell else re.search(r"Hum of .* Hz removed", said)


def test_the_hum_helper_keeps_other_stages_and_says_when_there_is_no_hum(visitor):
    visitor.choose("Purpose", "Smooth")
    visitor.press("Find hum")
    assert [stage.type for stage in visitor.design().stages] == ["tanh", "sech_notch"]
    noise = np.random.default_rng(0).normal(size=5000)
    visitor.upload(("# fs = 1000\n" + "\n".join(map(str, noise))).encode())
    before = visitor.design()
    visitor.press("Find hum")
    assert "No mains hum" in visitor.text() and visitor.design() == before


def test_each_row_of_the_tolerance_table_is_adopted_and_meets_the_scheme(visitor):
    visitor.choose("Purpose", "Smooth")
    visitor.press("Tolerance", "tab")
    for label, text in (("Stop-band edge", "130"), ("Pass-band edge", "100"), ("Ripple", "0.5"), ("Attenuation", "50")):
        visitor.page.locator("#views").get_by_label(label, exact=True).fill(text)
        visitor.wait()
    assert "guide" in visitor.plot("detail-1", DRAWN)
    adopted = set()
    for button in visitor.page.locator("#views table button").all():
        button.click()
        design = visitor.wait().design()
        adopted.add(design.stages[0].type)
        passed, stopped = (np.abs(design.response(np.linspace(*band, 2000))) for band in ((0, 100), (130, 500)))
        assert np.ptp(20 * np.log10(passed)) < 0.5001 and 20 * np.log10(stopped.max()) < -49.99
        assert "meets the scheme" in visitor.text()
    assert len(adopted) == 7 and "equiripple" in adopted


def test_a_design_that_does_not_converge_says_so(visitor):
    visitor.choose("Purpose", "Smooth")
    visitor.choose("Filter type", "Equiripple")
    visitor.type("Weights", "2001")
    assert "converge" in visitor.alerts()
    visitor.type("Weights", "101")
    assert not visitor.alerts() and visitor.design().taps.size == 101


def test_stages_are_added_moved_muted_removed_and_brought_back(visitor):
    def chain():
        return [(stage.type, stage.muted) for stage in visitor.design().stages]

    visitor.press("Add stage")
    visitor.press("Move stage 2 up")
    assert chain() == [("tanh", False), ("sech_notch", False)]
    visitor.page.get_by_title("Untick to mute stage 2").first.click()
    visitor.wait().press("Remove stage 1")
    assert chain() == [("sech_notch", True)]
    _, before, after = table(visitor.download()).T
    np.testing.assert_array_equal(after, before)
    visitor.press("Undo")
    assert chain() == [("tanh", False), ("sech_notch", True)]
    visitor.press("Redo")
    assert chain() == [("sech_notch", True)]


def test_a_pinned_design_is_on_every_plot(visitor):
    visitor.press("Pin")
    visitor.choose("Filter type", "Butterworth")
    assert all("pinned" in visitor.plot(slot, DRAWN) for slot in ("signal", "spectrum"))
    for view in ("Weights and step", "Gain and phase", "Poles", "Window", "Removed"):
        visitor.press(view, "tab")
        assert "pinned" in visitor.plot("detail-1", DRAWN), view
    visitor.press("Unpin")
    assert "pinned" not in visitor.plot("signal", DRAWN)


def test_rounding_moves_the_poles_until_the_filter_is_unstable_and_not_applied(visitor):
    exact = pf.Design([pf.Butterworth("lowpass", 10, 4, zero_phase=False)], 1000, "s", edges="zero")
    visitor.upload(humming_csv(fs=1000)[0])
    visitor.paste_link(exact.to_link())
    visitor.press("Poles", "tab")
    visitor.unfold("Ends, gaps and rounding")
    visitor.choose("Rounding", "Fixed point, N bits")
    visitor.type("Bits", "16")
    sos = visitor.design().sos
    assert not np.array_equal(sos, exact.sos) and not (sos[:, 4:] * 2**15 % 1).any()
    assert "pinned" in visitor.plot("detail-1", DRAWN)
    _, before, after = table(visitor.download()).T
    np.testing.assert_allclose(after, signal.sosfilt(sos, before), atol=1e-9)
    visitor.type("Bits", "6")
    assert "unstable" in visitor.alerts() and "Keep more bits" in visitor.alerts()


def test_a_point_of_a_drawn_response_is_dragged(visitor):
    visitor.paste_link(pf.Design([pf.ResponsePoints([0, 100, 200, 500], [1, 1, 0, 0], 101)], 1000, "s").to_link())
    visitor.press("Gain and phase", "tab")
    visitor.drag("detail-1", (200, 0), (300, 0.5))
    stage = visitor.design().stages[0]
    assert (stage.frequencies[2], stage.gains[2]) == pytest.approx((300, 0.5), rel=0.04)


def test_a_grids_cutoff_and_its_profile_are_dragged(visitor):
    visitor.choose("Source", "Rings")
    visitor.choose("Filter type", "Tanh, radial")
    cutoff = visitor.design().stages[0].cutoff
    visitor.drag("spectrum", (cutoff, None), (2 * cutoff, None))
    assert visitor.design().stages[0].cutoff == pytest.approx(2 * cutoff, rel=0.03)
    visitor.press("Profile", "tab")
    x, y = (float(visitor.control(f"Through {axis}").input_value()) for axis in "xy")
    width = visitor.plot("map-input", "view.model.x_range.end - view.model.x_range.start")
    visitor.drag("map-input", (x, y), (x + width / 5, y))
    assert float(visitor.control("Through x").input_value()) == pytest.approx(x + width / 5, abs=width / 50)
