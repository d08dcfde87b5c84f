"""Warnings that point at the user's own line, however deep in the package they arise."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, Self

from ._errors import FilterWarning

_MOST_NAMED = 4  # channels in one warning


class Remedy(NamedTuple):
    """A setting of the design, and the least value of it that removes a doubt."""

    label: str  # of its button
    advice: str  # as a sentence
    setting: str
    value: float


class Doubt(str):
    """A warning's text, with its parts. ``channels`` is None if it holds whatever the channel."""

    claim: str
    channels: tuple[str, ...] | None
    remedy: Remedy | None

    def __new__(cls, claim: str, channels: Iterable[str] | None = None, remedy: Remedy | None = None) -> Self:
        names = None if channels is None else tuple(channels)
        text = f"{claim} {remedy.advice}" if remedy else claim
        if names:
            more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
            text = ", ".join(f"“{name}”" for name in names[:_MOST_NAMED]) + f"{more}: {text}"
        doubt = super().__new__(cls, text)
        doubt.claim, doubt.channels, doubt.remedy = claim, names, remedy
        return doubt

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.claim, self.channels, self.remedy

    def about(self, channel: str) -> "Doubt":
        """With the name of the channel that it arose in, if it is about one."""
        return self if self.channels is None else Doubt(self.claim, [channel], self.remedy)


_held: ContextVar[list[Doubt] | None] = ContextVar("held_doubts", default=None)


def warn(message: str) -> None:
    """Issue a ``FilterWarning`` from the nearest caller outside the package."""
    held = _held.get()
    if held is not None:
        held.append(_as_doubt(message))
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(FilterWarning(message), stacklevel=level)


def warn_of_channel(claim: str, remedy: Remedy | None = None) -> None:
    """Warn of something in the channel at hand. Whoever knows its name adds that."""
    warn(Doubt(claim, (), remedy))


@contextmanager
def held_back() -> Iterator[list[Doubt]]:
    """Gather what ``warn`` is given inside the block, and issue none of it. Other threads are not affected."""
    doubts: list[Doubt] = []
    token = _held.set(doubts)
    try:
        yield doubts
    finally:
        _held.reset(token)


def merged(texts: Iterable[str]) -> list[Doubt]:
    """Each warning once, with all the channels that it is about and the remedy that serves them all."""
    alike: dict[str, list[Doubt]] = {}
    for doubt in map(_as_doubt, texts):
        alike.setdefault(doubt.claim, []).append(doubt)
    once = []
    for claim, doubts in alike.items():
        names = dict.fromkeys(name for doubt in doubts for name in doubt.channels or ())
        remedy = max((doubt.remedy for doubt in doubts if doubt.remedy), key=lambda each: each.value, default=None)
        once.append(Doubt(claim, None if doubts[0].channels is None else names, remedy))
    return once


def doubts_in(caught: Iterable[warnings.WarningMessage]) -> list[Doubt]:
    """The text of each warning that ``warnings.catch_warnings`` recorded, with like ones merged."""
    given = [(getattr(each.message, "args", None) or [""])[0] for each in caught]
    return merged(text if isinstance(text, str) else str(text) for text in given)


def _as_doubt(text: str) -> Doubt:
    return text if isinstance(text, Doubt) else Doubt(text)
