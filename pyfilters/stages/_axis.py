"""Where a record's samples lie, for the steps that name a place or follow the clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Indices
from .._errors import DesignError
from .._units import SECONDS, format_number
from ..data import Dates, Series
from ..settings import Position, date_limits

ON_A_SAMPLE = 1e-3  # of a step: a position this near a sample is that sample's, typed with fewer digits

_MICROSECOND = np.timedelta64(1, "us")


@dataclass(frozen=True, eq=False)
class Axis:
    """The times and dates of a series. ``source`` is the axis of the whole record, if this is a part of it."""

    series: Series
    source: "Axis | None" = None

    @classmethod
    def plain(cls, size: int, fs: float, unit: str | None) -> "Axis":
        """That of a bare array: from zero, with no dates."""
        return cls(Series({}, np.arange(size) / fs, fs, unit))

    @property
    def time(self) -> Floats:
        return self.series.time

    @property
    def dates(self) -> Dates | None:
        return self.series.dates

    @property
    def fs(self) -> float:
        return self.series.fs or 1.0

    @property
    def unit(self) -> str | None:
        return self.series.unit

    def utc_offsets(self, dates: Dates) -> NDArray[np.timedelta64]:
        """How far the source's own clock is ahead at some dates. A series' dates are in UTC if it names a zone."""
        origin = self.series.origin
        if origin.zone is None:  # a file keeps the offset of its first stamp
            return np.full(len(dates), round(getattr(origin.time_style, "offset", 0)), "timedelta64[s]")
        moments = dates.astype("datetime64[s]").astype(object)
        return np.array([each.replace(tzinfo=UTC).astimezone(origin.zone).utcoffset() for each in moments], "m8[s]")

    @property
    def whole(self) -> "Axis":
        """The axis before any of it was cut off."""
        return self.source or self

    # Positions

    def number(self, position: Position, parameter: str = "position", *, last: bool = False) -> float:
        """A position on ``time``. With ``last``, a date that has no time of day stands for the end of that day."""
        if not isinstance(position, str):
            return position
        if self.dates is None:
            raise DesignError(
                f"This record has no dates, so {position} is not on it. Give a number {self._range()}.",
                parameter=parameter,
            )
        date = date_limits(position)[last]
        # Months differ in length, so a date is placed between the two samples beside it.
        before = max(int(np.searchsorted(self._microseconds, date, side="right")) - 1, 0)
        past = float((date - self._microseconds[before]) / _MICROSECOND)
        if past < 0 or before == len(self.time) - 1:
            return float(self.time[before] + past / 1e6 / SECONDS.get(self.unit or "s", 1.0))
        step = (self._microseconds[before + 1] - self._microseconds[before]) / _MICROSECOND
        return float(self.time[before] + past / step * (self.time[before + 1] - self.time[before]))

    def position(self, number: float) -> Position:
        """The position of the sample nearest to a number on ``time``: its ISO date, if the record has dates."""
        after = min(int(np.searchsorted(self.time, number)), len(self.time) - 1)
        index = after - 1 if after and number - self.time[after - 1] < self.time[after] - number else after
        if self.dates is None:
            digits = max(int(np.ceil(np.log10(self.fs / ON_A_SAMPLE))), 0)
            return round(float(self.time[index]), digits) + 0.0
        text = str(np.datetime_as_string(self._microseconds[index], "auto"))
        return text if "T" in text or self.fs * SECONDS["day"] < 2 * SECONDS[self.unit or "s"] else f"{text}T00:00"

    def extent(self, start: Position, stop: Position, parameters: tuple[str, str] = ("start", "stop")) -> Floats:
        """The two ends of a span on ``time``."""
        ends = np.array([self.number(start, parameters[0]), self.number(stop, parameters[1], last=True)])
        if ends[1] < ends[0]:
            raise reversed_ends(start, stop, parameters[1])
        return ends

    def samples(self, start: Position, stop: Position) -> slice:
        """The samples from one position to another, both included."""
        [first], [end] = self.spans([(start, stop)])
        return slice(int(first), int(end))

    def spans(
        self, spans: Sequence[tuple[Position, Position]], parameters: tuple[str, str] = ("start", "stop")
    ) -> tuple[Indices, Indices]:
        """The first sample of each span, and the one after its last. A span must reach into the whole record."""
        starts, stops = ([span[end] for span in spans] for end in (0, 1))
        whole = self.whole
        firsts, ends = whole._indices(starts, parameters[0]), whole._indices(stops, parameters[1], last=True)
        for index in np.flatnonzero(firsts >= ends).tolist():  # it holds no sample, which may be a mistake
            self.extent(*spans[index], parameters)
            if firsts[index] == len(whole.time) or not ends[index]:
                what = f"The span from {spelled(starts[index])} to {spelled(stops[index])}"
                raise whole.outside(what, parameters[not ends[index]])
        offset = np.searchsorted(whole.time, self.time[0])
        return np.clip(firsts - offset, 0, len(self.time)), np.clip(ends - offset, 0, len(self.time))

    def index(self, position: Position, parameter: str = "position", *, last: bool = False) -> int:
        """How many samples lie before a position; with ``last``, before or at it."""
        return int(self._indices([position], parameter, last=last)[0])

    def _indices(self, positions: Sequence[Position], parameter: str, *, last: bool = False) -> Indices:
        slack = ON_A_SAMPLE / self.fs * (1 if last else -1)
        dated = np.array([isinstance(position, str) for position in positions], bool)
        indices = np.searchsorted(self.time, [0 if isinstance(each, str) else each + slack for each in positions])
        if dates := [position for position in positions if isinstance(position, str)]:
            self.number(dates[0], parameter)  # which refuses an axis with no dates
            limits = np.array([date_limits(date)[last] for date in dates])
            if not last and self._is_monthly:  # its dates are the months' first days, whichever day the source gave
                limits = limits.astype("datetime64[M]").astype(limits.dtype)
            # A computed date may be a hair off. But the end of a day does not reach the next midnight.
            hair = np.timedelta64(round(np.clip(slack * SECONDS.get(self.unit or "s", 1.0), -0.5, 0.5) * 1e6), "us")
            limits += hair * np.array(["T" in date for date in dates], int)
            indices[dated] = np.searchsorted(self._microseconds, limits, "right" if last else "left")
        return indices

    def outside(self, what: str, parameter: str) -> DesignError:
        """The error for a place that the record does not have."""
        return DesignError(f"{what} lies outside the record, which runs {self._range()}.", parameter=parameter)

    # Other axes

    def part(self, samples: slice) -> "Axis":
        """Some consecutive samples, at the times that they have here."""
        dates = None if self.dates is None else self.dates[samples]
        moved = self.at(self.time[samples], dates, self.fs, regular=self.series.regular).series
        origin = self.series.origin
        if origin.time_cells is not None:  # the source's rows keep their own spelling of the time
            rows = np.arange(len(self.time)) if origin.samples is None else origin.samples
            kept = np.where((rows >= samples.start) & (rows < samples.stop), rows - samples.start, -1)
            origin = replace(origin, resampled=True, samples=kept, row_values={})
            moved = replace(moved, time_name=self.series.time_name, origin=origin)
        return Axis(moved, self.whole)

    def at(self, time: Floats, dates: Dates | None, fs: float, *, regular: bool = True) -> "Axis":
        """Other times on the same scale. When they are written, they are spelled as the source's were."""
        style = self.series.origin.time_style
        cells = None if style is None else style.spell(time, dates)
        origin = replace(self.series.origin, resampled=True, time_cells=cells, samples=None, row_values={})
        series = replace(self.series, channels={}, time=time, dates=dates, fs=fs, regular=regular, origin=origin)
        if cells is None and origin.time_names:
            name = self.series.time_name if dates is None else "date"
            series = replace(series, time_name=name, origin=replace(origin, time_names=(), time_style=None))
        return Axis(series)

    @cached_property
    def _microseconds(self) -> Dates:
        return np.asarray(self.dates, "datetime64[us]")

    @property
    def _is_monthly(self) -> bool:
        return self.unit == "year" and bool((self._microseconds == self._microseconds.astype("datetime64[M]")).all())

    def _range(self) -> str:
        first, last = (spelled(self.position(float(number))) for number in self.time[[0, -1]])
        return f"from {first} to {last}" + (f" {self.unit}" if self.unit and self.dates is None else "")


def spelled(position: Position) -> str:
    """A position in a sentence."""
    return position.replace("T", " ") if isinstance(position, str) else format_number(position, 12)


def require_order(start: Position, stop: Position, parameter: str) -> None:
    """Refuse reversed ends. A number and a date can be compared only on a record's axis."""
    if isinstance(start, str) and isinstance(stop, str):
        backward = bool(date_limits(stop)[1] < date_limits(start)[0])
    else:
        backward = not isinstance(start, str) and not isinstance(stop, str) and stop < start
    if backward:
        raise reversed_ends(start, stop, parameter)


def reversed_ends(start: Position, stop: Position, parameter: str) -> DesignError:
    return DesignError(
        f"The span stops at {spelled(stop)}, before it starts at {spelled(start)}. Swap its ends.", parameter=parameter
    )
