"""A channel that is measured less often than its table has rows, such as an hourly sensor in a 10-minute table."""

import numpy as np

from .._arrays import Floats, Indices

_PROBED = 64  # samples in the middle of a record; if all are there, the rest need not be looked at
_FEWEST = 8  # values, from which a rate can be told
_IN_STEP = 0.9  # of the values: a logger that restarts may take up another minute of the hour


def own_stride(values: Floats) -> int:
    """How many rows apart a channel's values usually are; 1 unless nearly all of them keep that step."""
    if not np.isnan(values[len(values) // 2 :][:_PROBED]).any():
        return 1
    steps = np.diff(np.flatnonzero(~np.isnan(values)))
    if len(steps) < _FEWEST:
        return 1
    stride = int(np.argmax(np.bincount(steps)))
    return stride if np.mean(steps % stride == 0) >= _IN_STEP else 1


def own_places(values: Floats, stride: int) -> tuple[Indices, Indices]:
    """The rows that have a value, and the place of each among samples that are ``stride`` rows apart."""
    rows = np.flatnonzero(~np.isnan(values))
    steps = np.maximum(np.rint(np.diff(rows, prepend=rows[:1]) / stride), 1).astype(np.intp)
    return rows, steps.cumsum() - 1


def own_samples(values: Floats, stride: int) -> Floats:
    """The channel without the rows between its values."""
    if stride == 1:
        return values
    rows, places = own_places(values, stride)
    even = np.full(places.max(initial=0) + 1, np.nan)
    even[places] = values[rows]
    return even
