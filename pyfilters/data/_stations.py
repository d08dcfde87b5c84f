"""Scattered stations: a spacing that suits them, and the grid through them."""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats, Indices
from .._errors import ReadError
from .._limits import MAX_GRID_NODES
from .._units import counted, format_number
from ._scattered import surface_through, within_reach
from ._spacing import Spacing

FULL_CIRCLE, HALF_CIRCLE = 360, 180  # degrees of longitude
_FEWEST_STATIONS = 4  # any three lie on a plane
_THINNEST = 0.002  # the stations' spread across their main direction, over that along it; less is a line
_LARGEST = 1e100  # squares must not overflow
# Stations fill an area at some size of cell if halving the cells multiplies those that hold one by this much. It is 4
# for a full area, 2 for lines, and 1 for stations that each have a cell to themselves.
_AREA_FILLING = 2.8
_NODES_PER_GAP = 2.3  # gives half the mean distance between random stations, and a third of that between lines
_FEWEST_NODES = 40  # along the longer side; a coarser map of a few stations is hard to read
_REACH_PER_GAP = 2.0  # leaves no hole between lines, or among random stations
_IN_COMPANY = 0.95  # the share of the stations that the reach joins to a neighbour, where a few are far sparser
_FINEST_CELLS = 2048  # along the survey's longer side; also bounds the suggested grid
_LEAST_BREAK = 90  # degrees of longitude with no station; with a smaller gap, a survey is of the whole world
_MOSTLY_ALONE = 2 / 3  # cells for each station, beyond which finer cells tell no more
_ROUND_STEPS = np.array([1, 2, 2.5, 5, 10])


@dataclass(frozen=True, eq=False)
class Stations:
    """The points that a grid was made from, in their own order. Any of the three may be NaN."""

    x: Floats
    y: Floats
    values: Floats
    max_distance: float | None = None  # from them, beyond which nodes are blank; None asks for a suggestion


@dataclass(frozen=True, eq=False)
class Gridded:
    """``values[row, column]`` at ``y[row]`` and ``x[column]``, blank beyond ``max_distance`` from any station."""

    values: Floats
    x: Floats
    y: Floats
    spacing: Spacing
    max_distance: float
    note: str


def grid_stations(stations: Stations, spacing: Spacing | None, *, geographic: bool) -> Gridded:
    """The minimum-curvature grid. None asks for the suggested spacing or distance; in degrees, that is along y."""
    x, y, values = _usable(stations)
    max_distance = stations.max_distance
    shrink = 1.0  # how much shorter a unit of x is than one of y
    if geographic:
        x = _unbroken(x)
        shrink = math.cos(math.radians((y.min() + y.max()) / 2))
    _refuse_a_line(shrink * x, y)
    if spacing is None or max_distance is None:
        gap, reach = _gap_and_reach(shrink * x, y)
        step = min(gap / _NODES_PER_GAP, max(shrink * np.ptp(x), np.ptp(y)) / _FEWEST_NODES)
        spacing = spacing or (_round_step(step / shrink), _round_step(step))
        max_distance = max_distance or float(f"{reach:.2g}")
    dx, dy = spacing
    across, up = _axes(x, y, spacing)
    shape = len(up), len(across)
    columns = np.clip((x - across[0]) / dx, 0, len(across) - 1)
    rows = np.clip((y - up[0]) / dy, 0, len(up) - 1)
    surface = surface_through(columns, rows, values, shape)
    surface[~within_reach(columns, rows, shape, (max_distance / shrink / dx, max_distance / dy))] = np.nan
    note = (
        f"Gridded {counted(len(x), 'scattered station')} by minimum curvature. "
        f"Nodes more than {format_number(max_distance)} from any station are blank."
    )
    if len(x) < len(stations.x):
        note += f" Left out {counted(len(stations.x) - len(x), 'row')} with no place or no value."
    return Gridded(surface, across, up, spacing, max_distance, note)


def _usable(stations: Stations) -> tuple[Floats, Floats, Floats]:
    whole = np.isfinite(stations.x) & np.isfinite(stations.y) & np.isfinite(stations.values)
    count = np.count_nonzero(whole)
    if count < _FEWEST_STATIONS:
        raise ReadError(
            f"Gridding scattered points needs at least {_FEWEST_STATIONS} with a place and a value, and there are "
            f"{count}. Check the columns.",
            parameter="x_column",
        )
    x, y, values = stations.x[whole], stations.y[whole], stations.values[whole]
    largest = max(np.abs(column).max() for column in (x, y, values))
    if largest > _LARGEST:
        message = f"The stations hold {largest:g}, and the limit is {_LARGEST:g}. If that marks blanks, say so."
        raise ReadError(message, parameter="missing")
    return x, y, values


def _unbroken(longitudes: Floats) -> Floats:
    """Longitudes that stop at 180° or 360° and go on from the other end, made continuous."""
    if np.ptp(longitudes) <= HALF_CIRCLE:
        return longitudes
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered)
    round_the_back = FULL_CIRCLE - np.ptp(ordered)
    if gaps.max() <= max(round_the_back, _LEAST_BREAK):
        return longitudes
    return joined_longitudes(longitudes, ordered[0], ordered[gaps.argmax()])


def joined_longitudes(longitudes: Floats, least: float, before_gap: float) -> Floats:
    """Longitudes in two parts, with one moved by a full circle to meet the other. The lower ends at ``before_gap``."""
    eastern = longitudes <= before_gap
    if least < 0:
        return longitudes + np.where(eastern, FULL_CIRCLE, 0)
    return longitudes - np.where(eastern, 0, FULL_CIRCLE)


def _refuse_a_line(x: Floats, y: Floats) -> None:
    across, along = np.linalg.eigvalsh(np.cov(x, y))
    if across <= _THINNEST**2 * along:
        raise ReadError(
            "These scattered points lie along one line, so they make no map. Look for a stray point far from the "
            "rest, choose other columns, or read the file as a series.",
            parameter="x_column",
        )


def _gap_and_reach(x: Floats, y: Floats) -> tuple[float, float]:
    """The usual gap between stations or lines, and how far from them the surface is trusted.

    Both come from counting the cells that hold a station, for ever smaller cells.
    """
    side = max(np.ptp(x), np.ptp(y))
    x, y = (x - x.min()) / side, (y - y.min()) / side
    counts = np.sqrt(2) ** np.arange(2 * math.log2(_FINEST_CELLS) + 1)  # cells along the longer side
    filled: list[int] = []
    finest_filling, finest_company = 0.0, 1.0
    for count in counts:
        cells = _cells(x, y, count)
        members = np.bincount(cells)
        filled.append(int(np.count_nonzero(members)))
        if len(filled) > 2 and filled[-1] >= _AREA_FILLING * filled[-3]:
            finest_filling = count
        if np.count_nonzero(members == 1) <= (1 - _IN_COMPANY) * len(x):
            finest_company = count
        if filled[-1] > _MOSTLY_ALONE * len(x):
            break
    gap = math.sqrt(np.ptp(x) * np.ptp(y) / len(x))  # as if they were spread evenly over their rectangle
    if finest_filling:
        gap = 1 / finest_filling
    gap = max(gap, _NODES_PER_GAP / _FINEST_CELLS)
    return side * gap, side * max(_REACH_PER_GAP * gap, 1 / finest_company)


def _cells(x: Floats, y: Floats, count: float) -> Indices:
    """The cell of each point in the unit square, for ``count`` cells a side. Points on the far sides count inside."""
    per_unit = count * (1 - 1e-9)
    return (y * per_unit).astype(np.intp) * math.ceil(count) + (x * per_unit).astype(np.intp)


def _round_step(step: float) -> float:
    """The nearest of 1, 2, 2.5 and 5 times a power of ten."""
    power = math.floor(math.log10(step))
    nearest = _ROUND_STEPS[np.abs(np.log(_ROUND_STEPS * 10.0**power / step)).argmin()]
    return float(f"{nearest}e{power}")


def _axes(x: Floats, y: Floats, spacing: Spacing) -> tuple[Floats, Floats]:
    """Nodes at whole multiples of the spacing, from the last before the stations to the first after."""
    firsts = [math.floor(along.min() / step) for along, step in zip((x, y), spacing, strict=True)]
    lasts = [math.ceil(along.max() / step) for along, step in zip((x, y), spacing, strict=True)]
    columns, rows = (max(last - first + 1, 2) for first, last in zip(firsts, lasts, strict=True))
    if columns * rows > MAX_GRID_NODES:
        least = math.sqrt(np.ptp(x) * np.ptp(y) / MAX_GRID_NODES)
        side = math.isqrt(MAX_GRID_NODES)
        raise ReadError(
            f"At a spacing of {format_number(spacing[0])}, these scattered stations need {columns:,.0f} × {rows:,.0f} "
            f"nodes, and the limit is {side} × {side} or as many. Give a spacing over {format_number(1.1 * least, 2)}.",
            parameter="spacing",
        )
    return spacing[0] * (float(firsts[0]) + np.arange(columns)), spacing[1] * (float(firsts[1]) + np.arange(rows))
