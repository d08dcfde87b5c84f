"""Where the traces of a SEG-Y file lie and how their samples are stored (SEG-Y revisions 0 to 2.1).

Places are counted from 0, so each is one less than the standard's byte number.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ..._progress import report_progress
from ._faults import check_count, check_length, damaged, unsupported
from ._large import PART_BYTES, release
from ._samples import Bytes, byte_rows, from_24_bits, to_24_bits
from ._signatures import SEGY_HEADER_BYTES, is_seismic_unix, segy_byte_order

TITLE = "SEG-Y"
PAGE_BYTES = 3200
TRACE_HEADER_BYTES = 240
# Each field's place and type: in the file, then in a trace's header.
FILE_FIELDS = {
    "interval": (3216, "H"),  # microseconds
    "samples": (3220, "H"),
    "format": (3224, "H"),
    "sorting": (3228, "H"),
    "measure": (3254, "H"),  # 1 for metres, 2 for feet
    "long samples": (3268, "I"),
    "exact interval": (3272, "d"),
    "revision": (3500, "B"),
    "minor revision": (3501, "B"),
    "fixed length": (3502, "H"),
    "pages": (3504, "h"),
    "more headers": (3506, "H"),
    "more headers of 2.0": (3506, "I"),
    "first trace": (3520, "Q"),
    "trailers": (3528, "i"),
}
TRACE_FIELDS = {
    "number in line": (0, "i4"),
    "number in file": (4, "i4"),
    "kind": (28, "i2"),
    "offset": (36, "i4"),
    "scalar": (70, "i2"),
    "source x": (72, "i4"),
    "source y": (76, "i4"),
    "receiver x": (80, "i4"),
    "receiver y": (84, "i4"),
    "coordinate unit": (88, "i2"),
    "delay": (108, "i2"),  # milliseconds
    "samples": (114, "u2"),
    "interval": (116, "u2"),
    "alias filter": (140, "i2"),  # hertz, as are the next two
    "low cut": (148, "i2"),
    "high cut": (150, "i2"),
    "midpoint x": (180, "i4"),
    "midpoint y": (184, "i4"),
    "inline": (188, "i4"),
    "crossline": (192, "i4"),
    "time scalar": (214, "i2"),
}
EXTENDED_REVISION = 2  # it adds the long samples, the exact interval, more headers and trailers
IBM, _FIXED_POINT, IEEE, DOUBLE, _INT24 = 1, 4, 5, 6, 7  # formats of samples
SAMPLE_TYPES = {
    IBM: "u4",
    2: "i4",
    3: "i2",
    IEEE: "f4",
    DOUBLE: "f8",
    _INT24: "i3",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}
_BLOCK_SAMPLES = 2**16  # converted at a time: few enough to stay in the processor's cache
_END_OF_PAGES = "((SEG: EndText))"
# An IBM float is a sign, a power of 16 biased by 64, and a fraction of 24 bits. This is the factor for each first byte.
_IBM_FACTORS = np.outer([1.0, -1.0], np.ldexp(1.0, 4 * (np.arange(128) - 64) - 24)).ravel()
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 1e-9, 1e12  # microseconds; an exact interval beyond these is unset or damaged


@dataclass(frozen=True, eq=False)
class Traces:
    """Each trace's first byte and its number of samples. ``cut`` says why, if the file ends within a trace."""

    data: bytes
    order: str
    code: int
    header_bytes: int
    offsets: Indices
    counts: Indices
    end: int
    cut: str | None = None

    def file_field(self, name: str) -> Any:
        return _file_field(self.data, self.order, name)

    def field(self, name: str) -> NDArray[np.int64]:
        """One field of every trace's header."""
        place, kind = TRACE_FIELDS[name]
        numbers = np.empty(self.offsets.size, np.int64)
        step = max(PART_BYTES // (self.header_bytes + sample_bytes(self.code) * int(self.counts[0])), 1)
        for first in range(0, numbers.size, step):
            stored = byte_rows(self.data, self.offsets[first : first + step] + place, int(kind[1]))
            numbers[first : first + step] = stored.view(self.order + kind).ravel()
            release(self.data)
        return numbers

    def interval(self) -> float:
        """In microseconds; 0 if the file does not say."""
        if self.file_field("revision") == EXTENDED_REVISION:
            exact = self.file_field("exact interval")
            if _SHORTEST_INTERVAL < exact < _LONGEST_INTERVAL:
                return float(exact)
        return float(self.file_field("interval") or self.field("interval")[0])

    def delays(self) -> Floats:
        """The time of each trace's first sample, in seconds."""
        return np.round(self.field("delay") * self.time_units(), 9)

    def time_units(self) -> Floats:
        """The seconds that each trace's times count in. Before revision 1 the scalar's bytes had any use."""
        scalars = self.field("time scalar")
        is_scalar = np.isin(np.abs(scalars), 10 ** np.arange(5)) & any(self.data[3500:3502])
        scalars = np.where(is_scalar, scalars, 1)
        return np.maximum(scalars, 1) / (1000 * np.maximum(-scalars, 1))

    def values(self, indices: Indices, length: int) -> Floats:
        """A row of this length for each of some traces, with NaN after the end of a short one."""
        check_count(TITLE, float(length) * indices.size, "Split it, or filter its traces with the pyfilters command.")
        values = np.empty((indices.size, length))
        for rows, count in blocks(np.minimum(self.counts[indices], length)):
            report_progress("Reading", rows.start / indices.size)
            starts = self.offsets[indices[rows]] + self.header_bytes
            stored = byte_rows(self.data, starts, count * sample_bytes(self.code))
            _decode(stored, self.code, self.order, values[rows, :count])
            values[rows, count:] = np.nan
        release(self.data)
        return values


def blocks(counts: Indices) -> Iterator[tuple[slice, int]]:
    """Some neighbouring traces of one length at a time, and that length."""
    firsts = np.flatnonzero(np.diff(counts, prepend=-1)).tolist()
    for first, stop in zip(firsts, [*firsts[1:], counts.size], strict=False):
        count = int(counts[first])
        step = max(_BLOCK_SAMPLES // count, 1)
        yield from ((slice(start, min(start + step, stop)), count) for start in range(first, stop, step))


def sample_bytes(code: int) -> int:
    return int(SAMPLE_TYPES[code][1])


def find_traces(data: bytes) -> Traces:
    if is_seismic_unix(data) and segy_byte_order(data) is None:
        raise unsupported("seismic", "is in the format of Seismic Unix", "Convert it with segyhdrs and segywrite.")
    check_length(TITLE, data, SEGY_HEADER_BYTES + TRACE_HEADER_BYTES)
    order = segy_byte_order(data) or ">"
    code = _file_field(data, order, "format")
    if code not in SAMPLE_TYPES:
        kind = "fixed-point numbers with a gain" if code == _FIXED_POINT else f"the unknown format {code}"
        raise unsupported(TITLE, f"stores its samples in {kind}", "Export it with IBM or IEEE floats.")
    start, stop, header_bytes = _bounds(data, order)
    check_length(TITLE, data, start + header_bytes)

    def own_count(offset: int) -> int:
        return struct.unpack_from(f"{order}H", data, offset + TRACE_FIELDS["samples"][0])[0]

    def even(count: int) -> Traces:
        width = header_bytes + count * sample_bytes(code)
        whole, rest = divmod(stop - start, width)
        if not whole:
            check_length(TITLE, data[:stop], start + width)
        cut = f"its last trace has {rest:,} of its {width:,} bytes" if rest else None
        offsets = start + width * np.arange(whole)
        return Traces(data, order, code, header_bytes, offsets, np.full(whole, count), stop - rest, cut)

    stated = _file_field(data, order, "samples")
    if _file_field(data, order, "revision") == EXTENDED_REVISION:
        stated = _file_field(data, order, "long samples") or stated
    # Either header may be wrong about the length. The one that accounts for every byte is right.
    fits = stated and (stop - start) % (header_bytes + stated * sample_bytes(code)) == 0
    if fits and not np.ptp(even(stated).field("samples")):
        return even(stated)
    offsets, counts, offset = [], [], start
    while offset + header_bytes <= stop and own_count(offset):
        offsets.append(offset)
        counts.append(own_count(offset))
        offset += header_bytes + counts[-1] * sample_bytes(code)
        if offset // PART_BYTES > offsets[-1] // PART_BYTES:
            release(data)
    if offset == stop:
        return Traces(data, order, code, header_bytes, np.array(offsets), np.array(counts), stop)
    if not (stated or counts):
        raise damaged(TITLE, "no header gives the number of samples in a trace")
    traces = even(stated or counts[0])
    if traces.cut and len(set(traces.field("samples").tolist())) > 1:
        raise damaged(TITLE, "its traces do not fill it, at the length in either header, so it may be cut off")
    return traces


def _file_field(data: bytes, order: str, name: str) -> Any:
    place, kind = FILE_FIELDS[name]
    return struct.unpack_from(order + kind, data, place)[0]


def _bounds(data: bytes, order: str) -> tuple[int, int, int]:
    """Where the traces start and stop, and the size of each one's headers."""
    revision, pages = _file_field(data, order, "revision"), _file_field(data, order, "pages")
    start = SEGY_HEADER_BYTES
    if pages == -1 and revision:
        ends = [data.find(_END_OF_PAGES.encode(encoding), start) for encoding in ("ascii", "cp037")]
        pages = (max(ends) - start) // PAGE_BYTES + 1 if max(ends) > 0 else 0
    # Before revision 1 these bytes were free for any use, yet some programs count pages there and state no revision.
    if pages > 0 and (revision or _is_text(data[start : start + PAGE_BYTES])):
        start += PAGE_BYTES * pages
    if revision != EXTENDED_REVISION:
        return start, len(data), TRACE_HEADER_BYTES
    start = max(start, _file_field(data, order, "first trace"))
    stop = len(data) - PAGE_BYTES * max(_file_field(data, order, "trailers"), 0)
    if stop <= start:
        raise damaged(TITLE, "its header leaves no room for traces")
    more = _file_field(data, order, "more headers")
    if not more and not _file_field(data, order, "minor revision"):
        more = _file_field(data, order, "more headers of 2.0")
    return start, stop, TRACE_HEADER_BYTES * (1 + more)


def _is_text(page: bytes) -> bool:
    letters = page.rstrip(b"\0")
    return any(" ".join(letters.decode(encoding, "replace").split()).isprintable() for encoding in ("ascii", "cp037"))


def _decode(stored: Bytes, code: int, order: str, out: Floats) -> None:
    if code == _INT24:
        out[:] = from_24_bits(stored, order)
    elif code == IBM:
        words = stored.view(f"{order}i4").astype(np.int32)
        factors = _IBM_FACTORS.take((words >> 24) & 0xFF)
        words &= 0xFFFFFF
        np.multiply(words, factors, out=out)
    else:
        numbers = stored.view(order + SAMPLE_TYPES[code]).astype(SAMPLE_TYPES[code])
        if numbers.dtype.kind == "f" and not np.isfinite(numbers).all():
            numbers[~np.isfinite(numbers)] = np.nan
        out[:] = numbers


def whole_number_range(code: int) -> tuple[int, int] | None:
    """What a format of integers can hold; None for floats."""
    kind, bits = SAMPLE_TYPES[code][0], 8 * sample_bytes(code)
    if code == IBM or kind == "f":
        return None
    bits = min(bits, 53)  # float64 has no more
    if kind == "u":
        return 0, 2**bits - 1
    return -(2 ** (bits - 1)), 2 ** (bits - 1) - 1


def encode(values: Floats, code: int, order: str) -> Bytes:
    """Rows of finite values, within the format's range, as rows of bytes."""
    if code == IBM:
        values = _as_ibm(values)
    elif whole_number_range(code):
        values = np.rint(values)
    if code == _INT24:
        return to_24_bits(values, order)
    return np.ascontiguousarray(values, order + SAMPLE_TYPES[code]).view(np.uint8)


def _as_ibm(values: Floats) -> NDArray[Any]:
    size = np.abs(values)
    power = np.maximum((np.frexp(size)[1] + 3) >> 2, -64)  # of 16, so that the fraction is below 1
    fraction = np.minimum(np.rint(np.ldexp(size, 24 - 4 * power)), 2**24 - 1).astype(np.uint32)
    top = (power + 64 + 128 * (values < 0)).astype(np.uint32)  # the biased power, below the sign's bit
    return np.where(fraction > 0, top << 24 | fraction, 0)
