"""The user's choices. A change makes a new ``Work``, so undo is a list of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..analysis import Tolerance
from ..design import Design, GridDesign
from ._reading import Reading

AnyDesign = Design | GridDesign


@dataclass(frozen=True)
class Download:
    """What to save."""

    format: str = ""  # a format's key; empty for the usual one of each file
    part: str = "filtered"  # of a grid: or "residual"
    errors: bool = False  # of a series: whether each channel gets a column of standard errors


@dataclass(frozen=True)
class Words:
    """What people wrote. With a question, the work is an exercise."""

    title: str = ""
    note: str = ""
    question: str = ""
    answer: str = ""
    name: str = ""  # of whoever answers


@dataclass(frozen=True)
class Work:
    """The designs are kept as they were made, and are fitted to each file's sampling when they are used."""

    design: AnyDesign
    proposed: bool = False  # the page chose the design, so it is not carried to other data
    readings: tuple[Reading, ...] = ()  # the reader's overruled guesses, the latest last
    unticked: frozenset[str] = frozenset()  # channels that are neither filtered nor saved
    tolerance: Tolerance | None = None
    pinned: AnyDesign | None = None
    real_time: bool = False
    download: Download = Download()
    words: Words = Words()
    suggestions: bool = True  # an exercise may switch them off
    signal: Any = None  # the test signal or surface that stands for a file

    def running(self, design: AnyDesign) -> AnyDesign:
        """What is plotted, saved and exported for a design that is edited: in real time, its causal form."""
        return design.causal(substitute=True) if self.real_time and isinstance(design, Design) else design

    def ticked(self, names: Iterable[str]) -> list[str]:
        """Those of a file's channels that are to be filtered."""
        return [name for name in names if name not in self.unticked]
