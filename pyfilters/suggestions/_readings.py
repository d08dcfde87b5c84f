"""A channel's samples as they were measured, without the gaps, and the robust measures that judge them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._arrays import Flags, Floats, Indices
from .._units import SECONDS
from ..filtering import Runs
from ..stages import MAD_TO_SIGMA

LEAP = 8.0  # times the usual step: a change that no signal or noise of this record makes between two samples
FLANK = 8  # samples beside an event that show what is usual there
WIDEST_SPIKE = 3  # samples, as in Vickers and Mahrt (1997)
RARE = 3  # events; more of a kind may be the record's own character
FAR = 3.0  # spreads from the level: beyond what weather, floods or prices do in one sample
MOST_FAULTY = 0.1  # of the samples: what recurs and holds more is a state of the record, such as "off"
_PROBED = 8191  # values that give a quantile; a prime, so that their stride seldom follows a cycle
_SPREAD_PER_IQR = 2.44  # for normal values, the middle 90 % over the middle half
_SLOW_HERTZ = 0.5
_ABOUT_ZERO = 20.0  # standard deviations; a level further from zero is itself the measurement
_FEWEST_BEATS = 8
_STEADY = 0.12  # the typical change from one interval to the next, as a share of it, in a heartbeat or a trigger

_Kind = TypeVar("_Kind", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Readings:
    """``values`` are the samples that exist, and ``places`` their numbers in the channel."""

    values: Floats
    places: Indices
    hertz: float | None

    @classmethod
    def of(cls, channel: Floats, hertz: float | None) -> Self:
        present = np.isfinite(channel)
        if present.all():
            return cls(channel, np.arange(channel.size), hertz)
        return cls(channel[present], np.flatnonzero(present), hertz)

    def without(self, bad: Flags) -> Self:
        return type(self)(self.values[~bad], self.places[~bad], self.hertz) if bad.any() else self

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def is_slow(self) -> bool:
        """Whether a logger took them, minutes or days apart. Its signal does not switch or ring between samples."""
        return self.hertz is not None and self.hertz < _SLOW_HERTZ

    @property
    def is_daily(self) -> bool:
        """Whether each stands for about a day or more, so that a real event may fill just one."""
        return self.hertz is not None and self.hertz * SECONDS["day"] < 2

    @property
    def is_logged(self) -> bool:
        """Whether they are a logger's readings of something that changes little from one to the next."""
        return self.is_slow and not self.is_daily and not self.rests_about_zero

    @cached_property
    def steps(self) -> Floats:
        """The size of each change. One across a gap is scaled to a single interval, as for a random walk."""
        steps = np.abs(np.diff(self.values))
        if self.places[-1] - self.places[0] >= self.size:
            steps /= np.sqrt(np.diff(self.places))
        return steps

    @cached_property
    def usual_step(self) -> float:
        """The standard deviation of the steps, from their median. In rounded or held readings, their usual change."""
        steps = probed(self.steps)
        changes = steps[steps > 0]
        if changes.size > steps.size / 2:
            return MAD_TO_SIGMA * float(np.median(steps))
        if changes.size > MOST_FAULTY * steps.size:
            return float(np.median(changes))
        # So few changes may all be faults. They are taken for one digit only if they are small beside the level.
        return min(float(changes.min(initial=np.inf)), abs(self.level) / _ABOUT_ZERO)

    @cached_property
    def quartiles(self) -> tuple[float, ...]:
        """Of the values that differ from the one before, so that a dead or stuck sensor has no say."""
        moving = probed(self.values[1:])[probed(self.steps) > 0]
        return tuple(
            np.quantile(
                moving if moving.size > MOST_FAULTY * min(self.size, _PROBED) else self.values, [0.25, 0.5, 0.75]
            ).tolist()
        )

    @property
    def level(self) -> float:
        return self.quartiles[1]

    @property
    def spread(self) -> float:
        """The range of the usual values."""
        return max(_SPREAD_PER_IQR * (self.quartiles[2] - self.quartiles[0]), self.usual_step)

    @cached_property
    def rests_at_zero(self) -> bool:
        """Whether it is like rain, counts or light, where whatever leaves zero is the signal."""
        zeros = self.values == 0
        share = np.count_nonzero(zeros) / self.size
        return bool(share > 1 / 2 or (share > MOST_FAULTY and runs_of(zeros).starts.size > RARE and self._nears_zero))

    @property
    def _nears_zero(self) -> bool:
        return abs(self.level) < FAR * self.spread

    @cached_property
    def is_plain(self) -> bool:
        """Whether most of it is a level with mere noise. Events that leave such a level may be the whole signal."""
        return self.spread <= 2 * _SPREAD_PER_IQR * self.usual_step

    @property
    def rests_about_zero(self) -> bool:
        """Whether most of it is mere noise about zero, as a force is between blows."""
        return self.is_plain and abs(self.level) <= _ABOUT_ZERO * self.usual_step

    def step_beside(self, places: Indices, outward: int) -> Floats:
        """The usual step among the samples that lead away from each place, and no less than that of the record."""
        steps = self.steps.take(places[:, None] + outward * np.arange(FLANK) - (outward < 0), mode="clip")
        return np.maximum(MAD_TO_SIGMA * np.median(steps, axis=1), self.usual_step)


def probed(values: NDArray[_Kind]) -> NDArray[_Kind]:
    """A few thousand, evenly spread."""
    return values[:: values.size // _PROBED + 1]


def runs_of(marked: Flags, across: int = 0) -> Runs:
    """The runs of marked samples, joined where at most ``across`` others lie between them."""
    places = np.flatnonzero(marked)
    if not places.size:
        return Runs(places, places)
    apart = np.diff(places) > across + 1
    return Runs(places[np.append(True, apart)], places[np.append(apart, True)] + 1)


def marking(runs: Runs, size: int) -> Flags:
    marked = np.zeros(size, bool)
    marked[runs.positions()] = True
    return marked


def over_each(runs: Runs, reduction: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
    """One number for each run, from the ``values`` at ``runs.positions()``."""
    return reduction.reduceat(values, np.cumsum(runs.lengths) - runs.lengths)


def recur_steadily(places: Indices) -> bool:
    """Whether events come as regularly as heartbeats do."""
    intervals = np.diff(places)
    return intervals.size >= _FEWEST_BEATS and np.median(np.abs(np.diff(intervals))) < _STEADY * np.median(intervals)
