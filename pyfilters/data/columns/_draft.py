"""A series on its way: its values still in the source's own order."""

from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Floats, Indices
from .._guess import Guess
from .._origin import Origin
from ..fields import Column, Fields
from ..time import Axis, Sampling, StatedRate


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


@dataclass(frozen=True)
class SeriesDraft:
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
    table: Fields | None = None
    guess_missing: bool = True
    guess_angles: bool = True
    start_date: np.datetime64 | None = None  # where there is no axis
