"""Time as the CF conventions give it: a count of some unit since a date, in one of several calendars."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._calendar import COMMON_YEAR_DAYS, DAY, HOUR, LONGEST_MONTH, MINUTE, MONTHS_IN_A_YEAR
from ..._units import SECONDS, unit_named

Dates = NDArray[np.datetime64]

_SINCE = re.compile(
    r"(?P<unit>\w+) +since +(?P<year>\d{1,4})(-(?P<month>\d\d?)(-(?P<day>\d\d?))?)?"
    r"([ T]+(?P<hour>\d\d?)(:(?P<minute>\d\d?)(:(?P<second>\d\d?(\.\d*)?))?)?)?"
    r" *(Z|UTC|GMT)? *((?P<sign>[-+ ]?)(?P<zone>\d\d?):?(?P<zone_minute>\d\d)?)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"(?i)(since +\d{4})(\d\d)(\d\d)(?:[ T](\d\d)(\d\d)(\d\d)?)?(?!\d)")  # ISO 8601's basic form
_MARCH = 3
_COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_LEAP_YEAR = (31, 29, *_COMMON_YEAR[2:])
# The lengths of the months in the calendars of climate models, whose years are all alike.
_MODEL_CALENDARS = {
    "noleap": _COMMON_YEAR,
    "365_day": _COMMON_YEAR,
    "all_leap": _LEAP_YEAR,
    "366_day": _LEAP_YEAR,
    "360_day": (30,) * MONTHS_IN_A_YEAR,
}
_GREGORIAN_REFORM = (1582, 10, 15)
_FARTHEST_SECONDS = 100_000 * COMMON_YEAR_DAYS * DAY  # dates in microseconds reach somewhat further
_MONTH_ROUND_OFF = 1e-3  # a twelfth of a year may be stored as 0.0833
_SHORTEST_STEP = np.timedelta64(100, "us")  # with a shorter one, dates could not tell the samples apart
_DATES_SEEN = 100  # enough to show the step
_MONTHLY_SLACK = 3  # days by which a step of whole months may differ from as many average months


@dataclass(frozen=True)
class Time:
    """Dates, if the counts have any; else the counts themselves are the axis."""

    unit: str | None
    dates: Dates | None = None
    note: str | None = None


def counts_time(units: str) -> bool:
    return " since " in units.lower()


def without_epoch(units: str) -> str:
    """The "days" of "days since 1970-01-01". Any other unit stays as it is."""
    return units.partition(" ")[0] if counts_time(units) else units


def decode_time(counts: Floats, units: str, calendar: str) -> Time:
    match = _SINCE.fullmatch(_COMPACT.sub(_with_separators, units))
    unit = unit_named(without_epoch(units))
    if match is None or unit not in SECONDS or not np.isfinite(counts).all():
        return Time(unit)
    year, month, day = int(match["year"]), int(match["month"] or 1), int(match["day"] or 1)
    if not (1 <= month <= MONTHS_IN_A_YEAR and 1 <= day <= LONGEST_MONTH):
        return Time(unit)
    if np.abs(counts).max() > _FARTHEST_SECONDS / SECONDS[unit]:
        return Time(unit)
    first_month = np.datetime64(f"{year:04}-{month:02}")
    if unit in ("month", "year"):
        in_months = counts * MONTHS_IN_A_YEAR if unit == "year" else counts
        months = np.floor(in_months + _MONTH_ROUND_OFF).astype(np.int64)
        if np.unique(months).size < months.size:
            return Time(unit)
        return Time(unit, first_month + months)

    clock = _seconds_into_day(match)
    calendar = calendar.lower() or "standard"
    if calendar in _MODEL_CALENDARS:
        days = (counts * SECONDS[unit] + clock) / DAY
        months = _model_months(days + day - 1, month, _MODEL_CALENDARS[calendar])
        if _are_monthly(months, days):
            return Time(unit, first_month + months)
        return Time(unit, note=f"The {calendar} calendar has no true dates, so time is counted in {units}.")

    epoch = first_month.astype("datetime64[D]") + (day - 1)
    if calendar == "julian" or (calendar != "proleptic_gregorian" and (year, month, day) < _GREGORIAN_REFORM):
        march_year = year - 1 if month < _MARCH else year
        epoch += march_year // 100 - march_year // 400 - 2  # the leap days in which the two calendars differ
    # Whole seconds and their fractions apart, because a float cannot count microseconds over centuries.
    seconds = counts * SECONDS[unit]
    whole = np.floor(seconds)
    microseconds = whole.astype(np.int64) * 10**6 + np.rint((seconds - whole + clock) * 1e6).astype(np.int64)
    dates = epoch + microseconds.view("timedelta64[us]")
    if np.abs(np.diff(dates[:_DATES_SEEN])).max(initial=np.timedelta64(0)) < _SHORTEST_STEP:
        return Time(unit)
    their_months = dates.astype("datetime64[M]")
    evenly_stepped = np.ptp(np.diff(microseconds)) == 0
    if not evenly_stepped and _are_monthly(their_months.astype(np.int64), seconds / DAY):
        return Time(unit, their_months)
    return Time(unit, dates)


def _with_separators(compact: re.Match[str]) -> str:
    clock = ":".join(filter(None, compact.groups()[3:]))
    return f"{compact[1]}-{compact[2]}-{compact[3]} {clock}".rstrip()


def _seconds_into_day(match: re.Match[str]) -> float:
    """The time of day from which the counts start, in UTC."""
    zone = HOUR * int(match["zone"] or 0) + MINUTE * int(match["zone_minute"] or 0)
    local = HOUR * int(match["hour"] or 0) + MINUTE * int(match["minute"] or 0) + float(match["second"] or 0)
    return local + zone if match["sign"] == "-" else local - zone


def _model_months(days: Floats, month: int, lengths: tuple[int, ...]) -> NDArray[np.int64]:
    """Whole months since the start of the month from which the days are counted."""
    starts = np.cumsum((0, *lengths))
    years, day_of_year = np.divmod(days + starts[month - 1], starts[-1])
    return MONTHS_IN_A_YEAR * years.astype(np.int64) + np.searchsorted(starts, day_of_year, side="right") - month


def _are_monthly(months: NDArray[np.int64], days: Floats) -> bool:
    """Whether each step is one or more whole months, wherever in the month its stamp is put."""
    steps = np.diff(months)
    slack = _MONTHLY_SLACK + 0.5 * np.abs(steps)  # a model's month may be half a day short
    return bool(steps.all() and (np.abs(np.diff(days) - steps * SECONDS["month"] / DAY) <= slack).all())
