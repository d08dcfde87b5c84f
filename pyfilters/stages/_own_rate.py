"""A channel that is measured less often than its table has rows, such as an hourly sensor in a 10-minute table."""

import numpy as np

from .._arrays import Floats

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
