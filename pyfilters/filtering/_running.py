"""One channel's chain, ready to run: its segments in turn, on plain numbers or on angles."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._arrays import Flags, Floats
from .._errors import DesignError, FilterError
from .._warnings import Remedy, warn, warn_of_channel
from ..stages import Axis, Mask, Operation, Rate, Realization, SeriesStage
from ._angles import Circle, keeps_angles
from ._linear import LinearSegment, Treatment
from ._runs import Runs
from ._segments import Part, Realized, Segment, StepSegment, chain_reach, cut
from .live import FixedPoint, Program, skipping


@dataclass(frozen=True)
class Runner:
    """A chain at a rate. With a ``circle`` the records are angles. ``realize`` designs a stage for any other rate."""

    chain: tuple[Realized, ...]
    rate: Rate
    treatment: Treatment
    realize: Callable[[SeriesStage, Rate], Part]
    circle: Circle | None = None

    # What it is

    @cached_property
    def segments(self) -> list[Segment]:
        """An empty chain is one segment too, since it may still fill gaps."""
        on_circle, rest = self.chain[: self._stages_on_circle], self.chain[self._stages_on_circle :]
        return [*cut(on_circle, self.treatment), *cut(rest, self.treatment)] or [LinearSegment((), self.treatment)]

    @cached_property
    def program(self) -> Program | None:
        """What is run in place of the segments, if the samples are in fixed point."""
        if self.treatment.words is None:
            return None
        exact = Program.of([each.part for each in self.chain], self.treatment.edges)
        return exact.in_fixed_point(*self.treatment.words)

    @property
    def stages(self) -> list[SeriesStage]:
        return [each.stage for each in self.chain]

    @property
    def filters(self) -> tuple[Realization, ...]:
        """The linear filters among its stages."""
        return tuple(each.part for each in self.chain if not isinstance(each.part, Operation))

    @property
    def linear(self) -> bool:
        return len(self.filters) == len(self.chain)

    @property
    def zero_phase(self) -> bool:
        return all(part.zero_phase for part in self.filters)

    @property
    def reach(self) -> tuple[int, int]:
        return chain_reach(self.chain)

    @property
    def max_gap(self) -> int:
        """The longest gap that a filter with the whole chain's reach would bridge."""
        return self.treatment.longest_bridged(self.reach)

    @property
    def changes_axis(self) -> bool:
        return any(stage.changes_axis for stage in self.stages)

    @property
    def needs_whole_record(self) -> bool:
        return self.treatment.edges == "periodic" or any(needs_whole_record(each.part) for each in self.chain)

    @property
    def gives_angles(self) -> bool:
        """Whether the result lies on the circle as the records do."""
        whole_chain = self.circle is not None and self._stages_on_circle == len(self.chain)
        return whole_chain and all(map(keeps_angles, self.segments))

    def result_unit(self, unit: str) -> str:
        for stage in self.stages:
            unit = stage.result_unit(unit, self.rate.unit)
        return unit

    def result_axis(self, axis: Axis) -> Axis:
        for place, _, part in self.chain:
            if isinstance(part, Operation):
                with blamed_on(place):
                    axis = part.new_axis(axis)
        return axis

    def check(self, axis: Axis) -> None:
        """Refuse a record that lacks a place that a step names."""
        for place, stage, part in self.chain:
            if isinstance(part, Operation):
                with blamed_on(place):
                    part.check(axis)
                    if place != self.chain[-1].place and not stage.comes_last:
                        axis = part.new_axis(axis)

    # Others like it

    def only(self, chain: Iterable[Realized]) -> Self:
        return replace(self, chain=tuple(chain))

    def treated(self, **changes: Any) -> Self:
        """With other settings for ends and gaps."""
        return replace(self, treatment=replace(self.treatment, **changes))

    def on(self, circle: Circle | None) -> Self:
        if circle is not None and self.treatment.real_time and self.chain:
            warn("In real time an angle is filtered as a plain number, so the result is wrong where it wraps round.")
            return self
        return self if circle == self.circle else replace(self, circle=circle)

    def at_rate(self, fs: float) -> Self:
        """The same stages, designed anew."""
        rate = Rate(fs, self.rate.unit)
        chain = tuple(each._replace(part=self.realize(each.stage, rate)) for each in self.chain)
        return replace(self, chain=chain, rate=rate)

    # Running it

    def run(self, array: Floats, axis: Axis | None = None) -> Floats:
        """The result for records that run along the last axis of ``array``, which by default start at time zero."""
        if not array.size:
            return array.copy()
        _warn_if_short(array.shape, LinearSegment(self.filters, self.treatment).reach)
        records = array.reshape(-1, array.shape[-1])
        if self.program is not None:
            return np.reshape([skipping(FixedPoint(self.program), row) for row in records], array.shape)
        if not self.chain:
            return self._unfiltered(records).reshape(array.shape)
        [(_, _, records)] = deque(self._steps(records, axis), maxlen=1)
        return records.reshape(*array.shape[:-1], -1)

    def replaced(self, records: Floats, axis: Axis | None = None) -> Flags:
        """Which samples a despiking step changes, in records that are one a row."""
        changed = np.zeros(records.shape, bool)
        remaining = sum(stage.despikes for stage in self.stages)
        if not remaining:
            return changed
        axis = self._own_axis(records, axis)
        runner = self.treated(edges="hold") if self.treatment.edges == "drop" else self  # dropping is not replacing
        for segment, later_axis, result in runner._steps(records, axis):
            if isinstance(segment, StepSegment) and segment.stage.despikes:
                first = int(np.searchsorted(axis.time, later_axis.time[0])) if axis and later_axis else 0
                changed[:, first : first + result.shape[1]] |= np.isfinite(records) & (result != records)
                remaining -= 1
                if not remaining:
                    break
            records = result
        return changed

    def _unfiltered(self, records: Floats) -> Floats:
        """With no stage, every value comes back bit for bit. Only gaps may be filled, and infinities blanked."""
        if not self.treatment.keep_filled and not np.isinf(records).any():
            return records.copy()
        return np.where(np.isfinite(records), records, self._run_segment(0, records, None))

    def _own_axis(self, records: Floats, axis: Axis | None) -> Axis | None:
        """An array gets an axis only if a step may ask for it."""
        if axis is None and any(stage.tied_to_record for stage in self.stages):
            return Axis.plain(records.shape[1], self.rate.fs, self.rate.unit)
        return axis

    def _steps(self, records: Floats, axis: Axis | None) -> Iterator[tuple[Segment, Axis | None, Floats]]:
        """Each segment, the axis that it was given, and its result."""
        axis = self._own_axis(records, axis)
        for index, segment in enumerate(self.segments):
            if isinstance(segment, StepSegment) and segment.operation.accumulates:
                _warn_of_restarts(segment, records)
            with blamed_on(segment.place if isinstance(segment, StepSegment) else None), overflow_refused():
                records = self._run_segment(index, records, axis)
            yield segment, axis, records
            if axis is not None and isinstance(segment, StepSegment) and index + 1 < len(self.segments):
                axis = segment.operation.new_axis(axis)

    @property
    def _stages_on_circle(self) -> int:
        """How many stages come before the first derivative or integral. From there on, the values do not wrap."""
        if self.circle is None:
            return 0
        return next((index for index, stage in enumerate(self.stages) if stage.unit_power), len(self.chain))

    def _run_segment(self, index: int, records: Floats, axis: Axis | None) -> Floats:
        segment = self.segments[index]
        if self.treatment.real_time and not np.isfinite(records).all():
            return np.stack([skipping(lambda values: segment.run(values[None])[0], row) for row in records])
        if self.circle is None or not all(map(keeps_angles, self.segments[:index])):
            return segment.run(records, axis)
        segments_on_circle = len(cut(self.chain[: self._stages_on_circle], self.treatment))
        if not self.chain or index < segments_on_circle:
            return np.stack([self.circle.run(segment, row, axis) for row in records])
        return segment.run(np.stack([self.circle.unwrapped(row) for row in records]), axis)


def needs_whole_record(part: Part) -> bool:
    return isinstance(part, Mask) or (isinstance(part, Operation) and part.whole_record)


@contextmanager
def blamed_on(place: int | None) -> Iterator[None]:
    """Give an error the place of the stage that it comes from."""
    try:
        yield
    except FilterError as error:
        if error.stage is None:
            error.stage = place
        raise


@contextmanager
def overflow_refused() -> Iterator[None]:
    """Turn a result that would be infinite into an error."""
    try:
        with np.errstate(over="raise", invalid="raise"):
            yield
    except FloatingPointError:
        raise DesignError("The result is too large for floating point. Scale the data or the gain down.") from None


def _warn_of_restarts(segment: StepSegment, records: Floats) -> None:
    runs = Runs.of(np.isfinite(records))
    same_record = np.diff(runs.starts // records.shape[1]) == 0
    longest = int((runs.starts[1:] - runs.stops[:-1])[same_record].max(initial=0))
    if longest and segment.treatment.real_time:
        warn_of_channel(f"In real time the {segment.stage.title.lower()} skips gaps, so its end is not the total.")
    elif longest > segment.max_gap:
        advice = f"To carry it across, raise the longest gap bridged (max_gap) to {longest:,} samples."
        warn_of_channel(
            f"The {segment.stage.title.lower()} starts again from zero after a gap, so its end is not the total.",
            Remedy("Carry it across", advice, "max_gap", longest),
        )


def _warn_if_short(shape: tuple[int, ...], reach: tuple[int, int]) -> None:
    """Warn of records, along the last axis of ``shape``, with no sample that is clear of both ends."""
    if sum(reach) >= shape[-1]:
        remedy = "Use a longer record, or a filter with a wider transition."
        if max(shape) > shape[-1]:  # a table with its channels in columns, say
            remedy += f" If time runs along the axis of {max(shape):,} samples, give that as the axis."
        warn(
            f"The ends affect all {shape[-1]:,} samples: the filter reaches {reach[0]:,} samples back and "
            f"{reach[1]:,} ahead. {remedy}"
        )
