"""Telling when a chain has harmed a channel: wiped it out, or driven it outside its own range."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._arrays import Flags, Floats
from .._warnings import Doubt
from ._angles import keeps_angles
from ._bounds import resting_bounds
from ._linear import LinearSegment
from ._running import Runner

_PROBED = 1024  # samples, from which most channels can be seen to be unharmed
_TAILS = 0.025  # of the samples, on each side, lie outside a channel's spread; so spikes do not count
_FEWEST_VARYING = 10  # samples; a constant with fewer exceptions is rightly cleaned to a constant
_SMOOTHED_AWAY = 0.05  # of the spread. A smoother should keep the bulk of a record,
_FILTERED_AWAY = 1e-4  # but another filter may be after a thousandth of it, as in an EEG with drift
_PAST_BOUND, _PAST_RANGE = 0.01, 0.05  # of the result's range: past a bound such as no rain, and past any other

_EMPTY = "The chain wipes this out: no value is left. Check the stages that apply to it."
_FLAT = (
    "The chain wipes this out: little or nothing of its variation is left. "
    "Give it a chain of its own, or apply the stages to the other channels only."
)
_OUTSIDE = (
    "The filter drives this outside the range of its own values. "
    "A Gaussian or a running mean never does; for totals or means per hour or day, use Aggregate."
)
HARMS = (_FLAT, _OUTSIDE)


def harm(runner: Runner, names: Sequence[str], before: Floats, after: Floats) -> Iterator[Doubt]:
    """What the chain did wrong to channels, one a row. ``before`` is the stretch that ``after`` comes from."""
    low, high = np.fmin.reduce(after, axis=1), np.fmax.reduce(after, axis=1)
    empty = np.isnan(low)
    if empty.any():
        empty[empty] = np.isfinite(before[empty]).any(axis=1)
    found = {_EMPTY: empty}
    if not all(stage.tied_to_record and stage.takes_uneven for stage in runner.stages):  # those do just as asked
        smooths = _smooths(runner)
        share = _SMOOTHED_AWAY if smooths else _FILTERED_AWAY if _keeps_quantity(runner) else 0.0
        if runner.stages[-1].comes_last and runner.stages[-1].takes_uneven:  # daily means of a tide hardly vary
            share = 0.0
        found[_FLAT] = _flattened(before, after, share, constant=low == high) & (after.shape[1] > 2)
        if smooths and any(not stage.takes_uneven for stage in runner.stages):  # a median cannot leave the range
            found[_OUTSIDE] = _outside(before, low, high)
    for claim, rows in found.items():
        if rows.any():
            yield Doubt(claim, [names[row] for row in np.flatnonzero(rows).tolist()])


def _smooths(runner: Runner) -> bool:
    """Whether every stage is meant to keep the slow part of a record as it is."""
    if any(stage.band_and_cutoffs(runner.rate.fs)[0] != "lowpass" for stage in runner.stages):
        return False
    linear = [segment for segment in runner.segments if isinstance(segment, LinearSegment)]
    return all(map(keeps_angles, runner.segments)) and all(abs(segment.gain - 1) < _PAST_RANGE for segment in linear)


def _keeps_quantity(runner: Runner) -> bool:
    return all(
        stage.keeps_angles or (stage.as_filter(runner.rate.fs) and not stage.unit_power) for stage in runner.stages
    )


def _flattened(before: Floats, after: Floats, share: float, *, constant: Flags) -> Flags:
    """Which rows vary, and keep under ``share`` of that; or end as zero throughout, which no unit explains."""
    flat = np.zeros(len(before), bool)
    had, kept = _spread(_probed(before)), _spread(_probed(after))
    # Only a row that looks flat in the probe is measured in full.
    for row in np.flatnonzero(constant | ((kept <= 2 * share * had) & (share > 0)) | ((had == 0) & (share > 0))):
        old, new = (values[np.isfinite(values)] for values in (before[row], after[row]))
        if not len(new) or not len(old):
            continue
        deviations = np.abs(old - np.median(old))
        if np.count_nonzero(deviations) < _FEWEST_VARYING:
            continue
        if not new.any():
            flat[row] = True
        elif spread := _spread(old[None])[0]:
            if before.shape == after.shape:  # what was rejected, such as a code of −999, was no variation
                spread = _spread(before[row][np.isfinite(after[row])][None])[0]
            flat[row] = _spread(new[None])[0] < share * spread
        elif old.shape != new.shape or np.count_nonzero(old != new) >= _FEWEST_VARYING:
            # Rare events, such as rain, are all that it has. It is no harm to lose a few spikes from among them.
            flat[row] = np.abs(new - np.median(new)).mean() < share * deviations.mean()
    return flat


def _outside(before: Floats, low: Floats, high: Floats) -> Flags:
    """Which rows have a result, from ``low`` to ``high``, that is well outside their own range."""
    outside = np.zeros(len(before), bool)
    size, probed = high - low, _probed(before)
    excess = np.fmax(np.fmin.reduce(probed, axis=1) - low, high - np.fmax.reduce(probed, axis=1))
    for row in np.flatnonzero(~(excess <= _PAST_BOUND * size) & (size > 0)):
        own = before[row][np.isfinite(before[row])]
        if len(own) and np.ptp(own):
            floor, ceiling = (bound.item() for bound in resting_bounds(own[None]))
            past_bound = max(floor - low[row], high[row] - ceiling, -low[row] if own.min() >= 0 else 0)
            past_range = max(own.min() - low[row], high[row] - own.max())
            outside[row] = past_bound > _PAST_BOUND * size[row] or past_range > _PAST_RANGE * size[row]
    return outside


def _probed(rows: Floats) -> Floats:
    """Some of each row's samples, scattered so that they keep step with no cycle."""
    if rows.shape[1] <= _PROBED:
        return rows
    turns = np.arange(_PROBED)
    return np.asarray(rows[:, ((turns + turns**2 * 2**0.5 % 1) * (rows.shape[1] / _PROBED)).astype(np.intp)])


def _spread(rows: Floats) -> Floats:
    """The range of each row's bulk; zero if it has no values."""
    ordered = np.sort(np.where(np.isfinite(rows), rows, np.nan), axis=1)  # which puts the missing last
    last = np.maximum(np.count_nonzero(~np.isnan(ordered), axis=1) - 1, 0)
    tail, each = (_TAILS * last).astype(np.intp), np.arange(len(rows))
    return np.asarray(np.nan_to_num(ordered[each, last - tail] - ordered[each, tail]))
