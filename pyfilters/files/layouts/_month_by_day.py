"""Daily values in a table of months by 31 days, either way round. Its sign is that no month has a 30th of February."""

import contextlib
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._arrays import Floats
from ..._calendar import DAY, EPOCH_YEAR, FIRST_LEAP_YEAR, LONGEST_MONTH, MONTHS_IN_A_YEAR
from ..._errors import ReadError
from ..._units import counted
from ..._vocabulary import FIRST_YEAR, LAST_YEAR
from ...data.columns import Places, SeriesDraft
from ...data.fields import Column
from ...data.time import Axis, civil_days, find_axis, whole_within
from .._options import Options
from ..text import Table
from ._layout import MOST_LEADING, Layout, one_channel
from ._year_by_month import are_named_months, months_since_1970, runs_of_twelve

_DAYS = list(range(1, LONGEST_MONTH + 1))


@dataclass(frozen=True)
class _Cells:
    """Values [row, column]. Their months since 1970 and their days of the month broadcast to that shape."""

    months: Floats
    days: Floats
    columns: list[Column]
    dated: bool = True  # the table gives its years

    @cached_property
    def values(self) -> Floats:
        return np.column_stack([column.values for column in self.columns])

    @cached_property
    def days_since_1970(self) -> Floats:
        """NaN where there is no such date."""
        years, months = np.divmod(self.months, MONTHS_IN_A_YEAR)
        parts = np.broadcast_arrays(EPOCH_YEAR + years, 1 + months, self.days)
        return civil_days(*(part.astype(np.int16).ravel() for part in parts)).reshape(self.values.shape)

    def has_unused_days(self) -> bool:
        """Whether the dates that do not exist are blank, or all hold one code."""
        real = np.isfinite(self.days_since_1970)
        spare = self.values[~real]
        codes = np.unique(spare[np.isfinite(spare)])
        varied = np.unique(self.values[real]).size > 1
        return spare.size > 0 and codes.size <= 1 and varied


def _find(table: Table, options: Options, forced: bool) -> _Cells | None:
    if forced:
        return _months_down(table, options.day_first) or _days_down(table)
    with contextlib.suppress(ReadError):  # the reading by columns will say what is wrong with the dates
        cells = _months_down(table, options.day_first) or _days_down(table)
        if cells is not None and cells.has_unused_days():
            return cells
    return None


def _build(table: Table, cells: _Cells, options: Options) -> SeriesDraft:
    real = np.isfinite(cells.days_since_1970)
    order = np.argsort(cells.days_since_1970[real], kind="stable")
    rows, columns = (indices[order] for indices in np.nonzero(real))
    days = cells.days_since_1970[rows, columns]
    repeats = np.flatnonzero(np.diff(days) == 0)
    if repeats.size:
        first, second = (table.body.line_number(int(row)) for row in rows[repeats[0] :][:2])
        remedy = "Keep one station and one quantity in the file."
        raise ReadError(f"Lines {first:,} and {second:,} are for the same days. {remedy}", parameter="source")
    if cells.dated:
        axis = Axis((days - days[0]) * DAY, "s", [], np.datetime64(int(days[0]), "D"), clock=True)
    else:
        axis = Axis(days - days[0] + 1, "day", [])
    spare = int(np.isfinite(cells.values[~real]).sum())
    if spare and not cells.has_unused_days():
        axis = replace(axis, notes=(f"Left out {counted(spare, 'value')} on dates that do not exist.",))
    indices = np.array([column.index for column in cells.columns])
    return one_channel(table, cells.values[rows, columns], Places(indices[columns], rows), axis)


def _months_down(table: Table, day_first: bool | str | None) -> _Cells | None:
    for columns in _runs_of_31(table):
        leading = replace(table, fields=table.fields[: columns[0].index])
        axis = find_axis(leading, time_column=None, time_unit=None, day_first=day_first)
        if axis is not None and axis.unit == "month" and axis.start is not None and np.isfinite(axis.times).all():
            return _Cells(axis.times[:, None], np.array(_DAYS, np.float64), columns)
    return None


def _runs_of_31(table: Table) -> list[list[Column]]:
    """Columns that may be the days: those numbered alike from 1 to 31, or else 31 in a row, before at most a total."""
    spare = len(table.fields) - LONGEST_MONTH
    if spare < 1:
        return []
    numbered: dict[str, dict[int, Column]] = {}
    for column in table.fields:
        if parts := re.fullmatch(r"(\D*)([0-9]{1,3})", column.title):
            numbered.setdefault(parts[1], {})[int(parts[2])] = column
    runs = [list(days.values()) for days in numbered.values() if list(days) == _DAYS]
    if not any(column.title for column in table.fields):
        firsts = [first for first in (spare - 1, spare) if 0 < first <= MOST_LEADING]
        runs = [list(table.fields[first : first + LONGEST_MONTH]) for first in firsts]
    return [run for run in runs if run[0].index and all(column.values.size for column in run)]


def _days_down(table: Table) -> _Cells | None:
    for leading, months in runs_of_twelve(table):
        *earlier, day = leading
        bare = not any(one.title for one in months) and len(table.numeric) == len(leading) + MONTHS_IN_A_YEAR
        if not (bare or are_named_months(months)):
            continue
        if not np.array_equal(day.values, np.arange(table.row_count) % LONGEST_MONTH + 1):
            continue
        years = earlier[-1].values if earlier else np.empty(0)
        dated = whole_within(years, FIRST_YEAR, LAST_YEAR) and bool(np.isfinite(years).all())
        if not dated:
            if table.row_count != LONGEST_MONTH:
                continue
            years = np.full(LONGEST_MONTH, _year_like(months[1].values))
        return _Cells(months_since_1970(years), day.values[:, None], months, dated)
    return None


def _year_like(february: Floats) -> float:
    """A leap year if the 29th has a value of its own, and else a common one."""
    leap_day, thirtieth = february[28:30]
    unused = np.isnan(leap_day) or leap_day == thirtieth
    return float(EPOCH_YEAR if unused else FIRST_LEAP_YEAR)


MONTH_BY_DAY = Layout(
    "month_by_day",
    "A month to a row and a day to a column, or the reverse",
    "series",
    _find,
    _build,
    needs="A month-by-day table needs a column for each of 31 days, or of 12 months beside the day.",
)
