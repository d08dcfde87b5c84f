"""A design on the objects of pandas and xarray, which come back with their labels."""

import math
import sys
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._arrays import Floats
from .._errors import FilterError
from .._units import SECONDS, format_frequency
from .._warnings import warn
from ..data import Series
from ..files import find_angles
from ..stages import brief
from ._angles import Circle
from ._labels import are_even, is_from, is_time_name, labels_at, steps_of, time_dimensions, without_stale_attributes
from ._samples import as_floats

if TYPE_CHECKING:
    from ._series import Design

_SAME_RATE = 0.01  # a few calendar months are that far from twelfths of a year


def filter_labelled(design: "Design", data: Any, dim: Any = None) -> Any:
    """What ``Design.filter`` returns for anything but a Series of this package. A plain array gives an array."""
    if is_from("pandas", data, "Series", "DataFrame"):
        return _filter_table(design, data, dim)
    if is_from("xarray", data, "DataArray", "Dataset"):
        return _filter_cube(design, data, dim)
    if hasattr(data, "spacing"):
        raise FilterError("This design is for a series, not a grid. Use a GridDesign.", parameter="data")
    return design._run(data, -1 if dim is None else dim)


@dataclass(frozen=True)
class _Axis:
    """The labels along which data are filtered, as a pandas Index, and the design at their rate."""

    design: "Design"
    labels: Any
    backward: bool = False

    @classmethod
    def of(cls, design: "Design", labels: Any) -> Self:
        if is_from("pandas", labels, "MultiIndex"):
            message = "The index has several levels, so it is no one record. Filter each group: groupby(...).apply."
            raise FilterError(message, parameter="data")
        if is_from("pandas", labels, "PeriodIndex"):
            labels = labels.to_timestamp()
        steps, in_seconds = steps_of(labels)
        if not len(steps):
            return cls(design, labels)
        if not are_even(steps):
            warn(
                "The labels are not evenly spaced, but the samples were filtered as if they were. Give each missing "
                "one a row of NaN (asfreq or reindex), or resample them first."
            )
        elif in_seconds and design.unit in SECONDS:
            design = _at_rate(design, SECONDS[design.unit] / abs(steps.mean()))
        return cls(design, labels, backward=in_seconds and bool((steps < 0).all()))

    def run(self, values: Any, axis: int, name: Any, unit: str) -> Floats:
        """The result along ``axis``, in the order of the labels. Time runs forward, whichever way they do."""
        array = as_floats(values, "data")
        run = partial(self.design._run, axis=axis, circle=_circle(np.moveaxis(array, axis, -1), str(name), unit))
        if self.backward:
            return np.flip(run(np.flip(array, axis)), axis)
        return run(array)

    def new_labels(self, count: int) -> Any:
        """The labels of a resampled result."""
        if self.labels.dtype.kind not in "iufmM" and not is_from("xarray", self.labels, "CFTimeIndex"):
            message = "Resampling needs times or numbers as labels, and these are names. Convert them: to_datetime."
            raise FilterError(message, parameter="data")
        spacing = self.design.fs / self.design.output_fs
        if self.backward:
            return labels_at(self.labels[::-1], spacing, count)[::-1]
        return labels_at(self.labels, spacing, count)


def _at_rate(design: "Design", fs: float) -> "Design":
    if math.isclose(fs, design.fs, rel_tol=_SAME_RATE):
        return design
    warn(
        f"The data are sampled at {format_frequency(fs, design.unit)}, and the design was made for "
        f"{format_frequency(design.fs, design.unit)}. It was made anew at the data's rate."
    )
    return design.for_series(Series.from_arrays({"": [0.0]}, fs, design.unit))


def _circle(records: Floats, name: str, unit: str) -> Circle | None:
    """The circle of a direction or phase, guessed as for a file's channel. Records run along the last axis."""
    if not records.size:
        return None
    angles, guess = find_angles({name: records.ravel()}, {name: unit}, None)
    if not angles:
        return None
    warn(f"{guess.text} To filter them as plain numbers, use apply().")
    return Circle.of(records, angles[name])


def _new_attributes(design: "Design", attributes: dict[Any, Any]) -> dict[Any, Any]:
    kept = without_stale_attributes(attributes)
    if isinstance(kept.get("units"), str):
        kept["units"] = design.result_unit(kept["units"])
    return kept


def _filter_table(design: "Design", data: Any, dim: Any) -> Any:
    """Each column of numbers is filtered. Text, dates and flags stay, unless the rows are no longer the same."""
    is_column = data.ndim == 1
    table = data.to_frame() if is_column else data
    if not is_column and dim in ("columns", 1) and dim not in table.columns:
        return _filter_table(design, data.T, None).T
    clock = None  # the place of the column that holds the time, if the index does not
    if not is_column or dim is not None:
        clock = _time_column(table, dim)
    pandas = sys.modules["pandas"]
    labels = table.index if clock is None else pandas.Index(table.iloc[:, clock])
    axis = _Axis.of(design, labels)
    columns = [table.iloc[:, place] for place in range(table.shape[1])]
    unit = str(data.attrs.get("units", ""))
    results = {
        place: axis.run(column, 0, column.name, unit)
        for place, column in enumerate(columns)
        if place != clock and (is_column or _holds_numbers(column))
    }
    if not results:
        raise FilterError("The table has no column of numbers to filter. Convert them: to_numeric.", parameter="data")
    if design.resamples:
        count = len(next(iter(results.values())))
        times = axis.new_labels(count)
        if clock is None:
            result = pandas.DataFrame(results, index=times)
        else:
            result = pandas.DataFrame({clock: times.array} | results)
        result = result.sort_index(axis=1)
    else:
        result = pandas.DataFrame({place: column.array for place, column in enumerate(columns)} | results, table.index)
    result.columns = table.columns[result.columns]
    if is_column:
        result = result.iloc[:, 0].rename(data.name)
    result.attrs = _new_attributes(axis.design, data.attrs)
    return result


def _holds_numbers(column: Any) -> bool:
    if column.dtype == object:  # as a column of numbers and pd.NA is, unless it is told otherwise
        column = column.dropna().infer_objects()
    return column.dtype.kind in "iuf"


def _time_column(table: Any, dim: Any) -> int | None:
    """The place of the column that holds the time; None if the index does."""
    names = list(table.columns)
    if dim is None:
        if table.index.dtype.kind in "mM":
            return None
        dated = [place for place, kind in enumerate(table.dtypes) if kind.kind in "mM"]
        named = [
            place
            for place, name in enumerate(names)
            if is_time_name(name) and table.iloc[:, place].is_monotonic_increasing  # "T" may be a temperature
        ]
        return next(iter(dated + named), None)
    if dim in ("index", 0, table.index.name):
        return None
    if dim not in names:
        known = ", ".join(map(brief, ["index", *names]))
        raise FilterError(f"There is no {brief(dim)} to filter along. Choose from {known}.", parameter="dim")
    return names.index(dim)


def _filter_cube(design: "Design", data: Any, dim: Any) -> Any:
    """In a Dataset, each variable of numbers that has the dimension is filtered. Bounds of the times are not."""
    dim = _dimension(data, dim)
    axis = _Axis.of(design, data.get_index(dim))
    if is_from("xarray", data, "DataArray"):
        return _filter_variable(axis, data, dim)
    bounds = data[dim].attrs.get("bounds")
    results = {
        name: _filter_variable(axis, variable, dim)
        for name, variable in data.data_vars.items()
        if dim in variable.dims and variable.dtype.kind in "iuf" and name != bounds
    }
    if design.resamples:
        data = data.drop_dims(dim)
    return data.assign(results)


def _filter_variable(axis: _Axis, data: Any, dim: Any) -> Any:
    """A new DataArray, without the source's encoding: its packing into integers may not fit the result."""
    place = data.get_axis_num(dim)
    values = axis.run(data.values, place, data.name, str(data.attrs.get("units", "")))
    coords = dict(data.coords)
    if axis.design.resamples:
        coords = {name: coord for name, coord in coords.items() if dim not in coord.dims}
        if dim in data.coords:
            coords[dim] = (dim, axis.new_labels(values.shape[place]), data[dim].attrs)
    return type(data)(values, coords, data.dims, data.name, _new_attributes(axis.design, data.attrs))


def _dimension(data: Any, dim: Any) -> Any:
    dims = list(data.dims)
    if dim is None:
        candidates = dims if len(dims) == 1 else time_dimensions(data)
        if len(candidates) == 1:
            return candidates[0]
        problem = "It is not clear which dimension is time."
    elif dim in dims:
        return dim
    else:
        problem = f"There is no dimension {brief(dim)}."
    raise FilterError(f"{problem} Give dim as one of {', '.join(map(brief, dims))}.", parameter="dim")
