"""Running a chain on directions and phases, which wrap round."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from ..stages import Axis, Median, Rate
from ._linear import LinearSegment
from ._segments import Segment, StepSegment

_SURE_STEP = 1 / 3  # of a turn; a longer step between samples might have gone round the other way
_MANY_TURNS = 2  # an angle that winds up more than this is a phase that runs on, and not a direction
_PASSING = 0.5  # a filter with less gain for a constant gives deviations from a direction
_TURN_DIGITS = 12  # a count of turns is rounded to these first, so that a hair west of north is 0 and not 360

Run = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Circle:
    """Angles whose full ``turn`` starts at ``lowest``: 0 for a compass, −π for a phase."""

    turn: float
    lowest: float

    @classmethod
    def of(cls, values: Floats, turn: float) -> "Circle":
        """The circle on which these values are written."""
        if (values < 0).any():
            return cls(turn, -turn / 2)
        return cls(turn, 0.0)

    def wrapped(self, values: Floats) -> Floats:
        """The same angles within the circle's range. Those that are in it already stay exactly as they are."""
        inside = (values >= self.lowest) & (values <= self.lowest + self.turn)
        turns = np.floor(np.round((values - self.lowest) / self.turn, _TURN_DIGITS))
        return np.where(inside, values, np.maximum(values - self.turn * turns, self.lowest))

    def unwrapped(self, values: Floats) -> Floats:
        """The same angles, each within half a turn of the one before."""
        present = np.isfinite(values)
        result = np.full(len(values), np.nan)
        result[present] = np.unwrap(values[present], period=self.turn)
        return result

    def run(self, segment: Segment, values: Floats, axis: Axis | None = None) -> Floats:
        """One segment's result, which is an angle again if ``keeps_angles(segment)``."""

        def run(row: Floats) -> Floats:
            return segment.run(row[None], axis)[0]

        values = np.where(np.isinf(values), np.nan, values)
        if isinstance(segment, LinearSegment):
            return self._filtered(segment, run, values)
        return self._stepped(segment, run, values)

    def _filtered(self, segment: LinearSegment, run: Run, values: Floats) -> Floats:
        """A linear filter's result. A phase that runs on is unwrapped, and a direction is taken as a vector."""
        if self._runs_on(values):
            result = run(self.unwrapped(values))
            return self.wrapped(result / segment.gain) if keeps_angles(segment) else result
        if keeps_angles(segment):
            return self.wrapped(self._as_vectors(run, values))
        return self._deviations(run, values)

    def _stepped(self, segment: StepSegment, run: Run, values: Floats) -> Floats:
        """Any other step's result. An angle that the step leaves alone comes back exactly as it was."""
        view = segment.stage.sees_angles
        if view == "as_read":
            return run(values)
        if view == "unwrapped" or self._runs_on(values):
            lifted = self.unwrapped(values)
        elif view == "vectors":
            return self.wrapped(self._as_vectors(run, values))
        else:
            lifted = self._near(self._reference(segment, values), values)
        result = run(lifted)
        if view == "vectors":
            return self.wrapped(result)
        if not keeps_angles(segment):
            return result
        return np.where(result == lifted, values, self.wrapped(result))

    def _runs_on(self, values: Floats) -> bool:
        """Whether the angle keeps turning, in steps so short that unwrapping it is sure."""
        unwrapped = self.unwrapped(values)
        if np.isnan(unwrapped).all() or np.nanmax(unwrapped) - np.nanmin(unwrapped) < _MANY_TURNS * self.turn:
            return False
        return not (np.abs(np.diff(unwrapped)) > _SURE_STEP * self.turn).any()

    def _vectors(self, values: Floats) -> tuple[Floats, Floats]:
        radians = values * (2 * np.pi / self.turn)
        return np.cos(radians), np.sin(radians)

    def _direction(self, along: Floats, across: Floats) -> Floats:
        return np.arctan2(across, along) * (self.turn / (2 * np.pi))

    def _as_vectors(self, run: Run, values: Floats) -> Floats:
        return self._direction(*map(run, self._vectors(values)))

    def _deviations(self, run: Run, values: Floats) -> Floats:
        """What a high-pass keeps: the angle from the direction that its complement keeps."""
        removed = self._as_vectors(lambda part: part - run(part), values)
        return self._near(removed, values) - removed

    def _near(self, reference: Floats, values: Floats) -> Floats:
        """The same angles, each within half a turn of its reference."""
        return values - self.turn * np.rint((values - reference) / self.turn)

    def _reference(self, segment: StepSegment, values: Floats) -> Floats:
        """The direction about which a step sees the angles as plain numbers: a window's own, or the record's."""
        if segment.stage.sees_angles == "in_window":
            stage = Median(sum(segment.reach) + 1, trailing=segment.stage.trailing)
            median = StepSegment(stage, stage.realize(Rate(1.0)), segment.treatment)
            return self.unwrapped(self._as_vectors(lambda part: median.run(part[None])[0], values))
        return self._as_vectors(lambda part: np.nansum(part, keepdims=True), values)


def keeps_angles(segment: Segment) -> bool:
    """Whether a segment turns directions into directions. A high-pass gives deviations, which do not wrap."""
    if isinstance(segment, LinearSegment):
        return segment.gain > _PASSING
    return segment.stage.keeps_angles
