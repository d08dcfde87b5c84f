"""The smoother that brings a record in white noise closest to its signal.

The squared error of each candidate is reckoned without the signal, by Stein's unbiased risk estimate:
the mean square of what it removes, plus twice the noise times the weight of a sample in its own result, less the noise.
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Flags, Floats, strided_windows
from ..design import Design
from ..stages import Gaussian, Median, SeriesStage, Tanh
from ._cycles import Cycle, frequencies_of, spares
from ._record import HIGHEST_CUTOFF, LOWEST_CUTOFF, Record, two_digits
from ._spectrum import Spectrum

_WIDTH_RATIOS = tuple(np.geomspace(0.08, 0.85, 6))  # of a tanh edge's half-width to its cutoff
_CALM_WIDTH_RATIOS = (1.2,)  # so wide an edge overshoots by under 2 %, even where both sides of a pulse add up
_CLEARLY_BETTER = 0.85  # of the squared error; on pulses with corners a sharp edge gains nothing over a calm one
_PULSE_BODY = 0.3  # of the cutoff: below lies the bulk of a pulse
_FADED = 0.01  # of the power of that bulk: with less at the cutoff, where it meets the noise, the ringing is under 2 %
_GAUSSIAN_STOP = 3.5  # times the cutoff: the gain there is 0.0002, as it is two half-widths beyond a tanh's cutoff
_DISTRUST = 0.15  # of the noise that is let through
_DISTRUST_OF_FEW = 10.0  # times the root of its degrees of freedom, which tells when they are few
_PRICE_OF_SHARPNESS = 0.015  # of the noise that is let through, for each halving of the width, which doubles the reach
_GENTLE_PREFERENCE = 1.05  # the squared error that is accepted, over the least, for a filter that cannot ring
_WORTHWHILE = 0.82  # the most squared error, over that of doing nothing
# With few cycles of the cutoff in the record, its ends decide, so some filters are applied to it and compared.
_ENDS_MATTER, _LONGEST_TRIED = 300, 2**15
_LOWER_TRIED = 0.85  # times the cutoff that the spectrum favours, and again
_MEDIANS_IN_RECORD = 8  # the fewest
_DITHER = 1e-3  # of the noise
_LONGEST_MEDIAN = 65  # samples; lengths of 3, 5, 9 … are tried
_MEDIAN_BLOCK = 256  # samples; a median is tried on blocks of a long record
_BLOCKS = 12  # of each kind
_LOPSIDED_RANGE = 4.0  # how many times more the range of a block with a gap counts, when blocks are chosen


@dataclass(frozen=True)
class Smoothing:
    """A stage, its expected mean squared error, and the frequency above which it leaves next to nothing."""

    stage: SeriesStage
    error: float
    cutoff: float
    stop: float = math.inf


def best_smoothing(
    record: Record, spectrum: Spectrum, noise: float, cycles: list[Cycle], *, steps: bool, pulses: bool, white: bool
) -> Smoothing | None:
    """The best smoother, which for steps or pulses must not ring. None if none is clearly better than no filter.

    Linear filters are tried only if the spectrum shows the noise to be ``white``.
    """
    cutoffs = _cutoffs(record)
    candidates = []
    if white:
        candidates.append(_best_gaussian(record, spectrum, noise, cycles, cutoffs))
    if steps:
        candidates.append(_best_median(record, noise))
    elif white:
        sharp = _best_tanh(record, spectrum, noise, cycles, cutoffs, _WIDTH_RATIOS)
        if pulses:
            candidates.append(_best_tanh(record, spectrum, noise, cycles, cutoffs, _CALM_WIDTH_RATIOS))
        if not pulses or _pulses_end_below(sharp, candidates, spectrum, noise):
            candidates.append(sharp)

    def merit(smoothing: Smoothing) -> float:
        if isinstance(smoothing.stage, Tanh):
            return smoothing.error * _GENTLE_PREFERENCE
        return smoothing.error

    best = min(filter(None, candidates), key=merit, default=None)
    return best if best and best.error < _WORTHWHILE * noise else None


def _pulses_end_below(sharp: Smoothing | None, calm: list[Smoothing | None], spectrum: Spectrum, noise: float) -> bool:
    """Whether pulses are so rounded that next to nothing of them lies at a sharp edge, which then does not ring."""
    if sharp is None:
        return False
    least_calm = min((smoothing.error for smoothing in calm if smoothing), default=noise)
    body = spectrum.power[spectrum.bins(0, _PULSE_BODY * sharp.cutoff)]
    return bool(sharp.error < _CLEARLY_BETTER * least_calm and body.size and noise < _FADED * body.mean())


def tanh_gains(frequencies: Floats, cutoffs: Floats, widths: Floats) -> Floats:
    """The gain of each tanh low-pass (rows) at each frequency, with its nearest alias, and scaled to 1 at zero."""
    cutoffs, widths = cutoffs[:, np.newaxis], widths[:, np.newaxis]

    def gain(at: Floats) -> Floats:
        direct = np.tanh(2 * (at + cutoffs) / widths) - np.tanh(2 * (at - cutoffs) / widths)
        return direct + 1 - np.tanh(2 * (1 - at - cutoffs) / widths)

    return gain(frequencies) / gain(np.zeros(1))


def _cutoffs(record: Record) -> Floats:
    """Those for which there is room: a Gaussian reaches one period of its cutoff."""
    rounded = record.round_frequencies(max(1 / record.room, LOWEST_CUTOFF / 2), HIGHEST_CUTOFF)
    return rounded[rounded <= HIGHEST_CUTOFF]


def _errors(gains: Floats, spectrum: Spectrum, noise: float) -> Floats:
    """The signal that each filter loses, plus the noise that it lets through."""
    bands = spectrum.bands
    return (1 - gains) ** 2 @ (bands.variances - noise * bands.shares) + noise * _passed(gains, spectrum)


def _passed(gains: Floats, spectrum: Spectrum) -> Floats:
    """The share of white noise that each filter lets through."""
    return gains**2 @ spectrum.bands.shares


def _distrust(passed: Floats | float, noise: float, count: int) -> Floats:
    """Added to an error when choosing: noise that is high by chance in a few bins is not worth letting through."""
    return noise * (_DISTRUST * passed + _DISTRUST_OF_FEW * np.sqrt(passed / count))


def _least(values: Floats, allowed: Flags) -> int:
    return int(np.argmin(np.where(allowed, values, np.inf)))


def _best_tanh(
    record: Record, spectrum: Spectrum, noise: float, cycles: list[Cycle], cutoffs: Floats, ratios: tuple[float, ...]
) -> Smoothing | None:
    cutoffs, widths = np.repeat(cutoffs, len(ratios)), np.outer(cutoffs, ratios).ravel()
    allowed = widths >= max(2 / record.room, LOWEST_CUTOFF / 2)  # the weights reach two periods of the half-width
    allowed &= spares(tanh_gains(frequencies_of(cycles), cutoffs, widths))
    if not allowed.any():
        return None
    cutoffs, widths = cutoffs[allowed], widths[allowed]
    gains = tanh_gains(spectrum.bands.frequencies, cutoffs, widths)
    errors, passed = _errors(gains, spectrum, noise), _passed(gains, spectrum)
    distrust = _distrust(passed, noise, record.count)
    distrust += _PRICE_OF_SHARPNESS * noise * passed * np.log2(cutoffs / widths)
    merits = errors + distrust

    def smoothing(index: int) -> Smoothing:
        cutoff, width = float(cutoffs[index]), float(widths[index])
        stage = Tanh("lowpass", record.physical(cutoff), two_digits(width * record.fs))
        return Smoothing(stage, max(errors[index], noise * passed[index]), cutoff, cutoff + 2 * width)

    best = int(np.argmin(merits))
    if cutoffs[best] * record.size > _ENDS_MATTER or record.size > _LONGEST_TRIED:
        return smoothing(best)
    lower = [_least(merits, cutoffs <= ratio * cutoffs[best]) for ratio in (_LOWER_TRIED, _LOWER_TRIED**2)]
    sharpest = [_least(widths, cutoffs == cutoffs[index]) for index in (best, *lower)]
    shortlist = {index for index in (best, *lower, *sharpest) if cutoffs[index] <= cutoffs[best]}

    def error_as_applied(index: int) -> float:
        removed = record.values - record.design([smoothing(index).stage]).apply(record.values)
        own_weight = gains[index] @ spectrum.bands.shares
        return float(np.mean(removed[record.present] ** 2) + 2 * noise * own_weight + distrust[index])

    chosen = smoothing(min(sorted(shortlist), key=error_as_applied))
    return dataclasses.replace(chosen, error=smoothing(best).error)


def gaussian_gains(frequencies: Floats, cutoffs: Floats) -> Floats:
    """The gain of each Gaussian low-pass (rows) at each frequency, with its nearest alias, and scaled to 1 at zero."""
    halvings = [(at / cutoffs[:, np.newaxis]) ** 2 for at in (frequencies, 1 - frequencies, np.ones(1))]
    direct, alias, alias_of_zero = (np.exp2(-np.minimum(count, 100)) for count in halvings)
    return (direct + alias) / (1 + 2 * alias_of_zero)


def _best_gaussian(
    record: Record, spectrum: Spectrum, noise: float, cycles: list[Cycle], cutoffs: Floats
) -> Smoothing | None:
    gains = gaussian_gains(spectrum.bands.frequencies, cutoffs)
    allowed = spares(gaussian_gains(frequencies_of(cycles), cutoffs))
    if not allowed.any():
        return None
    errors, passed = _errors(gains, spectrum, noise), _passed(gains, spectrum)
    best = _least(errors + _distrust(passed, noise, record.count), allowed)
    cutoff = float(cutoffs[best])
    stage = Gaussian("lowpass", record.physical(cutoff))
    return Smoothing(stage, max(errors[best], noise * passed[best]), cutoff, _GAUSSIAN_STOP * cutoff)


def _best_median(record: Record, noise: float) -> Smoothing | None:
    """A median's weight of a sample in its own result is 1 where it returns that very sample, and 0 elsewhere."""
    lengths = [2**power + 1 for power in range(1, min(_LONGEST_MEDIAN, record.size // _MEDIANS_IN_RECORD).bit_length())]
    margin = lengths[-1] // 2
    blocks, weights = _sample_blocks(record, margin)
    # Coarse digits tie, and a tie is no sign that a sample decided its own median.
    blocks = blocks + _DITHER * math.sqrt(noise) * np.random.RandomState(0).standard_normal(blocks.shape)
    own = blocks[:, margin:-margin]
    tried: dict[float, Smoothing] = {}
    for length in lengths:
        # End to end, which is quicker: the margins keep each window within its own block.
        medians = Design([Median(length)], 1).apply(blocks.ravel()).reshape(blocks.shape)[:, margin:-margin]
        risks = (own - medians) ** 2 + 2 * noise * (own == medians) - noise
        passed = np.pi / 2 * noise / (length + 0.5)  # the variance of a median of normal noise
        error = float(np.nansum(risks, axis=1) @ weights / (np.isfinite(own).sum(axis=1) @ weights))
        tried[error + _DISTRUST * passed] = Smoothing(Median(length), max(error, passed), 0.5 / length)
        if error > noise:  # it has begun to remove whole pulses
            break
    return tried[min(tried)]


def _sample_blocks(record: Record, margin: int) -> tuple[Floats, Floats]:
    """Blocks with ``margin`` samples more at each end, and the share of the record that each stands for.

    Of a long record they are those where a median could do harm, and some others. It does harm where the range is wide,
    and most beside an end or a gap, where its window is lopsided and moves a step.
    """
    count = math.ceil(record.size / _MEDIAN_BLOCK)
    beyond = count * _MEDIAN_BLOCK - record.size
    padded = np.pad(record.measured, (margin, margin + beyond), constant_values=np.nan)
    if count <= 2 * _BLOCKS:
        return padded[np.newaxis], np.ones(1)
    windows = strided_windows(padded, count, _MEDIAN_BLOCK + 2 * margin, _MEDIAN_BLOCK)
    ranges = np.nan_to_num(np.fmax.reduce(windows, axis=1) - np.fmin.reduce(windows, axis=1))
    ranges[np.isnan(windows).any(axis=1)] *= _LOPSIDED_RANGE
    order = np.argsort(ranges)[::-1]
    others = order[np.linspace(_BLOCKS, count - 1, 2 * _BLOCKS + 1)[1::2].astype(np.intp)]
    chosen = np.concatenate([order[:_BLOCKS], others])
    stands_for = np.repeat([1, (count - _BLOCKS) / _BLOCKS], _BLOCKS)
    return windows[chosen], stands_for / count
