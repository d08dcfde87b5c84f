"""Work that stops now and then, so that a server can tell its progress, hear a Cancel and serve other visitors."""

import threading
import time
import warnings
from collections.abc import Callable

from .._progress import watch_progress
from ..app.state._results import Cancelled

_SECONDS_IN_A_TURN = 0.25


class PausingWork:
    """Runs ``work`` in turns, each of which ends at one of its progress reports.

    The thread only keeps the work's place between turns. It never runs at the same time as its caller, because
    neither Bokeh nor the ``warnings`` module is safe for that. Each side puts back its own warning handlers when its
    turn comes, so one visitor's warnings never reach another.
    """

    def __init__(self, work: Callable[[], None]) -> None:
        self.progress: tuple[str, float] | None = ("Working", 0.0)  # None once it has ended
        self._work = work
        self._cancel = False
        self._error: BaseException | None = None
        self._turn_ends = 0.0
        self._own_turn = threading.Semaphore(0)
        self._callers_turn = threading.Semaphore(0)
        threading.Thread(target=self._run, name="pyfilters", daemon=True).start()

    def take_turn(self, *, cancel: bool = False) -> None:
        """Let it run until it pauses or ends. With ``cancel``, it is stopped where it had paused."""
        if self.progress is None:
            return
        self._cancel = cancel
        self._turn_ends = time.monotonic() + _SECONDS_IN_A_TURN
        with warnings.catch_warnings():
            self._own_turn.release()
            self._callers_turn.acquire()
        if self._error:
            raise self._error

    def end(self, *, cancel: bool = False) -> None:
        while self.progress is not None:
            self.take_turn(cancel=cancel)

    def _run(self) -> None:
        self._own_turn.acquire()
        try:
            with watch_progress(self._listen):
                self._work()
        except BaseException as error:
            self._error = error
        self.progress = None
        self._callers_turn.release()

    def _listen(self, task: str, fraction: float) -> None:
        if not self._cancel and time.monotonic() > self._turn_ends:
            self.progress = task, fraction
            with warnings.catch_warnings():
                self._callers_turn.release()
                self._own_turn.acquire()
        if self._cancel:
            self._cancel = False  # the screen must still be drawn
            raise Cancelled
