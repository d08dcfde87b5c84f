"""Samples and their places as files store them, and as float64."""

import math
import sys
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ...data import GREATEST_SCALE, LEAST_SCALE
from ._faults import damaged

Bytes = NDArray[np.uint8]

_FINEST_STEP = 1e-12  # of the first coordinate; rounding would make a finer step uneven


def as_floats(stored: NDArray[Any]) -> Floats:
    """A new array of float64 in C order, with NaN for what is infinite."""
    with np.errstate(invalid="ignore", over="ignore"):  # a damaged float may be a signalling NaN
        values = np.array(stored, np.float64, order="C")
    if stored.dtype.kind == "f":
        infinite = np.isinf(stored if stored.dtype.isnative else values)  # whichever is quicker to search
        if infinite.any():
            values[infinite] = np.nan
    return values


def node_positions(first: float, step: float, count: int, title: str) -> Floats:
    """Evenly spaced coordinates, if a header's numbers can give them."""
    distinct = abs(step) > _FINEST_STEP * abs(first)
    if not (LEAST_SCALE < abs(step) < GREATEST_SCALE and distinct):
        raise damaged(title, f"its header puts the nodes {step:g} apart, from {first:g}")
    return first + step * np.arange(count)


def byte_rows(data: bytes, starts: Indices, width: int) -> Bytes:
    """A row of bytes from each of some places, which is a view where they are evenly spaced.

    A sliding window over the file would do, but its nominal size overflows the browser's 32 bits.
    """
    steps = np.diff(starts)
    if steps.size and (steps == steps[0]).all():
        return np.ndarray((starts.size, width), np.uint8, data, int(starts[0]), (int(steps[0]), 1))
    joined = b"".join([data[start : start + width] for start in starts.tolist()])
    return np.frombuffer(joined, np.uint8).reshape(-1, width)


def from_24_bits(rows: Bytes, order: str) -> NDArray[np.int32]:
    """Signed numbers of three bytes each, along the last axis."""
    triples = rows.reshape(*rows.shape[:-1], -1, 3)
    wide = np.zeros((*triples.shape[:-1], 4), np.uint8)
    wide[..., 1:] = triples if order == "<" else triples[..., ::-1]
    return wide.view("<i4")[..., 0] >> 8


def to_24_bits(numbers: NDArray[Any], order: str) -> Bytes:
    triples = np.ascontiguousarray(numbers, "<i4")[..., None].view(np.uint8)[..., :3]
    if order != "<":
        triples = triples[..., ::-1]
    return triples.reshape(*numbers.shape[:-1], -1)


def inflate(packed: bytes | memoryview, largest: int) -> bytes:
    """A zlib stream's content. ValueError if it is damaged or unfinished, OverflowError if it is too large."""
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(packed, min(largest + 1, sys.maxsize))
    except zlib.error:
        raise ValueError("a compressed block cannot be unpacked") from None
    if len(content) > largest:
        raise OverflowError(f"a compressed block holds more than {largest:,} bytes")
    if not stream.eof:
        raise ValueError("a compressed block stops short")
    return content


def rows_along(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A matrix whose rows run along one axis of an array."""
    return np.moveaxis(array, axis, -1).reshape(-1, array.shape[axis])


def from_rows(rows: NDArray[Any], shape: tuple[int, ...], axis: int) -> NDArray[Any]:
    """The reverse of ``rows_along``, for rows of any length. Too few rows for the shape give a matrix."""
    others = shape[:axis] + shape[axis + 1 :]
    if len(rows) != math.prod(others):
        return rows if axis else rows.T
    return np.moveaxis(rows.reshape(*others, -1), -1, axis)
