"""The level of white noise in a record, if it has any that can be told from its signal.

Every spectrum that falls towards the Nyquist frequency levels out there, so a level top alone is no floor. The top is
fitted as a floor plus a falling signal, and the best of several such fits decides how much of it is noise.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from .._units import NYQUIST
from ..stages import MAD_TO_SIGMA
from ._readings import LEAP
from ._record import Record
from ._spectrum import Spectrum

# Cycles per sample. An anti-alias filter takes the floor down in the first range, to under this share of the second.
_VERY_TOP, _UNDER_ROLL_OFF, _ROLLED_OFF = (0.46, NYQUIST), (0.3, 0.38), 0.4
_BANDS = 48  # of equal width, into which the spectrum is averaged
_FEWEST_BINS = 4  # in one band
_MOST_BINS = 400  # that count in one band: real spectra are not smooth to better than a twentieth
_TOP_SHARE = 0.2  # of the bands: the top ones, whose level the floor is compared with
_LINE_HEIGHT = 7.0  # times the level around it: a higher bin is part of a line, and counts as that level
_SIGNAL_BEGINS = 200.0  # times the top's level: from a band so high downward, nothing tells about the floor
_DIP = 0.6  # of the top's level: a spectrum that lies this far under it elsewhere has no floor at its top
_USUAL_DEVIANCE = 1.5  # for each band, the most that chance gives
_LEAST_NOISE_SHARE = 0.45  # of the top's level; with less, no filter gains much
_FALLING_CORNER = 0.3  # as sin(π f): a signal that falls only later could not be told from the floor under it
_GRID = 12  # values tried for each parameter of a fit

_BLOCK = 32  # samples over which the roughness is averaged
_MOST_BLOCKS = 2048
_ORDER = 4  # of the differences that measure roughness; they all but ignore the lower half of the band
_MEDIAN_OF_BLOCKS = 0.93  # the median of a block's mean square for white noise, over its mean
_EVENTFUL = 1.7  # the mean roughness over the typical, from which sharp events fill the top of the spectrum
# The quietest fifth of the means of eight squares lie under this share of their mean, for white noise.
_QUIET, _MOMENT, _QUIET_LEVEL = 0.2, 8, 0.39
_ROUND_OFF = 1e-10
_COARSE = 0.03  # the share of differences that are exactly zero, from which digits are coarse
_ROUGHNESS_DOUBT = 1.25  # how much two measures of the same white noise may differ
_ROUGHNESS_CHANCE = 5.0  # over the root of the count: how much more they may differ in a short record
_LEAST_JUMP = 0.1  # of the range; a smaller move may be one of coarse digits
_WALK_LAGS = 3
_UNRELATED = 0.12  # a correlation of moves; noise that gives less is too weak for a filter to gain anything


def noise_floor(record: Record, spectrum: Spectrum) -> float | None:
    """The variance of the white noise that the top of the spectrum shows, or None if the signal reaches there.

    A blow or a shower of rain has a flat spectrum too, so the floor is no higher than most of the record is rough.
    """
    rolled_off = spectrum.level(*_VERY_TOP) < _ROLLED_OFF * spectrum.level(*_UNDER_ROLL_OFF)
    _, highest = _UNDER_ROLL_OFF if rolled_off else _VERY_TOP
    top = _Top.of(spectrum, highest)
    floor = top and top.floor(flat_only=rolled_off)
    if not floor or _is_a_random_walk(record):
        return None
    chance = _ROUGHNESS_CHANCE / math.sqrt(record.count)
    order = 2 if rolled_off else _ORDER  # second differences also see under an anti-alias filter's edge
    squares = _squared_differences(record, order)
    typical = _typical(squares)
    if rolled_off and typical:  # roughness is then lower everywhere alike, and only its spread tells
        typical *= floor / float(np.nanmean(squares))
    elif typical and np.nanmean(squares) > (_EVENTFUL + chance) * typical:
        typical /= _EVENTFUL  # events that are so rough also raise the typical stretch, if they are many
    return floor if floor < (_ROUGHNESS_DOUBT + chance) * typical else typical


def roughness(record: Record, spectrum: Spectrum) -> float:
    """The variance of white noise that is as rough as the record, sharp events and fast tones aside."""
    return min(_typical(_squared_differences(record)), _ROUGHNESS_DOUBT * spectrum.level(NYQUIST / 2, NYQUIST))


def quiet_roughness(record: Record) -> float:
    """An upper bound on the variance of the noise, from the quietest moments: those between crowded pulses."""
    squares = _squared_differences(record)
    moments = squares[:, : squares.shape[1] // _MOMENT * _MOMENT].reshape(-1, _MOMENT).mean(axis=1)
    moments = moments[moments > 0]
    return _ROUGHNESS_DOUBT * float(np.quantile(moments, _QUIET)) / _QUIET_LEVEL if moments.size else 0.0


def plateau_roughness(record: Record) -> float:
    """An upper bound on the variance of the noise on steps, from the moves between samples that are no jumps."""
    moves = np.abs(np.diff(_blocks(record, _BLOCK + 1))).ravel()
    moves = moves[np.isfinite(moves)]
    if not moves.size:
        return 0.0
    least_jump = max(LEAP * np.median(moves), _LEAST_JUMP * np.ptp(record.values))
    level = moves[moves <= least_jump]
    if not np.median(moves) and np.count_nonzero(level) <= moves.size - level.size:  # those are small jumps
        return 0.0
    return float(np.mean(level**2)) / 2


def _is_a_random_walk(record: Record) -> bool:
    """Whether no move tells anything of the next few, as in a price. Noise would make each undo part of the last.

    The spectrum tells that too, unless gaps have bent it.
    """
    if record.count == record.size:
        return False
    moves = np.diff(_blocks(record, _BLOCK + 1))
    for lag in range(1, _WALK_LAGS + 1):
        earlier, later = moves[:, :-lag], moves[:, lag:]
        both = np.isfinite(earlier) & np.isfinite(later)
        earlier, later = earlier[both], later[both]
        if abs(earlier @ later) >= _UNRELATED * math.sqrt(earlier @ earlier) * math.sqrt(later @ later):
            return False
    return True


def _squared_differences(record: Record, order: int = _ORDER) -> Floats:
    """A row for each block, NaN at gaps. For white noise their mean is its variance."""
    gain = math.comb(2 * order, order)
    return np.diff(_blocks(record, _BLOCK + order), order) ** 2 / gain


def _blocks(record: Record, length: int) -> Floats:
    """Evenly spread stretches of the record, one a row, with NaN at gaps."""
    length = min(length, record.size)
    starts = np.linspace(0, record.size - length, min(record.size // length + 1, _MOST_BLOCKS)).astype(np.intp)
    places = starts[:, np.newaxis] + np.arange(length)
    return np.where(record.present[places], record.values[places], np.nan)


def _typical(squares: Floats) -> float:
    """By blocks, which coarse digits do not mislead; by single samples, if events are so many that blocks do."""
    known = np.isfinite(squares)
    if not known.any():
        return 0.0
    counts = known.sum(axis=1)
    filled = counts > counts.max() / 2
    by_blocks = float(np.median(np.nansum(squares[filled], axis=1) / counts[filled])) / _MEDIAN_OF_BLOCKS
    if np.mean(squares[known] <= _ROUND_OFF * by_blocks) > _COARSE:
        return by_blocks
    by_samples = float(np.median(squares[known])) * MAD_TO_SIGMA**2
    return by_samples if _ROUGHNESS_DOUBT * by_samples < by_blocks else by_blocks


@dataclass(frozen=True, eq=False)
class _Top:
    """The upper part of a spectrum in bands, without its lines. Fits are judged by Whittle's likelihood."""

    frequencies: Floats
    levels: Floats
    bins: float  # independent ones in each band
    top_count: int

    @classmethod
    def of(cls, spectrum: Spectrum, highest: float) -> "_Top | None":
        """None if the spectrum rises to its top, or is nothing there."""
        power = spectrum.power[1 : round(highest * spectrum.length)]
        width = max(power.size // _BANDS, _FEWEST_BINS)
        skipped = power.size % width
        bands = power[skipped:].reshape(-1, width)
        around = np.median(bands[:, :: width // _MOST_BINS + 1], axis=1) / np.log(2)
        # The median of a few bins can be very low by chance.
        around = np.maximum(around, np.median(around))[:, np.newaxis]
        levels = np.where(bands > _LINE_HEIGHT * around, around, bands).mean(axis=1)
        frequencies = (1 + skipped + width * (np.arange(len(bands)) + 0.5)) / spectrum.length
        bins = min(width * spectrum.count / spectrum.length, _MOST_BINS)

        top_count = max(round(_TOP_SHARE * levels.size), 1)
        top_level = levels[-top_count:].mean()
        high = np.flatnonzero(levels[:-top_count] > _SIGNAL_BEGINS * top_level)
        first = high[-1] + 1 if high.size else 1  # the lowest band holds the slow changes, however weak
        stretches = np.convolve(levels[first:], np.ones(top_count) / top_count, "valid")
        by_chance = 1 - 3 * np.sqrt(2 / (top_count * bins))  # three standard errors of a ratio of two stretches
        if not levels[first:].all() or stretches.min() < min(_DIP, by_chance) * top_level:
            return None
        return cls(frequencies[first:], levels[first:], bins, top_count)

    def floor(self, *, flat_only: bool) -> float | None:
        """The floor of the best fit by Schwarz's (1978) criterion, which makes each parameter pay for itself.

        The fits are a floor alone, a falling signal alone, a signal on a floor, and a floor under anything.
        """
        corners = np.geomspace(1 / (2 * _BANDS), 1, _GRID, endpoint=False)
        sines = np.sin(np.pi * self.frequencies) / corners[:, np.newaxis]
        first_order = 1 / (1 + sines**2)  # every autoregression of order one, and a random walk
        second_order = [1 / ((1 - sines**2) ** 2 + (damping * sines) ** 2) for damping in (1 / 2, 1, np.sqrt(2), 2)]
        power_laws = self.frequencies ** -np.array([[1 / 2], [1], [3 / 2], [2]])
        steep = [1 / (1 + sines**order) for order in 2 ** np.arange(2, 5)]
        falling = np.concatenate([first_order[corners < _FALLING_CORNER], power_laws[1:], *steep])
        price = np.log(self.levels.size)
        deviances, floors = self._flat_fits()
        free_bands = np.arange(self.levels.size)[::-1]
        best_flat = self.top_count - 1 + int(np.argmin((deviances + price * free_bands)[self.top_count - 1 :]))
        fits = [  # each with its price: a signal has a corner and an order; a floor under it is charged as much again
            (deviances[-1], floors[-1], 0),
            (*self._fit(np.concatenate([first_order, power_laws, *second_order]), np.zeros(1)), 2),
            (*self._fit(falling, np.linspace(0, 1, 2 * _GRID, endpoint=False)), 4),
            (deviances[best_flat] + price * free_bands[best_flat], floors[best_flat], 4),
        ]
        least = min(deviance for deviance, _, _ in fits)
        scatter = max(least / (_USUAL_DEVIANCE * self.levels.size), 1.0)  # a real spectrum may be bumpier than chance
        _, floor, _ = min(fits, key=lambda fit: fit[0] / scatter + price * fit[2])
        if flat_only and best_flat < 2 * self.top_count:
            return None
        return float(floor) if floor >= _LEAST_NOISE_SHARE * self.levels[-self.top_count :].mean() else None

    def _fit(self, signals: Floats, noise_shares: Floats) -> tuple[float, float]:
        """The least deviance and its floor, over the rows of ``signals`` and the noise's share of the top."""
        signals = signals / signals[:, -self.top_count :].mean(axis=1, keepdims=True)
        shares = noise_shares[:, np.newaxis, np.newaxis]
        ratios = self.levels / (shares + (1 - shares) * signals)
        scales = ratios.mean(axis=2)
        deviances = 2 * self.bins * (self.levels.size * np.log(scales) - np.log(ratios).sum(axis=2))
        best = np.unravel_index(np.argmin(deviances), deviances.shape)
        return float(deviances[best]), float(noise_shares[best[0]] * scales[best])

    def _flat_fits(self) -> tuple[Floats, Floats]:
        """The deviance and the floor if the top 1, 2, … bands are pure floor, and the rest whatever they are."""
        downward = self.levels[::-1]
        counts = np.arange(1, downward.size + 1)
        floors = np.cumsum(downward) / counts
        deviances = 2 * self.bins * (counts * np.log(floors) - np.cumsum(np.log(downward)))
        return deviances, floors
