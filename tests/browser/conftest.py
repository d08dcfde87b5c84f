import re

import pytest
from page_driver import Visitor
from playwright.sync_api import sync_playwright

from benchmarks.browser import launch_chromium, serving
from pyfilters.bundle import build_site

OUTSIDE = re.compile(r"^(https?|wss?)://(?!(127\.0\.0\.1|classroom\.test):)")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "course" / "filters"
    build_site(folder)
    return folder


@pytest.fixture(scope="session")
def address(site):
    """The site is served from a sub-path, as it is on most hosts."""
    with serving(site.parents[1]) as root:
        yield root + "course/filters/"


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def chromium(playwright):
    with launch_chromium(playwright) as browser:
        yield browser


def visitors(browser):
    """Gives a function that makes a visitor in a fresh profile; fails afterwards if one tried to leave the site."""
    contexts, outside = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    def make(**options):
        defaults = {"viewport": {"width": 1366, "height": 768}, "service_workers": "block"}
        contexts.append(browser.new_context(**defaults | options))
        contexts[-1].route(OUTSIDE, refuse)
        return Visitor(contexts[-1].new_page())

    yield make
    for context in contexts:
        context.close()
    assert not outside


@pytest.fixture
def new_visitor(chromium):
    yield from visitors(chromium)


@pytest.fixture(scope="session")
def lasting_visitors(chromium):
    yield from visitors(chromium)


@pytest.fixture(scope="session")
def open_tab(lasting_visitors, address):
    visitor = lasting_visitors().open(address)
    visitor.page.wait_for_function("pyfilters.runtime.snapshotKept")
    return visitor


@pytest.fixture
def visitor(open_tab, address):
    """One tab for many tests. Each starts Python afresh from its snapshot, since a session remembers all its work."""
    visitor = open_tab
    for other in set(visitor.page.context.pages) - {visitor.page}:
        other.close()  # a tab in the background is ten times as slow
    visitor.page.evaluate("sessionStorage.clear(), localStorage.removeItem('pyfilters-theme')")
    visitor.page.goto("about:blank")
    visitor.open(address)
    yield visitor
    errors, visitor.errors[:] = list(visitor.errors), []
    assert not errors
