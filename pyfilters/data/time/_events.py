"""Loggers put events between their samples, with a time and maybe a value. These do not make the sampling uneven."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._arrays import Flags, Floats
from ..._errors import ReadError
from ..._units import counted
from .._shares import MOSTLY
from ._sampling import Sampling, find_sampling

_FEWEST_SAMPLES = 12  # to show that they are even, among more events than themselves
_JITTER = 0.25  # of a step
_MOST_ROWS = 0.5  # a channel that is sampled has values on more than this share of the rows


def without_events(
    times: Floats, columns: list[Floats], line_of: Callable[[int], int], slack: float
) -> Sampling | None:
    """The sampling of the rows that are no events; None if there are no events, or it is far from even still."""

    def even_sampling(chosen: Flags) -> Sampling | None:
        rows = np.flatnonzero(chosen)
        if not max(2, fewest) < rows.size < times.size:
            return None
        try:
            sampling = find_sampling(times[rows], lambda place: line_of(int(rows[place])), slack=slack)
        except ReadError:
            return None
        if sampling.regular:
            return sampling
        # Stamps that jitter a little are still those of the samples, if the events had crowded them.
        steady = np.abs(np.diff(sampling.time) / sampling.step - 1).max() < _JITTER
        return sampling if steady and not valued and sampling.time.size < MOSTLY * times.size else None

    present = [np.isfinite(values) for values in columns]
    # The other channels hold the events' values.
    sampled = [flags for flags in present if flags.mean() > _MOST_ROWS] or present
    filled = np.logical_or.reduce(sampled)
    valued = any((flags & ~filled).any() for flags in present)
    fewest = times.size / 2 if valued else min(times.size / 2, _FEWEST_SAMPLES)
    even = even_sampling(filled)
    if even is None:
        return None
    # An empty row that is on time is a missing sample.
    places = (times - even.time[0]) / even.step
    nearest = np.rint(places)
    kept = filled | ((np.abs(places - nearest) <= slack / 2) & ~np.isin(nearest, nearest[filled]) & even.regular)
    even = even_sampling(kept)
    if even is None:
        return None
    samples = even.samples_among(times.size, np.flatnonzero(kept))
    events = counted(int((~kept).sum()), "row")
    first = line_of(int(kept.argmin()))
    what = "with values of another sensor" if any((flags & ~kept).any() for flags in present) else "with no values"
    note = f"Left out {events} {what}, between samples (first: line {first:,})."
    return replace(even, samples=samples, notes=(note, *even.notes))
