"""A change of scale and of unit."""

from dataclasses import dataclass, field
from typing import Self

from ..._arrays import Floats
from ..._errors import DesignError
from ..._units import format_number
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate


@dataclass(frozen=True)
class Scale(Step):
    """Multiply by ``gain`` and then add ``offset``, as when counts become millivolts.

    Examples
    --------
    >>> design = pf.Design([pf.Scale(1.8, offset=32, unit="°F")], fs=1)
    >>> design.apply([0, 100]).tolist(), design.result_unit("°C")
    ([32.0, 212.0], '°F')
    """

    type = "scale"
    title = "Scale"
    advice = "Converts to another unit, such as counts to mV, or g to cm/s² with a gain of 980.665."
    purposes = ("scale",)
    since_version = 3
    takes_uneven = True
    sees_angles = "as_read"

    gain: float = field(metadata=setting("Multiply by", "number", "What one of the old unit is in the new one."))
    offset: float = field(default=0.0, metadata=setting("Then add", "number", "In the new unit."))
    unit: str | None = field(
        default=None,
        metadata=setting(
            "New unit",
            "text",
            "The unit of the result. Left empty, it is the old one if the gain is 1 or −1, and otherwise unknown.",
            optional=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.gain:
            raise DesignError("Multiplying by zero leaves nothing of the data. Give another gain.", parameter="gain")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(1.0)

    def realize(self, rate: Rate) -> Operation:
        return Scaler(self.gain, self.offset)

    def result_unit(self, unit: str, axis_unit: str | None) -> str:
        return self.unit or (unit if abs(self.gain) == 1 else "")

    def formula(self) -> tuple[str, ...]:
        return (rf"y_n = g \, x_n + c, \quad g = \text{{{self.gain:.9g}}}, \quad c = \text{{{self.offset:.9g}}}",)

    def describe(self, unit: str | None) -> str:
        words = f"a scaling by {format_number(self.gain, 9)}"
        if self.offset:
            words += f" with an offset of {format_number(self.offset, 9)}"
        return f"{words} (to {self.unit})" if self.unit else words


@dataclass(frozen=True)
class Scaler(Operation):
    """``gain`` times each sample, plus ``offset``."""

    causal = True

    gain: float
    offset: float

    def run(self, record: Record) -> Floats:
        return self.gain * record.values + self.offset
