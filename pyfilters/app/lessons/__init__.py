"""The gallery of lessons, in the order in which it is shown."""

from ._averages import AVERAGE_LESSONS
from ._form import Lesson
from ._geophysics import GEOPHYSICS_LESSONS
from ._notches import NOTCH_LESSONS
from ._real_time import REAL_TIME_LESSONS
from ._recursive import RECURSIVE_LESSONS
from ._tanh import TANH_LESSONS

__all__ = ["LESSONS", "Lesson"]

LESSONS = (*TANH_LESSONS, *GEOPHYSICS_LESSONS, *NOTCH_LESSONS, *AVERAGE_LESSONS, *REAL_TIME_LESSONS, *RECURSIVE_LESSONS)
