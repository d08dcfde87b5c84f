"""How long the page takes to be ready: on a first visit, on a slow line, and later, hosted and as one file.

The baseline is the plain boot: the same app from Panel's and Bokeh's sources as published, with no snapshot.
"""

import gzip
import statistics
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, Playwright

from .browser import PATIENCE_MS, launch_profile, serving, wait_until_ready
from .harness import Row

_ROUNDS = 7  # a start varies by a quarter, which is more than lies between these figures and their targets
_BYTES_PER_SECOND = 25e6 / 8
_PIECE_BYTES = 2**15
_SETTLING_MS = 1500  # for a browser that has just been launched to finish its own start
_MARK_TIMES = """
new MutationObserver(() => {
    if (document.documentElement.dataset.state === "ready") performance.mark("ready");
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
new PerformanceObserver((painted) => {
    for (const entry of painted.getEntries()) performance.mark(entry.identifier, { startTime: entry.renderTime });
}).observe({ type: "element" });
"""


class _SlowLine(SimpleHTTPRequestHandler):
    """A host at the far end of one line, which all requests share."""

    line = threading.Lock()
    free_at = 0.0

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser is closed while it still fills its offline cache
            super().handle()

    def copyfile(self, source: Any, outputfile: Any) -> None:
        while piece := source.read(_PIECE_BYTES):
            with _SlowLine.line:
                _SlowLine.free_at = max(_SlowLine.free_at, time.monotonic()) + len(piece) / _BYTES_PER_SECOND
                due = _SlowLine.free_at
            time.sleep(max(0, due - time.monotonic()))
            outputfile.write(piece)

    def log_message(self, format: str, *args: Any) -> None:
        """Nothing is logged."""


def measure_starts(playwright: Playwright, root: str, folder: Path) -> Iterator[Row]:
    """``folder`` is served at ``root``, and holds the sites ``app`` and ``plain``."""
    times: defaultdict[str, list[float]] = defaultdict(list)
    single_file = (folder / "app" / "pyfilters.html").as_uri()
    with serving(folder, partial(_SlowLine, directory=folder)) as slow_root:
        for _ in range(_ROUNDS):
            for name, address in (("plain", f"{root}plain/"), ("slow plain", f"{slow_root}plain/")):
                times[name].append(first_visit(playwright, address))
            times["slow"].append(first_visit(playwright, f"{slow_root}app/"))
            for name, address in (("hosted", f"{root}app/"), ("file", single_file)):
                for mark, at in two_visits(playwright, address).items():
                    times[f"{name} {mark}"].append(at)
    median = {name: statistics.median(each) for name, each in times.items()}
    plain = median["plain"]
    yield Row("First plot on screen", median["hosted plot"], "plain boot", plain, 0.1)
    yield Row("Ready, first visit", median["hosted first"], "plain boot", plain, 0.36)
    yield Row("Ready, first visit at 25 Mbit/s", median["slow"], "plain boot on that line", median["slow plain"], 0.5)
    yield Row("Ready, later visit", median["hosted later"], "plain boot", plain, 0.18)
    yield Row("Ready, single file opened again", median["file later"], "plain boot", plain, 0.18)
    yield Row("Fetched before ready, gzipped", _fetched(playwright, root, folder) / 1e6, "budget", 14, 1, "MB")


def first_visit(playwright: Playwright, address: str) -> float:
    """The milliseconds until the page is ready, in a new profile."""
    with tempfile.TemporaryDirectory() as profile, _tab(playwright, Path(profile)) as page:
        return _visit(page, address)["ready"]


def two_visits(playwright: Playwright, address: str) -> dict[str, float]:
    """The browser is closed between them, so the later one has only what is on disk."""
    with tempfile.TemporaryDirectory() as profile:
        with _tab(playwright, Path(profile)) as page:
            first = _visit(page, address)
            page.wait_for_function("pyfilters.runtime.snapshotKept")
            page.get_by_text("Works offline").wait_for()
        with _tab(playwright, Path(profile)) as page:
            later = _visit(page, address)
    # The spectrum's title follows the whole signal plot in the markup, so that plot is painted no later.
    return {"plot": first["spectrum"], "first": first["ready"], "later": later["ready"]}


def _fetched(playwright: Playwright, root: str, folder: Path) -> int:
    urls = set()
    with tempfile.TemporaryDirectory() as profile, _tab(playwright, Path(profile)) as page:
        page.context.on("request", lambda request: None if request.service_worker else urls.add(request.url))
        _visit(page, f"{root}app/")
    paths = [folder / url.removeprefix(root) for url in urls if url.startswith(root)]
    bodies = [(path / "index.html" if path.is_dir() else path).read_bytes() for path in paths]
    return sum(min(len(body), len(gzip.compress(body))) for body in bodies)


@contextmanager
def _tab(playwright: Playwright, profile: Path) -> Iterator[Page]:
    with launch_profile(playwright, profile) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(_MARK_TIMES)
        page = context.pages[0]
        page.wait_for_timeout(_SETTLING_MS)
        yield page


def _visit(page: Page, address: str) -> dict[str, float]:
    """When each mark was first set, in milliseconds from the start of the navigation."""
    page.goto(address)
    wait_until_ready(page)
    marks = page.evaluate("performance.getEntriesByType('mark').map((mark) => [mark.name, mark.startTime])")
    return dict(reversed(marks))
