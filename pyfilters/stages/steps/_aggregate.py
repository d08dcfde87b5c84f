"""One value for each hour, day, month or other period of the clock and calendar."""

import math
from dataclasses import dataclass, field, replace
from typing import NoReturn, Self

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import DesignError
from ..._units import SECONDS, conversion, format_number
from ..._warnings import warn_of_channel
from ...data import Dates
from ...settings import parse_period, setting
from .._axis import ON_A_SAMPLE, Axis
from .._base import AngleView, Step
from .._operation import Operation, Record
from .._own_rate import own_stride
from .._rate import Rate

_USUAL_PERIODS = ("s", "min", "15 min", "hour", "day", "week", "month", "year")
_MONTHS = {"month": 1, "year": 12}
_WORDS = {"mean": "mean", "sum": "sum", "min": "least value", "max": "greatest value"}
_SHORTEST = 0.9  # of a step: the shortest period. February is that much of an average month
_FIRST_MONDAY = np.datetime64("1970-01-05", "us")
_EPOCH_MONTH = 1970 * 12


@dataclass(frozen=True)
class Aggregate(Step):
    """One value for each period of the clock or calendar, stamped at the period's start.

    Periods count from midnight, weeks from Monday, and months from January. On an axis with no dates they count from
    its zero. A period with no sample is missing, also in a sum. The mean of directions is taken on the circle.

    It comes last in a chain. All channels share ``per``; one that names its channels replaces, for them, one that
    does not. Use ``Design.filter``, which returns the new times too; ``Design.apply`` refuses it.

    Examples
    --------
    >>> rain = pf.Series.from_arrays({"rain": np.ones(48)}, fs=1, unit="hour")
    >>> pf.Design([pf.Aggregate("day", "sum")], fs=1, unit="hour").filter(rain).channels["rain"]
    array([24., 24.])
    """

    type = "aggregate"
    title = "Aggregate"
    advice = "Hourly means, daily totals, monthly extremes: one value for each period of the clock. It comes last."
    purposes = ("resample",)
    since_version = 3
    changes_axis = comes_last = takes_uneven = tied_to_record = True

    per: str = field(
        metadata=setting("Per", "period", 'Such as "15 min", "hour", "day", "month" or "year".', choices=_USUAL_PERIODS)
    )
    statistic: str = field(
        default="mean",
        metadata=setting("Statistic", "choice", "Take the sum of amounts, such as rain.", choices=tuple(_WORDS)),
    )
    coverage: float | None = field(
        default=None,
        metadata=setting(
            "Least coverage",
            "number",
            "A period with a smaller share of its samples is left blank. Left empty, one sample is enough.",
            minimum=0,
            maximum=1,
            optional=True,
            advanced=True,
        ),
    )

    @property
    def keeps_angles(self) -> bool:  # type: ignore[override]
        """A sum of directions is no direction."""
        return self.statistic != "sum"

    @property
    def sees_angles(self) -> AngleView:  # type: ignore[override]
        """Only a mean has a meaning on the circle."""
        return "vectors" if self.statistic == "mean" else "as_read"

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls("day")

    def realize(self, rate: Rate) -> Operation:
        if rate.unit is None:
            return _AwaitingUnit(self.per)
        count, unit = parse_period(self.per) or (1, "")
        factor = conversion(unit, rate.unit)
        if factor is None:
            raise DesignError(
                f"The axis is in {rate.unit}, so it cannot be divided per {self.per}. Give a period of that kind.",
                parameter="per",
            )
        if count * factor * rate.fs < _SHORTEST:
            raise DesignError(
                f"The samples lie further apart than one per {self.per}. Choose a longer period, or use Resample.",
                parameter="per",
            )
        if unit in _MONTHS and (count * _MONTHS[unit]) % 1:
            raise DesignError(f"The calendar has no period of {self.per}. Give whole months, or days.", parameter="per")
        months = round(count * _MONTHS.get(unit, 0))
        return Aggregator(count * factor, months, unit == "week", self.statistic, self.coverage, self.per)

    def formula(self) -> tuple[str, ...]:
        return (rf"y_k = \mathrm{{{self.statistic}}} \{{ x_n : T_k \le t_n < T_{{k+1}} \}}",)

    def describe(self, unit: str | None) -> str:
        least = f", where it has {format_number(100 * self.coverage)} % of its samples" if self.coverage else ""
        return f"the {_WORDS[self.statistic]} per {self.per} (stamped at the period's start{least})"


@dataclass(frozen=True)
class _AwaitingUnit(Operation):
    """A design with no unit takes that of its data, and is then realized anew. It is refused if they have none."""

    whole_record = True

    name: str

    def check(self, axis: Axis) -> NoReturn:
        raise DesignError(f"The axis has no unit, so it cannot be divided per {self.name}. Give one.", parameter="per")

    def run(self, record: Record) -> Floats:
        self.check(record.axis)


@dataclass(frozen=True)
class Aggregator(Operation):
    """Periods of ``length`` in the axis's unit. On a dated axis they are so many ``months``, if that is not 0."""

    whole_record = True

    length: float
    months: int
    weeks: bool
    statistic: str
    coverage: float | None
    name: str

    def new_rate(self, fs: float) -> float:
        return 1 / self.length

    def new_axis(self, axis: Axis) -> Axis:
        edges, dates = self._periods(axis)
        return axis.at(edges[:-1], None if dates is None else dates[:-1], 1 / self.length)

    def run(self, record: Record) -> Floats:
        values, axis = record.values, record.axis
        edges, dates = self._periods(axis)
        if axis.dates is None or dates is None:
            bounds = np.searchsorted(axis.time, edges - ON_A_SAMPLE / axis.fs)
        else:
            own, starts = (np.asarray(each, "M8[us]").view(np.int64) for each in (axis.dates, dates - _early(axis)))
            bounds = np.searchsorted(own, starts)
        counts = np.diff(bounds)
        reduce = {"min": np.fmin, "max": np.fmax}.get(self.statistic, np.add).reduceat
        missing = np.flatnonzero(np.isnan(values))
        if missing.size and self.statistic in ("mean", "sum"):
            values = values.copy()
            values[missing] = 0
        if missing.size and (self.coverage or self.statistic in ("mean", "sum")):
            counts -= np.diff(np.searchsorted(missing, bounds))
        result: Floats = reduce(values, bounds[:-1])
        result[counts == 0] = np.nan
        if self.statistic == "mean":
            result /= np.maximum(counts, 1)
        if self.coverage or self.statistic == "sum":
            self._treat_incomplete(result, counts, self._expected(record, edges, bounds))
        return result

    def carried_errors(self, record: Record) -> Floats:
        """Errors near an end or a gap go the same way, so they add as the values do."""
        return replace(self, statistic=self.statistic.replace("min", "max"), coverage=0).run(record)

    def _treat_incomplete(self, result: Floats, counts: Indices, expected: Floats) -> None:
        if self.coverage is not None:
            result[counts < self.coverage * expected - ON_A_SAMPLE] = np.nan
        elif ((counts > 0) & (counts < expected)).any():
            warn_of_channel(
                f"Some sums per {self.name} lack samples, in a gap or at an end of the record, and count only those "
                "that are there. To leave such sums blank, give a least coverage."
            )

    def _expected(self, record: Record, edges: Floats, bounds: Indices) -> Floats:
        """How many samples each period would have with no gap, and if the record did not end in it."""
        axis = record.axis
        stride = own_stride(record.values)
        expected = np.floor(np.diff(edges) * axis.fs / stride + ON_A_SAMPLE)
        if stride == 1:  # jitter moves a sample into the next period, and that is no gap
            expected[1:-1] = np.where(np.diff(bounds) >= expected - 1, np.diff(bounds), expected)[1:-1]
        return expected

    def _periods(self, axis: Axis) -> tuple[Floats, Dates | None]:
        """The edges of the periods on the axis, and their dates."""
        slack = ON_A_SAMPLE / axis.fs
        if axis.dates is None:
            first, last = (math.floor((time + slack) / self.length) for time in axis.time[[0, -1]])
            return np.arange(first, last + 2) * self.length, None
        unit = _unit(axis)
        ends = axis.dates[[0, -1]].astype("datetime64[us]")
        offsets = axis.utc_offsets(ends)
        if self.months or not (self.length * unit / np.timedelta64(1, "D")).round(9) % 1:  # days follow summer time
            clock = self._calendar(ends + _early(axis) + offsets, unit)
            dates = clock - axis.utc_offsets(clock - axis.utc_offsets(clock))
        else:
            dates = self._calendar(ends + _early(axis) + offsets[0], unit) - offsets[0]
        edges = axis.time[0] + (dates - ends[0]) / unit
        if self.months and axis.dates.dtype == np.dtype("datetime64[D]") and axis.unit == "year":
            months = dates.astype("datetime64[M]") - ends[0].astype("datetime64[M]")
            edges = axis.time[0] + months.astype(float) / 12  # a monthly record's months are all a twelfth
            return edges, dates.astype("datetime64[D]")
        return edges, dates

    def _calendar(self, ends: Dates, unit: np.timedelta64) -> Dates:
        """The starts of the periods that hold the dates between two ``ends``, and of the next."""
        if self.months:
            low, high = (ends.astype("datetime64[M]").astype(int) + _EPOCH_MONTH) // self.months
            months = np.arange(low, high + 2) * self.months - _EPOCH_MONTH
            return months.astype("datetime64[M]").astype("datetime64[us]")
        step = np.timedelta64(max(round(self.length * (unit / np.timedelta64(1, "us"))), 1), "us")
        start = ends[0].astype("datetime64[D]").astype("datetime64[us]")
        if self.weeks:
            start -= (start - _FIRST_MONDAY) % np.timedelta64(7, "D")
        low, high = (ends - start) // step
        return np.asarray(start + np.arange(low, high + 2) * step)


def _unit(axis: Axis) -> np.timedelta64:
    return np.timedelta64(round(SECONDS[axis.unit or "s"] * 1e6), "us")


def _early(axis: Axis) -> np.timedelta64:
    """How long before midnight a computed date may fall and still belong to the new day."""
    return _unit(axis) * min(ON_A_SAMPLE / axis.fs, 1 / SECONDS[axis.unit or "s"] / 2)
