"""The error that ends and gaps add to a result, found by cutting the record itself where the truth is known.

The constants were chosen on the comparison in benchmarks/ends.py.
"""

import dataclasses
import math
import warnings
from collections.abc import Callable
from functools import cached_property, partial
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Indices
from .._errors import FilterWarning
from .._progress import report_progress
from .._warnings import warn
from ..data import Series
from ..filtering import Runs
from ..stages import Despike, Detrend, HumCanceller, Resample, Resampler
from ._angles import Circle
from ._samples import along_last_axis
from ._trials import Trials

if TYPE_CHECKING:
    from ._series import Design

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


def standard_errors(design: "Design", values: ArrayLike, axis: int) -> Floats:
    """What ``Design.uncertainty`` returns."""
    array = along_last_axis(values, axis)
    errors = np.zeros(array.shape)
    if not array.size:
        return np.moveaxis(errors, -1, axis)
    with warnings.catch_warnings(action="ignore", category=FilterWarning):  # apply() gives those of the record
        if design.edges == "drop":
            errors[np.isnan(design.apply(array))] = np.nan
        design, array = _after_cleaning(design, array)
        blank = np.isnan(errors) | ~np.isfinite(array)
        for done, index in enumerate(np.ndindex(array.shape[:-1])):
            if done:
                report_progress("Estimating the error", done * array.shape[-1] / array.size)
            errors[index] += _Record(design, array[index]).errors()
    if np.isnan(errors[~blank]).any():
        needed = 3 * _margin(design) + _FEWEST_PLACES
        warn(
            f"The record is too short to tell what error its ends and gaps add: that takes about {needed:,} samples "
            "with no long gap. Use a longer record, or a filter with a wider transition."
        )
    return np.moveaxis(errors, -1, axis)


def _after_cleaning(design: "Design", array: Floats) -> tuple["Design", Floats]:
    """The chain without its cleaning steps, and the values as those leave them.

    They assume nothing beyond an end, and dozens of trials of a hum canceller would take a minute.
    """
    stages = [stage for stage in design.stages if not stage.muted]
    leading = list(takewhile(lambda stage: isinstance(stage, Despike | Detrend | HumCanceller), stages))
    later = stages[len(leading) :]
    cleaning = leading + [stage for stage in later if isinstance(stage, HumCanceller)]
    if not cleaning:
        return design, array
    cleaned = dataclasses.replace(design, stages=cleaning, keep_filled=False).apply(array)
    others = [stage for stage in later if not isinstance(stage, HumCanceller)]
    return dataclasses.replace(design, stages=others), cleaned


def channel_errors(design: "Design", series: Series, name: str) -> Floats:
    """What ``Design.uncertainty_series`` returns. The design is at the series' rate."""
    values = series.channels[name]
    if name in series.angles:
        values = Circle.of(values, series.angles[name]).unwrapped(values)
    values = series.to_regular(values)
    if design.resamples:
        return _resampled_errors(design, values)
    errors = np.abs(series.from_regular(standard_errors(design, values, -1)))  # a spline can dip below zero
    if not design.keep_filled:
        errors[np.isnan(series.channels[name])] = np.nan
    return errors


def _resampled_errors(design: "Design", values: Floats) -> Floats:
    """Those of the same chain with the anti-alias filter in place of the resampling, at the new samples."""
    *others, resample = (stage for stage in design.stages if not stage.muted)
    assert isinstance(resample, Resample)
    nearest = Resampler(design.fs / design.output_fs).nearest(len(values))
    anti_alias = resample.as_filter(design.fs)
    if anti_alias is None:  # it has too many weights to be tried dozens of times
        return np.full(len(nearest), np.nan)
    same_rate = dataclasses.replace(design, stages=[*others, anti_alias], keep_filled=True)
    errors = standard_errors(same_rate, values, -1)[nearest]
    with warnings.catch_warnings(action="ignore", category=FilterWarning):
        return np.where(np.isnan(design._run(values)), np.nan, errors)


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


def _margin(design: "Design") -> int:
    """Samples past a cut that give the truth before it. The outer half of the reach holds little of the weights."""
    return max(*design.reach, 4) // 2


class _Record:
    """One channel's errors. Variances are in units of its largest value squared, so that no size of data overflows."""

    def __init__(self, design: "Design", values: Floats) -> None:
        self._design = design
        self._trials = Trials.of(design, values)
        self._scale = float(np.abs(values[self._trials.present]).max(initial=0)) or 1.0
        self._margin = _margin(design)

    def errors(self) -> Floats:
        """The standard error of each sample: NaN where it is missing, and throughout if that cannot be told."""
        present = self._trials.present
        variance = np.full(len(present), np.nan)
        if present.any():
            variance[np.isfinite(self._trials.filled)] = 0
            if self._design.edges != "drop":
                self._add_ends(variance)
            self._add_gaps(variance)
        if np.isnan(variance[present]).any():
            variance[:] = np.nan
        if not self._design.keep_filled:
            variance[~present] = np.nan
        return self._scale * np.sqrt(variance)

    def _add_ends(self, variance: Floats) -> None:
        """A filter that treats both directions alike has one profile for both ends, from the cuts of both."""
        stretches = self._trials.stretches
        back, ahead = self._trials.reach
        alike = back == ahead and self._design.has_response and self._design.zero_phase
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
