"""Which columns, alone or together, give each row's date and clock time."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from ._cells import Kind
from ._stamp_forms import StampForm, form_of, month_number
from ._stamps import DAY, Stamps, civil_days, read_stamps
from ._table import Column, Table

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
_LIMITS = {"month": (1, 12), "day": (1, 31), "day_of_year": (1, 366), "minute": (0, 59), "second": (0, 60.999999)}
_SECONDS = {"day_of_year": DAY, "hour": 3600.0, "minute": 60.0, "second": 1.0}
_SEASONS = "djfmamjjasondj"


@dataclass(frozen=True)
class Calendar:
    """The stamps that some columns make up. ``forms`` are those of the written ones."""

    stamps: Stamps
    columns: list[Column]
    forms: list[StampForm]

    @property
    def has_date(self) -> bool:
        return bool((self.stamps.year >= 0).any())


def is_date_part(column: Column) -> bool:
    """Whether a column is named as a part of a date, beyond doubt."""
    name = _bare_name(column)
    doubtful = len(name) < 3 or name in ("min", "time", "days", "hours", "minutes", "seconds")
    return not doubtful and any(re.fullmatch(pattern, name) for pattern in _PART_NAMES.values())


def find_calendar(table: Table, columns: list[Column]) -> Calendar | None:
    """The date and clock among ``columns``, if they hold either."""
    forms = {column: form for column in columns if column.kind is Kind.STAMP and (form := _usual_form(column))}
    clock = next((column for column, form in forms.items() if not form.has_date or _is_dotted_clock(column)), None)
    dates = [column for column, form in forms.items() if form.has_date and column is not clock]
    # A constant date, such as that of the export, is the time only if a clock goes with it.
    dates.sort(key=lambda column: (len(set(column.sample)) == 1, not forms[column].has_clock))
    calendar: Calendar | None
    if dates:
        calendar = Calendar(_read(table, dates[0]), _with_half(table, dates[0]), [forms[dates[0]]])
        if any(form and form.has_clock for form in map(form_of, dates[0].sample)):
            return calendar
    else:
        calendar = _compact_date(columns) or _date_in_parts(table, columns)
    if clock is None:
        return (
            _add_parts(calendar, columns, ("hour", "minute", "second")) if calendar else _clock_in_parts(table, columns)
        )
    calendar = calendar or Calendar(Stamps.blank(table.row_count), [], [])
    calendar.stamps.seconds[:] += _clock_seconds(table, clock)
    used = sorted([*calendar.columns, *_with_half(table, clock)], key=lambda column: column.index)
    return Calendar(calendar.stamps, used, [*calendar.forms, forms[clock]])


def _usual_form(column: Column) -> StampForm | None:
    forms = [form for form in map(form_of, column.sample) if form]
    dated = Counter(form.has_date for form in forms)
    return next((form for form in forms if form.has_date == (dated[True] >= dated[False])), None)


def _is_dotted_clock(column: Column) -> bool:
    """Whether "18.00.00" is a time of day, not a date."""
    if not all(re.fullmatch(r"\d\d?[.-]\d\d[.-]\d\d", cell) for cell in column.sample if cell):
        return False
    triples = np.array([re.split(r"[.-]", cell) for cell in column.sample if cell], np.int16)
    stamps = Stamps(triples[:, 2], triples[:, 1], triples[:, 0], np.zeros(len(triples)), np.ones(len(triples), bool))
    return all(np.isnan(stamps.days(order)).mean() > 0.05 for order in (True, False, "year"))


def _clock_seconds(table: Table, column: Column) -> Floats:
    stamps = _read(table, column)
    return stamps.seconds + np.where(stamps.open_order, 3600.0 * stamps.day + 60.0 * stamps.month + stamps.year, 0)


def _with_half(table: Table, column: Column) -> list[Column]:
    following = table.fields[column.index + 1 : column.index + 2]
    return [column, *(one for one in following if all(re.fullmatch(r"(?i)[ap]\.?m\.?", cell) for cell in one.sample))]


def _read(table: Table, column: Column) -> Stamps:
    return read_stamps(table, *_with_half(table, column))


def _bare_name(column: Column) -> str:
    return re.sub(r"\s*[(\[].*", "", column.title.lower()).strip("#. ")


def _named(column: Column, part: str) -> bool:
    return re.fullmatch(_PART_NAMES[part], _bare_name(column)) is not None


def _whole_within(values: Floats, low: float, high: float) -> bool:
    """Whether the values, but for a stray few that are missing, are whole numbers in a range."""
    return bool(values.size) and all(
        np.mean((part >= low) & (part <= high) & (part == np.floor(part))) >= 1 - min(np.isnan(part).mean(), 0.2)
        for part in (values[:100], values)
    )


def _compact_date(columns: list[Column]) -> Calendar | None:
    """Dates written as one number, from 202401 to 20240131235959."""
    for position, column in enumerate(columns):
        size, named = len(column.sample[-1]), re.search(r"(?i)dat[eu]|yy", column.title)
        if size not in (6, 8, 10, 12, 14) or (position > 3 and not named):
            continue
        if _whole_within(column.values, 15 * 10 ** (size - 2), 22 * 10 ** (size - 2)):
            stamps = _split_digits(column.values * 10 ** (14 - size) + (10**6 if size == 6 else 0))
            if (np.isfinite(stamps.days() + stamps.seconds) | np.isnan(column.values)).all():
                return Calendar(stamps, [column], [])
        if size == 6 and named and _whole_within(column.values, 101, 999999):
            pairs = _split_digits(column.values * 10**6)
            stamps = Stamps(pairs.day, pairs.month, pairs.year, pairs.seconds, ~pairs.open_order)
            return Calendar(stamps, [column], [])
    return None


def _split_digits(values: Floats) -> Stamps:
    number = np.nan_to_num(values).astype(np.int64)
    month, day, hour, minute, second = ((number // 10**power % 100).astype(np.int16) for power in (8, 6, 4, 2, 0))
    seconds = np.where((hour <= 24) & (minute < 60) & (second < 60), 3600.0 * hour + 60 * minute + second, np.nan)
    return Stamps((number // 10**10).astype(np.int16), month, day, seconds, np.zeros(number.size, bool))


def _month_of(word: str) -> int:
    """The month of a name or of "M07", the first month of "Q3", or the middle month of a season such as "JJA"."""
    if period := re.fullmatch(r"(?i)q0?([1-4])|m(0[1-9]|1[0-2])", word):
        return 3 * int(period[1]) - 2 if period[1] else int(period[2])
    return month_number(word) or (_SEASONS.find(word.lower()) + 1 if len(word) == 3 else 0)


def _part_values(table: Table, column: Column) -> Floats:
    if column.kind is not Kind.WORD or not all(map(_month_of, column.sample)):
        return column.values
    words, which = np.unique(table.texts(column), return_inverse=True)
    return np.array([_month_of(word.decode(errors="replace")) or np.nan for word in words.tolist()])[which]


def _is_year(column: Column) -> bool:
    if _named(column, "year"):
        return _whole_within(column.values, 1500 if len(_bare_name(column)) == 1 else 0, 9999)
    if column.title or not _whole_within(column.values, 1500, 2200):
        return False
    steps = np.diff(column.values)
    return not ((steps > 0).any() and (steps < 0).any())


def _date_in_parts(table: Table, columns: list[Column]) -> Calendar | None:
    """Year, month and day in columns of their own, known by their names or else by their order and ranges."""
    year = next(filter(_is_year, columns), None)
    if year is None:
        return None
    stamps = Stamps.blank(table.row_count)
    stamps.year[:] = np.nan_to_num(year.values, nan=-1)
    before = [column for column in columns if year.index - 2 <= column.index < year.index and not column.title]
    leading = [_part_values(table, column) for column in before]
    if len(before) == 2 and all(_whole_within(values, 1, 31) for values in leading) and _repeats(stamps):
        stamps.day[:], stamps.month[:] = np.nan_to_num(leading)
        stamps.open_order[:] = True
        return Calendar(stamps, [*before, year], [])
    calendar = Calendar(stamps, [year], [])
    after = [column for column in columns if year.index < column.index <= year.index + 3]
    if _tells_day_twice(stamps, after):
        stamps.seconds[:] = DAY * (after[0].values - 1)
        return Calendar(stamps, [year, *after], [])
    calendar = _with_named_month(table, calendar, columns) or _add_parts(calendar, columns, ("month",))
    calendar = _add_parts(calendar, columns, ("day",) if len(calendar.columns) == 2 else ("day_of_year",))
    return calendar if len(calendar.columns) > 1 else None


def _tells_day_twice(stamps: Stamps, after: list[Column]) -> bool:
    """Whether the year is followed by the day of the year, and then by the same day's month and day."""
    if len(after) < 3 or any(column.title or not _whole_within(column.values, 1, 366) for column in after):
        return False
    count, month, day = (np.nan_to_num(column.values).astype(np.int16) for column in after)
    same = civil_days(stamps.year, month, day) == stamps.days() + count - 1
    return bool(same.all())


def _with_named_month(table: Table, calendar: Calendar, columns: list[Column]) -> Calendar | None:
    for column in columns:
        if column.kind is Kind.WORD or _named(column, "month") or _named(column, "quarter"):
            values = _part_values(table, column)
            if _named(column, "quarter") and column.kind is Kind.NUMBER:
                values = 3 * values - 2
            if _whole_within(values, 1, 12):
                calendar.stamps.month[:] = np.nan_to_num(values)
                return Calendar(calendar.stamps, sorted([*calendar.columns, column], key=lambda one: one.index), [])
    return None


def _clock_in_parts(table: Table, columns: list[Column]) -> Calendar | None:
    """Named columns from the month, day or hour downwards, in a file that gives no year."""
    named = [column for column in columns if is_date_part(column)]
    if len(named) < 2:
        return None
    calendar = Calendar(Stamps.blank(table.row_count), [], [])
    calendar = _add_parts(calendar, named, ("month", "day"))
    stamps = calendar.stamps
    if calendar.columns:
        leap = np.any((stamps.month == 2) & (stamps.day == 29))
        days = civil_days(np.full_like(stamps.year, 1972 if leap else 1970), stamps.month, stamps.day)
        stamps.seconds[:] = DAY * (days - (730 if leap else 0))
    else:
        calendar = _add_parts(calendar, named, ("day_of_year",))
    calendar = _add_parts(calendar, [one for one in columns if one.title], ("hour", "minute", "second"))
    return calendar if len(calendar.columns) > 1 else None


def _repeats(stamps: Stamps) -> bool:
    same = np.ones(stamps.year.size - 1, bool)
    for part in (stamps.year, stamps.month, stamps.day, stamps.seconds):
        same &= part[1:] == part[:-1]
    return bool(same.sum() > 0.3 * same.size)


def _add_parts(calendar: Calendar, columns: list[Column], parts: tuple[str, ...]) -> Calendar:
    """Add ever finer parts. A column whose name leaves doubt is taken only while the stamps still repeat."""
    stamps, used = calendar.stamps, list(calendar.columns)
    for part in parts:
        following = max((column.index for column in used), default=-1) + 1
        named = [one for one in columns if _named(one, part) or (part == "day_of_year" and _named(one, "day"))]
        unnamed = [one for one in columns if one.index == following and not one.title]
        for column in named + unnamed:
            values = _within_limits(part, column.values) if column not in used else None
            if values is not None and (_repeats(stamps) or (is_date_part(column) and not _named(column, "day"))):
                break
        else:
            break
        used.append(column)
        if part in _SECONDS:
            stamps.seconds[:] += _SECONDS[part] * (values - (part == "day_of_year"))
        else:
            getattr(stamps, part)[:] = np.nan_to_num(values)
    return Calendar(stamps, sorted(used, key=lambda column: column.index), calendar.forms)


def _within_limits(part: str, values: Floats) -> Floats | None:
    """The values if they can be this part of a date; hours may be written as 1330."""
    if part == "hour" and _whole_within(values, 0, 2400) and np.nanmax(values) >= 100:
        return values // 100 + values % 100 / 60 if np.nanmax(values % 100) < 60 else None
    low, high = _LIMITS.get(part, (0, 24))
    return values if _whole_within(np.floor(values) if part in ("hour", "second") else values, low, high) else None
