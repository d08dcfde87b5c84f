"""Time given in two steps: a day and its half-hour's number, a year and its week, a frame and its sub-frame."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Flags, Floats
from ..._calendar import DAY, HOURS_IN_A_DAY
from ..._vocabulary import FIRST_YEAR, LAST_YEAR
from .._shares import FIRST_ROWS, MOSTLY
from ..fields import Column, Fields
from ._axis import Axis
from ._date_parts import whole_within
from ._stamps import first_monday

_WEEK_NAME = r"(?i)^(iso|epi|mmwr|calendar)?[ _]?(week|wk|kw|woche|semaine|semana)([ _]?(no|nr|num(ber)?))?\.?$"
_SLOT_NAME = r"(?i)(^|[\W_])(period|interval|slot|(sub[ _]?)?frame)([ _]?(no|nr|num(ber)?|id))?\.?$"
_SHARED = 0.3  # the share of rows with the time of the row before, for a finer column to be sought
_MOST_SLOTS = 100_000  # in one round, such as a day or a frame; enough for the seconds of a day
_MOST_STRETCH = 10  # rounds for each row, with those that are absent
_USUAL_WEEKS, _MOST_WEEKS = 52, 53  # in a year


def with_slots(table: Fields, axis: Axis) -> Axis:
    """The axis made finer by a column that numbers the rows of each of its times, if there is one."""
    same_time = np.diff(axis.times[:FIRST_ROWS]) == 0
    if same_time.mean() < _SHARED or not np.isfinite(axis.times).all():
        return axis
    for column in table.numeric:
        weeks = axis.unit == "year" and re.search(_WEEK_NAME, column.title)
        slots = re.search(_SLOT_NAME, column.title)
        if column in axis.columns or not (weeks or slots) or not _counts_within(column, same_time):
            continue
        if weeks and whole_within(column.values, 1, _MOST_WEEKS):
            return _weekly(axis, column) if whole_within(axis.times, FIRST_YEAR, LAST_YEAR) else axis
        if slots:
            return _divided(axis, column)
    return axis


def _counts_within(column: Column, same_time: Flags) -> bool:
    """Whether a column steps by one between rows that have the same time."""
    if not whole_within(column.values, 0, _MOST_SLOTS) or not np.isfinite(column.values).all():
        return False
    steps = np.abs(np.diff(column.values[:FIRST_ROWS]))
    return bool(np.mean(steps[same_time] == 1) > MOSTLY)


def _weekly(axis: Axis, weeks: Column) -> Axis:
    """The axis of years and week numbers, dated from the first year's first ISO week.

    Calendars differ on which years have a 53rd week, so a year has one only if the file shows it.
    """
    first = int(axis.times.min())
    monday = np.datetime64(f"{first}-01-01") + np.timedelta64(int(first_monday(first)) - 1, "D")
    count = _running_count(axis.times - first, weeks.values - 1, _USUAL_WEEKS, (_MOST_WEEKS,))
    return Axis(7 * DAY * count, "s", [*axis.columns, weeks], monday, clock=True)


def _divided(axis: Axis, slots: Column) -> Axis:
    """The axis with each of its steps divided evenly among the numbered slots."""
    distinct, which = np.unique(axis.times, return_inverse=True)
    if distinct.size <= 1:
        return axis
    step = float(np.diff(distinct).min())
    if not distinct[-1] - distinct[0] < _MOST_STRETCH * step * axis.times.size:
        return axis
    within = slots.values - slots.values.min()
    sizes = np.zeros(distinct.size, np.intp)
    np.maximum.at(sizes, which, within.astype(np.intp) + 1)
    usual = int(np.bincount(sizes).argmax())
    odd: tuple[int, ...] = ()
    if axis.start is not None and step == DAY and usual % HOURS_IN_A_DAY == 0:
        # A change to or from summer time makes a day an hour shorter or longer.
        in_an_hour = usual // HOURS_IN_A_DAY
        odd = (usual - in_an_hour, usual + in_an_hour)
    if sizes.max() > max((usual, *odd)):
        usual, odd = int(sizes.max()), ()
    count = _running_count(np.rint((axis.times - distinct[0]) / step), within, usual, odd)
    times = count if axis.counter else distinct[0] + count * (step / usual)
    return replace(axis, times=times, columns=[*axis.columns, slots])


def _running_count(rounds: Floats, within: Floats, usual: int, odd: tuple[int, ...]) -> Floats:
    """Slots since the first round began. A round has the ``usual`` number, unless it ends on an ``odd`` one."""
    index = rounds.astype(np.intp)
    last = np.zeros(index.max() + 1)
    np.maximum.at(last, index, within + 1)
    sizes = np.where(np.isin(last, odd), last, usual)
    return (np.cumsum(sizes) - sizes)[index] + within
