"""The error that ends and gaps add to a result, found by cutting the record itself where the truth is known.

The constants were chosen on the comparison in benchmarks/ends.py.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import takewhile

import numpy as np

from .._arrays import Floats, Indices
from .._progress import report_progress
from .._warnings import held_back, warn
from ..stages import Axis
from ._channels import filter_channel
from ._running import Runner
from ._runs import Runs
from ._segments import Realized, StepSegment
from ._spacing import spaced
from ._trials import Trials

_END_CUTS, _GAP_CUTS = 32, 16  # trials for the ends, and for each octave of the gaps' lengths
_FEWEST_PLACES = 8  # at which a record can be cut; with fewer it is too short to tell
_LEAD_SHARE = 4  # a cut keeps a quarter of the longest stretch, as a short history forecasts worse than the real one
_CAUTION = 1.2  # times the variance found: a few dozen trials miss the rare large errors
_LEAST_ACTIVE_SPAN = 32  # samples over which activity is measured, at least
_ACTIVITY_FLOOR = 0.1  # of the record's mean activity: a calm spell can always end
_ACTIVITY_POWER = 0.75  # under 1, as the activity before an end tells only part of what follows
_GOLDEN_RATIO = (1 + 5**0.5) / 2  # its multiples scatter the cuts, so that they keep step with no cycle in the data
_BATCH_CELLS = 2**17  # trials are run a few at a time, so that their windows stay in the cache
_VISIBLE = 0.1  # of the largest error: what a report counts as affected


def standard_errors(runner: Runner, array: Floats, axis: Axis | None = None) -> Floats:
    """The errors of the result for records that run along the last axis of ``array``."""
    if not array.size:
        return np.zeros(array.shape)
    runner = runner.treated(words=None)  # the rounding of fixed point is no error of ends and gaps
    rows = array.reshape(-1, array.shape[-1])
    axis = axis or Axis.plain(rows.shape[1], runner.rate.fs, runner.rate.unit)
    results, needed = [], 0
    for done, row in enumerate(rows):
        if done:
            report_progress("Estimating the error", done / len(rows))
        with held_back():  # filtering gives those of the record
            errors, lacking = _channel_errors(runner, row, axis)
        results.append(errors)
        needed = max(needed, lacking)
    if needed:
        warn(
            f"The record is too short to tell what error its ends and gaps add: that takes about {needed:,} samples "
            "with no long gap. Use a longer record, or a filter with a wider transition."
        )
    return np.reshape(results, (*array.shape[:-1], -1))


def _channel_errors(runner: Runner, values: Floats, axis: Axis) -> tuple[Floats, int]:
    """One channel's errors, and how many samples it would take to tell them, if it has too few."""
    before, tried, after = _parts(runner)
    cleaned, own_axis = values, axis
    if before.chain:
        cleaned, own_axis = filter_channel(before.treated(keep_filled=False), values, axis), before.result_axis(axis)
    if runner.circle is not None and before.gives_angles:
        cleaned = runner.circle.unwrapped(cleaned)
    spacing = spaced(runner, cleaned, own_axis)
    last = after.chain[-1] if after.chain else None
    resamples = last is not None and last.stage.changes_axis and not last.stage.takes_uneven
    stands_in = False
    if last is not None and resamples:  # its anti-alias filter is tried in its place
        anti_alias = last.stage.as_filter(runner.rate.fs)
        if anti_alias is None:  # it has too many weights to be tried dozens of times
            return np.full(len(runner.result_axis(axis).time), np.nan), 0
        stands_in = len(after.chain) == 1 and (
            not own_axis.series.regular or len(spacing.to_even(cleaned)) == len(cleaned)
        )
        if stands_in:
            stand_in = Realized(last.place, anti_alias, runner.realize(anti_alias, runner.rate))
            tried = tried.only([*tried.chain, stand_in]).treated(keep_filled=True)
    tried, even = spacing.runner(tried), spacing.to_even(cleaned)
    errors = _Channel(tried, even).errors()
    needed = 3 * _margin(tried) + _FEWEST_PLACES if np.isnan(errors[np.isfinite(even)]).any() else 0
    moves = [each for each in after.segments if isinstance(each, StepSegment) and each.stage.changes_axis]
    if stands_in:  # the new samples come straight from the even ones
        errors = errors[moves.pop().operation.nearest(len(errors))]
    else:
        errors = np.abs(spacing.from_even(errors, cleaned))  # a spline can dip below zero
        if not tried.treatment.keep_filled:
            errors[np.isnan(cleaned)] = np.nan
    for segment in moves:
        errors = _carried(segment, errors, own_axis)
        own_axis = segment.operation.new_axis(own_axis)
    if after.chain or runner.treatment.edges == "drop":
        errors[np.isnan(filter_channel(runner, values, axis))] = np.nan
    return errors, needed


def _parts(runner: Runner) -> tuple[Runner, Runner, Runner]:
    """The steps that are run once before the trials, the stages that are tried, and the steps that come after.

    Cleaning assumes nothing beyond an end. A step that is tied to the record cannot be tried on pieces of it: one
    names places, and dozens of trials of a hum canceller would take a minute.
    """
    leading = list(takewhile(lambda each: each.stage.cleans, runner.chain))
    rest = runner.chain[len(leading) :]
    final = list(takewhile(lambda each: each.stage.tied_to_record or each.stage.changes_axis, reversed(rest)))
    rest = rest[: len(rest) - len(final)]
    leading += [each for each in rest if each.stage.tied_to_record]
    tried = [each for each in rest if not each.stage.tied_to_record]
    return runner.only(leading), runner.only(tried).on(None), runner.only(reversed(final)).on(None)


def _carried(segment: StepSegment, errors: Floats, axis: Axis) -> Floats:
    """Errors on the axis that a step gives. A resampled value has that of the nearest sample which has one."""
    if segment.stage.takes_uneven:
        return segment.carried_errors(errors, axis)
    new_time, known = segment.operation.new_axis(axis).time, ~np.isnan(errors)
    if not known.any():
        return np.full(len(new_time), np.nan)
    time = axis.time[known]
    return np.asarray(errors[known][np.searchsorted((time[1:] + time[:-1]) / 2, new_time)])


def describe_uncertainty(errors: Floats, unit: str | None = None) -> str:
    """One record's standard errors as a sentence for a report. ``unit`` is that of the filtered values."""
    known = errors[np.isfinite(errors)]
    if not known.size:
        return "The record is too short to tell what error its ends and gaps add."
    largest = known.max()
    if largest == 0:
        return "No error was found from what the filters assume at ends and gaps."
    rounded = float(f"{largest:.2g}")
    amount = f"{rounded:g} {unit or ''}".strip()
    affected = np.count_nonzero(known > _VISIBLE * largest)
    return (
        f"Ends and gaps add a standard error of up to {amount}, found by cutting the record where the truth is known. "
        f"It is over a tenth of that at {affected:,} of {known.size:,} samples."
    )


def _margin(runner: Runner) -> int:
    """Samples past a cut that give the truth before it. The outer half of the reach holds little of the weights."""
    return max(*runner.reach, 4) // 2


class _Channel:
    """One channel's errors. Variances are in units of its largest value squared, so that no size of data overflows."""

    def __init__(self, runner: Runner, values: Floats) -> None:
        self._runner = runner
        self._trials = Trials.of(runner, values)
        self._scale = float(np.abs(values[self._trials.present]).max(initial=0)) or 1.0
        self._margin = _margin(runner)

    def errors(self) -> Floats:
        """The standard error of each sample: NaN where it is missing, and throughout if that cannot be told."""
        present = self._trials.present
        variance = np.full(len(present), np.nan)
        if present.any():
            variance[np.isfinite(self._trials.filled)] = 0
            if self._runner.treatment.edges != "drop":
                self._add_ends(variance)
            self._add_gaps(variance)
        if np.isnan(variance[present]).any():
            variance[:] = np.nan
        if not self._runner.treatment.keep_filled:
            variance[~present] = np.nan
        return self._scale * np.sqrt(variance)

    def _add_ends(self, variance: Floats) -> None:
        """A filter that treats both directions alike has one profile for both ends, from the cuts of both."""
        stretches = self._trials.stretches
        back, ahead = self._trials.reach
        alike = back == ahead and self._runner.linear and self._runner.zero_phase
        count = _END_CUTS // 2 if back and ahead else _END_CUTS
        at_start, at_end = self._end_profile(-1, count), self._end_profile(1, count)
        if alike:
            at_start = at_end = (at_start + at_end) / 2
        _spread(variance, at_start, stretches.starts, self._activity(stretches.starts, 1), stretches)
        _spread(variance, at_end[::-1], stretches.stops - ahead, self._activity(stretches.stops, -1), stretches)

    def _end_profile(self, outward: int, count: int) -> Floats:
        trials = self._trials
        reach = trials.reach_past(outward)
        if not reach:
            return np.empty(0)
        lead = min(trials.history, int(trials.stretches.lengths.max()) // _LEAD_SHARE)
        kept = max(lead, 2 * self._margin)
        before, after = (kept, self._margin) if outward > 0 else (self._margin, kept)
        cuts = self._places(before, after, count)
        return self._profile(partial(trials.at_ends, outward=outward), cuts, -outward, reach)

    def _add_gaps(self, variance: Floats) -> None:
        """Gaps whose lengths lie in one octave share a trial."""
        trials = self._trials
        gaps = Runs.of((~trials.present & np.isfinite(trials.filled))[None])
        octaves = np.frexp(gaps.lengths)[1]
        back, ahead = trials.reach
        for octave in np.unique(octaves):
            alike = gaps[octaves == octave]
            length = round(math.sqrt(np.mean(alike.lengths.astype(float) ** 2)))
            cuts = self._places(self._margin, self._margin + length, _GAP_CUTS)
            profile = self._profile(partial(trials.at_gaps, length=length), cuts, 0, ahead + length + back)
            before, inside, after = np.split(profile, [ahead, ahead + length])
            scales = self._activity(alike.starts, 0)
            within = trials.stretch_of(alike.starts)
            _spread(variance, before, alike.starts - ahead, scales, within)
            _spread(variance, after, alike.stops, scales, within)
            variance[alike.positions()] += np.repeat(scales, alike.lengths) * inside.max()

    def _places(self, before: int, after: int, count: int) -> Indices:
        """Up to ``count`` scattered places that have so many samples before and after them, and no long gap."""
        stretches = self._trials.stretches
        room = Runs(stretches.starts + before, stretches.stops - after + 1)
        room = room[room.lengths > 0]
        total = int(room.lengths.sum())
        if total < _FEWEST_PLACES:
            return np.empty(0, np.intp)
        turns = np.arange(count)
        shares = (turns + turns * _GOLDEN_RATIO % 1) / count
        chosen = np.unique((shares * total).astype(np.intp))
        passed = room.lengths.cumsum()
        run = np.searchsorted(passed, chosen, side="right")
        return room.stops[run] - (passed[run] - chosen)

    def _profile(self, trial: Callable[[Indices], Floats], cuts: Indices, side: int, width: int) -> Floats:
        """The variance at each of ``width`` places by a cut, for an activity of 1 on the given side of it."""
        if not len(cuts):
            return np.full(width, np.nan)
        total, counts = np.zeros(width), np.zeros(width)
        batch = max(_BATCH_CELLS // (self._trials.history + width), 1)
        for first in range(0, len(cuts), batch):
            report_progress("Estimating the error", first / len(cuts))
            chosen = cuts[first : first + batch]
            squares = (trial(chosen) / self._scale) ** 2 / self._activity(chosen, side)[:, None]
            total += np.nansum(squares, axis=0)
            counts += np.count_nonzero(np.isfinite(squares), axis=0)
        # Cuts that lie close together repeat one trial, and so few trials may well be lucky ones.
        independent = 1 + 2 * np.ptp(cuts) / self._margin
        return _CAUTION * (1 + 2 / independent) * total / np.maximum(counts, 1)

    def _activity(self, places: Indices, side: int) -> Floats:
        """How much the record moves before (−1), around (0) or after (1) each place, beside how much it does in all."""
        movement, steps = self._movement
        span = max(self._margin, _LEAST_ACTIVE_SPAN)
        before = span if side <= 0 else 0
        after = span if side >= 0 else 0
        first = np.maximum(places - before, 0)
        last = np.minimum(places + after, len(steps) - 1)
        overall = movement[-1] / max(steps[-1], 1) or 1.0
        local = (movement[last] - movement[first]) / np.maximum(steps[last] - steps[first], 1)
        return (local / overall + _ACTIVITY_FLOOR) ** _ACTIVITY_POWER

    @cached_property
    def _movement(self) -> tuple[Floats, Indices]:
        """Running totals of the squared steps from sample to sample, and of their number."""
        steps = np.diff(self._trials.filled / self._scale, prepend=np.nan, append=np.nan)
        return np.nancumsum(steps**2), np.cumsum(np.isfinite(steps))


def _spread(variance: Floats, profile: Floats, firsts: Indices, scales: Floats, within: Runs) -> None:
    """Add a multiple of ``profile`` from each of ``firsts`` on, as far as it lies within that one's stretch."""
    starts = np.maximum(firsts, within.starts).tolist()
    stops = np.minimum(firsts + len(profile), within.stops).tolist()
    for first, start, stop, scale in zip(firsts.tolist(), starts, stops, scales.tolist(), strict=True):
        variance[start:stop] += scale * profile[start - first : stop - first]
