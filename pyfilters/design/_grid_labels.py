"""An xarray DataArray as grids, and back. xarray is not imported: whoever holds one has done so."""

import dataclasses
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from .._units import unit_named
from ..data import Grid
from ..stages import brief
from ._labels import without_stale_attributes
from ._samples import as_floats

if TYPE_CHECKING:
    from ._grid import GridDesign

_ALONG_X = re.compile(r"(?i)x|lon|long|longitude|easting|east|offset|distance|trace")
_ALONG_Y = re.compile(r"(?i)y|lat|latitude|northing|north")
_IN_DEGREES = re.compile(r"(?i)lon|long|longitude|lat|latitude")
_MOST_UNEVEN = 0.15  # of a step, as for a grid that is read from a file


@dataclasses.dataclass(frozen=True)
class _Axis:
    """A dimension's coordinates in ascending order. ``step`` is None if it has none."""

    coordinates: Floats
    step: float | None
    unit: str | None
    order: slice  # turns the data to ascend, and back


def filter_data_array(design: "GridDesign", array: Any, dim: Sequence[str] | None) -> Any:
    """Filter each map in ``array``, and keep its labels. Without coordinates, it has the design's spacing."""
    along_y, along_x = _map_dimensions(array, dim)
    x, y = _axis(array, along_x), _axis(array, along_y)
    spacing, units = design.spacing, design.units
    if x.step is not None and y.step is not None:
        spacing = (x.step, y.step)
        units = (x.unit, y.unit)
    turned = array.transpose(..., along_y, along_x)
    values = as_floats(turned.values, "values")[..., y.order, x.order]
    value_unit = result_unit = str(array.attrs.get("units", ""))
    result = np.full(values.shape, np.nan)
    for index in np.ndindex(values.shape[:-2]):
        if values.ndim > 2 and np.isnan(values[index]).all():
            continue  # a time or a level that is missing
        grid = Grid(values[index], x.coordinates, y.coordinates, spacing, units, value_unit=value_unit)
        filtered = design.filter(grid)
        result[index] = filtered.values
        result_unit = filtered.value_unit
    labelled = turned.copy(data=result[..., y.order, x.order]).transpose(*array.dims)
    labelled.attrs = without_stale_attributes(array.attrs)
    labelled.encoding = {}  # a packing into integers may not hold the result
    if result_unit != value_unit:
        labelled.attrs["units"] = result_unit
    return labelled


def _map_dimensions(array: Any, dim: Sequence[str] | None) -> tuple[Any, Any]:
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


def _axis(array: Any, name: Any) -> _Axis:
    size = array.sizes[name]
    if name not in array.coords or size < 2:
        return _Axis(np.arange(float(size)), None, None, slice(None))
    coordinate = array.coords[name]
    positions = coordinate.values
    unit = _unit(str(name), str(coordinate.attrs.get("units", "")))
    if positions.dtype.kind in "mM":
        positions = (positions - positions[0]) / np.timedelta64(1, "s")
        unit = "s"
    positions = as_floats(positions, f"coordinates of {name}")
    if unit == "degree":
        positions = np.unwrap(positions, period=360)  # across the date line
    descending = positions[0] > positions[-1]
    order = slice(None, None, -1) if descending else slice(None)
    positions = positions[order]
    step = float(positions[-1] - positions[0]) / (size - 1)
    if not np.abs(np.diff(positions) - step).max() < _MOST_UNEVEN * step:
        message = f"The coordinates of {brief(name)} are not evenly spaced. Interpolate onto even ones first."
        raise DesignError(message, parameter="data")
    return _Axis(positions, step, unit, order)


def _unit(name: str, stated: str) -> str | None:
    if stated.lower().startswith("deg") or (not stated and _IN_DEGREES.fullmatch(name)):
        return "degree"
    return unit_named(stated)
