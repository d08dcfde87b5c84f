"""The horizontal axis of every plot of the record itself."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ..._arrays import Floats
from ...data import Series
from .._dial import Dial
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
        x = state.results.get("positions", None, lambda: positions(series))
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


def has_clock(series: Series) -> bool:
    return series.dates is not None and series.unit != "year"


def positions(series: Series) -> Floats:
    """Where the samples are drawn. Dates are milliseconds since 1970."""
    if series.dates is not None and has_clock(series):
        return (series.dates - np.datetime64(0, "s")) / np.timedelta64(1, "ms")
    return series.time


def _label(state: State) -> str:
    series = state.source.series
    if has_clock(series):
        return "Date and time"
    if series.unit == "sample":
        return "Sample"
    if not series.unit:
        return series.time_name
    quantity = "Distance" if Dial.of(state).spatial else "Time"
    return f"{quantity} ({series.unit})"
