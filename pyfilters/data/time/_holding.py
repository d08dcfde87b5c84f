"""Logs that have a row only when a value changes, so that each value holds until the next row."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import counted
from .._shares import FIRST_ROWS, MOSTLY
from ._sampling import ABSENT, MAX_FILLED_SAMPLES, Sampling

_MOST_FOR_A_ROW, _ALWAYS_ROOM = 200, 100_000  # samples; one short step must not make a small file huge
_LONG_STEP = 5  # times the median
_OFTEN = 0.25  # of the record's time, that lies in such steps
_FEWEST_ROWS = 30


def held_sampling(times: Floats, sampling: Sampling | None) -> Sampling:
    """Even samples for rows that hold: those of ``sampling`` if it is even, or else as fine as the shortest step."""
    if sampling is not None and sampling.regular:
        kept = tuple(note for note in sampling.notes if not note.startswith(ABSENT))
        return replace(sampling, notes=kept, doubts=(), held=True)
    timed = np.isfinite(times)
    distinct = np.unique(times[timed])
    if distinct.size < 2:
        raise ReadError(
            "The times do not advance, so no value can be held. Choose another time column.", parameter="hold"
        )
    most = min(max(_MOST_FOR_A_ROW * distinct.size, _ALWAYS_ROOM), max(MAX_FILLED_SAMPLES, 2 * distinct.size))
    finest = max(np.diff(distinct).min(), 2 * (distinct[-1] - distinct[0]) / most)
    digit = 10.0 ** math.floor(math.log10(finest))
    step = float(f"{digit * math.floor(finest / digit):.1g}")
    samples = np.full(times.size, -1, np.intp)
    samples[timed] = np.floor((times[timed] - distinct[0]) / step + 0.5)
    notes = []
    if not timed.all():
        notes.append(f"Left out {counted(np.count_nonzero(~timed), 'row')} with no readable time.")
    if brief := distinct.size - np.unique(samples[timed]).size:
        notes.append(f"The next value replaces {counted(brief, 'value')} that held for less than a sample.")
    return Sampling(step, distinct[0] + step * np.arange(samples.max() + 1), samples, notes=tuple(notes), held=True)


def carried_on(channels: Mapping[str, Floats], times: Floats, groups: Indices | None) -> dict[str, Floats]:
    """The channels with each value in the empty cells after it. A row with no value at all ends them."""
    order = np.lexsort((times,) if groups is None else (times, groups))
    ends = ~np.logical_or.reduce([np.isfinite(values) for values in channels.values()])[order]
    if groups is not None:
        ends[1:] |= np.diff(groups[order]) != 0
    carried = {}
    for name, values in channels.items():
        latest = np.maximum.accumulate(np.where(ends | np.isfinite(values[order]), np.arange(order.size), 0))
        carried[name] = np.empty_like(values)
        carried[name][order] = values[order[latest]]
    return carried


def may_hold(times: Floats, channels: list[Floats]) -> bool:
    """Whether much of the time lies in long steps, and no row repeats the values of the row before."""
    steps = np.abs(np.diff(times[:FIRST_ROWS]))
    steps = steps[steps > 0]
    if steps.size < _FEWEST_ROWS or steps[steps > _LONG_STEP * np.median(steps)].sum() < _OFTEN * steps.sum():
        return False
    changed = np.logical_or.reduce([np.diff(values[:FIRST_ROWS]) != 0 for values in channels])
    return bool(changed.mean() > MOSTLY)
