"""The running median, and despiking by Hampel's rule."""

from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._limits import MAX_WEIGHTS
from ..._units import format_number
from ...settings import setting
from .._base import Step
from .._length import odd_length, require_odd
from .._operation import Operation, Record
from .._rate import Rate
from ._medians import MAD_TO_SIGMA, medians, spike_medians
from ._moving import moving, moving_within

_HALF_GAIN_TIMES_LENGTH = 0.6  # cycles; a median smooths about as a running mean of its length does
_LONGEST_SUGGESTED = 1001
FLOOR_SLACK = 1 + 1e-9  # so that one step of rounded readings, such as 20.2 − 20.1, is not over a floor of 0.1

_LENGTH = setting(
    "Length",
    "integer",
    "An odd number, over twice the width of the widest spike.",
    unit="samples",
    minimum=1,
    maximum=MAX_WEIGHTS,
)


@dataclass(frozen=True)
class Median(Step):
    """The median of the ``length`` samples centred on each one.

    Near an end or a gap, the window holds only the samples that exist. If the design's ``edges`` copies the record
    outward, as "mirror" does, that is used instead. With ``trailing=True`` the window ends at each sample, so it can
    run live, and lags by half its length.

    Examples
    --------
    >>> pf.Design([pf.Median(3)], fs=1).apply([1, 1, 9, 1, 5, 5, 5])
    array([1., 1., 1., 5., 5., 5., 5.])
    """

    type = "median"
    title = "Median"
    advice = "Smooths and removes spikes while it keeps steps sharp; it flattens narrow peaks."
    purposes = ("despike", "smooth")
    takes_uneven = keeps_angles = True
    sees_angles = "in_window"

    length: int = field(metadata=_LENGTH)

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_middle(self.length)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        if band != "lowpass" or not cutoffs:
            return cls(5)
        return cls(odd_length(_HALF_GAIN_TIMES_LENGTH * fs / cutoffs[0], _LONGEST_SUGGESTED))

    def realize(self, rate: Rate) -> Operation:
        return RunningMedian(self.length // 2, trailing=self.trailing)

    def formula(self) -> tuple[str, ...]:
        first, last, size = _window_formula(self.length, trailing=self.trailing)
        return (rf"y_n = \mathrm{{median}}({first}, \ldots, {last}), \quad {size}",)

    def describe(self, unit: str | None) -> str:
        return f"a {'trailing' if self.trailing else 'running'} median of {self.length} samples"


@dataclass(frozen=True)
class Despike(Step):
    """Hampel's rule: replace the samples that stand out from their neighbours, and leave the rest as they are.

    A sample is a spike if it is further from its window's median than ``threshold`` × 1.4826 × the window's median
    absolute deviation, and further than ``floor``. Windows hold real samples only, never those that are assumed beyond
    an end or in a gap. ``Design.replaced`` says which samples were spikes. With ``trailing=True`` each sample is
    judged against those before it. That has no lag, but a real step is held back for half a window.

    Examples
    --------
    >>> pf.Design([pf.Despike(5, 3)], fs=1).apply([1, 2, 3, 40, 5, 6, 7])
    array([1., 2., 3., 5., 5., 6., 7.])
    >>> pf.Design([pf.Despike(5, 3, floor=1)], fs=1).apply([7, 7, 8, 7, 7, 40, 7, 7])
    array([7., 7., 8., 7., 7., 7., 7., 7.])
    """

    type = "despike"
    title = "Despike"
    advice = "Replaces samples that stand out from their neighbours, and leaves all others exactly as they are."
    purposes = ("despike",)
    takes_uneven = cleans = despikes = keeps_angles = True
    sees_angles = "in_window"
    citation = (
        "Pearson, R. K., Neuvo, Y., Astola, J., and Gabbouj, M. (2016). Generalized Hampel filters. "
        "EURASIP Journal on Advances in Signal Processing, 2016, 87."
    )

    length: int = field(metadata=_LENGTH)
    threshold: float = field(
        default=3.0,
        metadata=setting(
            "Threshold",
            "number",
            "How many standard deviations from the window's median make a spike. Higher replaces fewer.",
            minimum=0,
            maximum=1000,
        ),
    )
    blank: bool = field(
        default=False,
        kw_only=True,
        metadata=setting("Leave blank", "flag", "Make each spike a gap instead of the window's median."),
    )
    floor: float = field(
        default=0.0,
        kw_only=True,
        metadata=setting(
            "Floor",
            "number",
            "A sample this near the median, in the data's unit, is never a spike. For rounded readings, give a few "
            "of their steps.",
            minimum=0,
            advanced=True,
            since_version=3,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_middle(self.length)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(21, 5.0)  # takes under one sample in a thousand of plain noise; (7, 3) takes one in twenty

    def realize(self, rate: Rate) -> Operation:
        return Despiker(self.length // 2, self.threshold, self.blank, self.floor, trailing=self.trailing)

    def formula(self) -> tuple[str, ...]:
        fate = r"\text{blank}" if self.blank else "m_n"
        limit = rf"{self.threshold:g} \, s_n"
        if self.floor:
            limit = rf"\max({limit}, {self.floor:g})"
        first, last, size = _window_formula(self.length, trailing=self.trailing)
        return (
            rf"m_n = \mathrm{{median}}({first}, \ldots, {last}), \quad {size}",
            rf"s_n = {MAD_TO_SIGMA} \; \mathrm{{median}}(|{first} - m_n|, \ldots, |{last} - m_n|)",
            rf"y_n = {fate} \text{{ if }} |x_n - m_n| > {limit}, \quad x_n \text{{ otherwise}}",
        )

    def describe(self, unit: str | None) -> str:
        fate = "left blank" if self.blank else "replaced by the median"
        floor = f"floor {format_number(self.floor)}, " if self.floor else ""
        return (
            f"a {'trailing ' if self.trailing else ''}Hampel filter ({self.length} samples, threshold "
            f"{format_number(self.threshold)} standard deviations, {floor}spikes {fate})"
        )


@dataclass(frozen=True)
class _Windowed(Operation):
    """A window of ``half`` samples each side, or if it is ``trailing``, of as many that end at each sample."""

    half: int
    trailing: bool = field(default=False, kw_only=True)

    @property
    def causal(self) -> bool:
        return self.trailing or not self.half

    @property
    def reach(self) -> tuple[int, int]:
        return (2 * self.half, 0) if self.trailing else (self.half, self.half)


class RunningMedian(_Windowed):
    """The median of each window."""

    @property
    def delay(self) -> float:
        return self.half if self.trailing else 0

    def run(self, record: Record) -> Floats:
        return moving(record, self.reach, medians)


@dataclass(frozen=True)
class Despiker(_Windowed):
    """Hampel's rule on each window."""

    threshold: float
    blank: bool
    floor: float = 0.0

    def run(self, record: Record) -> Floats:
        threshold = max(self.threshold, 1e-100)  # long windows divide by it
        statistic = partial(spike_medians, threshold=threshold)
        replacements = moving_within(record.values, record.stretches(), self.reach, statistic)
        spikes = np.abs(record.values - replacements) > self.floor * FLOOR_SLACK  # NaN, for no spike, is not over it
        return np.where(spikes, np.nan if self.blank else replacements, record.values)


def _window_formula(length: int, *, trailing: bool) -> tuple[str, str, str]:
    """TeX for a window's first sample, its last, and its size."""
    if trailing:
        return "x_{n-N+1}", "x_n", f"N = {length}"
    return "x_{n-M}", "x_{n+M}", f"M = {length // 2}"


def _require_middle(length: int) -> None:
    require_odd(length, f"{length} samples have no middle one.", "length")
