"""A result as netCDF: among the variables and attributes that it came with, or else alone by the CF conventions."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..._arrays import Floats
from ..._units import METRES, SECONDS, conversion, unit_named
from ..._warnings import warn
from ...data import Grid, Series, quoted
from .._loaded import Stack
from ._cf_time import without_epoch
from ._dataset import Attributes, Dataset, Variable
from ._fidelity import history, left_behind, name_unfiltered
from ._netcdf3 import write_netcdf3
from ._results import described, fits_single_precision, in_file_order, known_range, on_file_rows, stack_of, start_date
from ._samples import from_rows, rows_along
from ._variable_results import variable_names

_CONVENTIONS = {"Conventions": "CF-1.8"}
# These describe the numbers that the result replaces.
_OUTDATED = ("scale_factor", "add_offset", "_Unsigned", "valid_min", "valid_max", "valid_range", "valid_delta")
_OF_QUANTITY = ("standard_name", "description", "var_desc", "comment")
# These describe the samples' times, in the file or in a variable.
_OF_SAMPLING = re.compile(
    r"(?i)time_coverage_|delta_t$|avg_period$|frequency$|(sampl|averag)(e|ing)_(int|rate|freq|period)"
)
_PLURALS = {"s": "seconds", "min": "minutes", "hour": "hours", "day": "days"}
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class NetcdfSource:
    """The file, and where in it the series or the grid lies."""

    dataset: Dataset
    slots: dict[str, tuple[str, int]] = field(default_factory=dict)  # each channel's variable, and its row in that
    dimension: str = ""  # along which the series runs
    time: str = ""  # the variable that gives its times
    grid: str | None = None
    layer: dict[str, int] = field(default_factory=dict)
    transposed: bool = False
    stack: Stack | None = None

    @property
    def has_projection(self) -> bool:
        return self.grid is not None and "grid_mapping" in self.dataset.variables[self.grid].attributes


def write_series(series: Series) -> bytes:
    source = series.origin.kept
    if not isinstance(source, NetcdfSource) or not series.channels.keys() <= source.slots.keys():
        return _written(_new_series(series), series)

    results: dict[str, dict[int, str]] = {}
    for channel in series.channels:
        name, row = source.slots[channel]
        results.setdefault(name, {})[row] = channel
    variables = dict(source.dataset.variables)
    for name, channels in results.items():
        variables[name] = _with_channels(variables[name], source.dimension, series, channels)
    if series.origin.resampled:
        return _written(_at_new_times(source, variables, series, list(results)), series)
    return _written(replace(source.dataset, variables=variables), series)


def _written(dataset: Dataset, result: Series | Grid) -> bytes:
    """The file, with the newest line of its history first."""
    lines = [line for line in (history(result), dataset.attributes.get("history")) if isinstance(line, str) and line]
    added = {"history": "\n".join(lines)} if lines else {}
    return write_netcdf3(replace(dataset, attributes=dataset.attributes | added))


def _with_channels(variable: Variable, dimension: str, series: Series, channels: dict[int, str]) -> Variable:
    axis = variable.dimensions.index(dimension)
    rows = rows_along(variable.values(), axis)
    units = {series.channel_units.get(channel, "") for channel in channels.values()}
    resampled = series.origin.resampled
    some_unfiltered = len(channels) < len(rows)
    new_unit = units not in ({variable.text("units")}, {""})
    if resampled or (new_unit and some_unfiltered):
        # A variable has one rate and one unit, so the rows that were not filtered cannot stay.
        if some_unfiltered:
            warn("The channels that were not filtered are left missing, as their variable has a new rate or unit.")
        count = series.time.size if resampled else rows.shape[1]
        rows = np.full((len(rows), count), np.nan)
    for row, channel in channels.items():
        values = series.channels[channel]
        rows[row] = values if resampled else on_file_rows(series, values, rows[row])
    return _replaced(variable, from_rows(rows, variable.shape, axis), units.pop(), series)


def _at_new_times(source: NetcdfSource, old: dict[str, Variable], series: Series, filtered: list[str]) -> Dataset:
    dataset, dimension = source.dataset, source.dimension
    stale = [name for name, each in old.items() if dimension in each.dimensions and name not in filtered]
    left_behind(
        (name for name in stale if name not in (dimension, source.time)),
        "Left out, because they are not at the result's times",
    )
    axis, counted_in = _axis(series, dimension), old.get(source.time)
    if series.dates is None and counted_in is not None:  # its epoch and its calendar still hold
        factor = conversion(series.unit, unit_named(without_epoch(counted_in.text("units")))) or 1.0
        kept = {key: text for key in ("units", "calendar", "axis", "long_name") if (text := counted_in.text(key))}
        axis = Variable.of((dimension,), series.time * factor, axis.attributes | kept)
    variables = {dimension: axis} | {name: each for name, each in old.items() if name not in stale}
    for name in filtered:
        attributes = _without_sampling(old[name].attributes)
        for key in ("coordinates", "ancillary_variables"):
            if remaining := [word for word in str(attributes.pop(key, "")).split() if word in variables]:
                attributes[key] = " ".join(remaining)
        variables[name] = replace(old[name], attributes=attributes)
    return replace(dataset, variables=variables, attributes=_without_sampling(dataset.attributes))


def _without_sampling(attributes: Attributes) -> Attributes:
    return {name: value for name, value in attributes.items() if not _OF_SAMPLING.match(name)}


def _replaced(variable: Variable, values: Floats, unit: str, result: Series | Grid) -> Variable:
    """The variable with new values. They are floats, because packed integers would round them and might clip them."""
    was_short = variable.dtype.itemsize < np.dtype(np.float32).itemsize or variable.dtype.str[1:] == "f4"
    kind = np.float32 if was_short and fits_single_precision(values) else np.float64
    attributes = {name: value for name, value in variable.attributes.items() if name not in _OUTDATED}
    has_new_unit = unit not in ("", variable.text("units"))
    if has_new_unit:
        attributes["units"] = unit
    if has_new_unit or described("", result):
        name = variable.text("long_name") or variable.text("standard_name") or "the input"
        attributes = {key: value for key, value in attributes.items() if key not in _OF_QUANTITY}
        attributes["long_name"] = described(name, result) if described("", result) else f"Derived from {name}"
    if "actual_range" in attributes:
        attributes["actual_range"] = np.array(known_range(values))

    with np.errstate(all="ignore"):
        stored = values.astype(kind)
        codes = np.array(variable.numbers("_FillValue") + variable.numbers("missing_value") + [np.nan]).astype(kind)
    low, high = known_range(stored)
    old_code_is_free = np.isfinite(codes[0]) and not low <= codes[0] <= high
    fill = codes[:1] if old_code_is_free else codes[-1:]
    if "missing_value" in attributes:
        attributes["missing_value"] = fill
    if "_FillValue" in attributes or "missing_value" not in attributes:
        attributes["_FillValue"] = fill
    stored[np.isnan(stored)] = fill[0]
    return Variable.of(variable.dimensions, stored, attributes)


def _unit_attribute(unit: str | None) -> Attributes:
    return {"units": unit} if unit else {}


def _axis(series: Series, name: str) -> Variable:
    if series.dates is None and (start := start_date(series)) is not None:
        since = f"seconds since {str(start).replace('T', ' ').removesuffix('.000000')}"
        seconds = (series.time - series.time[0]) * SECONDS[series.unit or "s"]
        return Variable.of((name,), seconds, {"standard_name": "time", "units": since})
    if series.dates is None:
        unit = _PLURALS.get(series.unit or "", series.unit)
        return Variable.of((name,), series.time, _unit_attribute(unit))
    dates = series.dates.astype("datetime64[us]")
    midnight = dates[0].astype("datetime64[D]")
    whole_days = not ((dates - midnight) % _DAY).any()
    unit, tick = ("days", _DAY) if whole_days else ("seconds", np.timedelta64(1, "s"))
    attributes = {
        "standard_name": "time",
        "units": f"{unit} since {midnight} 00:00:00",
        "calendar": "proleptic_gregorian",
    }
    return Variable.of((name,), (dates - midnight) / tick, attributes)


def _new_variable(dimensions: tuple[str, ...], values: Floats, title: str, unit: str) -> Variable:
    attributes: Attributes = {"long_name": title, "_FillValue": np.array([np.nan])}
    attributes["actual_range"] = np.array(known_range(values))
    return Variable.of(dimensions, values, attributes | _unit_attribute(unit))


def _new_series(series: Series) -> Dataset:
    if series.fs is None:
        dimension, variables = "sample", {}
    else:
        dimension = "distance" if series.unit in METRES else "time"
        variables = {dimension: _axis(series, dimension)}
    names = variable_names(series.channels, [dimension])
    for name, (title, values) in zip(names, series.channels.items(), strict=True):
        variables[name] = _new_variable((dimension,), values, title, series.channel_units.get(title, ""))
    return Dataset(variables, dict(_CONVENTIONS))


def write_maps(grids: Iterable[Grid]) -> bytes:
    """``grids`` are every layer of some variables, or else a single map."""
    maps = iter(grids)
    first = next(maps)
    source = first.origin.kept
    if not isinstance(source, NetcdfSource) or source.grid is None:
        return _written(_new_maps([first, *maps]), first)
    variables = dict(source.dataset.variables)
    filtered = []
    for name, layers in itertools.groupby(itertools.chain([first], maps), lambda grid: str(grid.origin.kept.grid)):
        old = source.dataset.variables[name]
        values, count = np.empty(old.shape), 0
        for grid in layers:
            own = grid.origin.kept
            place = tuple(
                slice(own.layer[each], own.layer[each] + 1) if each in own.layer else slice(None)
                for each in old.dimensions
            )
            values[place] = (in_file_order(grid).T if own.transposed else in_file_order(grid)).reshape(
                values[place].shape
            )
            count += values[place].size
        if count < values.size:  # the other layers would pass for results if they stayed
            variables = {key: _cut(variable, own.layer) for key, variable in variables.items()}
            values = values[place]
            warn(f"Only the layer {quoted(own.stack.label)} was filtered, so the copy holds no other.")
        variables[name] = _replaced(old, values, grid.value_unit, grid)
        filtered.append(name)
    name_unfiltered(stack_of(first), filtered)
    if "z_range" in variables and variables["z_range"].shape == (2,):  # of an old GMT grid
        variables["z_range"] = replace(variables["z_range"], fetch=np.array(known_range(values)).__getitem__)
    return _written(replace(source.dataset, variables=variables), first)


def _cut(variable: Variable, layer: dict[str, int]) -> Variable:
    if not layer.keys() & set(variable.dimensions):
        return variable
    return Variable.of(variable.dimensions, variable.stored(layer), variable.attributes)


def _new_maps(maps: list[Grid]) -> Dataset:
    grid = maps[0]
    names, units = ("x", "y"), grid.units
    if grid.geographic:
        names, units = ("lon", "lat"), ("degrees_east", "degrees_north")
    variables = {}
    if grid.spacing is not None:
        for name, letter, nodes, unit in zip(names, "XY", (grid.x, grid.y), units, strict=True):
            attributes = {"axis": letter, "actual_range": nodes[[0, -1]]} | _unit_attribute(unit)
            variables[name] = Variable.of((name,), nodes, attributes)
    for name, each in zip(variable_names([each.name for each in maps], names), maps, strict=True):
        variables[name] = _new_variable(names[::-1], each.values, described(each.name, each), each.value_unit)
    return Dataset(variables, dict(_CONVENTIONS))
