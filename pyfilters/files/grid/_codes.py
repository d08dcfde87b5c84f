"""The numbers that stand for blank nodes."""

from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from .._missing import blank_missing
from ._grid import Grid

_DEPTH_LIKE = (-9999.0, -32767.0, -32768.0)


def blank_codes(grid: Grid, stated: set[float], missing: object) -> Grid:
    """Blank the nodes that hold a code: those in ``missing``, or if that is None, those stated or plain to see."""
    values = grid.values.reshape(-1)
    values[np.isinf(values)] = np.nan
    if missing is None and grid.format == "esri" and np.isin(values, list(stated)).any():
        missing = sorted(stated)  # the format's own code holds even inside the range of the data
    guess = blank_missing({grid.name: values}, missing, stated | _below_the_sea_floor(values))
    known = values.size - int(np.count_nonzero(np.isnan(values)))
    if not known:
        raise ReadError("Every node of the grid is blank. Check the value that marks blanks.", parameter="missing")
    notes = list(grid.notes)
    if 2 * known < values.size:
        notes.append(
            f"The grid is mostly empty: only {known:,} of its {values.size:,} nodes ({known / values.size:.1%}) have "
            "values. If these are scattered points, interpolate them onto a grid before filtering."
        )
    return replace(grid, values=values.reshape(grid.values.shape), notes=tuple(notes), guesses=(*grid.guesses, guess))


def _below_the_sea_floor(values: Floats) -> set[float]:
    """Relief spans so much that -9999 hardly stands out; but a real trench has other depths close to its deepest."""
    lowest = float(np.fmin.reduce(values))
    if lowest not in _DEPTH_LIKE:
        return set()
    above = values[values > lowest]
    return {lowest} if above.size and above.min() > 0.9 * lowest else set()
