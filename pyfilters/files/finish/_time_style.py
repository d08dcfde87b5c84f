"""Other times, spelled as a table spells its own."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ..._calendar import CENTURY, HOUR, HOURS_IN_A_DAY, MINUTE, NOON, year_month_day
from ..._units import SECONDS
from ...data import FIRST_ROWS, Dates, Spelling, Texts, TimeCells, TimeStyle
from ...data.fields import ZONES, Column, Kind, StampForm, form_of, month_number
from ...data.time import Axis, Sampling
from ..text import Table

_BLOCK = 2**14  # times spelled at a time
_FINEST_SHARE = 1e-4  # of a step: how far a written time may be from the true one
# The size of each part of a date, in microseconds. Months are told by their first days.
_SIZES = {"day": 86_400_000_000, "hour": 3_600_000_000, "minute": 60_000_000, "second": 1_000_000}
_STEPS = ("year", "month", *_SIZES, "fraction")
_ENGLISH_MONTHS = "January February March April May June July August September October November December"
_SHORT_NAME, _LONGEST_NAME = 3, 9  # letters of a month
_MOST_DECIMALS = 9  # of a second


def time_style(table: Table, axis: Axis, sampling: Sampling, time: Floats) -> TimeStyle | None:
    """The style of an axis whose samples are at ``time``; None if it cannot be imitated."""
    if sampling.samples is None:
        rows = samples = np.arange(table.row_count)
    else:
        rows = np.flatnonzero(sampling.samples >= 0)
        samples = sampling.samples[rows]
    if axis.counter or samples[0] == samples[-1]:
        return None
    column = axis.columns[0]
    if len(axis.columns) == 1 and column.kind is Kind.NUMBER and _is_in_proportion(column, axis, rows):
        first, last = column.values[rows[[0, -1]]].tolist()
        start, end = time[samples[[0, -1]]].tolist()
        spelling = Spelling.of(column.sample, table.body.styles[column.index].decimal)
        return _Numbers(start, first, (last - first) / (end - start), spelling)
    return _calendar_style(axis, rows[:FIRST_ROWS], table.decimal, sampling, time)


def _is_in_proportion(column: Column, axis: Axis, rows: Indices) -> bool:
    """Whether a column counts time evenly, unlike dates written as 20240131 or clocks as 235959."""
    written_date = axis.clock and not any(guess.keyword == "time_unit" for guess in axis.guesses)
    return not written_date and bool(np.isfinite(column.values[rows[[0, -1]]]).all())


@dataclass(frozen=True)
class _Cells:
    """Cells that are spelled only when they are written."""

    style: "_Numbers | _Stamps"
    times: NDArray[Any]

    def __iter__(self) -> Iterator[list[Texts]]:
        for first in range(0, self.times.size, _BLOCK):
            yield self.style.texts(self.times[first : first + _BLOCK])


@dataclass(frozen=True)
class _Numbers:
    """A column that holds ``value`` at the time ``start``, and gains ``slope`` in each unit of time."""

    start: float
    value: float
    slope: float
    spelling: Spelling

    def spell(self, time: Floats, dates: Dates | None) -> TimeCells | None:
        values = self.value + (time - self.start) * self.slope
        head, largest = values[:FIRST_ROWS], float(np.abs(values).max())
        step = abs(head[1] - head[0]) if head.size > 1 else math.inf
        tolerance = max(_FINEST_SHARE * step, 4 * math.ulp(largest))
        size = 1.0  # of the digit before the decimal mark
        if self.spelling.exponent and largest:
            size = 10.0 ** math.floor(math.log10(largest))
        decimals = self.spelling.decimals
        while np.abs(np.round(head / size, decimals) * size - head).max() > tolerance:
            decimals += 1
        spelling = replace(self.spelling, decimals=decimals).holding(largest)
        return _Cells(replace(self, spelling=spelling), values)

    def texts(self, values: Floats) -> list[Texts]:
        return [self.spelling.texts(values)]


@dataclass(frozen=True)
class _Stamps:
    """Columns of dates and clocks, each as a format string of the parts that ``_parts`` gives."""

    patterns: tuple[str, ...]
    decimal: str
    offset: float  # of the written times from UTC, in seconds
    # The first sample's time, its date, and the seconds in a unit of time: for a series that has no dates.
    start: float
    date: np.datetime64
    seconds: float

    def spell(self, time: Floats, dates: Dates | None) -> TimeCells | None:
        if dates is None:
            dates = self.date + np.rint((time - self.start) * self.seconds * 1e6).astype("timedelta64[us]")
        dates = dates.astype("datetime64[us]") + np.timedelta64(round(self.offset), "s")
        patterns = _fine_enough(self.patterns, dates[:FIRST_ROWS], self.decimal)
        return None if patterns is None else _Cells(replace(self, patterns=patterns), dates)

    def texts(self, dates: Dates) -> list[Texts]:
        parts = _parts(dates)
        columns = []
        for pattern in self.patterns:
            names = _names_in(pattern)
            by_place = re.sub(r"\{\w+", "{", pattern)
            rows = zip(*(parts[name].tolist() for name in names), strict=True)
            columns.append(np.array([by_place.format(*row).encode() for row in rows]))
        return columns


def _names_in(pattern: str) -> list[str]:
    return re.findall(r"\{(\w+)", pattern)


def _parts(dates: Dates) -> dict[str, NDArray[Any]]:
    year, month, day = year_month_day(dates)
    years, days = dates.astype("datetime64[Y]"), dates.astype("datetime64[D]")
    seconds, microseconds = np.divmod((dates - days).astype("timedelta64[us]").astype(np.int64), _SIZES["second"])
    hour = seconds // 3600
    names = np.array(_ENGLISH_MONTHS.split())[month - 1]
    return {
        "year": year,
        "year_short": year % CENTURY,
        "month": month,
        "month_name": names,
        "month_upper": np.strings.upper(names),
        "day": day,
        "day_of_year": (days - years).astype(np.int64) + 1,
        "hour": hour,
        "hour_elapsed": hour + HOURS_IN_A_DAY * days.astype(np.int64),
        "hour_twelve": (hour - 1) % NOON + 1,
        "hour_half": np.where(hour < NOON, "AM", "PM"),
        "minute": seconds // 60 % 60,
        "second": seconds % 60,
        "fraction": np.strings.zfill((microseconds * 1000).astype(str), _MOST_DECIMALS),
    }


def _fine_enough(patterns: tuple[str, ...], dates: Dates, decimal: str) -> tuple[str, ...] | None:
    """The patterns, with whatever finer parts the dates need; None if there is nowhere to put those."""
    needed, digits = _finest_part(dates)
    steps = [{_STEPS.index(name.partition("_")[0]) for name in _names_in(pattern)} for pattern in patterns]
    finest, column = max((max(used), column) for column, used in enumerate(steps))
    pattern = re.sub(r"(?<=\{fraction:\.)\d", lambda old: str(max(int(old[0]), digits)), patterns[column])
    if _STEPS.index(needed) > finest:
        if _STEPS[finest] in ("year", "month") or not re.search(r"\}[-/.: ]", pattern):
            return None  # a month, or a number, cannot take a clock
        finer = {"hour": " {hour:02}", "minute": ":{minute:02}", "second": ":{second:02}"}
        finer["fraction"] = f"{decimal}{{fraction:.{digits}}}"
        last = max(_STEPS.index(needed), _STEPS.index("minute"))
        added = "".join(finer[step] for step in _STEPS[finest + 1 : last + 1])
        clock_end = re.search(rf"\{{{_STEPS[finest]}(?!_half)[^}}]*\}}", pattern)
        at = len(pattern) if _STEPS[finest] == "day" or clock_end is None else clock_end.end()
        pattern = pattern[:at] + added + pattern[at:]
    return (*patterns[:column], pattern, *patterns[column + 1 :])


def _finest_part(dates: Dates) -> tuple[str, int]:
    """The finest part that some date needs, and how many decimals of a second."""
    for step, unit in (("year", "Y"), ("month", "M")):
        if (dates == dates.astype(f"datetime64[{unit}]")).all():
            return step, 0
    microseconds = dates.astype(np.int64)
    for step, size in _SIZES.items():
        if not (microseconds % size).any():
            return step, 0
    return "fraction", next(digits for digits in range(1, 7) if not (microseconds % 10 ** (6 - digits)).any())


def _calendar_style(axis: Axis, rows: Indices, decimal: str, sampling: Sampling, time: Floats) -> _Stamps | None:
    if not axis.clock:
        return None
    start = np.datetime64(0, "us") if axis.start is None else axis.start
    dates = _dates_at(axis.times[rows], start, axis.unit)
    first = _dates_at(sampling.time[:1], start, axis.unit)[0]
    order = next((guess.value for guess in axis.guesses if guess.keyword == "day_first"), True)
    patterns: list[str] = []
    offset = 0.0
    for column in axis.columns:
        if column.kind is Kind.STAMP:
            pattern, zone = _stamp_pattern(column.sample, order, dated=axis.start is not None)
            offset += zone
        else:
            pattern = _number_pattern(column, rows, _parts(dates), patterns)
        if not pattern:
            return None
        patterns.append(pattern)
    seconds = (sampling.time[-1] - sampling.time[0]) * SECONDS[axis.unit or "s"] / (time[-1] - time[0])
    mark = "," if decimal == "," else "."
    return _Stamps(tuple(patterns), mark, offset, float(time[0]), first, float(seconds))


def _dates_at(times: Floats, start: np.datetime64, unit: str | None) -> Dates:
    """The dates that lie some months, or else seconds, after ``start``."""
    if unit == "month":
        elapsed = np.rint(times).astype("timedelta64[M]")
    else:
        elapsed = np.rint(times * 1e6).astype("timedelta64[us]")
    return (start + elapsed).astype("datetime64[us]")


def _number_pattern(column: Column, rows: Indices, parts: dict[str, NDArray[Any]], taken: list[str]) -> str:
    """The parts of their dates that a column of numbers is seen to hold, such as the hour, or year, month and day."""
    if column.kind is not Kind.NUMBER:
        return ""
    whole = ("year", "month", "day", "hour", "minute", "second")
    runs: list[tuple[str, ...]] = [(name,) for name in (*whole[:3], "day_of_year", "year_short", *whole[3:])]
    runs += [whole[first:last] for first in (0, 3) for last in range(first + 2, len(whole) + 1)]
    used = {name for pattern in taken for name in _names_in(pattern)}
    for run in runs:
        number = sum(parts[name] * 100**place for place, name in enumerate(reversed(run)))
        coarser = {"minute": "hour", "second": "minute"}.get(run[0])  # in the first hour, 0030 is also just 30
        comes_next = coarser in (None, *used) and not used.intersection(run)
        if comes_next and np.array_equal(number, column.values[rows]):
            width = max(min(map(len, column.sample)) - 2 * (len(run) - 1), 1)
            return f"{{{run[0]}:0{width}}}" + "".join(f"{{{name}:02}}" for name in run[1:])
    return ""


def _stamp_pattern(sample: list[str], order: bool | str, *, dated: bool) -> tuple[str, float]:
    """A format string for a column of stamps, empty if there is none; and their offset from UTC in seconds."""
    forms = [(cell, form) for cell in sample if cell.isascii() and (form := form_of(cell))]
    if not forms:
        return "", 0
    cell, form = max(forms, key=lambda pair: (len(pair[1].spans), len(pair[0])))
    spans = {name: span for name, span in form.spans.items() if not name.startswith("zone")}
    orders = {True: ("day", "month", "year"), False: ("month", "day", "year"), "year": ("year", "month", "day")}
    names = dict(zip(("first", "middle", "last"), orders[order], strict=True))
    if form.half:
        names["hour"] = "hour_twelve"
    elif not dated and any(_number_in(text, one, "hour") >= HOURS_IN_A_DAY for text, one in forms):
        names["hour"] = "hour_elapsed"
    minutes_first = "hour" in spans and "second" not in spans and ("fraction" in spans or not dated)
    if minutes_first or {"quarter", "week", "days"} & set(spans):
        return "", 0
    pattern, end = "", 0
    for key, (start, stop) in sorted(spans.items(), key=lambda item: item[1]):
        name = names.get(key, key)
        width = min(one.spans[key][1] - one.spans[key][0] for _, one in forms if key in one.spans)
        if name == "year" and stop - start == 2:
            name = "year_short"
        pattern += cell[end:start]
        if name == "fraction":
            pattern += f"{{fraction:.{min(stop - start, _MOST_DECIMALS)}}}"
        else:
            pattern += f"{{{name}:0{width}}}"
        end = stop
    return _with_words(pattern + cell[end:], form), _offset(cell, form)


def _with_words(pattern: str, form: StampForm) -> str:
    """The pattern with fields for its month's name and its AM or PM; empty if it has other words that change."""
    pieces = re.split(r"(\{[^}]*\}|[A-Za-z]+)", pattern)
    for index, word in enumerate(pieces):
        if word.upper() in ("AM", "PM"):
            pieces[index] = "{hour_half}"
        elif form.month and word.isalpha() and month_number(word):
            if not _ENGLISH_MONTHS.split()[form.month - 1].startswith(word.capitalize()):
                return ""
            field = "month_upper" if word.isupper() else "month_name"
            letters = _SHORT_NAME if len(word) == _SHORT_NAME else _LONGEST_NAME
            pieces[index] = f"{{{field}:.{letters}}}"
        elif word.isalpha() and word.lower() not in ("t", "z", *ZONES):
            return ""
    return "".join(pieces)


def _number_in(cell: str, form: StampForm, part: str) -> int:
    return int(cell[slice(*form.spans[part])]) if part in form.spans else 0


def _offset(cell: str, form: StampForm) -> float:
    hours = form.zone_sign * _number_in(cell, form, "zone_hour") + (form.zone_hours or 0)
    return HOUR * hours + MINUTE * form.zone_sign * _number_in(cell, form, "zone_minute")
