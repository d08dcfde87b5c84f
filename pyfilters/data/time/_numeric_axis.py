"""The axis of a column of numbers, and what they count."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._calendar import DAY
from ..._units import METRES, SECONDS
from ..._vocabulary import CLOCK_NAME, DATE_NAME, axis_unit, is_counter_name, is_time_name, is_year, unit_within
from .._extremes import extremes
from .._notes import Note, NoteKind
from ..fields import Column
from ._axis import Axis, time_unit_guess
from ._calendar_axis import axis_from_seconds
from ._date_parts import clock_in_digits
from ._steps import counts_by_one

_FIRST_EPOCH, _LAST_EPOCH = 6e8, 3e9  # seconds since 1970: the years 1989 to 2065
_FIRST_SERIAL, _LAST_SERIAL = 1e4, 8e4  # a spreadsheet's days: the years 1927 to 2119
_SERIAL_1970 = 25569.0  # a spreadsheet's number for 1 January 1970
_LOGGER_STEPS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600)  # seconds
_SAME_STEP = 0.02  # tells 15 minutes in days (1/96) from 100 Hz in seconds
_MOST_IN_A_YEAR = 400  # rows; decimal years are not used for finer records
_ROWS_SEEN = 100  # enough to show the usual step


def numeric_axis(column: Column, time_unit: str | None) -> Axis:
    if time_unit is None and (seconds := clock_in_digits(column)) is not None:
        form = "hhmmss" if len(column.sample[-1]) > len("hhmm") else "hhmm"
        return Axis(seconds, "s", [column], clock=True, notes=(f"The times are read as {form}.",))
    unit = time_unit or axis_unit(column.unit) or unit_within(column.title)
    return _since_1970(column, unit) or _spreadsheet_days(column, unit) or _plain(column, unit)


def _told(axis: Axis, unit: str | None, reason: str = "") -> Axis:
    """The axis with the guess that tells its unit."""
    text = f"The times are in {unit}{reason}." if unit else "The file names no unit for the times."
    if unit and unit not in SECONDS:
        text = f"The axis is in {unit}{reason}."
    return replace(axis, guesses=(time_unit_guess(unit, text, (*SECONDS, *METRES)),))


def _may_be_time(column: Column) -> bool:
    return not column.title or is_time_name(column.title)


def _since_1970(column: Column, unit: str | None) -> Axis | None:
    if not _may_be_time(column):
        return None
    low, high = extremes(column.values)
    for candidate in ("s", "ms", "us", "ns"):
        size = SECONDS[candidate]
        if unit in (None, candidate) and low * size > _FIRST_EPOCH and high * size < _LAST_EPOCH:
            seconds = np.round((column.values - low) * size, 6)  # a float holds such a time to a quarter of that
            start = np.datetime64(round(low * size * 1e6), "us")
            return _told(axis_from_seconds(seconds, start, [column]), candidate, " since 1970")
    return None


def _spreadsheet_days(column: Column, unit: str | None) -> Axis | None:
    dated = re.search(DATE_NAME, column.title) is not None
    if unit not in (None, "day"):
        return None
    if not dated and not (is_time_name(column.title) and _steps_as_a_logger(column.values)):
        return None
    low, high = extremes(column.values)
    if not _FIRST_SERIAL < low <= high < _LAST_SERIAL or re.search(r"(?i)year", column.title):
        return None
    start = np.datetime64(round((low - _SERIAL_1970) * DAY), "s")
    seconds = np.round((column.values - low) * DAY, 2)
    axis = axis_from_seconds(seconds, start, [column])
    if unit is None and not dated:
        text = "The file names no unit for the times: a spreadsheet's days are assumed."
        axis = replace(axis, notes=(Note(text, NoteKind.ASSUMPTION, [("Seconds", {"time_unit": "s"})]),))
    return _told(axis, "day", ", counted as a spreadsheet does")


def _steps_as_a_logger(days: Floats) -> bool:
    """Whether times, if they count days, advance by a round number of seconds or minutes."""
    step = DAY * np.median(np.abs(np.diff(days[:_ROWS_SEEN])))
    return any(abs(step - usual) < _SAME_STEP * usual for usual in _LOGGER_STEPS)


def _plain(column: Column, unit: str | None) -> Axis:
    values = column.values
    axis = Axis(values, unit, [column])
    if unit is not None:
        return _told(axis, unit)
    low, high = extremes(values)
    if _may_be_time(column) and is_year(low, high) and values.size < _MOST_IN_A_YEAR * (high - low):
        return _told(replace(axis, unit="year"), "year", ", going by their size")
    if counts_by_one(values) and is_counter_name(column.title):
        return _told(replace(axis, counter=True), None)
    if re.search(CLOCK_NAME, column.title) and np.any(values[:_ROWS_SEEN] % 1 > 0):
        return _told(replace(axis, unit="s", assumed=True), "s", ", which is assumed: the file names no unit")
    return _told(axis, None)
