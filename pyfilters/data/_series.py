"""A record of one or more channels along one axis."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, Indices
from .._errors import FilterError, ReadError
from .._shown import Shown
from .._units import METRES, SECONDS
from ._guess import Guess
from ._notes import Note, NoteKind, of_kind
from ._origin import Annotation, Origin
from ._resample import resample
from ._shares import GREATEST_SCALE, LEAST_SCALE
from ._spelling import format_numbers

Dates = NDArray[np.datetime64]

_CHUNK = 2**14  # rows that are spelled at a time
_MONTH_ROUND_OFF = 1e-3  # of a month; a rate typed with six digits still falls on whole months
_MOST_DECIMALS = 22  # rounding multiplies by a power of ten, and no greater one is exact


@dataclass(frozen=True, eq=False)
class Series(Shown):
    """Channels sampled along time or distance, as ``read_series`` and ``Series.from_arrays`` make them.

    Parameters
    ----------
    channels : dict of str to ndarray
        The float64 values of each channel, NaN where missing, the likeliest signal first.
    time : ndarray
        The time of each sample in ``unit``: decimal years for months, the time since the first sample for other
        calendar time, and the sample's index if ``fs`` is None.
    fs : float or None
        Samples per ``unit``; None if the file does not say.
    unit : str or None
        Of the axis, such as "s", "day" or "m".
    notes : tuple of str
        A sentence for each guess, repair and warning.
    dates : ndarray of datetime64, optional
        The date of each sample, if the file has dates.
    time_name : str
        What the axis is called.
    channel_units : dict of str to str
        The unit of each channel; empty where the file names none.
    guesses : tuple of Guess
        Each decision of the reader, with the keyword that overrules it.
    regular : bool
        If false, ``time`` is the file's own uneven time. ``design.filter`` allows for that; with ``design.apply``,
        filter ``to_regular(values)`` and pass the result to ``from_regular``.
    origin : object
        What the writers need in order to write like the source. A pickle leaves the file's bytes out.
    angles : dict of str to float
        The channels that are directions or phases, each with its full turn, such as 360. They are filtered on the
        circle.
    columns : tuple of (str, str)
        The name and the role of each column of the source, in its order: "time", "signal", "group" or "other".

    Examples
    --------
    >>> import pyfilters as pf
    >>> series = pf.read_series(b"time (s),level (m)\\n0,1.5\\n0.5,2.5\\n1,2\\n")
    >>> series.fs, series.unit, series.channel_units
    (2.0, 's', {'level (m)': 'm'})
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
    angles: dict[str, float] = field(default_factory=dict)
    columns: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    @classmethod
    def from_arrays(
        cls, channels: Mapping[str, ArrayLike], fs: float | None, unit: str | None = "s", start: float = 0.0
    ) -> "Series":
        """A series of evenly sampled channels.

        Parameters
        ----------
        channels : mapping of str to array_like
            One or more 1-D arrays of the same length.
        fs : float or None
            Samples per ``unit``.
        unit : str or None
            Of the axis, such as "s", "day" or "m".
        start : float
            The time of the first sample, in ``unit``.

        Returns
        -------
        Series

        Examples
        --------
        >>> import pyfilters as pf
        >>> pf.Series.from_arrays({"x": [3, 1, 4]}, fs=2).time.tolist()
        [0.0, 0.5, 1.0]
        """
        check_rate(fs)
        arrays, count = _as_channels(channels)
        time = start + np.arange(count) / (fs or 1.0)
        rate = None if fs is None else float(fs)
        units, columns = dict.fromkeys(arrays, ""), tuple((name, "signal") for name in arrays)
        return cls(arrays, time, rate, unit, time_name=axis_name(fs, unit), channel_units=units, columns=columns)

    @property
    def warnings(self) -> tuple[Note, ...]:
        """The notes that say why the reading may be wrong. Each has ``alternatives``: (label, keywords) pairs."""
        return of_kind(self.notes, NoteKind.WARNING)

    @property
    def annotations(self) -> tuple[Annotation, ...]:
        """The remarks of an EDF or BDF file. Each has a ``start`` and a ``stop`` on ``time``, and a ``text``."""
        return self.origin.annotations

    def with_channels(self, channels: Mapping[str, ArrayLike], units: Mapping[str, str] | None = None) -> "Series":
        """A series with other values at the same times.

        Parameters
        ----------
        channels : mapping of str to array_like
            All of the new series' channels, each as long as ``time``.
        units : mapping of str to str, optional
            The units that change. Other channels keep the unit that their name had.

        Returns
        -------
        Series

        Examples
        --------
        >>> import pyfilters as pf
        >>> series = pf.Series.from_arrays({"x": [3, 1, 4]}, fs=2)
        >>> series.with_channels({"x": [6, 2, 8]}, {"x": "mm"}).channel_units
        {'x': 'mm'}
        """
        arrays, count = _as_channels(channels)
        if count != self.time.size:
            message = f"The channels have {count:,} samples and the series {self.time.size:,}. Give whole channels."
            raise FilterError(message, parameter="channels")
        return replace(self._holding(arrays, units), origin=replace(self.origin, row_values={}))

    def with_rate(
        self, channels: Mapping[str, ArrayLike], fs: float, units: Mapping[str, str] | None = None
    ) -> "Series":
        """A series of values at another rate, from the same first time on. They are not resampled here.

        Parameters
        ----------
        channels : mapping of str to array_like
            All of the new series' channels, evenly sampled.
        fs : float
            Their samples per ``unit``.
        units : mapping of str to str, optional
            The units that change.

        Returns
        -------
        Series
            When it is written, its times are spelled as the source's were.

        Examples
        --------
        >>> import pyfilters as pf
        >>> series = pf.Series.from_arrays({"x": [3, 1, 4, 1]}, fs=2, start=10)
        >>> series.with_rate({"x": [3, 4]}, fs=1).time.tolist()
        [10.0, 11.0]
        """
        check_rate(fs)
        arrays, count = _as_channels(channels)
        time = np.arange(count, dtype=np.float64)
        time /= fs
        time += self.time[0]
        dates = None if self.dates is None else self._dates_at(self.dates, time)
        style = self.origin.time_style
        cells = None if style is None else style.spell(time, dates)
        origin = replace(self.origin, resampled=True, time_cells=cells, samples=None, row_values={})
        time_name = self.time_name
        if cells is None and (origin.time_names or self.fs is None):
            origin = replace(origin, time_names=(), time_style=None)
            time_name = axis_name(fs, self.unit) if dates is None else "date"
        series = self._holding(arrays, units)
        return replace(series, time=time, fs=float(fs), dates=dates, time_name=time_name, regular=True, origin=origin)

    def to_regular(self, values: ArrayLike) -> Floats:
        """Values at the series' own times, resampled to even steps of 1 / ``fs``.

        Parameters
        ----------
        values : array_like
            One value for each of ``time``.

        Returns
        -------
        ndarray
            The same values, if the series is ``regular``.

        Examples
        --------
        >>> import pyfilters as pf
        >>> series = pf.read_series(b"time (s),x\\n0,0\\n1.27,1.27\\n1.91,1.91\\n3,3\\n")
        >>> series.to_regular(series.channels["x"]).round(6).tolist()
        [0.0, 1.0, 2.0, 3.0]
        """
        array = np.asarray(values, dtype=np.float64)
        if self.regular:
            return array
        return resample(self.time, _sized(array, self.time.size), self._even_time())

    def from_regular(self, values: ArrayLike) -> Floats:
        """Evenly sampled values, back at the series' own times: the reverse of ``to_regular``.

        Parameters
        ----------
        values : array_like
            As many values as ``to_regular`` gives.

        Returns
        -------
        ndarray
            One value for each of ``time``.

        Examples
        --------
        >>> import pyfilters as pf
        >>> series = pf.read_series(b"time (s),x\\n0,0\\n1.27,1.27\\n1.91,1.91\\n3,3\\n")
        >>> series.from_regular([0, 1, 2, 3]).round(6).tolist()
        [0.0, 1.27, 1.91, 3.0]
        """
        array = np.asarray(values, dtype=np.float64)
        if self.regular:
            return array
        even = self._even_time()
        return resample(even, _sized(array, even.size), self.time)

    def preview(self, rows: int = 8) -> tuple[list[str], list[list[str]]]:
        """The first rows as text: the time as the file spells it, and the values as they were read.

        Parameters
        ----------
        rows : int
            How many to give.

        Returns
        -------
        header : list of str
        cells : list of list of str

        Examples
        --------
        >>> import pyfilters as pf
        >>> pf.Series.from_arrays({"x": [3, 1, 4]}, fs=2).preview(2)
        (['time (s)', 'x'], [['0', '3'], ['0.5', '1']])
        """
        header = [*time_header(self), *self.channels]
        shown: list[list[str]] = []
        for times, samples, file_rows in source_rows(self):
            samples, file_rows = samples[:rows], file_rows[:rows]
            values = [format_numbers(source_values(self, name, samples, file_rows)) for name in self.channels]
            shown += map(list, zip(*times, *values, strict=False))
            if len(shown) >= rows:
                break
        return header, shown[:rows]

    def _holding(self, channels: dict[str, Floats], units: Mapping[str, str] | None) -> "Series":
        """This series with other channels. One whose unit changes, as by a derivative, is an angle no longer."""
        known = {**self.channel_units, **(units or {})}
        new_units = {name: known.get(name, "") for name in channels}
        unchanged = {name for name, unit in new_units.items() if unit == self.channel_units.get(name, "")}
        angles = {name: turn for name, turn in self.angles.items() if name in unchanged}
        return replace(self, channels=channels, channel_units=new_units, angles=angles)

    def _dates_at(self, dates: Dates, time: Floats) -> Dates:
        seconds = (time - time[0]) * SECONDS[self.unit or "s"]
        months = seconds / SECONDS["month"]
        monthly = dates.dtype == np.dtype("datetime64[D]")
        if monthly and np.allclose(months, np.rint(months), rtol=0, atol=_MONTH_ROUND_OFF):
            steps = np.rint(months).astype("timedelta64[M]")
            return np.asarray(dates[0].astype("datetime64[M]") + steps, "datetime64[D]")
        return np.asarray(dates[0] + np.rint(seconds * 1e6).astype("timedelta64[us]"))

    def _even_time(self) -> Floats:
        first, last = self.time[0], self.time[-1]
        return np.linspace(first, last, round((last - first) * (self.fs or 1.0)) + 1)


def _as_channels(channels: Mapping[str, ArrayLike]) -> tuple[dict[str, Floats], int]:
    """The channels as arrays, and their common length."""
    try:
        arrays = {str(name): np.asarray(values, dtype=np.float64) for name, values in channels.items()}
    except (TypeError, ValueError, AttributeError):
        raise FilterError("Give the channels as a mapping of names to numbers.", parameter="channels") from None
    shapes = sorted({values.shape for values in arrays.values()})
    if len(shapes) != 1 or len(shapes[0]) != 1:
        message = f"The channels have shapes {shapes}. Give one or more 1-D arrays of the same length."
        raise FilterError(message, parameter="channels")
    return arrays, shapes[0][0]


def check_rate(fs: object) -> None:
    if fs is None:
        return
    if isinstance(fs, bool) or not isinstance(fs, Real) or not LEAST_SCALE < float(fs) < GREATEST_SCALE:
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
    origin = series.origin
    if origin.time_cells is None:
        for first in range(0, series.time.size, _CHUNK):
            rows = np.arange(first, min(first + _CHUNK, series.time.size))
            if series.dates is None:
                yield [format_numbers(_tidy(series.time[rows]), decimal)], rows, rows
            else:
                yield [np.datetime_as_string(series.dates[rows]).tolist()], rows, rows
        return
    first = 0
    for cells in origin.time_cells:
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
    return np.round(time, decimals) if 0 < decimals <= _MOST_DECIMALS else time


def _sized(values: Floats, size: int) -> Floats:
    if values.shape != (size,):
        raise FilterError(f"The values have shape {values.shape}. Give one channel of {size:,}.", parameter="values")
    return values


def at_rate(series: Series, fs: float, unit: str | None) -> Series:
    """The same samples, taken as evenly spaced at another rate."""
    check_rate(fs)
    time = np.arange(series.time.size) / fs
    return replace(series, time=time, fs=float(fs), unit=unit, dates=None, regular=True)
