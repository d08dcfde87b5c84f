"""A causal design, run chunk by chunk."""

import dataclasses
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import DesignError, FilterError
from ..stages import Operation, Recursion
from ._chain import Chain
from ._linear import LinearSegment
from ._running import Runner, overflow_refused
from ._samples import along_last_axis
from ._segments import Realized, Segment, StepSegment
from .live import FixedPoint, skipping

Process = Callable[[Floats], Floats]  # takes the next samples of each record, one record a row

_CAUSAL_ENDS = ("auto", "hold", "zero", "drop")
_LONGEST_PREPARED = 2**20  # weights; a filter that remembers more is prepared for each chunk, as far as it is needed


class Stream:
    """A causal design that is fed one chunk at a time. ``Design.stream`` makes it.

    Examples
    --------
    >>> design = pf.Design([pf.Butterworth("lowpass", 40, zero_phase=False)], fs=250, unit="s")
    >>> values = np.sin(np.arange(100.0))
    >>> live = design.stream()
    >>> pieces = [live.process(chunk) for chunk in np.split(values, [1, 30])]
    >>> np.allclose(np.concatenate(pieces), design.apply(values))
    True
    """

    def __init__(self, _runner: Runner, _axis: int) -> None:
        _require_causal(_runner)
        self._runner = _runner
        self._axis = _axis
        self._channels: tuple[int, ...] | None = None
        self._processes: list[Process] = []

    def process(self, chunk: ArrayLike) -> Floats:
        """Filter the next samples.

        Parameters
        ----------
        chunk : array_like
            Any number of samples along the stream's axis. The other axes must be the same each time. NaN is a gap.

        Returns
        -------
        ndarray
            Of the same shape: what ``Design.apply`` gives for these samples of the whole record.

        Examples
        --------
        >>> live = pf.Design([pf.Coefficients(b=[1], a=[1, -0.5])], fs=1, edges="zero").stream()
        >>> live.process([8, 0]).round(6).tolist(), live.process([0]).round(6).tolist()
        ([8.0, 4.0], [2.0])
        """
        if np.ndim(chunk) == 0 and not hasattr(chunk, "channels"):
            return self.process(np.atleast_1d(chunk)).reshape(())
        array = along_last_axis(chunk, self._axis)
        if not array.size:
            return np.moveaxis(array, -1, self._axis).copy()
        records = array.reshape(-1, array.shape[-1])
        self._require_fitting(array.shape[:-1], records)
        if self._channels is None:
            self._channels = array.shape[:-1]
            self._processes = _processes(self._runner, len(records))
        with overflow_refused():
            for process in self._processes:
                records = process(records)
        return np.moveaxis(records.reshape(array.shape), -1, self._axis)

    def reset(self) -> None:
        """Forget what has been fed, so that the next chunk starts a new record.

        Examples
        --------
        >>> live = pf.Design([pf.Coefficients(b=[1], a=[1, -0.5])], fs=1, edges="zero").stream()
        >>> first = live.process([8, 0])
        >>> live.reset()
        >>> live.process([0]).tolist()
        [0.0]
        """
        self._channels = None

    def _require_fitting(self, channels: tuple[int, ...], records: Floats) -> None:
        if self._channels not in (None, channels):
            raise FilterError(
                f"This chunk's channels have the shape {channels}, and the earlier ones had {self._channels}. "
                "Keep them the same, or give stream() the axis along which the samples follow one another.",
                parameter="chunk",
            )
        treatment = self._runner.treatment
        if treatment.real_time or np.isfinite(records).all():
            return
        if treatment.edges != "auto":
            raise FilterError(
                f'This chunk has a gap, and with edges="{treatment.edges}" a gap is bridged from both sides. '
                'Make the design with edges="auto", which bridges it from the past.',
                parameter="chunk",
            )
        only_scales = any(isinstance(each, LinearSegment) and not each.reach[0] for each in self._runner.segments)
        if treatment.keep_filled and only_scales:
            raise FilterError(
                "This chunk has a gap, and a design that filters nothing fills it from both sides. "
                "Make the design with keep_filled=False.",
                parameter="chunk",
            )


def _require_causal(runner: Runner) -> None:
    """Refuse a chain that uses later samples, naming the stage and what to use instead."""
    for each in runner.chain:
        problem = _problem_in_a_stream(each)
        if problem:
            raise DesignError(f"Stage {each.place + 1} ({each.stage.title}) {problem}", stage=each.place)
    if runner.treatment.edges not in _CAUSAL_ENDS:
        raise DesignError(
            f'With edges="{runner.treatment.edges}" the start of a record depends on later samples, so it cannot run '
            'on a live stream. Make the design with edges="auto", or "zero" to start from rest.',
            parameter="edges",
        )


def _problem_in_a_stream(realized: Realized) -> str:
    """Empty for a stage that is causal."""
    _, stage, part = realized
    looks_ahead = "looks ahead, so it cannot run on a live stream."
    whole = "Remove it, and use a recursive filter with zero_phase=False, or filter the whole record at once."
    if isinstance(part, Operation) and part.causal:
        named = stage.tied_to_record or stage.changes_axis
        return "names places in a record, and a live stream has none. Remove it." if named else ""
    if isinstance(part, Operation) and (part.whole_record or not part.reach[1]):
        return f"{looks_ahead} {whole}"
    if part.reach[1] or (isinstance(part, Recursion) and part.zero_phase):
        return (
            f"{looks_ahead} Take design.causal(), in which windows trail and recursive filters have zero_phase=False. "
            "For a stored record, filter chunks that overlap by design.overlap."
        )
    return ""


def _processes(runner: Runner, rows: int) -> list[Process]:
    """What each chunk goes through, in order. In real time each record skips its own gaps, and so runs by itself."""
    if not runner.treatment.real_time:
        return [_live(segment, rows).process for segment in runner.segments]
    if runner.program is not None:
        return [_each_skipping([FixedPoint(runner.program) for _ in range(rows)])]
    return [_each_skipping([_live(segment, 1).process_one for _ in range(rows)]) for segment in runner.segments]


def _each_skipping(runs: list[Callable[[Floats], Floats]]) -> Process:
    return lambda chunk: np.stack([skipping(run, row) for run, row in zip(runs, chunk, strict=True)])


class _Live:
    """Keeps the samples that a segment can still feel, and runs it on them and the chunk together."""

    def __init__(self, segment: Segment, rows: int) -> None:
        self._segment = segment
        self._memory = segment.overlap
        self._history = np.empty((rows, 0))

    def process(self, chunk: Floats) -> Floats:
        recent = np.concatenate([self._history, chunk], axis=1)
        result = self._latest(recent, chunk.shape[1])
        kept = recent[:, -self._memory :]
        self._history = np.where(np.isinf(kept), np.nan, kept)  # so that each is warned of once
        return result

    def process_one(self, values: Floats) -> Floats:
        return self.process(values[None]).ravel()

    def _latest(self, recent: Floats, count: int) -> Floats:
        """The result for the last ``count`` samples."""
        return self._segment.run(recent)[:, -count:]


class _LiveFilters(_Live):
    """Away from gaps, weights that were prepared once are convolved with just the samples under them."""

    def __init__(self, segment: LinearSegment, rows: int) -> None:
        super().__init__(segment, rows)
        self._chain = Chain(segment.parts, 2 * self._memory, route="convolution", edges=segment.treatment.edges)

    def _latest(self, recent: Floats, count: int) -> Floats:
        edges = self._segment.treatment.edges
        needed = self._chain.padding[0] + count
        felt = recent[:, -needed:]
        before_start = needed - felt.shape[1]
        if not np.isfinite(felt).all() or (before_start and edges == "drop"):
            return super()._latest(recent, count)
        rest = np.repeat(felt[:, :1], before_start, axis=1)
        if edges == "zero":
            rest *= 0
        return self._chain.run(np.concatenate([rest, felt], axis=1))


class _LiveIntegral(_Live):
    """The recent samples give the integral but for a constant, which the last total supplies."""

    def __init__(self, segment: StepSegment, rows: int) -> None:
        filling = dataclasses.replace(segment.treatment, keep_filled=True)
        super().__init__(dataclasses.replace(segment, treatment=filling), rows)
        self._keep_filled = segment.treatment.keep_filled
        self._totals = np.full((rows, 1), np.nan)

    def _latest(self, recent: Floats, count: int) -> Floats:
        totals = self._segment.run(recent)
        result = totals[:, -count:]
        if totals.shape[1] > count:
            constant = np.nan_to_num(self._totals - totals[:, -count - 1 : -count])
            result += constant * np.logical_and.accumulate(~np.isnan(result), axis=1)  # until a long gap restarts it
        self._totals = result[:, -1:].copy()
        if self._keep_filled:
            return result
        return np.where(np.isfinite(recent[:, -count:]), result, np.nan)


def _live(segment: Segment, rows: int) -> _Live:
    if isinstance(segment, LinearSegment) and segment.overlap <= _LONGEST_PREPARED:
        return _LiveFilters(segment, rows)
    if isinstance(segment, StepSegment) and segment.operation.accumulates:
        return _LiveIntegral(segment, rows)
    return _Live(segment, rows)
