"""The sizes of the clock and the calendar."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Whole = TypeVar("_Whole", int, NDArray[np.int64])

MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0  # seconds
SECONDS_IN_A_MINUTE = MINUTES_IN_AN_HOUR = 60
HOURS_IN_A_DAY = 24
NOON = 12  # o'clock
MONTHS_IN_A_YEAR = 12
LONGEST_MONTH = 31  # days
COMMON_YEAR_DAYS, LEAP_YEAR_DAYS = 365, 366
CENTURY = 100  # a year below this is written with two digits
EPOCH_YEAR = 1970  # NumPy counts its dates from here
FIRST_LEAP_YEAR = 1972  # after the epoch
LAST_WRITTEN_YEAR = 9999  # with four digits


def whole_seconds(days: _Whole, hour: _Whole, minute: _Whole, second: _Whole) -> _Whole:
    """The seconds in some days and a time of day, without round-off."""
    hours = days * HOURS_IN_A_DAY + hour
    minutes = hours * MINUTES_IN_AN_HOUR + minute
    return minutes * SECONDS_IN_A_MINUTE + second


def year_month_day(dates: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """The three numbers of each datetime64, as they are written."""
    years, months, days = (dates.astype(f"datetime64[{unit}]") for unit in "YMD")
    year = years.astype(np.int64) + EPOCH_YEAR
    month = (months - years).astype(np.int64) + 1
    day = (days - months).astype(np.int64) + 1
    return year, month, day
