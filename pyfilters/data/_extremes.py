"""The range of some numbers."""

import numpy as np

from .._arrays import Floats


def extremes(values: Floats) -> tuple[float, float]:
    """The least and greatest of the values that are there; NaN if none is."""
    if values.size:
        low = values.min()  # four times quicker in the browser than passing over NaN
        if not np.isnan(low):
            return float(low), float(values.max())
    low = np.fmin.reduce(values, axis=None, initial=np.nan)
    high = np.fmax.reduce(values, axis=None, initial=np.nan)
    return float(low), float(high)
