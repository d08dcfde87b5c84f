"""A reading, checked against itself. Each doubt offers the other reading."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._arrays import Floats
from ..._units import format_number
from .._extremes import extremes
from .._guess import Guess, quoted
from .._notes import Note, doubt
from .._shares import FIRST_ROWS, LARGEST_USABLE
from ._draft import SeriesDraft

_FEWEST_ROWS = 12  # ordinary ones, for each that may be called wild
_MOST_WILD_ROWS = 3  # more are a part of the signal
_FEWEST_LEVELS = 12  # distinct values: more than a switch or a column of categories has
_STRETCHES = 64  # of the record; the range of the rest is that of all but the most extreme few
# How many times the range of the rest a value must lie beyond it: in one channel alone, or in most at once.
_WILD_ALONE, _WILD_TOGETHER = 25, 3


def wild_rows(record: SeriesDraft, missing: Guess, angles: Mapping[str, float]) -> list[Note]:
    """A warning of the first row whose values are wildly unlike the rest: a total, a setting or an unknown code."""
    if not record.table or record.labels:
        return []
    channels = {name: values for name, values in record.channels.items() if name not in angles}
    wild: dict[int, dict[str, float]] = {}  # how far beyond the rest each row is, in each channel
    for name, values in channels.items():
        for row, excess in _outliers(values):
            wild.setdefault(row, {})[name] = excess
    for row, excesses in sorted(wild.items()):
        together = len(excesses) > max(1, len(channels) / 2)
        if together or max(excesses.values()) > _WILD_ALONE:
            return [_wild_row(record, row, sorted(excesses, key=excesses.__getitem__, reverse=True), missing)]
    return []


def unknown_codes(record: SeriesDraft, missing: Guess) -> list[Note]:
    """A warning of the first channel that keeps returning to one value far beyond all its others."""
    if not record.table or record.labels:
        return []
    for name, values in record.channels.items():
        probe = values[:: 1 + values.size // FIRST_ROWS]
        levels, counts = np.unique(probe[np.abs(probe) < LARGEST_USABLE], return_counts=True)
        if levels.size < _FEWEST_LEVELS:
            continue
        for end, nearest, farthest in ((0, 1, -1), (-1, -2, 0)):
            gap = abs(levels[end] - levels[nearest])
            spread = abs(levels[farthest] - levels[nearest])
            if counts[end] > _MOST_WILD_ROWS and gap > _WILD_TOGETHER * spread:
                code = format_number(levels[end], 12)
                text = f"{quoted(name)} is often exactly {code}, far from its other values. It may mean missing."
                return [doubt(text, (f"Take {code} as missing", {"missing": (*missing.value, float(levels[end]))}))]
    return []


def _outliers(values: Floats) -> Iterator[tuple[int, float]]:
    """A few values that lie far beyond all others, each with its distance in ranges of the rest."""
    if values.size < _FEWEST_ROWS:
        return
    most = min(_MOST_WILD_ROWS, values.size // _FEWEST_ROWS)
    if values.size > FIRST_ROWS and not _has_far_values(values):
        return
    starts = np.arange(0, values.size, 1 + values.size // _STRETCHES)
    lows, highs = (np.sort(extreme.reduceat(values, starts)) for extreme in (np.fmin, np.fmax))
    lows, highs = (ends[~np.isnan(ends)].clip(-LARGEST_USABLE, LARGEST_USABLE) for ends in (lows, highs))
    if lows.size < _FEWEST_ROWS:
        return
    low, high = float(lows[most]), float(highs[-1 - most])
    spread = high - low
    if spread <= 0 or max(low - lows[0], highs[-1] - high) <= _WILD_TOGETHER * spread:
        return
    rows = np.flatnonzero((values < low - spread) | (values > high + spread))
    if rows.size <= most:  # a true transient has flanks
        for row, value in zip(rows.tolist(), values[rows].tolist(), strict=True):
            excess = max(low - value, value - high) / spread
            if excess > _WILD_TOGETHER:
                yield row, excess


def _has_far_values(values: Floats) -> bool:
    """A quick look, which spares most long channels a closer one."""
    probe = values[:: values.size // FIRST_ROWS]
    probe = np.sort(probe[np.isfinite(probe)])[_MOST_WILD_ROWS:-_MOST_WILD_ROWS]
    if not probe.size:
        return True
    least, greatest = extremes(values)
    low, high = float(probe[0]), float(probe[-1])
    return max(low - least, greatest - high) > _WILD_TOGETHER * (high - low)


def _wild_row(record: SeriesDraft, row: int, names: list[str], missing: Guess) -> Note:
    assert record.table is not None
    rows = record.places[names[0]].rows
    table_row = row if rows is None else int(rows[row])
    line = record.table.body.line_number(table_row)
    values = [float(record.channels[name][row]) for name in names]
    text = (
        f"Line {line:,} is wildly unlike the rest: {quoted(names[0])} is {format_number(values[0])}. "
        "It is kept, but it may be a spike, a total or a code."
    )
    return doubt(text, ("Take it as missing", {"missing": (*missing.value, *values)}))
