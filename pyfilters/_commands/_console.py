"""What the command says on standard error: one line for each problem, and a bar for long work."""

import argparse
import math
import shutil
import sys
import time
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from .._errors import FilterError, FilterWarning
from .._progress import watch_progress
from .._warnings import doubts_in

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[Any]
else:
    Commands = object

_PATIENCE = 0.5  # seconds of work before a bar is worth showing
_REDRAW_AFTER = 0.1  # seconds: often enough to look smooth
_BAR_WIDTH = 24
_ERASE_REST = "\x1b[K"  # the terminal's code to erase from the cursor to the end of the line


class Parser(argparse.ArgumentParser):
    """Keeps the layout of examples, and reports a mistake in one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}. See {self.prog} --help.\n")


def printable(text: str) -> str:
    """Text on one line, with none of the control codes that a file could use to drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def tell(subject: str, message: str) -> None:
    """One line on standard error, about ``subject`` if there is one."""
    erase = f"\r{_ERASE_REST}" if sys.stderr.isatty() else ""
    line = ": ".join(part for part in ("pyfilters", subject, message) if part)
    print(erase + printable(line), file=sys.stderr)


def attempt(subject: str, work: Callable[[], int | None]) -> int:
    """Do some work and return its exit status. Print a line for its failure, or one for each of its warnings."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", FilterWarning)
        try:
            status = work() or 0
        except BrokenPipeError:
            raise
        except Exception as error:  # even a fault of ours must not cost the user the rest of a batch
            tell(subject, _explain(error))
            return 1
    for doubt in doubts_in(doubts):
        tell(subject, f"warning: {doubt}")
    return status


def _explain(error: Exception) -> str:
    if isinstance(error, FilterError):
        return " ".join([str(error), *getattr(error, "__notes__", [])])
    if isinstance(error, MemoryError):
        return "There is not enough memory. Split the file, or choose fewer channels."
    return f"This failed unexpectedly ({type(error).__name__}: {error}). Please report it."


class ProgressBar:
    """Shows the progress of the work in a ``with`` block, on a terminal, once the command has run for a moment."""

    def __init__(self, *, quiet: bool = False) -> None:
        self.subject = ""
        self._shown = False
        self._next_draw = math.inf
        if not quiet and sys.stderr.isatty():
            self._next_draw = time.monotonic() + _PATIENCE
        self._watching = watch_progress(self.show)

    def __enter__(self) -> "ProgressBar":
        self._watching.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._watching.__exit__(None, None, None)
        self.clear()

    def show(self, task: str, fraction: float) -> None:
        now = time.monotonic()
        if now < self._next_draw:
            return
        self._next_draw = now + _REDRAW_AFTER
        self._shown = True
        bar = "#" * round(_BAR_WIDTH * fraction)
        line = printable(f"[{bar:.<{_BAR_WIDTH}}] {fraction:4.0%} {task} {self.subject}")
        room = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:room]}{_ERASE_REST}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print(f"\r{_ERASE_REST}", end="", file=sys.stderr, flush=True)
        self._shown = False
