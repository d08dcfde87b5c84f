"""What a valley in the spectrum parts from the signal: drift below it, or vibration above steps. Also a plain trend."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Flags, Floats
from .._units import NYQUIST
from ..stages import Butterworth, Detrend, Gaussian, SeriesStage
from ._cycles import Cycle, frequencies_of, spares
from ._record import LOWEST_CUTOFF, Record
from ._smoothing import gaussian_gains
from ._spectrum import Spectrum

_REACH = 1.6  # samples, times the cutoff
_HIGHEST_CUTOFF = 0.05  # cycles per sample
_ORDER = 2  # of the Butterworth high-pass: it reaches half as far as a tanh filter that is as steep
_DEEP = 2.5  # the least variance on each side of a valley, over that of the octave in it
_CHANCE = 20.0  # more of that ratio, divided by the cutoff's cycles in the record
_SLOW_HERTZ, _GORGE = 1.0, 30.0  # what is faster may be a brain wave, so both ratios must be this for it to be drift
_HIGHEST_FAST_CUTOFF = 0.004  # cycles per sample
_VISIBLE = 0.03  # of the signal's variance; less does not show
_LEAST_SIGNAL = 1e-4  # of the drift's variance
_MANY_CYCLES = 10  # in the record: a line with so many is a rhythm and no drift, unless it has less of the variance ...
_RHYTHM_SHARE, _FAR_BELOW = 0.2, 20.0  # ... than this, and is so many times slower than the rest
_BESIDES_LINE = 0.1  # of the drift's variance: with less than this beside a straight line, it is that line
_LASTING = 0.001  # of the vibration's variance; with smoother plateaus it is one knock, and no vibration
_TREND_SHARE = 0.6  # of the variance, that a straight line must explain


@dataclass(frozen=True)
class Drift:
    """``cutoff`` is None for a straight line, whose ``size`` is its rise. Otherwise ``size`` is an RMS."""

    stage: SeriesStage
    size: float
    cutoff: float | None = None


def find_drift(record: Record, spectrum: Spectrum, cycles: list[Cycle]) -> Drift | None:
    """A high-pass in the valley between drift and signal; without a valley, the straight line if it matters."""
    drift = _below_valley(record, spectrum, cycles)
    if drift is None and spectrum.line_variance > _TREND_SHARE * (spectrum.line_variance + spectrum.variance):
        return Drift(Detrend(1), spectrum.line[1])
    return drift


def _below_valley(record: Record, spectrum: Spectrum, cycles: list[Cycle]) -> Drift | None:
    lowest = max(_REACH / record.room, LOWEST_CUTOFF)
    highest = min([_HIGHEST_CUTOFF, *(cycle.frequency for cycle in cycles if _is_rhythm(cycle, spectrum))])
    if lowest >= highest:
        return None
    cutoffs = record.round_frequencies(lowest, highest)
    valley = _octave(spectrum, cutoffs)
    drift = spectrum.variance_below(cutoffs / np.sqrt(2)) + spectrum.line_variance
    signal = _strongest_hump_above(spectrum, 2 * cutoffs)
    by_chance = _CHANCE / (cutoffs * record.size)  # a valley of few bins may be one by luck
    fitting = (drift > _DEEP * valley) & (signal > (_DEEP + by_chance) * valley)
    is_slow = cutoffs * (record.hertz or 0.0) <= _SLOW_HERTZ
    fitting &= is_slow | ((cutoffs < _HIGHEST_FAST_CUTOFF) & (np.minimum(drift, signal) > _GORGE * valley))
    fitting &= drift > _VISIBLE * (spectrum.variance + spectrum.line_variance - drift)
    fitting &= signal > _LEAST_SIGNAL * drift
    fitting &= spares(1 / (1 + np.divide.outer(cutoffs, frequencies_of(cycles)) ** (2 * _ORDER)))
    if not fitting.any():
        return None
    best = _lowest_deep(valley, fitting)
    if drift[best] - spectrum.line_variance < min(signal[best], _BESIDES_LINE * drift[best]):
        return Drift(Detrend(1), spectrum.line[1])
    cutoff = float(cutoffs[best])
    stage = Butterworth("highpass", record.physical(cutoff), _ORDER)
    return Drift(stage, float(np.sqrt(drift[best])), cutoff)


def find_vibration(record: Record, spectrum: Spectrum, cycles: list[Cycle], noise: float) -> Drift | None:
    """Quick shaking on top of steps, as in a lift: a low-pass that cannot ring, in the valley between the two.

    ``noise`` is how rough the plateaus typically are, as a variance.
    """
    lowest = _MANY_CYCLES / record.size
    if lowest >= _HIGHEST_CUTOFF:
        return None
    cutoffs = record.round_frequencies(lowest, _HIGHEST_CUTOFF)
    valley = spectrum.variance_below(2 * cutoffs) - spectrum.variance_below(cutoffs / 2)  # two octaves
    quick = spectrum.variance - spectrum.variance_below(2 * cutoffs)
    steps = spectrum.variance + spectrum.line_variance - quick
    fitting = (quick > 2 * _DEEP * valley) & (quick > _VISIBLE * steps) & (quick < steps) & (noise > _LASTING * quick)
    fitting &= spares(gaussian_gains(frequencies_of(cycles), cutoffs))
    if not fitting.any():
        return None
    best = _lowest_deep(valley, fitting)
    cutoff = float(cutoffs[best])
    return Drift(Gaussian("lowpass", record.physical(cutoff)), float(np.sqrt(quick[best])), cutoff)


def _lowest_deep(valley: Floats, fitting: Flags) -> int:
    """The lowest cutoff at which the valley is about as deep as anywhere."""
    return int(np.argmax(fitting & (valley <= _DEEP * valley[fitting].min())))


def _is_rhythm(cycle: Cycle, spectrum: Spectrum) -> bool:
    """Whether a line belongs to the signal, as the pulse does in an ECG, and not to the drift, as breathing does."""
    if cycle.name:
        return True
    if cycle.frequency * spectrum.size < _MANY_CYCLES:
        return False
    far_above = spectrum.variance - spectrum.variance_below(np.array(_FAR_BELOW * cycle.frequency))
    return bool(cycle.variance > _RHYTHM_SHARE * spectrum.variance or far_above < spectrum.variance / 2)


def _octave(spectrum: Spectrum, centres: Floats) -> Floats:
    """The variance within the octave around each frequency."""
    return spectrum.variance_below(centres * np.sqrt(2)) - spectrum.variance_below(centres / np.sqrt(2))


def _strongest_hump_above(spectrum: Spectrum, frequencies: Floats) -> Floats:
    """The most variance in a higher octave that holds more than the next one up, as no octave of white noise does."""
    centres = spectrum.bands.frequencies
    octaves = _octave(spectrum, centres)
    humps = np.where((octaves > _octave(spectrum, 2 * centres)) & (2 * np.sqrt(2) * centres < NYQUIST), octaves, 0.0)
    return np.interp(frequencies, centres, np.maximum.accumulate(humps[::-1])[::-1])
