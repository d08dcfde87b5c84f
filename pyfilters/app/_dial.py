"""How frequencies are typed and slid for the data on show: in its own units, as frequencies or as periods."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

from .._units import METRES, SECONDS, conversion, frequency_unit
from ..analysis import fitting_unit
from ..design import GridDesign
from ._spelling import read_frequency, spell
from .state._state import State

_NOT_TIME = (*METRES, "degree", "node")
_SYMBOLS = ("s", "ms", "us", "ns", "ps", "min", "kyr", *METRES)  # units that take no plural
_FEWEST_SAMPLES = 8  # a shorter record is given the sliders' range of one this long
_WIELDY = (1, 1000)  # a period of this many of the data's own unit is left in it
_WIELDY_SECONDS = (0, 120)  # the same for seconds: a longer period reads better in minutes
_SLIDER_RANGE = (1e-4, 0.99)  # shares of the Nyquist frequency


def spectrum_axis(design: GridDesign) -> int:
    """0 for x or 1 for y: the axis of time if there is one, and else the coarser."""
    in_time = [unit in SECONDS for unit in design.units]
    if in_time[0] != in_time[1]:
        return in_time.index(True)
    return int(design.spacing[1] > design.spacing[0])


@dataclass(frozen=True)
class Dial:
    unit: str | None
    lowest: float  # one cycle in the whole record
    nyquist: float
    as_period: bool
    spatial: bool
    spoken: str | None = None  # the unit of periods, where it is not the data's own

    @classmethod
    def of(cls, state: State, axis: int | None = None) -> Self:
        """For a grid, ``axis`` is 0 for x, 1 for y, or None for that of the spectrum."""
        design, as_period = state.design, state.display.as_period
        if not isinstance(design, GridDesign):
            samples = max(state.source.series.time.size, _FEWEST_SAMPLES)
            return cls(design.unit, design.fs / samples, design.fs / 2, as_period, design.unit in _NOT_TIME)
        if axis is None:
            axis = spectrum_axis(design)
        step, unit = design.spacing[axis], design.units[axis]
        nodes = max(*state.source.grid.values.shape, _FEWEST_SAMPLES)
        return cls(unit, 1 / (step * nodes), 0.5 / step, as_period, spatial=unit not in SECONDS)

    def suited_to(self, frequency: float | None) -> Self:
        """The dial whose periods are in the unit that people would use near ``frequency``: 17 min, not 1020 s."""
        spoken = None
        if frequency and frequency > 0 and self.unit in SECONDS:
            least, most = _WIELDY_SECONDS if self.unit == "s" else _WIELDY
            if not least <= 1 / frequency < most:
                spoken = fitting_unit(1 / frequency, self.unit)[0]
        return dataclasses.replace(self, spoken=spoken)

    @property
    def period_factor(self) -> float:
        """How many of ``period_unit`` make one of the data's own unit."""
        return conversion(self.unit, self.spoken) or 1.0

    @property
    def frequency_word(self) -> str:
        return "Wavenumber" if self.spatial else "Frequency"

    @property
    def period_word(self) -> str:
        return "Wavelength" if self.spatial else "Period"

    @property
    def period_unit(self) -> str:
        unit = self.spoken or self.unit or "unit"
        if unit in _SYMBOLS or unit.endswith("s"):
            return unit
        return unit + "s"

    @property
    def typed_unit(self) -> str:
        return self.period_unit if self.as_period else frequency_unit(self.unit)

    def spell(self, frequency: float, digits: int = 9) -> str:
        if self.as_period and frequency:
            return spell(self.period_factor / frequency, digits)
        return spell(frequency, digits)

    def read(self, text: str) -> float:
        if self.as_period and self.spoken:
            return read_frequency(text, self.spoken, as_period=True) * self.period_factor
        return read_frequency(text, self.unit, as_period=self.as_period)

    def slider(self, frequency: float) -> dict[str, Any]:
        """A slider's range and place, in the data's own unit."""
        low = max(self.lowest, _SLIDER_RANGE[0] * self.nyquist)
        high = _SLIDER_RANGE[1] * self.nyquist
        if self.as_period:
            return {"low": 1 / high, "high": 1 / low, "log": True, "value": 1 / (frequency or low)}
        return {"low": low, "high": high, "log": True, "value": frequency}
