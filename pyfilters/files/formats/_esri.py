"""ESRI ASCII grids, whose rows come from the north."""

from collections.abc import Iterator

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ...data import Arrangement, Grid, mean_step
from .._loaded import Raster
from .._options import Options
from ..text import LARGEST_USABLE
from ._grid_tables import joined_lines, number_lines
from ._raster_text import (
    ESRI_KEY,
    KeptText,
    checked_shape,
    even_axis,
    has_decimal_commas,
    keyed_header,
    raster_numbers,
    raster_values,
)

_SQUARE_WITHIN = 0.01  # of a cell, by which the last row would be out of place
_LONGEST_CODE = 16  # letters; a float holds no more digits


def read(text: bytes, options: Options) -> Raster:
    header, end = keyed_header(text, ESRI_KEY)
    numbers = {key: float(raster_numbers(value, decimal_comma=True)[0]) for key, value in header.items()}
    columns, rows = checked_shape(_setting(numbers, "ncols"), _setting(numbers, "nrows"))
    values = raster_values(text, end, (rows, columns), has_decimal_commas(text))
    x, dx = _axis(numbers, "x", columns)
    y, dy = _axis(numbers, "y", rows)
    codes = frozenset(value for key, value in numbers.items() if key.startswith("nodata") and np.isfinite(value))
    placing = tuple(f"{key:12} {numbers[key]:.15g}" for key in header if not key.startswith("nodata"))
    arrangement = Arrangement(header=placing)
    blank = next((value.decode() for key, value in header.items() if key.startswith("nodata")), "")
    kept = KeptText.of(text[:end].rstrip(b"\n") + b"\n", text[end:], blank)
    return Raster(
        values, x, y[::-1], guess_missing=True, kept=kept, codes=codes, spacing=(dx, dy), arrangement=arrangement
    )


def _setting(numbers: dict[str, float], *keys: str) -> float:
    """The header's number under the first of the keys that it has."""
    value = next((numbers[key] for key in keys if key in numbers), np.nan)
    if not abs(value) < LARGEST_USABLE:
        message = f'The ESRI header has no number for "{keys[0]}". Add it, or choose another format.'
        raise ReadError(message, parameter="format")
    return value


def _axis(numbers: dict[str, float], name: str, count: int) -> tuple[Floats, float]:
    """The centres of the cells along x or y, and their step."""
    step = _setting(numbers, "cellsize", "cell_size", f"d{name}", f"{name}dim")
    first = _setting(numbers, f"{name}llcorner", f"{name}llcenter", f"{name}llcentre")
    if f"{name}llcorner" in numbers:
        first += step / 2
    return even_axis(first, first + step * (count - 1), count), step


def write_grid(grid: Grid) -> bytes:
    return joined_lines(_lines(grid))


def _lines(grid: Grid) -> Iterator[str]:
    yield from grid.layout.header or _placing(grid)
    blank = "-9999"
    while (grid.values <= int(blank)).any() and len(blank) < _LONGEST_CODE:
        blank += "9"
    yield f"NODATA_value {blank}"
    yield from number_lines(grid.values[::-1], " ", ".", blank)


def _placing(grid: Grid) -> list[str]:
    dx, dy = mean_step(grid.x), mean_step(grid.y)
    # ArcGIS knows only square cells; GDAL and QGIS also read dx and dy.
    square = abs(dx - dy) * len(grid.y) < _SQUARE_WITHIN * dy
    steps = {"cellsize": dx} if square else {"dx": dx, "dy": dy}
    header = {"ncols": len(grid.x), "nrows": len(grid.y), "xllcenter": grid.x[0], "yllcenter": grid.y[0], **steps}
    return [f"{key:12} {value:.15g}" for key, value in header.items()]


def write_original(grid: Grid) -> bytes:
    kept = grid.origin.kept
    if not kept.blank and np.isnan(grid.values).any():
        return write_grid(grid)  # the header must name a code for blanks
    return bytes(kept.holding(grid.values[::-1]))
