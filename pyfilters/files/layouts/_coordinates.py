"""Which columns of a table are a grid's x, its y and its values."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from ..._units import SECONDS, unit_named
from ..._vocabulary import DATE_NAME, EASTING, LATITUDE, LONGITUDE, NORTHING, is_time_name
from ...data import LARGEST_USABLE, MOSTLY
from ...data.fields import Column, Kind
from ...data.time import share_onward
from ..text import Table
from ._lattice import Lattice, find_lattice

_NAMED_PAIRS = (
    (
        r"(?i)^\W*(x|east)($|[\W_])|(?:point|coord)_?x$|^xcoord",
        r"(?i)^\W*(y|north)($|[\W_])|(?:point|coord)_?y$|^ycoord",
    ),
    (EASTING, NORTHING),
    (LONGITUDE, LATITUDE),
)
_NOT_A_FIELD = r"(?i)^(f?id|objectid|index|no|n|i|j|row|col(umn)?|line|count|unnamed.*)$|err|sigma|std|uncert|flag|qual"
_HEIGHT = r"(?i)height|elev|alt|^h($|[\W_])|^z($|[\W_])|depth|level|time"
SPARSEST = 200  # nodes for each point; beyond this, the "lattice" is only the rounding of scattered coordinates
_SEARCHED = 6  # coordinates come early in a row
_SAMPLE = 20_000  # rows: several lines of even a wide grid
_STILL = 0.3  # the share of rows that repeat the coordinate before, where points are listed line by line
_DISTINCT_IN_LINES, _DISTINCT_SHUFFLED = 0.9, 0.97  # shares of rows that are at a point of their own
_MOST_LEVELS = 0.8  # distinct values for each row, of a coordinate


def named_coordinates(table: Table) -> list[tuple[Column, Column]]:
    """The pairs of columns whose names say that they are x and y."""
    pairs = []
    for patterns in _NAMED_PAIRS:
        x, y = (next((one for one in table.numeric if re.search(name, one.title)), None) for name in patterns)
        if x and y and x is not y:
            pairs.append((x, y))
    return pairs


def candidate_coordinates(table: Table) -> Iterator[tuple[Column, Column]]:
    """The pairs that could be x and y, likeliest first: named ones, then those whose values repeat."""
    named = named_coordinates(table)
    yield from named
    repeating = [column for column in table.numeric[:_SEARCHED] if _repeats(column)]
    for rank, (x, y) in enumerate(itertools.combinations(repeating, 2)):
        if any(len({x, y} & set(pair)) == 1 for pair in named) and not has_clock(table):
            continue  # x goes with y, though it and a value may happen to lie on a lattice
        # The channels of a long series repeat their values too, and searching them all would double its reading time.
        in_lines = _holds_still(x) or _holds_still(y)
        if not in_lines and rank > 0:
            continue
        least_distinct = _DISTINCT_IN_LINES if in_lines else _DISTINCT_SHUFFLED
        if _distinct_share(x, y) >= least_distinct:
            yield x, y


def _holds_still(column: Column) -> bool:
    head = column.values[:_SAMPLE]
    return bool((head[1:] == head[:-1]).mean() > _STILL)


def _distinct_share(x: Column, y: Column) -> float:
    """How many of the first rows are at different points."""
    points = x.values[:_SAMPLE] + 1j * y.values[:_SAMPLE]
    points = points[~np.isnan(points)]
    return len(np.unique(points)) / max(len(points), 1)


def _repeats(column: Column) -> bool:
    head = column.values[:_SAMPLE]
    distinct = len(np.unique(head))
    return distinct <= _MOST_LEVELS * len(head) and (distinct > 1 or len(column.values) > _SAMPLE)


def value_columns(table: Table, x: Column, y: Column) -> list[Column]:
    """The other columns of numbers, with the likeliest field first."""
    coordinates = [column for pair in named_coordinates(table) for column in pair]

    def doubts(column: Column) -> tuple[bool, ...]:
        values = column.values[~np.isnan(column.values)]
        steps = np.diff(values[:_SAMPLE].clip(-LARGEST_USABLE, LARGEST_USABLE))
        named_otherwise = column in coordinates or bool(re.search(_NOT_A_FIELD, column.title))
        constant = bool(values.min() == values.max())
        before_coordinates = column.index < min(x.index, y.index)
        counts_rows = bool((steps == 1).all())
        is_height = bool(re.search(_HEIGHT, column.title)) and column.title.lower() != "z"
        return named_otherwise, constant, before_coordinates, counts_rows, is_height  # the gravest first

    return sorted((column for column in table.numeric if column not in (x, y)), key=doubts)


def has_clock(table: Table) -> bool:
    """Whether a column holds dates or times that change."""
    for column in table.fields:
        named = is_time_name(column.title) or re.search(DATE_NAME, column.title) or unit_named(column.unit) in SECONDS
        varied = len(set(column.sample)) > max(1, len(column.sample) // 2)
        if varied and (column.kind is Kind.STAMP or (named and _advances(column))):
            return True
    return False


def _advances(column: Column) -> bool:
    """Whether a column that is named as a time runs one way. In a map of ages or travel times it does not."""
    return column.kind is not Kind.NUMBER or share_onward(column.values[:_SAMPLE]) > MOSTLY


def find_coordinates(table: Table) -> Lattice | None:
    """The first pair of columns that puts the rows on a lattice."""
    for x, y in candidate_coordinates(table):
        lattice = find_lattice(x, y)
        if lattice is not None and lattice.size <= SPARSEST * lattice.count:
            return lattice
    return None
