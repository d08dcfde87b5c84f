"""One channel, with a day to a row and a time of day to a column."""

import re
from dataclasses import replace

import numpy as np

from ..._calendar import DAY, HOUR, HOURS_IN_A_DAY, MINUTES_IN_AN_HOUR
from ..._errors import ReadError
from ...data.columns import SeriesDraft
from ...data.fields import Column
from ...data.time import find_axis
from .._options import Options
from .._record import places_across
from ..text import Table
from ._layout import Layout, one_channel

_NEEDS = "A day-by-hour table needs a column of dates, and one named for each hour."


def _hour_of(title: str, *, bare: bool) -> float | None:
    """The hour that "13:30", "H13" or, if ``bare``, "13" stands for."""
    parts = re.fullmatch(r"(?i)(h[er]?|hour)?[ _]?([0-9]{1,2})(?::([0-9]{2})(?::00)?)?(h)?", title)
    if parts is None:
        return None
    before, hour, minute, after = parts.groups()
    if not (bare or before or minute or after):
        return None
    return int(hour) + int(minute or 0) / MINUTES_IN_AN_HOUR


def _find(table: Table, options: Options, forced: bool) -> dict[Column, float] | None:
    """The columns whose names are the times of a whole day, with those times in hours."""
    if not table.has_stamps:
        return None
    hours = {one: hour for one in table.fields if (hour := _hour_of(one.title, bare=forced)) is not None}
    if len(hours) < HOURS_IN_A_DAY or not all(column.values.size for column in hours):
        return None
    steps = np.diff(list(hours.values())) % HOURS_IN_A_DAY
    return hours if np.allclose(steps, HOURS_IN_A_DAY / len(hours)) else None


def _build(table: Table, hours: dict[Column, float], options: Options) -> SeriesDraft:
    days = find_axis(table, time_column=None, time_unit=None, day_first=options.day_first)
    if days is None or days.start is None or days.unit != "s":
        raise ReadError(f"{_NEEDS} Choose another layout.", parameter="layout")
    rows = np.arange(table.row_count)
    if days.times[0] > days.times[-1]:
        rows = rows[::-1]
    first_hour = next(iter(hours.values()))
    within_day = HOUR * first_hour + np.arange(len(hours)) * (DAY / len(hours))
    axis = replace(days, times=(days.times[rows, None] + within_day).ravel(), columns=[], notes=())
    values = np.column_stack([column.values for column in hours])[rows]
    return one_channel(table, values.ravel(), places_across(rows, list(hours)), axis)


DAY_BY_HOUR = Layout("day_by_hour", "A day to a row, a time of day to a column", "series", _find, _build, _NEEDS)
