"""The time of each row: stamps, the order of their parts, and the sampling."""

from ._axis import Axis
from ._calendar_axis import axis_from_seconds, axis_of_stamps
from ._clocks import clock_notes, timed_apart
from ._date_columns import find_calendar
from ._date_parts import is_date_part, whole_within
from ._events import without_events
from ._finding import axis_in_row, find_axis
from ._packets import even_sampling, evenly_taken
from ._sampling import IGNORE_TIMES, Sampling, copied_rows, find_sampling, usual_slack
from ._slots import with_slots
from ._stamps import civil_days
from ._steps import counts_by_one, share_onward, wrapped_count
from ._timing import StatedRate, Timing, find_timing, unit_that_agrees

__all__ = [
    "IGNORE_TIMES",
    "Axis",
    "Sampling",
    "StatedRate",
    "Timing",
    "axis_from_seconds",
    "axis_in_row",
    "axis_of_stamps",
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
    "is_date_part",
    "share_onward",
    "timed_apart",
    "unit_that_agrees",
    "usual_slack",
    "whole_within",
    "with_slots",
    "without_events",
    "wrapped_count",
]
