"""A result as SEG-Y: between the headers of the file that it came from, or else behind new ones."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats, Indices
from ..._units import METRES, SECONDS, counted, format_number
from ...data import Grid, Series
from ._results import (
    check_single_precision,
    even_channels,
    in_ascii,
    known_range,
    rate_in_hertz,
    refusal,
    same_rate,
    warn,
)
from ._samples import Bytes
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
    encode,
    whole_number_range,
)
from ._signatures import SEGY_HEADER_BYTES

_LARGEST_FIELD = 65535  # for the samples in a trace, and the microseconds between them
_FEWEST_LEVELS = 16  # a result that peaks below this would be mostly rounding error as whole numbers
_CARD_WIDTH = 80  # letters on a line of the textual header
_FREE_CARDS = 38  # of its 40 lines; the standard fixes the last two
_CENTIMETRES = -100  # the scalar of new files' coordinates


@dataclass(frozen=True)
class SegySource:
    traces: Traces
    fs: float | None


def write_series(series: Series) -> bytes:
    source = series.origin.kept
    own = isinstance(source, SegySource)
    fs = None if own and series.fs is None else rate_in_hertz(series, TITLE)
    channels = even_channels(series, TITLE)
    rows = list(channels.values())
    trace_count = source.traces.offsets.size if own else 0
    numbers = {f"trace {index + 1}": index for index in range(trace_count)}
    if not channels.keys() <= numbers.keys():
        start = 0.0 if series.dates is not None else float(series.time[0]) * SECONDS[series.unit or "s"]
        return _new_file(rows, rate_in_hertz(series, TITLE), start, list(channels))

    indices = [numbers[name] for name in channels]
    if rows[0].size == source.traces.counts.max() and same_rate(fs or 0.0, source.fs or 0.0):
        return _into_source(source.traces, dict(zip(indices, rows, strict=True)))
    if len(rows) < len(numbers):
        warn(
            f"All traces in a file share one rate, so only the {counted(len(rows), 'trace')} at the new rate are in it."
        )
    return _at_new_rate(source.traces, np.array(indices), rows, rate_in_hertz(series, TITLE))


def write_grid(grid: Grid) -> bytes:
    source, rows = grid.origin.kept, list(grid.values.T)
    if isinstance(source, SegySource):
        return _into_source(source.traces, dict(enumerate(rows)))
    x_unit, y_unit = grid.units
    if grid.spacing is None or y_unit not in SECONDS:
        raise refusal("SEG-Y holds a gather, whose y is time. Give y a unit such as s, or save as netCDF or GeoTIFF.")
    x = grid.x * METRES[x_unit] if x_unit in METRES else None
    return _new_file(rows, 1 / (grid.spacing[1] * SECONDS[y_unit]), grid.y[0] * SECONDS[y_unit], [grid.name], x)


def _into_source(traces: Traces, changed: dict[int, Floats]) -> bytes:
    """Every byte but the changed traces' samples stays, unless integers cannot hold them."""
    code = _format_for(traces.code, list(changed.values()))
    if code != traces.code:
        rows = [changed.get(index, row) for index, row in enumerate(traces.values())]
        rows = [row[:count] for row, count in zip(rows, traces.counts.tolist(), strict=True)]
        top = bytearray(traces.data[: traces.offsets[0]])
        return _assembled(replace(traces, code=code), top, traces.headers(), rows)
    end = traces.end if traces.cut else len(traces.data)
    output = bytearray(memoryview(traces.data)[:end])
    starts = (traces.offsets + traces.header_bytes).tolist()
    encoded = _encoded([row[: traces.counts[index]] for index, row in changed.items()], traces)
    for index, samples in zip(changed, encoded, strict=True):
        output[starts[index] : starts[index] + samples.size] = samples.data
    return bytes(output)


def _format_for(code: int, rows: Sequence[Floats]) -> int:
    """The file's own format if it can hold the values, else floats."""
    extremes = np.array([known_range(row) for row in rows])
    if code != DOUBLE:
        check_single_precision(extremes, "The result", TITLE)
    low, high = known_range(extremes)
    limits = whole_number_range(code)
    if limits is None:
        return code
    if low < limits[0] - 0.5 or high >= limits[1] + 0.5:
        reason = "would clip"
    elif max(-low, high) < _FEWEST_LEVELS and any(np.any(row % 1 > 0) for row in rows):
        reason = "would be lost in rounding"
    else:
        return code
    span = f"from {format_number(low)} to {format_number(high)}"
    warn(f"The result runs {span}, and {reason} as this file's integers. The copy holds IEEE floats instead.")
    return IEEE


def _encoded(rows: Sequence[Floats], traces: Traces) -> list[Bytes]:
    """Each row's bytes. Many are converted at a time, because a trace alone is too short to be worth a call."""
    encoded, missing = [], 0
    for block, _ in replace(traces, counts=np.array([row.size for row in rows])).blocks("Writing"):
        values = np.array(rows[block])
        absent = ~np.isfinite(values)
        values[absent] = 0
        missing += int(np.count_nonzero(absent))
        encoded += list(encode(values, traces.code, traces.order))
    if missing:
        warn(f"{TITLE} cannot mark gaps, so {counted(missing, 'missing sample')} became zeros, as in a muted trace.")
    return encoded


def _assembled(traces: Traces, top: bytearray, headers: Bytes, rows: Sequence[Floats]) -> bytes:
    _set_file_field(top, traces.order, "format", traces.code)
    pairs = zip(headers, _encoded(rows, traces), strict=True)
    trailer = b"" if traces.cut else traces.data[traces.end :]
    return b"".join([top, *(part.data for pair in pairs for part in pair), trailer])


def _at_new_rate(traces: Traces, indices: Indices, rows: list[Floats], fs: float) -> bytes:
    top, headers = bytearray(traces.data[: traces.offsets[0]]), traces.headers()[indices]
    _set_sampling(top, headers, traces.order, rows[0].size, fs)
    return _assembled(replace(traces, code=_format_for(traces.code, rows)), top, headers, rows)


def _new_file(rows: list[Floats], fs: float, start: float, names: list[str], x: Floats | None = None) -> bytes:
    lines = ["Written by pyfilters. The traces, in order:", *map(in_ascii, names[: _FREE_CARDS - 1])]
    lines += [""] * (_FREE_CARDS - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    page = "".join(f"C{number:2} {line}"[:_CARD_WIDTH].ljust(_CARD_WIDTH) for number, line in enumerate(lines, 1))
    top = bytearray(page.encode("cp037") + bytes(SEGY_HEADER_BYTES - PAGE_BYTES))
    for name in ("revision", "fixed length", "measure"):
        _set_file_field(top, ">", name, 1)

    headers = np.zeros((len(rows), TRACE_HEADER_BYTES), np.uint8)
    numbers = np.arange(1, len(rows) + 1)
    fields: dict[str, ArrayLike] = {"number in line": numbers, "number in file": numbers, "kind": 1}
    if abs(start) < 2**15 / 1000:
        fields["delay"] = round(1000 * start)
    if x is not None and np.abs(x).max() < 2**31 / -_CENTIMETRES:
        fields |= {"scalar": _CENTIMETRES, "coordinate unit": 1, "receiver x": np.rint(x * -_CENTIMETRES)}
    for name, values in fields.items():
        _set_trace_field(headers, ">", name, values)
    _set_sampling(top, headers, ">", rows[0].size, fs)
    nothing = np.empty(0, np.intp)
    blank = Traces(b"", ">", _format_for(IEEE, rows), TRACE_HEADER_BYTES, nothing, nothing, 0)
    return _assembled(blank, top, headers, rows)


def _set_sampling(top: bytearray, headers: Bytes, order: str, count: int, fs: float) -> None:
    interval = round(1e6 / fs)
    if not (1 <= interval <= _LARGEST_FIELD and math.isclose(interval * fs, 1e6, rel_tol=1e-9)):
        raise refusal(
            f"{TITLE} states its step in whole microseconds up to {_LARGEST_FIELD:,}, and this one is "
            f"{format_number(1e6 / fs, 9)}. Resample to a rate such as 250 or 1000 Hz, or save as miniSEED or CSV."
        )
    if count > _LARGEST_FIELD:
        raise refusal(f"A {TITLE} trace holds {_LARGEST_FIELD:,} samples, not {count:,}. Save it as miniSEED or CSV.")
    for name, value in (("interval", interval), ("samples", count)):
        _set_file_field(top, order, name, value)
        _set_trace_field(headers, order, name, value)
    if top[FILE_FIELDS["revision"][0]] == EXTENDED_REVISION:  # these would overrule the two above
        _set_file_field(top, order, "long samples", 0)
        _set_file_field(top, order, "exact interval", 0)


def _set_file_field(top: bytearray, order: str, name: str, value: int) -> None:
    place, kind = FILE_FIELDS[name]
    struct.pack_into(order + kind, top, place, value)


def _set_trace_field(headers: Bytes, order: str, name: str, values: ArrayLike) -> None:
    place, kind = TRACE_FIELDS[name]
    headers[:, place : place + int(kind[1])] = np.array(values, order + kind).reshape(-1, 1).view(np.uint8)
