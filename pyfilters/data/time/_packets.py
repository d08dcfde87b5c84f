"""Even samples with uneven stamps: those that a computer stamps as their packets arrive, or by a coarse timer."""

import math

import numpy as np

from ..._arrays import Flags, Floats
from ..._errors import ReadError
from ..._units import SECONDS
from .._shares import LARGEST_USABLE, MOSTLY
from ._axis import Axis
from ._sampling import ROUND_OFF, Sampling, fit_step, simplest_step, usual_slack

_FEWEST_ROWS = 100  # to show a pattern
_ROWS_COMPARED, _CHANNELS_COMPARED = 20_000, 3  # more would only cost time
_LONGEST_PACKET = 64  # samples
_HURRIED = 0.35  # of the mean step: a shorter step lies within a packet
_OFTEN = 0.3  # the share of steps that are so short, if stamps come in bursts
_UNEVEN = 0.15  # of the mean step; resampling on stamps that vary by less does no harm
_REPEATS = 0.8  # the correlation of the steps with those one packet later, if they follow a pattern
_MOST_WANDER = 1e-3  # of the record: how far the sensor's clock may stray from the computer's
_MOST_LATE = 4  # packets, by which a stamp may be late; more means that samples were lost
_FEWEST_PATTERNS = 8  # times that a pattern must come, to be no accident
_ORDER = 6  # of the prediction: it follows three tones
_MOST_SURPRISE = 3  # the ratio of its error's power after long steps to that after short ones, if the samples are even
_PREDICTABLE = 0.5  # of the values' power: a prediction that leaves less would show a pause
_EXACT = 1e-6  # of the same: an error below this is round-off, and tells nothing
_SLOWEST_STEP = 0.1  # seconds; a slower record that pauses again and again, as for weekends, does pause


def evenly_taken(axis: Axis, sampling: Sampling, channels: list[Floats]) -> bool:
    """Whether the stamps are uneven in a pattern, of which the values show no trace."""
    times = axis.times
    if times.size < _FEWEST_ROWS or (sampling.regular and sampling.samples is None):
        return False
    steps = np.diff(times[:_ROWS_COMPARED])
    if not (steps >= 0).all() or not _has_packets(times, steps):
        return False
    errors = [_prediction_errors(values[:_ROWS_COMPARED]) for values in channels[:_CHANNELS_COMPARED]]
    late = steps[_ORDER - 1 :] > steps.mean()
    known = [error for error in errors if error is not None]
    if any(_shows_the_pauses(error, late) for error in known):
        return False
    if not sampling.regular:
        return True
    # Stamps on a finer grid may be true, with rows absent. Then it takes the values to prove that none is.
    fast = steps.mean() * SECONDS.get(axis.unit or "", math.inf) < _SLOWEST_STEP
    return fast and any(error.mean() < _PREDICTABLE for error in known)


def even_sampling(times: Floats) -> Sampling:
    """The rows as even samples, at the rate that fits their stamps best."""
    rows = np.flatnonzero(np.isfinite(times))
    step, spread = fit_step(rows.astype(np.float64), times[rows])
    if not step > 0:
        raise ReadError("The times do not rise, so the rows cannot be taken as even samples.", parameter="even")
    step = simplest_step(step, min(spread / times.size, usual_slack(None) * step) + ROUND_OFF * step)
    return Sampling(step, times[rows[0]] + step * (np.arange(times.size) - rows[0]))


def _has_packets(times: Floats, steps: Floats) -> bool:
    """Whether stamps come in bursts, or repeat a short pattern; and yet keep close to an even count."""
    mean = steps.mean()
    if np.ptp(steps) < _UNEVEN * mean:
        return False
    hurried = np.mean(steps < _HURRIED * mean)
    size = 1 / (1 - hurried) if hurried >= _OFTEN else _period(steps - mean)
    if not 0 < size <= _LONGEST_PACKET or not np.isfinite(times).all():
        return False
    step, spread = fit_step(np.arange(times.size, dtype=np.float64), times)
    lateness = _MOST_LATE * size * step
    wanders = steps.max() <= lateness and spread <= _MOST_WANDER * (times[-1] - times[0])
    return bool(spread <= lateness or wanders)


def _period(deviations: Floats) -> int:
    """The fewest steps after which their pattern repeats; 0 if it does not."""
    power = np.mean(deviations**2)
    lags = range(2, min(_LONGEST_PACKET, deviations.size // _FEWEST_PATTERNS) + 1)
    return next((lag for lag in lags if np.mean(deviations[lag:] * deviations[:-lag]) > _REPEATS * power), 0)


def _prediction_errors(values: Floats) -> Floats | None:
    """The squared error of predicting each value from those before it, as a share of the values' power."""
    known = np.isfinite(values)
    if known.mean() < MOSTLY or not 0 < np.ptp(values[known]) < LARGEST_USABLE:
        return None
    scaled = np.where(known, (values - values[known].mean()) / values[known].std(), 0)
    windows = np.lib.stride_tricks.sliding_window_view(scaled, _ORDER + 1)
    before = np.column_stack([windows[:, :-1], np.ones(len(windows))])
    after = windows[:, -1]
    weights = np.linalg.lstsq(before, after, rcond=None)[0]
    return np.asarray((after - before @ weights) ** 2)


def _shows_the_pauses(errors: Floats, late: Flags) -> bool:
    """Whether values are harder to predict after long steps than after short ones, or the reverse."""
    if errors.mean() < _EXACT or late.all() or not late.any():
        return False
    lower, higher = sorted((errors[late].mean(), errors[~late].mean()))
    return bool(higher > _MOST_SURPRISE * lower)
