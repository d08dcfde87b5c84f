"""Moving values between uneven times and an even grid."""

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._progress import report_progress

_LONG_STEP = 4  # times a step beside it
_ASTRAY = 0.1  # of the values' range: a curve that leaves the ends of such a step by more does not suit the record
_OVERSHOOT = 0.02  # of that range: how far it may then leave them
_CHUNK = 2**16  # targets at a time, to bound the memory and report progress


def resample(times: Floats, values: Floats, targets: Floats) -> Floats:
    """Cubic Hermite interpolation with central-difference slopes, through the samples that are present.

    A target is missing if the sample nearest to it is, unless it is itself the nearest target of one that is present:
    so a value that is there is never lost on the way to the grid and back.
    """
    present = np.isfinite(values)
    if present.sum() < 2:
        return np.where(_covered(times, present, targets), values[present].sum(), np.nan)
    if present.all():
        return _hermite(times, values, targets)
    return np.where(_covered(times, present, targets), _hermite(times[present], values[present], targets), np.nan)


def _nearest(times: Floats, targets: Floats) -> Indices:
    """The index of the time nearest to each target."""
    return np.searchsorted((times[1:] + times[:-1]) / 2, targets)


def _covered(times: Floats, present: Flags, targets: Floats) -> Flags:
    covered = present[_nearest(times, targets)]
    covered[_nearest(targets, times[present])] = True
    return covered


def _hermite(times: Floats, values: Floats, targets: Floats) -> Floats:
    result = np.empty(targets.size)
    size = np.ptp(values)
    margin, astray = _OVERSHOOT * size, False
    restrained: list[tuple[Indices, Floats]] = []
    for first in range(0, targets.size, _CHUNK):
        report_progress("Resampling", first / targets.size)
        at = targets[first : first + _CHUNK]
        left = np.clip(np.searchsorted(times, at, side="right") - 1, 0, times.size - 2)
        right = left + 1
        before, after = np.maximum(left - 1, 0), np.minimum(right + 1, times.size - 1)
        step = times[right] - times[left]
        rise = values[right] - values[left]
        # How much more the tangent at each end rises over the step than the straight line does.
        start = step * (values[right] - values[before]) / (times[right] - times[before]) - rise
        end = step * (values[after] - values[left]) / (times[after] - times[left]) - rise
        along = np.clip((at - times[left]) / step, -1, 2)
        bend = np.maximum(along * (1 - along), 0)  # a straight line beyond the ends
        curve = values[left] + along * rise + bend * ((1 - along) * start - along * end)
        # A jump in a short step beside a long one is no slope that lasts through the long one.
        beside = np.minimum(times[right] - times[before], times[after] - times[left]) - step
        beside = np.where(beside > 0, beside, times[after] - times[before] - step)  # an end has one neighbour
        long = np.flatnonzero((step > _LONG_STEP * beside) & (bend > 0))
        ends = values[left[long]], values[right[long]]
        within = np.clip(curve[long], np.minimum(*ends) - margin, np.maximum(*ends) + margin)
        astray |= bool((np.abs(curve[long] - within) > _ASTRAY * size - margin).any())
        restrained.append((first + long, within))
        result[first : first + _CHUNK] = curve
    if astray:
        for places, within in restrained:
            result[places] = within
    return result
