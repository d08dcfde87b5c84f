"""Spectral lines before and after filtering: whether one stands out, and its amplitude."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Floats

Spectra = tuple[Floats, Floats, Floats]  # frequencies, and the power before and after under a Hann taper

# A line's half-width: a Hann taper's main lobe with a bin to spare, or what the mains wanders by.
_LOBE_BINS, _WANDER = 3, 0.006
_FLOOR_WIDTHS = 4  # the floor is the median out to this many half-widths
_STANDS_OUT = 20  # times the floor: a bin of one periodogram of noise gets there once in a million
_ROUND_OFF = 1e-10  # of the highest bin. A noise-free record has only round-off for a floor, which is full of peaks
# A line is gone below the first share of its amplitude, or below the second if it has sunk into the floor.
_GONE, _SUNK = 0.01, 1 / 3
_SAME = 0.05


@dataclass(frozen=True)
class Line:
    """The amplitude of the sinusoid at a frequency, over and above the floor of the spectrum there."""

    frequency: float
    peak: int  # its highest bin
    before: float
    after: float
    stood_out: bool
    stands_out: bool
    is_hum: bool
    aimed_at: bool = True  # whether a notch lies on it

    @classmethod
    def near(cls, frequency: float, spectra: Spectra, *, is_hum: bool = False) -> Self:
        """The highest line within a half-width of ``frequency``."""
        frequencies, before, after = spectra
        step = float(frequencies[1])
        half = max(_LOBE_BINS, math.ceil(_WANDER * frequency / step))
        bins = np.arange(len(frequencies))
        near = bins[np.abs(bins - round(frequency / step)) < half]
        peak = int(near[before[near].argmax()])
        distance = np.abs(bins - peak)
        own, beside = distance <= half, (distance > half) & (distance <= _FLOOR_WIDTHS * half)

        def measured(power: Floats) -> tuple[float, bool]:
            floor = float(np.median(power[beside])) if beside.any() else math.inf
            amplitude = math.sqrt(2 * step * max(float(np.sum(power[own] - floor)), 0.0))
            return amplitude, bool(power[peak] > max(_STANDS_OUT * floor, _ROUND_OFF * before.max()))

        (size, stood_out), (left, stands_out) = measured(before), measured(after)
        is_peak = peak > 1 and before[peak] == before[own].max()  # not the flank of a neighbour, or of a trend
        if stood_out and is_peak and not is_hum:
            frequency = float(np.average(frequencies[own], weights=before[own]))
        return cls(frequency, peak, size, left, size > 0 and (is_hum or (stood_out and is_peak)), stands_out, is_hum)

    @property
    def gone(self) -> bool:
        return self.after <= (_GONE if self.stands_out else _SUNK) * self.before

    def matters_beside(self, strongest: "Line") -> bool:
        """Whether more is left of this line than would count as gone in the strongest."""
        return self.after > _GONE * strongest.before

    @property
    def changed(self) -> bool:
        return abs(self.after - self.before) > _SAME * self.before
