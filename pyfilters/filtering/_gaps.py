"""Missing samples: short gaps are bridged, and long ones split the record."""

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._progress import report_progress
from ._prediction import predict
from ._runs import Runs, batches, histories

MAX_GAP = 10**8  # samples; a few times this still fits the browser's 32-bit integers

_ORDER = 24  # lower than at the ends: a record can have thousands of gaps, and each has two sides
_SHORTEST_HISTORY = 8
_LONGEST_HISTORY = 2**14
_BATCH_CELLS = 2**15  # small enough for the prediction's passes to stay in the cache


def automatic_max_gap(reach: int) -> int:
    """A gap that is small beside the filter is bridged. That also bounds the work, as each split pads two ends."""
    return min(max(reach // 8, 4), MAX_GAP)


def bridge_span(gap: int | Indices) -> Indices:
    """How many samples on each side are used to bridge a gap, if there are that many."""
    return np.minimum(np.maximum(8 * gap, 128), _LONGEST_HISTORY)


def segments(present: Flags, max_gap: int) -> Runs:
    """The stretches that are filtered apart: runs joined across gaps of at most ``max_gap`` samples."""
    runs = Runs.of(present)
    if not len(runs.starts):
        return runs
    split = ~_bridged(runs, present.shape[1], max_gap)
    return Runs(runs.starts[np.append(True, split)], runs.stops[np.append(split, True)])


def bridge(records: Floats, present: Flags, max_gap: int) -> Floats:
    """A copy of the records with their short gaps filled.

    A prediction from the left fades into one from the right, so hum keeps its phase across the gap. A side with too
    few unbroken samples to predict from gives the straight line between the gap's neighbours instead.
    """
    flat = records.ravel().copy()
    runs = Runs.of(present)
    chosen = np.flatnonzero(_bridged(runs, present.shape[1], max_gap))
    left, right = runs[chosen], runs[chosen + 1]
    gaps = right.starts - left.stops
    if not len(gaps):
        return flat.reshape(records.shape)
    holes = np.arange(gaps.sum()) + np.repeat(right.starts - np.cumsum(gaps), gaps)
    neighbours = np.stack([left.stops - 1, right.starts], axis=1).ravel()
    flat[holes] = np.interp(holes, neighbours, flat[neighbours])
    _add_predictions(
        flat,
        np.concatenate([left.stops - 1, right.starts]),
        np.repeat([1, -1], len(gaps)),
        np.concatenate([left.lengths, right.lengths]),
        np.tile(gaps, 2),
    )
    return flat.reshape(records.shape)


def _bridged(runs: Runs, width: int, max_gap: int) -> Flags:
    """For each run but the last, whether the gap after it is short and has the same record on both sides."""
    same_record = runs.starts[1:] // width == runs.starts[:-1] // width
    return same_record & (runs.starts[1:] - runs.stops[:-1] <= min(max_gap, width))


def _add_predictions(flat: Floats, ends: Indices, outward: Indices, available: Indices, gaps: Indices) -> None:
    """Move each gap's straight line towards the prediction from each of its sides, the nearer side counting more."""
    usable = available >= np.maximum(gaps // 2, _SHORTEST_HISTORY)
    ends, outward, gaps = ends[usable], outward[usable], gaps[usable]
    spans = 1 << (np.frexp(np.minimum(available[usable], bridge_span(gaps)))[1] - 1).astype(np.intp)
    line, done = flat.copy(), 0
    for span, group in batches(spans, 0, _BATCH_CELLS):
        count = int(gaps[group].max())
        distance = np.arange(1, count + 1)
        share = 1 - distance / (gaps[group, None] + 1)
        inside = share > 0
        holes = (ends[group, None] + outward[group, None] * distance)[inside]
        predicted = predict(histories(line, ends[group], outward[group], span), count, _ORDER)
        np.add.at(flat, holes, share[inside] * (predicted[inside] - line[holes]))
        done += len(group)
        if done < len(ends):
            report_progress("Bridging gaps", done / len(ends))
