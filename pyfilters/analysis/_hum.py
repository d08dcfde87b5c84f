"""Finding mains hum and its harmonics in a record."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Indices
from .._units import format_number
from ..stages import SechNotch
from ._harmonics import harmonics_in_step
from ._spectra import as_record, periodograms, welch_starts

MAINS = (50.0, 60.0)  # Hz
_MAINS_TOLERANCE = 1.0  # Hz; takes in a generator's drift and a logger's clock error
_LEAST_RATE = 4 / 3  # times the mains; slower, and hum folds into the lower half of the band, where any tone could lie
_SEGMENT_SECONDS = 4.0  # longer, and the wander of the mains would smear its line
_SHORTEST_SECONDS = 0.25  # shorter, and 50 Hz cannot be told from 60 Hz
_HIGHEST_HARMONIC = 40
_HIGHEST_FOLDED_HARMONIC = 9  # more would cover the spectrum, and some would land on the signal's own peaks
_HIGHEST_SHARING = 7  # a higher harmonic that folds onto a lower one is too weak to matter
_LEAST_SEPARATION = 1.0  # Hz; one notch takes out lines that are closer

# A line must stand this far above the floor: white noise does so in under one search in a thousand.
_HEIGHT_DB, _HEIGHT_DB_OF_ONE_SEGMENT = 4.0, 12.0
# The floor is read on each side of a line, between these distances from it: in Hz, and at least in bins.
_FLOOR_FROM, _FLOOR_TO = 0.75, 5.0
_FLOOR_FROM_BINS, _FLOOR_TO_BINS = 3, 8
# A noise-free signal has only round-off for a floor, and that is full of peaks.
_ROUND_OFF_OF_PEAK, _ROUND_OFF_OF_VALUES = 1e-14, 1e-26
# A steady harmonic is sought this many bins from its place, and further for each multiple of the error in the mains.
_PLACE_BINS, _PLACE_BINS_PER_HARMONIC = 0.4, 0.05

_HANN_SPREAD = 1 / 3  # bins²: the variance in frequency of a steady tone's power under a Hann taper
_SPREAD_DOUBT = 0.03  # bins²: the least excess over that which is believed
_SPREAD_DOUBT_IN_NOISE = 1.5  # bins², times the ratio of the floor's amplitude to the line's, in one segment
_CLEAR_OF_FLOOR = 4.0  # times the floor: the bins that are taken for a line's own
_SWING_PER_WANDER = 2.0  # the furthest that the frequency strays, over its standard deviation
_WANDERING = 0.05  # Hz; from here a notch 2 Hz wide leaves more of the third harmonic than a canceller does


@dataclass(frozen=True)
class Hum:
    """Mains hum as measured in a record by `find_hum`.

    Attributes
    ----------
    frequency : float
        The mean frequency of the mains, in Hz.
    lines : tuple of float
        Where each harmonic appears in the record, in Hz, folded below the Nyquist frequency. Two may share a place.
    harmonics : tuple of int
        The harmonics that are present; 1 is the fundamental.
    heights_db : tuple of float
        How far each line stands above the spectrum beside it, in dB.
    wander : float
        The standard deviation of the mains frequency, in Hz, from the width of its line. 0 if none can be measured.

    Examples
    --------
    >>> import pyfilters as pf
    >>> pf.Hum(50.0, lines=(50.0, 150.0), harmonics=(1, 3), heights_db=(40.0, 20.0)).notch().frequencies
    (50.0, 150.0)
    """

    frequency: float
    lines: tuple[float, ...]
    harmonics: tuple[int, ...]
    heights_db: tuple[float, ...]
    wander: float = 0.0

    @property
    def wanders(self) -> bool:
        """Whether the mains strays too far for a fixed notch, so that the canceller suits it better."""
        return self.wander >= _WANDERING

    def notch(self, *, width: float = 2.0) -> SechNotch:
        """Make one stage with a fixed notch on every line.

        Parameters
        ----------
        width : float
            The full width of each notch at half gain, in Hz.

        Returns
        -------
        SechNotch
            For a design whose unit is seconds.

        Examples
        --------
        >>> import pyfilters as pf
        >>> pf.Hum(60.0, lines=(60.0,), harmonics=(1,), heights_db=(30.0,)).notch(width=1).width
        1.0
        """
        return SechNotch(tuple(sorted(self.lines[index] for index in distinct_lines(self))), width=width)

    def __str__(self) -> str:
        parts = []
        for harmonic, line, height in zip(self.harmonics, self.lines, self.heights_db, strict=True):
            detail = f"{height:.0f} dB above the floor"
            if harmonic * self.frequency - line > _LEAST_SEPARATION / 2:
                detail = f"harmonic {harmonic} folded below Nyquist, {detail}"
            parts.append(f"{format_number(line, 5)} Hz ({detail})")
        mains = f"{format_number(self.frequency, 4)} Hz"
        if self.wanders:
            mains += f", wandering by {format_number(self.wander, 1)} Hz"
        return f"Mains hum at {mains}, with lines at {', '.join(parts)}."


def find_hum(values: ArrayLike, fs: float) -> Hum | None:
    """Measure the mains hum near 50 or 60 Hz in one channel.

    A line counts when it is a narrow peak higher than noise would reach by chance, given the length of the record.
    Hum whose fundamental is already gone is recognised from two or more of its next four harmonics.

    Parameters
    ----------
    values : array_like
        Evenly spaced samples; NaN where one is missing.
    fs : float
        The sampling rate, in Hz.

    Returns
    -------
    Hum or None
        None if no line stands out, the record is under 0.25 s, or the rate is under 4/3 of the mains frequency.

    Examples
    --------
    >>> import pyfilters as pf
    >>> from pyfilters import signals
    >>> series = signals.MainsHum(frequency=60).generate()
    >>> hum = pf.find_hum(series.channels["Mains hum"], series.fs)
    >>> round(hum.frequency), hum.harmonics
    (60, (1, 2, 3))
    """
    record = as_record(values, fs)
    possible = [mains for mains in MAINS if fs > _LEAST_RATE * mains]
    if not possible or len(record) < _SHORTEST_SECONDS * fs:
        return None
    lines = _LineSpectrum.of(record, fs)
    for anchors in ((1,), (2, 3, 4, 5)):
        candidates = (_hum_near(lines, mains, anchors) for mains in possible)
        found = [hum for hum in candidates if hum is not None]
        if found:
            strongest = max(found, key=lambda hum: max(hum.heights_db))
            return _with_true_harmonics(strongest, record, fs)
    return None


def folded(frequency: float, fs: float) -> float:
    """Where a frequency appears between 0 and Nyquist once it is sampled."""
    return abs((frequency + fs / 2) % fs - fs / 2)


def distinct_lines(hum: Hum) -> list[int]:
    """The indices of the lines that need a notch of their own, because no earlier line lies close by."""
    return [
        index
        for index, line in enumerate(hum.lines)
        if all(abs(line - earlier) >= _LEAST_SEPARATION for earlier in hum.lines[:index])
    ]


def _with_true_harmonics(hum: Hum, record: Floats, fs: float) -> Hum:
    """Tell apart the harmonics of wandering hum that fold onto one line, as 100 and 150 Hz do at a rate of 250.

    To a notch they are the same. But they wander differently, so the canceller must be given the right ones.
    """
    if not hum.wanders or hum.harmonics[0] != 1:
        return hum
    heights = {1: hum.heights_db[0]}
    for harmonic, line, height in list(zip(hum.harmonics, hum.lines, hum.heights_db, strict=True))[1:]:
        others = range(harmonic + 1, _HIGHEST_SHARING + 1)
        sharing = [other for other in others if abs(folded(other * hum.frequency, fs) - line) < _LEAST_SEPARATION]
        present = [harmonic]
        if sharing:
            present = harmonics_in_step(record, hum.frequency / fs, [harmonic, *sharing])
        heights.update(dict.fromkeys(present, height))
    harmonics = tuple(sorted(heights))
    return dataclasses.replace(
        hum,
        lines=tuple(_place(harmonic * hum.frequency, fs) for harmonic in harmonics),
        harmonics=harmonics,
        heights_db=tuple(heights[harmonic] for harmonic in harmonics),
    )


def _place(frequency: float, fs: float) -> float:
    """Where a line appears, as it is reported."""
    return min(round(folded(frequency, fs), 3), fs / 2)


@dataclass(frozen=True)
class _Line:
    frequency: float  # before folding
    power: float
    floor: float

    @property
    def height_db(self) -> float:
        return 10 * math.log10(self.power / self.floor)


@dataclass(frozen=True)
class _LineSpectrum:
    """An averaged spectrum over a whole period of frequency, so that it can be read beyond Nyquist."""

    power: Floats
    fs: float
    segments: int

    @classmethod
    def of(cls, record: Floats, fs: float) -> "_LineSpectrum":
        length = min(len(record), round(_SEGMENT_SECONDS * fs)) // 2 * 2
        starts = welch_starts(record, length)
        power = periodograms(record, starts, length, "hann").mean(axis=0)
        power[[0, -1]] *= 2  # level with their neighbours, which count both signs of frequency
        largest = max(np.nanmax(record), -np.nanmin(record))
        round_off = max(_ROUND_OFF_OF_PEAK * power.max(), _ROUND_OFF_OF_VALUES * largest**2, np.finfo(float).tiny)
        power = np.maximum(power, round_off)
        return cls(np.concatenate([power, power[-2:0:-1]]), fs, len(starts))

    @property
    def threshold_db(self) -> float:
        return _HEIGHT_DB + _HEIGHT_DB_OF_ONE_SEGMENT / math.sqrt(self.segments)  # averaging steadies the floor

    @property
    def step(self) -> float:
        return self.fs / len(self.power)

    def line_near(self, frequency: float, tolerance: float, smear: float = 0.0) -> _Line | None:
        """The peak within ``tolerance`` of ``frequency``, if one stands clear of the spectrum on both sides.

        A wandering line is spread over ``smear`` each way. Its peak may lie anywhere in that, and its floor beyond it.
        """
        near = self._bins(frequency - tolerance - smear, frequency + tolerance + smear)
        peak = int(near[np.argmax(self._at(near))])
        below, top, above = np.log(self._at([peak - 1, peak, peak + 1]))
        if top < max(below, above) or below == top == above:
            return None
        # The Hann window's main lobe is nearly Gaussian: a parabola through the logarithms finds its centre.
        centre = (peak + 0.5 * (below - above) / (below - 2 * top + above)) * self.step
        line = _Line(float(centre), math.exp(top), self._floor_beside(peak, smear))
        if line.height_db < self.threshold_db or abs(centre - frequency) > tolerance + smear:
            return None
        return line

    def mean_and_wander(self, line: _Line) -> tuple[float, float]:
        """The mean frequency of a line's power, and its standard deviation beyond that of a steady tone."""
        reach = max(_MAINS_TOLERANCE, 2 * self.step)
        bins = self._bins(line.frequency - reach, line.frequency + reach)
        power = self._at(bins)
        own = np.where(power > _CLEAR_OF_FLOOR * line.floor, power - line.floor, 0)
        meets_its_image = abs(line.frequency - self.fs / 2) < reach
        if meets_its_image or not own.any():
            return line.frequency, 0.0
        mean = np.average(bins, weights=own)
        excess = np.average((bins - mean) ** 2, weights=own) - _HANN_SPREAD
        noise = math.sqrt(line.floor / line.power / self.segments)
        if excess < _SPREAD_DOUBT + _SPREAD_DOUBT_IN_NOISE * noise:
            return line.frequency, 0.0
        return float(mean * self.step), math.sqrt(excess) * self.step

    def _floor_beside(self, peak: int, smear: float) -> float:
        nearest = max(_FLOOR_FROM_BINS, round(_FLOOR_FROM / self.step))
        furthest = max(_FLOOR_TO_BINS, round(_FLOOR_TO / self.step))
        distances = np.arange(nearest, furthest) + round(2 * smear / self.step)
        return float(max(np.median(self._at(peak + side * distances)) for side in (-1, 1)))

    def _bins(self, low: float, high: float) -> Indices:
        return np.arange(round(low / self.step), round(high / self.step) + 1)

    def _at(self, bins: ArrayLike) -> Floats:
        return self.power.take(np.asarray(bins, dtype=np.intp), mode="wrap")


def _hum_near(lines: _LineSpectrum, mains: float, anchors: tuple[int, ...]) -> Hum | None:
    """Measure the mains frequency on the strongest of the ``anchors`` harmonics, then collect the others."""
    seen = {}
    for harmonic in anchors:
        if harmonic == 1 or harmonic * mains < lines.fs / 2:
            line = lines.line_near(harmonic * mains, harmonic * _MAINS_TOLERANCE)
            if line:
                seen[harmonic] = line
    if not seen:
        return None
    anchor = max(seen, key=lambda harmonic: seen[harmonic].height_db)
    frequency, wander = (value / anchor for value in lines.mean_and_wander(seen[anchor]))
    found = _harmonics_present(lines, frequency, wander, seen[anchor].power)
    if len(found.keys() & set(anchors)) < min(2, len(anchors)):
        return None
    return Hum(
        frequency=round(frequency, 3),
        lines=tuple(_place(number * frequency, lines.fs) for number in found),
        harmonics=tuple(found),
        heights_db=tuple(round(line.height_db, 1) for line in found.values()),
        wander=round(wander, 3),
    )


def _harmonics_present(lines: _LineSpectrum, frequency: float, wander: float, anchor_power: float) -> dict[int, _Line]:
    found: dict[int, _Line] = {}
    taken = [0.0]
    for harmonic in range(1, _HIGHEST_HARMONIC + 1):
        is_folded = harmonic > 1 and harmonic * frequency > lines.fs / 2 + lines.step
        if is_folded and harmonic > _HIGHEST_FOLDED_HARMONIC:
            break
        apparent = folded(harmonic * frequency, lines.fs)
        smear = harmonic * _SWING_PER_WANDER * wander
        if min(abs(apparent - other) for other in taken) < max(_LEAST_SEPARATION, 2 * lines.step) + smear:
            continue
        tolerance = lines.step * (_PLACE_BINS + _PLACE_BINS_PER_HARMONIC * harmonic)
        if not is_folded:  # the harmonics may be strongest at a time when the mains is a little off its mean
            tolerance = max(tolerance, min(harmonic * _WANDERING, _LEAST_SEPARATION / 4))
        line = lines.line_near(harmonic * frequency, tolerance, smear)
        # A folded line has come through the anti-alias filter: one that is stronger than the hum itself is signal.
        if line and not (is_folded and line.power > anchor_power):
            found[harmonic] = line
            taken.append(apparent)
    return found
