"""A grid's values before they are filtered: checked, filled where blank, and searched for the bounds they rest on."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Flags, Floats
from ..._errors import DesignError
from ..._warnings import warn
from ...data import Plane
from ._blanks import fill_blanks
from ._plane import remove_plane

Bounds = tuple[float, float]
UNBOUNDED = (-math.inf, math.inf)

_LARGEST = 1e100  # sums of squares must not overflow
_LEAST_CODE = 1e12  # programs mark blanks with numbers such as 1e20 and 1.70141e38
_SWAMPING = 1e10  # a value this many times all the others leaves them six digits or fewer
# The least or greatest value is a bound if it is met in this many rows and as many columns. A slope or a bowl meets
# its extreme only along a border or in the corners, and is free to go on past it.
_RESTING = 3
_SEAM_OVERLAP = 64  # columns from the other side that the fill sees past the seam


def level_and_fill(values: ArrayLike) -> tuple[Floats, Plane, Flags | None]:
    """A grid less its plane and with its blanks filled; the plane; and the blanks (None if there are none)."""
    level, blank = known_values(values)
    plane = remove_plane(level, blank)
    if blank is not None:
        fill_blanks(level, blank)
    return level, plane, blank


def known_values(values: ArrayLike) -> tuple[Floats, Flags | None]:
    """A float copy of a grid with 0 at its blanks, and where they are."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("the values are complex")
        copy = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        message = f"A grid must be a table of real numbers, such as grid.values ({error})."
        raise DesignError(message, parameter="values") from error
    if copy.ndim != 2 or copy.size == 0:
        raise DesignError(
            f"A grid needs rows and columns, but these values have the shape {copy.shape}. "
            "Filter a series with a one-dimensional design.",
            parameter="values",
        )
    blank = ~np.isfinite(copy)
    mask = getattr(values, "mask", None)
    if isinstance(mask, np.ndarray):  # a masked array, as netCDF readers give
        blank |= mask
    count = np.count_nonzero(blank)
    if count == blank.size:
        raise DesignError("Every node of the grid is blank. Check the value that marks blanks.", parameter="values")
    if count:
        copy[blank] = 0.0
    largest = max(copy.max(), -copy.min())
    if largest > _LARGEST:
        message = f"The grid holds {largest:g}, and the limit is {_LARGEST:g}. If that marks blanks, say so."
        raise DesignError(message, parameter="values")
    if largest > _LEAST_CODE:
        _warn_of_a_code(copy, largest)
    if not count:
        return copy, None
    return copy, blank


def _warn_of_a_code(values: Floats, largest: float) -> None:
    sizes = np.abs(values)
    next_largest = sizes.max(where=sizes < largest, initial=0.0)
    if 0 < _SWAMPING * next_largest < largest:
        warn(
            f"The grid holds {largest:g}, and nothing else over {next_largest:g}. Its round-off alone spoils the whole "
            "result. If it marks blanks, make it NaN."
        )


def fill(values: Floats, blank: Flags, bounds: Bounds, *, wraps: bool) -> None:
    """Fill the blanks in place, within ``bounds``. ``values`` must be 0 at them."""
    overlap = min(_SEAM_OVERLAP, values.shape[1]) if wraps else 0
    padding = [(0, 0), (overlap, overlap)]
    level, unknown = np.pad(values, padding, mode="wrap"), np.pad(blank, padding, mode="wrap")
    plane = remove_plane(level, unknown)
    fill_blanks(level, unknown)
    plane.add_to(level)
    values[blank] = np.clip(level[:, overlap : overlap + values.shape[1]][blank], *bounds)


def resting_bounds(values: Floats, blank: Flags | None) -> Bounds:
    """The least and the greatest value, such as the 0 of rainfall; infinite where the data do not rest on it."""
    known = values if blank is None else np.where(blank, np.nan, values)
    return _resting_bound(known, np.fmin, -math.inf), _resting_bound(known, np.fmax, math.inf)


def _resting_bound(values: Floats, extreme: np.ufunc, otherwise: float) -> float:
    by_column = extreme.reduce(values, axis=0)
    bound = extreme.reduce(by_column)
    columns = np.flatnonzero(by_column == bound)
    if len(columns) < _RESTING:
        return otherwise
    rows = (values[:, columns] == bound).any(axis=1)
    if np.count_nonzero(rows) < _RESTING:
        return otherwise
    return float(bound)
