"""The page in Chromium: starting, following a control, very long files, and memory."""

import dataclasses
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from pyfilters.bundle._packs import prepare_runtime
from pyfilters.bundle._site import gather, write_site

from .bare import write_bare_site
from .browser import PATIENCE_MS, WINDOW, launch_chromium, serving, wait_until_ready
from .harness import Row
from .starts import measure_starts

_WARMING_MOVES = 5  # left out of the median
_IN_THE_BROWSER = ("filtering", "reading", "writing", "grids", "suggest_speed")
# From the control's event until new data has been painted, for each of a series of moves.
_TIME_MOVES = """async ([label, count]) => {
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const times = [];
    for (let move = 0; move < count; move++) {
        const plots = [...Bokeh.index.all_views()].filter((view) => view.frame);
        const plot = plots.find((view) => view.model.name === "signal") ?? plots[0];
        const { renderers } = plot.model;
        const source = (renderers.find(({ name }) => name === "after") ?? renderers.at(-1)).data_source;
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
    """Builds the app, its plain form and the bare slider, and compares them."""
    with _sites() as (playwright, root, folder):
        yield from measure_starts(playwright, root, folder)
        yield from _working(playwright, root, folder)


def _working(playwright: Playwright, root: str, folder: Path) -> Iterator[Row]:
    with launch_chromium(playwright) as browser:
        yield from _following(browser, root)
        yield from _long_files(browser, root, folder)
        yield from _memory(browser, root, folder)
        with opened(browser, root + "bare/") as page:
            for benchmark in _IN_THE_BROWSER:
                for row in page.evaluate("async (benchmark) => (await run({ benchmark })).answer", benchmark):
                    yield dataclasses.replace(Row(**row), what=f"In Chromium: {row['what']}")


@contextmanager
def _sites() -> Iterator[tuple[Playwright, str, Path]]:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, plain = Path(scratch), prepare_runtime(None, compiled=False)
        write_site(folder / "app", *gather(prepare_runtime(None)))
        write_site(folder / "plain", *gather(plain))
        write_bare_site(folder / "bare", plain)
        with serving(folder) as root:
            yield playwright, root, folder


@contextmanager
def opened(browser: Browser, address: str) -> Iterator[Page]:
    """The page, ready, in a fresh profile with a cold cache."""
    with browser.new_context(viewport=WINDOW, service_workers="block") as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.goto(address)
        wait_until_ready(page)
        yield page


def move_time(page: Page, label: str | None, count: int = 40) -> float:
    times = page.evaluate(_TIME_MOVES, [label, count + _WARMING_MOVES])[_WARMING_MOVES:]
    wait_until_ready(page)
    return statistics.median(times)


def set_control(page: Page, label: str, value: str) -> None:
    control = page.get_by_label(label, exact=True)
    if control.evaluate("control => control.tagName") == "SELECT":
        control.select_option(value)
    else:
        control.fill(value)
    wait_until_ready(page)


def _following(browser: Browser, root: str) -> Iterator[Row]:
    with opened(browser, root + "bare/") as page:
        bare = move_time(page, None)
    with opened(browser, root + "app/") as page:
        page.get_by_text("Signal settings").click()
        set_control(page, "Purpose", "smooth")
        for family in ("tanh", "butterworth"):
            set_control(page, "Filter type", family)
            set_control(page, "Samples", "15000")
            short = move_time(page, "Cutoff")
            yield Row(
                f"Control moved to plots repainted, 15,000 samples, {family}", short, "bare Panel slider", bare, 2
            )
            set_control(page, "Samples", "1000000")
            yield Row(
                f"The same with 1,000,000 samples, {family}", move_time(page, "Cutoff"), "15,000 samples", short, 3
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
        with opened(browser, root + "app/") as page:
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
    with opened(browser, root + "app/") as page:
        session = page.context.new_cdp_session(page)
        sizes = []
        for uploads in (3, 10):  # the first round brings every cache and heap to its working size
            for _ in range(uploads):
                _upload(page, path)
                move_time(page, "Cutoff", 15)
            session.send("HeapProfiler.collectGarbage")
            usage = session.send("Runtime.getHeapUsage")
            sizes.append((page.evaluate("pyfilters.memory.bytes"), usage["usedSize"] + usage["backingStorageSize"]))
    for name, before, after in zip(("Python's", "The page's"), *sizes, strict=True):
        yield Row(f"{name} memory after 200 moves and 10 uploads", after / 1e6, "before them", before / 1e6, 1.1, "MB")
