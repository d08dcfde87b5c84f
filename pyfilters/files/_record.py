"""Where in a file's table each value stood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Indices
from ..data import Grid, Series
from ..data.columns import Places
from ..data.fields import Column, Kind
from ..data.time import part_of_time
from .text import Body, Table


def places_across(rows: Indices, columns: Sequence[Column], count: int | None = None) -> Places:
    """The places of values that run along some columns, one row after another; of the first ``count``, if given."""
    indices = [column.index for column in columns]
    return Places(np.tile(indices, rows.size)[:count], np.repeat(rows, len(indices))[:count])


class ColumnUse(NamedTuple):
    """What became of a column. ``key`` is the name that the reader's keywords know it by."""

    key: str
    name: str
    unit: str
    role: str
    kind: Kind
    part: str  # of a time, if it could be one: "date", "clock" or "number"


def column_uses(table: Table, roles: Iterable[tuple[str, str]]) -> tuple[ColumnUse, ...]:
    """The use of each of a table's columns, from its name in the result and its role."""
    pairs = zip(table.fields, roles, strict=True)
    return tuple(
        ColumnUse(column.key, name, column.unit, role, column.kind, part_of_time(column))
        for column, (name, role) in pairs
    )


@dataclass(frozen=True)
class TableSource:
    """What it takes to put other values into a copy of the table that some were read from."""

    body: Body
    row_count: int
    places: dict[str, Places]  # by the name of the channel, or of the grid
    units: dict[str, str]  # as they were read
    states_sampling: bool = False  # the header gives a rate or a count
    codes: tuple[float, ...] = ()  # the numbers that were taken to mean missing
    time_columns: tuple[int, ...] = ()
    columns: tuple[ColumnUse, ...] = ()  # every column of the table
    names_line: int = 0  # counted from 1; 0 if no line holds the names


def column_roles(data: Series | Grid) -> tuple[tuple[str, str], ...]:
    """The name and the role of each column of a series' source, or of a map's list of points."""
    if isinstance(data, Series):
        return data.columns
    kept = data.origin.kept
    return tuple((one.name, one.role) for one in kept.columns) if isinstance(kept, TableSource) else ()
