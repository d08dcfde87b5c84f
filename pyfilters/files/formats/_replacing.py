"""Which cells of a source table change, and to what."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._units import format_number
from ..._warnings import warn
from ...data import Grid, Series, Texts, extremes, listed, quoted
from ...data.columns import Places
from .._record import TableSource
from ..text import NumberStyle, SheetBody
from ._grid_tables import file_order


@dataclass(frozen=True)
class Changes:
    """``values[place, row]`` go where ``chosen`` is set, in the table's column ``columns[place]``."""

    columns: Indices
    values: Floats
    chosen: Flags


def table_source(data: Series | Grid) -> TableSource | None:
    """The table that data were read from, if its cells can take their values."""
    source = data.origin.kept
    if not isinstance(source, TableSource) or data.origin.resampled:
        return None
    return source if isinstance(data, Grid) or set(data.channels) <= set(source.places) else None


def find_changes(data: Series | Grid, source: TableSource) -> Changes:
    """The values of a result, at the cells that its input came from."""
    if isinstance(data, Grid):
        (name,) = source.places
        results, units = {name: _in_source_order(data, source.places[name])}, {name: data.value_unit}
    else:
        results, units = data.channels, data.channel_units
    _warn_of_new_units(units, source)
    check_missing_codes(source, results)
    places = [source.places[name] for name in results]
    columns = np.unique(np.concatenate([np.ravel(one.columns) for one in places]))
    shape = columns.size, source.row_count + 1  # a last row that is cut short may hold samples too
    values, chosen = np.zeros(shape), np.zeros(shape, bool)
    for result, one in zip(results.values(), places, strict=True):
        own = result if one.samples is None else result[one.samples]
        cells = np.searchsorted(columns, one.columns), slice(own.size) if one.rows is None else one.rows
        values[cells] = own
        chosen[cells] = True if one.samples is None else one.samples >= 0
    values[np.isinf(values)] = np.nan
    return Changes(columns, values, chosen)


def replaced_cells(data: Series | Grid) -> tuple[object, str, Iterator[tuple[int, int, float | None]]] | None:
    """For data from a workbook: what its format kept, the sheet's name, and each cell that changes.

    A cell is its row and its column, counted from 1, and its value; None is a blank. Cells that were missing and
    still are keep what they hold. The whole is None if the values no longer belong to the sheet's cells.
    """
    source = table_source(data)
    if source is None or not isinstance(source.body, SheetBody):
        return None
    sheet = source.body.sheet
    return sheet.workbook, sheet.name, _sheet_cells(find_changes(data, source), source)


def _sheet_cells(changes: Changes, source: TableSource) -> Iterator[tuple[int, int, float | None]]:
    for column, values, chosen in zip(changes.columns.tolist(), changes.values, changes.chosen, strict=True):
        blank = np.flatnonzero(chosen[:-1] & np.isnan(values[:-1]))
        if blank.size:
            texts = np.concatenate([cells[0] for cells in source.body.texts((column,))])[blank]
            chosen[blank] = held_numbers(texts, source.body.styles[column], source.codes)
        rows = np.flatnonzero(chosen)
        for line, value in zip(source.body.line_numbers(rows).tolist(), values[rows].tolist(), strict=True):
            yield line, column + 1, None if math.isnan(value) else value


def held_numbers(cells: Texts, style: NumberStyle, codes: Sequence[float]) -> Flags:
    """Which cells of the source hold a value, rather than a sign that it is missing."""
    distinct, which = np.unique(cells, return_inverse=True)
    numbers = np.array([style.read(cell.decode(errors="replace")) for cell in distinct.tolist()])
    return np.asarray(np.isfinite(numbers) & ~np.isin(numbers, codes))[which]


def _in_source_order(grid: Grid, places: Places) -> Floats:
    if grid.stations is not None:
        return grid.stations.values
    return grid.values[file_order(grid)] if places.samples is None else grid.values.ravel()


def check_missing_codes(source: TableSource, results: Mapping[str, Floats]) -> None:
    """Warn if the number that marks gaps no longer stands out from the values, so that gaps would pass for data."""
    for code in source.codes:
        spans = {name: extremes(values) for name, values in results.items() if np.isnan(values).any()}
        if names := [quoted(name) for name, (low, high) in spans.items() if low <= code <= high]:
            warn(
                f"The source marks gaps with {format_number(code)}, which now lies among the values of "
                f"{listed(names, 3)}. Say that it means missing when you read the copy, or save as CSV."
            )


def _warn_of_new_units(units: Mapping[str, str], source: TableSource) -> None:
    changed = [
        f"{quoted(name)} is now in {unit}"
        for name, unit in units.items()
        if unit and unit != source.units.get(name, unit)
    ]
    if changed:
        warn(f"The header is the source's own, but {listed(changed, 3)}. CSV and netCDF state the new unit.")
