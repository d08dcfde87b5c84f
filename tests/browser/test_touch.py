import json
from xml.etree import ElementTree

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from page_driver import humming_csv

import pyfilters as pf


def test_a_cutoff_and_its_width_are_dragged_on_the_spectrum(visitor):
    visitor.choose("Purpose", "Smooth")
    visitor.type("Cutoff", "50")
    visitor.type("Half-width", "20")
    visitor.show_all("spectrum")
    visitor.drag("spectrum", (50, None), (200, None))
    cutoff = visitor.design().stages[0].cutoff
    assert cutoff == pytest.approx(200, abs=2)
    assert float(visitor.control("Cutoff").input_value()) == cutoff
    visitor.drag("spectrum", (cutoff + 20, None), (cutoff + 60, None))
    assert visitor.design().stages[0].half_width == pytest.approx(60, abs=2)


def test_a_pole_is_dragged_and_its_conjugate_follows(visitor):
    visitor.paste_link(pf.Design([pf.PolesZeros([-1], [0.5 + 0.5j])], 100, "s").to_link())
    visitor.press("Poles", "tab")
    visitor.drag("detail-1", (0.5, -0.5), (-0.2, -0.7))
    poles, _ = pf.poles_and_zeros(visitor.design())
    assert sorted(poles, key=np.imag) == pytest.approx([-0.2 - 0.7j, -0.2 + 0.7j], abs=0.02)


def test_zooming_refines_a_long_record(visitor):
    visitor.show_all("signal")
    visitor.zoom(5, 6)
    times = visitor.plot("signal", "[...view.model.renderers.at(-1).data_source.data.x]")
    assert times[0] == pytest.approx(5, abs=0.05)
    np.testing.assert_allclose(np.diff(times), 0.001)


def test_maps_move_together_in_true_aspect_and_show_values(visitor):
    visitor.choose("Source", "Rings")
    visitor.page.locator("[data-slot=map-input]").get_by_role("button", name="Zoom in").click()
    visitor.wait()
    ranges = "[view.model.x_range.start, view.model.x_range.end, view.model.y_range.start, view.model.y_range.end]"
    left, right, bottom, top = visitor.plot("map-input", ranges)
    assert visitor.plot("map-residual", ranges) == pytest.approx([left, right, bottom, top], abs=0.03 * (right - left))
    assert (right - left) / (top - bottom) == pytest.approx(
        visitor.plot("map-input", "view.frame.bbox.aspect"), rel=0.01
    )
    visitor.page.locator("[data-slot=map-filtered] .canvas").hover(position={"x": 170, "y": 90})
    visitor.page.locator(".bk-tooltip-row-label", has_text="value").wait_for()


def test_plots_are_saved_as_pictures(visitor):
    picture = visitor.download("Save as PNG")
    assert picture.startswith(b"\x89PNG") and len(picture) > 10_000
    drawing = ElementTree.fromstring(visitor.download("Save as SVG"))
    assert "Time (s)" in [node.text for node in drawing.iter()]
    assert max(len(node.get("d", "")) for node in drawing.iter()) > 10_000


def test_the_signal_is_played(visitor):
    visitor.page.evaluate("""() => {
        const { start } = AudioBufferSourceNode.prototype;
        AudioBufferSourceNode.prototype.start = function () { window.played = this.buffer; start.call(this); };
    }""")
    visitor.press("Play after")
    assert visitor.page.evaluate("played.duration") >= 2
    assert 0.3 < visitor.page.evaluate("played.getChannelData(0).reduce((a, b) => Math.max(a, Math.abs(b)))") < 1


def test_the_formula_is_typeset_and_the_link_is_a_qr_code(visitor):
    visitor.press("Formula", "tab")
    visitor.page.locator(".formula svg").first.wait_for()
    visitor.press("Share / open")
    # A QR code's side is 17 + 4 × its version, and here has a border of 4; its corner is a ring of 7.
    side, corner = visitor.page.locator("canvas.qr").evaluate(
        "qr => [qr.width, [...qr.getContext('2d').getImageData(4, 7, 8, 1).data].filter((_, at) => at % 4 === 0)]"
    )
    assert (side - 25) % 4 == 0 and side > 45
    assert corner == [0, 255, 0, 0, 0, 255, 0, 255]


def test_a_design_is_saved_and_opened_as_a_file(visitor):
    visitor.type("Width", "7")
    visitor.press("Share / open")
    saved = visitor.download("Save design")
    assert json.loads(saved)["stages"][0]["width"] == 7
    visitor.press("Close")
    visitor.type("Width", "9")
    visitor.control("Open a saved design").set_input_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": saved}
    )
    assert visitor.wait().control("Width").input_value() == "7"


def test_the_keyboard_alone_sets_a_filter_and_changes_the_view(visitor):
    keyboard = visitor.page.keyboard
    visitor.page.get_by_label("Data file").focus()
    for _ in range(20):
        keyboard.press("Tab")
        if visitor.page.evaluate("document.activeElement.ariaLabel") == "Frequencies slider":
            break
    for _ in range(5):
        keyboard.press("ArrowRight")
    assert visitor.wait().design().stages[0].frequencies[0] > 52
    keyboard.press("Control+z")
    assert visitor.wait().design().stages[0].frequencies == (50,)
    visitor.page.get_by_role("tab", name="Weights and step").press("ArrowRight")
    assert visitor.wait().page.get_by_role("tab", selected=True).inner_text() == "Gain and phase"


def test_every_control_has_a_tooltip_and_axe_finds_nothing_serious(visitor):
    def audit():
        controls = visitor.page.locator("input, select, textarea, button, summary, a")
        assert controls.evaluate_all("all => all.filter((c) => !c.title && !c.hidden).map((c) => c.outerHTML)") == []
        found = Axe().run(visitor.page).response["violations"]
        assert [
            (v["id"], v["nodes"][0]["failureSummary"]) for v in found if v["impact"] in ("serious", "critical")
        ] == []

    visitor.upload(humming_csv()[0])
    visitor.press("Add stage")
    visitor.type("Cutoff", "9000")
    for theme, view in (("Dark", "File"), ("Light", "Report")):
        visitor.press(theme)
        visitor.press(view, "tab")
        audit()
    for dialog in ("Lessons", "Share / open"):
        visitor.press(dialog)
        audit()
        visitor.press("Close")


def test_a_phone_needs_no_sideways_scrolling(visitor):
    visitor.page.set_viewport_size({"width": 375, "height": 740})
    try:
        for source in ("Heartbeat with hum", "Rings"):
            visitor.choose("Source", source)
            visitor.page.wait_for_function("document.documentElement.scrollWidth <= 375")
            assert visitor.plot("spectrum", "view.frame.bbox.width") > 180
    finally:
        visitor.page.set_viewport_size({"width": 1366, "height": 768})


def test_long_work_shows_progress_and_is_cancelled(visitor):
    visitor.upload(humming_csv(250_000)[0])
    visitor.choose("Filter type", "Sech notch")
    visitor.choose("Format", "Excel (xlsx)")
    visitor.page.get_by_role("button", name="Download filtered data").click()
    visitor.page.locator("#activity", has_text="Writing").wait_for()
    visitor.press("Cancel")
    assert "Cancelled" in visitor.text()
    visitor.type("Width", "5")
    assert visitor.design().stages[0].width == 5
