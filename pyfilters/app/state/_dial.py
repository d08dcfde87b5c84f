"""How frequencies are typed and slid for the data on show: in its own units, as frequencies or as periods."""

from dataclasses import dataclass
from typing import Any, Self

from ..._units import METRES, SECONDS, frequency_unit
from ...design import GridDesign
from ._spelling import read_frequency, spell
from ._state import State

_NOT_TIME = (*METRES, "degree", "node")


@dataclass(frozen=True)
class Dial:
    unit: str | None
    lowest: float  # one cycle in the whole record
    nyquist: float
    as_period: bool
    spatial: bool

    @classmethod
    def of(cls, state: State, axis: int | None = None) -> Self:
        """For a grid, ``axis`` is 0 for x, 1 for y, or None for the coarser of the two."""
        design, as_period = state.design, state.display.as_period
        if not isinstance(design, GridDesign):
            lowest = design.fs / max(state.source.series.time.size, 8)
            return cls(design.unit, lowest, design.fs / 2, as_period, design.unit in _NOT_TIME)
        axis = int(design.spacing[1] > design.spacing[0]) if axis is None else axis
        step, unit = design.spacing[axis], design.units[axis]
        return cls(
            unit, 1 / (step * max(*state.source.grid.values.shape, 8)), 0.5 / step, as_period, unit not in SECONDS
        )

    @property
    def frequency_word(self) -> str:
        return "Wavenumber" if self.spatial else "Frequency"

    @property
    def period_word(self) -> str:
        return "Wavelength" if self.spatial else "Period"

    @property
    def period_unit(self) -> str:
        unit = self.unit or "unit"
        return (
            unit if unit in ("s", "ms", "us", "ns", "ps", "min", "kyr", *METRES) or unit.endswith("s") else unit + "s"
        )

    @property
    def typed_unit(self) -> str:
        return self.period_unit if self.as_period else frequency_unit(self.unit)

    def spell(self, frequency: float, digits: int = 9) -> str:
        return spell(1 / frequency if self.as_period and frequency else frequency, digits)

    def read(self, text: str) -> float:
        return read_frequency(text, self.unit, as_period=self.as_period)

    def slider(self, frequency: float) -> dict[str, Any]:
        low, high = max(self.lowest, 1e-4 * self.nyquist), 0.99 * self.nyquist
        if self.as_period:
            low, high, frequency = 1 / high, 1 / low, 1 / (frequency or low)
        return {"low": low, "high": high, "log": True, "value": frequency}
