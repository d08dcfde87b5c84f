"""Surfer ASCII grids."""

import re
from collections.abc import Iterator

import numpy as np

from ..._errors import ReadError
from ...data import Grid
from .._loaded import Raster
from .._options import Options
from ._grid_tables import joined_lines, number_lines
from ._raster_text import (
    SURFER_START,
    checked_shape,
    even_axis,
    has_decimal_commas,
    raster_numbers,
    raster_values,
    raster_words,
)

_BLANK = 1.70141e38
_HEADER_NUMBERS = 8
_HEADER_BYTES = 2**18  # room for them among a spreadsheet's empty cells


def read(text: bytes, options: Options) -> Raster:
    """DSAA; the numbers of columns and rows; the ranges of x, y and the values; then the rows from the south."""
    start = re.match(SURFER_START, text)
    if start is None:
        message = 'A Surfer ASCII grid starts with "DSAA", and this does not. Choose another format.'
        raise ReadError(message, parameter="format")
    decimal_comma = has_decimal_commas(text)
    words = raster_words(text[start.end() : start.end() + _HEADER_BYTES], decimal_comma)
    header = raster_numbers(b" ".join(words[:_HEADER_NUMBERS]), decimal_comma)
    placing = header[:-2]  # the range of the values is not needed
    if len(header) < _HEADER_NUMBERS or not np.isfinite(placing).all():
        message = "The Surfer header is incomplete: it needs the size and three ranges. Export the grid again."
        raise ReadError(message, parameter="source")
    across, down, west, east, south, north = placing
    columns, rows = checked_shape(across, down)
    values = raster_values(text, start.end(), (rows, columns), decimal_comma, skip=_HEADER_NUMBERS)
    x, y = even_axis(west, east, columns), even_axis(south, north, rows)
    return Raster(values, x, y, guess_missing=True)


def write_grid(grid: Grid) -> bytes:
    return joined_lines(_lines(grid))


def _lines(grid: Grid) -> Iterator[str]:
    known = grid.values[~np.isnan(grid.values)]
    extremes = (known.min(), known.max()) if known.size else (0.0, 0.0)
    yield f"DSAA\n{len(grid.x)} {len(grid.y)}"
    yield from number_lines(np.array([grid.x[[0, -1]], grid.y[[0, -1]], extremes]), " ", ".", "")
    yield from number_lines(grid.values, " ", ".", f"{_BLANK:g}")
