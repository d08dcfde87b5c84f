"""Rejecting samples by rule, as the quality control of sensors does."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._errors import DesignError
from ..._limits import MAX_WEIGHTS
from ..._units import counted, format_number
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate
from ._medians import medians
from ._moving import moving_within

_MOST_SAMPLES = MAX_WEIGHTS // 2


@dataclass(frozen=True)
class Reject(Step):
    """Make missing the samples that fail a rule. A rule that is left out rejects nothing.

    Every rule sees the record as it was given, and counts only the samples that exist: a gap does not end a run.
    An excursion is a stretch of at most ``longest`` samples between two steps of over ``leap``, or between one and an
    end of the record. Its samples fail if they lie over half a leap from the median of ``longest`` samples each side.

    Examples
    --------
    >>> pf.Design([pf.Reject(below=0, stuck=3)], fs=1).apply([1, -999, 2, 5, 5, 5, 3])
    array([ 1., nan,  2., nan, nan, nan,  3.])
    >>> pf.Design([pf.Reject(leap=5, longest=2)], fs=1).apply([1, 2, 3, 20, 21, 4, 5, 6])
    array([ 1.,  2.,  3., nan, nan,  4.,  5.,  6.])
    """

    type = "reject"
    title = "Reject"
    advice = "Blanks samples that are out of limits, stuck, or on a short excursion; all others stay as they are."
    purposes = ("repair",)
    since_version = 3
    takes_uneven = cleans = keeps_angles = True
    sees_angles = "as_read"

    below: float | None = field(
        default=None, metadata=setting("Below", "number", "Lower values are rejected.", optional=True)
    )
    above: float | None = field(
        default=None, metadata=setting("Above", "number", "Higher values are rejected.", optional=True)
    )
    stuck: int | None = field(
        default=None,
        metadata=setting(
            "Stuck for",
            "integer",
            "A run of this many equal samples, or more, is rejected.",
            unit="samples",
            minimum=2,
            maximum=_MOST_SAMPLES,
            optional=True,
            advanced=True,
        ),
    )
    widen: int = field(
        default=0,
        metadata=setting(
            "Margin",
            "integer",
            "So many samples on each side of a rejected one go with it.",
            unit="samples",
            minimum=0,
            maximum=_MOST_SAMPLES,
            advanced=True,
        ),
    )
    leap: float | None = field(
        default=None,
        kw_only=True,
        metadata=setting(
            "Leap",
            "number",
            "A short excursion that begins and ends with a larger step than this, in the data's unit, is rejected.",
            minimum=0,
            optional=True,
            advanced=True,
        ),
    )
    longest: int = field(
        default=10,
        kw_only=True,
        metadata=setting(
            "Longest excursion",
            "integer",
            "A longer stretch between two leaps is kept.",
            unit="samples",
            minimum=1,
            maximum=_MOST_SAMPLES,
            advanced=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.below is not None and self.above is not None and self.below > self.above:
            raise DesignError(
                f"Every value is below {format_number(self.below)} or above {format_number(self.above)}. "
                "Give the lowest good value as Below, and the highest as Above.",
                parameter="above",
            )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def realize(self, rate: Rate) -> Operation:
        return Rejecter(self)

    def formula(self) -> tuple[str, ...]:
        rules = [
            (self.below, r"x_n < {:g}"),
            (self.above, r"x_n > {:g}"),
            (self.stuck, r"x_n \text{{ is one of {} equal samples in a row}}"),
            (self.leap, r"x_n \text{{ is on an excursion between steps of over }} {:g}"),
        ]
        lines = [rf"y_n = \text{{blank if }} {rule.format(value)}" for value, rule in rules if value is not None]
        if lines and self.widen:
            lines.append(rf"y_n = \text{{blank within {self.widen} samples of those}}")
        return (*lines, r"y_n = x_n \text{ otherwise}" if lines else "y_n = x_n")

    def describe(self, unit: str | None) -> str:
        rules = [
            (self.below, "values below {}"),
            (self.above, "values above {}"),
            (self.stuck, "runs of {} or more equal samples"),
            (self.leap, f"excursions of up to {counted(self.longest, 'sample')} between steps of over {{}}"),
        ]
        failing = [rule.format(format_number(value)) for value, rule in rules if value is not None]
        if not failing:
            return "a rejection with no rule set"
        margin = f", with {counted(self.widen, 'sample')} to each side" if self.widen else ""
        return f"the rejection of {' and '.join(failing)}{margin}"


@dataclass(frozen=True)
class Rejecter(Operation):
    """The rules of a ``Reject``."""

    rules: Reject

    @property
    def causal(self) -> bool:
        return not (self.whole_record or self.rules.widen)

    @property
    def whole_record(self) -> bool:  # type: ignore[override]
        """A run or an excursion may lie across a gap of any length."""
        return self.rules.stuck is not None or self.rules.leap is not None

    @property
    def reach(self) -> tuple[int, int]:
        return self.rules.widen, self.rules.widen

    def run(self, record: Record) -> Floats:
        return np.where(self.failing(record.values), np.nan, record.values)

    def failing(self, values: Floats) -> Flags:
        """Which samples fail a rule, or lie within the margin of one that does."""
        rules = self.rules
        failed = np.zeros(values.size, bool)
        if rules.below is not None:
            failed |= values < rules.below
        if rules.above is not None:
            failed |= values > rules.above
        present = ~np.isnan(values)
        if rules.stuck is not None and present.any():
            failed[present] |= _piece_lengths(np.diff(values[present]) != 0) >= rules.stuck
        if rules.leap is not None and present.any():
            failed[present] |= _on_excursions(values[present], rules.leap, rules.longest)
        if rules.widen:
            so_far = np.cumsum(np.pad(failed, (rules.widen + 1, rules.widen)), dtype=np.int32)
            failed = so_far[-values.size :] > so_far[: values.size]
        return failed


def _piece_lengths(cuts: Flags) -> Indices:
    """For each sample, the length of its piece, where ``cuts`` marks the steps between pieces."""
    lengths = np.diff(np.flatnonzero(cuts), prepend=-1, append=cuts.size)
    return np.repeat(lengths, lengths)


def _on_excursions(values: Floats, leap: float, longest: int) -> Flags:
    """The median tells an excursion from the few good samples between two of them."""
    leaps = np.abs(np.diff(values)) > leap
    short = (_piece_lengths(leaps) <= longest) & leaps.any()
    if not short.any():
        return short
    whole = np.array([0]), np.array([values.size])
    return short & (np.abs(values - moving_within(values, whole, (longest, longest), medians)) > leap / 2)
