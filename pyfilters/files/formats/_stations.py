"""Writing a result at the scattered stations that its grid was made from, one row for each, in their own order."""

import re

import numpy as np

from ..._errors import FilterError
from ...data import Grid
from .._record import TableSource
from ..text import Kind
from ._columns import csv_cell
from ._grid_tables import Layers, joined_lines, number_lines

_LABEL_NAME = r"(?i)^(sta(tion)?|site|point|line|well|name|id|no|number)([ _]?(id|no|name|number))?\.?$"


def write_layers(grid: Grid, layers: Layers, part: str) -> bytes:
    """The input is each station's own value, so the residual also holds what the grid was too coarse for."""
    stations = grid.stations
    if stations is None:
        message = "This grid was not made from scattered stations. Save it as xyz, which has a row for each node."
        raise FilterError(message, parameter="format")
    filtered = layers["filtered"].at(stations.x, stations.y)
    results = {"filtered": filtered, "residual": stations.values - filtered}
    parts = list(results) if part == "both" else [part]
    names = [*(grid.layout.axis_names or ("x", "y")), grid.name, *(layers[each].name for each in parts)]
    rows = np.column_stack([stations.x, stations.y, stations.values, *(results[each] for each in parts)])
    separator, decimal = grid.layout.separator, grid.layout.decimal
    if separator == " ":  # the names have spaces in them
        separator = ";" if decimal == "," else ","
    lines = "\n".join(number_lines(rows, separator, decimal, "NaN")).split("\n")
    for title, cells in reversed(_labels(grid, len(lines))):
        names.insert(0, title)
        lines = [csv_cell(cell, separator) + separator + line for cell, line in zip(cells, lines, strict=True)]
    return joined_lines([separator.join(csv_cell(name, separator) for name in names), *lines])


def _labels(grid: Grid, count: int) -> list[tuple[str, list[str]]]:
    """The source's columns that tell the stations apart, such as their names or numbers, each with its title."""
    source = grid.origin.kept
    if not isinstance(source, TableSource) or source.row_count != count:
        return []
    titles = {
        column: one.name
        for column, one in enumerate(source.columns)
        if one.role == "other" and (one.kind is Kind.WORD or re.search(_LABEL_NAME, one.name))
    }
    cells = (np.concatenate([block[0] for block in source.body.texts((column,))]) for column in titles)
    texts = ([cell.decode(errors="replace") for cell in column.tolist()] for column in cells)
    return list(zip(titles.values(), texts, strict=True))
