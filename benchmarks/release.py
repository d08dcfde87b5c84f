"""The page against that of an earlier commit, built from this repository's history: its start, and a drag."""

import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Playwright, sync_playwright

from pyfilters.bundle import build_site

from .browser import launch_chromium, serving
from .harness import Row
from .page import move_time, opened, set_control
from .starts import two_visits

COMMIT = "7acb700"
_ROUNDS = 7  # the two pages take turns, so that a busy spell slows them alike
_SITES = ("now", "then")


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        build_site(folder / "now")
        build_earlier_site(folder / "then")
        with serving(folder) as root:
            yield from _drags(playwright, root)
            yield from _starts(playwright, root)


def build_earlier_site(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as source:
        archive = Path(source, "source.tar")
        subprocess.run(["git", "archive", "-o", archive, COMMIT], cwd=Path(__file__).parents[1], check=True)
        with tarfile.open(archive) as files:
            files.extractall(source, filter="data")
        command = [sys.executable, "-m", "pyfilters", "site", str(folder)]
        subprocess.run(command, cwd=source, check=True, stdout=subprocess.DEVNULL)


def _drags(playwright: Playwright, root: str) -> Iterator[Row]:
    times: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    families = ("tanh", "butterworth")
    with launch_chromium(playwright) as browser:
        for site in _SITES * _ROUNDS:
            with opened(browser, f"{root}{site}/") as page:
                page.get_by_text("Signal settings").click()
                set_control(page, "Purpose", "smooth")
                set_control(page, "Samples", "15000")
                for slot in ("signal", "spectrum"):  # both draw the whole record
                    page.locator(f"[data-slot={slot}]").get_by_role("button", name="Show all").click()
                for family in families:
                    set_control(page, "Filter type", family)
                    set_control(page, "Cutoff", "40")
                    times[site, family].append(move_time(page, "Cutoff"))
    for family in families:
        now, then = (statistics.median(times[site, family]) for site in _SITES)
        yield Row(f"Control moved to plots repainted, 15,000 samples, {family}", now, COMMIT, then, 0.9)


def _starts(playwright: Playwright, root: str) -> Iterator[Row]:
    visits: defaultdict[str, list[dict[str, float]]] = defaultdict(list)
    for site in _SITES * _ROUNDS:
        visits[site].append(two_visits(playwright, f"{root}{site}/"))
    for visit in ("first", "later"):
        now, then = (statistics.median(times[visit] for times in visits[site]) for site in _SITES)
        yield Row(f"Ready, {visit} visit", now, COMMIT, then, 1)
