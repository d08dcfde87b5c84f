"""Whether the hum in a record is worth removing, and the stage that does it with the least harm."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats, Indices
from ..analysis import MAINS, Hum, distinct_lines, find_hum, folded
from ..design import Design
from ..stages import MAD_TO_SIGMA, WIDTH_PER_C, HumCanceller, SechNotch, SeriesStage
from ._noise import roughness
from ._readings import LEAP, Readings, probed
from ._record import Record
from ._shapes import has_steps
from ._spectrum import Spectrum

_WIDEST = 8.0  # Hz, of a notch at half gain; a half of that is tried too, and so on
_WIDTH_TIMES_DURATION = 7.0  # the least: a narrower notch would reach over a third of the record
_OWN_BAND = 1.0  # Hz on each side of a steady line, within which the power above the background is hum
_BACKGROUND_BAND = 4.0  # Hz beyond that, where the background is read
_SWING_PER_WANDER = 2.5  # how far a wandering line spreads, over its standard deviation
_RESOLVED = 3  # cycles in the record: the least half-width of a line
_WORTHWHILE = 1.5  # the hum that a notch removes, over the signal that goes with it
_ABOVE_DRIFT = 0.2  # Hz
_NEXT_TO_NOTHING = 1e-5  # of the variance; a signal under hum a hundred times its size has more
_SQUARE_FIFTH = 0.025  # of the fundamental's power; a square wave's fifth harmonic has 0.04, flat-topped hum's far less
_SHAPE_SAMPLES = 2**14  # show the shape of a wave
_USUAL_OFFSET = 0.5  # Hz; a grid stays within 0.2, and a logger's clock may add as much
_LONGEST_SERIES = 30  # the highest harmonic of a periodic signal that could be taken for hum
_FELLOW_LINE = 0.2  # of the line's power: what its neighbours in such a series have at least
_FELLOW_HEIGHT = 30  # times the background ...
_FELLOW_BACKGROUND = 30  # ... which is read over this many cycles in the record on each side


@dataclass(frozen=True, eq=False)
class _Line:
    """One harmonic of the hum, and the bins around it."""

    harmonic: int
    frequency: float  # Hz, folded
    bins: Indices
    offsets: Floats  # Hz from the line
    excess: Floats  # the variance of the hum in each bin
    background: float  # the variance of the rest in one bin

    @property
    def variance(self) -> float:
        return max(float(self.excess.sum()), 0.0)

    def balance(self, width: float) -> tuple[float, float]:
        """The variance of the hum that a notch removes, and of the signal that goes with it."""
        removed = 1 / np.cosh(np.minimum(np.pi**2 * WIDTH_PER_C * np.abs(self.offsets) / width, 50))
        return float(self.excess @ (1 - (1 - removed) ** 2)), self.background * float(removed @ removed)


@dataclass(frozen=True, eq=False)
class HumRemoval:
    """The lines that are worth removing. ``is_signal`` if they are all that the record holds."""

    hum: Hum
    lines: list[_Line]
    width: float  # Hz
    hertz_per_unit: float  # Hz in one cycle per unit of the record's axis
    is_signal: bool

    @property
    def variance(self) -> float:
        return sum(line.variance for line in self.lines)

    def stage(self, below: float = np.inf) -> SeriesStage:
        """The canceller if the mains wanders, else a notch. Of lines above ``below`` Hz only the strongest is kept."""
        strongest = max(self.lines, key=lambda line: line.variance)
        lines = [line for line in self.lines if line.frequency < below or line is strongest]
        if self.hum.wanders:
            return HumCanceller(self.hum.frequency / self.hertz_per_unit, self.hum.harmonics)
        notch = SechNotch(sorted(line.frequency for line in lines), self.width)
        return notch.rescaled(1 / self.hertz_per_unit)

    def taken_from(self, spectrum: Spectrum) -> Spectrum:
        """The spectrum with each line brought down to its background."""
        transform = spectrum.transform.copy()
        for line in self.lines:
            own = line.bins[line.excess > 0]
            transform[own] *= np.sqrt(line.background / (line.background + line.excess[line.excess > 0]))
        return dataclasses.replace(spectrum, transform=transform)


def mains_in(record: Record) -> Hum | None:
    """The hum, unless it is one steady line that lies further from 50 and 60 Hz than the mains does."""
    hum = find_hum(record.measured, record.hertz) if record.hertz else None
    if hum is None or len(hum.lines) > 1 or hum.wanders:
        return hum
    return hum if min(abs(hum.frequency - mains) for mains in MAINS) <= _USUAL_OFFSET else None


def hides_spikes(readings: Readings, hum: Hum) -> bool:
    """Whether hum makes most of the steps between samples, and a few samples stand out once it is cancelled."""
    assert readings.hertz
    cancelling = np.ones(1)
    for _, line in sorted(zip(hum.heights_db, hum.lines, strict=True))[-2:]:
        cancelling = np.convolve(cancelling, [1, -2 * np.cos(2 * np.pi * line / readings.hertz), 1])
    cancelling = np.convolve(cancelling, [1, -1])
    rest = np.abs(np.convolve(readings.values, cancelling / np.linalg.norm(cancelling), "valid"))
    usual = MAD_TO_SIGMA * np.median(probed(rest))
    return bool(usual < readings.usual_step / 2 and rest.max() > LEAP * usual)


def plan_hum_removal(record: Record, spectrum: Spectrum, hum: Hum) -> HumRemoval | None:
    """None if there is so little hum that any notch would take more signal than hum."""
    hertz = record.hertz
    assert hertz
    lines = [_line(spectrum, hertz, hum, index) for index in distinct_lines(hum)]
    least_width = min(max(_WIDTH_TIMES_DURATION * hertz / record.size, _OWN_BAND / 2), _WIDEST)
    widths = (_WIDEST / 2 ** np.arange(np.log2(_WIDEST / least_width) // 1, -1, -1)).tolist()
    width = max(widths, key=lambda width: sum(_gain(line, width) for line in lines))
    worthwhile = [line for line in lines if _gain(line, width) > 0]
    if not worthwhile or _is_one_of_a_series(spectrum, worthwhile[0].frequency / hertz):
        return None
    variance = sum(line.variance for line in worthwhile)
    bands = spectrum.bands
    if variance < _NEXT_TO_NOTHING * bands.variances[bands.frequencies * hertz > _ABOVE_DRIFT].sum():
        return None
    share = variance / (spectrum.variance + spectrum.line_variance)
    is_signal = share > 1 / 2 and _is_square(record, spectrum, worthwhile)
    is_signal |= share > 1 / 2 and _is_all_there_is(record, worthwhile, width)
    return HumRemoval(hum, worthwhile, width, hertz / record.fs, is_signal)


def _is_square(record: Record, spectrum: Spectrum, lines: list[_Line]) -> bool:
    """Whether the wave moves in steps, as that of a generator set to 50 Hz does, and the mains does not."""
    variances = {line.harmonic: line.variance for line in lines}
    if variances.get(5, 0.0) <= _SQUARE_FIFTH * variances.get(1, np.inf):
        return False
    piece = dataclasses.replace(record, values=record.values[:_SHAPE_SAMPLES], present=record.present[:_SHAPE_SAMPLES])
    return has_steps(piece, roughness(piece, spectrum))


def _is_all_there_is(record: Record, lines: list[_Line], width: float) -> bool:
    """Whether next to nothing is left without the lines, as in a trace of the mains itself."""
    assert record.hertz
    piece = record.values[: round(2 * _WIDTH_TIMES_DURATION * record.hertz / min(width, _OWN_BAND))]
    notch = Design([SechNotch(sorted(line.frequency for line in lines), width)], record.hertz)
    if sum(notch.reach) >= piece.size:
        return False
    settled = notch.apply(piece)[piece.size // 2 :]  # a circuit may take a while to settle
    return bool(settled.var() < _NEXT_TO_NOTHING * piece.var())


def _gain(line: _Line, width: float) -> float:
    removed, lost = line.balance(width)
    return removed - _WORTHWHILE * lost if removed > _WORTHWHILE * lost else 0.0


def _line(spectrum: Spectrum, hertz: float, hum: Hum, index: int) -> _Line:
    harmonic, frequency = hum.harmonics[index], hum.lines[index]
    own = max(_OWN_BAND + _SWING_PER_WANDER * harmonic * hum.wander, _RESOLVED * hertz / spectrum.size)
    reach = own + max(_BACKGROUND_BAND, 2 * own)
    bins = spectrum.bins((frequency - reach) / hertz, (frequency + reach) / hertz)
    offsets = bins * hertz / spectrum.length - frequency
    variances = spectrum.power[bins] * spectrum.bin_share
    inside = np.abs(offsets) <= own
    background = float(variances[~inside].mean())
    return _Line(harmonic, frequency, bins, offsets, np.where(inside, variances - background, 0.0), background)


def _is_one_of_a_series(spectrum: Spectrum, frequency: float) -> bool:
    """Whether the line is a harmonic of a slower periodic signal, as 60 Hz is of a square wave at 20 Hz."""
    reach = _RESOLVED / spectrum.size
    around = _FELLOW_BACKGROUND / spectrum.size

    def peak(at: float) -> float:
        return float(spectrum.power[spectrum.bins(at - reach, at + reach)].sum())

    def is_fellow(harmonic: float) -> bool:
        at = folded(harmonic, 1)
        strong = peak(at) > _FELLOW_LINE * peak(frequency)
        return strong and peak(at) > _FELLOW_HEIGHT * spectrum.level(at - around, at + around)

    for number in range(2, _LONGEST_SERIES + 1):
        for skip in (1, 2):  # a square wave has only the odd harmonics
            spacing = skip * frequency / number
            is_apart = skip < number and spacing > 3 * reach  # or the line would be its own fellow
            is_apart &= abs(folded(frequency + spacing, 1) - frequency) > 3 * reach
            if is_apart and is_fellow(frequency - spacing) and is_fellow(frequency + spacing):
                return True
    return False
