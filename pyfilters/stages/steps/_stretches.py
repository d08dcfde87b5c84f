"""Steps that name a stretch of the record: keep only it, or mark it bad."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from ..._arrays import Floats
from ..._errors import DesignError
from ..._units import counted
from ...settings import Position, setting
from .._axis import Axis, require_order, spelled
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate

POSITION_HELP = "A number on the record's own axis, or a date such as 2024-03-01 12:00."

_SUGGESTED_SAMPLES = 100
_MOST_LISTED = 3  # spans in a sentence


@dataclass(frozen=True)
class Keep(Step):
    """Keep one stretch of the record, both ends included, at its own times.

    Stages before it see the whole record, and stages after it see only the stretch. A date with no time of day stands
    for that whole day. Use ``Design.filter``, which returns the times too; ``Design.apply`` refuses it.

    Examples
    --------
    >>> series = pf.Series.from_arrays({"level": [5, 6, 7, 8, 9]}, fs=1)
    >>> part = pf.Design([pf.Keep(1, 3)], fs=1, unit="s").filter(series)
    >>> part.time.tolist(), part.channels["level"].tolist()
    ([1.0, 2.0, 3.0], [6.0, 7.0, 8.0])
    """

    type = "keep"
    title = "Keep a stretch"
    advice = "Leaves out all before and after one stretch. Stages before it still see the whole record."
    purposes = ("repair",)
    since_version = 3
    changes_axis = takes_uneven = cleans = tied_to_record = keeps_angles = True
    sees_angles = "as_read"

    start: Position = field(metadata=setting("From", "position", POSITION_HELP))
    stop: Position = field(metadata=setting("To", "position", POSITION_HELP))

    def __post_init__(self) -> None:
        super().__post_init__()
        require_order(self.start, self.stop, "stop")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(0.0, _SUGGESTED_SAMPLES / fs)

    def realize(self, rate: Rate) -> Operation:
        return _Cut(self.start, self.stop)

    def formula(self) -> tuple[str, ...]:
        return (r"y_n = x_n, \quad t_{from} \le t_n \le t_{to}",)

    def describe(self, unit: str | None) -> str:
        return f"a cut to the stretch {_span_text(self.start, self.stop)}"


@dataclass(frozen=True)
class _Cut(Operation):
    whole_record = True

    start: Position
    stop: Position

    def check(self, axis: Axis) -> None:
        self._samples(axis)

    def new_axis(self, axis: Axis) -> Axis:
        return axis.part(self._samples(axis))

    def run(self, record: Record) -> Floats:
        return record.values[self._samples(record.axis)].copy()

    def _samples(self, axis: Axis) -> slice:
        samples = axis.samples(self.start, self.stop)
        if samples.start >= samples.stop:
            raise DesignError(
                f"There is no sample {_span_text(self.start, self.stop)}. Keep a longer stretch.", parameter="stop"
            )
        return samples


@dataclass(frozen=True)
class Blank(Step):
    """Mark stretches as bad: their samples, both ends included, become missing.

    Later stages treat them as gaps. A date with no time of day stands for that whole day. The axis of a plain array
    starts at zero.

    Examples
    --------
    >>> pf.Design([pf.Blank([(1, 2)])], fs=1).apply([5, 6, 7, 8])
    array([ 5., nan, nan,  8.])
    """

    type = "blank"
    title = "Mark as bad"
    advice = "Makes the samples of some stretches missing, and leaves all others exactly as they are."
    purposes = ("repair",)
    since_version = 3
    takes_uneven = cleans = tied_to_record = keeps_angles = True
    sees_angles = "as_read"

    spans: Sequence[tuple[Position, Position]] = field(
        metadata=setting("Stretches", "spans", "The start and stop of each: numbers on the record's axis, or dates.")
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for start, stop in self.spans:
            require_order(start, stop, "spans")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls([(0.0, 0.0)])

    def realize(self, rate: Rate) -> Operation:
        return _Blanker(tuple(self.spans))

    def formula(self) -> tuple[str, ...]:
        return (r"y_n = \text{blank if } t_n \text{ lies in a stretch}, \quad x_n \text{ otherwise}",)

    def describe(self, unit: str | None) -> str:
        if 0 < len(self.spans) <= _MOST_LISTED:
            return "the removal of the samples " + " and ".join(_span_text(*span) for span in self.spans)
        return f"the removal of the samples in {counted(len(self.spans), 'span')}"


@dataclass(frozen=True)
class _Blanker(Operation):
    whole_record = True

    spans: tuple[tuple[Position, Position], ...]

    def check(self, axis: Axis) -> None:
        axis.spans(self.spans, ("spans", "spans"))

    def run(self, record: Record) -> Floats:
        result = record.values.copy()
        for first, end in zip(*record.axis.spans(self.spans, ("spans", "spans")), strict=True):
            result[first:end] = float("nan")
        return result


def _span_text(start: Position, stop: Position) -> str:
    return f"from {spelled(start)} to {spelled(stop)}"
