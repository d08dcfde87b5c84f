"""A result as netCDF: among the variables and attributes that it came with, or else alone by the CF conventions."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..._arrays import Floats
from ..._units import METRES
from ...data import Grid, Series, listed, quoted
from ._dataset import Attributes, Dataset, Variable
from ._netcdf3 import write_netcdf3
from ._results import fits_single_precision, in_file_order, known_range, on_file_rows, warn
from ._samples import from_rows, rows_along
from ._variable_results import variable_names

_CONVENTIONS = {"Conventions": "CF-1.8"}
# These describe the numbers that the result replaces.
_OUTDATED = ("scale_factor", "add_offset", "_Unsigned", "valid_min", "valid_max", "valid_range", "valid_delta")
_PLURALS = {"s": "seconds", "min": "minutes", "hour": "hours", "day": "days"}
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class NetcdfSource:
    """The file, and where in it the series or the grid lies."""

    dataset: Dataset
    slots: dict[str, tuple[str, int]] = field(default_factory=dict)  # each channel's variable, and its row in that
    dimension: str = ""  # along which the series runs
    grid: str | None = None
    layer: dict[str, int] = field(default_factory=dict)
    transposed: bool = False


def write_series(series: Series) -> bytes:
    source = series.origin.kept
    if not isinstance(source, NetcdfSource) or not series.channels.keys() <= source.slots.keys():
        return write_netcdf3(_new_series(series))

    results: dict[str, dict[int, str]] = {}
    for channel in series.channels:
        name, row = source.slots[channel]
        results.setdefault(name, {})[row] = channel
    variables = dict(source.dataset.variables)
    for name, channels in results.items():
        variables[name] = _with_channels(variables[name], source.dimension, series, channels)
    if series.origin.resampled:
        variables = _at_new_rate(variables, source.dimension, series, list(results))
    return write_netcdf3(replace(source.dataset, variables=variables))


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
    return _replaced(variable, from_rows(rows, variable.shape, axis), units.pop())


def _at_new_rate(
    variables: dict[str, Variable], dimension: str, series: Series, filtered: list[str]
) -> dict[str, Variable]:
    stale = [name for name, each in variables.items() if dimension in each.dimensions and name not in filtered]
    if left_out := [quoted(name) for name in stale if name != dimension]:
        warn(f"Left out, because they are not at the new rate: {listed(left_out, 4)}.")
    return {dimension: _axis(series, dimension)} | {name: each for name, each in variables.items() if name not in stale}


def _replaced(variable: Variable, values: Floats, unit: str) -> Variable:
    """The variable with new values. They are floats, because packed integers would round them and might clip them."""
    was_short = variable.dtype.itemsize < np.dtype(np.float32).itemsize or variable.dtype.str[1:] == "f4"
    kind = np.float32 if was_short and fits_single_precision(values) else np.float64
    attributes = {name: value for name, value in variable.attributes.items() if name not in _OUTDATED}
    if unit and unit != variable.text("units"):
        attributes["units"] = unit
        attributes.pop("standard_name", None)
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


def write_grid(grid: Grid) -> bytes:
    source = grid.origin.kept
    if not isinstance(source, NetcdfSource) or source.grid is None:
        return write_netcdf3(_new_grid(grid))
    # The other layers of a stack were not filtered, and would pass for results if they stayed.
    variables = {name: _cut(variable, source.layer) for name, variable in source.dataset.variables.items()}
    values = in_file_order(grid)
    if source.transposed:
        values = values.T
    old = variables[source.grid]
    variables[source.grid] = _replaced(old, values.reshape(old.shape), grid.value_unit)
    if "z_range" in variables and variables["z_range"].shape == (2,):  # of an old GMT grid
        variables["z_range"] = replace(variables["z_range"], fetch=np.array(known_range(values)).__getitem__)
    return write_netcdf3(replace(source.dataset, variables=variables))


def _cut(variable: Variable, layer: dict[str, int]) -> Variable:
    if not layer.keys() & set(variable.dimensions):
        return variable
    return Variable.of(variable.dimensions, variable.stored(layer), variable.attributes)


def _new_grid(grid: Grid) -> Dataset:
    names, units = ("x", "y"), grid.units
    if grid.geographic:
        names, units = ("lon", "lat"), ("degrees_east", "degrees_north")
    variables = {}
    if grid.spacing is not None:
        for name, letter, nodes, unit in zip(names, "XY", (grid.x, grid.y), units, strict=True):
            attributes = {"axis": letter, "actual_range": nodes[[0, -1]]} | _unit_attribute(unit)
            variables[name] = Variable.of((name,), nodes, attributes)
    (name,) = variable_names([grid.name], names)
    variables[name] = _new_variable(names[::-1], grid.values, grid.name, grid.value_unit)
    return Dataset(variables, dict(_CONVENTIONS))
