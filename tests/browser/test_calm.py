"""What a newcomer meets: few controls, short menus, and what a lesson names in view."""

import re

import pytest
from page_driver import humming_csv, is_in_view

from pyfilters.app.lessons import LESSONS
from pyfilters.design import pack_link

MOST_CONTROLS, MOST_ENTRIES = 36, 12
# Whatever takes input and shows in the window, even in part.
CONTROLS_IN_VIEW = """() => [...document.querySelectorAll("a[href], button, input, select, textarea, summary")]
    .filter((control) => {
        const { top, bottom, width } = control.getBoundingClientRect();
        return control.checkVisibility({ opacityProperty: true }) && width > 1 && bottom > 0 && top < innerHeight;
    })
    .map((control) => control.ariaLabel || control.labels?.[0]?.textContent || control.textContent)"""
LONGEST_MENU = "Math.max(...[...document.querySelectorAll('select')].map((menu) => menu.length))"


def controls_in_view(visitor):
    visitor.page.mouse.move(0, 0)
    visitor.page.evaluate("""() => {
        document.activeElement.blur();
        for (const fold of document.querySelectorAll("details")) fold.open = false;
        for (const column of document.querySelectorAll("main, aside")) column.scrollTop = 0;
    }""")
    return visitor.page.evaluate(CONTROLS_IN_VIEW)


def test_few_controls_and_short_menus_on_opening_and_with_a_file(new_visitor, address, shared):
    visitor = new_visitor().open(address)
    files = [
        "failing/river_logger.csv",
        "failing/raman.csv",
        "binary/eeg_139ch_50hz_hum.edf",
        "failing/three_bands.tif",
    ]
    for name in [None, *files]:
        if name:
            visitor.upload(shared / name)
        shown = controls_in_view(visitor)
        assert "Download filtered data" in shown and len(shown) <= MOST_CONTROLS, (name, shown)
        assert visitor.page.evaluate(LONGEST_MENU) <= MOST_ENTRIES, name
        if name == files[0]:
            assert "SEG-Y" not in visitor.control("Format").inner_text()


def test_a_plots_buttons_show_on_pointing_and_on_focus(visitor):
    def shows_buttons():
        return "Save as PNG" in visitor.page.evaluate(CONTROLS_IN_VIEW)

    assert "Save as PNG" not in controls_in_view(visitor)
    visitor.page.locator("[data-slot=signal] .canvas").hover()
    assert shows_buttons()
    visitor.page.mouse.move(0, 0)
    visitor.page.get_by_role("button", name="Move left").first.press("Tab")
    assert shows_buttons()


def test_more_is_searched_and_chosen_from_with_the_keyboard_alone(visitor):
    keyboard, menu = visitor.page.keyboard, visitor.control("Filter type")
    assert "Elliptic" not in menu.inner_text()
    menu.press("End")
    keyboard.press("Escape")
    assert menu.input_value() == "sech_notch"
    menu.press("End")
    keyboard.type("ellip")
    keyboard.press("Enter")
    assert visitor.wait().design().stages[0].type == menu.input_value() == "elliptic"
    assert menu.evaluate("menu => menu === document.activeElement")


@pytest.mark.parametrize(
    ("view", "tab", "title"),
    [("step", "Weights and step", "Step response"), ("delay", "Gain and phase", "Group delay"), ("code", "Code", None)],
)
def test_a_link_to_a_former_tab_opens_what_it_showed(visitor, view, tab, title):
    stage = {"type": "butterworth", "band": "lowpass", "cutoff": 40, "order": 4, "zero_phase": False}
    page = {"source": {"type": "sweep"}, "view": view}
    visitor.paste_link(pack_link({"version": 1, "fs": 500, "unit": "s", "stages": [stage], "page": page}, ""))
    assert visitor.page.get_by_role("tab", selected=True).inner_text() == tab
    if title:
        assert visitor.page.inner_text("[data-slot=detail-1] figcaption").startswith(title)
    else:
        assert is_in_view(visitor.control("Export as"))


def test_what_a_lesson_names_is_in_view_with_its_tab(visitor):
    for lesson in LESSONS:
        visitor.press("Lessons")
        visitor.press(lesson.title)
        assert is_in_view(visitor.page.get_by_role("tab", selected=True)), lesson.key
        named = visitor.page.locator(".named:not(.menu)")
        for name in re.findall("“(.+?)”", lesson.task):
            assert any(is_in_view(control) for control in named.filter(has_text=name).all()), (lesson.key, name)


def test_a_wrong_value_in_a_closed_fold_is_shown_when_it_holds_back_the_download(visitor):
    visitor.upload(humming_csv(4200)[0])
    visitor.type("Longest gap bridged", "many")
    controls_in_view(visitor)
    visitor.press("Download filtered data")
    assert visitor.page.get_by_label("Longest gap bridged", exact=True).is_visible()
    visitor.press("Undo")
