"""Continue records past their ends by linear prediction. Every function works on many records at once, one a row.

The constants were chosen on the comparison in benchmarks/ends.py. Stored designs depend on them.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Flags, Floats, Indices
from ..stages import fast_length

_REACHES_FITTED = 4  # the history shows a few of the slowest cycles that the filter tells apart, within these limits:
_SHORTEST_FITTED, _LONGEST_FITTED = 256, 2**16
_FINE_SPAN, _FINE_ORDER = 2048, 96  # the model of the last samples
_COARSE_SPAN, _COARSE_ORDER = 256, 32  # the model of the block means of a longer history
_SHORTEST_BLOCK = 32  # samples: shorter blocks would let hum through to the slow model
_SAMPLES_PER_TERM = 4  # of the history, at least, for each coefficient of its model
_HORIZON = 8  # times its span: how far a model is trusted. The trend alone goes on from there
_WANDER_BLOCKS = 8  # block means that show a history's slow wandering
_TREND_DOUBT = 50  # how many times the variance of its own error a slope's square must be
_GROWTH = 2.0  # times the history's largest swing: a forecast that exceeds it is running away
_LEAK = 1e-3  # of the same: a model that runs away too fast to be damped shows before the start instead
_MATRIX_CELLS = 2**16  # models are fitted a few at a time, so that their matrices stay in the cache
_NOISE_FLOOR = 1e-7  # of the history's power: keeps the model of a noise-free record the same on every machine
_LEAST_POWER = 1e-100  # keeps the model of a constant solvable
_DAMPING = 14.0  # e-foldings over one transform, so that a millionth wraps round
_TINY = 1e-300

# Given rows with no trend, a number of samples, the highest order and the samples in a block: the rows' forecasts.
Forecaster = Callable[[Floats, int, int, int], Floats]


def fitted_span(reach: int) -> int:
    """How much of a record's end is used to predict for a filter that looks ``reach`` samples past it."""
    return min(max(_REACHES_FITTED * reach, _SHORTEST_FITTED), _LONGEST_FITTED)


def predict(history: Floats, count: int, order: int = _FINE_ORDER) -> Floats:
    """The ``count`` samples that follow each row: its trend, plus an autoregressive forecast of the rest."""
    return predict_with(_forecast, history, count, order)


def predict_with(forecaster: Forecaster, history: Floats, count: int, order: int = _FINE_ORDER) -> Floats:
    """The same, with the caller's own way to forecast what the trend leaves."""
    span = history.shape[1]
    if span == 1:
        return np.repeat(history, count, axis=1)
    level = history.mean(axis=1, keepdims=True)
    rest = history - level
    scale = np.maximum(np.abs(rest).max(axis=1, keepdims=True), _TINY)
    rest /= scale
    past = np.arange(span) - (span - 1) / 2
    slope = _trusted_slope(rest, past)
    rest -= slope * past
    future = slope * (past[-1] + np.arange(1, count + 1))
    if span <= _FINE_SPAN:
        forecast = forecaster(rest, count, order, 1)
    else:
        forecast = _forecast_two_scales(forecaster, rest, count, order)
    future[:, : forecast.shape[1]] += forecast
    return level + scale * future


def _trusted_slope(centred: Floats, past: Floats) -> Floats:
    """The least-squares slope, reduced to nothing unless it stands well clear of the history's slow wandering.

    Noise, a step or half a cycle all have a slope, and extending it would lead far astray.
    """
    slope = np.vecdot(centred, past)[:, None] / (past @ past)
    wander = _block_means(centred - slope * past, max(len(past) // _WANDER_BLOCKS, 1))
    variance = np.vecdot(wander, wander)[:, None] / max(wander.shape[1] - 2, 1)
    explained = slope**2 * (past @ past) / len(past) * wander.shape[1]
    return slope * np.maximum(explained - _TREND_DOUBT * variance, 0) / np.maximum(explained, _TINY)


def _block_means(rows: Floats, size: int) -> Floats:
    """Means of ``size`` samples each, the last of them ending at the row's end."""
    return rows[:, rows.shape[1] % size :].reshape(len(rows), -1, size).mean(axis=2)


def _forecast_two_scales(forecaster: Forecaster, history: Floats, count: int, order: int) -> Floats:
    """One model cannot see both a slow swell and fast hum, so a long history is split between two."""
    factor = max(-(-history.shape[1] // _COARSE_SPAN), _SHORTEST_BLOCK)
    coarse = _block_means(history, factor)
    blocks = -(-_FINE_SPAN // factor)
    # The spline needs two more means on each side, and the last block ahead may be a part of one.
    last_blocks = np.arange(coarse.shape[1] - blocks - 2, coarse.shape[1])
    known = coarse[:, np.maximum(last_blocks, 0)]
    ahead = forecaster(coarse, count // factor + 3, _COARSE_ORDER, factor)
    slow = _spread(np.concatenate([known, ahead], axis=1), factor)
    now = blocks * factor
    fast = forecaster(history[:, -_FINE_SPAN:] - slow[:, now - _FINE_SPAN : now], count, order, 1)
    future = slow[:, now : now + count]
    future[:, : fast.shape[1]] += fast[:, : future.shape[1]]
    return future


def _spread(means: Floats, factor: int) -> Floats:
    """A cubic spline with ``factor`` samples for each block mean, but for two at either end."""
    distance = np.abs((np.arange(factor) + 0.5) / factor - 0.5 - np.arange(-2, 3)[:, None])
    spline = (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6
    return (sliding_window_view(means, 5, axis=1) @ spline).reshape(len(means), -1)


def _forecast(history: Floats, count: int, order: int, block: int) -> Floats:
    """Run each row's model on from its last samples with no new input, for ``count`` samples or up to the horizon.

    A model that would grow is replaced by one of half the order. That ends well: order 1 is always stable.
    """
    order, count = supported(history, order, count)
    if order == 0:
        return np.zeros((len(history), count))
    future, growing = run_guarded(fit(history, order), history, count)
    if growing.any():
        future[growing] = _forecast(history[growing], count, order // 2, block)
    return future


def supported(history: Floats, order: int, count: int) -> tuple[int, int]:
    """The order of a model, and the length of its forecast, cut to what so long a history can support."""
    span = history.shape[1]
    return min(order, span // _SAMPLES_PER_TERM), min(count, _HORIZON * span)


def run_guarded(model: Floats, history: Floats, count: int, growth: float = _GROWTH) -> tuple[Floats, Flags]:
    """Each model's next ``count`` samples, and whether they run away: past ``growth`` times the history's swing."""
    order = model.shape[1] - 1
    future, leaked = _run_on(model, history, max(count, 2 * order))
    future = future[:, :count]
    swing = np.abs(history).max(axis=1)
    return future, (leaked > _LEAK * swing) | (np.abs(future).max(axis=1) > growth * swing)


def solved(matrix: Floats) -> Floats:
    """The prediction-error filters 1, a1 … that make each matrix of lagged products least."""
    model = np.ones(matrix.shape[:2])
    model[:, 1:] = -np.linalg.solve(matrix[:, 1:, 1:], matrix[:, 1:, :1])[..., 0]
    return model


def fit(history: Floats, order: int, solve: Callable[[Floats], Floats] = solved) -> Floats:
    """The prediction-error filters 1, a1 … with the least squared error forward and backward together.

    Burg's method minimises the same sum one coefficient at a time, which costs a pass over the history for each, and
    misjudges the frequency of a tone. Here they are all solved at once from the matrix of lagged products.
    """
    batch = max(_MATRIX_CELLS // order**2, 2)
    parts = [history[start : start + batch] for start in range(0, len(history), batch)]
    return np.concatenate([solve(_lagged_products(part, order)) for part in parts])


def _lagged_products(history: Floats, order: int) -> Floats:
    """For each row, the matrix M for which a·M·a is the sum of squared errors, forward and backward, of a filter a."""
    rows, span = history.shape
    # products[i, d] = Σ x[n − i] x[n − i − d] for n ≥ order. Each i gains a first term and loses the last.
    products = np.empty((rows, order + 1, order + 1))
    delayed = sliding_window_view(history, span - order, axis=1)[:, ::-1]
    products[:, 0] = np.vecdot(delayed, history[:, None, order:])
    ends = np.zeros((2, rows, 2 * order))
    ends[0, :, :order] = history[:, order - 1 :: -1]
    ends[1, :, :order] = history[:, : -order - 1 : -1]
    gained, lost = sliding_window_view(ends, order + 1, axis=2)
    np.multiply(gained, gained[..., :1], out=products[:, 1:])
    products[:, 1:] -= lost * lost[..., :1]
    forward = np.take(products.cumsum(axis=1).reshape(rows, -1), _diagonal_positions(order + 1), axis=1)
    matrix = forward + forward[:, ::-1, ::-1]
    diagonal = matrix.reshape(rows, -1)[:, :: order + 2]
    diagonal += _NOISE_FLOOR * np.vecdot(history, history)[:, None] + _LEAST_POWER
    return matrix


@cache
def _diagonal_positions(size: int) -> Indices:
    """Where each entry of a symmetric matrix lies in a flat table whose columns are its diagonals."""
    row, column = np.ogrid[:size, :size]
    return np.minimum(row, column) * size + np.abs(row - column)


def _run_on(model: Floats, history: Floats, count: int) -> tuple[Floats, Floats]:
    """The series of a ratio of two polynomials, found by a damped transform and not sample by sample.

    Also how much of it shows just before the start, where a stable model leaves nothing.
    """
    order = model.shape[1] - 1
    later = np.concatenate([model[:, 1:], np.zeros((len(model), order))], axis=1)
    drive = -np.vecdot(sliding_window_view(later, order, axis=1), history[:, None, : -order - 1 : -1])
    size = fast_length(2 * count)
    damping = np.exp(-_DAMPING / size * np.arange(count))
    top, bottom = np.fft.rfft(np.stack([drive, model]) * damping[: order + 1], size)
    damped = np.fft.irfft(top / bottom, size)
    before_start = damped[:, -(order // 4 + 1) :]
    return damped[:, :count] / damping, np.abs(before_start).max(axis=1)
