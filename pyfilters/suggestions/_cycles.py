"""Cycles in a record: those of the calendar and the tides, and any that is strong."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._arrays import Flags, Floats
from .._units import NYQUIST, SECONDS
from ._record import Record
from ._spectrum import Spectrum

_DAY = SECONDS["day"]
PERIODS = {"tide": 12.4206 * SECONDS["hour"], "day": _DAY, "year": SECONDS["year"]}  # s; the tide's is the Moon's, M2

_FEWEST_CYCLES = 2.5
_LINE_REACH = 2.0  # cycles in the record, on each side of a line
_LINE_REACH_SHARE = 0.01  # of its frequency, if that is more: a natural cycle is not steady
_BACKGROUND_RATIO = 1.6  # of the frequencies between which a line's background is read, on each side
_STRONG_SHARE = 0.04  # of the variance about the straight line
_STRONG_HEIGHT = 12.0  # mean power over the background, for a line that may be anywhere
_NAMED_SHARE = 0.005
_NAMED_HEIGHT = 6.0  # for a line whose place is known
_PEAK_PER_MEAN = 2.5  # a line of few cycles fills one of its five bins; its peak counts for this many times less
_HIGHEST_HARMONIC = 12
_CLOSE_TO_SOLAR = 1 - _DAY / 2 / PERIODS["tide"]  # the Moon's tide is this much slower than the day's second harmonic
_SPARED = 0.07  # a gain further from both 0 and 1 neither keeps a cycle nor removes it, and its size misleads


@dataclass(frozen=True)
class Cycle:
    frequency: float
    variance: float
    name: str = ""  # a key of PERIODS
    harmonics: tuple[int, ...] = (1,)


def find_cycles(record: Record, spectrum: Spectrum) -> list[Cycle]:
    """The named cycles, the strongest first, and then the other strong lines."""
    named = sorted(_named_cycles(record, spectrum), key=lambda cycle: -cycle.variance)
    others = [
        line
        for line in _strong_lines(spectrum)
        if all(abs(line.frequency - cycle.frequency) > _reach(spectrum, cycle.frequency) for cycle in named)
    ]
    return named + others


def peaks_over_noise(spectrum: Spectrum, noise: float) -> list[Cycle]:
    """The strong peaks that even the best of all filters would keep. In a short record they may be unproved cycles."""
    peaks = []
    for frequency in _peaks(spectrum):
        power = spectrum.power[spectrum.bins(frequency - 1 / spectrum.size, frequency + 1 / spectrum.size)]
        variance = float((power - noise).sum() * spectrum.bin_share)
        if power.max() > noise / _SPARED and variance > _STRONG_SHARE * spectrum.variance:
            peaks.append(Cycle(frequency, variance))
    return peaks


def spares(gains: Floats) -> Flags:
    """Whether each of the cycles along the last axis is clearly kept or clearly removed."""
    sizes = np.abs(gains)
    return np.all((sizes > 1 - _SPARED) | (sizes < _SPARED), axis=-1)


def frequencies_of(cycles: list[Cycle]) -> Floats:
    return np.array([cycle.frequency for cycle in cycles])


def _named_cycles(record: Record, spectrum: Spectrum) -> list[Cycle]:
    if record.hertz is None:
        return []
    found = {}
    for name, period in PERIODS.items():
        frequency = 1 / (period * record.hertz)
        reach = _reach(spectrum, frequency)
        if name == "tide":
            reach = min(reach, max(_CLOSE_TO_SOLAR / 2 * frequency, 1 / spectrum.size))
        variance = _line_variance(spectrum, frequency, reach, _NAMED_HEIGHT)
        if variance > _NAMED_SHARE * spectrum.variance:
            found[name] = Cycle(frequency, variance, name, _harmonics(spectrum, frequency))
    if "tide" in found and "day" in found and not _is_lunar(spectrum, found["tide"], found["day"]):
        del found["tide"]
    return list(found.values())


def _is_lunar(spectrum: Spectrum, tide: Cycle, day: Cycle) -> bool:
    """Whether the half-daily line is the Moon's, and not a harmonic of the day that is too near to tell from it."""
    resolved = _CLOSE_TO_SOLAR * tide.frequency * spectrum.size > _LINE_REACH
    if not resolved:
        return tide.variance > day.variance
    solar = spectrum.bins(2 * day.frequency - 1 / spectrum.size, 2 * day.frequency + 1 / spectrum.size)
    return tide.variance > spectrum.power[solar].sum() * spectrum.bin_share


def _harmonics(spectrum: Spectrum, frequency: float) -> tuple[int, ...]:
    numbers = [number for number in range(2, _HIGHEST_HARMONIC + 1) if number * frequency <= NYQUIST]
    reach = _reach(spectrum, frequency)
    background = 0.4 * frequency  # clear of the next harmonic
    return 1, *(n for n in numbers if _line_variance(spectrum, n * frequency, reach, _NAMED_HEIGHT / 2, background))


def _peaks(spectrum: Spectrum) -> Iterator[float]:
    """The frequency of the highest bin around each of the strongest bands, from the strongest down."""
    bands = spectrum.bands
    # A line may be shared between neighbouring bands.
    variances = np.convolve(bands.variances, np.ones(3), "same")
    for band in np.argsort(variances)[::-1]:
        if variances[band] < _STRONG_SHARE * spectrum.variance / 2:
            break
        near = spectrum.bins(*bands.frequencies[np.clip([band - 1, band + 1], 0, variances.size - 1)])
        yield float(near[np.argmax(spectrum.power[near])] / spectrum.length)


def _strong_lines(spectrum: Spectrum) -> list[Cycle]:
    lines: list[Cycle] = []
    for frequency in _peaks(spectrum):
        reach = _reach(spectrum, frequency)
        if any(abs(frequency - line.frequency) <= 2 * reach for line in lines):
            continue
        variance = _line_variance(spectrum, frequency, reach, _STRONG_HEIGHT)
        if variance > _STRONG_SHARE * spectrum.variance:
            lines.append(Cycle(frequency, variance))
    return lines


def _reach(spectrum: Spectrum, frequency: float) -> float:
    return min(max(_LINE_REACH / spectrum.size, _LINE_REACH_SHARE * frequency), frequency / 3)


def _line_variance(
    spectrum: Spectrum, frequency: float, reach: float, height: float, background: float | None = None
) -> float:
    """The variance of a line, or 0 unless its mean power is ``height`` times that on both sides of it."""
    if frequency * spectrum.size < _FEWEST_CYCLES or frequency > NYQUIST:
        return 0.0
    lowest, highest = frequency / _BACKGROUND_RATIO - reach, frequency * _BACKGROUND_RATIO + reach
    if background is not None:
        lowest, highest = frequency - reach - background, frequency + reach + background
    sides = [spectrum.level(lowest, frequency - reach), spectrum.level(frequency + reach, highest)]
    level = np.fmax.reduce(sides)
    power = spectrum.power[spectrum.bins(frequency - reach, frequency + reach)]
    if not power.size:
        return 0.0
    standing = power.mean()
    if reach <= _LINE_REACH / spectrum.size:
        standing = max(standing, power.max() / _PEAK_PER_MEAN)
    if not standing > height * level:
        return 0.0
    return float((power - level).sum() * spectrum.bin_share)
