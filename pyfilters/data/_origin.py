"""Where data came from: what it takes to write results as their source was written."""

import datetime
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Indices
from ._text_form import TextForm

Texts = NDArray[np.bytes_]


class TimeCells(Protocol):
    """The cells of a source's time columns, as it spells them."""

    def __iter__(self) -> Iterator[list[Texts]]:
        """A block of rows at a time, with an array for each column."""


class TimeStyle(Protocol):
    """How a source spells its times."""

    def spell(self, time: Floats, dates: NDArray[np.datetime64] | None) -> TimeCells | None:
        """Other times in the same style; None if it cannot tell them apart."""


class PackedCells:
    """Time cells that no longer need their file."""

    def __init__(self, blocks: Iterable[list[Texts]]) -> None:
        self._blocks = [[(cells.dtype.str, zlib.compress(cells.tobytes(), 1)) for cells in block] for block in blocks]

    def __iter__(self) -> Iterator[list[Texts]]:
        for block in self._blocks:
            yield [np.frombuffer(zlib.decompress(packed), dtype) for dtype, packed in block]


class Annotation(NamedTuple):
    """A remark that a file makes on a stretch of its record, or on an instant, where ``stop`` equals ``start``."""

    start: float
    stop: float
    text: str


@dataclass(frozen=True)
class Applied:
    """A stage that data have been through, for the formats that have a place for history."""

    text: str  # such as "a running mean of 5 samples"
    band: str = ""  # "lowpass", "highpass", "bandpass", "bandstop" or "notch"; empty if it is no such filter
    cutoffs: tuple[float, ...] = ()  # in cycles per unit of the data's axis
    channels: tuple[str, ...] | None = None  # None: all
    statistic: str = ""  # of an aggregate, such as "mean"
    new_name: str = ""  # such as "Residual", if the values are no longer the quantity that they were


@dataclass(frozen=True, eq=False)
class Origin:
    """``kept`` is whatever the writer of ``format`` needs, often the file itself. A pickle leaves it out."""

    format: str = ""  # a key of the registry; empty for data that were made in code
    kept: Any = None
    resampled: bool = False  # the samples are no longer the file's
    text_form: TextForm = field(default_factory=TextForm)
    separator: str = ","
    decimal: str = "."
    time_names: tuple[str, ...] = ()
    time_cells: TimeCells | None = None
    time_style: TimeStyle | None = None
    samples: Indices | None = None  # the sample of each row, or -1; None where they are the same
    row_values: dict[str, Floats] = field(default_factory=dict)  # where rows with one stamp were averaged
    annotations: tuple[Annotation, ...] = ()  # on the series' time
    history: tuple[Applied, ...] = ()
    zone: datetime.tzinfo | None = None  # of the labels of a pandas object; the series' dates are in UTC

    def history_of(self, channel: str | None = None) -> list[Applied]:
        """The stages that a channel, or any channel, has been through."""
        return [each for each in self.history if channel is None or each.channels is None or channel in each.channels]

    def __getstate__(self) -> dict[str, Any]:
        cells = None if self.time_cells is None else PackedCells(self.time_cells)
        return vars(self) | {"kept": None, "time_cells": cells}

    def __deepcopy__(self, memo: object) -> Self:
        return self  # it never changes
