"""The regional plane, which is taken out before a grid is extended and put back after it is filtered."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Flags, Floats

_OUTLIER = 5  # times the RMS distance from the plane


@dataclass(frozen=True)
class Plane:
    """A plane as the sum of a value for each row and a value for each column."""

    by_row: Floats
    by_column: Floats

    def add_to(self, values: Floats, scale: float) -> None:
        """Add ``scale`` times the plane to ``values``, in place."""
        values += scale * self.by_row[:, None]
        values += scale * self.by_column


def remove_plane(values: Floats, blank: Flags | None) -> Plane:
    """Take the regional plane out of ``values``, in place, and return it. They are 0 at the blanks, before and after.

    It is fitted by least squares, and again without any outliers: a spike would tilt the plane, and so make itself
    felt at the far borders.
    """
    first = _take_out(_fit(values, blank), values, blank)
    known = values.size - (0 if blank is None else np.count_nonzero(blank))
    limit = _OUTLIER * np.sqrt(np.vdot(values, values) / known) + 1e-150  # smaller squares underflow
    if max(values.max(), -values.min()) <= limit:
        return first
    outliers = np.abs(values) > limit
    ignored = outliers if blank is None else outliers | blank
    second = _take_out(_fit(np.where(outliers, 0.0, values), ignored), values, blank)
    return Plane(first.by_row + second.by_row, first.by_column + second.by_column)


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
    slope_y, slope_x = np.linalg.lstsq(moments, leverage, rcond=1e-12)[0]  # singular if the nodes lie on one line
    return Plane(level + slope_y * y, slope_x * x)
