"""Take the README's picture from the built site: .venv/bin/python -m docs.screenshot"""

from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.browser import launch_chromium, serving, wait_until_ready

DOCS = Path(__file__).parent

with serving(DOCS.parent / "dist" / "site") as address, sync_playwright() as playwright:
    page = launch_chromium(playwright).new_page(viewport={"width": 1366, "height": 768})
    page.goto(address)
    wait_until_ready(page)
    page.get_by_text("Works offline").wait_for()
    page.screenshot(path=DOCS / "screenshot.png")
