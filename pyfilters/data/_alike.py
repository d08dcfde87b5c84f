"""Whether a record's channels measure the same thing."""

import numpy as np

from ._series import Series

_MANY = 16  # so many channels come from an array of like sensors, whatever their sizes
_FEW = 4  # fewer columns with no units are more often versions of one record than sensors side by side
_LIKE_SPREAD = 30  # the widest ratio of spreads among unlabelled channels that measure the same thing
_PROBED_SAMPLES = 2000


def are_alike(series: Series) -> bool:
    """Whether most channels measure the same thing, as an EEG's do and a weather station's do not."""
    count = len(series.channels)
    if count <= 1:
        return False
    if count >= _MANY:
        return True
    units = [series.channel_units[name] for name in series.channels if series.channel_units.get(name)]
    if units:
        with_commonest_unit = max(map(units.count, units))
        return 2 * with_commonest_unit > count
    if count < _FEW:
        return False
    spreads = np.array([_spread(values) for values in series.channels.values()])
    typical = np.median(spreads)
    like = (spreads * _LIKE_SPREAD**0.5 >= typical) & (spreads <= typical * _LIKE_SPREAD**0.5)
    return bool(2 * like.sum() > count)


def _spread(values: np.ndarray) -> float:
    probed = values[:: values.size // _PROBED_SAMPLES + 1]
    probed = probed[np.isfinite(probed)]
    return float(np.ptp(probed)) if probed.size else 0.0
