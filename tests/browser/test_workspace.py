"""The page as a place to work on one's own data: room, every channel, periods, and a phone."""

import numpy as np
import pytest
from page_driver import csv_of, humming_csv, is_in_view

FRAME = "view.frame.bbox"


def many_channels(count, samples=1500, fs=250):
    """Channel n is a slow wave of amplitude n + 1, with hum of half that."""
    time = np.arange(samples) / fs
    shape = np.sin(2 * np.pi * time) + 0.5 * np.sin(2 * np.pi * 50 * time)
    return csv_of({"time (s)": time} | {f"E{n} (uV)": (n + 1) * shape for n in range(count)})


def logger(step=30, samples=3000, name="temperature"):
    time = step * np.arange(samples)
    noise = np.random.default_rng(0).normal(size=samples)
    return csv_of({"time (s)": time, name: 5 * np.sin(time / step / 90) + noise})


def test_the_signal_is_large_and_pointing_reads_it(visitor):
    content, slow_wave = humming_csv()
    visitor.upload(content)
    assert visitor.plot("signal", f"{FRAME}.height") >= 260
    assert "Hum of amplitude 1 at 50 Hz removed" in visitor.page.inner_text(".headline")
    visitor.zoom(4, 4.5)
    place, before, after = visitor.point_at("signal", 4.1).splitlines()
    time = float(place.removeprefix("Time (s): "))
    assert time == pytest.approx(4.1, abs=0.003)
    wave = slow_wave[round(500 * time)]
    assert float(before.removeprefix("Before: ")) == pytest.approx(wave + np.sin(100 * np.pi * time), abs=0.002)
    assert float(after.removeprefix("After: ")) == pytest.approx(wave, abs=0.02)


@pytest.mark.parametrize("slot", ["signal", "spectrum", "detail-1"])
def test_any_plot_fills_the_workspace(visitor, slot):
    height = visitor.plot(slot, f"{FRAME}.height")
    visitor.page.locator(f"[data-slot={slot}]").get_by_role("button", name="Fill the workspace").click()
    visitor.wait_for_plot(slot, f"{FRAME}.height > 500")
    assert is_in_view(visitor.page.locator(f"[data-slot={slot}] .canvas"))
    assert is_in_view(visitor.control("Width"))
    visitor.page.keyboard.press("Escape")
    visitor.wait_for_plot(slot, f"{FRAME}.height === {height}")


def test_one_map_is_large_and_the_switch_chooses_it(visitor):
    visitor.choose("Source", "Rings")
    for part in ("Residual", "Input", "Filtered"):
        visitor.press(part, "radio")
        visitor.wait_for_plot(f"map-{part.lower()}", f"{FRAME}.height >= 400")
        assert visitor.page.locator(".maps .small").count() == 2
    visitor.page.locator("[data-slot=map-input]").get_by_role("button", name="Fill the workspace").click()
    visitor.wait_for_plot("map-input", f"{FRAME}.height > 500")
    visitor.press("Residual", "radio")
    visitor.wait_for_plot("map-residual", f"{FRAME}.height > 500")
    visitor.press("Back to all plots")
    visitor.press("Filtered", "radio")


def test_data_folds_and_the_cutoff_stays_in_view(visitor, shared_data):
    visitor.upload(shared_data / "airquality_decimal_comma.csv")
    visitor.choose("Purpose", "Smooth")
    visitor.page.evaluate("document.querySelector('aside').scrollTop = 0")
    assert "Taken to mean missing" in visitor.page.inner_text("aside")
    assert not visitor.page.get_by_role("checkbox", name="CO(GT)").is_visible()
    assert all(is_in_view(visitor.control(label)) for label in ("Purpose", "Cutoff", "Half-width"))


def test_tabs_are_grouped_and_a_file_opens_on_what_was_removed(visitor):
    visitor.press("Weights and step", "tab")
    visitor.upload(humming_csv(4100)[0])
    groups = visitor.page.get_by_role("tablist")
    assert groups.evaluate_all("all => all.map((list) => list.ariaLabel)") == ["The data", "The filter"]
    assert visitor.page.get_by_role("tab", selected=True).inner_text() == "Removed"
    removed = np.array(visitor.curve("detail-1", "removed")["y"])
    assert np.abs(removed).max() == pytest.approx(1, abs=0.06)


def test_64_channels_are_stacked_on_one_zoom(visitor):
    visitor.upload(many_channels(64))
    visitor.zoom(2, 2.5)
    assert visitor.plot("signal", "view.model.left[0].ticker.ticks.length") == 64
    assert visitor.plot("signal", "view.model.left[0].formatter.doFormat([0, -63])") == ["E0 (uV)", "E63 (uV)"]
    before, after = (
        np.array(visitor.curve("signal", name)["y"], float).reshape(64, -1) for name in ("before", "after")
    )
    assert np.nanmean(before, axis=1) == pytest.approx(-np.arange(64), abs=0.3)
    roughness = [np.nanstd(np.diff(lanes), axis=1) for lanes in (before, after)]
    assert (roughness[1] < 0.1 * roughness[0]).all()
    _, name, _, value = visitor.point_at("signal", 2.25, -9).splitlines()
    assert (name, float(value.removeprefix("After: "))) == ("E9 (uV)", pytest.approx(10, abs=0.2))
    visitor.choose("Channel", name)
    assert visitor.plot("signal", "view.model.left[0].axis_label") == name
    assert visitor.plot("signal", "view.model.x_range.start") == pytest.approx(2, abs=0.02)


def test_hundreds_of_channels_are_an_image(visitor):
    visitor.upload(many_channels(200, samples=600))
    image = "view.model.renderers[0].data_source.data.image[0]"

    def roughness():
        return np.diff(visitor.plot("signal", f"[...{image}.slice(100, 500)]")).std()

    assert visitor.plot("signal", f"{image}.shape") == [200, 600]
    after = roughness()
    visitor.press("Before", "radio")
    assert after < 0.1 * roughness()
    visitor.press("After", "radio")


def test_a_slow_logger_is_set_in_minutes(visitor):
    visitor.upload(logger())
    visitor.choose("Purpose", "Smooth")
    assert "Hz" not in visitor.text()
    visitor.type("Transition", "15 to 20 min")
    stage = visitor.design().stages[0]
    assert [stage.cutoff - stage.half_width, stage.cutoff + stage.half_width] == pytest.approx([1 / 1200, 1 / 900])
    assert (visitor.control("Cutoff").input_value(), visitor.unit("Cutoff")) == ("17.14", "min")
    visitor.control("Cutoff slider").fill("360")
    shown = float(visitor.wait().control("Cutoff").input_value())
    assert visitor.unit("Cutoff") == "hours" and 1 / visitor.design().stages[0].cutoff == pytest.approx(3600 * shown)


def test_a_long_channel_name_is_whole_on_its_axis(visitor):
    name = "Air temperature at two metres in the shielded screen by the north gate"
    visitor.upload(logger(name=name))
    assert visitor.plot("signal", "view.model.left[0].axis_label").replace("\n", " ") == name
    widest = """Math.max(...view.model.left[0].axis_label.split("\\n").map((line) => Object.assign(
        document.createElement("canvas").getContext("2d"), { font: `13px ${view.model.left[0].axis_label_text_font}` }
    ).measureText(line).width))"""
    assert visitor.plot("signal", widest) <= visitor.plot("signal", f"{FRAME}.height")


def test_on_a_phone_the_plot_stays_in_view_while_a_slider_moves(visitor):
    visitor.page.set_viewport_size({"width": 375, "height": 667})
    try:
        slider, plot = visitor.control("Width slider"), visitor.page.locator("[data-slot=signal] .canvas")
        visitor.page.get_by_text("More settings").evaluate("control => control.scrollIntoView({ block: 'end' })")
        assert is_in_view(slider) and is_in_view(plot)
        drawn = visitor.curve("signal", "after")
        slider.fill("380")
        assert visitor.wait().curve("signal", "after") != drawn
        assert is_in_view(slider) and is_in_view(plot)
        for below in ("[data-slot=spectrum]", "[role=tablist]"):
            visitor.page.locator(below).first.evaluate("part => scrollBy(0, part.getBoundingClientRect().top - 10)")
            assert is_in_view(visitor.page.locator(below).first)
    finally:
        visitor.page.set_viewport_size({"width": 1366, "height": 768})
