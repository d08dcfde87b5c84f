"""A drag in ``pf.explore``, under ``panel serve`` and in JupyterLab, against the same drag in the static page."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import pyfilters as pf
from pyfilters.bundle import build_site
from pyfilters.design import pack_link

from .browser import WINDOW, launch_chromium, serving, wait_until_ready
from .harness import Row
from .hosts import FRAME, frame_of, jupyter_lab, panel_server, run_all_cells
from .page import move_time

_SAMPLES = 15_000
_CODE = f"import pyfilters as pf\napp = pf.explore(pf.signals.Heartbeat(samples={_SAMPLES}).generate())\n"
_HOSTS = ("panel serve", "JupyterLab")


def measure(rounds: int = 3, moves: int = 40) -> Iterator[Row]:
    """Each shows the same record, whole, with the same tanh low-pass. They take turns."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        addresses = _start_hosts(stack, folder)
        browser = stack.enter_context(launch_chromium(stack.enter_context(sync_playwright())))
        pages: dict[str, Any] = {}
        for name, address in addresses.items():
            page = browser.new_page(viewport=WINDOW, service_workers="block")
            page.goto(address)
            if name == "JupyterLab":  # whose own bars take room
                page.set_viewport_size({"width": WINDOW["width"] + 170, "height": WINDOW["height"] + 260})
                run_all_cells(page)
            pages[name] = frame_of(page.locator(FRAME)) if name in _HOSTS else page
            wait_until_ready(pages[name])
            _open_design(pages[name])
        times: dict[str, list[float]] = {name: [] for name in pages}
        for name in list(pages) * rounds:
            times[name].append(move_time(pages[name], "Cutoff", moves))
    static = statistics.median(times["static"])
    for name in _HOSTS:
        what = f"Control moved to plots repainted in explore(), {_SAMPLES:,} samples, {name}"
        yield Row(what, statistics.median(times[name]), "static page", static, 1.5)


def _start_hosts(stack: ExitStack, folder: Path) -> dict[str, str]:
    build_site(folder / "site")
    script, notebook = folder / "served" / "app.py", folder / "lab" / "app.ipynb"
    cell: dict[str, Any] = {"cell_type": "code", "id": "app", "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    document = {"cells": [cell | {"source": _CODE + "app"}], "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}
    for path, text in ((script, _CODE + "app.servable()"), (notebook, json.dumps(document))):
        path.parent.mkdir()
        path.write_text(text)
    return {
        "static": stack.enter_context(serving(folder / "site")),
        "panel serve": stack.enter_context(panel_server(script)) + "app",
        "JupyterLab": stack.enter_context(jupyter_lab(notebook)),
    }


def _open_design(page: Any) -> None:
    """A link brings the signal to the static page, and the design to all three."""
    signal = pf.signals.Heartbeat(samples=_SAMPLES)
    design = pf.Design([pf.Tanh("lowpass", 40, 5)], signal.fs, "s")
    link = pack_link(design.to_dict() | {"page": {"source": signal.to_dict()}}, "")
    page.evaluate("async (text) => (await import('page/python.js')).send({ name: 'link', text })", link)
    wait_until_ready(page)
