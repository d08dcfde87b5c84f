"""Real hosts for ``pf.explore`` on loopback, for the benchmarks and the tests: ``panel serve`` and JupyterLab."""

import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Frame, Locator, Page

from .browser import PATIENCE_MS

_ROOT = Path(__file__).parents[1]
FRAME = "iframe[title=pyfilters]"
_FRAME_PATIENCE_MS = 90_000


@contextmanager
def panel_server(*scripts: Path) -> Iterator[str]:
    """Serve each script under its own name, and give the server's address."""
    port = _free_port()
    options = ["--address", "127.0.0.1", "--port", str(port), "--allow-websocket-origin", f"127.0.0.1:{port}"]
    with _running(["panel", "serve", *map(str, scripts), *options], port, scripts[0].parent):
        yield f"http://127.0.0.1:{port}/"


@contextmanager
def jupyter_lab(notebook: Path) -> Iterator[str]:
    """Give the address that opens ``notebook``. All of Jupyter's settings and state stay in the notebook's folder."""
    port, token, folder = _free_port(), secrets.token_hex(16), notebook.parent
    options = ["--ip=127.0.0.1", f"--port={port}", "--port-retries=0", "--no-browser", "--allow-root"]
    options += [f"--IdentityProvider.token={token}", "--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--expose-app-in-browser"]
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    with _running(["jupyterlab", *options], port, folder, **{name: str(folder / f".{name}") for name in places}):
        yield f"http://127.0.0.1:{port}/doc/tree/{notebook.name}?token={token}"


def run_all_cells(page: Page) -> None:
    """In JupyterLab, once its kernel is ready."""
    page.get_by_text("| Idle").wait_for(timeout=PATIENCE_MS)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")


def frame_of(element: Locator) -> Frame:
    """The page inside an explorer, once its scripts have taken over."""
    frame = element.element_handle(timeout=_FRAME_PATIENCE_MS).content_frame()
    assert frame
    frame.wait_for_function("window.pyfilters", timeout=_FRAME_PATIENCE_MS)
    return frame


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def _running(module: list[str], port: int, folder: Path, **variables: str) -> Iterator[None]:
    environment = os.environ | variables | {"PYTHONPATH": str(_ROOT)}
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])  # for the kernel
    log = folder / "server.log"
    with log.open("wb") as output:
        command = [sys.executable, "-m", *module]
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not _is_listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{module[0]} did not start:\n{log.read_text(errors='replace')}")
            time.sleep(0.2)
        yield
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


def _is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
