"""In real time a missing sample is one that never came: nothing is run for it."""

from collections.abc import Callable

import numpy as np

from ..._arrays import Floats
from ..._warnings import warn


def skipping(run: Callable[[Floats], Floats], values: Floats) -> Floats:
    """``run`` on those of one record's samples that exist, and NaN for the others."""
    present = np.isfinite(values)
    if present.all():
        return run(values)
    if infinite := np.count_nonzero(np.isinf(values)):
        warn(f"Infinite samples ({infinite:,}) were treated as missing.")
    result = np.full(len(values), np.nan)
    if present.any():
        result[present] = run(values[present])
    return result
