"""A grid as rows of numbers, on the input's own coordinates and in its own order."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..._arrays import Floats
from ..._progress import report_progress
from ...data import Grid, Points, format_numbers, turning_slices

Layers = dict[str, Grid]  # "input", "filtered" and "residual", each named as its column is

_BLOCK = 2**16  # values formatted at a time


def file_order(grid: Grid) -> tuple[slice, slice]:
    """The slices that put a grid's rows and columns in the order of its file."""
    return turning_slices(grid.layout.flipped)


def point_table(grid: Grid, layers: Layers, parts: Sequence[str]) -> tuple[list[str], Floats]:
    """Names and rows: one for each row of the input if it listed points, else one for each node."""
    points = grid.layout.points
    if points is None:
        nodes = np.arange(grid.values.size).reshape(grid.values.shape)[file_order(grid)].ravel()
        points = Points(grid.x[nodes % len(grid.x)], grid.y[nodes // len(grid.x)], nodes)
    names = list(grid.layout.axis_names or ("x", "y"))
    columns = [points.x, points.y]
    if points.y_first:
        names.reverse()
        columns.reverse()
    names += [layers[part].name for part in parts]
    columns += [layers[part].values.ravel()[points.nodes] for part in parts]
    return names, np.column_stack(columns)


def framed_rows(grid: Grid, values: Floats) -> tuple[Floats, Floats]:
    """x for the top row, and the rows below it, each led by its y."""
    down, across = file_order(grid)
    return grid.x[across], np.column_stack([grid.y[down], values[down, across]])


def number_lines(rows: Floats, separator: str, decimal: str, missing: str) -> Iterator[str]:
    """The rows as text, many lines at a time."""
    if separator == decimal:
        decimal = "."
    width = rows.shape[1]
    for block in row_blocks(rows):
        cells = iter(format_numbers(block, decimal, missing))
        yield "\n".join(map(separator.join, zip(*[cells] * width, strict=True)))


def row_blocks(rows: Floats) -> Iterator[Floats]:
    step = max(_BLOCK // rows.shape[1], 1)
    for start in range(0, len(rows), step):
        report_progress("Writing", start / len(rows))
        yield rows[start : start + step]


def joined_lines(lines: Iterable[str]) -> bytes:
    return b"".join(f"{line}\n".encode() for line in lines)
