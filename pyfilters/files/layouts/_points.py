"""A table with x, y and a value in each row: the nodes of a grid, in any order and with any absent, or stations."""

from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import counted, format_number
from ...data import Arrangement, Guess, Points, check_shape, quoted
from ...data.columns import Places
from ...data.fields import Column, Kind
from .._loaded import Raster
from .._options import Options
from .._record import TableSource
from ..text import Table
from ._coordinates import SPARSEST, candidate_coordinates, find_coordinates, value_columns
from ._lattice import Lattice, find_lattice
from ._layout import Layout
from ._point_signs import POINT_COLUMNS, lists_points

_FULLEST_SCATTER = 0.25  # the share of a lattice's nodes that stations in no order may fill


@dataclass(frozen=True)
class _Found:
    lattice: Lattice | None  # None if the points are scattered


def _find(table: Table, options: Options, forced: bool) -> _Found | None:
    if len(table.numeric) < POINT_COLUMNS:
        if not forced:
            return None
        has = f"this table has {counted(len(table.numeric), 'column')} of numbers"
        message = f"A list of points needs x, y and a value, and {has}. Check the separator, or read it as a series."
        raise ReadError(message, parameter="kind")
    lattice = find_coordinates(table)
    return _Found(lattice) if forced or lists_points(table, lattice) else None


def _build(table: Table, found: _Found, options: Options) -> Raster:
    lattice = found.lattice
    x, y = _coordinates(table, lattice, options)
    if lattice is None or lattice.columns != (x, y):
        lattice = find_lattice(x, y)
    if options.value_column is None:
        value = value_columns(table, x, y)[0]
    else:
        value = _numeric(table, options.value_column, "value_column")
    name = value.title or "value"
    axis_names = (x.title, y.title) if x.title and y.title else None
    source = TableSource(table.body, table.row_count, {name: Places(value.index)}, {name: value.unit})
    arrangement = Arrangement(table.separator, table.decimal, axis_names=axis_names)
    stations = Raster(
        value.values,
        x.values,
        y.values,
        (x.unit, y.unit),
        name=name,
        value_unit=value.unit,
        notes=table.notes,
        guesses=_guesses(table, x, y, value),
        kept=source,
        scattered=True,
        arrangement=arrangement,
    )
    if lattice is None or _are_stations(lattice) or options.gives("max_distance"):
        return stations
    check_shape(lattice.x.size, lattice.y.size)
    nodes = lattice.nodes()
    values, notes = _place(value.values[lattice.placed], nodes, lattice)
    points = Points(x.values[lattice.placed], y.values[lattice.placed], nodes, y.index < x.index)
    flipped = bool(lattice.x.index[0] > lattice.x.index[-1]), bool(lattice.y.index[0] > lattice.y.index[-1])
    return replace(
        stations,
        values=values,
        x=lattice.x.coordinates(),
        y=lattice.y.coordinates(),
        notes=(*table.notes, *notes, *lattice.notes()),
        kept=replace(source, places={name: Places(value.index, np.flatnonzero(lattice.placed), nodes)}),
        scattered=False,
        arrangement=replace(arrangement, flipped=flipped, points=points),
    )


def _numeric(table: Table, wanted: object, keyword: str) -> Column:
    found = table.find(wanted, keyword)
    if len(found) != 1 or found[0].kind is not Kind.NUMBER:
        raise ReadError(f"{quoted(str(wanted))} is not one column of numbers. Choose another.", parameter=keyword)
    return found[0]


def _coordinates(table: Table, guess: Lattice | None, options: Options) -> tuple[Column, Column]:
    x = None if options.x_column is None else _numeric(table, options.x_column, "x_column")
    y = None if options.y_column is None else _numeric(table, options.y_column, "y_column")
    # Naming the guessed y as x swaps the two.
    pair = guess.columns if guess else next(candidate_coordinates(table), ())
    likely = [*pair, *table.numeric]
    x = x or next(column for column in likely if column is not y)
    y = y or next(column for column in (likely[1], *likely) if column is not x)
    if x is y:
        raise ReadError(f"{quoted(x.name)} cannot be both x and y. Choose two columns.", parameter="y_column")
    return x, y


def _are_stations(lattice: Lattice) -> bool:
    """Whether the points are scattered. Rounding puts those on a lattice too, but thinly and in no order."""
    return lattice.fill < 1 / SPARSEST or (lattice.fill < _FULLEST_SCATTER and not lattice.is_sorted)


def _place(values: Floats, nodes: Indices, lattice: Lattice) -> tuple[Floats, list[str]]:
    flat = np.full(lattice.size, np.nan)
    known = ~np.isnan(values)
    flat[nodes[known]] = values[known]
    clashes = np.flatnonzero(known & (flat[nodes] != values))
    if clashes.size:
        row = clashes[0]
        where = ", ".join(format_number(column.values[lattice.placed][row], 10) for column in lattice.columns)
        raise ReadError(
            f"The point ({where}) has two values, {values[row]:.10g} and {flat[nodes[row]]:.10g}. If the file holds "
            "several times or levels, keep one; if its points are scattered, give max_distance to grid them.",
            parameter="source",
        )
    listed = np.zeros(lattice.size, bool)
    listed[nodes] = True
    occupied = int(np.count_nonzero(listed))
    notes = []
    if occupied < len(nodes):
        notes.append(f"Merged {counted(len(nodes) - occupied, 'row')} that repeat another's point.")
    if occupied < lattice.size:
        notes.append(f"Left blank {counted(lattice.size - occupied, 'node')} that the file has no row for.")
    return flat.reshape(lattice.y.size, lattice.x.size), notes


def _guesses(table: Table, x: Column, y: Column, value: Column) -> tuple[Guess, ...]:
    choices = tuple((name, name) for name in table.names)
    return (
        Guess("x_column", "x column", x.name, f"x is {quoted(x.name)}.", choices),
        Guess("y_column", "y column", y.name, f"y is {quoted(y.name)}.", choices),
        Guess("value_column", "Value column", value.name, f"The values are {quoted(value.name)}.", choices),
    )


POINTS = Layout("xyz", "A list of points (XYZ)", "grid", _find, _build)
