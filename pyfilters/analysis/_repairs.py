"""What a chain repaired in one channel. The headline, the plot's legend and the report all take their counts here."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Flags, Floats
from ..data import Series
from ..design import Design

_BLANKING, _SHIFTING = ("reject", "blank"), "shift"


def count_runs(flags: Flags, values: Floats) -> int:
    """How many runs of flagged samples there are. A gap in ``values`` does not split one."""
    flagged = flags[np.isfinite(values)]
    return int(np.count_nonzero(flagged[1:] & ~flagged[:-1]) + np.count_nonzero(flagged[:1]))


@dataclass(frozen=True, eq=False)
class Repairs:
    """Flags on the channel's own samples, within the stretch that the chain keeps.

    A spike is a run of samples that despiking changed, and a bad stretch a run that was rejected or marked bad.
    """

    values: Floats
    kept: slice
    replaced: Flags
    bad: Flags
    filled: Flags
    jumps: tuple[float, ...]

    @classmethod
    def of(cls, design: Design, series: Series, channel: str, replaced: Flags | None = None) -> Self:
        """``design`` is the channel's own chain. ``replaced`` saves finding the spikes again."""
        values = series.channels[channel]
        present = np.isfinite(values)
        stages = [stage for stage in design.stages if not stage.muted]
        if replaced is None:
            despikes = any(stage.despikes for stage in stages)
            replaced = design.replaced_series(series, channel) if despikes else np.zeros(len(values), bool)

        @functools.cache
        def after(count: int) -> tuple[Floats, slice]:
            """The result of the first stages, on the channel's own samples; and those of them that it has."""
            if not count:
                return values, slice(0, len(values))
            edges = "hold" if design.edges == "drop" else design.edges  # what the ends cost is no repair
            result = dataclasses.replace(design, stages=stages[:count], edges=edges).filter(series, channels=[channel])
            first = int(np.searchsorted(series.time, result.time[0]))
            own = slice(first, first + len(result.time))
            placed = np.full(len(values), np.nan)
            placed[own] = result.channels[channel]
            return placed, own

        kept = slice(0, len(values))
        bad, filled = np.zeros((2, len(values)), bool)
        jumps = []
        for index, stage in enumerate(stages):
            if stage.type in _BLANKING:
                bad |= present & np.isfinite(after(index)[0]) & np.isnan(after(index + 1)[0])
            elif stage.fills:
                filled |= np.isnan(after(index)[0]) & np.isfinite(after(index + 1)[0])
            elif stage.type == _SHIFTING:
                moved = (after(index)[0] - after(index + 1)[0])[kept]
                jumps += [float(size) for size in moved[np.isfinite(moved)][-1:] if size]
            elif stage.changes_axis and not stage.comes_last:
                kept = after(index + 1)[1]
        return cls(values[kept], kept, replaced[kept], bad[kept], filled[kept], tuple(jumps))

    @classmethod
    def of_spikes(cls, values: Floats, replaced: Flags) -> Self:
        """Those of a bare array that was despiked."""
        none = np.zeros(len(values), bool)
        return cls(values, slice(0, len(values)), replaced, none, none, ())

    @property
    def spikes(self) -> int:
        return count_runs(self.replaced, self.values)

    @property
    def bad_stretches(self) -> int:
        return count_runs(self.bad, self.values)

    @property
    def filled_gaps(self) -> int:
        return count_runs(self.filled, np.zeros(len(self.filled)))
