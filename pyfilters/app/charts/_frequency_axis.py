"""The horizontal axis of every spectrum and response: frequency, log frequency or period."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats
from ..._units import frequency_unit
from ...analysis import decibels
from .._chain import shown_places
from .._dial import Dial
from ..state._defaults import band_and_cutoffs
from ..state._state import State
from ._chart import Axis, roomy
from ._envelope import envelope, visible

_DEEPEST_DB = -160.0  # the gain axis goes no lower, however deep a null is
_ALWAYS_SHOWN_DB = [0, -20]
_LEAST_FREQUENCY = 1e-280  # keeps the period of zero frequency finite
_BEYOND_FLOOR = 100  # how many times below the lowest frequency of the data one can zoom out
_NARROWEST = 1e-11  # the least share of its upper end that a view spans; floats cannot divide a narrower one
_SLIVER = 0.04  # of a linear axis; cutoffs that all lie within this share are shown on a logarithmic one
_HUGE_GAIN = 1e16  # stands for the gain at a pole on the unit circle


@dataclass(frozen=True)
class FrequencyAxis:
    """``low`` and ``high`` are the frequencies in view."""

    kind: str
    dial: Dial
    group: str
    low: float
    high: float

    @classmethod
    def of(cls, state: State, name: str, lowest: float | None = None) -> Self:
        kind = axis_kind(state)
        dial = Dial.of(state)
        dial = dial.suited_to(math.sqrt(dial.lowest * dial.nyquist))
        floor = 0.0
        if kind != "linear":
            floor = min(lowest or dial.lowest, dial.nyquist / 4)  # at least two octaves are shown
        whole = cls(kind, dial, f"{name} {kind}", floor, dial.nyquist)
        if whole.group not in state.display.zoom:
            return whole
        low, high = sorted(whole.place(state.display.zoom[whole.group][0]).tolist())
        low, high = max(low, floor / _BEYOND_FLOOR), min(high, dial.nyquist)
        if high > 0 and high - low > _NARROWEST * high:
            return dataclasses.replace(whole, low=low, high=high)
        return whole

    @property
    def log(self) -> bool:
        return self.kind != "linear"

    @property
    def axis(self) -> Axis:
        if self.kind == "period":
            shortest, longest = self.place([self.high, self.low]).tolist()
            return Axis(f"{self.dial.period_word} ({self.dial.period_unit})", (shortest, longest), "log")
        label = f"{self.dial.frequency_word} ({frequency_unit(self.dial.unit)})"
        return Axis(label, (self.low, self.high), "log" if self.log else "linear")

    def place(self, frequencies: ArrayLike) -> Floats:
        """Frequencies as positions. It is its own inverse."""
        values = np.asarray(frequencies, dtype=np.float64)
        if self.kind == "period":
            return self.dial.period_factor / np.maximum(values, _LEAST_FREQUENCY)
        return values

    def curve(self, frequencies: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The part of a densely sampled curve that is in view."""
        if self.log and frequencies[0] == 0:
            frequencies, values = frequencies[1:], values[1:]
        part = visible(frequencies, (self.low, self.high))
        x, y = envelope(frequencies[part], values[part], log=self.log)
        return self.place(x), y


def axis_kind(state: State) -> str:
    """The axis that the user chose, or else the one that suits the cutoffs. It does not change under a drag."""
    results, design = state.results, state.design
    inputs = (design, state.display.channel)
    if state.display.axis:
        return state.display.axis
    if results.moving and results.last("axis kind"):
        return str(results.get("axis kind", inputs, lambda: results.last("axis kind")))

    def suited() -> str:
        stages = [stage for place in shown_places(state) if not (stage := design.stages[place]).muted]
        highest = max((cutoff for stage in stages for cutoff in band_and_cutoffs(stage, design)[1]), default=0)
        zoomed = any(group.endswith(" linear") for group in state.display.zoom)
        return "log" if 0 < highest < _SLIVER * Dial.of(state).nyquist and not zoomed else "linear"

    return results.get("axis kind", inputs, suited)


def gain_values(response: ArrayLike, scale: str) -> Floats:
    """Decibels, or the gain itself, which keeps its sign in a zero-phase design."""
    values = np.nan_to_num(response, nan=_HUGE_GAIN, posinf=_HUGE_GAIN, neginf=-_HUGE_GAIN)
    if scale == "db":
        return decibels(values)
    return np.abs(values) if np.iscomplexobj(values) else values


def gain_axis(curves: list[Floats], scale: str) -> Axis:
    if scale == "db":
        floored = [np.maximum(curve, _DEEPEST_DB) for curve in curves]
        return Axis("Gain (dB)", roomy([*floored, _ALWAYS_SHOWN_DB]))
    return Axis("Gain", roomy([*curves, [0, 1]]))
