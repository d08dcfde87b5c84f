"""Dates and clock times whose parts, such as the year or the hour, have columns of their own."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._calendar import (
    COMMON_YEAR_DAYS,
    DAY,
    EPOCH_YEAR,
    FIRST_LEAP_YEAR,
    HOUR,
    HOURS_IN_A_DAY,
    LAST_WRITTEN_YEAR,
    LEAP_YEAR_DAYS,
    LONGEST_MONTH,
    MINUTE,
    MINUTES_IN_AN_HOUR,
    MONTHS_IN_A_YEAR,
)
from ..._units import unit_named
from ..._vocabulary import FIRST_YEAR, LABEL_NAME, LAST_YEAR
from .._shares import MOSTLY
from ..fields import Column, Fields, Kind, month_number, season_month
from ._stamps import Calendar, Stamps, civil_days

_PART_NAMES = {
    "year": r"y|yy|yyyy|yr|years?|jahr|a[nñ]o|ann[eé]e|anno|jaar",
    "month": r"m|mm|mo|mn|mon|mth|months?|monat|mes|mois|mese|maand|seas(on)?",
    "quarter": r"q|qtr|quarter|quartal",
    "day_of_year": r"doy|day.?of.?(the.?)?year|julian.?day|jday|yday",
    "day": r"d|dd|dy|da|days?|tag|d[ií]a|jour|giorno|dag",
    "hour": r"h|hh|hr|hours?|hhmm|hrmn|stunde|hora|heure|ora|uur|time",
    "minute": r"m|mm|mi|mn|min|minutes?|minuto",
    "second": r"s|ss|sec|seconds?|sekunde",
}
_LIMITS = {
    "month": (1, MONTHS_IN_A_YEAR),
    "day": (1, LONGEST_MONTH),
    "day_of_year": (1, LEAP_YEAR_DAYS),
    "hour": (0, HOURS_IN_A_DAY),
    "minute": (0, 59),
    "second": (0, 60),  # with a leap second
}
_SECONDS = {"hour": HOUR, "minute": MINUTE, "second": 1.0}
_LEAP_MONTH, _LEAP_DAY = 2, 29
_ONE_O_CLOCK, _MIDNIGHT = 100, 2400  # written as hhmm
_MOST_MISSING = 0.2  # of a part's values
_ROWS_SEEN = 100  # for a quick look before all are checked
_REPEATING = 0.3  # the share of stamps that equal the one before, while a finer part is lacking
_FAR_STEADIER = 4  # how many times less the steps must vary, when numbers are read as hhmmss
_SHORTEST_SURE_NAME = 3  # letters; "mm" and "y" name other things too


def is_date_part(column: Column) -> bool:
    """Whether a column is named as a part of a date, beyond doubt."""
    name = _bare_name(column)
    doubtful = len(name) < _SHORTEST_SURE_NAME or name in ("min", "time", "days", "hours", "minutes", "seconds")
    return not doubtful and any(re.fullmatch(pattern, name) for pattern in _PART_NAMES.values())


def _bare_name(column: Column) -> str:
    return re.sub(r"\s*[(\[].*", "", column.title.lower()).strip("#. ")


def _named(column: Column, part: str) -> bool:
    return re.fullmatch(_PART_NAMES[part], _bare_name(column)) is not None


def whole_within(values: Floats, low: float, high: float) -> bool:
    """Whether the values, but for a stray few that are missing, are whole numbers in a range."""
    for part in (values[:_ROWS_SEEN], values):
        fitting = (part >= low) & (part <= high) & (part == np.floor(part))
        if not part.size or fitting.mean() < 1 - min(np.isnan(part).mean(), _MOST_MISSING):
            return False
    return True


def _month_of(word: str) -> int:
    """The month of a name or of "M07", the first month of "Q3", or the middle month of a season such as "JJA"."""
    if period := re.fullmatch(r"(?i)q0?([1-4])|m(0[1-9]|1[0-2])", word):
        quarter, month = period.groups()
        return 3 * int(quarter) - 2 if quarter else int(month)
    return month_number(word) or season_month(word)


def _part_values(table: Fields, column: Column) -> Floats:
    if column.kind is not Kind.WORD or not all(map(_month_of, column.sample)):
        return column.values
    words, which = np.unique(table.texts(column), return_inverse=True)
    return np.array([_month_of(word.decode(errors="replace")) or np.nan for word in words.tolist()])[which]


def _is_year(column: Column) -> bool:
    if _named(column, "year"):
        earliest = FIRST_YEAR if len(_bare_name(column)) == 1 else 0  # "y" may well be a coordinate
        return whole_within(column.values, earliest, LAST_WRITTEN_YEAR)
    if column.title or not whole_within(column.values, FIRST_YEAR, LAST_YEAR):
        return False
    steps = np.diff(column.values)
    goes_both_ways = (steps > 0).any() and (steps < 0).any()
    if not goes_both_ways:
        return True
    # A "typical year" of weather takes each of its months from another year.
    changes_by_month = bool(np.count_nonzero(steps) < MONTHS_IN_A_YEAR)
    return column.index == 0 and column.values.size >= COMMON_YEAR_DAYS and changes_by_month


def date_in_parts(table: Fields, columns: list[Column]) -> Calendar | None:
    """Year, month and day in columns of their own, known by their names or else by their order and ranges."""
    year = next(filter(_is_year, columns), None)
    if year is None:
        return None
    stamps = Stamps.blank(table.row_count)
    stamps.year[:] = np.nan_to_num(year.values, nan=-1)
    before = [column for column in columns if year.index - 2 <= column.index < year.index and not column.title]
    leading = [_part_values(table, column) for column in before]
    if len(before) == 2 and all(whole_within(values, 1, LONGEST_MONTH) for values in leading) and _repeats(stamps):
        stamps.day[:], stamps.month[:] = np.nan_to_num(leading)
        stamps.open_order[:] = True
        return Calendar(stamps, [*before, year], [])
    calendar = Calendar(stamps, [year], [])
    after = [column for column in columns if year.index < column.index <= year.index + 3]
    if _tells_day_twice(stamps, after):
        stamps.seconds[:] = DAY * (after[0].values - 1)
        return Calendar(stamps, [year, *after], [])
    if not _is_day_and_hour(after):
        calendar = _with_named_month(table, calendar, columns) or add_parts(calendar, columns, ("month",))
    has_month = len(calendar.columns) > 1
    day_part = "day" if has_month else "day_of_year"
    calendar = add_parts(calendar, columns, (day_part,))
    return calendar if len(calendar.columns) > 1 else None


def _is_day_and_hour(after: list[Column]) -> bool:
    """Whether the year is followed by a nameless day of the year, and then the hour.

    Early in January that day could be a month, but then the next column would not start from 0.
    """
    if len(after) <= 1 or after[0].title:
        return False
    hours, last_hour = after[1].values, HOURS_IN_A_DAY - 1
    return whole_within(hours, 0, last_hour) and 0 in hours and last_hour in hours


def _tells_day_twice(stamps: Stamps, after: list[Column]) -> bool:
    """Whether the year is followed by the day of the year, and then by the same day's month and day."""
    parts = ("day_of_year", "month", "day")
    if len(after) < len(parts) or any(column.title for column in after):
        return False
    if not all(whole_within(column.values, 1, LEAP_YEAR_DAYS) for column in after):
        return False
    count, month, day = (np.nan_to_num(column.values).astype(np.int16) for column in after)
    same = civil_days(stamps.year, month, day) == stamps.days() + count - 1
    return bool(same.all())


def _with_named_month(table: Fields, calendar: Calendar, columns: list[Column]) -> Calendar | None:
    for column in columns:
        if column.kind is Kind.WORD or _named(column, "month") or _named(column, "quarter"):
            values = _part_values(table, column)
            if _named(column, "quarter") and column.kind is Kind.NUMBER:
                values = 3 * values - 2
            if whole_within(values, 1, MONTHS_IN_A_YEAR):
                calendar.stamps.month[:] = np.nan_to_num(values)
                return Calendar(calendar.stamps, sorted([*calendar.columns, column], key=lambda one: one.index), [])
    return None


def clock_in_parts(table: Fields, columns: list[Column]) -> Calendar | None:
    """Named columns from the month, day or hour downwards, in a file that gives no year."""
    named = [column for column in columns if is_date_part(column)]
    if len(named) < 2:
        return _day_and_clock(table, columns)
    calendar = Calendar(Stamps.blank(table.row_count), [], [])
    calendar = add_parts(calendar, named, ("month", "day"))
    stamps = calendar.stamps
    if calendar.columns:
        has_leap_day = np.any((stamps.month == _LEAP_MONTH) & (stamps.day == _LEAP_DAY))
        year = FIRST_LEAP_YEAR if has_leap_day else EPOCH_YEAR
        days = civil_days(np.full_like(stamps.year, year), stamps.month, stamps.day)
        new_year = (year - EPOCH_YEAR) * COMMON_YEAR_DAYS
        stamps.seconds[:] = DAY * (days - new_year)
    else:
        calendar = add_parts(calendar, named, ("day_of_year",))
    calendar = add_parts(calendar, [one for one in columns if one.title], ("hour", "minute", "second"))
    return calendar if len(calendar.columns) > 1 else None


def _day_and_clock(table: Fields, columns: list[Column]) -> Calendar | None:
    """A day of the year and then a clock written as 1330, in nameless first columns, as data loggers write."""
    if len(columns) <= 2 or any(column.title or column.kind is not Kind.NUMBER for column in columns[:2]):
        return None
    day, clock = columns[:2]
    if not whole_within(day.values, 1, LEAP_YEAR_DAYS):
        return None
    seconds = clock_in_digits(clock)
    if seconds is None:
        return None
    stamps = Stamps.blank(table.row_count)
    stamps.seconds[:] = DAY * (day.values - 1) + seconds
    rising = (np.diff(stamps.seconds) > 0).all()
    return Calendar(stamps, [day, clock], []) if rising else None


def clock_in_digits(column: Column) -> Floats | None:
    """Times of day written as 1230 or 123059, in seconds: if so named, or if they step more evenly as a clock."""
    values = column.values
    if all(re.fullmatch(r"[012]\d[0-5]\d[0-5]\d(\.\d+)?", cell) for cell in column.sample):
        seconds = values // 10_000 * HOUR + values // 100 % 100 * MINUTE + values % 100
        steadier = np.ptp(np.diff(seconds)) < np.ptp(np.diff(values)) / _FAR_STEADIER
        return seconds if steadier else None
    if not all(re.fullmatch(r"(([01]?\d|2[0-4])?[0-5])?\d", cell) for cell in column.sample):
        return None
    seconds = values // 100 * HOUR + values % 100 * MINUTE
    if re.fullmatch(r"(?i)hhmm|hrmn", column.title) or _steps_as_hhmm(values, seconds):
        return seconds
    return None


def _steps_as_hhmm(values: Floats, seconds: Floats) -> bool:
    """Whether numbers step evenly once they are read as ``seconds``, and jump at each hour, as from 1250 to 1300."""
    steps, written_steps = np.diff(seconds) % DAY, np.diff(values)
    if not steps.size or not 0 < steps[0] < HOUR:
        return False
    usual = steps == steps[0]
    jumps = usual & (written_steps > 0) & (written_steps * MINUTE != steps)
    impossible = values % 100 >= MINUTES_IN_AN_HOUR
    return bool(usual.mean() > MOSTLY and np.count_nonzero(jumps) > 1 and not impossible.any())


def _repeats(stamps: Stamps) -> bool:
    """Whether many rows have the stamp of the row before, so that a finer part must be lacking."""
    same = np.ones(stamps.year.size - 1, bool)
    for part in (stamps.year, stamps.month, stamps.day, stamps.seconds):
        same &= part[1:] == part[:-1]
    return bool(same.sum() > _REPEATING * same.size)


def add_parts(calendar: Calendar, columns: list[Column], parts: tuple[str, ...]) -> Calendar:
    """Add ever finer parts, for as long as there is a column for the next."""
    stamps, used = calendar.stamps, list(calendar.columns)
    for part in parts:
        found = _column_for(part, stamps, [column for column in columns if column not in used], used)
        if found is None:
            break
        column, values = found
        used.append(column)
        if part == "day_of_year":
            stamps.seconds[:] += DAY * (values - 1)
        elif part in _SECONDS:
            stamps.seconds[:] += _SECONDS[part] * values
        else:
            getattr(stamps, part)[:] = np.nan_to_num(values)
    return Calendar(stamps, sorted(used, key=lambda column: column.index), calendar.forms)


def _column_for(part: str, stamps: Stamps, free: list[Column], used: list[Column]) -> tuple[Column, Floats] | None:
    """The column that holds a part, by its name or its place after those ``used``; and its values.

    A column whose name leaves doubt is taken only while the stamps still repeat.
    """
    following = max((column.index for column in used), default=-1) + 1
    named = [one for one in free if _named(one, part) or (part == "day_of_year" and _named(one, "day"))]
    placed = [one for one in free if one.index == following and (not one.title or _runs_like(part, one))]
    for column in named + placed:
        values = _within_limits(part, column.values)
        if values is None:
            continue
        beyond_doubt = is_date_part(column) and not _named(column, "day")
        if beyond_doubt or _repeats(stamps) or (part == "day" and _end_their_months(stamps, values)):
            return column, values
    return None


def _runs_like(part: str, column: Column) -> bool:
    """Whether a column with some other name, such as that of a time zone, runs as months or as a clock do."""
    if column.kind is not Kind.NUMBER or re.search(LABEL_NAME, column.title):
        return False
    if part == "month":
        steps = np.diff(column.values)
        passes_new_year = (steps == 1 - MONTHS_IN_A_YEAR).any()
        return bool(passes_new_year and np.mean(steps % MONTHS_IN_A_YEAR == 1) > MOSTLY)
    return part == "hour" and clock_in_digits(column) is not None


def _end_their_months(stamps: Stamps, days: Floats) -> bool:
    """Whether each of the days is the last of its month."""
    last = np.nan_to_num(days).astype(np.int16)
    exist, beyond = (np.isfinite(civil_days(stamps.year, stamps.month, day)) for day in (last, last + 1))
    return bool(exist.all() and not beyond.any())


def _within_limits(part: str, values: Floats) -> Floats | None:
    """The values if they can be this part of a date; hours may be written as 1330."""
    if part == "hour" and whole_within(values, 0, _MIDNIGHT) and np.nanmax(values) >= _ONE_O_CLOCK:
        minutes = values % 100
        if np.nanmax(minutes) >= MINUTES_IN_AN_HOUR:
            return None
        return values // 100 + minutes / MINUTES_IN_AN_HOUR
    may_have_fraction = part in ("hour", "second")
    whole = np.floor(values) if may_have_fraction else values
    return values if whole_within(whole, *_LIMITS[part]) else None


def with_fraction(calendar: Calendar, columns: list[Column]) -> Calendar:
    """The calendar with a column of milliseconds, or other parts of a second, if its stamps need one."""
    for column in columns:
        part = _part_of_a_second(column)
        if part is not None and _repeats(calendar.stamps):
            calendar.stamps.seconds[:] += part
            return replace(calendar, columns=[*calendar.columns, column])
    return calendar


def _part_of_a_second(column: Column) -> Floats | None:
    name, values = _bare_name(column), column.values
    if re.search(r"frac\w*[ _](of[ _])?sec|sub[ _]?sec", name):
        return values if whole_within(np.floor(values), 0, 0) else None
    per_second = {"ms": 1e3, "us": 1e6, "ns": 1e9}.get(unit_named(name) or "")
    if per_second and whole_within(values, 0, per_second - 1):
        return values / per_second
    return None
