"""Writing a grid as a list of points. Reading one is a layout of any table."""

import re
from collections.abc import Iterator, Sequence

from ...data import Grid
from ._columns import csv_cell
from ._grid_tables import Layers, joined_lines, number_lines, point_table
from ._table_copy import copy_table


def write_layers(grid: Grid, layers: Layers, part: str) -> bytes:
    parts = ("input", "filtered", "residual") if part == "both" else (part,)
    return joined_lines(_lines(grid, layers, parts))


def _lines(grid: Grid, layers: Layers, parts: Sequence[str]) -> Iterator[str]:
    names, rows = point_table(grid, layers, parts)
    separator = grid.layout.separator
    if grid.layout.axis_names or len(parts) > 1:
        yield header_line(names, separator)
    yield from number_lines(rows, separator, grid.layout.decimal, "NaN")


def header_line(names: Sequence[str], separator: str) -> str:
    """Between spaces or tabs, names are for mapping programs. GDAL takes only letters, digits, points and hyphens."""
    if not separator.isspace():
        return separator.join(csv_cell(name, separator) for name in names)
    words = (re.findall(r"[A-Za-z0-9.]+", name) for name in names)
    return separator.join("-".join(parts) or "value" for parts in words)


def write_original(grid: Grid) -> bytes:
    return copy_table(grid, grid.origin.kept)
