"""Whatever a program holds, as a Series or a Grid."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._errors import FilterError
from ._foreign import as_floats, is_labelled
from ._grid import Grid
from ._series import Series, at_rate, check_rate


def as_data(
    data: Any, fs: float | None = None, unit: str | None = None, dim: Any = None, kind: str | None = None
) -> Series | Grid:
    """An array, or an object of pandas or xarray, read as the same table would be read from a file.

    ``fs`` and ``unit`` overrule the labels; the rate stays None if nothing gives one. ``dim`` names the time, or a
    map's y and x. ``kind`` is "series" or "grid": without it, only a DataArray along x and y is a map.
    """
    if isinstance(data, Grid):
        return data
    if isinstance(data, Series):
        return data if fs is None else at_rate(data, fs, unit or data.unit or "s")
    if is_labelled(data):
        from .fields import Overrules
        from .labelled import is_map, read_labelled, read_map  # an array needs none of the reader

        if kind == "grid" or (kind is None and fs is None and is_map(data, dim)):
            return read_map(data, dim, unit)
        return read_labelled(data, dim, Overrules(fs=fs, unit=unit)).series
    if isinstance(data, Mapping):
        return Series.from_arrays(data, fs, unit or ("s" if fs else None))
    values = as_floats(data, "data")
    check_rate(fs)
    if kind == "grid":
        return Grid.from_array(values, None if fs is None else 1 / fs, unit)
    if values.ndim not in (1, 2) or not values.size:
        message = f"The data have shape {values.shape}. Give one channel, or a table with a channel to each column."
        raise FilterError(message, parameter="data")
    table = np.atleast_2d(values)
    rows = table.T if len(table) > table.shape[1] else table  # time runs along the longer axis
    channels = {f"ch{number}": row for number, row in enumerate(rows, 1)}
    return Series.from_arrays(channels, fs, unit or ("s" if fs else None))
