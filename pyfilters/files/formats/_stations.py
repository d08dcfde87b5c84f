"""Writing a result at the scattered stations that its grid was made from, one row for each, in their own order."""

from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ...data import Grid
from ._csv import csv_cell
from ._grid_tables import joined_lines, number_lines


def write_layers(grid: Grid, layers: dict[str, Floats], part: str) -> bytes:
    """The input is each station's own value, so the residual also holds what the grid was too coarse for."""
    stations = grid.stations
    if stations is None:
        message = "This grid was not made from scattered stations. Save it as xyz, which has a row for each node."
        raise FilterError(message, parameter="format")
    filtered = replace(grid, values=layers["filtered"]).at(stations.x, stations.y)
    results = {"filtered": filtered, "residual": stations.values - filtered}
    parts = list(results) if part == "both" else [part]
    names = [*(grid.layout.axis_names or ("x", "y")), grid.name, *(f"{grid.name} ({each})" for each in parts)]
    rows = np.column_stack([stations.x, stations.y, stations.values, *(results[each] for each in parts)])
    separator, decimal = grid.layout.separator, grid.layout.decimal
    if separator == " ":  # the names have spaces in them
        separator = ";" if decimal == "," else ","
    header = separator.join(csv_cell(name, separator) for name in names)
    return joined_lines([header, *number_lines(rows, separator, decimal, "NaN")])
