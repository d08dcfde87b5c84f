"""A map's colour scale, its range, and its shading as relief."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ._chart import Span, extent

# Evenly spaced colours, from the least value to the greatest.
_ANCHORS = {
    "viridis": "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725",
    "blue_red": "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f",
    "rainbow": "23238e 1f6fe0 22c4e0 3ed070 c8e63c ffd21e ff8c1e e8321e e03ca0 fbc8ee",
    "terrain": "1f5c3a 4f9a50 a9c46c e6dc96 c9a15f 96643c a08c82 ffffff",
    "grey": "000000 ffffff",
}
_SHADES = 255  # odd, so that zero has a colour of its own on a symmetric scale
_SAMPLE = 20_000  # nodes that a percentile is taken from
_GAIN_TRACES, _GAIN_WINDOWS, _MOST_GAIN = 200, 20, 1000  # traces that are measured; windows in a record; 60 dB
_TYPICAL_SLOPE = 90  # the percentile of the slopes that is shaded three quarters of the way to black or white


@cache
def palette(name: str) -> tuple[str, ...] | None:
    """The colours of a scale; None for "auto", which leaves the choice to the kind of map."""
    if name not in _ANCHORS:
        return None
    anchors = np.array([list(bytes.fromhex(colour)) for colour in _ANCHORS[name].split()])
    places = np.linspace(0, len(anchors) - 1, _SHADES)
    channels = [np.interp(places, np.arange(len(anchors)), channel) for channel in anchors.T]
    return tuple("#" + colour.tobytes().hex() for colour in np.rint(channels).T.astype(np.uint8))


def colour_span(values: Floats, choice: str, *, symmetric: bool) -> Span:
    """The ends of the scale. A share such as "99" keeps a few extreme nodes from washing out all the rest."""
    known = _known_sample(values)
    if choice == "full" or known.size == 0:
        low, high = extent([values])
    elif symmetric:
        low = high = float(np.percentile(np.abs(known), float(choice)))
    else:
        tail = (100 - float(choice)) / 2
        low, high = np.percentile(known, [tail, 100 - tail]).tolist()
    if symmetric:
        limit = max(abs(low), abs(high)) or max(np.abs(extent([values])))  # most nodes may be zero
        return -float(limit), float(limit)
    return extent([[low, high]]) if low < high else extent([values])


def time_gain(gather: Floats) -> Floats:
    """For each row, the factor that brings the RMS amplitude around its time up to that of the strongest."""
    traces = np.nan_to_num(gather[:, :: gather.shape[1] // _GAIN_TRACES + 1])
    power = np.mean((traces / (np.abs(traces).max() or 1.0)) ** 2, axis=1)
    window = np.hanning(len(power) // _GAIN_WINDOWS * 2 + 3)[1:-1]
    level = np.sqrt(np.convolve(power, window, "same") / np.convolve(np.ones_like(power), window, "same"))
    strongest = level.max() or 1.0
    return strongest / np.maximum(level, strongest / _MOST_GAIN)


def relief(values: Floats, azimuth: float, cell_shape: float) -> NDArray[np.float32]:
    """Shade from −1 to 1 for a light at ``azimuth`` degrees. ``cell_shape`` is a cell's height over its width."""
    if min(values.shape) < 2:
        return np.zeros(values.shape, np.float32)
    north, east = np.gradient(values, cell_shape, axis=0), np.gradient(values, axis=1)
    facing: Floats = -math.sin(math.radians(azimuth)) * east - math.cos(math.radians(azimuth)) * north
    slopes = np.abs(_known_sample(facing))
    slopes = slopes[slopes > 0]
    typical = np.percentile(slopes, _TYPICAL_SLOPE) if slopes.size else 1.0
    return np.tanh(facing / typical).astype(np.float32)


def _known_sample(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return known[:: known.size // _SAMPLE + 1]
