"""Filter a table of records: bridge the short gaps, extend each stretch past its ends, and run the chain."""

import warnings

import numpy as np

from .._arrays import Flags, Floats
from .._errors import FilterWarning
from .._progress import report_progress
from ._chain import Chain
from ._ends import extensions
from ._gaps import bridge, segments
from ._prediction import fitted_span
from ._runs import Runs, batches, rounded_down

_BATCH_CELLS = 2**17


def filter_records(
    records: Floats, chain: Chain, *, edges: str, reach: tuple[int, int], max_gap: int, keep_filled: bool
) -> Floats:
    """Filter each row on its own. What is not finite is missing, and comes out as NaN."""
    present = np.isfinite(records)
    complete = bool(present.all())
    if complete:
        starts = np.arange(len(records)) * records.shape[1]
        runs = Runs(starts, starts + records.shape[1])
    else:
        if infinite := np.count_nonzero(np.isinf(records)):
            warnings.warn(f"Infinite samples ({infinite:,}) were treated as missing.", FilterWarning, stacklevel=3)
        runs = segments(present, max_gap)
        records = bridge(records, present, max_gap)
    result = _filter_runs(records.ravel(), runs, chain, edges, fitted_span(max(reach))).reshape(records.shape)
    if not complete and not keep_filled:
        result[~present] = np.nan
    if edges == "drop":
        result[near_ends(runs, reach, records.size).reshape(records.shape)] = np.nan
    return result


def near_ends(runs: Runs, reach: tuple[int, int], size: int) -> Flags:
    """Which of ``size`` samples lie within ``reach`` of the start or the end of their run, or in no run at all."""
    first, stop = runs.starts + min(reach[0], size), runs.stops - min(reach[1], size)
    clear = first < stop
    changes = np.zeros(size + 1, np.int8)
    changes[first[clear]] += 1
    changes[stop[clear]] -= 1
    return np.cumsum(changes[:-1], dtype=np.int8) == 0


def _filter_runs(flat: Floats, runs: Runs, chain: Chain, edges: str, span: int) -> Floats:
    if len(runs.starts) == 1 and runs.lengths[0] == len(flat):  # the usual case needs no second copy
        return _filter_batch(flat, runs, chain, edges, span)[0]
    result = np.full(len(flat), np.nan)
    done = 0
    for _, group in batches(
        runs.lengths if chain.masks else rounded_down(runs.lengths), sum(chain.padding), _BATCH_CELLS
    ):
        batch = runs[group]
        filtered = _filter_batch(flat, batch, chain, edges, span)
        for row, start, stop in zip(filtered, batch.starts.tolist(), batch.stops.tolist(), strict=True):
            result[start:stop] = row[: stop - start]
        done += len(group)
        if done < len(runs.starts):
            report_progress("Filtering", done / len(runs.starts))
    return result


def _filter_batch(flat: Floats, runs: Runs, chain: Chain, edges: str, span: int) -> Floats:
    """Filter runs whose lengths round down alike, one a row. A shorter run's row is filled out with its last value."""
    before, after = chain.padding
    heads, tails = extensions(flat, runs, chain.padding, edges, min(span, int(rounded_down(runs.lengths)[0])))
    extended = np.empty((len(heads), before + int(runs.lengths.max()) + after))
    extended[:, :before] = heads
    for row, tail, start, stop in zip(extended, tails, runs.starts.tolist(), runs.stops.tolist(), strict=True):
        end = before + stop - start
        row[before:end] = flat[start:stop]
        row[end : end + after] = tail
        row[end + after :] = row[end + after - 1]
    filtered = chain.run(extended)
    return chain.mask(filtered) if chain.masks else filtered
