"""A causal design, run chunk by chunk."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import DesignError, FilterError
from ..filtering import Chain, LinearSegment, Part, Segment, StepSegment, overflow_refused
from ..stages import Integrator, Operation, Recursion, Resampler, SeriesStage
from ._samples import along_last_axis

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

    def __init__(self, _segments: Sequence[Segment], _axis: int) -> None:
        self._segments = _segments
        self._axis = _axis
        self._channels: tuple[int, ...] | None = None
        self._live: list[_Live] = []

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
            self._live = [_live(segment, len(records)) for segment in self._segments]
        with overflow_refused():
            for live in self._live:
                records = live.process(records)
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
        if np.isfinite(records).all():
            return
        treatment = self._segments[0].treatment
        if treatment.edges != "auto":
            raise FilterError(
                f'This chunk has a gap, and with edges="{treatment.edges}" a gap is bridged from both sides. '
                'Make the design with edges="auto", which bridges it from the past.',
                parameter="chunk",
            )
        only_scales = any(isinstance(each, LinearSegment) and not each.reach[0] for each in self._segments)
        if treatment.keep_filled and only_scales:
            raise FilterError(
                "This chunk has a gap, and a design that filters nothing fills it from both sides. "
                "Make the design with keep_filled=False.",
                parameter="chunk",
            )


def require_causal(stages: Sequence[tuple[int, SeriesStage, Part]], edges: str) -> None:
    """Refuse a chain that uses later samples, naming the stage and what to use instead."""
    for index, stage, part in stages:
        remedy = _remedy_for_looking_ahead(part)
        if remedy:
            raise DesignError(
                f"Stage {index + 1} ({stage.title}) looks ahead, so it cannot run on a live stream. {remedy}",
                stage=index,
            )
    if edges not in _CAUSAL_ENDS:
        raise DesignError(
            f'With edges="{edges}" the start of a record depends on later samples, so it cannot run on a live stream. '
            'Make the design with edges="auto", or "zero" to start from rest.',
            parameter="edges",
        )


def _remedy_for_looking_ahead(part: Part) -> str:
    """Empty for a part that is causal."""
    in_chunks = "For a stored record, filter chunks that overlap by design.overlap."
    if isinstance(part, Recursion):
        if not part.zero_phase:
            return ""
        return f"Give it zero_phase=False, so that it runs forward only. {in_chunks}"
    if isinstance(part, Operation) and part.causal:
        return ""
    if isinstance(part, Resampler) or (isinstance(part, Operation) and part.whole_record):
        return "Remove it, and use a recursive filter with zero_phase=False, or filter the whole record at once."
    if part.reach[1]:
        return f"Use a causal filter in its place, such as a Butterworth with zero_phase=False. {in_chunks}"
    return ""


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
    if isinstance(segment, StepSegment) and isinstance(segment.operation, Integrator):
        return _LiveIntegral(segment, rows)
    return _Live(segment, rows)
