"""The manual, reached from the page: on a site, and in the single file."""

import re
from pathlib import Path

import pytest

import pyfilters as pf

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples.md"
LINKS = dict(re.findall(r"^\[(\w+)\]: \.\./(#\S+)$", EXAMPLES.read_text(encoding="utf-8"), re.MULTILINE))


def opened_by(visitor, control):
    with visitor.page.context.expect_page() as opened:
        control.click()
    opened.value.wait_for_load_state()
    return opened.value


def test_help_opens_a_manual_that_can_be_searched(visitor):
    manual = opened_by(visitor, visitor.page.get_by_role("button", name="Help", exact=True))
    manual.get_by_label("Search the manual").fill("Hampel")
    manual.locator("#search-results a[href*='cleaning.html']").first.click()
    manual.wait_for_url("**/cleaning.html*")
    manual.wait_for_load_state()
    assert manual.evaluate("[...document.images].length > 0 && [...document.images].every((each) => each.naturalWidth)")
    manual.close()


def test_a_filter_links_to_its_own_section(visitor):
    manual = opened_by(visitor, visitor.page.get_by_role("link", name="About this filter"))
    heading = manual.get_by_role("heading", name="Sech notch")
    assert 0 < heading.bounding_box()["y"] < 200
    manual.close()


@pytest.mark.parametrize("name", ["ecg", "emg", "climate", "seismogram", "gravity"])
def test_a_worked_example_opens_and_can_be_downloaded(visitor, name):
    visitor.paste_link(LINKS[name])
    assert visitor.design().stages == pf.load_design(LINKS[name]).stages
    assert visitor.control("Source").input_value() != "stand-in"
    assert not visitor.alerts()
    assert visitor.download().count(b"\n") > 100


def test_the_single_file_has_the_help_inside(new_visitor, site):
    visitor = new_visitor().open((site / "pyfilters.html").as_uri())
    visitor.page.get_by_role("link", name="About this filter").click()
    manual = visitor.page.frame_locator("dialog[open] iframe")
    manual.get_by_role("heading", name="Sech notch").wait_for()
    assert manual.get_by_role("img", name="Sech notch").evaluate("image => image.decode().then(() => image.width)") > 0
    manual.get_by_role("navigation").get_by_role("link", name="Five worked examples").click()
    manual.get_by_role("link", name="Open the EMG").click()
    visitor.page.wait_for_function("document.title && !document.querySelector('dialog[open]')")
    visitor.page.get_by_text("Envelope").first.wait_for()
    assert visitor.wait().control("Source").input_value() == "muscle"
    assert not visitor.errors
