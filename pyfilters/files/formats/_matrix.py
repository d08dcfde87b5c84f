"""Writing a grid as a matrix. Reading one is a layout of any table."""

from collections.abc import Iterator

from ...data import Grid, format_numbers
from ._grid_tables import file_order, framed_rows, joined_lines, number_lines
from ._table_copy import copy_table


def write_grid(grid: Grid) -> bytes:
    return joined_lines(_lines(grid))


def _lines(grid: Grid) -> Iterator[str]:
    layout = grid.layout
    separator = layout.separator if grid.format == "matrix" or layout.decimal == "," else ","
    rows = grid.values[file_order(grid)]
    if layout.framed:
        top, rows = framed_rows(grid, grid.values)
        corner = "NaN" if separator == " " else ""  # spaces cannot set off an empty cell
        yield separator.join([corner, *format_numbers(top, layout.decimal)])
    yield from number_lines(rows, separator, layout.decimal, "NaN")


def write_original(grid: Grid) -> bytes:
    return copy_table(grid, grid.origin.kept)
