"""Other people's arrays as a table of float64 records, one a row."""

import operator
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import FilterError
from .._warnings import warn
from ..data import as_floats, is_from, time_dimensions
from ..stages import brief


def along_last_axis(values: ArrayLike, axis: int) -> Floats:
    """The values as float64, with ``axis`` moved to the end."""
    if isinstance(getattr(values, "channels", values), Mapping):
        raise FilterError(
            "The values must be an array, such as one of series.channels. For a whole series, use filter() or "
            "apply_series().",
            parameter="values",
        )
    array = as_floats(values, "values")
    if array.ndim == 0:
        raise FilterError("A single number cannot be filtered. Give a series of samples.", parameter="values")
    try:
        moved = np.moveaxis(array, operator.index(axis), -1)
    except (TypeError, ValueError, OverflowError):
        raise FilterError(
            f"The values have no axis {brief(axis)}: choose one from {-array.ndim} to {array.ndim - 1}.",
            parameter="axis",
        ) from None
    _warn_if_across_time(values, axis % array.ndim)
    return moved


def _warn_if_across_time(values: Any, axis: int) -> None:
    """Warn if labelled data are filtered along the default last axis, while their time runs along another."""
    if is_from("xarray", values, "DataArray"):
        times = [values.get_axis_num(dim) for dim in time_dimensions(values)]
    elif is_from("pandas", values, "DataFrame"):
        times = [1 if values.columns.dtype.kind in "mM" else 0]
    else:
        return
    if times and axis not in times and axis == values.ndim - 1:
        along = brief(values.dims[axis]) if is_from("xarray", values, "DataArray") else "each row"
        warn(
            f"The values were filtered along {along}, but their time runs along axis {times[0]}. Use filter(), "
            f"which follows the labels, or give axis={times[0]}."
        )
