"""What a format's reader finds in a file, before the steps that all formats share."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from ..data import Annotation, Arrangement, Guess, Spacing
from ._options import Options

Cell = str | float | datetime.date | datetime.time | datetime.timedelta | None


@dataclass(frozen=True, eq=False)
class Signals:
    """Channels of equal length, NaN where missing. Their axis is ``dates``, or else ``times``, or else ``fs``."""

    channels: dict[str, Floats]
    units: dict[str, str] = field(default_factory=dict)
    fs: float | None = None
    unit: str | None = "s"  # of ``times`` and ``start``, and what ``fs`` is per
    source: str = "the header"  # what states the rate
    start: float = 0.0
    start_date: np.datetime64 | None = None  # of the first sample, where ``fs`` is given
    times: Floats | None = None  # they may be uneven
    dates: NDArray[np.datetime64] | None = None
    time_name: str | None = None
    default_channels: tuple[str, ...] | None = None  # the others are read only if they are asked for
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    guess_missing: bool = False  # the values may hold codes such as -9999 that the file does not declare
    guess_angles: bool = True  # False where every channel is known to be an amplitude
    annotations: tuple[Annotation, ...] = ()  # placed in samples from the first, since the user may give another rate
    kept: object = None


@dataclass(frozen=True, eq=False)
class Contents:
    """Signals that are not read yet. The ``outline`` has every channel, with no values."""

    outline: Signals
    samples: int  # in each channel
    load: Callable[[Sequence[str], int], dict[str, Floats]]  # some channels, up to so many samples

    def whole(self) -> Signals:
        return replace(self.outline, channels=self.load(list(self.outline.channels), self.samples))


@dataclass(frozen=True, eq=False)
class Raster:
    """``values[row, column]`` in the file's order, NaN where blank, with the nodes' coordinates if it has any."""

    values: Floats
    x: Floats | None = None
    y: Floats | None = None
    units: tuple[str, str] = ("", "")  # of x and y, in the file's own words
    axis_names: tuple[str, str] | None = None
    name: str = "value"
    value_unit: str = ""
    guess_missing: bool = False  # the values may hold codes such as -9999 that the file does not declare
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    kept: object = None
    codes: frozenset[float] = frozenset()  # declared to mean blank, and still among the values
    spacing: Spacing | None = None  # if it is stated; else it follows from the coordinates
    scattered: bool = False  # ``values``, ``x`` and ``y`` list stations, which are still to be gridded
    arrangement: Arrangement | None = None


@dataclass(frozen=True, eq=False)
class Stack:
    """The maps that a file holds on the same nodes. What a reader keeps of one of them has this as its ``stack``."""

    layers: Mapping[str, Sequence[str]]  # of each variable or band; one that has no layers has the one label ""
    raster: Callable[[str, int], Raster]
    options: Options  # with which each is finished
    variable: str  # of the map at hand
    layer: int = 0

    @property
    def count(self) -> int:
        return sum(map(len, self.layers.values()))

    @property
    def label(self) -> str:
        """The layer at hand, such as "time 2020-03-01"."""
        return self.layers[self.variable][self.layer]


@dataclass(frozen=True, eq=False)
class Sheets:
    """A workbook: for each sheet's name, a function that gives its rows from the first on."""

    rows: Mapping[str, Callable[[], Iterable[Sequence[Cell]]]]
    hidden: frozenset[str] = frozenset()
    kept: object = None


@dataclass(frozen=True, eq=False)
class Inner:
    """The file inside an archive."""

    name: str
    data: bytes
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()
