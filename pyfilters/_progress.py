"""Long work says how far it has got; the page and the command listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report_progress(task: str, fraction: float) -> None:
    """Say that ``task`` ("Reading") is ``fraction`` done. The listener may raise to cancel the work."""
    listener = _listener.get()
    if listener is not None:
        listener(task, fraction)


@contextmanager
def watch_progress(listener: Listener) -> Iterator[None]:
    """Send the progress of all work inside the block to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
