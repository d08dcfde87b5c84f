"""Any kind of data as a Series or a Grid, and a design's result as that kind again."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import FilterError
from .._units import format_frequency
from ..data import Grid, Series, as_data, at_rate, is_from, is_labelled
from ..data.fields import Overrules
from ..data.labelled import is_map, read_labelled
from ..design import Design, GridDesign
from ..work import AnyDesign

_SAME_RATE = 0.01


def sampled(given: Any, fs: float | None, design: AnyDesign | None = None, dim: Any = None) -> Series | Grid:
    """Data that give no rate take ``fs``, or else the sampling of ``design``. Others keep their own."""
    if isinstance(design, GridDesign) and not isinstance(given, Series):
        grid = as_data(given, kind="grid")
        if isinstance(grid, Grid) and grid.spacing is None:
            return Grid.from_array(grid.values, design.spacing, design.unit, name=grid.name)
        return grid
    if isinstance(given, Grid) or (is_map(given, dim) and not isinstance(design, Design)):
        if fs is not None:
            raise FilterError("A map has a spacing, which its coordinates give. Leave fs out.", parameter="fs")
        return as_data(given, dim=dim, kind="grid")
    if is_labelled(given):
        read = read_labelled(given, dim, Overrules())
        series, has_rate = read.series, not read.only_counts
    else:
        data = as_data(given)
        assert isinstance(data, Series)
        series, has_rate = data, data.fs is not None
    if has_rate:
        assert series.fs is not None
        if fs is not None and abs(fs / series.fs - 1) > _SAME_RATE:
            rate = format_frequency(series.fs, series.unit)
            raise FilterError(f"The data give their own sampling rate, {rate}. Leave fs out.", parameter="fs")
        return series if fs is None or series.unit or design else replace(series, unit="s")
    if isinstance(design, Design):
        return at_rate(series, design.fs if fs is None else fs, design.unit)
    return series if fs is None else at_rate(series, fs, "s")


def filter_like(design: AnyDesign, data: Series | Grid, given: Any, dim: Any = None) -> Any:
    """The result as the kind of thing that was ``given``, which ``sampled`` made into ``data``."""
    if isinstance(design, GridDesign) and is_from("xarray", given, "Dataset"):
        maps = {name: design.filter(array, dim) for name, array in given.data_vars.items() if array.ndim > 1}
        return given.assign(maps)
    if is_labelled(given):
        return design.filter(given, dim)
    result: Any = design.filter(data)
    if isinstance(given, Series | Grid):
        return result
    if isinstance(result, Grid):
        return result.values
    if isinstance(given, Mapping):
        return result.channels
    rows, shape = np.array(list(result.channels.values())), np.shape(given)
    if len(shape) == 1:
        return rows[0]
    return rows.T if shape[0] > shape[1] else rows
