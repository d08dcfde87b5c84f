"""Where to start when the user has chosen a purpose: cutoffs that suit the record, whether or not it needs them."""

import numpy as np

from ..stages import SeriesStage, Tanh
from ._channel import Channel
from ._cycles import frequencies_of, spares
from ._record import HIGHEST_CUTOFF, LOWEST_CUTOFF, two_digits
from ._smoothing import tanh_gains

_WIDTH_RATIO = 0.25  # of half-width to cutoff, as in a tanh filter's own default
_FEWEST_CYCLES = 6.0  # in the record, at a cutoff
_SMOOTH_KEEPS = 0.98  # of the variance
_SMOOTH_RANGE = (0.01, 0.125)  # cycles per sample: a first smoothing should show, and should not leave a mere trend
_UNDER_HUM = 0.7  # of the hum's frequency: with the usual half-width, a thousandth of the hum is left
_BAND_HOLDS = (0.25, 0.75)
_HALF_OCTAVE = np.sqrt(2)


def starting_stage(channel: Channel, purpose: str) -> SeriesStage | None:
    """A stage for "smooth", "detrend", "band", "hum" or "despike". None if the record has no say in it."""
    match purpose:
        case "smooth":
            return _smoother(channel)
        case "detrend":
            return _detrender(channel)
        case "band":
            return _band(channel)
        case "hum" if channel.hum:
            return channel.hum.stage()
        case "despike":
            return next((finding.remedy for finding in channel.placed if finding.kind == "spike"), None)
    return None


def _smoother(channel: Channel) -> SeriesStage:
    """The cleaning's own, unless that leaves hum, which someone who smooths does not want either."""
    highest = HIGHEST_CUTOFF
    if channel.hum and not channel.hum.is_signal and channel.record.hertz:
        strongest = max(channel.hum.lines, key=lambda line: line.variance)
        highest = _UNDER_HUM * strongest.frequency / channel.record.hertz
    if channel.smoothing and (channel.smoothing.stop < highest or highest == HIGHEST_CUTOFF):
        return channel.smoothing.stage
    if channel.smoothing:
        return _tanh(channel, "lowpass", min(channel.smoothing.cutoff, highest))
    cutoff = float(np.clip(_holding(channel, _SMOOTH_KEEPS), *_SMOOTH_RANGE))
    return _tanh(channel, "lowpass", min(cutoff, highest))


def _detrender(channel: Channel) -> SeriesStage:
    if channel.drift and channel.drift.cutoff:
        return channel.drift.stage
    return _tanh(channel, "highpass", _holding(channel, _BAND_HOLDS[0] / 2) / 2)


def _band(channel: Channel) -> SeriesStage:
    """Around the strongest cycle, or else around the middle half of the variance. It is at least an octave wide."""
    low, high = (_holding(channel, share) for share in _BAND_HOLDS)
    if channel.cycles:
        low = high = max(channel.cycles, key=lambda cycle: cycle.variance).frequency
    lowest = _FEWEST_CYCLES / channel.record.size
    middle = min(max(np.sqrt(low * high), _HALF_OCTAVE * lowest), HIGHEST_CUTOFF / _HALF_OCTAVE)
    return _tanh(channel, "bandpass", min(low, middle / _HALF_OCTAVE), max(high, middle * _HALF_OCTAVE))


def _holding(channel: Channel, share: float) -> float:
    """The frequency below which that share of the variance lies."""
    bands = channel.spectrum.bands
    running = np.cumsum(bands.variances)
    return float(bands.frequencies[np.searchsorted(running, share * running[-1])])


def _tanh(channel: Channel, band: str, *wanted: float) -> Tanh:
    record = channel.record
    cutoffs = sorted({_clear_of_cycles(channel, cutoff) for cutoff in wanted})
    if len(cutoffs) < len(wanted):  # both edges came to the same place
        cutoffs.insert(0, cutoffs[0] / 2)
    return Tanh(
        band, [record.physical(cutoff) for cutoff in cutoffs], two_digits(_WIDTH_RATIO * cutoffs[0] * record.fs)
    )


def _clear_of_cycles(channel: Channel, wanted: float) -> float:
    """The nearest round cutoff that the record is long enough for, and that halves no cycle."""
    record = channel.record
    highest = HIGHEST_CUTOFF / (1 + _WIDTH_RATIO)
    cutoffs = record.round_frequencies(max(_FEWEST_CYCLES / record.size, 2 * LOWEST_CUTOFF), highest)
    cutoffs = cutoffs[np.argsort(np.abs(np.log(cutoffs / wanted)))]
    clear = spares(tanh_gains(frequencies_of(channel.cycles), cutoffs, _WIDTH_RATIO * cutoffs))
    return float(cutoffs[np.argmax(clear)])
