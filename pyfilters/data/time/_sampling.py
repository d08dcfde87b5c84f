"""From the times of a file's rows to its step, gaps, repeats and jitter."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._calendar import DAY, HOUR, MINUTE
from ..._errors import ReadError
from ..._units import counted
from .._notes import Alternative, Note, NoteKind
from .._shares import MOSTLY

MAX_FILLED_SAMPLES = 2_000_000  # gaps may stretch a record to this, or to ten times its rows
_IGNORE_TIME = 'Choose another time column, or set the time column to "none" and give the sampling rate.'
IGNORE_TIMES: Alternative = ("Ignore the times", {"time_column": "none"})
ABSENT = "Rows are absent"
BACKWARDS = "The rows run backwards in time, and were reversed for filtering."
_CLOCK_TICKS = (DAY, HOUR, MINUTE)
_PROBE = 20_000  # rows that show a long record's usual step, or its resolution
_SLACK = 0.01  # of a step: how far a regular stamp may lie from an even grid
_SLACK_IN_YEARS = 0.15  # decimal years put each month at its true middle, up to a few days off an even twelfth
_LEAST_READABLE = 0.7  # of the stamps; with fewer, the column or the order of its dates is wrong
_WIDEST_SPAN = 1e25  # and its reciprocal: beyond them, steps and rates overflow in the filters
_OVERLAP = 0.25  # the share of times that come twice, once sorted, if a file holds the same span again
_FINE_REPEATS, _COARSE_REPEATS = 0.1, 0.4  # shares of repeats that show a clock too slow for its samples
_STAMPS_AT_AN_END = 100  # distinct ones; so many do not all end in a zero by chance
_MOST_DIGITS = 13  # of a float, that round-off leaves alone
ROUND_OFF = 10.0**-_MOST_DIGITS
_SAME_STEPS = 1e-9  # of a step: what summing them leaves in the stamps
_ON_A_TICK = 1e-3  # of a tick
_FEWEST_ROUNDINGS = 5  # repeats or skips; fewer are accidents
# The range of the stamps about an even line, in ticks, that rounding explains; more where many share a tick.
_ROUNDING, _COARSE_ROUNDING = 1.1, 1.5
_COARSEST_TICK = 0.6  # of a step; with a coarser one, rounding cannot be told from absent rows
_CLOCK_CHANGES = 0.1  # the share of steps that may be an hour out because of summer time
_SHORTEST_STEP, _LONGEST_STEP = 0.5, 1.55  # of the usual one, for a step that skips no sample
_MOST_PLACES = 1e12  # samples; round-off makes any times fit a grid that is finer still
_GAP = 1.75  # times the longest usual step, in jittered times
# Rows come in bursts if the pauses are more than this share of the steps, this many, and this share of the time.
_BURSTS, _FEWEST_BURSTS, _PAUSED = 0.01, 10, 0.8
_NEIGHBOURS = 5  # steps on each side, whose median is not moved by a few gaps among them
_PARTS = 10  # of a record, whose steps are compared with those of the whole
_CROWDED = 0.25  # of the mean step; resampling keeps only a quarter of the band of such a part
_LONG_PAUSE = 3  # times the usual pause between bursts
_MOST_STRETCH = 10  # samples for each row, once gaps are filled
_MOSTLY_ABSENT = 2  # absent samples for each row, above which the times are in doubt
_FEWEST_SPREAD = 4  # distinct stamps, so that one gap cannot set the median of their intervals
_BINARY_DIGITS = 3  # a power of two is as simple as a decimal of so many digits
_FEWEST_TICKS = 2  # steps of one tick, for that to be the stamps' resolution


@dataclass(frozen=True)
class Sampling:
    """``time`` of each sample, absent ones included, and the sample of each row (-1: none; None: row for row)."""

    step: float
    time: Floats
    samples: Indices | None = None
    regular: bool = True
    repeats: bool = False
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    held: bool = False  # a row's value lasts until the next row

    def samples_among(self, count: int, rows: Indices) -> Indices:
        """The sample of each of ``count`` rows, if this is the sampling of only these ``rows``; -1 for the others."""
        samples = np.full(count, -1, np.intp)
        samples[rows] = np.arange(rows.size) if self.samples is None else self.samples
        return samples

    def place(self, values: Floats) -> Floats:
        """The rows' values at their samples. Rows that share one are averaged."""
        if self.samples is None:
            return values
        placed = np.full(self.time.size, np.nan)
        if self.held:
            rows = np.flatnonzero(self.samples >= 0)
            rows = rows[np.argsort(self.samples[rows], kind="stable")]
            starts = self.samples[rows]
            if rows.size:
                placed[starts[0] : starts[-1] + 1] = np.repeat(values[rows], np.diff(starts, append=starts[-1] + 1))
            return placed
        kept = (self.samples >= 0) & np.isfinite(values)
        if self.repeats:
            counts = np.bincount(self.samples[kept], minlength=placed.size)
            sums = np.bincount(self.samples[kept], values[kept], placed.size)
            return np.divide(sums, counts, out=placed, where=counts > 0)
        placed[self.samples[kept]] = values[kept]
        return placed


def usual_slack(unit: str | None) -> float:
    """How far a regular stamp may lie from an even grid, in steps."""
    return _SLACK_IN_YEARS if unit == "year" else _SLACK


def find_sampling(times: Floats, line_of: Callable[[int], int], *, slack: float, shared: bool = False) -> Sampling:
    """Lay the rows out in time.

    Stamps within ``slack`` steps of an even grid are regular. ``shared`` says that rows are meant to share stamps.
    ``line_of`` gives a row's line in the file, for messages.
    """
    rows, notes = _in_order(times, line_of, shared=shared)
    ordered = times if rows is None else times[rows]

    def line_at(place: int) -> int:
        return line_of(place if rows is None else int(rows[place]))

    if ordered.size < 2 or not 1 / _WIDEST_SPAN < float(ordered[-1]) - float(ordered[0]) < _WIDEST_SPAN:
        raise ReadError(f"The time column does not advance by usable steps. {_IGNORE_TIME}", parameter="time_column")
    sampling = _lay_out(ordered, line_at, slack, shared=shared)
    samples = sampling.samples
    if rows is not None:
        samples = sampling.samples_among(times.size, rows)
    return replace(sampling, samples=samples, notes=(*notes, *sampling.notes))


def copied_rows(times: Floats, columns: list[Floats]) -> int:
    """The number of repeated stamps, if every one comes with the same values as the row before; else 0."""
    repeats = np.flatnonzero(times[1:] == times[:-1])
    copied = all(np.array_equal(values[repeats], values[repeats + 1], equal_nan=True) for values in columns)
    unordered = np.any(times[1:] < times[:-1]) and np.any(times[1:] > times[:-1])
    return repeats.size if copied and not unordered else 0


def _in_order(times: Floats, line_of: Callable[[int], int], *, shared: bool) -> tuple[Indices | None, list[str]]:
    """The rows that have a time, earliest first; None if that is all of them as they stand."""
    if (times[1:] >= times[:-1]).all():
        return None, []
    rows, notes = _readable(times, line_of)
    steps = np.diff(times[rows])
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        rows, steps = rows[::-1], -steps[::-1]
        notes.append(BACKWARDS)
    back = np.flatnonzero(steps < 0)
    if not back.size:
        return rows, notes
    line = line_of(int(rows[back[0] + 1]))
    rows = rows[np.argsort(times[rows], kind="stable")]
    if shared:
        return rows, notes
    repeats_before = np.mean(steps == 0)
    repeats_after = np.mean(np.diff(times[rows]) == 0)
    if repeats_before < _OVERLAP < repeats_after:
        message = f"Time starts again at line {line:,}, so the file holds several records or a grid."
        message += f" Choose the column that groups the rows. {_IGNORE_TIME.replace('Choose', 'Or choose')}"
        raise ReadError(message, parameter="time_column")
    notes.append(f"Time steps back at {counted(back.size, 'row')} (first: line {line:,}); the rows were sorted.")
    return rows, notes


def _readable(times: Floats, line_of: Callable[[int], int]) -> tuple[Indices, list[str]]:
    rows = np.flatnonzero(np.isfinite(times))
    if rows.size == times.size:
        return rows, []
    first = line_of(int(np.isfinite(times).argmin()))
    unread = f"{counted(times.size - rows.size, 'row')} with no readable time (first: line {first:,})"
    if rows.size < _LEAST_READABLE * times.size:
        raise ReadError(f"The file has {unread}. Check the time column and the date order.", parameter="time_column")
    return rows, [f"Left out {unread}."]


def _lay_out(times: Floats, line_at: Callable[[int], int], slack: float, *, shared: bool) -> Sampling:
    """The sampling of times that are in order: even, or with repeats, gaps or jitter."""
    steps = np.diff(times)
    mean = float(times[-1] - times[0]) / steps.size
    noise = 4 * float(np.spacing(max(abs(times[0]), abs(times[-1]))))
    if steps.max() - steps.min() <= min(noise + _SAME_STEPS * mean, _SLACK * mean):
        return Sampling(simplest_step(mean, noise / steps.size + ROUND_OFF * mean), times)
    tick = _resolution(times)
    repeated = steps == 0
    if not shared and (even := _rounded_from_even(times, steps, tick)):
        return even
    if not repeated.any():
        return _with_gaps(times, steps, tick + noise, slack, line_at)

    firsts = np.flatnonzero(np.append(True, ~repeated))
    found = f"{counted(int(repeated.sum()), 'row')} with the time of the row before"
    found += f" (first: line {line_at(int(repeated.argmax()) + 1):,})"
    counts = np.diff(firsts, append=times.size)
    most_by_accident = _FINE_REPEATS if tick < 1 else _COARSE_REPEATS
    slow_clock = repeated.mean() > most_by_accident and firsts.size >= _FEWEST_SPREAD
    if slow_clock and not shared:
        spread = _spread(times, firsts, counts)
        sampling = _with_gaps(spread, np.diff(spread), 0.0, slack, line_at)
        doubt = f"Found {found}. They were spread evenly up to the next stamp."
        return replace(sampling, doubts=(doubt, *sampling.doubts))
    distinct = times[firsts]
    sampling = _with_gaps(distinct, np.diff(distinct), tick + noise, slack, lambda place: line_at(int(firsts[place])))
    distinct_samples = np.arange(firsts.size) if sampling.samples is None else sampling.samples
    samples = np.repeat(distinct_samples, counts)
    doubts = sampling.doubts
    if not shared:
        doubts = (f"Found {found}. Rows with a repeated stamp were averaged for filtering.", *doubts)
    return replace(sampling, samples=samples, repeats=True, doubts=doubts)


def _resolution(times: Floats) -> float:
    """The place value of the stamps' last digit, at the coarser end: large numbers may have fewer decimals."""
    first, last = np.unique(times[:_PROBE]), np.unique(times[-_PROBE:])
    return max(_tick(first[:_STAMPS_AT_AN_END]), _tick(last[-_STAMPS_AT_AN_END:]))


def _tick(stamps: Floats) -> float:
    """The largest power of ten, or unit of the clock, of which all the stamps are multiples; 0 if there is none."""
    size = float(np.abs(stamps).max()) or 1.0
    top = math.floor(math.log10(size))
    ticks = [10.0**power for power in range(top, top - _MOST_DIGITS, -1)]
    ticks += [tick for tick in _CLOCK_TICKS if tick <= size]
    # Stamps that all lie just after ten o'clock are close to a whole hour, but not rounded to one.
    closest = np.diff(stamps).min(initial=np.inf) * (1 + 10 * _ON_A_TICK)
    for tick in sorted(ticks, reverse=True):
        if tick < closest and np.abs(stamps / tick - np.rint(stamps / tick)).max() < _ON_A_TICK:
            return tick
    return 0.0


def simplest_step(step: float, tolerance: float) -> float:
    """The step within the tolerance that has the fewest digits, itself or as a rate. 1024 counts as short."""
    binary = 2.0 ** round(math.log2(step))
    for digits in range(1, _MOST_DIGITS):
        if digits == _BINARY_DIGITS and abs(binary - step) <= tolerance:
            return binary
        candidates = (float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}"))
        best = min(candidates, key=lambda candidate: abs(candidate - step))
        if abs(best - step) <= tolerance:
            return best
    return step


def fit_step(places: Floats, times: Floats) -> tuple[float, float]:
    """The least-squares step of times against their places on a grid, and the range of what is left."""
    centred = places - places.mean()
    left = times - times[0]
    step = float(np.einsum("i,i", centred, left) / np.einsum("i,i", centred, centred))
    centred *= step
    left -= centred
    return step, float(np.ptp(left))


def _even_time(first: float, step: float, count: int) -> Floats:
    time = np.arange(count, dtype=np.float64)
    time *= step
    time += first
    return time


def _rounded_from_even(times: Floats, steps: Floats, tick: float) -> Sampling | None:
    """Even sampling whose stamps are so coarse that they seem to repeat or skip, again and again."""
    if not tick:
        return None
    ticks = np.rint(steps / tick)
    repeats = np.count_nonzero(steps == 0)
    skips = np.count_nonzero(ticks > 1)
    if np.count_nonzero(ticks == 1) < _FEWEST_TICKS or max(repeats, skips) < _FEWEST_ROUNDINGS:
        return None
    if tick >= min(_CLOCK_TICKS) and not repeats:
        return None  # a slow record that skips days or hours, as for weekends, does skip them
    step, spread = fit_step(np.arange(times.size, dtype=np.float64), times)
    explained = _COARSE_ROUNDING if step < tick / 2 else _ROUNDING
    if spread > explained * tick:
        return None
    step = simplest_step(step, min(tick / times.size, step / 10))
    said = "The stamps are rounded more coarsely than they advance; the rows are taken as evenly spaced."
    sampling = Sampling(step, _even_time(times[0], step, times.size))
    if repeats:
        return replace(sampling, doubts=(f"{counted(repeats, 'stamp')} repeat. {said}",))
    return replace(sampling, notes=(said,))


def _spread(times: Floats, firsts: Indices, counts: Indices) -> Floats:
    """Times that share a stamp, spread up to the next one; before a gap, over the usual interval only."""
    intervals = np.diff(times[firsts])
    usual = np.median(intervals)
    room = np.append(np.where(intervals > 2 * usual, usual, intervals), usual)
    place_in_stamp = np.arange(times.size) - np.repeat(firsts, counts)
    return times + place_in_stamp * np.repeat(room / counts, counts)


def _with_gaps(times: Floats, steps: Floats, tick: float, slack: float, line_at: Callable[[int], int]) -> Sampling:
    """Strictly rising times: on a grid, maybe with rows absent, or else jittered."""
    probe = np.sort(steps[:: 1 + steps.size // _PROBE])
    median = probe[(probe.size - 1) // 2]
    lowest_tenth = probe[probe.size // 10]  # the true step, if most steps skip a sample
    for usual in dict.fromkeys((median, lowest_tenth)):
        usual = steps[(steps > _SHORTEST_STEP * usual) & (steps < _LONGEST_STEP * usual)].mean()
        places = np.append(0.0, np.cumsum(np.rint(steps / usual)))
        if steps.min() <= _SHORTEST_STEP * usual or places[-1] > _MOST_PLACES:
            continue
        step, spread = fit_step(places, times)
        rounded = tick < _COARSEST_TICK * step and spread <= _ROUNDING * tick
        if rounded and round(tick) == HOUR:  # no clock rounds to hours, but summer time moves the stamps by one
            step, spread = HOUR * round(step / HOUR), 0.0
            shifted = np.abs(steps - np.rint(steps / step) * step) > HOUR / 2
            if shifted.mean() > _CLOCK_CHANGES:
                continue  # readings at set hours, such as 7, 13 and 20
        if rounded or spread <= slack * step:
            _check_span(places, steps, line_at)
            step = simplest_step(step, spread / places[-1] + ROUND_OFF * step)
            return _placed(Sampling(step, _even_time(times[0], step, int(places[-1]) + 1)), places)
    return _jittered(times, steps, _jitter_gaps(steps, probe), line_at)


def _jittered(times: Floats, steps: Floats, gaps: Flags, line_at: Callable[[int], int]) -> Sampling:
    usual = steps[~gaps].mean()
    places = np.append(0.0, np.cumsum(np.where(gaps, np.maximum(np.rint(steps / usual), 1), 1)))
    _check_span(places, steps, line_at)
    time = np.interp(np.arange(places[-1] + 1), places, times) if gaps.any() else times
    low, high = steps.min() / usual, steps[~gaps].max() / usual
    note = Note(
        f"The sampling is uneven (jittered), with steps from {low:.0%} to {high:.0%} of their mean. It is resampled "
        "evenly for filtering, except in real time, and results return at the original times.",
        NoteKind.JITTER,
    )
    step = float(times[-1] - times[0]) / places[-1]
    return _placed(Sampling(step, time, regular=False, notes=(note,), doubts=_crowding(steps[~gaps])), places)


def _crowding(steps: Floats) -> tuple[str, ...]:
    """A warning if one part of a record is sampled far more finely than the whole is resampled."""
    if steps.size < _PARTS * _NEIGHBOURS:
        return ()
    finest = min(part.mean() for part in np.array_split(steps, _PARTS)) / steps.mean()
    if finest > _CROWDED:
        return ()
    return (
        f"The step changes along the record, down to {finest:.2g} of its mean. It is filtered at the mean step, which "
        "loses the detail where it is finest. Filter that part by itself, or ignore the times.",
    )


def _jitter_gaps(steps: Floats, probe: Floats) -> Flags:
    gaps = steps > _GAP * probe[int(MOSTLY * (probe.size - 1))]
    # Packets that arrive in bursts have pauses between them, but no samples missing.
    many = gaps.mean() > _BURSTS and gaps.sum() > _FEWEST_BURSTS
    if many and steps[gaps].sum() > _PAUSED * steps.sum():
        return steps > _LONG_PAUSE * np.median(steps[gaps])
    # Where the step grows, as down an ice core, a long one is no gap unless those around it are shorter.
    long = np.flatnonzero(gaps)
    centres = np.clip(long, _NEIGHBOURS, steps.size - 1 - _NEIGHBOURS)
    around = centres[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
    gaps[long] = steps[long] > _GAP * np.median(steps.take(around, mode="clip"), axis=1)
    return gaps


def _check_span(places: Floats, steps: Floats, line_at: Callable[[int], int]) -> None:
    limit = max(MAX_FILLED_SAMPLES, _MOST_STRETCH * places.size)
    if not places[-1] < limit:
        jump = int(steps.argmax())
        lines = line_at(jump), line_at(jump + 1)
        sorted_here = lines[0] > lines[1] and jump < steps.size / 2  # from among the later rows
        raise ReadError(
            f"Time jumps at line {lines[0] if sorted_here else lines[1]:,}. With its gaps the record would have "
            f"{places[-1] + 1:,.0f} samples, and the limit for {places.size:,} rows is {limit:,}. {_IGNORE_TIME}",
            parameter="time_column",
        )


def _placed(sampling: Sampling, places: Floats) -> Sampling:
    """The sampling with its rows at ``places``, and a note of the samples that no row fills."""
    absent = sampling.time.size - places.size
    if not absent:
        return sampling
    gaps = counted(np.count_nonzero(np.diff(places) > 1), "gap")
    said = (f"{ABSENT}: {counted(absent, 'sample')} missing, in {gaps}.",)
    sampling = replace(sampling, samples=places.astype(np.intp))
    if absent > _MOSTLY_ABSENT * places.size:
        return replace(sampling, doubts=(*sampling.doubts, *said))
    return replace(sampling, notes=(*sampling.notes, *said))
