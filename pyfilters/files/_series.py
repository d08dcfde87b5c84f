"""A record of one or more channels along one axis."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, Indices
from .._errors import FilterError, ReadError
from .._units import METRES
from ._body import Body
from ._guess import Guess
from ._numbers import format_numbers
from ._resample import resample

Dates = NDArray[np.datetime64]

_CHUNK = 2**14


@dataclass(frozen=True, eq=False)
class Origin:
    """What it takes to write results as their source was written."""

    separator: str = ","
    decimal: str = "."
    body: Body | None = None  # holds the spelling of the time columns
    time_columns: tuple[int, ...] = ()
    time_names: tuple[str, ...] = ()
    samples: Indices | None = None  # the sample of each row, or -1; None where they are the same
    row_values: dict[str, Floats] = field(default_factory=dict)  # where rows with one stamp were averaged
    wav_format: tuple[int, int] | None = None  # format code and bits


@dataclass(frozen=True, eq=False)
class Series:
    """Channels sampled along time or distance.

    ``channels`` maps names to float64 arrays, NaN where missing, the likeliest signal first. ``fs`` is in samples per
    ``unit``, or None if the file does not say. ``time`` is in ``unit``: decimal years for months, the time since the
    first sample for other calendar time (``dates`` then has the dates), and the sample's index if ``fs`` is None.
    ``notes`` gives each guess and repair as a sentence, and ``guesses`` the keywords that overrule them.

    If ``regular`` is false, ``time`` is the file's own uneven time: filter ``to_regular(values)``, which is sampled
    at ``fs``, and pass the result to ``from_regular``.
    """

    channels: dict[str, Floats]
    time: Floats
    fs: float | None
    unit: str | None
    notes: tuple[str, ...] = ()
    dates: Dates | None = None
    time_name: str = "time"
    channel_units: dict[str, str] = field(default_factory=dict)
    guesses: tuple[Guess, ...] = field(default=(), repr=False)
    regular: bool = True
    origin: Origin = field(default_factory=Origin, repr=False)

    @classmethod
    def from_arrays(
        cls, channels: Mapping[str, ArrayLike], fs: float | None, unit: str | None = "s", start: float = 0.0
    ) -> "Series":
        """Evenly sampled channels of equal length, the first sample at ``start``."""
        check_rate(fs)
        try:
            arrays = {str(name): np.asarray(values, dtype=np.float64) for name, values in channels.items()}
        except (TypeError, ValueError, AttributeError):
            raise FilterError("Give the channels as a mapping of names to numbers.", parameter="channels") from None
        shapes = {values.shape for values in arrays.values()}
        if len(shapes) != 1 or len(shape := min(shapes)) != 1:
            message = f"The channels have shapes {sorted(shapes)}. Give one or more 1-D arrays of the same length."
            raise FilterError(message, parameter="channels")
        time = start + np.arange(shape[0]) / (fs or 1.0)
        rate = None if fs is None else float(fs)
        return cls(arrays, time, rate, unit, time_name=axis_name(fs, unit), channel_units=dict.fromkeys(arrays, ""))

    def to_regular(self, values: ArrayLike) -> Floats:
        """One value for each of ``time``, resampled to even steps of 1 / ``fs``."""
        array = np.asarray(values, dtype=np.float64)
        return array if self.regular else resample(self.time, _sized(array, self.time.size), self._even_time())

    def from_regular(self, values: ArrayLike) -> Floats:
        """The reverse of ``to_regular``: evenly sampled values, back at ``time``."""
        array = np.asarray(values, dtype=np.float64)
        if self.regular:
            return array
        even = self._even_time()
        return resample(even, _sized(array, even.size), self.time)

    def preview(self, rows: int = 8) -> tuple[list[str], list[list[str]]]:
        """The header and the first rows as text: the time as the file spells it, and the values as they were read."""
        header, shown = [*time_header(self), *self.channels], list[list[str]]()
        for times, samples, file_rows in source_rows(self):
            samples, file_rows = samples[:rows], file_rows[:rows]
            values = [format_numbers(source_values(self, name, samples, file_rows)) for name in self.channels]
            shown += map(list, zip(*times, *values, strict=False))
            if len(shown) >= rows:
                break
        return header, shown[:rows]

    def _even_time(self) -> Floats:
        first, last = self.time[0], self.time[-1]
        return np.linspace(first, last, round((last - first) * (self.fs or 1.0)) + 1)


def check_rate(fs: object) -> None:
    if fs is not None and (isinstance(fs, bool) or not isinstance(fs, Real) or not 1e-30 < float(fs) < 1e30):
        raise ReadError(f"The sampling rate is {fs!r}. Give a positive number of samples per unit.", parameter="fs")


def axis_name(fs: float | None, unit: str | None) -> str:
    """The name of an axis that the file does not have as a column."""
    if fs is None:
        return "sample"
    quantity = "distance" if unit in METRES else "time"
    return f"{quantity} ({unit})" if unit else quantity


def time_header(series: Series) -> tuple[str, ...]:
    return series.origin.time_names or (series.time_name,)


def source_rows(series: Series, decimal: str = ".") -> Iterator[tuple[list[list[str]], Indices, Indices]]:
    """The source's rows in its own order, some at a time: their time cells, their samples and their row numbers."""
    origin, first = series.origin, 0
    if origin.body is None:
        for first in range(0, series.time.size, _CHUNK):
            rows = np.arange(first, min(first + _CHUNK, series.time.size))
            if series.dates is None:
                yield [format_numbers(_tidy(series.time[rows]), decimal)], rows, rows
            else:
                yield [np.datetime_as_string(series.dates[rows]).tolist()], rows, rows
        return
    for cells in origin.body.texts(origin.time_columns):
        rows = np.arange(first, first + cells[0].size)
        first += rows.size
        samples = rows if origin.samples is None else origin.samples[rows]
        kept = samples >= 0
        if kept.any():
            times = [b"\n".join(column[kept].tolist()).decode(errors="replace").split("\n") for column in cells]
            yield times, samples[kept], rows[kept]


def source_values(series: Series, name: str, samples: Indices, rows: Indices) -> Floats:
    """A channel's values on some of the source's rows."""
    own = series.origin.row_values.get(name)
    return series.channels[name][samples] if own is None else own[rows]


def _tidy(time: Floats) -> Floats:
    """Computed times without the round-off that would spell 0.3 as 0.30000000000000004."""
    decimals = 14 - math.floor(math.log10(np.abs(time).max() or 1.0))
    return np.round(time, decimals) if 0 < decimals <= 22 else time


def _sized(values: Floats, size: int) -> Floats:
    if values.shape != (size,):
        raise FilterError(f"The values have shape {values.shape}. Give one channel of {size:,}.", parameter="values")
    return values
