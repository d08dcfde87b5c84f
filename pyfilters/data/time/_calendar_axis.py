"""The axis of dates and clock times."""

import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._calendar import DAY, HOUR, SECONDS_IN_A_MINUTE
from .._guess import Guess, quoted
from .._shares import FIRST_ROWS
from ..fields import Column, Kind, form_of
from ._axis import Axis, time_unit_guess
from ._date_order import settle_order
from ._stamps import Calendar, as_one_year, parse_stamps
from ._steps import share_onward

_SHORTEST_MONTH = 26 * DAY  # between stamps in the middle, or on the last working day, of their months
_SAME_DAY_WITHIN = 4  # days: the last day of a month is the 28th to the 31st
_FEWEST_EVEN_STEPS = 6  # so many equal steps of about a month are a count of days


def axis_of_stamps(cells: list[str], day_first: bool | str | None) -> Axis:
    """The axis of some written dates that are not a column of a table."""
    column = Column(0, "date", "date", "", Kind.STAMP, np.empty(0), cells)
    stamps = parse_stamps([np.array([cell.encode() for cell in cells])], len(cells))
    forms = list(filter(None, map(form_of, cells[:1])))
    return replace(calendar_axis(Calendar(stamps, [column], forms), None, day_first), columns=[])


def calendar_axis(calendar: Calendar, time_unit: str | None, day_first: bool | str | None) -> Axis:
    if not calendar.has_date:
        return _clock_axis(calendar, time_unit)
    stamps, guess = settle_order(calendar, day_first)
    guesses = (guess,) if guess else ()
    order = guess.value if guess else True
    notes = []
    if calendar.zoned or any(form.zone_sign or form.zone_hours for form in calendar.forms):
        notes.append("Times with an offset from UTC were converted to UTC.")
    if order != "year" and (typical := as_one_year(stamps, order)) is not None:
        stamps = typical
        notes.append(f"The months come from different years, as in a typical year. All are dated {stamps.year[0]}.")
    seconds = stamps.days(order)  # changed in place, to spare memory
    first = np.nan_to_num(np.fmin.reduce(seconds))
    seconds -= first
    seconds *= DAY
    seconds += stamps.seconds
    axis = axis_from_seconds(seconds, np.datetime64(int(first), "D"), calendar.columns)
    return replace(axis, guesses=guesses, notes=tuple(notes))


def axis_from_seconds(seconds: Floats, start: np.datetime64, columns: list[Column]) -> Axis:
    """Calendar time, counted in months if the stamps keep to one day of the month."""
    in_seconds = Axis(seconds, "s", columns, start, clock=True)
    steps = np.abs(np.diff(seconds[:FIRST_ROWS]))
    steps = steps[steps > 0]
    if not steps.size or steps.min() < _SHORTEST_MONTH:
        return in_seconds
    if steps.size >= _FEWEST_EVEN_STEPS and np.ptp(steps) == 0:
        return in_seconds
    present = np.isfinite(seconds)
    dates = start + seconds[present].astype("timedelta64[s]")
    months = dates.astype("datetime64[M]")
    if np.ptp((dates - months) / np.timedelta64(1, "D")) > _SAME_DAY_WITHIN:
        return in_seconds
    times = np.full(seconds.size, np.nan)
    times[present] = months.astype(np.float64)
    return Axis(times, "month", columns, np.datetime64(0, "M"), clock=True)


def _clock_axis(calendar: Calendar, time_unit: str | None) -> Axis:
    """Elapsed time, or a time of day that may pass midnight."""
    seconds = calendar.stamps.seconds
    spans = calendar.forms[0].spans if calendar.forms else {}
    in_minutes = "fraction" in spans and "second" not in spans
    guesses: tuple[Guess, ...] = ()
    if "hour" in spans and not {"second", "fraction"} & set(spans):
        guesses = (_two_fields(calendar.columns[0], seconds, time_unit),)
        in_minutes = guesses[0].value == "s"
        if in_minutes:
            seconds = seconds / SECONDS_IN_A_MINUTE
    turn, passed = (HOUR, "the hour") if in_minutes else (DAY, "midnight")
    notes: tuple[str, ...] = ()
    if _unwind(seconds, turn):
        notes = (f"The clock passes {passed}, and is counted on from there.",)
    return Axis(seconds, "s", calendar.columns, clock=True, guesses=guesses, notes=notes)


def _two_fields(column: Column, seconds: Floats, time_unit: str | None) -> Guess:
    """Whether "12:30" ends in seconds or in minutes."""
    labelled = re.search(r"(?i)elapsed|m:ss", column.title + column.unit)
    if time_unit == "s" or (time_unit is None and (labelled or np.fmax.reduce(seconds) > DAY)):
        unit, meaning = "s", "minutes and seconds"
    else:
        unit, meaning = "min", "hours and minutes"
    return time_unit_guess(unit, f"{quoted(column.sample[-1])} is read as {meaning}.", ("s", "min"))


def _unwind(seconds: Floats, turn: float) -> bool:
    """Add a turn wherever a clock that runs forward goes back by half a turn or more. Say whether it did."""
    present = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[present])
    starts_again = (steps >= -turn) & (steps <= -turn / 2)
    if not starts_again.any() or not share_onward(seconds) or np.median(steps) < 0:
        return False
    seconds[present[1:]] += turn * np.cumsum(starts_again)
    return True
