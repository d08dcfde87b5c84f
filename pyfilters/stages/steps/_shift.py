"""Removing a jump, as when a sensor was moved or recalibrated."""

from dataclasses import dataclass, field
from itertools import product
from typing import Self

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import DesignError
from ..._units import format_number
from ..._warnings import warn_of_channel
from ...settings import Position, setting
from .._axis import Axis, spelled
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate
from ._stretches import POSITION_HELP

_WIDTHS = (1, 2, 3, 6, 12, 24, 48, 96, 192)  # samples on each side from which a jump may be measured
_TRIALS = 128  # places on each side at which each width is tried
_SURE_SIDE = 5  # samples; their median is not moved by two spikes


@dataclass(frozen=True)
class Shift(Step):
    """Remove a jump: subtract its size from the sample at ``at`` and from all that follow.

    With no ``size``, it is the difference of the medians on the two sides, less what the record's own slope explains.
    How wide the sides are, and whether the slope counts, is found by trying each way nearby, where there is no jump.

    Examples
    --------
    >>> pf.Design([pf.Shift(at=3)], fs=1).apply([1, 1, 1, 6, 6, 6])
    array([1., 1., 1., 1., 1., 1.])
    """

    type = "shift"
    title = "Remove a jump"
    advice = "Moves all from one place on up or down, as when a sensor was moved. Remove spikes first."
    purposes = ("repair",)
    since_version = 3
    takes_uneven = cleans = tied_to_record = keeps_angles = True

    at: Position = field(metadata=setting("At", "position", f"The first sample after the jump. {POSITION_HELP}"))
    size: float | None = field(
        default=None,
        metadata=setting(
            "Size", "number", "What is subtracted. Left empty, it is measured from the two sides.", optional=True
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(1 / fs)

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "highpass", ()

    def realize(self, rate: Rate) -> Operation:
        return _Shifter(self.at, self.size)

    def formula(self) -> tuple[str, ...]:
        return (r"y_n = x_n - d \text{ if } t_n \ge t_{at}, \quad x_n \text{ otherwise}",)

    def describe(self, unit: str | None) -> str:
        size = "measured from its two sides" if self.size is None else f"of {format_number(self.size)}"
        return f"the removal of a jump at {spelled(self.at)}, {size}"


@dataclass(frozen=True)
class _Shifter(Operation):
    whole_record = True

    at: Position
    size: float | None

    def check(self, axis: Axis) -> None:
        whole = axis.whole
        if whole.index(self.at, "at") == len(whole.time) or not whole.index(self.at, "at", last=True):
            raise whole.outside(f"The jump at {spelled(self.at)}", "at")
        if self.size is None and not 0 < axis.index(self.at) < len(axis.time):
            raise DesignError(
                f"A jump is measured from both sides, and at {spelled(self.at)} one side has no samples. "
                "Move it, or give its size.",
                parameter="at",
            )

    def run(self, record: Record) -> Floats:
        self.check(record.axis)
        first = record.axis.index(self.at)
        result = record.values.copy()
        size = measured_jump(result, first) if self.size is None else self.size
        if not np.isnan(size):
            result[first:] -= size
        elif not np.isnan(result[first:]).all():
            warn_of_channel(f"No sample is left before the jump at {spelled(self.at)}, so it stays. Give its size.")
        return result


def measured_jump(values: Floats, first: int) -> float:
    """How much higher the record lies from sample ``first`` on. Gaps are passed over; NaN if a side is empty."""
    before, after = (side[~np.isnan(side)] for side in (values[:first], values[first:]))
    if not len(before) or not len(after):
        return np.nan
    best, least = (1, False), np.inf
    for width, sloped in product(_WIDTHS, (False, True)):
        if min(len(before), len(after)) < width or max(len(before), len(after)) < 4 * width:
            break
        # The trials run outward from the jump, where the record is most like it.
        errors = [
            _jumps(side, np.arange(width, len(side) - width + 1, max(width // 4, 1))[:_TRIALS], width, sloped)
            for side in (before[::-1], after)
        ]
        error = np.abs(np.concatenate(errors)).mean()
        if error <= least:
            best, least = (width, sloped), error
    width, sloped = best
    return float(_jumps(np.concatenate([before[-width:], after[:width]]), np.array([width]), width, sloped)[0])


def _jumps(values: Floats, firsts: Indices, width: int, sloped: bool) -> Floats:
    """The jump before each of ``firsts``, from ``width`` samples on each side, which may share a slope."""
    lags = np.arange(-width, width)
    sides = values[firsts[:, None] + lags].reshape(len(firsts), 2, width)
    half = (width + 1) // 2
    if sloped and width > 1:
        slopes = np.median(sides[..., half:] - sides[..., : width - half], axis=2).mean(axis=1) / half
        sides -= slopes[:, None, None] * lags.reshape(2, width)
    levels: Floats = np.median(sides, axis=2)
    return levels[:, 1] - levels[:, 0]


def jump_in(values: Floats) -> int:
    """The first sample after the largest lasting jump in a stretch; 0 if it has fewer than two samples."""
    places = np.flatnonzero(np.isfinite(values))
    if len(places) < 2:
        return 0
    known = values[places]
    side = max(min(_SURE_SIDE, len(known) // 4), 1)
    padded = np.pad(known, side - 1, mode="edge")
    levels = np.median([padded[lag : len(padded) - side + 1 + lag] for lag in range(side)], axis=0)
    rises = levels[side:] - levels[:-side]
    # Medians give nearly the same rise a few samples early or late, so the step itself settles the place.
    sign = np.sign(rises)
    return int(places[1 + np.argmax(np.minimum(np.abs(rises), sign * np.diff(known)))])
