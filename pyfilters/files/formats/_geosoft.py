"""Geosoft grids, from Oasis montaj: a header of 512 bytes, then vectors of values, maybe in compressed blocks."""

import struct

import numpy as np

from ..._units import format_number
from ...data import GREATEST_SCALE, LEAST_SCALE, check_shape
from .._loaded import Raster
from .._options import Options
from ._faults import check_length, damaged, unsupported
from ._samples import as_floats, inflate, node_positions
from ._signatures import GEOSOFT_COMPRESSED, GEOSOFT_HEADER_BYTES

_TITLE = "Geosoft"
_HEADER = struct.Struct("<5i7d")
_BLOCK_TABLE = struct.Struct("<4i")
_BLOCK_HEADER_BYTES = 16
_KINDS = "uif"  # by the header's sign flag; a fourth is for colours
# The value that marks a blank, for each type of element.
_DUMMIES = {
    "i1": -127,
    "u1": 255,
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "f4": -1e32,
    "f8": -1e32,
}


def read(data: bytes, options: Options) -> Raster:
    check_length(_TITLE, data, GEOSOFT_HEADER_BYTES)
    size, flag, elements, vectors, sense, along, across, west, south, rotation, base, factor = _HEADER.unpack_from(data)
    kind = f"{_KINDS[flag : flag + 1]}{size % GEOSOFT_COMPRESSED}"
    if kind not in _DUMMIES:
        raise unsupported(_TITLE, "holds colours or 64-bit integers", "Open the grid of values that it was made from.")
    if not (LEAST_SCALE < abs(factor) < GREATEST_SCALE and abs(base) < GREATEST_SCALE):
        raise damaged(_TITLE, f"its values are scaled by {factor:g} and shifted by {base:g}")
    byte_count = elements * vectors * int(kind[1])
    if size < GEOSOFT_COMPRESSED:
        check_length(_TITLE, data, GEOSOFT_HEADER_BYTES + byte_count)
    check_shape(elements, vectors)
    body = _unpacked(data, byte_count) if size > GEOSOFT_COMPRESSED else memoryview(data)[GEOSOFT_HEADER_BYTES:]

    stored = np.frombuffer(body, f"<{kind}", elements * vectors).reshape(vectors, elements)
    values = as_floats(stored)
    dummy = float(stored.dtype.type(_DUMMIES[kind]))
    blank = values <= dummy if stored.dtype.kind == "f" else values == dummy
    values[blank] = np.nan
    with np.errstate(over="ignore"):
        values /= factor
    values += base
    if sense == -1:  # the vectors are columns
        values = values.T
        along, across = across, along
    x = node_positions(west, along, values.shape[1], _TITLE)
    y = node_positions(south, across, values.shape[0], _TITLE)
    return Raster(values, x, y, warnings=_rotation_warnings(rotation))


def _rotation_warnings(rotation: float) -> tuple[str, ...]:
    if not abs(rotation) > 0:
        return ()
    turned = f"This grid is turned by {format_number(rotation)}° about its first node."
    return (f"{turned} x and y run along its own axes, here and in a saved copy.",)


def _unpacked(data: bytes, byte_count: int) -> bytes:
    """The blocks are zlib's, whichever method the table names."""
    table = GEOSOFT_HEADER_BYTES + _BLOCK_TABLE.size
    check_length(_TITLE, data, table)
    count = _BLOCK_TABLE.unpack_from(data, GEOSOFT_HEADER_BYTES)[2]
    if count < 1:
        raise damaged(_TITLE, f"it counts {count:,} compressed blocks")
    check_length(_TITLE, data, table + 12 * count)
    offsets = np.frombuffer(data, "<u8", count, table).tolist()
    sizes = np.frombuffer(data, "<u4", count, table + 8 * count).tolist()
    blocks, left = [], byte_count
    for offset, size in zip(offsets, sizes, strict=True):
        check_length(_TITLE, data, offset + size)
        try:
            blocks.append(inflate(memoryview(data)[offset + _BLOCK_HEADER_BYTES : offset + size], left))
        except (ValueError, OverflowError) as error:
            raise damaged(_TITLE, str(error)) from None
        left -= len(blocks[-1])
    if left:
        raise damaged(_TITLE, f"its blocks hold {left:,} bytes fewer than its nodes need")
    return b"".join(blocks)
