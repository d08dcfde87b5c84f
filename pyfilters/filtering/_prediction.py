"""Continue records past their ends by linear prediction. Every function works on many records at once, one a row."""

import numpy as np

from .._arrays import Floats
from ..stages._transforms import fast_length

ORDER = 32
FINE_SPAN = 1024  # samples to which one model is fitted
LONGEST_SPAN = 2**16
TREND_DOUBT = 30
_NOISE_FLOOR = 1e-9  # of the record's power: keeps the model of a noise-free record well conditioned
_DAMPING = 14.0  # e-foldings over one transform, so that a millionth wraps round


def fitted_span(reach: int) -> int:
    """How much of a record's end is used to predict for a filter that looks ``reach`` samples past it."""
    return min(max(4 * reach, 256), LONGEST_SPAN)


def predict(history: Floats, count: int) -> Floats:
    """The ``count`` samples that follow each row: its trend, plus an autoregressive forecast of the rest."""
    span = history.shape[1]
    if span == 1:
        return np.repeat(history, count, axis=1)
    past = np.arange(span) - (span - 1) / 2
    level = history.mean(axis=1, keepdims=True)
    rest = history - level
    slope = _trusted_slope(rest, past)
    rest -= slope * past
    scale = np.maximum(np.abs(rest).max(axis=1, keepdims=True), 1e-300)
    future = level + slope * (past[-1] + np.arange(1, count + 1))
    horizon = min(count, 8 * span)
    future[:, :horizon] += scale * _forecast_two_scales(rest / scale, horizon)
    return future


def _trusted_slope(centred: Floats, past: Floats) -> Floats:
    """The least-squares slope, reduced to nothing unless it stands well clear of the record's slow wandering.

    Noise, a step or half a cycle all have a slope, and extending it would lead far astray.
    """
    span = len(past)
    slope = np.einsum("rn,n->r", centred, past)[:, None] / (past**2).sum()
    blocks = min(span, 8)
    wander = _block_means(centred - slope * past, span // blocks)
    variance = (wander**2).sum(axis=1, keepdims=True) / max(wander.shape[1] - 2, 1)
    explained = slope**2 * (past**2).mean() * wander.shape[1]
    return slope * np.maximum(explained - TREND_DOUBT * variance, 0) / np.maximum(explained, 1e-300)


def _block_means(rows: Floats, size: int) -> Floats:
    """Means of ``size`` samples each, the last of them ending at the row's end."""
    return rows[:, rows.shape[1] % size :].reshape(len(rows), -1, size).mean(axis=2)


def _forecast_two_scales(history: Floats, count: int) -> Floats:
    """One model cannot see both a slow swell and fast hum, so a long history is split between two."""
    if history.shape[1] <= FINE_SPAN:
        return _forecast(history, count)
    factor = -(-history.shape[1] // (FINE_SPAN // 4))
    coarse = _block_means(history, factor)
    ahead = _forecast(coarse, count // factor + 3)
    blocks = -(-FINE_SPAN // factor)
    known = np.pad(coarse, ((0, 0), (3, 0)), "edge")[:, -blocks - 2 :]
    slow = _spread(np.concatenate([known, ahead], axis=1), factor)
    now = blocks * factor
    fast = history[:, -FINE_SPAN:] - slow[:, now - FINE_SPAN : now]
    return slow[:, now : now + count] + _forecast(fast, min(count, 8 * FINE_SPAN), count)


def _spread(means: Floats, factor: int) -> Floats:
    """A smooth curve with ``factor`` samples for each block mean, but for two at either end."""
    distance = np.abs((np.arange(factor) + 0.5) / factor - 0.5 - np.arange(-2, 3)[:, None])
    spline = (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6
    neighbours = np.lib.stride_tricks.sliding_window_view(means, 5, axis=1)
    return (neighbours @ spline).reshape(len(means), -1)


def _forecast(history: Floats, count: int, padded: int = 0) -> Floats:
    """Run each row's model on from its last samples, with no new input.

    The forecast is the series of a ratio of two polynomials, found by a damped transform and not sample by sample.
    """
    order = min(ORDER, history.shape[1] // 3)
    result = np.zeros((len(history), max(count, padded)))
    if order == 0:
        return result
    model = _burg(history, order)
    shifted = np.lib.stride_tricks.sliding_window_view(np.pad(model[:, 1:], ((0, 0), (0, order))), order, axis=1)
    drive = -np.einsum("rnk,rk->rn", shifted, history[:, : -order - 1 : -1])
    size = fast_length(2 * max(count, order + 1))
    damping = np.exp(-_DAMPING / size * np.arange(max(count, order + 1)))
    top, bottom = np.fft.rfft(np.stack([drive, model]) * damping[: order + 1], size)
    result[:, :count] = np.fft.irfft(top / bottom, size)[:, :count] / damping[:count]
    return result


def _burg(history: Floats, order: int) -> Floats:
    """Prediction-error filters 1, a1 … by Burg's method, which always gives a stable model."""
    span = history.shape[1]
    model = np.zeros((len(history), order + 1))
    model[:, 0] = 1
    taper = 1 - np.linspace(-1, 1, span + 2)[1:-1] ** 2 * TAPER
    floor = _NOISE_FLOOR * np.vecdot(history, history) + 1e-300
    errors = np.stack([history[:, 1:], history[:, :-1]])
    for step in range(1, order + 1):
        weighted = errors * taper[step // 2 : step // 2 + span - step]
        power = np.vecdot(weighted, errors)
        reflection = (-2 * np.vecdot(weighted[0], errors[1]) / (power[0] + power[1] + floor))[:, None]
        model[:, : step + 1] += reflection * model[:, step::-1]
        errors += reflection * errors[::-1]
        errors = np.stack([errors[0, :, 1:], errors[1, :, :-1]])
    return model


TAPER = 1
