"""An xarray DataArray or Dataset as records along one of its dimensions."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._warnings import warn
from ...settings import brief
from .._foreign import as_floats, is_from, time_dimensions
from ..columns import axis_of, find_angles, is_code
from ..fields import Kind, Overrules
from ._labels import fields_of, labels_at
from ._reading import Labelled, Outcome, read_fields, true_attributes


@dataclass(frozen=True)
class _Cube(Labelled):
    """Each variable in ``records`` is one channel, or one for each place along its other dimensions."""

    dim: Any
    records: dict[Any, list[str]]
    stems: dict[str, str]

    def stem(self, channel: str) -> str:
        return self.stems[channel]

    def restore(self, outcome: Outcome) -> Any:
        data, dim, result = self.data, self.dim, outcome.series
        first = self.first_sample(result)
        samples = None
        if first is None:
            frame = data.drop_vars([name for name, one in _variables(data, coords=True) if dim in one.dims])
            labels = labels_at(data.get_index(dim), self.row_times(), result) if dim in data.coords else None
        else:
            samples = self.row_samples() - first
            inside = (samples >= 0) & (samples < result.time.size)
            if result.time.size < self.series.time.size:
                data, samples = data.isel({dim: inside}), samples[inside]
            frame, labels = data, None
        new_axis = data.sizes[dim] != self.data.sizes[dim] or first is None
        variables = {}
        for key, source in _variables(data):
            if key not in self.records:
                continue
            names = self.records[key]
            values = np.array([result.channels[name] for name in names])
            if samples is not None and not np.array_equal(samples, np.arange(result.time.size)):
                values = np.where(samples >= 0, values[:, samples], _rows(source, dim))
            others = [size for name, size in source.sizes.items() if name != dim]
            values = np.moveaxis(values.reshape(*others, -1), -1, source.get_axis_num(dim))
            coords = {name: one for name, one in frame.coords.items() if set(one.dims) <= set(source.dims)}
            if labels is not None:
                coords[dim] = (dim, labels, true_attributes(data[dim].attrs, new_axis=True))
            unit, transformed = result.channel_units[names[0]], outcome.transformed(names[0])
            attributes = true_attributes(source.attrs, unit, transformed=transformed, new_axis=first is None)
            # A new object has none of the source's encoding, whose packing into integers may not fit the result.
            variables[key] = type(source)(values, coords, source.dims, source.name, attributes)
        if is_from("xarray", data, "DataArray"):
            return variables[data.name]
        restored = frame.assign(variables)
        restored.attrs = true_attributes(data.attrs, new_axis=new_axis)
        return restored


def read_cube(data: Any, dim: Any, options: Overrules) -> Labelled:
    """The axis is read with each variable's first record. In a Dataset, codes and the times' bounds are no signals."""
    dim = dimension_of(data, dim)
    bounds = data[dim].attrs.get("bounds")
    sources = {
        key: variable
        for key, variable in _variables(data)
        if variable is data or (dim in variable.dims and variable.dtype.kind in "iuf" and key != bounds)
    }
    rows = {key: _rows(variable, dim) for key, variable in sources.items()}
    if not any(len(table) for table in rows.values()):
        raise FilterError(f"There are no numbers along {brief(dim)} to filter.", parameter="data")
    columns = [
        ("value" if key is None else key, str(sources[key].attrs.get("units", "")), rows[key][0]) for key in rows
    ]
    labels = (str(dim), str(data[dim].attrs.get("units", "")).partition(" since ")[0], data.get_index(dim))
    table = fields_of([*columns, labels], data.sizes[dim])
    *signals, clock = table.fields
    axis = None
    if dim in data.coords and clock.kind is not Kind.WORD:
        axis = axis_of(table, Overrules(time_column=clock.index + 1))
    chosen = [one for one in signals if not is_code(one)] or signals
    wanted = options.channels or [one.name for one in chosen]
    series, draft = read_fields(
        table, axis, replace(options, channels=wanted, missing=(), angles=(), group_column="none")
    )
    channels, units, angles, records, stems = {}, {}, {}, {}, {}
    for key, column in zip(rows, signals, strict=True):
        if column.name not in series.channels:
            continue
        turns, guess = find_angles({column.name: rows[key].ravel()}, {column.name: column.unit}, None)
        if turns:
            warn(guess.text)
        count = len(rows[key])
        records[key] = [column.name] if count == 1 else [f"{column.name} {number + 1}" for number in range(count)]
        for name, values in zip(records[key], rows[key], strict=True):
            channels[name] = draft.sampling.place(values) if draft.sampling else values
            units[name], stems[name] = column.unit, column.name
            if turns:
                angles[name] = turns[column.name]
    series = replace(series, channels=channels, channel_units=units, angles=angles)
    return _Cube(data, series, draft, dim, records, stems)


def _variables(data: Any, *, coords: bool = False) -> list[tuple[Any, Any]]:
    """The variables of a Dataset, or the DataArray itself. With ``coords``, all that ``drop_vars`` can drop."""
    if is_from("xarray", data, "DataArray"):
        return list(data.coords.items()) if coords else [(data.name, data)]
    return list((data.variables if coords else data.data_vars).items())


def _rows(variable: Any, dim: Any) -> Floats:
    """A record along ``dim`` in each row."""
    values = np.moveaxis(as_floats(variable.values, "data"), variable.get_axis_num(dim), -1)
    return values.reshape(math.prod(values.shape[:-1]), values.shape[-1])


def dimension_of(data: Any, dim: Any) -> Any:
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
