"""A chain is run in order: consecutive linear filters as one segment, and each other step as its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Indices
from .._warnings import warn
from ..stages import Axis, Operation, Realization, SeriesStage
from ._gaps import segments as gap_segments
from ._linear import LinearSegment, Treatment
from ._records import context, near_ends
from ._runs import Runs
from ._stretches import bridged, extended_stretches

Part = Realization | Operation


class Realized(NamedTuple):
    """A stage that is not muted, with its place in the design and what it is at the design's rate."""

    place: int
    stage: SeriesStage
    part: Part


@dataclass(frozen=True)
class StepSegment:
    """One step, with the design's treatment of ends and gaps. ``chain_reach`` is that of all the stages."""

    stage: SeriesStage
    operation: Operation
    treatment: Treatment
    chain_reach: tuple[int, int] = (0, 0)
    place: int | None = None

    @property
    def causal(self) -> bool:
        """Whether its gaps are bridged from the past alone. There is no need if another stage looks ahead."""
        return self.operation.causal and not self.chain_reach[1]

    @property
    def reach(self) -> tuple[int, int]:
        return self.operation.reach

    @property
    def max_gap(self) -> int:
        if self.operation.accumulates:  # it should not start afresh at a gap that the filters cross
            return self.treatment.longest_bridged(self.chain_reach)
        return self.treatment.longest_bridged(self.reach)

    @property
    def overlap(self) -> int:
        """How far a sample's result depends on the record, for an operation that does not need all of it."""
        return max(self.reach) + context(self.treatment.edges, self.reach, self.max_gap)

    def run(self, records: Floats, axis: Axis | None = None) -> Floats:
        """Run the operation on each row. What is not finite is missing."""
        infinite = np.isinf(records)
        if infinite.any():
            warn(f"Infinite samples ({infinite.sum():,}) were treated as missing.")
            records = np.where(infinite, np.nan, records)
        results = [self._run_one(_StepInput(row, self, axis)) for row in records]
        return results[0][None] if len(results) == 1 else np.stack(results)

    def carried_errors(self, errors: Floats, axis: Axis) -> Floats:
        """One record's standard errors, on the axis that this step gives."""
        return self.operation.carried_errors(_StepInput(errors, self, axis))

    def _run_one(self, record: "_StepInput") -> Floats:
        result = self.operation.run(record)
        if not (self.stage.changes_axis or self.stage.fills):  # those know which of their samples lie in gaps
            if not record.keep_filled:
                result[np.isnan(record.values)] = np.nan
            elif not self.operation.bridges:
                result = bridged(result, self.max_gap, record.edges, causal=self.causal)[0]
        if record.edges == "drop" and any(self.reach):
            affected = near_ends(Runs(*record.stretches()), self.reach, len(record.values))
            result[affected[self.operation.nearest(len(record.values))]] = np.nan
        return result


Segment = LinearSegment | StepSegment


def chain_reach(chain: Sequence[Realized]) -> tuple[int, int]:
    return sum(each.part.reach[0] for each in chain), sum(each.part.reach[1] for each in chain)


def cut(chain: Sequence[Realized], treatment: Treatment) -> list[Segment]:
    """The segments of a chain, in order."""
    segments: list[Segment] = []
    reach = chain_reach(chain)
    for _, group in groupby(chain, key=lambda each: isinstance(each.part, Operation)):
        filters = []
        for place, stage, part in group:
            if isinstance(part, Operation):
                segments.append(StepSegment(stage, part, treatment, reach, place))
            else:
                filters.append(part)
        if filters:
            segments.append(LinearSegment(tuple(filters), treatment))
    return segments


@dataclass(frozen=True)
class _StepInput:
    """What an operation is given: see ``stages.Record``."""

    values: Floats
    segment: StepSegment
    known_axis: Axis | None

    @property
    def axis(self) -> Axis:
        return self.known_axis or Axis.plain(len(self.values), 1.0, None)

    @property
    def edges(self) -> str:
        return self.segment.treatment.edges

    @property
    def keep_filled(self) -> bool:
        return self.segment.treatment.keep_filled

    def stretches(self) -> tuple[Indices, Indices]:
        runs = gap_segments(~np.isnan(self.values)[None], self.segment.max_gap)
        return runs.starts, runs.stops

    def extended(self, padding: tuple[int, int]) -> Iterator[tuple[int, int, Floats]]:
        return extended_stretches(self.values, padding, self.edges, self.segment.max_gap, causal=self.segment.causal)

    def bridged(self, max_gap: int) -> Floats:
        return bridged(self.values, max_gap, "auto")[0]

    def extension(self, values: Floats, padding: int) -> Floats:
        [(_, _, row)] = extended_stretches(values, (padding, padding), self.edges, 0)
        return row
