"""Filling gaps."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._limits import MAX_WEIGHTS
from ..._units import counted
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate

_WORDS = {"line": "a straight line", "hold": "the last value", "model": "forecasts from both sides"}
_FORMULAS = {
    "line": r"y_n = x_a + (x_b - x_a) \, (t_n - t_a) / (t_b - t_a)",
    "hold": r"y_n = x_a",
    "model": r"y_n = \text{an autoregressive estimate from the samples up to } a \text{ and from } b",
}


@dataclass(frozen=True)
class Fill(Step):
    """Give values to the gaps of up to ``max_gap`` samples. A longer gap is left whole.

    Nothing is filled before the first value. After the last, only "hold" fills.

    Examples
    --------
    >>> import numpy as np
    >>> pf.Design([pf.Fill("line", max_gap=2)], fs=1).apply([1, np.nan, np.nan, 4, np.nan, np.nan, np.nan, 8])
    array([ 1.,  2.,  3.,  4., nan, nan, nan,  8.])
    """

    type = "fill"
    title = "Fill"
    advice = "Gives values to short gaps, and leaves long ones missing. Filled values are estimates, not measurements."
    purposes = ("repair",)
    since_version = 3
    takes_uneven = cleans = fills = keeps_angles = True
    sees_angles = "unwrapped"

    method: str = field(
        default="line",
        metadata=setting(
            "Method",
            "choice",
            "A straight line, the last value, or the model that bridges gaps for a filter, which carries a cycle on.",
            choices=tuple(_WORDS),
        ),
    )
    max_gap: int = field(
        default=10,
        metadata=setting(
            "Longest gap", "integer", "A longer gap stays missing.", unit="samples", minimum=1, maximum=MAX_WEIGHTS
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def realize(self, rate: Rate) -> Operation:
        return Filler(self.method, self.max_gap)

    def formula(self) -> tuple[str, ...]:
        return _FORMULAS[self.method], rf"a < n < b, \quad b - a - 1 \le {self.max_gap} \text{{ missing samples}}"

    def describe(self, unit: str | None) -> str:
        return f"the filling of gaps of up to {counted(self.max_gap, 'sample')} by {_WORDS[self.method]}"


@dataclass(frozen=True)
class Filler(Operation):
    """Fills each gap that is short enough."""

    bridges = True
    whole_record = True

    method: str
    max_gap: int

    def run(self, record: Record) -> Floats:
        if self.method == "model":
            return record.bridged(self.max_gap).copy()
        result = record.values.copy()
        missing = np.isnan(result)
        starts, stops = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2).T
        lengths = stops - starts
        short = (lengths <= self.max_gap) & (starts > 0) & ((stops < result.size) | (self.method == "hold"))
        holes = np.flatnonzero(missing)[np.repeat(short, lengths)]
        if self.method == "hold":
            result[holes] = np.repeat(result[starts[short] - 1], lengths[short])
        elif holes.size:
            time = record.axis.time
            sides = np.stack([starts[short] - 1, stops[short]], axis=1).ravel()
            result[holes] = np.interp(time[holes], time[sides], result[sides])
        return result
