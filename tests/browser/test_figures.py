"""A figure for a report: the saved pictures show what was edited, and nothing else."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

TITLE = '<script>alert(1)</script> & "Fig. 1" $$x^2$$'
AFTER, BEFORE = "after", "before"


def words(svg):
    return [node.text.replace("\u200b", "") for node in ElementTree.fromstring(svg).iter() if node.text]


def painted(visitor, png, colour):
    """How many dots of the picture have one of the light theme's plot colours."""
    code = visitor.page.evaluate(f"getComputedStyle(document.documentElement).getPropertyValue('--plot-{colour}')")
    dots = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)
    return np.count_nonzero(np.abs(dots - list(bytes.fromhex(code.strip()[1:]))).max(axis=2) < 2)


def press_tool(visitor, slot, name):
    card = visitor.page.locator(f"[data-slot={slot}]")
    card.hover()
    card.get_by_role("button", name=name).click()


@pytest.fixture
def editor(visitor):
    press_tool(visitor, "signal", "Edit the title")
    yield visitor
    if not visitor.page.locator("#figure").count():
        press_tool(visitor, "signal", "Edit the title")
    visitor.press("Reset")
    visitor.page.keyboard.press("Escape")


def test_the_pictures_show_the_typed_words_and_range(editor):
    editor.type("Title", TITLE)
    editor.type("Horizontal label", r"Since <b>start</b> \(s\)")
    editor.type("Vertical label", "Lead II")
    for label, text in {
        "Horizontal from": "1",
        "Horizontal to": "2",
        "Vertical from": "−700",
        "Vertical to": "900",
    }.items():
        editor.enter(label, text)
    ranges = "[view.model.x_range, view.model.y_range].flatMap((range) => [range.start, range.end])"
    assert editor.plot("signal", ranges) == [1, 2, -700, 900]
    assert editor.page.inner_text("[data-slot=signal] figcaption") == TITLE

    svg = editor.download("Save SVG")
    assert {TITLE, r"Since <b>start</b> \(s\)", "Lead II", "1.2", "0"} <= set(words(svg))
    assert b"<script" not in svg and not {"Time (s)", "Signal", "3"} & set(words(svg))
    picture = Image.open(io.BytesIO(editor.download("Save PNG")))
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert picture.width == pytest.approx(float(ElementTree.fromstring(svg).get("width")) * 300 / 96, abs=1)
    handed_in = editor.page.evaluate("import('page/pictures.js').then((pictures) => pictures.figureSvgs())")
    assert handed_in[0]["title"] == TITLE and words(handed_in[0]["svg"]) == words(svg) and len(handed_in) > 1


def test_a_wrong_range_is_explained_and_nothing_changes(editor):
    end = editor.plot("signal", "view.model.x_range.end")
    for text, why in ("-4", "must be less than"), ("soon", "not understood"), ("", "not understood"):
        editor.enter("Horizontal to", text)
        assert why in editor.alerts() and editor.control("Horizontal to").input_value() == text
    assert editor.plot("signal", "view.model.x_range.end") == end


def test_a_click_on_the_legend_hides_a_curve_and_a_dark_page_saves_on_white(editor):
    whole = editor.download("Save PNG")
    editor.page.keyboard.press("Escape")
    editor.page.locator("[data-slot=signal] .legend li", has_text="After").click()
    assert not editor.plot("signal", "view.model.renderers.findLast((mark) => mark.name === 'after').visible")
    editor.press("Dark")
    press_tool(editor, "signal", "Edit the title")
    assert not editor.control("Show After").is_checked()
    without, svg = editor.download("Save PNG"), editor.download("Save SVG")
    editor.page.keyboard.press("Escape")
    editor.press("Light")
    assert "Before" in words(svg) and "After" not in words(svg)
    assert painted(editor, whole, AFTER) > 5000 and painted(editor, without, AFTER) == 0
    assert painted(editor, without, BEFORE) > 5000
    assert Image.open(io.BytesIO(without)).convert("RGB").getpixel((2, 2)) == (255, 255, 255)


def test_a_small_map_is_saved_with_its_axes(visitor):
    rows = "\n".join(
        f"{x},{y},{np.sin(x / 900) * np.cos(y / 700):.4f}" for x in range(0, 8000, 200) for y in range(0, 6000, 200)
    )
    visitor.upload(f"x (m),y (m),z\n{rows}".encode(), "map.csv")
    slot = visitor.page.locator("figure.small:visible").first.get_attribute("data-slot")
    with visitor.page.expect_download() as caught:
        press_tool(visitor, slot, "Save as SVG")
    shown = words(caught.value.path().read_bytes())
    assert shown.count("4000") == 2 and sum(text.endswith("(m)") for text in shown) == 2
    assert not visitor.plot(slot, "view.model.left[0].visible")


def test_edits_travel_in_the_link_and_stay_with_their_data(editor, new_visitor):
    editor.type("Title", "Figure 2")
    fresh = new_visitor().open(editor.page.url)
    card = fresh.page.locator("[data-slot=signal]")
    card.get_by_text("Figure 2").wait_for()
    fresh.choose("Source", "Impulse")
    assert "Figure 2" not in card.inner_text()
    fresh.choose("Source", "Heartbeat with hum")
    assert "Figure 2" in card.inner_text() and not fresh.errors
