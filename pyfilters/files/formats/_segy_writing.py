"""A result as SEG-Y: between the headers of the file that it came from, or else behind new ones."""

import itertools
import math
import re
import struct
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats, Indices
from ..._progress import report_progress
from ..._units import METRES, SECONDS, counted, format_number
from ..._warnings import warn
from ...data import Grid, Series
from ._fidelity import Losses, cannot_hold, history
from ._large import Spool, release
from ._results import (
    check_single_precision,
    even_channels,
    in_ascii,
    known_range,
    rate_in_hertz,
    refusal,
    same_rate,
    start_seconds,
)
from ._samples import Bytes, byte_rows
from ._segy_traces import (
    DOUBLE,
    EXTENDED_REVISION,
    FILE_FIELDS,
    IEEE,
    PAGE_BYTES,
    TITLE,
    TRACE_FIELDS,
    TRACE_HEADER_BYTES,
    Traces,
    blocks,
    encode,
    sample_bytes,
    whole_number_range,
)
from ._signatures import SEGY_HEADER_BYTES

_LARGEST_FIELD = 65535  # for the samples in a trace, and the microseconds between them
_LARGEST_SIGNED = 32767
_FEWEST_LEVELS = 16  # a result that peaks below this would be mostly rounding error as whole numbers
_CARD_WIDTH, _CARD_LABEL = 80, 4  # letters on a line of the textual header, and those of its "C12 "
_FREE_CARDS = 38  # of its 40 lines; the standard fixes the last two
_CENTIMETRES = -100  # the scalar of new files' coordinates
_TIME_SCALARS = (1, -10, -100, -1000, 10, 100, 1000, 10000)  # a negative one divides
_TOGETHER = 2**18  # samples that are stacked at a time

Block = tuple[Indices, Floats]  # some traces' places in the file, ascending, and a row of values for each


@dataclass(frozen=True)
class SegySource:
    traces: Traces
    fs: float | None
    start: float  # seconds


@dataclass(frozen=True)
class _Sampling:
    """Of traces that no longer have the source's samples. They begin ``later`` by some seconds."""

    fs: float
    count: int
    later: float


def trace_index(name: str) -> int:
    """The place in its file of the channel "trace 12"; -1 for any other name."""
    return int(name[6:]) - 1 if name.startswith("trace ") and name[6:].isdecimal() else -1


def write_pieces(results: Iterable[Series]) -> Iterator[bytes]:
    """``results`` each hold some of the traces, and follow the file's order."""
    pieces = iter(results)
    first = next(pieces)
    source = first.origin.kept
    count = source.traces.offsets.size if isinstance(source, SegySource) else 0
    if not all(0 <= trace_index(name) < count for name in first.channels):
        channels = even_channels(first, TITLE)
        start = 0.0 if first.dates is not None else start_seconds(first)
        return _new_file(first, np.array(list(channels.values())), rate_in_hertz(first, TITLE), start, list(channels))

    sampling, size = None, first.to_regular(first.time).size
    fs = None if first.fs is None else rate_in_hertz(first, TITLE)
    if size != source.traces.counts.max() or not same_rate(fs or 0.0, source.fs or 0.0):
        later = start_seconds(first) - source.start if first.origin.resampled else 0.0
        sampling = _Sampling(rate_in_hertz(first, TITLE), size, later)
    return _copy(source.traces, first, _stacked(itertools.chain([first], pieces)), sampling)


def write_grid(grid: Grid) -> Iterator[bytes]:
    source, rows = grid.origin.kept, grid.values.T
    if isinstance(source, SegySource):
        return _copy(source.traces, grid, [(np.arange(len(rows)), rows)], None)
    x_unit, y_unit = grid.units
    if grid.spacing is None or y_unit not in SECONDS:
        raise refusal("SEG-Y holds a gather, whose y is time. Give y a unit such as s, or save as netCDF or GeoTIFF.")
    x = grid.x * METRES[x_unit] if x_unit in METRES else None
    return _new_file(grid, rows, 1 / (grid.spacing[1] * SECONDS[y_unit]), grid.y[0] * SECONDS[y_unit], [grid.name], x)


def _stacked(results: Iterable[Series]) -> Iterator[Block]:
    for result in results:
        channels = even_channels(result, TITLE)
        ordered = sorted((trace_index(name), name) for name in channels)
        step = max(_TOGETHER // result.time.size, 1)
        for first in range(0, len(ordered), step):
            indices, names = zip(*ordered[first : first + step], strict=True)
            yield np.array(indices), np.array([channels[name] for name in names])


def _copy(traces: Traces, result: Series | Grid, changed: Iterable[Block], new: _Sampling | None) -> Iterator[bytes]:
    """Every byte stays but the changed traces' samples, and the headers that describe those."""
    with closing(Spool(traces.data)) as spool:
        code = traces.code
        if whole_number_range(code):
            code, changed = _format_for(code, changed, spool)
        top = bytearray(traces.data[: traces.offsets[0]])
        _set_file_field(top, traces.order, "format", code)
        _record_history(top, history(result))
        if new is not None:
            _set_sampling(top, traces.order, new.count, new.fs)
            delays = _later_delays(traces, new.later)
        yield bytes(top)

        losses, done, written = Losses(TITLE), 0, 0
        for indices, values in changed:
            counts = traces.counts[indices] if new is None else np.full(indices.size, new.count)
            for rows, count in blocks(counts):
                own = indices[rows]
                report_progress("Writing", int(own[0]) / traces.offsets.size)
                headers = byte_rows(traces.data, traces.offsets[own], traces.header_bytes).copy()
                _follow_filters(headers, traces.order, result, own)
                if new is not None:
                    _set_trace_sampling(headers, traces.order, new.count, new.fs)
                    _set_trace_field(headers, traces.order, "delay", delays[own])
                stored = np.hstack([headers, _encoded(values[rows, :count], code, traces.order, losses)])
                breaks = np.flatnonzero(np.diff(own) > 1) + 1
                for run, part in zip(np.split(own, breaks), np.split(stored, breaks), strict=True):
                    if new is None:
                        yield from _unchanged(traces, np.arange(done, run[0]), code)
                    yield part.tobytes()
                    done = int(run[-1]) + 1
            written += indices.size
            release(traces.data)
        if new is None:
            yield from _unchanged(traces, np.arange(done, traces.offsets.size), code)
        elif written < traces.offsets.size:
            warn(f"All traces share one rate, so only the {counted(written, 'trace')} at the new rate are saved.")
        losses.report()
        if not traces.cut:
            yield traces.data[traces.end :]


def _unchanged(traces: Traces, indices: Indices, code: int) -> Iterator[bytes]:
    """Neighbouring traces as they were, in the copy's format of samples."""
    for rows, count in blocks(traces.counts[indices]):
        starts = traces.offsets[indices[rows]]
        if code == traces.code:
            yield traces.data[starts[0] : starts[-1] + traces.header_bytes + count * sample_bytes(code)]
        else:
            samples = encode(traces.values(indices[rows], count), code, traces.order)
            yield np.hstack([byte_rows(traces.data, starts, traces.header_bytes), samples]).tobytes()
        release(traces.data)


def _format_for(code: int, changed: Iterable[Block], spool: Spool) -> tuple[int, Iterator[Block]]:
    """A format of integers if it can hold all the values, else floats; and the values again."""
    kept, extremes, has_fractions = [], [], False
    for indices, values in changed:
        kept.append((indices, spool.keep(values)))
        extremes.append(known_range(values))
        has_fractions = has_fractions or bool(np.any(values % 1 > 0))
    again = ((indices, values[:]) for indices, values in kept)
    low, high = known_range(np.array(extremes))
    least, greatest = whole_number_range(code) or (-math.inf, math.inf)
    if low < least - 0.5 or high >= greatest + 0.5:
        reason = "would clip"
    elif max(-low, high) < _FEWEST_LEVELS and has_fractions:
        reason = "would be lost in rounding"
    else:
        return code, again
    span = f"from {format_number(low)} to {format_number(high)}"
    warn(f"The result runs {span}, and {reason} as this file's integers. The copy holds IEEE floats instead.")
    return IEEE, again


def _encoded(values: Floats, code: int, order: str, losses: Losses) -> Bytes:
    if code != DOUBLE:
        check_single_precision(values, "The result", TITLE)
    return encode(losses.silenced(values, "zeros, as in a muted trace"), code, order)


def _later_delays(traces: Traces, seconds: float) -> Indices:
    """Each trace's delay, in its own unit, once its first sample is so much later."""
    exact = traces.field("delay") + seconds / traces.time_units()
    delays = np.clip(np.rint(exact), -_LARGEST_SIGNED - 1, _LARGEST_SIGNED)
    if np.abs(delays - exact).max() > 1e-6:
        cannot_hold(f"This {TITLE} file", f"a start that is {format_number(seconds)} s later")
    return delays.astype(np.intp)


def _follow_filters(headers: Bytes, order: str, result: Series | Grid, indices: Indices) -> None:
    """Where a header states a filter's frequency, it becomes that of the chain if that is narrower."""
    per_second = 1 / SECONDS.get((result.unit if isinstance(result, Series) else result.units[1]) or "s", 1.0)
    for stage in result.origin.history:
        hertz = [min(round(cutoff * per_second), _LARGEST_SIGNED) for cutoff in stage.cutoffs]
        if not hertz:
            continue
        rows = np.isin(indices, list(map(trace_index, stage.channels))) if stage.channels else True
        for name, bands, narrower, cutoff in (
            ("low cut", ("highpass", "bandpass"), np.maximum, hertz[0]),
            ("high cut", ("lowpass", "bandpass"), np.minimum, hertz[-1]),
        ):
            if stage.band in bands:
                old = _trace_field(headers, order, name)
                _set_trace_field(headers, order, name, np.where(rows & (old > 0), narrower(old, cutoff), old))


def _record_history(top: bytearray, line: str) -> None:
    """Write on the blank lines of the textual header, as far as they go."""
    encoding = "cp037" if top.count(0x40, 0, PAGE_BYTES) > top.count(b" ", 0, PAGE_BYTES) else "latin-1"
    starts = range(0, _FREE_CARDS * _CARD_WIDTH, _CARD_WIDTH)
    blank = [at for at in starts if re.fullmatch(r"(C ?\d*)?[ \0]*", top[at : at + _CARD_WIDTH].decode(encoding))]
    lines = textwrap.wrap(in_ascii(line), _CARD_WIDTH - _CARD_LABEL)
    for at, text in zip(blank[-len(lines) :], lines, strict=False):
        top[at : at + _CARD_WIDTH] = f"C{at // _CARD_WIDTH + 1:2} {text}".ljust(_CARD_WIDTH).encode(encoding)


def _new_file(
    result: Series | Grid, rows: Floats, fs: float, start: float, names: list[str], x: Floats | None = None
) -> Iterator[bytes]:
    lines = ["Written by pyfilters. The traces, in order:", *map(in_ascii, names[: _FREE_CARDS - 1])]
    lines += [""] * (_FREE_CARDS - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    page = "".join(f"C{number:2} {line}"[:_CARD_WIDTH].ljust(_CARD_WIDTH) for number, line in enumerate(lines, 1))
    top = bytearray(page.encode("cp037") + bytes(SEGY_HEADER_BYTES - PAGE_BYTES))
    _record_history(top, history(result))
    for name, value in (("revision", 1), ("fixed length", 1), ("measure", 1), ("format", IEEE)):
        _set_file_field(top, ">", name, value)
    _set_sampling(top, ">", rows.shape[1], fs)

    headers = np.zeros((len(rows), TRACE_HEADER_BYTES), np.uint8)
    numbers = np.arange(1, len(rows) + 1)
    fields: dict[str, ArrayLike] = {"number in line": numbers, "number in file": numbers, "kind": 1}
    fields |= _delay_fields(start)
    if x is not None and np.abs(x).max() < 2**31 / -_CENTIMETRES:
        fields |= {"scalar": _CENTIMETRES, "coordinate unit": 1, "receiver x": np.rint(x * -_CENTIMETRES)}
    for name, values in fields.items():
        _set_trace_field(headers, ">", name, values)
    _set_trace_sampling(headers, ">", rows.shape[1], fs)
    yield bytes(top)
    losses = Losses(TITLE)
    for name, row in zip(names, rows, strict=False):
        losses.round_to_single(name, row)
    for block, _ in blocks(np.full(len(rows), rows.shape[1])):
        report_progress("Writing", block.start / len(rows))
        yield np.hstack([headers[block], _encoded(rows[block], IEEE, ">", losses)]).tobytes()
    losses.report()


def _delay_fields(start: float) -> dict[str, int]:
    """A start in seconds as a whole number of 16 bits, times a power of ten milliseconds."""
    for scalar in _TIME_SCALARS:
        delay = 1000 * start * (-scalar if scalar < 0 else 1 / scalar)
        if abs(delay) <= _LARGEST_SIGNED and math.isclose(delay, round(delay), abs_tol=1e-6):
            return {"delay": round(delay), "time scalar": 0 if scalar == 1 else scalar}
    cannot_hold(TITLE, f"a start at exactly {format_number(start, 12)} s")
    return {"delay": round(1000 * start)} if abs(1000 * start) < _LARGEST_SIGNED else {}


def _set_sampling(top: bytearray, order: str, count: int, fs: float) -> None:
    interval = round(1e6 / fs)
    if not (1 <= interval <= _LARGEST_FIELD and math.isclose(interval * fs, 1e6, rel_tol=1e-9)):
        raise refusal(
            f"{TITLE} states its step in whole microseconds up to {_LARGEST_FIELD:,}, and this one is "
            f"{format_number(1e6 / fs, 9)}. Resample to a rate such as 250 or 1000 Hz, or save as miniSEED or CSV."
        )
    if count > _LARGEST_FIELD:
        raise refusal(f"A {TITLE} trace holds {_LARGEST_FIELD:,} samples, not {count:,}. Save it as miniSEED or CSV.")
    if interval > _LARGEST_SIGNED:
        warn(f"Most programs misread a {TITLE} step of over {_LARGEST_SIGNED:,} µs. miniSEED and CSV hold any rate.")
    for name, value in (("interval", interval), ("samples", count)):
        _set_file_field(top, order, name, value)
    if top[FILE_FIELDS["revision"][0]] == EXTENDED_REVISION:  # these would overrule the two above
        _set_file_field(top, order, "long samples", 0)
        _set_file_field(top, order, "exact interval", 0)


def _set_trace_sampling(headers: Bytes, order: str, count: int, fs: float) -> None:
    _set_trace_field(headers, order, "interval", round(1e6 / fs))
    _set_trace_field(headers, order, "samples", count)
    for name in ("alias filter", "high cut"):
        nyquist = min(int(fs / 2), _LARGEST_SIGNED)
        _set_trace_field(headers, order, name, np.minimum(_trace_field(headers, order, name), nyquist))


def _trace_field(headers: Bytes, order: str, name: str) -> Indices:
    place, kind = TRACE_FIELDS[name]
    return headers[:, place : place + int(kind[1])].view(order + kind).ravel().astype(np.intp)


def _set_file_field(top: bytearray, order: str, name: str, value: int) -> None:
    place, kind = FILE_FIELDS[name]
    struct.pack_into(order + kind, top, place, value)


def _set_trace_field(headers: Bytes, order: str, name: str, values: ArrayLike) -> None:
    place, kind = TRACE_FIELDS[name]
    headers[:, place : place + int(kind[1])] = np.array(values, order + kind).reshape(-1, 1).view(np.uint8)
