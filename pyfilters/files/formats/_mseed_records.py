"""The records of a miniSEED 2 file (SEED manual 2.4, chapter 8), all parsed at once."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats, Indices
from ..._calendar import (
    EPOCH_YEAR,
    HOURS_IN_A_DAY,
    LEAP_YEAR_DAYS,
    MINUTES_IN_AN_HOUR,
    SECONDS_IN_A_MINUTE,
    whole_seconds,
)
from ..._errors import ReadError
from ._faults import check_length, damaged, unsupported
from ._samples import as_floats, byte_rows, from_24_bits
from ._steim import FRAME_BYTES, decode_steim

TITLE = "miniSEED"
HEADER = np.dtype(
    [
        ("sequence", "S6"),
        ("quality", "S1"),
        ("reserved", "S1"),
        ("codes", "S12"),  # station, location, channel and network
        ("year", ">u2"),
        ("day", ">u2"),
        ("hour", "u1"),
        ("minute", "u1"),
        ("second", "u1"),
        ("unused", "u1"),
        ("ticks", ">u2"),
        ("count", ">u2"),
        ("rate factor", ">i2"),
        ("rate multiplier", ">i2"),
        ("activity flags", "u1"),
        ("clock flags", "u1"),
        ("quality flags", "u1"),
        ("blockettes", "u1"),
        ("correction", ">i4"),
        ("data offset", ">u2"),
        ("blockette offset", ">u2"),
    ]
)
TICK = 100  # microseconds
CORRECTION_APPLIED = 2  # among the activity flags
FLOAT32, FLOAT64 = 4, 5
_TEXT, _INT24 = 0, 2
_PLAIN_TYPES = {1: "i2", 3: "i4", FLOAT32: "f4", FLOAT64: "f8", 32: "i2"}
_STEIM_LEVELS = {10: 1, 11: 2}
_OLD_ENCODINGS = {12: "GEOSCOPE", 13: "GEOSCOPE", 14: "GEOSCOPE", 16: "CDSN", 19: "Steim 3", 30: "SRO"}
_CONVERT = "Convert it to miniSEED 2 with Steim 2 or floats, with ObsPy for one."
_SLOT = 64  # every record begins at a multiple of this
_MOST_BLOCKETTES = 16  # in a record; real ones have two or three
YEARS = (1900, 2200)  # a year outside these shows the wrong byte order, or no header at all
_BATCH_BYTES = 2**17  # decoded together: few enough to stay in the processor's cache
_RATE_BLOCKETTE, _DATA_BLOCKETTE, _TIME_BLOCKETTE = 100, 1000, 1001
_LEAST_POWER, _GREATEST_POWER = 7, 20  # of two: records have from 128 bytes to a megabyte
_SLOWEST, _FASTEST = 1e-9, 1e9  # hertz; an actual rate beyond these is unset or damaged


@dataclass(frozen=True)
class Records:
    """One entry in each array for each record."""

    offset: Indices
    length: Indices
    header: NDArray[np.void]
    start: NDArray[np.int64]  # microseconds since 1970
    rate: Floats
    encoding: Indices
    big_endian: Flags
    timing_quality: Indices  # in per cent; -1 where it is not stated

    def __getitem__(self, which: Any) -> Self:
        rows = np.arange(self.offset.size)[which]  # `take` is much the quickest way to index headers
        return type(self)(*(getattr(self, field.name).take(rows) for field in fields(self)))

    @property
    def count(self) -> Indices:
        return self.header["count"].astype(np.intp)

    @property
    def holds_samples(self) -> Flags:
        """Others hold a log's text, or only blockettes."""
        return (self.count > 0) & (self.rate > 0) & (self.encoding != _TEXT)


def find_records(data: bytes) -> Records:
    """Every data record, in the file's order. The last may reach past the end of the file."""
    if data.startswith(b"MS\x03"):
        raise unsupported(TITLE, "is of version 3", _CONVERT)
    check_length(TITLE, data, 2 * _SLOT)
    raw = np.frombuffer(data, np.uint8)
    slots = raw[: raw.size // _SLOT * _SLOT].reshape(-1, _SLOT)
    candidates = np.flatnonzero(np.isin(slots[:, 6], list(b"DRQM")) & np.isin(slots[:, 7], list(b" \0")))
    candidates = candidates[np.isin(slots[candidates, :6], list(b"0123456789 \0")).all(axis=1)]

    header = np.ascontiguousarray(slots[candidates, : HEADER.itemsize]).view(HEADER).ravel()
    swapped = ~_has_a_date(header)
    header[swapped] = header[swapped].view(HEADER.newbyteorder("<"))
    dated = _has_a_date(header)
    if not dated.any() and data[6:7] == b"V":
        message = (
            "This is a dataless SEED file, which describes a station and holds no samples. Open its miniSEED file."
        )
        raise ReadError(message, parameter="source")
    if not dated.any():
        raise damaged(TITLE, "no record of data was found in it")
    records = _with_blockettes(raw, candidates[dated] * _SLOT, header[dated], swapped[dated])
    if not records.length.any():
        raise unsupported(TITLE, "does not state its encoding in each record (blockette 1000)", _CONVERT)
    return _chained(records[records.length > 0])


def _has_a_date(header: NDArray[np.void]) -> Flags:
    year = (header["year"] >= YEARS[0]) & (header["year"] <= YEARS[1])
    day = (header["day"] >= 1) & (header["day"] <= LEAP_YEAR_DAYS)
    clock = (header["hour"] < HOURS_IN_A_DAY) & (header["minute"] < MINUTES_IN_AN_HOUR)
    second = header["second"] <= SECONDS_IN_A_MINUTE  # it may be a leap second
    return year & day & clock & second


def _with_blockettes(raw: NDArray[np.uint8], offsets: Indices, header: NDArray[np.void], swapped: Flags) -> Records:
    """Follow every record's chain of blockettes together, a link at a time."""
    length, encoding = np.zeros(offsets.size, np.intp), np.zeros(offsets.size, np.intp)
    big_endian, quality = ~swapped, np.full(offsets.size, -1)
    start, rate = _start_times(header), _nominal_rates(header)
    position = header["blockette offset"].astype(np.intp)
    for _ in range(_MOST_BLOCKETTES):
        rows = np.flatnonzero((position >= HEADER.itemsize) & (offsets + position + 8 <= raw.size))
        if not rows.size:
            break
        blockettes = raw[(offsets[rows] + position[rows])[:, None] + np.arange(8)]
        kind, following = np.where(swapped[rows, None], blockettes.view("<u2"), blockettes.view(">u2"))[:, :2].T

        code, word_order, power = blockettes[:, 4:7].T  # if it is a data blockette
        found = (kind == _DATA_BLOCKETTE) & (power >= _LEAST_POWER) & (power <= _GREATEST_POWER)
        encoding[rows[found]] = code[found]
        length[rows[found]] = 2 ** power[found].astype(np.intp)
        found &= word_order <= 1  # else the samples are in the order of the header
        big_endian[rows[found]] = word_order[found] == 1
        found = kind == _TIME_BLOCKETTE
        start[rows[found]] += blockettes[found, 5].view(np.int8)
        quality[rows[found]] = blockettes[found, 4]
        with np.errstate(invalid="ignore"):
            actual = np.where(swapped[rows], blockettes.view("<f4")[:, 1], blockettes.view(">f4")[:, 1])
            plausible = (actual > _SLOWEST) & (actual < _FASTEST)
            found = (kind == _RATE_BLOCKETTE) & plausible & (actual != rate[rows].astype(np.float32))
        rate[rows[found]] = actual[found]

        onward = following > position[rows]
        position[:] = 0
        position[rows[onward]] = following[onward]
    return Records(offsets, length, header, start, rate, encoding, big_endian, quality)


def _start_times(header: NDArray[np.void]) -> NDArray[np.int64]:
    def field(name: str) -> NDArray[np.int64]:
        return header[name].astype(np.int64)

    new_year = (field("year") - EPOCH_YEAR).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
    seconds = whole_seconds(new_year + field("day") - 1, field("hour"), field("minute"), field("second"))
    correction = np.where(field("activity flags") & CORRECTION_APPLIED, 0, field("correction"))
    return seconds * 10**6 + (field("ticks") + correction) * TICK


def _nominal_rates(header: NDArray[np.void]) -> Floats:
    """Each of the two numbers multiplies the rate if it is positive, and divides it if it is negative."""
    factor, multiplier = header["rate factor"].astype(np.float64), header["rate multiplier"].astype(np.float64)
    above = np.maximum(factor, 1) * np.maximum(multiplier, 1)
    below = np.maximum(-factor, 1) * np.maximum(-multiplier, 1)
    return np.where(factor == 0, 0.0, above / below)


def _chained(records: Records) -> Records:
    """Without what only looks like a header, inside another record's samples."""
    ends = records.offset + records.length
    if (records.offset[1:] >= ends[:-1]).all():
        return records
    kept, reached = [], 0
    for index, (offset, end) in enumerate(zip(records.offset.tolist(), ends.tolist(), strict=True)):
        if offset >= reached:
            kept.append(index)
            reached = end
    return records[kept]


def decode_records(data: bytes, records: Records) -> tuple[Floats, Flags]:
    """The samples of the records one after another, and for each record whether it is sound."""
    counts = records.count
    values, sound = np.empty(counts.sum()), np.empty(counts.size, bool)
    places = np.append(0, np.cumsum(counts))
    data_offset = records.header["data offset"].astype(np.intp)
    forms = np.stack([records.encoding, records.big_endian, records.length, data_offset])
    changes = np.flatnonzero((forms[:, 1:] != forms[:, :-1]).any(axis=0)) + 1
    for run_start, run_stop in zip([0, *changes.tolist()], [*changes.tolist(), counts.size], strict=True):
        encoding, big_endian, length, skipped = forms[:, run_start].tolist()
        order = ">" if big_endian else "<"
        step = max(_BATCH_BYTES // length, 1)
        for first in range(run_start, run_stop, step):
            batch = slice(first, min(first + step, run_stop))
            payloads = byte_rows(data, records.offset[batch], length)[:, max(skipped, HEADER.itemsize) :]
            decoded, sound[batch] = _decode(payloads, counts[batch], encoding, order)
            if decoded.dtype.kind == "f":
                decoded = as_floats(decoded)
            values[places[batch.start] : places[batch.stop]] = decoded
    if not sound.all():
        values[np.repeat(~sound, counts)] = np.nan
    return values, sound


def _decode(payloads: NDArray[np.uint8], counts: Indices, encoding: int, order: str) -> tuple[NDArray[Any], Flags]:
    if encoding not in (*_STEIM_LEVELS, *_PLAIN_TYPES, _INT24):
        raise unsupported(TITLE, f"is encoded as {_OLD_ENCODINGS.get(encoding, f'number {encoding}')}", _CONVERT)
    if encoding in _STEIM_LEVELS:
        size, most = FRAME_BYTES, 2 * payloads.shape[1]  # seven differences in four bytes, at best
    else:
        size = 3 if encoding == _INT24 else int(_PLAIN_TYPES[encoding][1])
        most = payloads.shape[1] // size
    if counts.max() > most or payloads.shape[1] < size:
        raise damaged(TITLE, f"a record claims {counts.max():,} samples in {payloads.shape[1]:,} bytes")

    payloads = np.ascontiguousarray(payloads[:, : payloads.shape[1] // size * size])
    if encoding in _STEIM_LEVELS:
        return decode_steim(payloads, counts, _STEIM_LEVELS[encoding], order)
    rows = from_24_bits(payloads, order) if encoding == _INT24 else payloads.view(order + _PLAIN_TYPES[encoding])
    return rows[np.arange(most) < counts[:, None]], np.ones(counts.size, bool)
