"""Records that lie side by side in one table, each after a time column of its own."""

import re

import numpy as np

from ..._vocabulary import is_time_name
from .._guess import listed, quoted
from .._shares import LARGEST_USABLE
from ..fields import Column, Fields, Kind
from ._axis import Axis


def timed_apart(table: Fields, axis: Axis) -> dict[Column, Column]:
    """Each column of numbers that does not keep the times of ``axis``, with the time column that it does keep."""
    own = axis.columns[0]
    if len(axis.columns) > 1 or not own.title:
        return {}
    clocks = [column for column in table.fields if column is own or is_twin(column, own)]
    ends = [*(clock.index for clock in clocks[1:]), len(table.fields)]
    records = {
        clock: [column for column in table.fields[clock.index + 1 : end] if column.kind is Kind.NUMBER]
        for clock, end in zip(clocks, ends, strict=True)
    }
    if len(clocks) < 2 or not all(records.values()):
        return {}
    others = [clock for clock in clocks if clock is not own and _differ(table, clock, own)]
    return {column: clock for clock in others for column in (clock, *records[clock])}


def clock_notes(apart: dict[Column, Column]) -> list[str]:
    told = [f"{quoted(one.name)} (by {quoted(clock.name)})" for one, clock in apart.items() if one is not clock]
    if not told:
        return []
    return [f"Left out what is timed by another column: {listed(told)}. Choose that time column for it."]


def is_twin(column: Column, own: Column) -> bool:
    """Whether a column is another time column like ``own``: named much the same, and advancing on every row."""
    if column.kind is not own.kind:
        return False
    if _letters(column.title) == _letters(own.title):  # as in "Time 1" and "Time 2"
        own_is_time = bool(is_time_name(own.title) or own.unit or own.kind is Kind.STAMP)
        return own_is_time and _advances(column)
    same_ending = column.title.split()[-2:] == own.title.split()[-2:]  # as in "B Wavelength (nm)"
    same_unit = bool(own.unit) and column.unit == own.unit
    return (same_ending or is_time_name(column.title)) and same_unit and _advances(column)


def _letters(title: str) -> str:
    return re.sub(r"[\W\d_]", "", title).lower()


def _advances(column: Column) -> bool:
    steps = np.diff(column.values[np.isfinite(column.values)])
    return bool((steps > 0).all() or (steps < 0).all())


def _differ(table: Fields, first: Column, second: Column) -> bool:
    """Whether two time columns differ by a step or more. The inputs of one converter are shifted by less."""
    if first.kind is Kind.STAMP:
        return not np.array_equal(table.texts(first), table.texts(second))
    present = np.isfinite(first.values)
    if present.sum() < 2 or not np.array_equal(present, np.isfinite(second.values)):
        return True
    times = first.values[present].clip(-LARGEST_USABLE, LARGEST_USABLE)
    others = second.values[present].clip(-LARGEST_USABLE, LARGEST_USABLE)
    return bool(np.abs(times - others).max() >= np.abs(np.median(np.diff(times))))
