"""Finding the lattice that a list of points lies on, without allocating it."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._units import counted, format_number
from ...data import FULL_CIRCLE, HALF_CIRCLE, LARGEST_USABLE, joined_longitudes
from ...data.fields import Column

_MOST_UNEVEN = 0.15  # of a step; admits coordinates printed with few decimals, and Mercator or Gaussian latitudes
_NOTED_RATIO = 1.005  # between the longest and the shortest step, above which a note tells of them
_SMALLEST_SPAN = 1e-80  # steps any finer would underflow in the filters
# Values closer than this share of a typical gap are one line, if that leaves so many lines.
_HAIRS = ((0.02, 3), (1e-7, 2))
_WIDE_HOLE = 10  # steps, between the two parts of a grid that crosses the date line


@dataclass(frozen=True)
class Lines:
    """The evenly spaced lines that one coordinate falls on. Some lines may hold no point."""

    positions: Floats  # of the lines that hold points, ascending
    numbers: Floats  # of those lines, counted from 0; floats, as scattered points give numbers past 32 bits
    index: Indices  # for each point, which of those lines it is on

    @property
    def size(self) -> int:
        return int(self.numbers[-1]) + 1

    @property
    def steps(self) -> Floats:
        """The spacing between each line that holds points and the next."""
        return np.diff(self.positions) / np.diff(self.numbers)

    def coordinates(self) -> Floats:
        """The position of every line, empty ones included."""
        return np.interp(np.arange(self.size), self.numbers, self.positions)

    def lines(self) -> Indices:
        """The number of the line that each point is on."""
        return self.numbers.astype(np.intp)[self.index]


@dataclass(frozen=True)
class Lattice:
    """Two columns of a table, and the axes that they lie on. ``placed`` marks the rows that have both coordinates."""

    columns: tuple[Column, Column]
    x: Lines
    y: Lines
    placed: Flags

    @property
    def size(self) -> int:
        return self.x.size * self.y.size

    @property
    def count(self) -> int:
        return len(self.x.index)

    @property
    def fill(self) -> float:
        """Points for each node."""
        return self.count / self.size

    @property
    def is_sorted(self) -> bool:
        """Whether the points come line by line, along x or along y."""
        steps = np.diff(self.x.index), np.diff(self.y.index)
        return any((step >= 0).all() or (step <= 0).all() for step in steps)

    def nodes(self) -> Indices:
        """Each point's place in the flattened grid."""
        return self.y.lines() * self.x.size + self.x.lines()

    def notes(self) -> list[str]:
        notes = []
        if self.count < len(self.placed):
            notes.append(f"Left out {counted(len(self.placed) - self.count, 'row')} without coordinates.")
        for name, steps in (("x", self.x.steps), ("y", self.y.steps)):
            if steps.max() > _NOTED_RATIO * steps.min():
                low, high = format_number(steps.min(), 4), format_number(steps.max(), 4)
                notes.append(f"The steps along {name} vary from {low} to {high}; the filter takes their mean.")
        return notes


def find_lattice(x: Column, y: Column) -> Lattice | None:
    """The lattice that the rows of two columns lie on, if there is one."""
    placed = ~(np.isnan(x.values) | np.isnan(y.values))
    across = find_lines(_join_date_line(x.values[placed]))
    if across is None:
        return None
    down = find_lines(y.values[placed])
    if down is None:
        return None
    if len(across.positions) == len(down.positions) == len(down.index):
        return None  # a few points that share no row or column fit some lattice by chance
    return Lattice((x, y), across, down, placed)


def find_lines(coordinates: Floats) -> Lines | None:
    """The axis that these finite coordinates lie on; None if they are all the same or are not evenly spaced."""
    distinct = np.unique(coordinates)
    if len(distinct) < 2:
        return None
    low, high = distinct[0], distinct[-1]
    if max(-low, high) > LARGEST_USABLE or high - low < _SMALLEST_SPAN:
        return None
    gaps = np.diff(distinct)
    by_size = np.sort(gaps)
    typical = by_size[np.searchsorted(np.cumsum(by_size), 0.5 * by_size.sum())]
    # Values a hair apart are one line written with round-off, unless "typical" is a wide hole between two patches.
    for hair, fewest in _HAIRS:
        positions = distinct[np.append(True, gaps > hair * typical)]
        if len(positions) < fewest:
            continue
        numbers = _line_numbers(np.diff(positions))
        if numbers is not None:
            return Lines(positions, numbers, np.searchsorted(positions, coordinates, side="right") - 1)
    return None


def _line_numbers(gaps: Floats) -> Floats | None:
    """The number of each line, if the gaps between them are all multiples of one step."""
    multiples = np.ones(len(gaps))
    reach = 1.5 * gaps.min()
    while True:  # short gaps give the step, which then has the precision to measure longer ones
        known = gaps < reach
        step = gaps[known].sum() / multiples[known].sum()
        multiples = np.maximum(np.rint(gaps / step), 1)
        if known.all():
            break
        reach *= 2
    if np.abs(gaps / step - multiples).max() > _MOST_UNEVEN:
        return None
    return np.append(0.0, np.cumsum(multiples))


def _join_date_line(longitudes: Floats) -> Floats:
    """Longitudes that stop at 180° or 360° and go on from the other end, made continuous; others unchanged."""
    distinct = np.unique(longitudes)
    if len(distinct) <= 2 or distinct[0] < -HALF_CIRCLE or distinct[-1] > FULL_CIRCLE:
        return longitudes
    gaps = np.diff(distinct)
    widest = int(np.argmax(gaps))
    across = distinct[0] + FULL_CIRCLE - distinct[-1]
    if gaps[widest] < _WIDE_HOLE * gaps.min() or abs(across - gaps.min()) > _MOST_UNEVEN * gaps.min():
        return longitudes
    return joined_longitudes(longitudes, distinct[0], distinct[widest])


def is_axis(values: Floats) -> bool:
    """Whether the values rise or fall in even steps."""
    if len(values) < 2 or not np.abs(values).max() < LARGEST_USABLE:
        return False
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    axis = find_lines(values)
    return axis is not None and axis.size == len(values)
