"""The time of each row: stamps, the order of their parts, and the sampling."""

from ._axis import Axis
from ._calendar_axis import axis_from_seconds, axis_of_stamps
from ._clocks import clock_notes, timed_apart
from ._date_columns import find_calendar, part_of_time
from ._date_parts import is_date_part, whole_within
from ._events import without_events
from ._finding import axis_in_row, find_axis
from ._holding import carried_on, held_sampling, may_hold
from ._numeric_axis import numeric_axis
from ._packets import even_sampling, evenly_taken
from ._sampling import (
    ABSENT,
    BACKWARDS,
    IGNORE_TIMES,
    MAX_FILLED_SAMPLES,
    Sampling,
    copied_rows,
    find_sampling,
    simplest_step,
    usual_slack,
)
from ._slots import with_slots
from ._stamps import civil_days
from ._steps import NEARLY_ALL, counts_by_one, share_moving, share_onward, wrapped_count
from ._strays import impossible_rows, without_impossible
from ._timing import StatedRate, Timing, find_timing, unit_that_agrees

__all__ = [
    "ABSENT",
    "BACKWARDS",
    "IGNORE_TIMES",
    "MAX_FILLED_SAMPLES",
    "NEARLY_ALL",
    "Axis",
    "Sampling",
    "StatedRate",
    "Timing",
    "axis_from_seconds",
    "axis_in_row",
    "axis_of_stamps",
    "carried_on",
    "civil_days",
    "clock_notes",
    "copied_rows",
    "counts_by_one",
    "even_sampling",
    "evenly_taken",
    "find_axis",
    "find_calendar",
    "find_sampling",
    "find_timing",
    "held_sampling",
    "impossible_rows",
    "is_date_part",
    "may_hold",
    "numeric_axis",
    "part_of_time",
    "share_moving",
    "share_onward",
    "simplest_step",
    "timed_apart",
    "unit_that_agrees",
    "usual_slack",
    "whole_within",
    "with_slots",
    "without_events",
    "without_impossible",
    "wrapped_count",
]
