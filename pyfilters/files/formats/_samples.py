"""Samples and their places as files store them, and as float64."""

import math
import sys
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ...data import GREATEST_SCALE, LEAST_SCALE, quoted
from ._faults import damaged

Bytes = NDArray[np.uint8]

_HARMLESS_SHIFT = 0.05  # of a step: that of coordinates rounded in print, or of a climate model's Gaussian grid
_MOST_UNEVEN = 0.1  # of a step, as the latitudes of a small Mercator map are; wavelengths are then wrong by as much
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


def evened(coordinates: Floats, name: str, stored_as: np.dtype[Any]) -> tuple[Floats, tuple[str, ...]]:
    """A grid's coordinates at even steps, with a warning if that moves them. Refused if they are far from even."""
    with np.errstate(all="ignore"):
        even = np.linspace(coordinates[0], coordinates[-1], coordinates.size)
        step = even[1] - even[0]
        round_off = np.finfo(stored_as).eps * np.abs(even).max() if stored_as.kind == "f" else 0.0
        unevenness = (np.abs(np.diff(coordinates) - step).max() - 2 * round_off) / abs(step)
        shift = (np.abs(coordinates - even).max() - round_off) / abs(step)
    if not (LEAST_SCALE < abs(step) < GREATEST_SCALE and unevenness <= _MOST_UNEVEN):
        message = f"The nodes along {quoted(name)} are not evenly spaced. Interpolate the grid onto even steps first."
        raise ReadError(message, parameter="source")
    if shift <= _HARMLESS_SHIFT:
        return even, ()
    differ = f"The steps along {quoted(name)} differ from their mean by up to {unevenness:.1%}"
    return even, (f"{differ}. They are taken as even, and only a copy like the original keeps them.",)


def rows_along(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A matrix whose rows run along one axis of an array."""
    return np.moveaxis(array, axis, -1).reshape(-1, array.shape[axis])


def from_rows(rows: NDArray[Any], shape: tuple[int, ...], axis: int) -> NDArray[Any]:
    """The reverse of ``rows_along``, for rows of any length. Too few rows for the shape give a matrix."""
    others = shape[:axis] + shape[axis + 1 :]
    if len(rows) != math.prod(others):
        return rows if axis else rows.T
    return np.moveaxis(rows.reshape(*others, -1), -1, axis)
