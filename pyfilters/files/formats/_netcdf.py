"""netCDF 3 and 4, and plain HDF5: series and grids by the CF conventions, and GMT's old grids."""

import itertools
import math
import re
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import format_number
from ...data import FULL_CIRCLE, check_shape, evened, listed, quoted
from .._loaded import Raster, Signals, Stack
from .._options import Options
from ._cf_time import counts_time, decode_time, without_epoch
from ._choices import choose, distinct_names
from ._dataset import UNNAMED, Dataset, Variable
from ._faults import check_count, damaged
from ._hdf5 import open_hdf5
from ._netcdf3 import TITLE, open_netcdf3
from ._netcdf_writing import NetcdfSource, write_maps, write_series
from ._samples import node_positions, rows_along
from ._variables import interpret_arrays

__all__ = ["read", "write_maps", "write_series"]

_FLAG_NAME = re.compile(r"(?i)(^|[/_])(qc|flags?)($|_)")
_MASK_NAME = re.compile(r"(?i)mask|(^|/)lsm$")
_POINTERS = ("cell_measures", "ancillary_variables")  # attributes that name variables which only serve another
_X_NAME = re.compile(r"(?i)(^|/)(x|lon|longitude|east(ing)?)$|degrees?_?e")
_VERTICAL_NAME = re.compile(r"(?i)(^|/)(z|depth|height|alt(itude)?|p?lev(el)?|pres(sure)?)$")
_NO_UNIT = ("1", "unitless", "none", "z", "user_z_unit", "user_x_unit", "user_y_unit")
_MOST_LAYERS = 100_000  # each is given a name, to be chosen by
_SPLIT = "Save the variables that you need."


def read(data: bytes, options: Options) -> Signals | Raster:
    dataset = open_netcdf3(data) if data.startswith(b"CDF") else open_hdf5(data, TITLE)
    if {"x_range", "y_range", "spacing", "dimension", "z"} <= dataset.variables.keys():
        return _old_gmt_grid(dataset)
    real = {name: variable for name, variable in dataset.variables.items() if variable.is_real}
    if all(dimension.startswith(UNNAMED) for variable in real.values() for dimension in variable.dimensions):
        return _plain_hdf5(data, dataset, real, options)

    names = [name for name in _data_names(dataset) if real[name].size > 1]
    if not names:
        message = f"This {TITLE} file has no variable with more than one number, besides its axes. Choose another."
        raise ReadError(message, parameter="source")
    name, guesses = choose("variable", "variable", names, options.variable, _usual(names, dataset, options))
    if options.kind == "grid" or (options.kind is None and _is_grid(real[name], dataset)):
        raster = _chosen_map(name, names, dataset, options)
        return replace(raster, guesses=(*guesses, *raster.guesses))
    signals = _signals(name, names, dataset, options)
    every_one_read = options.variable is None and set(names) <= signals.channels.keys()
    return signals if every_one_read else replace(signals, guesses=guesses)


def _plain_hdf5(data: bytes, dataset: Dataset, real: dict[str, Variable], options: Options) -> Signals | Raster:
    """With no named dimensions, there are only the names of arrays and attributes to go by."""
    check_count("HDF5", sum(variable.size for variable in real.values()), _SPLIT)
    arrays = {
        name: value for name, value in dataset.attributes.items() if not isinstance(value, str) and value.size == 1
    }
    for path, variable in real.items():
        name = path.replace("/", ".")
        numbers = {key: value for key, value in variable.attributes.items() if not isinstance(value, str)}
        arrays |= {f"{name}.{key}": value for key, value in numbers.items() if value.size == 1}
        follows_conventions = numbers.keys() & {"scale_factor", "_FillValue"}
        arrays[name] = variable.values() if follows_conventions else variable.stored()
    return replace(interpret_arrays(data, arrays, options, "HDF5"), kept=None)


def _data_names(dataset: Dataset) -> list[str]:
    """The variables of numbers, without those that only place the others."""
    placing = set()
    for name, variable in dataset.variables.items():
        placing |= {*variable.text("bounds").split(), *variable.text("coordinates").split()}
        if variable.dimensions == (name,) or counts_time(variable.text("units")):
            placing.add(name)
    return [name for name, variable in dataset.variables.items() if variable.is_real and name not in placing]


def _is_flag(name: str, variable: Variable) -> bool:
    return bool({"flag_values", "flag_masks"} & variable.attributes.keys() or _FLAG_NAME.search(name))


def _usual(names: list[str], dataset: Dataset, options: Options) -> str:
    """The largest variable of the wanted kind, other than a flag."""

    def merit(name: str) -> tuple[bool, bool, int]:
        variable = dataset.variables[name]
        fits = options.kind is None or _is_grid(variable, dataset) == (options.kind == "grid")
        return fits, not _is_flag(name, variable), variable.size

    return max(names, key=merit)


def _time_of(dimension: str, dataset: Dataset) -> tuple[str, Variable] | None:
    """The variable that gives the times along a dimension: its coordinate, or else any that counts time."""
    along = {
        name: each for name, each in dataset.variables.items() if each.long_dimensions == (dimension,) and each.is_real
    }
    for name in sorted(along, key=lambda name: name != dimension):
        if counts_time(along[name].text("units")) or re.fullmatch(r"(?i)(.*/)?(t|time)", name):
            return name, along[name]
    return None


def _spatial(variable: Variable, dataset: Dataset) -> list[str]:
    return [name for name in variable.long_dimensions if name.lower() != "time" and not _time_of(name, dataset)]


def _is_grid(variable: Variable, dataset: Dataset) -> bool:
    return len(_spatial(variable, dataset)) >= 2


def _unit(variable: Variable) -> str:
    unit = variable.text("units")
    return "" if unit.lower() in _NO_UNIT else unit


def _signals(name: str, names: list[str], dataset: Dataset, options: Options) -> Signals:
    """A variable along one dimension comes with all others along it. One with more dimensions is many channels."""
    main = dataset.variables[name]
    in_time = [each for each in main.long_dimensions if each not in _spatial(main, dataset)]
    dimension = in_time[0] if in_time else main.dimensions[int(np.argmax(main.shape))]
    together = [name]
    if main.long_dimensions == (dimension,):
        together += [each for each in names if each != name and dataset.variables[each].long_dimensions == (dimension,)]
    check_count(TITLE, sum(dataset.variables[each].size for each in together), _SPLIT)

    channels, units, slots = {}, {}, {}
    for each in together:
        variable = dataset.variables[each]
        rows = rows_along(variable.values(), variable.dimensions.index(dimension))
        others = [other for other in variable.long_dimensions if other != dimension]
        labels = [f"{each} {label}".strip() for label in _labels(others, variable, dataset)]
        if len(labels) != len(rows):
            raise damaged(TITLE, f"{quoted(each)} has the same dimension twice")
        for row, label in enumerate(labels):
            channels[label] = np.ascontiguousarray(rows[row])
            units[label] = _unit(variable)
            slots[label] = (each, row)
    usual = [name]
    if options.variable is None:
        usual = [each for each in together if not _is_flag(each, dataset.variables[each])]
    declared = any({"_FillValue", "missing_value"} & dataset.variables[each].attributes.keys() for each in together)
    signals = Signals(
        channels,
        units,
        default_channels=tuple(label for label, (each, _) in slots.items() if each in usual),
        guess_missing=not declared,
        kept=NetcdfSource(dataset, slots, dimension, (_time_of(dimension, dataset) or [dimension])[0]),
    )
    return _timed(signals, dimension, dataset, options)


def _timed(signals: Signals, dimension: str, dataset: Dataset, options: Options) -> Signals:
    name, axis = _time_of(dimension, dataset) or (dimension, dataset.coordinate(dimension))
    if axis is None or options.time_column == "none":
        return signals
    counts = axis.values().ravel()
    time = decode_time(counts, axis.text("units"), axis.text("calendar"))
    if time.dates is not None:
        return replace(signals, dates=time.dates, time_name=name)
    notes = (time.note,) if time.note else ()
    return replace(signals, times=counts, unit=options.time_unit or time.unit, time_name=name, notes=notes)


def _labels(dimensions: list[str], variable: Variable, dataset: Dataset) -> list[str]:
    """A name for each combination of steps along some dimensions, such as "depth 5; station 2"."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    count = math.prod(sizes[name] for name in dimensions)
    if count > _MOST_LAYERS:
        message = (
            f"This variable has {count:,} layers or channels, and the limit is {_MOST_LAYERS:,}. Save a part of it."
        )
        raise ReadError(message, parameter="variable")
    steps = [[f"{name} {step}" for step in _step_names(name, sizes[name], dataset)] for name in dimensions]
    return ["; ".join(combination) for combination in itertools.product(*steps)]


def _step_names(dimension: str, size: int, dataset: Dataset) -> list[str]:
    axis = dataset.coordinate(dimension)
    if axis is None:
        return [str(number) for number in range(1, size + 1)]
    values = axis.values()
    dates = decode_time(values, axis.text("units"), axis.text("calendar")).dates
    if dates is None:
        return distinct_names(map(format_number, values.tolist()))
    return distinct_names(np.datetime_as_string(dates, "auto").tolist())


def _chosen_map(name: str, names: list[str], dataset: Dataset, options: Options) -> Raster:
    """One layer of a variable, which knows the other layers, and the other measured maps on the same nodes."""
    plane = _plane(dataset.variables[name], dataset)
    if len(set(plane)) < 2:
        message = f"{quoted(name)} runs along {listed(plane)} alone. Choose another variable, or read it as a series."
        raise ReadError(message, parameter="variable")
    helpers = {word for each in dataset.variables.values() for key in _POINTERS for word in each.text(key).split()}
    layers = {}
    for other in names:
        variable = dataset.variables[other]
        is_measured = other not in helpers and not _is_flag(other, variable) and not _is_mask_or_place(other, variable)
        if other == name or (is_measured and set(_plane(variable, dataset)) == set(plane)):
            layers[other] = _labels([each for each in variable.long_dimensions if each not in plane], variable, dataset)
    wanted = options.group if len(layers[name]) > 1 else None
    label, guesses = choose("group", "layer", layers[name], wanted, layers[name][0])

    def raster(variable: str, layer: int) -> Raster:
        return _raster(dataset, Stack(layers, raster, options, variable, layer))

    return replace(raster(name, layers[name].index(label)), guesses=guesses)


def _is_mask_or_place(name: str, variable: Variable) -> bool:
    return bool(_MASK_NAME.search(name) or re.fullmatch(r"degrees?_?(north|east|N|E)", variable.text("units")))


def _plane(variable: Variable, dataset: Dataset) -> list[str]:
    """The two dimensions of a variable's maps."""
    dimensions = _spatial(variable, dataset) if _is_grid(variable, dataset) else list(variable.long_dimensions)
    level = [each for each in dimensions if not _is_vertical(each, dataset)]
    return (level if len(level) > 1 else dimensions)[-2:]


def _raster(dataset: Dataset, stack: Stack) -> Raster:
    variable = dataset.variables[stack.variable]
    plane = _plane(variable, dataset)
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    transposed = _is_x(plane[0], dataset) and not _is_x(plane[1], dataset)
    y_name, x_name = plane[::-1] if transposed else plane
    check_shape(sizes[x_name], sizes[y_name])

    stacked = [each for each in variable.long_dimensions if each not in plane]
    steps = np.unravel_index(stack.layer, [sizes[each] for each in stacked])
    layer = dict(zip(stacked, map(int, steps), strict=True))
    values = variable.values(layer).reshape(sizes[plane[0]], sizes[plane[1]])
    if transposed:
        values = values.T
    x, x_unit, x_doubts = _nodes(x_name, dataset)
    y, y_unit, y_doubts = _nodes(y_name, dataset)
    return Raster(
        values,
        x,
        y,
        units=(x_unit, y_unit),
        axis_names=(x_name, y_name),
        name=stack.variable,
        value_unit=_unit(variable),
        guess_missing=True,
        warnings=(*x_doubts, *y_doubts),
        kept=NetcdfSource(dataset, grid=stack.variable, layer=layer, transposed=transposed, stack=stack),
    )


def _is_x(dimension: str, dataset: Dataset) -> bool:
    axis = dataset.coordinate(dimension)
    stated = axis is not None and (axis.text("axis") == "X" or _X_NAME.search(axis.text("units")) is not None)
    return stated or _X_NAME.search(dimension) is not None


def _is_vertical(dimension: str, dataset: Dataset) -> bool:
    axis = dataset.coordinate(dimension)
    stated = axis is not None and (axis.text("axis") == "Z" or "positive" in axis.attributes)
    return stated or _VERTICAL_NAME.search(dimension) is not None


def _nodes(dimension: str, dataset: Dataset) -> tuple[Floats | None, str, tuple[str, ...]]:
    """The coordinates along a dimension, their unit, and any doubt about them."""
    axis = dataset.coordinate(dimension)
    if axis is None:
        return None, "", ()
    values, unit = axis.values(), _unit(axis)
    if unit.startswith("degree") and np.isfinite(values).all():
        values = np.unwrap(values, period=FULL_CIRCLE)  # across the date line
    nodes, doubts = evened(values, dimension, axis.dtype)
    return nodes, without_epoch(unit), doubts


def _old_gmt_grid(dataset: Dataset) -> Raster:
    """Before GMT 4: the rows from the north in one long list, with the grid's size and range beside it."""
    variables, z = dataset.variables, dataset.variables["z"]
    pairs = [variables[name] for name in ("dimension", "x_range", "y_range")]
    if not z.is_real or not all(pair.is_real and pair.shape == (2,) for pair in pairs):
        raise damaged(TITLE, "the size and range of its GMT grid are not pairs of numbers")
    (columns, rows), (west, east), (south, north) = (pair.values().tolist() for pair in pairs)
    if columns * rows != z.size or columns % 1:
        raise damaged(TITLE, f"its GMT grid claims {columns:,.0f} × {rows:,.0f} nodes, and has {z.size:,}")
    columns, rows = int(columns), int(rows)
    check_shape(columns, rows)
    if z.numbers("node_offset") == [1]:  # the range is that of the cells' edges
        dx, dy = (east - west) / columns, (north - south) / rows
        inset = 0.5
    else:
        dx, dy = (east - west) / (columns - 1), (north - south) / (rows - 1)
        inset = 0.0
    x_unit, y_unit = (_unit(pair).rpartition("[")[2].rstrip("]") for pair in pairs[1:])
    return Raster(
        z.values().reshape(rows, columns),
        node_positions(west + inset * dx, dx, columns, TITLE),
        node_positions(north - inset * dy, -dy, rows, TITLE),
        units=(x_unit, y_unit),
        name="z",
        value_unit=_unit(z),
        guess_missing=True,
        kept=NetcdfSource(dataset, grid="z"),
    )
