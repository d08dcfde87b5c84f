"""Where in a file's table each value stood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Indices
from ..data.columns import Places
from ..data.fields import Column
from .text import Body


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
