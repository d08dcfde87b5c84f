"""The page in Chromium: starting, following a control, very long files, and memory."""

import dataclasses
import gzip
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from pyfilters.bundle._packs import prepare_runtime
from pyfilters.bundle._site import gather, write_site

from .bare import write_bare_site
from .browser import launch_chromium, serving, wait_until_ready
from .harness import Row

_MARK_TIMES = """
new MutationObserver(() => {
    if (document.documentElement.dataset.state === "ready") performance.mark("ready");
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
new PerformanceObserver((painted) => {
    for (const entry of painted.getEntries()) performance.mark(entry.identifier, { startTime: entry.renderTime });
}).observe({ type: "element" });
"""
# From the control's event until new data has been painted, for each of a series of moves.
_TIME_MOVES = """async ([label, count]) => {
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const times = [];
    for (let move = 0; move < count; move++) {
        const plots = [...Bokeh.index.all_views()].filter((view) => view.frame);
        const plot = plots.find((view) => view.model.name === "signal") ?? plots[0];
        const source = plot.model.renderers.at(-1).data_source;
        let arrive;
        const arrived = new Promise((resolve) => (arrive = () => resolve()));
        source.properties.data.change.connect(arrive);
        const start = performance.now();
        if (label) {
            const slider = document.querySelector(`input[aria-label="${label} slider"]`);
            slider.value = Number(slider.value) + (Math.floor(move / 10) % 2 ? -2 : 2);
            slider.dispatchEvent(new Event("input"));
        } else {
            [...Bokeh.documents[0].all_models].find((model) => model.type.endsWith("Slider")).value = 1.5 + move / 10;
        }
        await arrived;
        await Promise.all(plots.map((view) => view.ready));
        times.push(performance.now() - start);
        source.properties.data.change.disconnect(arrive);
        await pause(30);
    }
    return times;
}"""


def measure() -> Iterator[Row]:
    with _sites() as (browser, root, folder):
        yield from _starting(browser, root, folder)
        yield from _following(browser, root)
        yield from _long_files(browser, root, folder)
        yield from _memory(browser, root, folder)
        with _opened(browser, root + "bare/") as page:
            for benchmark in ("filtering", "reading", "grids"):
                for row in page.evaluate("async (benchmark) => (await run({ benchmark })).answer", benchmark):
                    yield dataclasses.replace(Row(**row), what=f"In Chromium: {row['what']}")


@contextmanager
def _sites() -> Iterator[tuple[Browser, str, Path]]:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, plain = Path(scratch), prepare_runtime(None, compiled=False)
        write_site(folder / "app", *gather(prepare_runtime(None)))
        write_site(folder / "plain", *gather(plain))
        write_bare_site(folder / "bare", plain)
        with serving(folder) as root, launch_chromium(playwright) as browser:
            yield browser, root, folder


@contextmanager
def _opened(browser: Browser, address: str, requests: list[str] | None = None) -> Iterator[Page]:
    """The page, ready, in a fresh profile with a cold cache."""
    with browser.new_context(viewport={"width": 1366, "height": 768}, service_workers="block") as context:
        context.set_default_timeout(600_000)
        context.add_init_script(_MARK_TIMES)
        if requests is not None:
            context.on("request", lambda request: requests.append(request.url))
        page = context.new_page()
        page.goto(address)
        wait_until_ready(page)
        yield page


def _starting(browser: Browser, root: str, folder: Path) -> Iterator[Row]:
    marks: dict[tuple[str, str], list[float]] = {}
    for site in ("app", "plain") * 3:
        with _opened(browser, f"{root}{site}/") as page:
            for name, at in page.evaluate("performance.getEntriesByType('mark').map((m) => [m.name, m.startTime])"):
                marks.setdefault((site, name), []).append(at)
    plain = statistics.median(marks["plain", "ready"])
    # The spectrum's title follows the whole signal plot in the markup, so that plot is painted no later.
    first_plot = statistics.median(marks["app", "spectrum"])
    yield Row("First real plot on screen", first_plot, "plain boot", plain, 0.1)
    yield Row("Ready, cold cache", statistics.median(marks["app", "ready"]), "plain boot", plain, 0.35)
    requests: list[str] = []
    with _opened(browser, root + "app/", requests):
        files = {folder / url.removeprefix(root) for url in requests if url.startswith(root)}
    bodies = [(path / "index.html" if path.is_dir() else path).read_bytes() for path in files]
    fetched = sum(min(len(body), len(gzip.compress(body))) for body in bodies)
    yield Row("Fetched before ready, gzipped", fetched / 1e6, "budget", 14, 1, "MB")


def _move_time(page: Page, label: str | None, count: int = 40) -> float:
    times = page.evaluate(_TIME_MOVES, [label, count + 5])[5:]
    wait_until_ready(page)
    return statistics.median(times)


def _set(page: Page, label: str, value: str) -> None:
    control = page.get_by_label(label, exact=True)
    control.select_option(value) if control.evaluate("c => c.tagName") == "SELECT" else control.fill(value)
    wait_until_ready(page)


def _following(browser: Browser, root: str) -> Iterator[Row]:
    with _opened(browser, root + "bare/") as page:
        bare = _move_time(page, None)
    with _opened(browser, root + "app/") as page:
        page.get_by_text("Signal settings").click()
        _set(page, "Purpose", "smooth")
        for family in ("tanh", "butterworth"):
            _set(page, "Filter type", family)
            _set(page, "Samples", "15000")
            short = _move_time(page, "Cutoff")
            yield Row(
                f"Control moved to plots repainted, 15,000 samples, {family}", short, "bare Panel slider", bare, 2
            )
            _set(page, "Samples", "1000000")
            yield Row(
                f"The same with 1,000,000 samples, {family}", _move_time(page, "Cutoff"), "15,000 samples", short, 3
            )


def _write_rows(path: Path, rows: int) -> Path:
    values = np.random.default_rng(rows).normal(size=rows).tolist()
    path.write_text("time (s),volts\n" + "".join(f"{n / 1000:.3f},{value:.6f}\n" for n, value in enumerate(values)))
    return path


def _upload(page: Page, path: Path) -> None:
    page.get_by_label("Data file").set_input_files(path)
    wait_until_ready(page)


def _long_files(browser: Browser, root: str, folder: Path) -> Iterator[Row]:
    times = []
    for rows in (500_000, 5_000_000):
        path = _write_rows(folder / "long.csv", rows)
        with _opened(browser, root + "app/") as page:
            start = time.perf_counter()
            _upload(page, path)
            with page.expect_download() as download:
                page.get_by_role("button", name="Download filtered data").click()
            result = download.value.path()
            times.append(1e3 * (time.perf_counter() - start))
            if result.read_bytes().count(b"\n") != rows + 1:
                raise RuntimeError(f"The download of {rows:,} rows is not whole")
    yield Row("5,000,000 rows from upload to download", times[1], "500,000 rows", times[0], 12)


def _memory(browser: Browser, root: str, folder: Path) -> Iterator[Row]:
    path = _write_rows(folder / "repeated.csv", 200_000)
    with _opened(browser, root + "app/") as page:
        session = page.context.new_cdp_session(page)
        sizes = []
        for uploads in (3, 10):  # the first round brings every cache and heap to its working size
            for _ in range(uploads):
                _upload(page, path)
                _move_time(page, "Cutoff", 15)
            session.send("HeapProfiler.collectGarbage")
            usage = session.send("Runtime.getHeapUsage")
            sizes.append((page.evaluate("pyfilters.memory.bytes"), usage["usedSize"] + usage["backingStorageSize"]))
    for name, before, after in zip(("Python's", "The page's"), *sizes, strict=True):
        yield Row(f"{name} memory after 200 moves and 10 uploads", after / 1e6, "before them", before / 1e6, 1.1, "MB")
