"""Written dates and clock times as numbers, a whole column at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._arrays import Flags, Floats, Indices
from ..._calendar import (
    CENTURY,
    COMMON_YEAR_DAYS,
    DAY,
    EPOCH_YEAR,
    HOUR,
    HOURS_IN_A_DAY,
    MINUTE,
    MINUTES_IN_AN_HOUR,
    MONTHS_IN_A_YEAR,
    NOON,
    SECONDS_IN_A_MINUTE,
    year_month_day,
)
from .._origin import Texts
from ..fields import TO_SHAPE, Column, Fields, Span, StampForm, stamp_form

Parts = NDArray[np.int16]

_MOST_DIGITS = 9  # of a number in a stamp; they fit 32 bits
_COMMON_YEAR, _LEAP_YEAR = 2001, 2000
_PIVOT = 50  # a record whose last two-digit year is below this ends after 2000
_FEWEST_YEAR_CHANGES = 2  # in a typical year; one is an ordinary New Year


@dataclass(frozen=True)
class Stamps:
    """A date and a time of day for each row. ``seconds`` is NaN where the stamp is unreadable.

    Where ``open_order`` is set, the date's three numbers stand in ``day``, ``month`` and ``year`` as they were written.
    """

    year: Parts
    month: Parts
    day: Parts
    seconds: Floats
    open_order: Flags

    @classmethod
    def blank(cls, rows: int) -> "Stamps":
        month, day = np.ones(rows, np.int16), np.ones(rows, np.int16)
        return cls(np.full(rows, -1, np.int16), month, day, np.zeros(rows), np.zeros(rows, bool))

    def days(self, day_first: bool | str = True) -> Floats:
        """Days since 1970, NaN for impossible dates. An open order is day, month or (for "year") year first."""
        year, month, day = self.year, self.month, self.day
        if day_first == "year":
            year, day = np.where(self.open_order, day, year), np.where(self.open_order, year, day)
        elif not day_first:
            month, day = np.where(self.open_order, day, month), np.where(self.open_order, month, day)
        return civil_days(_with_century(year), month, day)


@dataclass(frozen=True)
class Calendar:
    """The stamps that some columns make up. ``forms`` are those of the written ones."""

    stamps: Stamps
    columns: list[Column]
    forms: list[StampForm]
    zoned: bool = False  # a column of time zones was applied

    @property
    def has_date(self) -> bool:
        return bool((self.stamps.year >= 0).any())


def civil_days(year: Parts, month: Parts, day: Parts) -> Floats:
    """Days since 1970 in the Gregorian calendar; NaN where there is no such date."""
    valid = (year > 0) & (month >= 1) & (month <= MONTHS_IN_A_YEAR) & (day >= 1)
    if not valid.any():
        return np.full(year.size, np.nan)
    first, last = int(year[valid].min()), int(year[valid].max())
    month_count = (last + 1 - first) * MONTHS_IN_A_YEAR
    months = np.datetime64(first - EPOCH_YEAR, "Y") + np.arange(month_count + 1).astype("timedelta64[M]")
    starts = months.astype("datetime64[D]").astype(np.float64)
    index = (year.astype(np.intp) - first) * MONTHS_IN_A_YEAR + (month - 1)
    valid &= day <= np.diff(starts).astype(np.int16).take(index, mode="clip")
    days = starts.take(index, mode="clip")
    days += day - 1
    days[~valid] = np.nan
    return days


def first_monday(year: ArrayLike) -> NDArray[np.int32]:
    """The day of the year, from −2 to 4, on which its first ISO week begins."""
    years = (np.asarray(year, np.int64) - EPOCH_YEAR).astype("datetime64[Y]")
    fourth_of_january = years.astype("datetime64[D]") + 3  # it always lies in the first week
    monday = np.busday_offset(fourth_of_january, 0, roll="backward", weekmask="Mon")
    return np.asarray((monday - years).astype(np.int32) + 1)


def _with_century(year: Parts) -> Parts:
    """Two-digit years in the century that keeps the record together, and ends it by 2049 where it can."""
    short = (year >= 0) & (year < CENTURY)
    if not short.any():
        return year
    used = np.flatnonzero(np.bincount(year[short]))
    last = _PIVOT - 1
    if used.size < CENTURY:  # the record ends before the longest run of years that it lacks
        last = used[np.argmax(np.diff(used, append=used[0] + CENTURY))]
    end = last + (2000 if last < _PIVOT else 1900)
    return np.where(short, end - (last - year) % CENTURY, year).astype(np.int16)


def read_stamps(table: Fields, column: Column, half_column: Column | None = None) -> Stamps:
    """A column of stamps. ``half_column`` holds their AM or PM, if a space has cut that off."""
    if half_column is not None:
        pairs = table.body.texts((column.index, half_column.index), "Reading times")
        return parse_stamps((np.strings.add(*cells) for cells in pairs), table.row_count)
    typed = table.body.typed_times(column.index)
    if typed is not None:
        return _from_typed(typed)
    blocks = table.body.texts((column.index,), "Reading times")
    return parse_stamps((cells for (cells,) in blocks), table.row_count)


def _from_typed(times: NDArray[Any]) -> Stamps:
    """Stamps from datetime64 or timedelta64."""
    stamps = Stamps.blank(times.size)
    known = ~np.isnat(times)
    clocks = times[known]
    if times.dtype.kind == "M":
        days = clocks.astype("datetime64[D]")
        # Rows mostly share their day with the row before, and splitting a date is slow.
        firsts = np.flatnonzero(np.append(days.size > 0, days[1:] != days[:-1]))
        counts = np.diff(firsts, append=days.size)
        parts = (np.repeat(part.astype(np.int16), counts) for part in year_month_day(days[firsts]))
        stamps.year[known], stamps.month[known], stamps.day[known] = parts
        clocks = clocks - days
    stamps.seconds[known] = clocks / np.timedelta64(1, "s")
    stamps.seconds[~known] = np.nan
    return stamps


def parse_stamps(blocks: Iterable[Texts], count: int) -> Stamps:
    """Parse ``count`` stamps, which come a block at a time."""
    stamps, first = Stamps.blank(count), 0
    for texts in blocks:
        letters = texts.view(np.uint8).reshape(texts.size, -1)
        for shape, rows in _by_shape(texts):
            alike = rows.size == texts.size  # then nothing need be copied
            places = slice(first, first + texts.size) if alike else first + rows
            form = stamp_form(shape)
            if form is None:
                stamps.seconds[places] = np.nan
            else:
                _fill(stamps, places, form, letters if alike else letters[rows])
        first += texts.size
    return stamps


def _by_shape(texts: Texts) -> Iterator[tuple[bytes, Indices]]:
    shapes = texts.tobytes().translate(TO_SHAPE)
    first = shapes[: texts.itemsize]
    if shapes == first * texts.size:
        yield first.rstrip(b"\0"), np.arange(texts.size)
        return
    spelled = np.frombuffer(shapes, texts.dtype)
    order = np.argsort(spelled, kind="stable")
    ordered = spelled[order]
    for rows in np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1):
        yield bytes(spelled[rows[0]]), rows


def _digits(letters: NDArray[np.uint8], span: Span) -> NDArray[np.int32]:
    """The number written in a span, of which only the first digits count."""
    value = np.zeros(len(letters), np.int32)
    for position in range(span[0], min(span[1], span[0] + _MOST_DIGITS)):
        value *= 10
        value += letters[:, position] - ord("0")
    return value


def _fill(stamps: Stamps, rows: slice | Indices, form: StampForm, letters: NDArray[np.uint8]) -> None:
    parts = {name: _digits(letters, span) for name, span in form.spans.items()}
    if form.has_date:
        quarter_start = 3 * parts.get("quarter", 1) - 2
        stamps.year[rows] = parts["year" if "year" in parts else "last"]
        stamps.month[rows] = form.month or parts.get("month", parts.get("middle", quarter_start))
        stamps.day[rows] = parts.get("day", parts.get("first", 1))
        stamps.open_order[rows] = "first" in parts
    if "week" in parts:
        parts["day_of_year"] = first_monday(parts["year"]) + 7 * (parts["week"] - 1)
    seconds = DAY * (parts.get("days", 0) + parts.get("day_of_year", 1) - 1)
    stamps.seconds[rows] = seconds + (_clock(parts, form) if form.has_clock else 0.0)


def _clock(parts: dict[str, NDArray[np.int32]], form: StampForm) -> Floats:
    hour, minute, second = parts["hour"], parts.get("minute", 0), parts.get("second", 0)
    if form.half:
        hour = hour % NOON + NOON * (form.half == "p")
    seconds = HOUR * hour + (MINUTE * minute + second)
    if "fraction" in parts:
        start, end = form.spans["fraction"]
        fraction = parts["fraction"] / 10.0 ** min(end - start, _MOST_DIGITS)
        if "second" not in parts:  # "1:23.456" counts minutes and seconds
            seconds /= SECONDS_IN_A_MINUTE
        seconds += fraction
    offset = form.zone_sign * (HOUR * parts.get("zone_hour", 0) + MINUTE * parts.get("zone_minute", 0))
    # A leap second is numbered 60, and the end of a day 24:00.
    impossible = np.greater_equal(minute, MINUTES_IN_AN_HOUR) | np.greater(second, SECONDS_IN_A_MINUTE)
    if form.has_date:
        impossible = impossible | (hour > HOURS_IN_A_DAY)
    return np.where(impossible, np.nan, seconds - offset - HOUR * (form.zone_hours or 0))


def as_one_year(stamps: Stamps, order: bool | str) -> Stamps | None:
    """The stamps moved to one year, if they are a typical year: each month from another, but all in step."""
    changes = np.flatnonzero(stamps.year[1:] != stamps.year[:-1])
    spans_a_year = stamps.year.size >= COMMON_YEAR_DAYS and stamps.year.min() >= 0
    if not spans_a_year or not _FEWEST_YEAR_CHANGES <= changes.size < MONTHS_IN_A_YEAR:
        return None
    for year in (_COMMON_YEAR, _LEAP_YEAR):
        moved = replace(stamps, year=np.full_like(stamps.year, year))
        steps = np.diff(moved.days(order) * DAY + moved.seconds)
        if steps[0] > 0 and (steps == steps[0]).all():
            return moved
    return None
