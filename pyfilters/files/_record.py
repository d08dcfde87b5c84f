"""A series on its way: its values still in the file's own order."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Floats, Indices
from ..data import Guess, Origin
from .text import Body, Column, StatedRate, Table
from .time import Axis, Sampling


@dataclass(frozen=True)
class Labels:
    """A column that says which record each row belongs to, in a table that stacks several."""

    column: Column
    names: list[str]
    of_rows: Indices


@dataclass(frozen=True)
class Places:
    """The cell of a table that each of a channel's values stands in."""

    columns: int | Indices
    rows: Indices | None = None  # None: a value on every row, in their order
    samples: Indices | None = None  # the sample that each value became, or -1; None where they are the same


def places_across(rows: Indices, columns: Sequence[Column], count: int | None = None) -> Places:
    """The places of values that run along some columns, one row after another; of the first ``count``, if given."""
    indices = [column.index for column in columns]
    return Places(np.tile(indices, rows.size)[:count], np.repeat(rows, len(indices))[:count])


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


@dataclass(frozen=True)
class Record:
    """Values in the file's own order, and what is known of them so far."""

    channels: dict[str, Floats]
    units: dict[str, str]
    origin: Origin = field(default_factory=Origin)
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()
    axis: Axis | None = None
    sampling: Sampling | None = None
    labels: Labels | None = None
    stated: StatedRate | None = None
    codes: frozenset[float] = frozenset()  # declared to mean missing
    places: dict[str, Places] = field(default_factory=dict)
    table: Table | None = None
    guess_missing: bool = True
    guess_angles: bool = True
    start_date: np.datetime64 | None = None  # where there is no axis
