"""Bytes to grids, and back."""

from ._grid import Grid
from ._read import read_data, read_grid
from ._write import write_grid

__all__ = ["Grid", "read_data", "read_grid", "write_grid"]
