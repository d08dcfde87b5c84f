"""Surfer 6 binary grids: the counts and the ranges, then 32-bit floats from the south row up."""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ...data import Grid, check_shape
from .._loaded import Raster
from .._options import Options
from ._faults import check_length, damaged
from ._results import check_single_precision, known_range, refusal
from ._samples import as_floats, node_positions

BLANK = float(np.float32(1.70141e38))  # this value and any above it
_TITLE = "binary Surfer"
_HEADER = struct.Struct("<4s2h6d")
_MOST_NODES = 2**15 - 1  # along a side


def read(data: bytes, options: Options) -> Raster:
    check_length(_TITLE, data, _HEADER.size)
    _, columns, rows, west, east, south, north, _, _ = _HEADER.unpack_from(data)
    values = read_nodes(data, _HEADER.size, "<f4", columns, rows)
    values[values >= BLANK] = np.nan
    x = node_positions(west, (east - west) / (columns - 1), columns, _TITLE)
    y = node_positions(south, (north - south) / (rows - 1), rows, _TITLE)
    return Raster(values, x, y)


def read_nodes(data: bytes, offset: int, kind: str, columns: int, rows: int) -> Floats:
    if min(columns, rows) < 1:
        raise damaged(_TITLE, f"its header counts {columns:,} × {rows:,} nodes")
    check_length(_TITLE, data, offset + np.dtype(kind).itemsize * columns * rows)
    check_shape(columns, rows)
    return as_floats(np.frombuffer(data, kind, columns * rows, offset).reshape(rows, columns))


def write_grid(grid: Grid) -> bytes:
    rows, columns = grid.values.shape
    if max(rows, columns) > _MOST_NODES:
        raise refusal(f"A Surfer 6 grid has at most {_MOST_NODES:,} nodes along a side. Save it as Surfer 7.")
    check_single_precision(grid.values * 2, grid.name, "Surfer 6")  # the upper half of the range means blank
    extent = (grid.x[0], grid.x[-1], grid.y[0], grid.y[-1])
    header = _HEADER.pack(b"DSBB", columns, rows, *extent, *known_range(grid.values))
    return b"".join([header, blanked(grid, "<f4").data])


def blanked(grid: Grid, kind: str) -> NDArray[Any]:
    return np.ascontiguousarray(np.where(np.isnan(grid.values), BLANK, grid.values), kind)
