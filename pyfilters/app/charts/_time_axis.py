"""The horizontal axis of every plot of the record itself."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ..._arrays import Floats
from ..._units import SECONDS
from ..._vocabulary import unit_in_name
from .._dial import Dial
from .._places import has_clock, positions, sample_places
from ..state._filtered import Filtered
from ..state._state import State
from ._chart import Axis, extent
from ._envelope import visible


@dataclass(frozen=True)
class TimeAxis:
    """``part`` are the samples in view, and ``x`` their places."""

    axis: Axis
    part: slice
    x: Floats

    @classmethod
    def of(cls, state: State) -> Self:
        series = state.source.series
        x = sample_places(state)
        first, last = extent([x[[0, -1]]])
        span = first, last
        if "time" in state.display.zoom:
            low, high = state.display.zoom["time"][0]
            low, high = max(low, first), min(high, last)
            if high - low > (last - first) / x.size:
                span = low, high
        part = visible(x, span)
        scale: Literal["datetime", "linear"] = "datetime" if has_clock(series) else "linear"
        return cls(Axis(_label(state), span, scale), part, x[part])

    def in_view(self, result: Filtered) -> tuple[Floats, Floats]:
        """The places and values of a result, which are NaN if there is none."""
        if result.values is None:
            return self.x, np.full(self.x.size, np.nan)
        if result.resampled is None:
            return self.x, result.values[self.part.start - result.start : self.part.stop - result.start]
        x = positions(result.resampled)
        part = visible(x, self.axis.span)
        return x[part], result.values[part]


def _label(state: State) -> str:
    series = state.source.series
    if has_clock(series):
        return "Date and time"
    if series.unit == "sample":
        return "Sample"
    if not series.unit:
        return series.time_name
    name = series.time_name
    if (
        series.unit not in SECONDS and series.origin.time_names and name != "time"
    ):  # a depth or a wavenumber, as the file calls it
        stated = unit_in_name(name)
        return f"{name.removesuffix(f'({stated})').removesuffix(f'[{stated}]').strip()} ({series.unit})"
    quantity = "Distance" if Dial.of(state).spatial else "Time"
    return f"{quantity} ({series.unit})"
