"""Take samples from a record where the truth is known, and see how the result changes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Flags, Floats, Indices
from ._ends import forecasts
from ._gaps import bridge, bridge_from_past, bridge_span, segments
from ._prediction import fitted_span
from ._running import Runner
from ._runs import Runs

_CROWD = 256  # samples on each side of a trial gap that keep their own gaps


@dataclass(frozen=True, eq=False)
class Trials:
    """Cuts one channel, and measures how the result changes. It serves any chain. Each cut gives one row of errors."""

    runner: Runner
    values: Floats

    @classmethod
    def of(cls, runner: Runner, values: Floats) -> "Trials":
        """The quickest trials that are true to the design."""
        local = runner.linear and not (runner.needs_whole_record or runner.treatment.real_time)
        return _LinearTrials(runner, values) if local else cls(runner, values)

    def at_ends(self, cuts: Indices, outward: int) -> Floats:
        """The errors, from the cut inward, if the record ended (``outward`` 1) or began (−1) at each cut."""
        reach = self.reach_past(outward)
        rows = self._windows(cuts, self._outward_offsets(outward, self.history, reach))
        cut = rows.copy()
        cut[:, self.history :] = np.nan
        errors = self.runner.run(cut[:, ::outward]) - self.runner.run(rows[:, ::outward])
        return self._relative(errors[:, ::outward][:, self.history - reach : self.history])[:, ::-1]

    def at_gaps(self, cuts: Indices, length: int) -> Floats:
        """The errors before, in and after a gap of ``length`` samples at each cut, as far as the filter reaches."""
        back, ahead = self.reach
        side = back + ahead + int(bridge_span(length))
        rows = self._crowded_windows(cuts, length, side)
        truth = self.runner.run(rows)
        rows[:, side : side + length] = np.nan
        return self._relative((self.runner.run(rows) - truth)[:, side - ahead : side + length + back])

    def reach_past(self, outward: int) -> int:
        """How far the filter looks past an end (``outward`` 1) or a start (−1)."""
        back, ahead = self.reach
        return ahead if outward > 0 else back

    def stretch_of(self, places: Indices) -> Runs:
        """The stretch that holds each place."""
        return self.stretches[np.searchsorted(self.stretches.starts, places, side="right") - 1]

    @cached_property
    def reach(self) -> tuple[int, int]:
        """The design's, but no more than the record."""
        back, ahead = self.runner.reach
        return min(back, len(self.values)), min(ahead, len(self.values))

    @cached_property
    def history(self) -> int:
        """How many samples before an end matter to it."""
        return min(max(fitted_span(max(self.reach)), sum(self.reach)), len(self.values))

    @cached_property
    def present(self) -> Flags:
        """Which samples are there."""
        return np.isfinite(self.values)

    @cached_property
    def stretches(self) -> Runs:
        """The parts between long gaps."""
        return segments(self.present[None], self.runner.max_gap)

    @cached_property
    def filled(self) -> Floats:
        """The record with its short gaps bridged, which stands for the truth in them."""
        if self.present.all():
            return self.values
        values = np.where(self.present, self.values, np.nan)
        return bridge(values[None], self.present[None], self.runner.max_gap, "auto")[0]

    @staticmethod
    def _outward_offsets(outward: int, inside: int, beyond: int) -> Indices:
        """From a cut to the samples inside it and then beyond it. A cut lies just before the sample of its number."""
        offsets = np.arange(-inside, beyond)
        return offsets if outward > 0 else -1 - offsets

    def _windows(self, cuts: Indices, offsets: Indices) -> Floats:
        """The filled record about each cut; NaN beyond the cut's own stretch."""
        within = self.stretch_of(cuts)
        cells = cuts[:, None] + offsets
        outside = (cells < within.starts[:, None]) | (cells >= within.stops[:, None])
        return np.where(outside, np.nan, self.filled.take(cells, mode="clip"))

    def _crowded_windows(self, cuts: Indices, length: int, side: int) -> Floats:
        """Windows for a trial gap, with the real gaps near it. The samples next to it stay, so that it joins none."""
        offsets = np.arange(-side, length + side)
        rows = self._windows(cuts, offsets)
        distance = np.maximum(-offsets, offsets - length + 1)
        near = (distance > 1) & (distance < _CROWD)
        rows[near & ~self.present.take(cuts[:, None] + offsets, mode="clip")] = np.nan
        return rows

    def _relative(self, errors: Floats) -> Floats:
        """An integral or a fitted trend moves the whole result. Errors count from the first, furthest sample."""
        if self.runner.needs_whole_record:
            return errors - np.nan_to_num(errors[:, :1])
        return errors


class _LinearTrials(Trials):
    """The error of a linear filter is that of the assumed samples, filtered. That spares filtering the record."""

    def at_ends(self, cuts: Indices, outward: int) -> Floats:
        reach = self.reach_past(outward)
        within = self.stretch_of(cuts)
        kept = Runs(within.starts, cuts) if outward > 0 else Runs(cuts, within.stops)
        edges = "hold" if self._causal else self.runner.treatment.edges
        assumed = forecasts(self.filled, kept, outward, reach, edges)
        truth = self._windows(cuts, self._outward_offsets(outward, 0, reach))
        wrong = np.pad(np.nan_to_num(assumed - truth), ((0, 0), (reach, 0)))
        errors = self.runner.treated(edges="zero").run(wrong[:, ::outward])[:, ::outward]
        return errors[:, reach - 1 :: -1]

    def at_gaps(self, cuts: Indices, length: int) -> Floats:
        back, ahead = self.reach
        side = max(int(bridge_span(length)), _CROWD)
        rows = self._crowded_windows(cuts, length, side)
        gap = np.s_[:, side : side + length]
        truth = rows[gap].copy()
        rows[gap] = np.nan
        if self._causal:
            assumed, _ = bridge_from_past(rows, np.isfinite(rows), self.runner.max_gap)
        else:
            assumed = bridge(rows, np.isfinite(rows), self.runner.max_gap, self.runner.treatment.edges)
        return self.runner.treated(edges="zero").run(np.pad(assumed[gap] - truth, ((0, 0), (ahead, back))))

    @property
    def _causal(self) -> bool:
        back, ahead = self.reach
        return self.runner.treatment.edges == "auto" and back > 0 and ahead == 0
