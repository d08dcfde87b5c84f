"""A quick look at a result, for a control that is being moved."""

import math
from functools import cached_property

import numpy as np

from .._arrays import Floats
from ..data import Series
from ..filtering import continued, fitted_span
from ..stages import own_stride
from ._series import Design, runner_of

_REACHES_IN_RECORD = 8  # in a shorter record the ends are too much of the picture to be drawn roughly


def works_in_pieces(design: Design, series: Series, channels: list[str]) -> bool:
    """Whether a stretch of these channels, filtered with a margin, looks as it does in the whole result."""
    if design.channels_differ or runner_of(design).needs_whole_record or not series.regular:
        return False
    return all(name not in series.angles and own_stride(series.channels[name]) == 1 for name in channels)


def with_margin(part: slice, design: Design, size: int) -> slice:
    """A stretch with the samples on each side that its result depends on."""
    margin = max(design.reach)
    return slice(max(part.start - margin, 0), min(part.stop + margin, size))


class Preview:
    """One channel, filtered again and again by designs that differ little."""

    def __init__(self, series: Series, channel: str) -> None:
        self._series = series
        self._channel = channel
        self._values = series.channels[channel]
        self._extended = self._values

    def piece(self, design: Design, part: slice | None = None) -> slice | None:
        """The samples to ``run`` for a look at ``part``, or at all of them. None if that would save no time."""
        size = len(self._values)
        if not works_in_pieces(design, self._series, [self._channel]):
            return None
        if part is not None:
            piece = with_margin(part, design, size)
            return piece if piece.stop - piece.start < size else None
        forecasts = design.has_response and design.zero_phase and design.stable and design.edges == "auto"
        return (
            slice(0, size)
            if forecasts and 0 < _REACHES_IN_RECORD * max(design.reach) < size and self._complete
            else None
        )

    def run(self, design: Design, piece: slice) -> Floats:
        """The result on a ``piece``. Forecasting the ends takes longer than filtering, so one forecast serves many."""
        values = self._values
        if piece.stop - piece.start < len(values):
            return design.apply(values[piece])
        count = 2 ** math.ceil(math.log2(max(design.reach)))  # in steps, so that it seldom changes
        if len(self._extended) != len(values) + 2 * count:
            span = fitted_span(count)
            before, after = continued(np.array([values[:span][::-1], values[-span:]]), count, count)
            self._extended = np.concatenate([before[::-1], values, after])
        return design.apply(self._extended, edges="hold")[count:-count]

    @cached_property
    def _complete(self) -> bool:
        return bool(np.isfinite(self._values).all())
