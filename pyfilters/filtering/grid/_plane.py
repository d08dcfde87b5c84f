"""The regional plane, which is taken out before a grid is extended and put back after it is filtered."""

import numpy as np

from ..._arrays import Flags, Floats
from ...data import SINGULAR, Plane, plane_through
from ...stages.grid import PlaneGain

_OUTLIER = 5  # times the RMS distance from the plane
_BORDER_OUTLIER = 7  # the same on the borders, where an anomaly that crosses one should still count
_UNDERFLOW = 1e-150  # the squares of smaller numbers are zero


def filtered_plane(plane: Plane, gain: PlaneGain) -> Plane:
    """What a filter makes of a plane."""
    level = gain.level * plane.level + gain.slope_x * plane.slope_x + gain.slope_y * plane.slope_y
    return Plane(level, gain.level * plane.slope_x, gain.level * plane.slope_y)


def remove_plane(values: Floats, blank: Flags | None) -> Plane:
    """Take the plane of the whole grid out of ``values``, in place, and return it. Blanks are 0 before and after.

    It is fitted by least squares, and again without any outliers: a spike would tilt the plane, and so make itself
    felt at the far borders.
    """
    first = _take_out(_fit(values, blank), values, blank)
    known = values.size
    if blank is not None:
        known -= int(np.count_nonzero(blank))
    limit = _OUTLIER * np.sqrt(np.vdot(values, values) / known) + _UNDERFLOW
    if max(values.max(), -values.min()) <= limit:
        return first
    outliers = np.abs(values) > limit
    ignored = outliers if blank is None else outliers | blank
    second = _take_out(_fit(np.where(outliers, 0.0, values), ignored), values, blank)
    return first + second


def border_plane(values: Floats, *, wraps: bool = False) -> Plane:
    """The plane through a grid's outermost nodes: the best guess at the field beyond, and deaf to all that is inside.

    A grid that ``wraps`` round along x has borders only at its first and last rows, and no slope along x.
    """
    height, width = values.shape
    along_row, inner_rows = np.arange(width), np.arange(1, height - 1)
    if wraps:
        first, last = values[0].mean(), values[-1].mean()
        return Plane(first, 0.0, (last - first) / max(height - 1, 1))
    columns = np.concatenate([along_row, along_row, np.zeros_like(inner_rows), np.full_like(inner_rows, width - 1)])
    rows = np.concatenate([np.zeros_like(along_row), np.full_like(along_row, height - 1), inner_rows, inner_rows])
    border = values[rows, columns]
    x, y = columns.astype(np.float64), rows.astype(np.float64)
    plane = plane_through(x, y, border)
    misfit = np.abs(border - plane.at(x, y))
    usual = misfit <= _BORDER_OUTLIER * np.sqrt(np.mean(misfit**2)) + _UNDERFLOW
    if usual.all():
        return plane
    return plane_through(x[usual], y[usual], border[usual])


def central_plane(values: Floats) -> Plane:
    """The least-squares plane with weights that fade to the borders, so that a wave which they cut does not tilt it."""
    row_weights, column_weights = (np.hanning(size + 2)[1:-1] for size in values.shape)
    level, slope_x = _line_through(row_weights @ values / row_weights.sum(), column_weights)
    _, slope_y = _line_through(values @ column_weights / column_weights.sum(), row_weights)
    return Plane(level - slope_y * (len(values) - 1) / 2, slope_x, slope_y)


def _line_through(values: Floats, weights: Floats) -> tuple[float, float]:
    """The first value and the slope of a line that is fitted with symmetric weights."""
    offsets = np.arange(len(values)) - (len(values) - 1) / 2
    slope = (weights * offsets) @ values / max(float(weights @ offsets**2), _UNDERFLOW)
    return float(weights @ values / weights.sum() + slope * offsets[0]), float(slope)


def _take_out(plane: Plane, values: Floats, blank: Flags | None) -> Plane:
    plane.add_to(values, -1.0)
    if blank is not None:
        values[blank] = 0.0
    return plane


def _fit(values: Floats, blank: Flags | None) -> Plane:
    """The least-squares plane through the nodes that are not blank. ``values`` must be 0 at the blanks."""
    rows, columns = values.shape
    per_row, per_column = np.full(rows, float(columns)), np.full(columns, float(rows))
    if blank is not None:
        per_row -= blank.sum(axis=1)
        per_column -= blank.sum(axis=0)
    count = per_row.sum()

    # Measured from the centroid of the known nodes, the level separates from the two slopes.
    y = np.arange(rows) - np.arange(rows) @ per_row / count
    x = np.arange(columns) - np.arange(columns) @ per_column / count
    row_sums, column_sums = values.sum(axis=1), values.sum(axis=0)
    level = row_sums.sum() / count
    cross = 0.0 if blank is None else y @ np.einsum("ij,j->i", ~blank, x)
    moments = np.array([[y**2 @ per_row, cross], [cross, x**2 @ per_column]])
    leverage = np.array([y @ (row_sums - level * per_row), x @ (column_sums - level * per_column)])
    slope_y, slope_x = np.linalg.lstsq(moments, leverage, rcond=SINGULAR)[0]
    return Plane(level + slope_x * x[0] + slope_y * y[0], slope_x, slope_y)
