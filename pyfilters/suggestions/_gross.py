"""Gross faults: dropouts, impossible values, stuck runs and garbage. Also the excursions and jumps that could be real.

The tests are those of sensor quality control (IOOS's QARTOD: gross range, rate of change, flat line), with limits taken
from the record itself. What tells a fault from a flood or an earthquake is its edges: nature takes time to leave a
level or to return to it, and a failing sensor leaps.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Flags, Floats, Indices
from ..filtering import Runs
from ._finding import Kind
from ._readings import (
    FAR,
    FLANK,
    LEAP,
    MOST_FAULTY,
    RARE,
    WIDEST_SPIKE,
    Readings,
    marking,
    over_each,
    probed,
    recur_steadily,
    runs_of,
)
from ._record import FEWEST_VALUES, varies

_FENCE = 1.5  # interquartile ranges beyond a quartile: Tukey's (1977)
_NEAR_ZERO = 0.1  # of the level
_TAIL = 0.01  # of the samples, at each end of their range
_CODES = np.array([99.9, 99.99, 999, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 99999, 999999, 32767, 32768, 65535])
_OVERFLOW = 1e19
_STUCK = 10  # times the length that one run of equal samples in a hundred reaches
_NEARBY = 64  # samples
_VISIBLE_JUMP = 0.2  # of the spread


def find_gross(readings: Readings, *, switched: bool) -> tuple[Flags, Flags]:
    """Which samples are surely faulty, and which are far out but could be real.

    In a quantity that is ``switched``, such as a pump's power, only a code is surely a fault.
    """
    codes = _codes(readings)
    rest = readings.without(codes)  # or many codes would make garbage of the readings between them
    bad, doubtful = codes.copy(), np.zeros_like(codes)
    if rest.size < FEWEST_VALUES or not varies(rest.values):
        return bad, doubtful
    faulty, far = _out_of_range(rest)
    stuck, caught_up = _stuck(rest)
    faulty = faulty | _garbage(rest) | marking(stuck[caught_up], rest.size)
    bad[~codes] = faulty & (not switched)
    doubtful[~codes] = faulty | far | marking(stuck, rest.size)
    return bad, doubtful & ~bad


def kinds_of(readings: Readings, runs: Runs, otherwise: Kind) -> list[Kind]:
    """What to call each run, by what most of it holds."""
    values = readings.values[runs.positions()]
    zero = over_each(runs, np.add, 1.0 * (np.abs(values) <= _NEAR_ZERO * abs(readings.level))) > runs.lengths / 2
    code = over_each(runs, np.add, 1.0 * (_are_codes(values) | (values == _own_code(readings))))
    code = code > runs.lengths / 2
    flat = (over_each(runs, np.maximum, values) == over_each(runs, np.minimum, values)) & (runs.lengths > WIDEST_SPIKE)
    if otherwise == "excursion":
        zero = code = np.zeros_like(flat)
    kinds: list[Kind] = np.select([zero, code, flat], ["dropout", "impossible", "stuck"], otherwise).tolist()
    return kinds


def _are_codes(values: Floats) -> Flags:
    """The numbers that loggers write for "no reading" or "over range"."""
    return np.isin(np.abs(values), _CODES) | (np.abs(values) > _OVERFLOW)


def _codes(readings: Readings) -> Flags:
    """The codes that nothing which was measured comes near."""
    values = readings.values
    codes = np.abs(values - readings.level) > FAR * readings.spread
    codes[codes] = _are_codes(values[codes])
    if codes.any() and not codes.all():
        least, most = np.quantile(probed(values[~codes]), [_TAIL, 1 - _TAIL])
        reach = max(FAR * readings.spread, most - least) * (LEAP if readings.rests_at_zero else 1)
        codes &= (values < least - reach) | (values > most + reach)
    return codes | (values == _own_code(readings))


def _own_code(readings: Readings) -> float:
    """A negative number, such as −127, that recurs exactly and lies far below all that varies. NaN if there is none."""
    values = readings.values
    lowest = float(values.min())
    if lowest >= 0 or not RARE < np.count_nonzero(values == lowest) < readings.size / 2:
        return np.nan
    others = values[values != lowest]
    is_apart = others.min() - lowest > max(FAR * np.ptp(others), -lowest / 2)
    is_code = is_apart and np.unique(probed(others)).size > FLANK
    return lowest if is_code and not recur_steadily(runs_of(values == lowest).starts) else np.nan  # as a trigger does


@dataclass(frozen=True, eq=False)
class _Episodes:
    """Runs of zeros, or of values beyond Tukey's fences, with what tells a fault from an event."""

    runs: Runs
    lowest: Floats
    highest: Floats
    distance: Floats  # from the record's level, in spreads
    downward: Flags
    entered: Flags  # by a leap
    left: Flags
    within: Flags  # whether it touches neither end of the record
    lasting: Flags  # whether despiking could not take it

    @classmethod
    def of(cls, readings: Readings, runs: Runs) -> Self:
        inside = readings.values[runs.positions()]
        lowest, highest = over_each(runs, np.minimum, inside), over_each(runs, np.maximum, inside)
        below, above = readings.level - lowest, highest - readings.level
        entered, left = (_leaps_at(readings, runs, lowest, highest, outward) for outward in (-1, 1))
        within = (runs.starts > 0) & (runs.stops < readings.size)
        sides = readings.places.take([runs.starts - 1, runs.stops], mode="clip")
        at_a_gap = sides[1] - sides[0] > runs.lengths + WIDEST_SPIKE
        lasting = (runs.lengths > WIDEST_SPIKE) | at_a_gap | (~within & (runs.lengths > 1) & readings.is_slow)
        distance = np.maximum(below, above) / readings.spread
        return cls(runs, lowest, highest, distance, below > above, entered, left, within, lasting)

    @property
    def either(self) -> Flags:
        return self.entered | self.left

    @property
    def both(self) -> Flags:
        """A brief episode at an end of the record has only one edge to show."""
        return (self.entered & self.left) | (self.either & ~self.within & (self.runs.lengths <= FLANK))


def _out_of_range(readings: Readings) -> tuple[Flags, Flags]:
    """The samples of the episodes that are surely faults, and of those that are only far out."""
    values, size = readings.values, readings.size
    low, _, high = readings.quartiles
    margin = max(_FENCE * (high - low), readings.usual_step)
    outside = (values < low - margin) | (values > high + margin) | (values == 0)
    nothing = np.zeros(size, bool)
    if not readings.spread or readings.rests_at_zero or not 0 < np.count_nonzero(outside) < size / 2:
        return nothing, nothing
    if not readings.is_slow and readings.steps.max() < LEAP * readings.usual_step / 2:
        return nothing, nothing
    episodes = _Episodes.of(readings, runs_of(outside, across=WIDEST_SPIKE))
    runs = episodes.runs
    offsets = episodes.lasting & episodes.both & (episodes.distance > (1 if readings.is_logged else FAR))
    rare = _rare(episodes)
    sure = _dropouts(readings, episodes, never_zero=not low - margin <= 0 <= high + margin)
    # Between two leaps it goes on varying, and no more than the record does: a machine may run at two levels.
    ranges = episodes.highest - episodes.lowest
    is_level = episodes.both & (runs.lengths > FLANK) & (ranges > 0) & (ranges < FAR * readings.spread)
    may_be_real = is_level | _are_peaks(readings, episodes)
    if readings.is_logged:  # a level may rise at once and often, as when a pump starts; and nature recovers slowly
        sudden_recovery = episodes.lasting & episodes.within & episodes.left & episodes.downward
        sure |= ((offsets & (episodes.downward | rare)) | (sudden_recovery & (episodes.distance > 1))) & ~may_be_real
    elif not readings.is_plain:  # a spectrum's line or a well's thin bed is as abrupt, but never holds one value
        sure |= offsets & rare & (ranges == 0)
    if sure.any() and readings.is_slow:  # a sensor that is failing also fails briefly, just before and after
        starts, stops = np.append(runs.starts[sure], 2 * size), np.append(-size, runs.stops[sure])
        following = np.searchsorted(starts, runs.starts)
        apart = np.minimum(starts[following] - runs.stops, runs.starts - stops[following])
        sure |= (apart < _NEARBY) & episodes.either & (episodes.distance > 1)
    is_state = np.count_nonzero(sure) > RARE and runs.lengths[sure].sum() > MOST_FAULTY * size
    if is_state or not np.ptp(probed(values)[~probed(outside)]):
        return nothing, nothing

    bad = marking(runs[sure], size)
    usual_range = np.ptp(np.quantile(probed(values)[~probed(bad)], [MOST_FAULTY / 2, 1 - MOST_FAULTY / 2]))
    far = episodes.distance * readings.spread > max(_FENCE * usual_range, 2 * LEAP * readings.usual_step)
    far &= ((episodes.lasting & episodes.within) | episodes.either) & readings.is_slow & (not readings.rests_about_zero)
    return bad, marking(runs[(far | (offsets & (rare | readings.is_logged))) & ~sure], size)


def _dropouts(readings: Readings, episodes: _Episodes, *, never_zero: bool) -> Flags:
    """Leaps to zero and back. If the record is never near zero one leap will do, and in a logger, nearly zero will."""
    dead = (episodes.lowest == 0) & (episodes.highest == 0)
    dropouts = dead & episodes.entered & episodes.left
    if never_zero:
        nearest = episodes.lowest if readings.level > 0 else -episodes.highest
        to_nothing = nearest <= _NEAR_ZERO * abs(readings.level)
        dropouts |= dead & episodes.either
        dropouts |= to_nothing & episodes.either & readings.is_logged & (episodes.lasting | (nearest >= 0))
    is_lone_sample = episodes.runs.lengths[dropouts].sum() == 1  # which is a spike
    return dropouts & (not is_lone_sample)


def _are_peaks(readings: Readings, episodes: _Episodes) -> Flags:
    """Which episodes taper on both sides, so that no more than their middle half is above half their height."""
    runs = episodes.runs
    halves = episodes.distance * readings.spread / 2
    tall = np.abs(readings.values[runs.positions()] - readings.level) > np.repeat(halves, runs.lengths)
    edges = np.abs(readings.values[[runs.starts, runs.stops - 1]] - readings.level).max(axis=0)
    return (edges < halves) & (over_each(runs, np.add, 1.0 * tall) <= runs.lengths / 2)


def _rare(episodes: _Episodes) -> Flags:
    """Which episodes have few others of half their size or more. The rest are peaks or pulses of one train."""
    signed = np.where(episodes.downward, -episodes.distance, episodes.distance)
    below = np.searchsorted(np.sort(signed), signed / 2)
    return np.where(episodes.downward, below, signed.size - below) <= RARE


def _leaps_at(readings: Readings, episodes: Runs, lowest: Floats, highest: Floats, outward: int) -> Flags:
    """Whether each episode begins (``outward`` is −1) or ends with a leap over most of its height.

    The leap may take two samples, since a logger that averages gives one value in between.
    """
    values = readings.values
    edge = episodes.starts if outward < 0 else episodes.stops - 1
    inner = np.clip(edge - outward, episodes.starts, episodes.stops - 1)
    beside = np.clip(edge + outward, 0, readings.size - 1)
    leap = np.maximum(np.abs(values[edge] - values[beside]), np.abs(values[inner] - values[beside]))
    height = np.maximum(highest - values[beside], values[beside] - lowest)
    leaps = (beside != edge) & (leap > np.minimum(height / 2, 2 * FAR * readings.spread))
    leap /= np.sqrt(np.maximum(np.abs(readings.places[beside] - readings.places[edge]), 1))
    onward = readings.steps.take(beside + outward - (outward < 0), mode="clip")  # a steep slope goes on
    leaps &= leap > LEAP * np.maximum(readings.usual_step, onward)
    leaps[leaps] = leap[leaps] > LEAP * readings.step_beside(beside[leaps], outward)
    return leaps


def _garbage(readings: Readings) -> Flags:
    """Stretches of random values in a smooth signal. Shaking builds up or dies away, and garbage does not."""
    steps = readings.steps
    leaps = steps > max(LEAP * readings.usual_step, readings.spread / LEAP)
    stretches = runs_of(leaps, across=FLANK)
    stretches = stretches[stretches.lengths > 2 * FLANK]
    elsewhere = np.count_nonzero(leaps) - np.count_nonzero(leaps[stretches.positions()])
    if not stretches.starts.size or readings.is_plain or elsewhere > _TAIL * readings.size:
        return np.zeros(readings.size, bool)
    first, last = stretches.starts, stretches.stops  # the good samples on either side
    abrupt = np.ones(first.size, bool)
    for edge, outward in ((first, -1), (last, 1)):
        within = readings.step_beside(edge, -outward)
        at_an_end = (edge == 0) | (edge == readings.size - 1)
        beside = np.where(at_an_end, readings.usual_step, readings.step_beside(edge, outward))
        abrupt &= within > np.maximum(LEAP * beside, readings.spread / FAR)
    if not 0 < np.count_nonzero(abrupt) <= (np.inf if readings.is_slow else RARE):
        return np.zeros(readings.size, bool)
    stretches = Runs(first + (first > 0), last + (last == readings.size - 1))[abrupt]
    # Unrelated values change from one to the next by about as much as they differ at all.
    values = readings.values[stretches.positions()]
    centres = np.repeat(over_each(stretches, np.add, values) / stretches.lengths, stretches.lengths)
    scatter = over_each(stretches, np.add, np.abs(values - centres))
    random = over_each(stretches, np.add, steps.take(stretches.positions(), mode="clip")) > scatter
    random &= np.unique(values).size > min(values.size, _NEARBY) / 2  # and not a switching between a few
    return marking(stretches[random], readings.size)


def _stuck(readings: Readings) -> tuple[Runs, Flags]:
    """Runs of one value that are far longer than the record's others, and whether the sensor then leaps to catch up.

    The extremes are left out, and zero unless the record crosses it: it may rest there, be padded, or be clipped.
    """
    values = readings.values
    equal = runs_of(readings.steps == 0)
    runs = Runs(equal.starts, equal.stops + 1)
    changes = readings.size - equal.lengths.sum()
    rank = RARE + round(_TAIL * changes)
    usual = np.sort(runs.lengths)[-rank - 1] if runs.starts.size > rank else 2
    runs = runs[(runs.lengths > _STUCK * usual) & (changes > MOST_FAULTY * readings.size)]
    if not runs.starts.size:
        return runs, np.zeros(0, bool)
    value = values[runs.starts]
    edges = readings.steps.take([runs.starts - 1, runs.stops - 1], mode="clip").max(axis=0)
    leaps = edges > LEAP * readings.usual_step
    crosses_zero = readings.quartiles[0] < 0 < readings.quartiles[2] and not readings.rests_at_zero
    is_bound = (value == 0) & ~(crosses_zero & (runs.starts > 0) & (runs.stops < readings.size))
    is_bound |= ((value == values.min()) | (value == values.max())) & ~leaps
    # A signal that settles, or rests between events, changes less and less before it stops.
    lively = np.median(readings.steps.take(runs.starts[:, None] - 1 - np.arange(FLANK), mode="clip"), axis=1)
    chosen = ~is_bound & (leaps | (lively > readings.usual_step / LEAP))
    sure = leaps & (lively > 0) & (runs.starts > 0) & (runs.lengths.sum() < readings.size / 2)
    return runs[chosen], sure[chosen] & (not readings.is_daily)  # a currency may be pegged, and then set free


def find_jumps(readings: Readings) -> Indices:
    """The first sample after each lasting leap. None if they are many, as in a square wave."""
    values, steps = readings.values, readings.steps
    at = 1 + np.flatnonzero(steps > max(LEAP * readings.usual_step, _VISIBLE_JUMP * readings.spread))
    at = at[(at >= FLANK) & (at <= readings.size - FLANK) & (not readings.rests_at_zero)]
    beside = np.r_[-FLANK:-1, 0 : FLANK - 1]
    for offset in beside:  # nothing else happens nearby
        at = at[steps[at + offset] < 2 * steps[at - 1] / LEAP]
    if at.size > 2 * RARE:
        at = at[:0]
    sizes = values[at] - values[at - 1]
    # The new level holds for longer than a flood's peak or a pulse does. A cycle may hide that at one scale.
    lasting = np.zeros(at.size, bool)
    for stride in (1, FLANK):
        ahead = stride * np.arange(_NEARBY)
        before, after = (
            np.median(values.take(at[:, None] + side, mode="clip"), axis=1) for side in (-1 - ahead, ahead)
        )
        lasting |= (after - before) / sizes > 1 / 2
    return at[lasting]
