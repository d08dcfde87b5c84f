"""Which columns, alone or together, give each row's date and clock time."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._calendar import HOUR, HOURS_IN_A_DAY, MINUTE, MINUTES_IN_AN_HOUR, SECONDS_IN_A_MINUTE
from ..._vocabulary import DATE_NAME, FIRST_YEAR, LAST_YEAR
from .._shares import MOSTLY
from ..fields import ZONES, Column, Fields, Kind, StampForm, form_of
from ._date_parts import add_parts, clock_in_parts, date_in_parts, is_date_part, whole_within, with_fraction
from ._stamps import Calendar, Stamps, read_stamps

_DATE_SIZES = (6, 8, 10, 12, 14)  # digits: to the month, the day, the hour, the minute or the second
_SHORTEST_DATE, _LONGEST_DATE = min(_DATE_SIZES), max(_DATE_SIZES)
_EARLY_COLUMNS = 4  # a date that is not named as one is among these
_FEWEST_DATES = 30  # fewer numbers may be dates by chance
_MOST_IMPOSSIBLE = 0.05  # of dates; more show that they are no dates
_FEWEST_MONTHS = 3  # that nameless numbers must pass through, since a count looks like the days of one or two


def find_calendar(table: Fields, columns: list[Column]) -> Calendar | None:
    """The date and clock among ``columns``, if they hold either."""
    calendar = _date_and_clock(table, columns)
    return calendar and _with_zone(table, with_fraction(calendar, columns), columns)


def _with_zone(table: Fields, calendar: Calendar, columns: list[Column]) -> Calendar:
    """The calendar in UTC, if it has a column of time zones that changes, as it does with summer time."""
    zoned = (one for one in columns if one.kind is Kind.WORD and all(cell.lower() in ZONES for cell in one.sample))
    column = next(zoned, None)
    if column is None or not any(form.has_clock for form in calendar.forms):
        return calendar
    names, which = np.unique(table.texts(column), return_inverse=True)
    if names.size == 1:
        return calendar
    hours = np.array([ZONES.get(name.decode(errors="replace").lower(), np.nan) for name in names.tolist()])
    calendar.stamps.seconds[:] -= HOUR * hours[which]
    return replace(calendar, columns=[*calendar.columns, column], zoned=True)


def _date_and_clock(table: Fields, columns: list[Column]) -> Calendar | None:
    forms = {column: form for column in columns if column.kind is Kind.STAMP and (form := _usual_form(column))}
    clock = next((column for column, form in forms.items() if not form.has_date or _is_dotted_clock(column)), None)
    dates = [column for column, form in forms.items() if form.has_date and column is not clock]
    # A constant date, such as that of the export, is the time only if a clock goes with it.
    # One that many rows share, such as that of their upload, gives way to one that tells them apart.
    spread = {column: len(set(column.sample)) for column in dates}
    apart = clock is None and any(spread[one] > MOSTLY * len(one.sample) and forms[one].has_clock for one in dates)
    shared = {column: apart and 2 * spread[column] < len(column.sample) for column in dates}
    dates.sort(key=lambda column: (spread[column] == 1, not forms[column].has_clock, shared[column]))
    calendar: Calendar | None
    if dates:
        calendar = Calendar(_read(table, dates[0]), _with_half(table, dates[0]), [forms[dates[0]]])
        if any(form and form.has_clock for form in map(form_of, dates[0].sample)):
            return calendar
    else:
        calendar = _compact_date(columns) or date_in_parts(table, columns)
    if clock is None:
        if calendar is None:
            return clock_in_parts(table, columns)
        return add_parts(calendar, columns, ("hour", "minute", "second"))
    calendar = calendar or Calendar(Stamps.blank(table.row_count), [], [])
    calendar.stamps.seconds[:] += _clock_seconds(table, clock)
    used = sorted([*calendar.columns, *_with_half(table, clock)], key=lambda column: column.index)
    return Calendar(calendar.stamps, used, [*calendar.forms, forms[clock]])


def _usual_form(column: Column) -> StampForm | None:
    """The first form in a column of the commoner sort: with a date, or without."""
    forms = [form for form in map(form_of, column.sample) if form]
    mostly_dated = sum(form.has_date for form in forms) >= len(forms) / 2
    return next((form for form in forms if form.has_date == mostly_dated), None)


def _is_dotted_clock(column: Column) -> bool:
    """Whether "18.00.00" is a time of day, not a date."""
    if not all(re.fullmatch(r"\d\d?[.-]\d\d[.-]\d\d", cell) for cell in column.sample if cell):
        return False
    triples = np.array([re.split(r"[.-]", cell) for cell in column.sample if cell], np.int16)
    stamps = Stamps(triples[:, 2], triples[:, 1], triples[:, 0], np.zeros(len(triples)), np.ones(len(triples), bool))
    return all(np.isnan(stamps.days(order)).mean() > _MOST_IMPOSSIBLE for order in (True, False, "year"))


def _clock_seconds(table: Fields, column: Column) -> Floats:
    stamps = _read(table, column)
    dotted = HOUR * stamps.day + MINUTE * stamps.month + stamps.year  # "18.00.00" was parsed as a date
    return stamps.seconds + np.where(stamps.open_order, dotted, 0)


def _with_half(table: Fields, column: Column) -> list[Column]:
    """The column, and the next one if that holds its AM or PM."""
    following = table.fields[column.index + 1 : column.index + 2]
    return [column, *(one for one in following if all(re.fullmatch(r"(?i)[ap]\.?m\.?", cell) for cell in one.sample))]


def _read(table: Fields, column: Column) -> Stamps:
    return read_stamps(table, *_with_half(table, column))


def _compact_date(columns: list[Column]) -> Calendar | None:
    """Dates written as one number, from 240131 and 202401 to 20240131235959."""
    for position, column in enumerate(columns):
        size = len(column.sample[-1])
        named = re.search(DATE_NAME, column.title) is not None
        if size not in _DATE_SIZES or not (named or position < _EARLY_COLUMNS):
            continue
        stamps = _with_full_year(column.values, size)
        if stamps is None and size == _SHORTEST_DATE:
            stamps = _with_short_year(column.values, named)
        if stamps is not None:
            return Calendar(stamps, [column], [])
    return None


def _with_full_year(values: Floats, size: int) -> Stamps | None:
    after_year = 10 ** (size - 4)
    if not whole_within(values, FIRST_YEAR * after_year, LAST_YEAR * after_year):
        return None
    padded = values * 10 ** (_LONGEST_DATE - size)
    if size == _SHORTEST_DATE:
        padded += 10**6  # a month with no day starts on the first
    stamps = _split_digits(padded)
    possible = np.isfinite(stamps.days() + stamps.seconds)
    return stamps if (possible | np.isnan(values)).all() else None


def _with_short_year(values: Floats, named: bool) -> Stamps | None:
    """Three pairs of digits. With no name to go by, they must be a year, a month and a day that rise for months."""
    if not whole_within(values, 101, 999999):
        return None
    pairs = _split_digits(values * 10**6)
    if named:
        return Stamps(pairs.day, pairs.month, pairs.year, pairs.seconds, ~pairs.open_order)
    rising = (np.diff(pairs.days()) > 0).all() and np.unique(pairs.month).size >= _FEWEST_MONTHS
    return pairs if rising and values.size > _FEWEST_DATES else None


def _split_digits(values: Floats) -> Stamps:
    """The stamps of numbers written as yyyymmddhhmmss."""
    number = np.nan_to_num(values).astype(np.int64)
    month, day, hour, minute, second = ((number // 10**power % 100).astype(np.int16) for power in (8, 6, 4, 2, 0))
    possible = (hour <= HOURS_IN_A_DAY) & (minute < MINUTES_IN_AN_HOUR) & (second < SECONDS_IN_A_MINUTE)
    seconds = np.where(possible, HOUR * hour + MINUTE * minute + second, np.nan)
    return Stamps((number // 10**10).astype(np.int16), month, day, seconds, np.zeros(number.size, bool))


def part_of_time(column: Column) -> str:
    """For a stamp that lacks the other, "date" or "clock"; "number" for what may be a year or a month; else empty."""
    if column.kind is Kind.STAMP:
        form = _usual_form(column)
        if form is None or (form.has_date and form.has_clock):
            return ""
        return "date" if form.has_date else "clock"
    unnamed = len(column.title) < len("day") and all(map(str.isdigit, column.sample))
    return "number" if unnamed or is_date_part(column) else ""
