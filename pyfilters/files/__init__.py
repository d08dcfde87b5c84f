"""Bytes to series and grids, and back. Reading is a line: identify, load, interpret, finish."""

from .._units import unit_named
from ..data import given_spacing
from ._options import READER_KEYWORDS
from ._pieces import Recording, each_map, map_variables, open_recording
from ._read import read_data, read_grid, read_series
from ._record import ColumnUse, column_roles
from ._table_view import TableView, view_of_read, view_of_refused
from ._write import ORIGINAL, grid_parts, holds_maps, joined, piecewise_parts, series_parts, write_grid, write_series
from .formats import FORMATS, Format, csv_cell, format_for, original_extension, original_format, stack_of, writable
from .layouts import LAYOUTS

GRID_EXTENSIONS = {format.key: format.extensions[0] for format in writable("grid")}

__all__ = [
    "FORMATS",
    "GRID_EXTENSIONS",
    "LAYOUTS",
    "ORIGINAL",
    "READER_KEYWORDS",
    "ColumnUse",
    "Format",
    "Recording",
    "TableView",
    "column_roles",
    "csv_cell",
    "each_map",
    "format_for",
    "given_spacing",
    "grid_parts",
    "holds_maps",
    "joined",
    "map_variables",
    "open_recording",
    "original_extension",
    "original_format",
    "piecewise_parts",
    "read_data",
    "read_grid",
    "read_series",
    "series_parts",
    "stack_of",
    "unit_named",
    "view_of_read",
    "view_of_refused",
    "writable",
    "write_grid",
    "write_series",
]
