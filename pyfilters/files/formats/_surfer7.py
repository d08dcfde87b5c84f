"""Surfer 7 binary grids: tagged sections, of which one places the grid and the next holds 64-bit floats."""

import struct
from dataclasses import dataclass

import numpy as np

from ...data import GREATEST_SCALE, Grid, mean_step
from .._loaded import Raster
from .._options import Options
from ._faults import check_length, damaged
from ._results import known_range
from ._samples import node_positions
from ._surfer6 import BLANK, blanked, read_nodes

_TITLE = "binary Surfer"
_TAG = struct.Struct("<4sI")
_GRID = struct.Struct("<2i8d")
_MOST_SECTIONS = 100  # real files have two before the values


@dataclass(frozen=True)
class SurferSource:
    """What the header holds besides the grid's place and range, and what follows the values, such as fault lines."""

    version: int = 1
    rotation: float = 0.0
    tail: bytes = b""


def read(data: bytes, options: Options) -> Raster:
    sections = _sections(data)
    if b"GRID" not in sections:
        raise damaged(_TITLE, "it has no section that places the grid")
    check_length(_TITLE, data, sections[b"GRID"] + _GRID.size)
    rows, columns, west, south, dx, dy, _, _, rotation, blank = _GRID.unpack_from(data, sections[b"GRID"])
    values = read_nodes(data, sections[b"DATA"], "<f8", columns, rows)
    version = int.from_bytes(data[8:12], "little")
    if version == 1 and blank > GREATEST_SCALE:
        values[values >= blank] = np.nan
    else:
        values[values == blank] = np.nan
    x, y = node_positions(west, dx, columns, _TITLE), node_positions(south, dy, rows, _TITLE)
    return Raster(values, x, y, kept=SurferSource(version, rotation, data[sections[b"DATA"] + values.nbytes :]))


def _sections(data: bytes) -> dict[bytes, int]:
    """Where the content of each section begins, up to the values."""
    sections, offset = {}, 0
    for _ in range(_MOST_SECTIONS):
        check_length(_TITLE, data, offset + _TAG.size)
        tag, size = _TAG.unpack_from(data, offset)
        sections[tag] = offset + _TAG.size
        if tag == b"DATA":
            return sections
        offset += _TAG.size + size
    raise damaged(_TITLE, "it has no section of values")


def write_grid(grid: Grid) -> bytes:
    source = grid.origin.kept if isinstance(grid.origin.kept, SurferSource) else SurferSource()
    place = (grid.x[0], grid.y[0], mean_step(grid.x), mean_step(grid.y))
    header = _GRID.pack(*grid.values.shape, *place, *known_range(grid.values), source.rotation, BLANK)
    nodes = blanked(grid, "<f8")
    sections = [_TAG.pack(b"DSRB", 4), source.version.to_bytes(4, "little"), _TAG.pack(b"GRID", _GRID.size), header]
    return b"".join([*sections, _TAG.pack(b"DATA", nodes.nbytes), nodes.data, source.tail])
