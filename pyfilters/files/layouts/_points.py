"""A table with x, y and a value in each row: the nodes of a grid, in any order and with any absent, or stations."""

from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import counted, format_number
from ...data import MOSTLY, Arrangement, Guess, Points, check_shape, doubt, quoted
from ...data.columns import Places
from ...data.fields import Column, Kind
from .._loaded import Raster
from .._options import Options
from .._record import TableSource, column_uses
from ..text import Table
from ._coordinates import SPARSEST, candidate_coordinates, find_coordinates, value_columns
from ._lattice import Lattice, find_lattice
from ._layout import Layout, unused_note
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
        value = next((one for one in value_columns(table, x, y) if one.role != "other"), None) or _no_value()
    else:
        value = _numeric(table, options.value_column, "value_column")
    name = value.title or "value"
    axis_names = (x.title, y.title) if x.title and y.title else None
    roles = {x: "x", y: "y", value: "value"}
    uses = column_uses(table, [(column.name, roles.get(column, "other")) for column in table.fields])
    places, units = {name: Places(value.index)}, {name: value.unit}
    source = TableSource(table.body, table.row_count, places, units, columns=uses, names_line=table.names_line)
    unused = [one for one in table.fields if one not in roles and one.kind in (Kind.NUMBER, Kind.STAMP)]
    table = replace(table, notes=(*table.notes, *unused_note(unused)))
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
    if clash := _two_values(value.values[lattice.placed], nodes, lattice):
        visits = np.bincount(nodes)
        if np.mean(visits[visits > 0] == visits.max()) > MOSTLY:
            text = f"{clash} If the file holds several times or levels, keep one. If its points are stations, give"
            raise ReadError(f"{text} max_distance, how far from them to grid.", parameter="max_distance")
        warning = doubt(f"{clash} The points are gridded as stations, and such values are averaged.")
        return replace(stations, notes=(*stations.notes, warning))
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


def _no_value() -> Column:
    raise ReadError("A map needs three columns: x, y and a value. Give one the role of value.", parameter="roles")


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
    value = None if options.value_column is None else _numeric(table, options.value_column, "value_column")
    likely = [column for column in (*pair, *table.numeric) if column is not value and column.role != "other"]
    if len({x, y, *likely} - {None}) < 2:
        _no_value()
    x = x or next(column for column in likely if column is not y)
    y = y or next(column for column in (*likely[1:2], *likely) if column is not x)
    if x is y:
        raise ReadError(f"{quoted(x.name)} cannot be both x and y. Choose two columns.", parameter="y_column")
    return x, y


def _are_stations(lattice: Lattice) -> bool:
    """Whether the points are scattered. Rounding puts those on a lattice too, but thinly and in no order."""
    return lattice.fill < 1 / SPARSEST or (lattice.fill < _FULLEST_SCATTER and not lattice.is_sorted)


def _two_values(values: Floats, nodes: Indices, lattice: Lattice) -> str:
    """A sentence on the first node that has two values; empty if none has."""
    if lattice.count <= lattice.size and np.bincount(nodes).max() == 1:
        return ""
    last = np.full(lattice.size, np.nan)
    known = ~np.isnan(values)
    last[nodes[known]] = values[known]
    clashes = np.flatnonzero(known & (last[nodes] != values))
    if not clashes.size:
        return ""
    row = clashes[0]
    where = ", ".join(format_number(column.values[lattice.placed][row], 10) for column in lattice.columns)
    return f"The point ({where}) has two values, {values[row]:.10g} and {last[nodes[row]]:.10g}."


def _place(values: Floats, nodes: Indices, lattice: Lattice) -> tuple[Floats, list[str]]:
    flat = np.full(lattice.size, np.nan)
    known = ~np.isnan(values)
    flat[nodes[known]] = values[known]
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
