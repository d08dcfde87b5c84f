"""A series' rate, unit and times, from its axis, its header and what the user says."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._calendar import EPOCH_YEAR, MONTHS_IN_A_YEAR
from ..._errors import ReadError
from ..._units import METRES, SECONDS, conversion, format_number
from .._guess import Guess, quoted
from .._notes import Note, NoteKind
from .._series import Dates
from ._axis import Axis
from ._sampling import Sampling

_FAST_UNITS = ("ms", "us", "ns")
_ROUND_OFF = 1e-14  # of a rate: what converting its unit may leave
_STEP_WORDS = {"year": "year", "month": "month", "day": "day", "hour": "hour", "min": "minute"}
_MONTH_DRIFT = 0.1  # of a month, over the whole record
_FAST_STEP = 0.05  # seconds; such a rate is given in hertz, even if the file counts minutes
_SAME_STEP = 0.01  # a time column and a header that differ by less than this share give the same step


@dataclass(frozen=True)
class StatedRate:
    """Samples per ``unit``, and the text that says so."""

    fs: float
    unit: str | None
    line: str
    start: float = 0.0
    quote: bool = True  # ``line`` is the file's own text, not a description of where the rate stands
    assumed: bool = False  # the text names no unit, and seconds are taken


@dataclass(frozen=True)
class Timing:
    time: Floats
    fs: float | None
    unit: str | None
    source: str  # where the rate comes from, in words
    dates: Dates | None = None
    regular: bool = True
    notes: tuple[Note, ...] = ()

    def guesses(self) -> tuple[Guess, Guess]:
        if self.fs is None:
            rate_text = "The file does not give its sampling rate. Give the rate to filter it."
        else:
            per = "Hz" if self.unit == "s" else f"per {self.unit or 'unit'}"
            rate = f"{format_number(self.fs)} {per}{_step_in_words(1 / self.fs, self.unit)}"
            rate_text = f"The sampling rate is {rate}, {self.source}."
        unit_text = f"Frequencies are per {self.unit or 'unit of the axis'}."
        units = [*SECONDS, *METRES]
        if self.unit and self.unit not in units:
            units.append(self.unit)
        return (
            Guess("fs", "Sampling rate", self.fs, rate_text),
            Guess("unit", "Rate is per", self.unit, unit_text, tuple((unit, unit) for unit in units)),
        )


def find_timing(
    count: int,
    axis: Axis | None,
    sampling: Sampling | None,
    stated: StatedRate | None,
    fs: float | None,
    unit: str | None,
) -> Timing:
    """The user's rate overrules the time column, which overrules the header. ``count`` is the number of samples."""
    if axis is not None and sampling is not None and not axis.counter and not _only_counts(axis, sampling, stated):
        assumed = axis.assumed
        if stated is not None and (agreed := unit_that_agrees(axis, sampling.step, stated)):
            axis = replace(axis, unit=agreed)
            assumed = stated.assumed
        unit = unit or _usual_unit(axis, sampling.step)
        if fs is None:
            notes = (_assumed_seconds("times", {"time_unit": "ms"}),) if assumed else ()
            return replace(_from_axis(axis, sampling, unit), notes=notes)
    if fs is not None:
        unit = unit or (stated and _at_least_seconds(stated.unit)) or "s"
        return Timing(np.arange(count) / fs, float(fs), unit, "as given")
    if stated is None:
        return Timing(np.arange(count, dtype=np.float64), None, unit, "")
    return _from_header(count, stated, unit or _at_least_seconds(stated.unit))


def unit_that_agrees(axis: Axis, step: float, stated: StatedRate) -> str | None:
    """For an axis that names no unit: the one in which its step is the header's."""
    if axis.unit is not None and not axis.assumed:
        return None
    units = [stated.unit]
    if stated.unit == "s" and not stated.assumed:
        units += _FAST_UNITS
    for unit in units:
        if abs(stated.fs * step * _factor(unit, stated.unit) - 1) < _SAME_STEP:
            return unit
    return None


def _from_header(count: int, stated: StatedRate, unit: str | None) -> Timing:
    factor = _factor(stated.unit, unit)
    fs = _without_round_off(stated.fs / factor)
    time = np.arange(count, dtype=np.float64)
    time /= fs
    if stated.start:
        time += stated.start * factor
    source = f"from {quoted(stated.line)} in the file" if stated.quote else f"from {stated.line}"
    notes: tuple[Note, ...] = ()
    if stated.assumed:
        notes = (_assumed_seconds(f"step {quoted(stated.line)}", {"fs": 1000 * stated.fs, "unit": "s"}),)
    return Timing(time, fs, unit, source, notes=notes)


def _assumed_seconds(what: str, milliseconds: dict[str, Any]) -> Note:
    text = f"The file names no unit for the {what}: seconds are assumed."
    return Note(text, NoteKind.ASSUMPTION, [("Milliseconds", milliseconds)])


def _only_counts(axis: Axis, sampling: Sampling, stated: StatedRate | None) -> bool:
    """Whether the time column just numbers the samples, so that the header's rate holds."""
    return stated is not None and axis.unit is None and sampling.step == 1


def _at_least_seconds(unit: str | None) -> str | None:
    """Rates on a fast axis are given in hertz."""
    return "s" if unit in SECONDS and SECONDS[unit] < 1 else unit


def _usual_unit(axis: Axis, step: float) -> str | None:
    """The unit to give the rate in, if the user names none."""
    if not axis.clock:
        fast = step * SECONDS.get(axis.unit or "", math.inf) < _FAST_STEP
        return "s" if fast else _at_least_seconds(axis.unit)
    if axis.unit == "month":
        return "year"
    return "s" if round(step) < SECONDS["min"] else "day"


def _factor(source: str | None, target: str | None) -> float:
    factor = conversion(source, target)
    if factor is None:
        message = f"The file's axis is in {source}, which cannot be turned into {target}."
        raise ReadError(f"{message} Choose another unit, or give the sampling rate too.", parameter="unit")
    return factor


def _without_round_off(value: float) -> float:
    rounded = float(f"{value:.10g}")
    return rounded if abs(rounded - value) <= _ROUND_OFF * value else float(value)


def _from_axis(axis: Axis, sampling: Sampling, unit: str | None) -> Timing:
    factor = _factor(axis.unit, unit)
    time, step = sampling.time, sampling.step
    dates = None
    if axis.start is not None and axis.unit == "month":
        dates = np.rint(time).astype(np.int64).astype("datetime64[M]").astype("datetime64[D]")
        time = time + EPOCH_YEAR * MONTHS_IN_A_YEAR
    elif axis.start is not None:
        dates = np.rint(time * 1e6).astype(np.int64).view("timedelta64[us]") + axis.start
        time = time - time[0]
    if axis.unit == "year" and abs(MONTHS_IN_A_YEAR * step - 1) < _MONTH_DRIFT / time.size:
        step = 1 / MONTHS_IN_A_YEAR  # decimal years place a month only roughly
    if factor != 1:
        time = time * factor
    fs = _without_round_off(1 / (step * factor))
    source = "from the time column" if axis.is_time else "from the steps of the axis"
    if not sampling.regular:
        source = "on average"
    return Timing(time, fs, unit, source, dates, sampling.regular)


def _step_in_words(step: float, unit: str | None) -> str:
    """Words such as " (a sample every 10 min)" for a slow record, whose rate is hard to picture."""
    seconds = step * SECONDS.get(unit or "", 0)
    for name, word in _STEP_WORDS.items():
        size = round(seconds / SECONDS[name], 6)
        if size == 1:
            return f" (a sample every {word})"
        if size > 1 and size.is_integer():
            plural = name if name == "min" else f"{name}s"
            return f" (a sample every {format_number(size)} {plural})"
    for name in ("year", "day"):
        if seconds > SECONDS[name]:
            return f" (a sample every {format_number(seconds / SECONDS[name])} {name}s)"
    return f" (a sample every {format_number(seconds)} s)" if round(seconds, 6) > 1 else ""
