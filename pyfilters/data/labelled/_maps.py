"""An xarray DataArray as grids, whose axes are settled as a file's are."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._errors import DesignError, FilterError, ReadError
from ..._vocabulary import LONGITUDE
from ..._warnings import warn
from ...settings import brief
from .._foreign import as_floats, is_from, time_dimensions
from .._grid import DEGREE, Arrangement, Grid, mean_step, turning_slices
from .._grid_axes import evened, settle_axes
from .._stations import FULL_CIRCLE
from ._reading import true_attributes

_ALONG_X = re.compile(r"(?i)x|lon|long|longitude|easting|east|offset|distance|trace")
_ALONG_Y = re.compile(r"(?i)y|lat|latitude|northing|north")
_GEOGRAPHIC = re.compile(r"(?i)latitude_longitude$|\s*GEO(G|D)(CS|CRS)\b|EPSG:4326$|\+proj=longlat")
# The unit of a projection is the last one in its well-known text that comes before any system of heights.
_PROJECTED_UNIT = re.compile(r'(?s)PROJ(?:CS|CRS)\[(?:(?!VERT).)*UNIT\["(?:US survey )?(\w+)')


def is_map(data: Any, dim: Any) -> bool:
    """Whether an object holds one map, going by the names of its dimensions."""
    if not is_from("xarray", data, "DataArray", "Dataset") or isinstance(dim, str):
        return False
    names = [str(name) for name, size in data.sizes.items() if size > 1]
    along = all(any(pattern.fullmatch(name) for name in names) for pattern in (_ALONG_X, _ALONG_Y))
    return dim is not None or (along and not any(data.sizes[name] > 1 for name in time_dimensions(data)))


def read_map(data: Any, dim: Any, unit: str | None) -> Grid:
    """The one map in a DataArray, or the first in a Dataset."""
    if is_from("xarray", data, "Dataset"):
        data = next((one for one in data.data_vars.values() if one.ndim > 1), data)
    if not is_from("xarray", data, "DataArray"):
        raise FilterError("A map needs a DataArray with two dimensions, or an array.", parameter="data")
    dims = map_dimensions(data, dim)
    if others := [brief(name) for name, size in data.sizes.items() if name not in dims and size > 1]:
        message = f"This holds several maps, along {', '.join(others)}. Choose one: isel(...)."
        raise FilterError(message, parameter="data")
    outline = _outline(data, dims, unit)
    values = as_floats(data.transpose(..., *dims).values, "values").reshape(outline.values.shape)
    return replace(outline, values=values[turning_slices(outline.layout.flipped)].copy())


def each_map(array: Any, dim: Sequence[str] | None, run: Callable[[Grid], Grid], *, transforms: bool) -> Any:
    """``run`` on each map of a DataArray, with its labels. A map has no spacing if it has no coordinates."""
    dims = map_dimensions(array, dim)
    outline = _outline(array, dims, None)
    turned = array.transpose(..., *dims)
    order = (..., *turning_slices(outline.layout.flipped))
    values = as_floats(turned.values, "values")[order]
    result, unit = np.full(values.shape, np.nan), outline.value_unit
    for index in np.ndindex(values.shape[:-2]):
        if values.ndim > 2 and np.isnan(values[index]).all():
            continue  # a time or a level that is missing
        filtered = run(replace(outline, values=values[index]))
        result[index], unit = filtered.values, filtered.value_unit
    labelled = turned.copy(data=result[order]).transpose(*array.dims)
    labelled.attrs = true_attributes(array.attrs, unit, transformed=transforms or unit != outline.value_unit)
    labelled.encoding = {}  # a packing into integers may not hold the result
    return labelled


def _outline(array: Any, dims: tuple[Any, Any], unit: str | None) -> Grid:
    """The grid of an array's maps, with no values yet."""
    (y, y_unit), (x, x_unit) = (_coordinates(array, name) for name in dims)
    placed = all(name in array.coords and array.sizes[name] > 1 for name in dims)
    flipped = bool(x[0] > x[-1]), bool(y[0] > y[-1])
    down, across = turning_slices(flipped)
    x, y = x[across], y[down]
    grid = Grid(
        np.broadcast_to(np.nan, (y.size, x.size)),
        x,
        y,
        (mean_step(x), mean_step(y)) if placed else None,
        name=str(array.name or "value"),
        value_unit=str(array.attrs.get("units", "")),
        layout=Arrangement(flipped=flipped, axis_names=(str(dims[1]), str(dims[0]))),
    )
    projected = _unit_of_projection(array)
    stated = x_unit or projected, y_unit or projected
    grid = settle_axes(grid, stated, None, unit)
    if grid.geographic and unit is None and not any(stated) and not re.search(LONGITUDE, str(dims[1])):
        warn("The coordinates are taken for longitude and latitude, going by their range. If not, set their units.")
    return grid


def _coordinates(array: Any, name: Any) -> tuple[Floats, str]:
    """A dimension's positions at even steps, and their unit in the object's own words."""
    size = array.sizes[name]
    if name not in array.coords or size < 2:
        return np.arange(float(size)), ""
    stored, unit = array.coords[name].values, str(array.coords[name].attrs.get("units", ""))
    if stored.dtype.kind in "mM":
        stored, unit = (stored - stored[0]) / np.timedelta64(1, "s"), "s"
    positions = as_floats(stored, f"coordinates of {name}")
    if unit.lower().startswith("deg") or re.search(LONGITUDE, str(name)):
        positions = np.unwrap(positions, period=FULL_CIRCLE)  # across the date line
    try:
        positions, doubts = evened(positions, str(name), stored.dtype)
    except ReadError as error:
        raise DesignError(str(error), parameter="data") from None
    for text in doubts:
        warn(text.partition(", and only")[0] + ".")
    return positions, unit


def _unit_of_projection(array: Any) -> str:
    """The unit of x and y by a CF grid mapping, as rioxarray keeps one; empty if there is none."""
    mappings = [coordinate.attrs for coordinate in array.coords.values() if not coordinate.ndim]
    keys = ("crs_wkt", "spatial_ref", "grid_mapping_name", "crs")
    for text in (str(one[key]) for one in (*mappings, array.attrs) for key in keys if key in one):
        if _GEOGRAPHIC.match(text):
            return DEGREE
        if projected := _PROJECTED_UNIT.search(text):
            return projected[1]
    return ""


def map_dimensions(array: Any, dim: Sequence[str] | None) -> tuple[Any, Any]:
    """The dimensions along y and x."""
    names = list(array.dims)
    if len(names) < 2:
        raise DesignError(
            f"A grid needs two dimensions, and this DataArray has {len(names)}. Filter a series with a Design.",
            parameter="data",
        )
    if dim is not None:
        pair = list(dim) if isinstance(dim, list | tuple) else [dim]
        if len(pair) != 2 or pair[0] == pair[1] or any(name not in names for name in pair):
            message = f"dim names the dimensions along y and x: two of {brief(names)}, not {brief(dim)}."
            raise DesignError(message, parameter="dim")
        names = pair
    along_x = next((name for name in names if _ALONG_X.fullmatch(str(name))), None)
    along_y = next((name for name in names if _ALONG_Y.fullmatch(str(name))), None)
    others = [name for name in names if name not in (along_x, along_y)]
    if along_x is None:
        along_x = others.pop()
    if along_y is None:
        along_y = others.pop()
    return along_y, along_x
