"""One monthly channel, with a year to a row and a month to a column."""

import re

import numpy as np

from ..._arrays import Floats
from ..._calendar import EPOCH_YEAR, LAST_WRITTEN_YEAR, MONTHS_IN_A_YEAR
from ..._vocabulary import is_year
from ...data.columns import SeriesDraft
from ...data.fields import Column, Kind, month_number, season_month
from ...data.time import Axis, whole_within
from .._options import Options
from .._record import places_across
from ..text import Table
from ._layout import MOST_LEADING, Layout, one_channel

_FEWEST_NAMED = 9  # of the twelve; some languages shorten two months alike
_MONTH_PAIRS = ["dj", "jf", "fm", "ma", "am", "mj", "jj", "ja", "as", "so", "on", "nd"]
_MONTH_NUMBERS = [str(month + 1) for month in range(MONTHS_IN_A_YEAR)]


def runs_of_twelve(table: Table) -> list[tuple[list[Column], list[Column]]]:
    """Each way to take twelve columns for the months: the columns that lead up to them, and the twelve."""
    fields = [column for column in table.fields if column.kind in (Kind.NUMBER, Kind.EMPTY)]
    most_leading = min(MOST_LEADING, len(fields) - MONTHS_IN_A_YEAR)
    return [(fields[:at], fields[at : at + MONTHS_IN_A_YEAR]) for at in range(1, most_leading + 1)]


def months_since_1970(years: Floats) -> Floats:
    """A row of twelve months for each year."""
    return (years[:, None] - EPOCH_YEAR) * MONTHS_IN_A_YEAR + np.arange(MONTHS_IN_A_YEAR)


def are_named_months(columns: list[Column]) -> bool:
    named = (month_number(column.title) or season_month(column.title) for column in columns)
    return sum(month == number for number, month in enumerate(named, 1)) >= _FEWEST_NAMED


def _find(table: Table, options: Options, forced: bool) -> list[Column] | None:
    """The year's column and the twelve months'."""
    runs = [(leading, months) for leading, months in runs_of_twelve(table) if _may_be_years(leading[-1])]
    for leading, months in runs:
        titles = [column.title for column in months]
        numbered = [re.sub(r"^[mM]?0?", "", title) for title in titles] == _MONTH_NUMBERS
        after_months = len(table.numeric) - len(leading) - MONTHS_IN_A_YEAR
        bare = not any(titles) and after_months <= 1  # the year's own figure may follow
        paired = [title.lower() for title in titles] == _MONTH_PAIRS
        if are_named_months(months) or paired or ((numbered or bare) and _counts_years(leading[-1])):
            return [leading[-1], *months]
    if forced and runs:
        leading, months = runs[0]
        return [leading[-1], *months]
    return None


def _may_be_years(column: Column) -> bool:
    years = column.values[np.isfinite(column.values)]
    return years.size > 0 and whole_within(years, 1, LAST_WRITTEN_YEAR)


def _counts_years(column: Column) -> bool:
    years = column.values[np.isfinite(column.values)]
    return years.size > 1 and is_year(years.min(), years.max()) and np.median(np.abs(np.diff(years))) == 1


def _build(table: Table, columns: list[Column], options: Options) -> SeriesDraft:
    cells = np.column_stack([column.values for column in columns])
    this_year = table.short_row[columns[0].index :][: len(columns)]  # a last line that has only the months so far
    if this_year.size > 1 and this_year[0] == cells[-1, 0] + 1:
        cells = np.vstack([cells, np.pad(this_year, (0, len(columns) - this_year.size), constant_values=np.nan)])
    rows = np.arange(len(cells))
    if cells[0, 0] > cells[-1, 0]:
        rows = rows[::-1]
    months = months_since_1970(cells[rows, 0])
    axis = Axis(months.ravel(), "month", [], np.datetime64(0, "M"), clock=True)
    return one_channel(table, cells[rows, 1:].ravel(), places_across(rows, columns[1:]), axis)


YEAR_BY_MONTH = Layout(
    "year_by_month",
    "A year to a row, a month to a column",
    "series",
    _find,
    _build,
    needs="A year-by-month table needs a column of years and twelve more.",
)
