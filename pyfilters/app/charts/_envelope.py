"""Long curves drawn with few points, and no spike lost."""

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ._chart import Span

COLUMNS = 700


def visible(x: Floats, span: Span) -> slice:
    """The points of ascending ``x`` within ``span``, and one more on each side so that lines reach the frame."""
    first, last = np.searchsorted(x, span).tolist()
    return slice(max(first - 1, 0), min(last + 1, x.size))


def envelope(x: Floats, y: Floats, *, log: bool = False) -> tuple[Floats, Floats]:
    """The least and greatest value in each of ``COLUMNS`` columns. A column with no value stays a gap."""
    if x.size <= 2 * COLUMNS:
        return x, y
    starts = _column_starts(x, log)
    # In the browser, the functions that pass over NaN take four times as long.
    least, greatest = (np.fmin, np.fmax) if np.isnan(y.min()) else (np.minimum, np.maximum)
    low, high = least.reduceat(y, starts), greatest.reduceat(y, starts)
    # Going up in one column and down in the next halves the length of line to draw.
    falling = np.arange(starts.size) % 2 == 1
    pairs = np.column_stack([np.where(falling, high, low), np.where(falling, low, high)])
    return np.repeat(x[(starts + np.append(starts[1:], x.size) - 1) // 2], 2), pairs.ravel()


def flagged_spans(x: Floats, flags: Flags) -> tuple[Floats, Floats]:
    """Where each run of flags starts and ends, to the nearest column."""
    starts = _column_starts(x, log=False) if x.size > COLUMNS else np.arange(x.size)
    changes = np.flatnonzero(np.diff(np.logical_or.reduceat(flags, starts), prepend=False, append=False))
    bounds = x[np.append(starts, x.size - 1)]
    return bounds[changes[::2]], bounds[changes[1::2]]


def _column_starts(x: Floats, log: bool) -> Indices:
    spaced = np.geomspace if log else np.linspace
    starts = np.searchsorted(x, spaced(x[0], x[-1], COLUMNS, endpoint=False))
    return starts[np.diff(starts, prepend=-1) > 0]
