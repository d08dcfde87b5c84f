"""Extending a grid past its borders. The margins do not depend on the filter, so one transform serves every cutoff."""

from typing import Any

import numpy as np

from ..._arrays import Floats

_PREDICTED_MARGIN = 48  # nodes; a prediction has little left to say further out
_PADDED_MARGIN = 256
_PADDING: dict[str, dict[str, Any]] = {
    "mirror": {"mode": "reflect"},
    "odd": {"mode": "reflect", "reflect_type": "odd"},
    "hold": {"mode": "edge"},
    "zero": {"mode": "constant"},
}
_STRIP = 24  # nodes next to a border that its predictor is fitted to
_ORDER = 8
_NOISE_FLOOR = 1e-6  # of the strip's power; keeps a predictor fitted to very smooth data from amplifying round-off


def extend(values: Floats, edges: str) -> Floats:
    """The grid with an equal margin on opposite sides, filled as ``edges`` says."""
    if edges == "periodic":
        return values
    least = _PADDED_MARGIN if edges in _PADDING else _PREDICTED_MARGIN
    above, beside = (_margin(size, least) for size in values.shape)
    if edges in _PADDING:
        return np.pad(values, [(above, above), (beside, beside)], **_PADDING[edges])
    extended = np.empty((values.shape[0] + 2 * above, values.shape[1] + 2 * beside))
    extended[above:-above, beside:-beside] = values
    for flip in (slice(None), slice(None, None, -1)):
        _predict(extended[flip, beside:-beside][above:], above, _fit_predictor(values[flip]))
    for flip in (slice(None), slice(None, None, -1)):
        _predict(extended.T[flip][beside:], beside, _fit_predictor(values.T[flip]))
    return extended


def _margin(size: int, least: int) -> int:
    """The first margin from ``least`` on that gives a length with small prime factors only, for a quick FFT."""
    primes = 3 * 5 * 7 * 11 if size % 2 else 2 * 3 * 5
    while pow(primes, 32, size + 2 * least):
        least += 1
    return least


def _fit_predictor(values: Floats) -> Floats:
    """Weights, oldest first, that predict a row from those before it near the last row.

    This is Burg's recursion with its sums taken over every column, which always gives a stable predictor.
    """
    forward = backward = np.ascontiguousarray(values[-_STRIP:])
    floor = _NOISE_FLOOR * np.vdot(forward, forward) + np.finfo(np.float64).tiny
    polynomial = np.ones(1)
    for _ in range(min(_ORDER, len(forward) // 2)):
        forward, backward = forward[1:], backward[:-1]
        power = np.vdot(forward, forward) + np.vdot(backward, backward) + floor
        reflection = -2 * np.vdot(forward, backward) / power
        forward, backward = forward + reflection * backward, backward + reflection * forward
        polynomial = np.append(polynomial, 0.0)
        polynomial = polynomial + reflection * polynomial[::-1]
    return -polynomial[:0:-1]


def _predict(lines: Floats, count: int, weights: Floats) -> None:
    """Fill the last ``count`` rows from the rows before them."""
    known, order = lines[:-count], len(weights)
    rows = np.empty((order + count, lines.shape[1]))
    rows[:order] = known[len(known) - order :]
    for row in range(count):
        np.einsum("i,ij->j", weights, rows[row : row + order], out=rows[row + order])
    # A column unlike the others, with a spike say, must not be amplified by weights that suit the rest.
    limit = 2 * np.abs(known[-_STRIP:]).max(axis=0)
    lines[-count:] = np.clip(rows[order:], -limit, limit)
