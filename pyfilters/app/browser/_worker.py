"""The line to the page when Python runs in the browser. ``site/worker/main.js`` is its other end."""

import html
import importlib
import json
import pickle
import random
import sys
import time
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

import panel.reactive
from pyodide.ffi import run_sync, to_js

from ..._progress import watch_progress
from .._session import Session
from .._trial import trial
from ..state._advice import advice_for, remember_advice
from ..state._results import Cancelled
from ._bridge import Bridge

_SECONDS_BETWEEN_REPORTS = 0.15

# Panel cleans text with nh3, which has no WebAssembly build. The only text it meets here is a form's name.
panel.reactive.HTML_SANITIZER = SimpleNamespace(clean=html.escape)


class PackageNeeded(BaseException):
    """An optional package must be loaded first. Not an Exception, so that it passes every handler on its way here."""


class _OnDemand:
    """The last importer to be asked, so it sees only what is not installed."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.failure = ""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        if name in self.names:
            raise ModuleNotFoundError(self.failure, name=name) if self.failure else PackageNeeded(name)


class WorkerLine:
    """What the worker calls. Until ``connect`` it holds nothing of JavaScript's, so that its memory can be stored."""

    def __init__(self, on_demand: list[str], advice: bytes) -> None:
        self._report_work: Any = None
        self._can_suspend = False
        self._reported_at = 0.0
        self._session = Session()
        state = self._session.state
        if advice:
            remember_advice(state.source.series, state.display.channel, pickle.loads(advice))
        if state.results.unfinished:  # the opening page is whole, and so is every later visit's
            self._session.obey({"name": "finish"})
            self._session.refresh()
        self._bridge = Bridge(self._session)
        self._steps: list[Callable[[], None]] = []
        self._importer = _OnDemand(on_demand)
        sys.meta_path.append(self._importer)

    def pickled_advice(self) -> bytes:
        """What is suggested for the opening signal. The build keeps it, so that no visitor waits for it."""
        state = self._session.state
        return pickle.dumps(advice_for(state.source.series, state.display.channel))

    def trial(self) -> str:
        """A digest of some filtering, which a restored snapshot must give again."""
        return trial()

    def connect(self, report_work: Any, can_suspend: bool) -> None:
        """``report_work(text, fraction)`` shows progress. If Python can suspend, it promises whether to cancel."""
        self._report_work = report_work
        self._can_suspend = can_suspend
        random.seed()  # or every visit from one snapshot would draw the same numbers

    def opening(self, shown: str | None = None) -> str:
        return self._bridge.opening(shown)

    def handle(self, command: str, content: Any = None) -> Any:
        """Carry out a command, which is JSON. ``content`` is the buffer of a file that comes with it."""
        data = content.to_bytes() if content else b""
        self._steps = [lambda: self._session.obey(json.loads(command), data), self._session.refresh]
        if self._importer.failure:  # try again for what was computed without the package
            self._importer.failure = ""
            self._session.state.results.forget()
        return self._run()

    def resume(self, failure: str) -> Any:
        """Carry on from the step that needed a package. ``failure`` says why it could not be loaded."""
        importlib.invalidate_caches()
        self._importer.failure = failure
        if failure:
            self._steps.insert(-1, lambda: self._session.report_unloaded(failure))
        return self._run()

    def _run(self) -> Any:
        self._reported_at = time.monotonic()
        with watch_progress(self._listen):
            while self._steps:
                try:
                    self._steps[0]()
                except PackageNeeded as needed:
                    return to_js({"needs": needed.args[0]})
                del self._steps[0]
        text, buffers, content = self._bridge.reply()
        arrays = {name: to_js(array).buffer for name, array in buffers.items()}
        return to_js({"text": text, "buffers": arrays, "bytes": content})

    def _listen(self, task: str, fraction: float) -> None:
        if self._report_work and time.monotonic() - self._reported_at > _SECONDS_BETWEEN_REPORTS:
            answer = self._report_work(task, fraction)
            cancelled = self._can_suspend and run_sync(answer)
            self._reported_at = time.monotonic()
            if cancelled:
                raise Cancelled
