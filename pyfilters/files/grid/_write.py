"""Results as a file, on the input's own coordinates and in its own order."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats
from ..._errors import FilterError
from ..._progress import report_progress
from .._numbers import format_numbers
from .._write import csv_cell
from .._xlsx import check_sheet_size, write_workbook
from ._grid import Grid, Points, mean_step
from ._rasters import SURFER_BLANK

EXTENSIONS = {"xyz": ".xyz", "matrix": ".csv", "surfer": ".grd", "esri": ".asc", "xlsx": ".xlsx"}
_PARTS = ("filtered", "residual", "both")
_BLOCK = 2**16  # values formatted at a time


def write_grid(grid: Grid, filtered: ArrayLike, *, format: str | None = None, part: str = "filtered") -> bytes:
    """A file of ``filtered``, or of the residual (the input less it), at full precision.

    ``format`` is "xyz", "matrix", "surfer", "esri" or "xlsx"; None means the one that ``grid`` was read from. ``part``
    is "filtered", "residual", or for XYZ "both", which gives the input too. A workbook always holds all three.
    """
    format = format or grid.format
    _check_request(format, part)
    result = np.asarray(filtered, dtype=np.float64)
    if result.shape != grid.values.shape:
        message = f"The result has the shape {result.shape} and the grid {grid.values.shape}. Give this grid's result."
        raise FilterError(message, parameter="filtered")
    layers = {"filtered": result, "residual": grid.values - result, "input": grid.values}
    if format == "xlsx":
        return _workbook(grid, layers, part)
    if format == "xyz":
        lines = _xyz(grid, layers, ("input", "filtered", "residual") if part == "both" else (part,))
    else:
        lines = {"matrix": _matrix, "surfer": _surfer, "esri": _esri}[format](grid, layers[part])
    return b"".join(f"{line}\n".encode() for line in lines)


def _check_request(format: str, part: str) -> None:
    if format not in EXTENSIONS:
        raise FilterError(f"A grid cannot be saved as {format!r}. Choose {', '.join(EXTENSIONS)}.", parameter="format")
    if part not in _PARTS:
        raise FilterError(f"{part!r} is not a part of the result. Choose {', '.join(_PARTS)}.", parameter="part")
    if part == "both" and format not in ("xyz", "xlsx"):
        message = (
            f"The {format} format holds one grid. Save the filtered and the residual apart, or choose xyz or xlsx."
        )
        raise FilterError(message, parameter="part")


def _file_order(grid: Grid) -> tuple[slice, slice]:
    across, down = (slice(None, None, -1 if flipped else 1) for flipped in grid.layout.flipped)
    return down, across


def _point_table(grid: Grid, layers: dict[str, Floats], parts: Sequence[str]) -> tuple[list[str], Floats]:
    """Names and rows: one for each row of the input if it listed points, else one for each node."""
    points = grid.layout.points
    if points is None:
        nodes = np.arange(grid.values.size).reshape(grid.values.shape)[_file_order(grid)].ravel()
        points = Points(grid.x[nodes % len(grid.x)], grid.y[nodes // len(grid.x)], nodes)
    order = slice(None, None, -1 if points.y_first else 1)
    names = [*(grid.layout.axis_names or ("x", "y"))[order]]
    names += [grid.name if part == "input" else f"{grid.name} ({part})" for part in parts]
    return names, np.column_stack(
        [*(points.x, points.y)[order], *(layers[part].ravel()[points.nodes] for part in parts)]
    )


def _xyz(grid: Grid, layers: dict[str, Floats], parts: Sequence[str]) -> Iterator[str]:
    names, rows = _point_table(grid, layers, parts)
    separator = grid.layout.separator
    if grid.layout.axis_names or len(parts) > 1:
        # Mapping programs pass over a line that starts with "#", and would take a space for a new column.
        spaced = "# " + " ".join("_".join(name.split()) for name in names)
        yield spaced if separator == " " else separator.join(csv_cell(name, separator) for name in names)
    yield from _lines(rows, separator, grid.layout.decimal, "NaN")


def _framed(grid: Grid, values: Floats) -> tuple[Floats, Floats]:
    """x for the top row, and the rows below it, each led by its y."""
    down, across = _file_order(grid)
    return grid.x[across], np.column_stack([grid.y[down], values[down, across]])


def _matrix(grid: Grid, values: Floats) -> Iterator[str]:
    layout = grid.layout
    separator = layout.separator if grid.format == "matrix" or layout.decimal == "," else ","
    rows = values[_file_order(grid)]
    if layout.framed:
        top, rows = _framed(grid, values)
        yield separator.join(["NaN" if separator == " " else "", *format_numbers(top, layout.decimal)])
    yield from _lines(rows, separator, layout.decimal, "NaN")


def _surfer(grid: Grid, values: Floats) -> Iterator[str]:
    known = values[~np.isnan(values)]
    extremes = (known.min(), known.max()) if known.size else (0.0, 0.0)
    yield f"DSAA\n{len(grid.x)} {len(grid.y)}"
    yield from _lines(np.array([grid.x[[0, -1]], grid.y[[0, -1]], extremes]), " ", ".", "")
    yield from _lines(values, " ", ".", f"{SURFER_BLANK:g}")


def _esri(grid: Grid, values: Floats) -> Iterator[str]:
    yield from grid.layout.header or _esri_placing(grid)
    blank = "-9999"
    while (values <= int(blank)).any() and len(blank) < 16:
        blank += "9"
    yield f"NODATA_value {blank}"
    yield from _lines(values[::-1], " ", ".", blank)


def _esri_placing(grid: Grid) -> list[str]:
    dx, dy = mean_step(grid.x), mean_step(grid.y)
    # ArcGIS knows only square cells; GDAL and QGIS also read dx and dy.
    steps = {"cellsize": dx} if abs(dx - dy) * len(grid.y) < 0.01 * dy else {"dx": dx, "dy": dy}
    header = {"ncols": len(grid.x), "nrows": len(grid.y), "xllcenter": grid.x[0], "yllcenter": grid.y[0], **steps}
    return [f"{key:12} {value:.15g}" for key, value in header.items()]


def _lines(rows: Floats, separator: str, decimal: str, missing: str) -> Iterator[str]:
    """The rows as text, many lines at a time."""
    if separator == decimal:
        decimal = "."
    width = rows.shape[1]
    for block in _blocks(rows):
        cells = iter(format_numbers(block, decimal, missing))
        yield "\n".join(map(separator.join, zip(*[cells] * width, strict=True)))


def _blocks(rows: Floats) -> Iterator[Floats]:
    step = max(_BLOCK // rows.shape[1], 1)
    for start in range(0, len(rows), step):
        report_progress("Writing", start / len(rows))
        yield rows[start : start + step]


def _workbook(grid: Grid, layers: dict[str, Floats], part: str) -> bytes:
    """A table of points if the input was one; else a sheet for each part, the one asked for first."""
    if grid.layout.points is not None:
        check_sheet_size(len(grid.layout.points.nodes) + 1, 5)
        return write_workbook({"Grid": _sheet(*_point_table(grid, layers, ("input", "filtered", "residual")))})
    check_sheet_size(len(grid.y) + 1, len(grid.x) + 1)
    sheets = {}
    for name in sorted(layers, key=lambda name: name != part):
        top, rows = _framed(grid, layers[name])
        sheets[name.capitalize()] = _sheet(["y \\ x", *top.tolist()], rows)
    return write_workbook(sheets)


def _sheet(top: Sequence[Any], rows: Floats) -> Iterable[Sequence[Any]]:
    yield top
    for block in _blocks(rows):
        yield from block.tolist()
