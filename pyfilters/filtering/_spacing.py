"""Filters need evenly spaced samples. A channel that has none is taken to such samples, and the result back."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Flags, Floats
from .._errors import DesignError
from .._warnings import warn, warn_of_channel
from ..stages import Axis, Resample, own_places, own_samples, own_stride
from ._angles import Circle
from ._running import Runner
from ._segments import Realized, StepSegment


@dataclass(frozen=True)
class Spaced:
    """A channel whose samples a chain can take as they are."""

    axis: Axis

    def runner(self, runner: Runner) -> Runner:
        """The chain at the rate of the even samples."""
        return runner

    def to_even(self, values: Floats, circle: Circle | None = None) -> Floats:
        return values

    def from_even(self, result: Floats, values: Floats, circle: Circle | None = None) -> Floats:
        """A result for the even samples, at the places of ``values``."""
        return result

    def run(self, runner: Runner, values: Floats) -> Floats:
        return runner.run(values, self.axis)

    def replaced(self, runner: Runner, values: Floats) -> Flags:
        return np.asarray(runner.replaced(values[None], self.axis)[0])


def spaced(runner: Runner, values: Floats, axis: Axis) -> Spaced:
    """How a channel gets to evenly spaced samples."""
    if not axis.series.regular:
        return Spaced(axis) if runner.treatment.real_time else _Uneven(axis)
    stride = own_stride(values)
    if runner.treatment.real_time:
        if stride > 1 and runner.filters:
            warn(
                f"A channel has a value in one row of {stride}. In real time the empty rows are skipped, so its "
                f"filters act {stride} times too slowly."
            )
        return Spaced(axis)
    if not keeps_own_rate(stride, runner):
        return Spaced(axis)
    sparse = _Sparse(axis, stride)
    try:
        sparse.runner(runner.only(each for each in runner.chain if not each.stage.changes_axis))
    except DesignError as error:
        warn_of_channel(f"It has a value in one row of {stride}, and cannot be filtered at that rate. {error}")
        return Spaced(axis)
    return sparse


def keeps_own_rate(stride: int, runner: Runner) -> bool:
    """Whether values that are ``stride`` rows apart are filtered alone, as some stage would not cross the rows between.

    Where every stage crosses them, the channel is one with short gaps, and a length counts the table's rows.
    """
    if any(getattr(stage, "max_gap", 0) >= stride - 1 for stage in runner.stages if stage.fills):
        return False
    return any(
        segment.max_gap < stride - 1
        for segment in runner.segments
        if any(segment.reach) or (isinstance(segment, StepSegment) and segment.operation.accumulates)
    )


def warn_if_sparse(runner: Runner, array: Floats) -> None:
    """A plain array is filtered at the design's rate, even if that leaves each of its values alone between gaps."""
    if array.ndim == 1 and any(runner.reach) and (stride := own_stride(array)) - 1 > runner.max_gap:
        warn(
            f"Only one sample in {stride} has a value, so each is filtered by itself. Give those values alone at their "
            "own rate, or give a Series to filter(), which does that."
        )


class _Uneven(Spaced):
    """Jittered times: the values are interpolated to even steps of the mean rate."""

    def to_even(self, values: Floats, circle: Circle | None = None) -> Floats:
        if circle is None:
            return self.axis.series.to_regular(values)
        return circle.wrapped(self.axis.series.to_regular(circle.unwrapped(values)))

    def from_even(self, result: Floats, values: Floats, circle: Circle | None = None) -> Floats:
        if circle is None:
            return self.axis.series.from_regular(result)
        return circle.wrapped(self.axis.series.from_regular(circle.unwrapped(result)))

    def run(self, runner: Runner, values: Floats) -> Floats:
        result = runner.run(self.to_even(values, runner.circle))
        if runner.changes_axis:
            return result
        result = self.from_even(result, values, runner.circle if runner.gives_angles else None)
        if not runner.treatment.keep_filled:  # resampling can close a gap of one sample
            result[np.isnan(values)] = np.nan
        return result

    def replaced(self, runner: Runner, values: Floats) -> Flags:
        even, time = self.to_even(values, runner.circle), self.axis.time
        times = np.linspace(time[0], time[-1], len(even))[runner.replaced(even[None])[0]]
        replaced = np.zeros(len(values), bool)
        replaced[np.searchsorted((time[1:] + time[:-1]) / 2, times)] = True
        return replaced


@dataclass(frozen=True)
class _Sparse(Spaced):
    """A value in one row of ``stride``: those alone are the record, at their own rate."""

    stride: int

    def runner(self, runner: Runner) -> Runner:
        return runner.at_rate(runner.rate.fs / self.stride)

    def to_even(self, values: Floats, circle: Circle | None = None) -> Floats:
        return own_samples(values, self.stride)

    def from_even(self, result: Floats, values: Floats, circle: Circle | None = None) -> Floats:
        rows, places = own_places(values, self.stride)
        back = np.full(len(values), np.nan)
        back[rows] = result[places]
        return back

    def run(self, runner: Runner, values: Floats) -> Floats:
        filters = runner.only(each for each in runner.chain if not each.stage.changes_axis)
        own = self.runner(filters)
        result = own.run(self.to_even(values))
        rows, places = own_places(values, self.stride)
        if not len(rows) or not (runner.changes_axis or runner.treatment.keep_filled):
            result = self.from_even(result, values)
        else:  # the rows between the values are wanted too
            stage = Resample(runner.rate.fs)
            rising = own.only([Realized(0, stage, stage.realize(own.rate))]).on(
                own.circle if own.gives_angles else None
            )
            dense = rising.run(result)
            between = np.interp(np.arange(rows[0], rows[-1] + 1), rows, places * self.stride)
            result = np.full(len(values), np.nan)
            result[rows[0] : rows[-1] + 1] = dense.take(np.rint(between).astype(np.intp), mode="clip")
        if not runner.changes_axis:
            return result
        return runner.only(runner.chain[-1:]).on(own.circle if own.gives_angles else None).run(result, self.axis)

    def replaced(self, runner: Runner, values: Floats) -> Flags:
        own = self.runner(runner.only(each for each in runner.chain if not each.stage.changes_axis))
        return np.asarray(self.from_even(own.replaced(self.to_even(values)[None])[0].astype(float), values) == 1)
