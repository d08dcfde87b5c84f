"""The gallery of lessons, in the order in which it is shown."""

from ._lesson_averages import AVERAGE_LESSONS
from ._lesson_form import Lesson
from ._lesson_notches import NOTCH_LESSONS
from ._lesson_recursive import RECURSIVE_LESSONS
from ._lesson_tanh import TANH_LESSONS

__all__ = ["LESSONS", "Lesson"]

LESSONS = (*TANH_LESSONS, *NOTCH_LESSONS, *AVERAGE_LESSONS, *RECURSIVE_LESSONS)
