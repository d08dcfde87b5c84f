"""A new sampling rate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._errors import DesignError
from ..._limits import MAX_WEIGHTS
from ..._units import format_frequency, format_number
from ...settings import setting
from .._axis import Axis
from .._base import Stage, Step
from .._operation import Operation, Record
from .._rate import Rate
from .._sinc import WindowedSinc
from ._interpolation import SINC_BETA, SINC_CUTOFF, SINC_HALF_WIDTH, Interpolator, spline_means

_LARGEST_FALL = 10**8  # old samples for each new one: a thousand a second, to one a day
_LONGEST_DIRECT = 1024  # old samples for each new one; beyond, the weights would outnumber most records' samples
_AFTER_FIRST_STEP = 128  # samples for each new one that then remain. That step's gain is within 0.001 dB of 1
_LARGEST_RISE = 10_000
_MOST_SAMPLES = 2**27  # a gigabyte
_ON_A_SAMPLE = 1e-6  # of a sample: a new time that is this near an old one is the same time


@dataclass(frozen=True)
class Resample(Step):
    """Change to any other sampling rate, with an anti-alias filter that shifts nothing.

    The gain is within 0.01 dB of 1 up to 0.8 of the lower Nyquist frequency, and 80 dB down from that frequency on.
    The new samples start at the first old one and end by the last. One that falls in a gap is blank, unless the gap
    is shorter than a new step.

    It comes last in a chain. Use ``Design.filter``, which returns the new times too; ``Design.apply`` refuses it.

    Examples
    --------
    >>> series = pf.Series.from_arrays({"level": np.ones(1000)}, fs=100)
    >>> slower = pf.Design([pf.Resample(10)], fs=100, unit="s").filter(series)
    >>> slower.fs, len(slower.time)
    (10.0, 100)
    """

    type = "resample"
    title = "Resample"
    advice = "Changes the sampling rate, and first removes what the new rate cannot hold. It comes last."
    purposes = ("resample",)
    changes_axis = comes_last = keeps_angles = True
    sees_angles = "vectors"

    fs: float = field(metadata=setting("New rate", "frequency", "Samples per unit of time or distance in the result."))

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(fs / 2)

    def realize(self, rate: Rate) -> "Resampler":
        step = rate.fs / self.fs
        if not 1 / _LARGEST_RISE <= step <= _LARGEST_FALL:
            limits = f"{rate.text(rate.fs / _LARGEST_FALL)} to {rate.text(rate.fs * _LARGEST_RISE)}"
            raise DesignError(
                f"From {rate.text(rate.fs)}, one resampling can reach {limits}, not {rate.text(self.fs)}. "
                "Check the new rate and its unit.",
                parameter="fs",
            )
        return Resampler(step, self.fs)

    def as_filter(self, fs: float) -> Stage | None:
        step = fs / self.fs
        length = 2 * round(SINC_HALF_WIDTH * max(step, 1)) + 1
        if length > MAX_WEIGHTS:
            return None
        cutoff = SINC_CUTOFF / 2 * min(fs, self.fs)
        return WindowedSinc("lowpass", cutoff, length, ("kaiser", SINC_BETA), muted=self.muted)

    def formula(self) -> tuple[str, ...]:
        return (
            r"y_k = \sum_n x_n \, b(k / f_{new} - n / f_s), \quad f_0 = \min(f_s, f_{new})",
            rf"b(t) \propto \mathrm{{sinc}}({SINC_CUTOFF} f_0 t) \left[I_0\left({SINC_BETA} "
            rf"\sqrt{{1 - (f_0 t / {SINC_HALF_WIDTH})^2}}\right) - 1\right]",
        )

    def describe(self, unit: str | None) -> str:
        rate = format_frequency(self.fs, unit) if unit == "s" else f"{format_number(self.fs)} per {unit or 'unit'}"
        return f"a resampling to {rate} (Kaiser-windowed sinc, 80 dB down from the lower Nyquist frequency)"


@dataclass(frozen=True)
class Resampler(Operation):
    """New samples that are ``step`` of the old ones apart, which is ``fs`` per unit."""

    whole_record = True

    step: float
    fs: float

    def new_rate(self, fs: float) -> float:
        return self.fs

    def new_axis(self, axis: Axis) -> Axis:
        series = axis.series
        length = len(axis.time) if series.regular else round((axis.time[-1] - axis.time[0]) * axis.fs) + 1
        return Axis(series.with_rate({"": np.broadcast_to(0.0, self.count(length))}, self.fs))

    @property
    def reach(self) -> tuple[int, int]:
        reach = 0 if self._same_rate else Interpolator(self.step).reach
        return reach, reach

    def count(self, length: int) -> int:
        """How many new samples lie within ``length`` old ones."""
        if self._same_rate or not length:
            return length
        count = math.floor((length - 1 + _ON_A_SAMPLE) / self.step) + 1
        if count > max(_MOST_SAMPLES, length):
            raise DesignError(
                f"The new rate would give {count:,} samples, and the limit is {_MOST_SAMPLES:,}. Choose a lower one.",
                parameter="fs",
            )
        return count

    def nearest(self, length: int) -> Indices:
        """The old sample nearest to each new one."""
        return np.minimum(np.rint(self.step * np.arange(self.count(length))), length - 1).astype(np.intp)

    def run(self, record: Record) -> Floats:
        if self._same_rate:
            return record.values.copy()
        count = self.count(len(record.values))
        pieces = list(self._pieces(record))
        if len(pieces) == 1 and len(pieces[0][1]) == count:  # the usual case needs no second copy
            result = pieces[0][1]
        else:
            result = np.full(count, np.nan)
            for first, values in pieces:
                result[first : first + len(values)] = values
        missing = np.isnan(record.values)
        if missing.any() and not record.keep_filled:
            result[self._in_gaps(missing, len(result))] = np.nan
        return result

    @property
    def _same_rate(self) -> bool:
        return math.isclose(self.step, 1, rel_tol=1e-12)

    @property
    def _first_factor(self) -> int:
        """By how much a quick first step lowers the rate."""
        return int(self.step // _AFTER_FIRST_STEP) if self.step > _LONGEST_DIRECT else 1

    @cached_property
    def _interpolator(self) -> Interpolator:
        return Interpolator(self.step / self._first_factor)

    def _pieces(self, record: Record) -> Iterator[tuple[int, Floats]]:
        """The new samples within each stretch, with the index of the first."""
        factor = self._first_factor
        padding = self.reach if factor == 1 else (2 * factor, 3 * factor - 1)
        for start, stop, row in record.extended(padding):
            first = max(math.ceil((start - _ON_A_SAMPLE) / self.step), 0)
            count = self.count(stop) - first
            if count > 0:
                padded = row if factor == 1 else record.extension(spline_means(row, factor), self._interpolator.reach)
                yield first, self._interpolator(padded, max(first * self.step - start, 0) / factor, count)

    def _in_gaps(self, missing: Flags, count: int) -> Flags:
        """Which new samples lie in a gap. One that is shorter than their step leaves data for each, so blanks none."""
        bounds = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
        bounds = bounds[bounds[:, 1] - bounds[:, 0] >= self.step - _ON_A_SAMPLE]
        between_neighbours = bounds + np.array([_ON_A_SAMPLE - 1, -_ON_A_SAMPLE])
        return np.searchsorted(between_neighbours.ravel(), self.step * np.arange(count)) % 2 == 1
