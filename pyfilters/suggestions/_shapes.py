"""Shapes that a ringing filter would spoil, steps and pulses, and clipping, which no filter mends."""

import numpy as np

from .._arrays import Floats
from .._units import SECONDS
from ..stages import MAD_TO_SIGMA
from ._readings import FAR, FLANK, LEAP, WIDEST_SPIKE, Readings, probed, recur_steadily, runs_of
from ._record import Record

_FEWEST_BLOCKS = 24  # in fewer, a random walk has what look like steps
_MOST_BLOCKS = 2**18
_UNUSUAL = 5.0  # times the usual change: the least jump that is large. The typical step must be a leap
_LARGE = 0.2  # of the record's range: the least jump
_LEVEL = 0.06  # of the jump: the most that a plateau's standard deviation may be, besides noise
_PLATEAU = 3  # moves between blocks on each side of a jump that must be level

_FEWEST_FOR_MOMENTS, _MOST_FOR_MOMENTS = 100, 2**15  # blocks
_ABOVE_NOISE = 4.0  # the least variance of the levels, over that of the noise
_LASTING = 0.6  # the least correlation between neighbouring blocks
_TWO_LEVELS = 0.25

_AT_REST = 0.72  # of the time: the least that a record of pulses spends on its baseline
_ON_BASELINE = 0.03  # of the pulses' height, besides noise
_BASELINE_DOUBT = 2.5  # standard errors

_BASELINE_BLOCKS = 32  # in the record; their medians follow a baseline

_CLIPPED_EXCESS = 4.0  # times as many samples as have any one value near the extreme
_NEAR_EXTREME = 0.05  # of the range


def has_steps(record: Record, noise: float) -> bool:
    """Whether, at some scale, the record has two levels only, or its large changes are jumps between plateaus."""
    least = (record.values.var() - noise) / 2  # a sound may have a step in its offset, and is none
    scales = [(blocks, error) for blocks, error in _scales(record, noise) if blocks.var() > least]
    return any(_jumps_between_plateaus(*scale) or _has_two_levels(*scale) for scale in scales)


def has_pulses(record: Record, noise: float) -> bool:
    """Whether the record rests on a baseline, and leaves it to one side only."""
    for blocks, error in _scales(record, noise):
        departures = blocks - np.median(probed(blocks))
        other_side, height = sorted([departures.max(), -departures.min()])
        highest_noise = (1 + np.sqrt(2 * np.log(blocks.size))) * error  # n normal values reach about √(2 ln n)
        one_sided = other_side < _ON_BASELINE * height + highest_noise
        if one_sided and height > LEAP * error:
            resting = np.abs(departures) < _ON_BASELINE * height + _BASELINE_DOUBT * error
            if resting.mean() > _AT_REST:
                return True
    return False


def baseline_under_peaks(readings: Readings) -> float | None:
    """How far the baseline varies, if a few smooth peaks of one sign stand on it, as in a spectrum or chromatogram."""
    is_brief = readings.hertz is not None and readings.size / readings.hertz < SECONDS["min"]
    if readings.is_slow or is_brief or readings.size < _BASELINE_BLOCKS * FLANK:
        return None
    values = probed(readings.values)
    width = values.size // _BASELINE_BLOCKS
    blocks = values[: _BASELINE_BLOCKS * width].reshape(-1, width)
    levels, centres = np.median(blocks, axis=1), (np.arange(_BASELINE_BLOCKS) + 0.5) * width
    # Each block's level is the median of three, so that a peak as wide as a block leaves the baseline alone.
    levels[1:-1] = np.median([levels[:-2], levels[1:-1], levels[2:]], axis=0)
    above = (values - np.interp(np.arange(values.size), centres, levels))[width // 2 : round(centres[-1])]
    height, scatter = np.sort(above)[-WIDEST_SPIKE - 1], MAD_TO_SIGMA * np.median(np.abs(above))
    peaks = runs_of(above > max(height / LEAP, FAR * scatter), across=FLANK)
    peaks = peaks[peaks.lengths > WIDEST_SPIKE]
    stand_out = height > LEAP * scatter and height > FAR * -np.sort(above)[WIDEST_SPIKE]
    is_smooth = np.sort(np.abs(np.diff(above)))[-FLANK] < height / FAR
    if not (stand_out and is_smooth and 1 < peaks.starts.size <= _BASELINE_BLOCKS):
        return None
    varies = float(np.ptp(levels))
    matters = max(height / LEAP, LEAP * scatter) < varies < LEAP * height
    return varies if matters and not recur_steadily(runs_of(above > height / 2).starts) else None


def find_clipping(values: Floats) -> list[float]:
    """The extremes on which the record lies flat, as it does where a sensor or a converter runs out of range."""
    low, high = float(values.min()), float(values.max())
    levels = [level for level in (low, high) if _is_clipped(values, level, high - low) and not level == low == 0]
    only_switches = levels and np.mean(np.abs(values - (low + high) / 2) < (high - low) / 4) < _NEAR_EXTREME
    return [] if only_switches else levels


def _is_clipped(values: Floats, level: float, span: float) -> bool:
    """A level that holds half the samples is a state, such as "off", and one with no values near it is a code."""
    at_level = values == level
    count = np.count_nonzero(at_level)
    if not WIDEST_SPIKE <= count < values.size / 2 or runs_of(at_level).lengths.max() < WIDEST_SPIKE:
        return False
    near = values[~at_level & (np.abs(values - level) < _NEAR_EXTREME * span)]
    # Coarse digits give a rounded peak a flat top too, but then the next digits down are about as well filled.
    digits = np.unique(near, return_counts=True)[1]
    return bool(digits.size > 1 and count > _CLIPPED_EXCESS * digits.max() and count > near.size / _CLIPPED_EXCESS)


def _scales(record: Record, noise: float) -> list[tuple[Floats, float]]:
    """The means of blocks of 1, 2, 4 … samples, each with the standard error that ``noise`` gives them."""
    scales = []
    blocks, error = record.values, float(np.sqrt(noise))
    while blocks.size >= _FEWEST_BLOCKS:
        if blocks.size <= _MOST_BLOCKS:
            scales.append((blocks, error))
        blocks = (blocks[:-1:2] + blocks[1::2]) / 2
        error /= np.sqrt(2)
    return scales


def _has_two_levels(blocks: Floats, error: float) -> bool:
    """By Pearson's inequality: kurtosis − skewness² − 1 is 0 for two values alone, and ½ for a sine.

    It finds a square wave whose single steps are lost in the noise. The noise's part of each moment is taken off.
    """
    if not _FEWEST_FOR_MOMENTS <= blocks.size <= _MOST_FOR_MOMENTS:
        return False
    centred = blocks - blocks.mean()
    squares = centred**2
    variance = squares.mean() - error**2
    lasting = np.mean(centred[1:] * centred[:-1]) > _LASTING * variance  # a sampled sine can have two values too
    if variance <= _ABOVE_NOISE * error**2 or not lasting:
        return False
    skewness = np.mean(squares * centred) / variance**1.5
    kurtosis = (np.mean(squares**2) - 6 * variance * error**2 - 3 * error**4) / variance**2
    return bool(kurtosis - skewness**2 - 1 < _TWO_LEVELS)


def _jumps_between_plateaus(blocks: Floats, error: float) -> bool:
    jumps = np.abs(blocks[2:] - blocks[:-2])  # over two moves, since a step may fall inside a block
    usual = max(error, float(np.median(probed(jumps))))  # in noise alone they are about equal
    least = max(_UNUSUAL * usual, _LARGE * np.ptp(blocks))
    inner = jumps[1:-1]
    large = 1 + np.flatnonzero((inner > least) & (inner >= jumps[:-2]) & (inner > jumps[2:]))
    large = large[(large >= _PLATEAU) & (large + 2 + _PLATEAU < blocks.size)]
    if not large.size or np.median(jumps[large]) < LEAP * usual:
        return False
    outward = np.arange(_PLATEAU + 1)
    plateaus = blocks[large[:, np.newaxis] - outward], blocks[large[:, np.newaxis] + 2 + outward]
    unrest = np.mean([plateau.var(axis=1, ddof=1) for plateau in plateaus], axis=0) - error**2
    return bool(np.median(unrest / jumps[large] ** 2) < _LEVEL**2)
