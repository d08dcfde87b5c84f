"""Which columns give the time, or the distance, of each row."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import SECONDS, unit_named
from ..._vocabulary import SPECTRUM_AXIS_NAME, is_distance_name, is_time_name, unit_in_name
from .._guess import listed, quoted
from .._shares import FIRST_ROWS, MOSTLY
from ..fields import Column, Fields, Kind
from ._axis import Axis
from ._calendar_axis import calendar_axis
from ._clocks import is_twin
from ._date_columns import find_calendar
from ._date_order import check_order
from ._numeric_axis import numeric_axis
from ._steps import NEARLY_ALL, counts_by_one, share_moving, share_onward, steps_evenly, wrapped_count

_OWN_STAMPS = 0.7  # the share of rows with a stamp of their own, for no finer column to be sought
_LONG_TABLE = 50  # rows
_ONWARD_IF_LONG = 0.95  # the share of its steps that the first column of so long a table must take one way
_FEWEST_IN_A_ROW = 3  # times; any two step evenly


def find_axis(
    table: Fields, *, time_column: object, time_unit: str | None, day_first: bool | str | None
) -> Axis | None:
    """The axis in the columns named by ``time_column``, or in those that look most like one."""
    check_order(day_first)
    if table.row_count < 2 or time_column is False or time_column in ("none", "None"):
        return None
    chosen = None if time_column is None else table.find(time_column, "time_column")
    if chosen is None:
        table = table.without(column for column in table.fields if column.role)
    candidates = list(table.fields) if chosen is None else chosen
    calendar = find_calendar(table, candidates)
    axis = calendar_axis(calendar, time_unit, day_first) if calendar else None
    if chosen is not None:
        if axis is None and (len(chosen) != 1 or chosen[0].kind is not Kind.NUMBER):
            names = listed([quoted(column.name) for column in chosen])
            message = f"No times or dates could be read from {names}. Choose another column."
            raise ReadError(message, parameter="time_column")
        return axis or numeric_axis(chosen[0], time_unit)
    if axis is not None and share_moving(axis.times) > _OWN_STAMPS:
        return axis
    # Stamps that repeat give way to a finer column, such as the milliseconds since the start.
    numeric = _likeliest_column([one for one in table.numeric if not axis or one not in axis.columns], time_unit)
    if axis is None or not share_moving(axis.times):
        return numeric or axis
    finer = numeric and is_time_name(numeric.columns[0].title) and share_onward(numeric.times) > MOSTLY
    return numeric if finer else axis


def axis_in_row(title: str, values: Floats, time_unit: str | None) -> Axis | None:
    """The first row of a table that has a channel to a row, if it advances as time does."""
    if values.size < _FEWEST_IN_A_ROW or not steps_evenly(values):
        return None
    column = Column(0, title, title, unit_in_name(title), Kind.NUMBER, values, [""])
    return numeric_axis(column, time_unit)


def _likeliest_column(columns: list[Column], time_unit: str | None) -> Axis | None:
    """A column that is named as time and advances; else the first one, or a distance, if it advances steadily."""
    named = [one for one in columns if is_time_name(one.title) or unit_named(one.unit) in SECONDS]
    if columns and is_distance_name(columns[0].title) and steps_evenly(columns[0].values):
        named = [one for one in named if one.title != "T"]  # down a profile, that is the temperature
    for column in sorted(named, key=lambda one: share_moving(one.values[:FIRST_ROWS]) < MOSTLY):
        if len(columns) == 1:
            fits = _is_time_beyond_doubt(column) and steps_evenly(column.values)
        else:
            fits = share_onward(column.values) > MOSTLY or (column is columns[0] and _is_time_beyond_doubt(column))
        if fits:
            return numeric_axis(column, time_unit)
    if len(columns) < 2:
        return None
    axis = _first_column(columns[0], columns[1:], time_unit)
    if axis is None:
        named_axis = next(filter(_is_distance_or_spectrums_axis, columns), None)
        return numeric_axis(named_axis, time_unit) if named_axis else None
    if counts_by_one(axis.times) and axis.unit is None:
        if len(columns) > 2 and steps_evenly(columns[1].values):
            return numeric_axis(columns[1], time_unit)
        if columns[1].title and not columns[0].title:  # the index of a data frame
            return replace(axis, counter=True, guesses=())
    return axis


def _is_distance_or_spectrums_axis(column: Column) -> bool:
    if is_distance_name(column.title):
        return steps_evenly(column.values)
    if not re.search(SPECTRUM_AXIS_NAME, column.title):
        return False
    return share_onward(column.values) >= NEARLY_ALL and share_moving(column.values) >= MOSTLY


def _first_column(column: Column, others: list[Column], time_unit: str | None) -> Axis | None:
    values = column.values
    if (unwound := wrapped_count(values)) is not None:
        return Axis(unwound, None, [column], counter=True, wraps=True)
    if re.fullmatch(r"(?i)frames?", column.title) and np.isin(np.diff(values), (0, 1)).all() and np.ptp(values):
        return Axis(values, None, [column], counter=True)  # maybe with several rows to a frame
    if np.isnan(values[-1]) and any(is_twin(other, column) for other in others):
        values = values[np.isfinite(values)]  # it ends before a longer record beside it does
    least_onward = NEARLY_ALL if values.size < _LONG_TABLE else _ONWARD_IF_LONG
    if share_onward(values) < least_onward:
        return None
    axis = numeric_axis(column, time_unit)
    if share_moving(values) < MOSTLY:  # coarse stamps, or a slow signal
        fits = axis.clock
    else:
        fits = steps_evenly(values) or counts_by_one(values) or not column.title
    return axis if fits or is_distance_name(column.title) else None


def _is_time_beyond_doubt(column: Column) -> bool:
    named = len(column.title) >= len("time") and is_time_name(column.title)
    return named and share_moving(column.values) > 0 and not re.match(r"(?i)month|day|hour", column.title)
