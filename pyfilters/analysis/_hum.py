"""Finding mains hum and its harmonics in a record."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._units import format_number
from ..stages import SechNotch
from ._spectra import as_record, periodograms, welch_starts

_MAINS = (50.0, 60.0)  # Hz
_MAINS_TOLERANCE = 1.0  # Hz; takes in a generator's drift and a logger's clock error
_SEGMENT_SECONDS = 4.0  # longer, and the wander of the mains would smear its line
_SHORTEST_SECONDS = 0.25  # shorter, and 50 Hz cannot be told from 60 Hz
_HIGHEST_HARMONIC = 40
_HIGHEST_FOLDED_HARMONIC = 9  # more would cover the spectrum, and some would land on the signal's own peaks
_LEAST_SEPARATION = 1.0  # Hz; one notch takes out lines that are closer


@dataclass(frozen=True)
class Hum:
    """Mains hum as measured in a record.

    ``frequency`` is that of the mains, in Hz. For each of the ``harmonics`` present (1 is the fundamental), ``lines``
    says where it appears in the record, folded below Nyquist, and ``heights_db`` how far it stands above the spectrum
    beside it.
    """

    frequency: float
    lines: tuple[float, ...]
    harmonics: tuple[int, ...]
    heights_db: tuple[float, ...]

    def notch(self, *, width: float = 2.0) -> SechNotch:
        """A cascaded notch on every line, each ``width`` Hz wide at half gain."""
        return SechNotch(tuple(sorted(self.lines)), width=width)

    def __str__(self) -> str:
        parts = []
        for harmonic, line, height in zip(self.harmonics, self.lines, self.heights_db, strict=True):
            folded = f"harmonic {harmonic} folded below Nyquist, " if harmonic * self.frequency - line > 0.5 else ""
            parts.append(f"{format_number(line, 5)} Hz ({folded}{height:.0f} dB above the floor)")
        return f"Mains hum at {format_number(self.frequency, 4)} Hz, with lines at {', '.join(parts)}."


def find_hum(values: ArrayLike, fs: float) -> Hum | None:
    """The hum near 50 or 60 Hz in one channel sampled at ``fs`` Hz, or None if none stands out of the noise.

    A line counts when it is a narrow peak higher than noise would reach by chance, given the length of the record.
    Hum whose fundamental is already gone is recognised from two or more of its next four harmonics.
    """
    record = as_record(values, fs)
    # Sampled slower than this, hum would fold into the lower half of the band, where any tone could pass for it.
    possible = [mains for mains in _MAINS if fs > 4 / 3 * mains]
    if not possible or len(record) < _SHORTEST_SECONDS * fs:
        return None
    lines = _LineSpectrum.of(record, fs)
    for anchors in ((1,), (2, 3, 4, 5)):
        found = [hum for mains in possible if (hum := _hum_near(lines, mains, anchors))]
        if found:
            return max(found, key=lambda hum: max(hum.heights_db))
    return None


def _fold(frequency: ArrayLike, fs: float) -> Floats:
    """Where a frequency appears between 0 and Nyquist once it is sampled."""
    return np.abs((np.asarray(frequency) + fs / 2) % fs - fs / 2)


@dataclass(frozen=True)
class _Line:
    frequency: float  # before folding
    power: float
    height_db: float


@dataclass(frozen=True)
class _LineSpectrum:
    """An averaged spectrum over a whole period of frequency, so that it can be read beyond Nyquist."""

    power: Floats
    fs: float
    threshold_db: float

    @classmethod
    def of(cls, record: Floats, fs: float) -> "_LineSpectrum":
        length = min(len(record), round(_SEGMENT_SECONDS * fs)) // 2 * 2
        starts = welch_starts(record, length)
        power = periodograms(record, starts, length, "hann").mean(axis=0)
        power[[0, -1]] *= 2  # level with their neighbours, which count both signs of frequency
        # A noise-free signal has only round-off for a floor, and that is full of peaks.
        power = np.maximum(power, max(1e-14 * power.max(), 1e-26 * np.nanmax(np.abs(record)) ** 2, 1e-300))
        # Averaging steadies the floor. White noise passes this height in under one search in a thousand.
        threshold_db = 4.0 + 12.0 / math.sqrt(len(starts))
        return cls(np.concatenate([power, power[-2:0:-1]]), fs, threshold_db)

    @property
    def step(self) -> float:
        return self.fs / len(self.power)

    def line_near(self, frequency: float, tolerance: float) -> _Line | None:
        """The peak within ``tolerance`` of ``frequency``, if one stands clear of the spectrum on both sides."""
        near = np.arange(round((frequency - tolerance) / self.step), round((frequency + tolerance) / self.step) + 1)
        peak = int(near[np.argmax(self.power.take(near, mode="wrap"))])
        below, top, above = np.log(self.power.take([peak - 1, peak, peak + 1], mode="wrap"))
        beside = np.arange(max(3, round(0.75 / self.step)), max(8, round(5 / self.step)))
        floor = max(np.median(self.power.take(peak + side * beside, mode="wrap")) for side in (-1, 1))
        height_db = 10 * math.log10(math.exp(top) / floor)
        if height_db < self.threshold_db or top < max(below, above) or below == top == above:
            return None
        # The Hann window's main lobe is nearly Gaussian: a parabola through the logarithms finds its centre.
        centre = (peak + 0.5 * (below - above) / (below - 2 * top + above)) * self.step
        if abs(centre - frequency) > tolerance:
            return None
        return _Line(float(centre), math.exp(top), height_db)


def _hum_near(lines: _LineSpectrum, mains: float, anchors: tuple[int, ...]) -> Hum | None:
    """Measure the mains frequency on the strongest of the ``anchors`` harmonics, then collect the others."""
    seen = [
        (line, harmonic)
        for harmonic in anchors
        if harmonic == 1 or harmonic * mains < lines.fs / 2
        if (line := lines.line_near(harmonic * mains, harmonic * _MAINS_TOLERANCE))
    ]
    if not seen:
        return None
    strongest, harmonic = max(seen, key=lambda pair: pair[0].height_db)
    frequency = strongest.frequency / harmonic
    found = _harmonics_present(lines, frequency, strongest.power)
    if len(found.keys() & set(anchors)) < min(2, len(anchors)):
        return None
    return Hum(
        frequency=round(frequency, 3),
        lines=tuple(min(round(float(_fold(number * frequency, lines.fs)), 3), lines.fs / 2) for number in found),
        harmonics=tuple(found),
        heights_db=tuple(round(line.height_db, 1) for line in found.values()),
    )


def _harmonics_present(lines: _LineSpectrum, frequency: float, anchor_power: float) -> dict[int, _Line]:
    found: dict[int, _Line] = {}
    taken = [0.0]
    for harmonic in range(1, _HIGHEST_HARMONIC + 1):
        folded = harmonic > 1 and harmonic * frequency > lines.fs / 2 + lines.step
        if folded and harmonic > _HIGHEST_FOLDED_HARMONIC:
            break
        apparent = float(_fold(harmonic * frequency, lines.fs))
        if min(abs(apparent - other) for other in taken) < max(_LEAST_SEPARATION, 2 * lines.step):
            continue
        line = lines.line_near(harmonic * frequency, lines.step * (0.4 + 0.05 * harmonic))
        # A folded line has come through the anti-alias filter: one that is stronger than the hum itself is signal.
        if line and not (folded and line.power > anchor_power):
            found[harmonic] = line
            taken.append(apparent)
    return found
