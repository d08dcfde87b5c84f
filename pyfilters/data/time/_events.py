"""Loggers put events between their samples, with a time and maybe a value. These do not make the sampling uneven."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._arrays import Flags, Floats
from ..._errors import ReadError
from ..._units import counted
from ._sampling import Sampling, find_sampling

_MOST_ROWS = 0.5  # a channel that is sampled has values on more than this share of the rows


def without_events(
    times: Floats, columns: list[Floats], line_of: Callable[[int], int], slack: float
) -> Sampling | None:
    """The even sampling of the rows that are no events; None if there are no events, or it is uneven still."""

    def even_sampling(chosen: Flags) -> Sampling | None:
        rows = np.flatnonzero(chosen)
        if not max(2, times.size / 2) < rows.size < times.size:
            return None
        try:
            sampling = find_sampling(times[rows], lambda place: line_of(int(rows[place])), slack=slack)
        except ReadError:
            return None
        return sampling if sampling.regular else None

    present = [np.isfinite(values) for values in columns]
    # The other channels hold the events' values.
    sampled = [flags for flags in present if flags.mean() > _MOST_ROWS] or present
    filled = np.logical_or.reduce(sampled)
    even = even_sampling(filled)
    if even is None:
        return None
    # An empty row that is on time is a missing sample.
    places = (times - even.time[0]) / even.step
    kept = filled | (np.abs(places - np.rint(places)) <= slack / 2)
    even = even_sampling(kept)
    if even is None:
        return None
    samples = even.samples_among(times.size, np.flatnonzero(kept))
    events = counted(int((~kept).sum()), "row")
    first = line_of(int(kept.argmin()))
    valued = any((flags & ~kept).any() for flags in present)
    what = "with values of another sensor" if valued else "with no values"
    note = f"Left out {events} {what}, between samples (first: line {first:,})."
    return replace(even, samples=samples, notes=(note, *even.notes))
