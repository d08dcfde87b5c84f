"""A card's small picture: a channel before and after some stages, where the difference shows."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._warnings import held_back
from ...data import Series
from ...design import Design
from ...stages import SeriesStage

_POINTS = 120
_LONGEST = 2**16  # samples that are filtered for a picture
_CLOSE_UP = {"smooth", "hum", "despike"}  # purposes whose work shows only on a short stretch

Heights = list[float | None]
Picture = tuple[Heights, Heights]


def picture_of(
    series: Series, channel: str, earlier: Sequence[SeriesStage], stages: Sequence[SeriesStage], places: Sequence[float]
) -> Picture | None:
    """What ``stages`` do to what the ``earlier`` ones leave. None if they cannot run.

    It shows the whole record if they mend ``places`` or slow changes, and else a close-up.
    """
    size = series.time.size
    middle = int(np.searchsorted(series.time, places[0])) if places else size // 2
    whole = not stages or any(stage.tied_to_record for stage in (*earlier, *stages))
    length = size if whole else min(size, _LONGEST)
    part = _around(middle, length, size)
    dates = None if series.dates is None else series.dates[part]
    fs = series.fs or 1.0
    channels = {channel: series.channels[channel][part]}
    piece = dataclasses.replace(series, channels=channels, time=series.time[part], dates=dates, fs=fs)
    try:
        with held_back():  # warnings are shown if it is chosen
            design = Design(stages, fs, series.unit)
            piece = Design(earlier, fs, series.unit).filter(piece)
            before, after = piece.channels[channel], design.filter(piece).channels[channel]
    except FilterError:
        return None
    if stages and not places and all(stage.purposes[0] in _CLOSE_UP for stage in stages):
        # Where most is taken away, and long enough to hold a few of the changes that are kept.
        most = int(np.argmax(np.nan_to_num(np.abs(before - after))))
        shown = _around(most, min(max(sum(design.reach), 2 * _POINTS), length), length)
        before, after = before[shown], after[shown]
    outlines = _outline(before), _outline(after)
    low, high = np.fmin.reduce(outlines, axis=None), np.fmax.reduce(outlines, axis=None)
    if not high > low:
        return None
    first, second = (
        [None if np.isnan(y) else round(float((y - low) / (high - low)), 3) for y in ys] for ys in outlines
    )
    return first, second


def _around(middle: int, length: int, size: int) -> slice:
    start = min(max(middle - length // 2, 0), size - length)
    return slice(start, start + length)


def _outline(values: Floats) -> Floats:
    """The least and the greatest of each column in turn, so that no spike is lost."""
    if values.size > _POINTS:
        starts = np.linspace(0, values.size, _POINTS // 2, endpoint=False).astype(np.intp)
        values = np.stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)], axis=1).ravel()
    return np.where(np.isfinite(values), values, np.nan)
