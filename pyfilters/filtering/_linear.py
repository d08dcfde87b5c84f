"""Consecutive linear filters, run as one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Floats
from ..stages import Axis, Mask, Realization, chain_response
from ._chain import Chain, full_reach
from ._gaps import automatic_max_gap
from ._records import context, filter_records


@dataclass(frozen=True)
class Treatment:
    """A design's settings for ends and gaps, and its route.

    In ``real_time`` the samples are taken as they come, and a missing one is skipped. They are then in fixed point if
    there are ``words``: their bits, and their full scale.
    """

    edges: str
    route: str
    max_gap: int | None
    keep_filled: bool
    real_time: bool = False
    words: tuple[int, float] | None = None

    def longest_bridged(self, reach: tuple[int, int]) -> int:
        """The longest gap that does not split a record, for a segment of that reach."""
        return automatic_max_gap(max(reach)) if self.max_gap is None else self.max_gap


@dataclass(frozen=True)
class LinearSegment:
    """Filters that follow one another in a chain. They commute, so the record is extended once for all of them."""

    parts: tuple[Realization, ...]
    treatment: Treatment

    @cached_property
    def reach(self) -> tuple[int, int]:
        """How many samples each output looks back, and ahead."""
        return sum(part.reach[0] for part in self.parts), sum(part.reach[1] for part in self.parts)

    @property
    def gain(self) -> float:
        """What it multiplies a constant by."""
        return float(chain_response(self.parts, np.zeros(1))[0].real)

    @property
    def max_gap(self) -> int:
        """The longest gap that is bridged."""
        return self.treatment.longest_bridged(self.reach)

    @property
    def overlap(self) -> int:
        """How far a sample's result depends on the record, ends and gaps included. Masks are not counted."""
        weights = sum(max(full_reach(part)) for part in self.parts if not isinstance(part, Mask))
        return weights + context(self.treatment.edges, self.reach, self.max_gap)

    def run(self, records: Floats, axis: Axis | None = None) -> Floats:
        """Filter each row on its own, wherever its samples lie."""
        edges, keep_filled = self.treatment.edges, self.treatment.keep_filled
        chain = Chain(self.parts, records.shape[1], route=self.treatment.route, edges=edges)
        return filter_records(
            records, chain, edges=edges, reach=self.reach, max_gap=self.max_gap, keep_filled=keep_filled
        )
