"""A grid made ready for any filter: levelled, filled, extended and transformed."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Flags, Floats
from ..._errors import DesignError, FilterWarning
from ._blanks import fill_blanks
from ._borders import extend
from ._plane import Plane, remove_plane
from ._transforms import CosineTransform, FourierTransform, Gains

_LARGEST = 1e100  # sums of squares must not overflow


class PreparedGrid:
    """Everything about a grid that does not depend on the filter, so that a change of cutoff need not repeat it."""

    def __init__(self, values: ArrayLike, edges: str) -> None:
        self.edges = edges
        level, self._plane, self._blank = level_and_fill(values)
        if self._blank is not None:
            _warn_if_mostly_blank(self._blank)
        self._levelled = edges not in ("zero", "periodic")  # those two speak of the values themselves
        if not self._levelled:
            self._plane.add_to(level, 1.0)
        extended = extend(level, edges)
        self._rows, self._columns = (
            slice((whole - size) // 2, (whole + size) // 2)
            for whole, size in zip(extended.shape, level.shape, strict=True)
        )
        self._transform = FourierTransform(extended) if edges == "periodic" else CosineTransform(extended)

    def filtered(self, gains: Gains) -> Floats:
        """The grid after a filter with these gains, blank where it was blank."""
        result = np.ascontiguousarray(self._transform.filtered(gains, self._rows, self._columns))
        if self._levelled:  # a symmetric kernel multiplies a plane by the sum of its weights
            self._plane.add_to(result, gains(np.zeros(1), np.zeros(1))[0, 0])
        if self._blank is not None:
            result[self._blank] = np.nan
        return result


def level_and_fill(values: ArrayLike) -> tuple[Floats, Plane, Flags | None]:
    """A grid less its plane and with its blanks filled; the plane; and the blanks (None if there are none)."""
    level, blank = _known_values(values)
    plane = remove_plane(level, blank)
    if blank is not None:
        fill_blanks(level, blank)
    return level, plane, blank


def _known_values(values: ArrayLike) -> tuple[Floats, Flags | None]:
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
    if isinstance(mask := getattr(values, "mask", None), np.ndarray):  # a masked array, as netCDF readers give
        blank |= mask
    count = np.count_nonzero(blank)
    if count == blank.size:
        raise DesignError("Every node of the grid is blank. Check the value that marks blanks.", parameter="values")
    if count:
        copy[blank] = 0.0
    if (largest := max(copy.max(), -copy.min())) > _LARGEST:
        message = f"The grid holds {largest:g}, and the limit is {_LARGEST:g}. If that marks blanks, say so."
        raise DesignError(message, parameter="values")
    return copy, blank if count else None


def _warn_if_mostly_blank(blank: Flags) -> None:
    known = blank.size - np.count_nonzero(blank)
    if 2 * known < blank.size:
        warnings.warn(
            f"The grid is mostly empty: only {known:,} of {blank.size:,} nodes have values. Near the blanks, "
            "the result rests on interpolation as much as on data.",
            FilterWarning,
            stacklevel=5,
        )
