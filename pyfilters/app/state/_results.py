"""Remembers what has been computed, so that a change redoes only what it affects."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..._errors import FilterError, FilterWarning
from ..._warnings import doubts_in

T = TypeVar("T")


class Cancelled(BaseException):
    """The user stopped the work. Not an Exception, so that no handler on the way mistakes it for a fault."""


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that holds, once the block ends, the text of each FilterWarning raised in it."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FilterWarning)
        yield texts
    texts += doubts_in(each for each in caught if each.category is FilterWarning)


@dataclass
class _Entry:
    inputs: object
    value: Any = None  # the last good one, which stays when newer inputs fail
    error: FilterError | None = None
    warnings: list[str] = field(default_factory=list)


class Results:
    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self.hurried = False  # more commands may follow: slow work waits, and the page is told to ask for it
        self.moving = False  # this command is one step of a drag
        self.abandoned = False  # slow work was cancelled, and is not taken up again until something changes
        self.unfinished = False  # something was put off, so the page must ask for it to be finished
        self.warnings: list[str] = []
        self.errors: list[str] = []

    def begin(self, *, hurried: bool, abandoned: bool) -> None:
        self.hurried = hurried
        self.abandoned = abandoned
        self.unfinished = False
        self.warnings = []
        self.errors = []

    def complain(self, error: FilterError) -> None:
        if str(error) not in self.errors:
            self.errors.append(str(error))

    def get(self, name: str, inputs: object, compute: Callable[[], T], *, quietly: bool = False) -> T:
        """``compute()``, unless it was last called for equal ``inputs``. A FilterError is remembered too.

        Its warnings are shown above the plots, unless it is got ``quietly``.
        """
        entry = self._entries.get(name)
        if entry is None or entry.inputs != inputs:
            entry = _Entry(inputs, self.last(name))
            with collected_warnings() as entry.warnings:
                try:
                    entry.value = compute()
                except FilterError as error:
                    entry.error = error
            self._entries[name] = entry
        if not quietly:
            self.warnings += [text for text in entry.warnings if text not in self.warnings]
        if entry.error:
            raise entry.error.with_traceback(None)
        return entry.value

    def knows(self, name: str, inputs: object) -> bool:
        return name in self._entries and self._entries[name].inputs == inputs

    def waits(self, name: str, inputs: object, *, slow: bool) -> bool:
        """Whether this work is put off until the controls are still."""
        if self.knows(name, inputs):
            return False
        if self.abandoned:
            return True
        if slow and self.hurried:
            self.unfinished = True
            return True
        return False

    def take_warnings(self, name: str) -> list[str]:
        """The warnings of one result, to be shown beside it instead of with the rest."""
        own = self._entries[name].warnings
        self.warnings = [text for text in self.warnings if text not in own]
        return own

    def last(self, name: str) -> Any:
        return self._entries[name].value if name in self._entries else None

    def last_inputs(self, name: str) -> Any:
        return self._entries[name].inputs

    def forget(self) -> None:
        self._entries.clear()
