"""The manual, reached from the page: on a site, and in the single file."""

import re
from pathlib import Path

import pytest
from page_driver import humming_csv
from playwright.sync_api import expect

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
    manual.keyboard.press("End")
    for typed, found in (("butter", "Butterworth"), ("basokur", "Başokur")):
        manual.get_by_label("Search the manual").fill(typed)
        expect(manual.locator("#search-results div", has_text=found).first).to_be_in_viewport(timeout=60_000)
    manual.get_by_label("Search the manual").fill("Hampel")
    manual.locator("#search-results a[href*='cleaning.html']").first.click()
    manual.wait_for_url("**/cleaning.html*")
    manual.wait_for_load_state()
    assert manual.evaluate("[...document.images].length > 0 && [...document.images].every((each) => each.naturalWidth)")
    manual.close()


def test_a_filter_links_to_its_own_section(visitor):
    visitor.unfold("More settings")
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
    visitor.press("Dark")
    visitor.press("About this filter", "link")
    manual = visitor.page.frame_locator("dialog[open] iframe")
    manual.get_by_role("heading", name="Sech notch").wait_for()
    assert manual.get_by_role("img", name="Sech notch").evaluate("image => image.decode().then(() => image.width)") > 0
    assert manual.locator("body").evaluate("body => getComputedStyle(body).backgroundColor") == "rgb(26, 33, 42)"
    visitor.page.keyboard.press("Escape")

    visitor.upload(humming_csv()[0], "mine.csv")
    visitor.type("Width", "7")
    own = visitor.design()
    visitor.press("Help")
    manual.get_by_label("Search the manual").fill("hum in an ecg")
    manual.locator("#search-results a[href^='examples.html']").first.click()
    manual.get_by_role("link", name="Open the ECG").click()
    expect(visitor.control("Source")).to_have_value("heartbeat", timeout=60_000)
    assert visitor.wait().design().stages == pf.load_design(LINKS["ecg"]).stages
    visitor.choose("Source", "mine.csv")
    assert visitor.design() == own
    assert not visitor.errors


def test_the_one_file_app_downloads_or_says_why_not(visitor):
    link = visitor.page.get_by_role("link", name="Download this app as one file", include_hidden=True)
    with visitor.page.expect_download() as caught:
        link.dispatch_event("click")
    assert caught.value.suggested_filename == "pyfilters.html"
    visitor.page.context.set_offline(True)
    try:
        link.dispatch_event("click")
        visitor.page.get_by_text("Go online, and try again").wait_for()
    finally:
        visitor.page.context.set_offline(False)
    visitor.errors[:] = [error for error in visitor.errors if "INTERNET_DISCONNECTED" not in error]
