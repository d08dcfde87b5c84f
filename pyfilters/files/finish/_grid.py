"""From a raster to a Grid."""

import math
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ...data import (
    Arrangement,
    Grid,
    Note,
    NoteKind,
    Origin,
    as_notes,
    check_shape,
    doubt,
    extremes,
    from_file_order,
    mean_step,
    settle_axes,
)
from ...data.columns import blank_missing
from .._loaded import Raster
from .._options import Options
from .._record import TableSource
from ._stations import finish_stations

_DEPTH_LIKE = (-9999.0, -32767.0, -32768.0)  # codes that are not far from the depths of the sea, in metres or feet
_BLATANT_CODES = (*_DEPTH_LIKE, -99999.0, -999999.0)
_GAPS_IN_REACH = 2  # mean distances between points: enough to join each to its neighbours
_TRENCH = 0.9  # of the deepest value: a real trench has other depths beyond this


def finish_grid(raster: Raster, options: Options) -> Grid:
    """The grid takes over the raster's values, and blanks those that hold a code."""
    if raster.scattered:
        grid = finish_stations(raster, options)
    else:
        grid = _blank_codes(_ascending(raster), raster, options.missing)
        grid = settle_axes(grid, raster.units, options.spacing, options.unit)
    kept = raster.kept
    if isinstance(kept, TableSource):
        kept = replace(kept, codes=next(guess.value for guess in grid.guesses if guess.keyword == "missing"))
    return replace(grid, origin=Origin(kept=kept))


def _ascending(raster: Raster) -> Grid:
    """The raster as a grid whose x and y both rise."""
    rows, columns = raster.values.shape
    check_shape(columns, rows)
    x = np.arange(float(columns)) if raster.x is None else raster.x
    y = np.arange(float(rows)) if raster.y is None else raster.y
    values, x, y, flipped = from_file_order(np.require(raster.values, np.float64, "W"), x, y)
    spacing = raster.spacing
    if spacing is None and raster.x is not None and raster.y is not None:
        spacing = mean_step(x), mean_step(y)
    layout = raster.arrangement or Arrangement(axis_names=raster.axis_names)
    if any(flipped):
        layout = replace(layout, flipped=flipped)
    return Grid(
        values,
        x,
        y,
        spacing,
        name=raster.name,
        value_unit=raster.value_unit,
        notes=(*raster.notes, *as_notes(raster.warnings, NoteKind.WARNING)),
        guesses=raster.guesses,
        layout=layout,
    )


def _blank_codes(grid: Grid, raster: Raster, missing: object) -> Grid:
    """Blank the nodes that hold a code: those in ``missing``, or if that is None, those stated or plain to see."""
    values = grid.values.reshape(-1)
    lowest, highest = extremes(values)
    if np.isinf([lowest, highest]).any():
        values[np.isinf(values)] = np.nan
        lowest, _ = extremes(values)
    stated = raster.codes
    given = missing is not None
    if not given and _only_stated_codes(raster, values):
        missing = sorted(stated)
    guess = blank_missing({grid.name: values}, missing, stated | _below_the_sea_floor(values, lowest))
    known = values.size - int(np.count_nonzero(np.isnan(values)))
    if not known:
        raise ReadError("Every node of the grid is blank. Check the value that marks blanks.", parameter="missing")
    notes = list(grid.notes)
    if not given:
        notes += _undeclared_code(values)
    if grid.layout.points is not None and 2 * known < values.size:
        notes.append(_mostly_empty(grid, known))
    return replace(grid, values=values.reshape(grid.values.shape), notes=tuple(notes), guesses=(*grid.guesses, guess))


def _only_stated_codes(raster: Raster, values: Floats) -> bool:
    """Whether no code is to be guessed. A format's own code, once used, holds even inside the range of the data."""
    if not raster.guess_missing:
        return True
    return bool(raster.spacing and np.isin(values, list(raster.codes)).any())


def _mostly_empty(grid: Grid, known: int) -> Note:
    nodes = grid.values.size
    gap = math.sqrt(np.ptp(grid.x) * np.ptp(grid.y) / known)
    reach = float(f"{_GAPS_IN_REACH * gap:.2g}")
    text = (
        f"The grid is mostly empty: only {known:,} of its {nodes:,} nodes ({known / nodes:.1%}) have values. "
        "If these are scattered points, grid them as stations."
    )
    return doubt(text, ("Grid them as stations", {"max_distance": reach}))


def _undeclared_code(values: Floats) -> list[Note]:
    """A warning if the lowest value is a usual code, and repeated. Resampling can smear one into its neighbours."""
    lowest = float(np.fmin.reduce(values))
    if lowest not in _BLATANT_CODES:
        return []
    count = int(np.count_nonzero(values == lowest))
    if count <= 1:
        return []
    text = f"{count:,} nodes hold exactly {lowest:.0f}, which looks like a code for blanks. They are kept as values."
    return [doubt(text, (f"Take {lowest:.0f} as blank", {"missing": (lowest,)}))]


def _below_the_sea_floor(values: Floats, lowest: float) -> set[float]:
    """The lowest value, if it is a code that passes for a depth. A real trench has other depths near its deepest."""
    if lowest not in _DEPTH_LIKE:
        return set()
    above = values[values > lowest]
    return {lowest} if above.size and above.min() > _TRENCH * lowest else set()
