"""Spikes: faults of up to three samples that leave their neighbours untouched.

Hampel's rule finds the outliers. Fox (1972) tells two kinds apart: an additive outlier is an error in one reading, and
an innovation builds up or rings, as a heartbeat, an earthquake or a blow does. The rule's floor is then set so that it
takes the first kind and spares the second.
"""

from dataclasses import dataclass

import numpy as np

from .._arrays import Flags, Floats, Indices
from ..filtering import Runs
from ..stages import MAD_TO_SIGMA, Despike
from ._readings import (
    FAR,
    FLANK,
    LEAP,
    MOST_FAULTY,
    RARE,
    WIDEST_SPIKE,
    Readings,
    over_each,
    probed,
    recur_steadily,
    runs_of,
)
from ._record import two_digits

_LENGTHS = (5, 9, 21)  # of the window; the shortest of those that do best is taken
_BETTER = 1.02  # times the gain of a shorter window
_THRESHOLD = 3.0  # Hampel's own
_STANDS_OUT = 4.0  # usual steps, which is 5.7 standard deviations of white noise
_MOST_SUSPECTS = 30_000
_VISIBLE = 0.03  # of the spread
_CALM = 2.3  # the most that the RMS change beside a spike may be, over that further out
_NO_RINGING = 0.005  # of the height: flanks that bend by less are calm anyway; a hammer's bend by several per cent
_FLAT_TOP = 0.15  # the most that the samples of a wide spike differ, as a share of its height; a blow is rounded
_ORDINARY = 0.998  # the quantile of the other samples' deviations that spikes must stand clear of ...
_APART, _WELL_APART = 2.0, 3.0  # ... by so many times, and by so many for just a few to be sure
_BEAT_SECONDS = (0.25, 2.0)  # between heartbeats


@dataclass(frozen=True)
class Spikes:
    stage: Despike
    sure: bool


@dataclass(frozen=True, eq=False)
class _Outliers:
    """The runs that Hampel's rule replaces at one length, and the readings without them."""

    runs: Runs
    heights: Floats  # signed
    least: Floats  # the smallest deviation in each run
    mended: Floats

    @property
    def sizes(self) -> Floats:
        return np.abs(self.heights)

    @property
    def flat(self) -> Flags:
        return self.least >= (1 - _FLAT_TOP) * self.sizes


def find_spikes(readings: Readings) -> Spikes | None:
    """The despiking that removes the spikes and nothing else, or None if there are none."""
    least = max(_STANDS_OUT * readings.usual_step, _VISIBLE * readings.spread)
    suspects = _suspects(readings, least)
    if not suspects.size or readings.rests_at_zero:
        return None
    best, most = None, 0.0
    for length in _LENGTHS:
        outliers = _outliers(readings, suspects, length, least)
        if outliers is None:
            continue
        additive = _are_additive(outliers, readings)
        taken = _largest_worth_taking(outliers.sizes, additive)
        # By logarithms, so that one giant, which any window takes, does not hide the spikes that need a longer one.
        logarithms = np.log(outliers.sizes / (least or outliers.sizes.min() / 2))
        gain = float(np.where(additive, logarithms, -logarithms)[taken].sum())
        if gain > _BETTER * most:
            best, most = (length, outliers, taken), gain
    if best is None:
        return _lone_peak(readings, suspects, least)
    length, outliers, taken = best
    sizes = outliers.sizes[taken]
    clearance = _clearance(sizes, outliers.mended)
    if outliers.runs.lengths[taken].sum() > MOST_FAULTY * readings.size or clearance < _APART:
        return None
    smallest = outliers.least[taken].min()
    spared = max(outliers.sizes[~taken].max(initial=least), smallest / 4)
    stage = Despike(length, _THRESHOLD, floor=_between(spared, max(smallest, spared)))
    barely_apart = sizes.size <= RARE and clearance < _WELL_APART
    is_status = np.isinf(clearance) and not np.any(probed(readings.values) % 1)  # whole numbers that hold
    may_be_real = is_status or _may_be_events(outliers.heights[taken], outliers.runs[taken], readings)
    return Spikes(stage, not (barely_apart or may_be_real))


def _may_be_events(heights: Floats, runs: Runs, readings: Readings) -> bool:
    """Whether something real could look just like these spikes."""
    sizes, one_sign = np.abs(heights), heights.min() * heights.max() > 0
    blows = one_sign and readings.rests_about_zero and sizes.max() > FAR * readings.spread and runs.starts.any()
    triggers = one_sign and recur_steadily(runs.starts)
    bad_days = readings.is_daily and np.median(sizes) < LEAP * readings.spread
    weather = readings.is_slow and sizes.max() < LEAP * readings.usual_step
    return bool(blows or triggers or bad_days or weather)


def _suspects(readings: Readings, least: float) -> Indices:
    """The samples beside the largest steps. No other can be a spike."""
    rough = np.flatnonzero(readings.steps > least / np.sqrt(2))
    if rough.size > _MOST_SUSPECTS:
        rough = rough[np.argpartition(readings.steps[rough], -_MOST_SUSPECTS)[-_MOST_SUSPECTS:]]
    return np.unique(np.clip(rough[:, None] + np.arange(-1, WIDEST_SPIKE), 0, readings.size - 1))


def _windows(values: Floats, centres: Indices, half: int) -> Floats:
    """One row for each centre. Beyond the ends the record is mirrored."""
    last = values.size - 1
    return values[np.abs(last - np.abs(last - np.abs(centres[:, None] + np.arange(-half, half + 1))))]


def _middles(rows: Floats) -> Floats:
    return np.sort(rows, axis=1)[:, rows.shape[1] // 2]


def _outliers(readings: Readings, suspects: Indices, length: int, least: float) -> _Outliers | None:
    values = readings.values
    half = length // 2
    windows = _windows(values, suspects, half)
    medians = _middles(windows)
    spreads = _middles(np.abs(windows - medians[:, None]))
    for row in np.flatnonzero((suspects < half) | (suspects >= values.size - half)):  # there the windows are cut short
        window = values[max(suspects[row] - half, 0) : suspects[row] + half + 1]
        medians[row] = np.median(window)
        spreads[row] = np.median(np.abs(window - medians[row]))
    deviations = values[suspects] - medians
    large = np.abs(deviations) > np.maximum(least, _THRESHOLD * MAD_TO_SIGMA * spreads)
    if not large.any():
        return None
    mended = values.copy()
    mended[suspects[large]] = medians[large]
    runs, deviations = runs_of(mended != values), deviations[large]
    highest, lowest = over_each(runs, np.maximum, deviations), over_each(runs, np.minimum, deviations)
    heights = np.where(highest > -lowest, highest, lowest)
    return _Outliers(runs, heights, over_each(runs, np.minimum, np.abs(deviations)), mended)


def _are_additive(outliers: _Outliers, readings: Readings) -> Flags:
    """Which outliers are narrow, are reached and left by a leap, and have flanks as calm as the record further out."""
    runs, sizes = outliers.runs, outliers.sizes
    windows = _windows(outliers.mended, runs.starts + runs.lengths // 2, 3 * FLANK)
    steps, further_steps = _roughness(np.diff(windows))
    bends, further_bends = _roughness(np.diff(windows, 2))
    # A spike may fall on a steep slope, which has large steps, but no more bends than elsewhere.
    calm = steps <= _CALM * np.maximum(further_steps, readings.usual_step)
    calm |= bends <= np.maximum(_CALM * further_bends, _NO_RINGING * sizes)
    edges = np.stack([runs.starts - 1, runs.stops - 1])
    at_an_end = (edges < 0) | (edges == readings.size - 1)
    leaps = np.where(at_an_end, np.inf, readings.steps.take(edges, mode="clip")).min(axis=0)
    stands_out = ((leaps > sizes / 2) | (runs.starts == 0)) & (sizes > _STANDS_OUT * np.maximum(further_steps, steps))
    additive = calm & stands_out & (runs.lengths <= WIDEST_SPIKE) & ~_are_beats(outliers, readings)
    # A blow is rounded, and all blows have one sign. The very first reading is often wild, and no blow.
    rounded = additive & ~outliers.flat & (runs.starts > 0)
    rounded &= (runs.lengths == WIDEST_SPIKE) | readings.rests_about_zero
    may_be_blows = not readings.is_slow and np.unique(np.sign(outliers.heights[rounded])).size == 1
    return additive & ~(rounded & may_be_blows)


def _roughness(changes: Floats) -> tuple[Floats, Floats]:
    """The RMS in each row: next to its middle on the rougher side, and further out on the calmer."""
    half = changes.shape[1] // 2
    sides = np.stack([changes[:, half - 1 :: -1], changes[:, -half:]]) ** 2  # each runs outward
    near, further = sides[:, :, : FLANK // 2 + 1], sides[:, :, FLANK:]
    return np.sqrt(near.mean(axis=2).max(axis=0)), np.sqrt(further.mean(axis=2).min(axis=0))


def _are_beats(outliers: _Outliers, readings: Readings) -> Flags:
    """The outliers of the commoner sign and size, if they recur steadily and have a shape or a heart's rate."""
    typical = np.median(outliers.heights)
    alike = (outliers.heights * typical > 0) & (outliers.sizes < 2 * abs(typical))
    places = readings.places[outliers.runs.starts[alike]]
    if not recur_steadily(places):
        return np.zeros_like(alike)
    seconds = np.median(np.diff(places)) / (readings.hertz or np.inf)
    is_shaped = np.mean(outliers.flat[alike]) < 1 / 2
    return alike & bool(is_shaped or _BEAT_SECONDS[0] < seconds < _BEAT_SECONDS[1])


def _largest_worth_taking(sizes: Floats, additive: Flags) -> Flags:
    """The outliers above the floor that removes most squared error, if each that is not additive adds to it.

    So one that merely fell on a rough part of the signal goes with the clear spikes of its size.
    """
    order = np.argsort(-sizes)
    gains = np.cumsum(np.where(additive[order], 1, -1) * sizes[order] ** 2)
    last = gains.size - 1 - int(np.argmax(gains[::-1]))
    return (sizes >= sizes[order[last]]) & (gains[last] > 0)


def _clearance(sizes: Floats, mended: Floats) -> float:
    """How many times larger spikes are than the record's own juts. Gusts have a long tail, whose end is no spike."""
    juts = np.abs(probed(mended[1:-1]) - (probed(mended[:-2]) + probed(mended[2:])) / 2)
    ordinary = float(np.quantile(juts, _ORDINARY))
    return float(np.median(sizes)) / ordinary if ordinary else np.inf


def _lone_peak(readings: Readings, suspects: Indices, least: float) -> Spikes | None:
    """A tall, brief peak with shoulders, in a slow record that has few: it is as likely real as not."""
    length = _LENGTHS[-1]
    outliers = _outliers(readings, suspects, length, least) if readings.is_slow else None
    if outliers is None or readings.rests_about_zero:
        return None
    tall = outliers.sizes > outliers.sizes.max() / 2
    if np.count_nonzero(tall) > RARE or outliers.sizes.max() < max(
        readings.spread / FAR, 2 * LEAP * readings.usual_step
    ):
        return None
    floor = _between(outliers.sizes[~tall].max(initial=least), outliers.sizes[tall].min())
    return Spikes(Despike(length, _THRESHOLD, floor=floor), sure=False)


def _between(low: float, high: float) -> float:
    """A floor between the two, in two digits if they leave room for that."""
    rounded = two_digits(min(2 * low, (low + high) / 2))
    return rounded if low < rounded < high else float(low + high) / 2
