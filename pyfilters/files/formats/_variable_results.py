"""A result as named arrays, for MATLAB and NumPy files."""

import re
from collections.abc import Iterable

import numpy as np

from ..._arrays import Floats
from ..._units import SECONDS, conversion
from ...data import Grid, Series, listed, quoted
from ._results import in_ascii, in_file_order, on_file_rows, warn
from ._samples import as_floats, from_rows, rows_along
from ._variables import Arrays, ArraySource

_LONGEST_NAME = 60  # MATLAB allows 63, and a number may be added


def own_source(data: Series | Grid) -> ArraySource | None:
    """What the reader kept, if the data are those of a file of arrays."""
    source = data.origin.kept
    if not isinstance(source, ArraySource):
        return None
    if isinstance(data, Grid):
        return None if source.grid is None else source
    return source if data.channels.keys() <= source.slots.keys() else None


def changed_arrays(data: Series | Grid, source: ArraySource, arrays: Arrays) -> Arrays:
    """Those of the file's arrays that the result replaces, in their own shapes."""
    if isinstance(data, Grid):
        assert source.grid is not None
        values = in_file_order(data)
        if source.transposed:
            values = values.T
        return {source.grid: values.reshape(arrays[source.grid].shape)}

    by_array: dict[tuple[str, int], dict[int, Floats]] = {}
    for channel, values in data.channels.items():
        name, axis, row = source.slots[channel]
        by_array.setdefault((name, axis), {})[row] = values
    changed = {}
    for (name, axis), results in by_array.items():
        shape = arrays[name].shape
        if data.origin.resampled:
            rows = np.array(list(results.values()))
        else:
            rows = as_floats(rows_along(arrays[name], axis))
            for row, values in results.items():
                rows[row] = on_file_rows(data, values, rows[row])
        changed[name] = from_rows(rows, shape, axis)
    if data.origin.resampled:
        changed |= _new_sampling(data, source, arrays)
    return changed


def _new_sampling(series: Series, source: ArraySource, arrays: Arrays) -> Arrays:
    changed: Arrays = {}
    hertz = (series.fs or 1.0) / SECONDS.get(series.unit or "s", 1.0)
    for name, value in ((source.rate, hertz), (source.step, 1 / hertz)):
        if name is not None:
            changed[name] = np.full(arrays[name].shape, value)
    if source.time is not None:
        times = series.time * (conversion(series.unit, source.time_unit) or 1.0)
        changed[source.time] = times.reshape([-1 if side > 1 else 1 for side in arrays[source.time].shape])
    if left := [quoted(name) for name in source.slots if name not in series.channels]:
        warn(f"Only the filtered channels are at the new rate. These are not: {listed(left, 3)}.")
    return changed


def new_arrays(data: Series | Grid) -> Arrays:
    """Each channel under its name with t and Fs, or the grid with x and y."""
    if isinstance(data, Grid):
        (name,) = variable_names([data.name], ("x", "y"))
        if data.spacing is None:
            return {name: data.values}
        return {name: data.values, "x": data.x, "y": data.y}
    sampling: Arrays = {}
    if data.fs is not None:
        in_seconds = data.unit in (None, "s")
        time_name = "t" if in_seconds else variable_names([f"t_{data.unit}"])[0]
        sampling[time_name] = data.time
        if in_seconds and data.regular:
            sampling["Fs"] = np.array(data.fs)
    return dict(zip(variable_names(data.channels, sampling), data.channels.values(), strict=True)) | sampling


def variable_names(titles: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Distinct names of letters, digits and underscores, which MATLAB, Python and netCDF all accept."""
    used, names = set(taken), []
    for number, title in enumerate(titles, 1):
        name = re.sub(r"[^A-Za-z0-9]+", "_", in_ascii(title)).strip("_")[:_LONGEST_NAME] or f"channel_{number}"
        if not name[0].isalpha():
            name = f"v{name}"
        while name in used:
            name = f"{name}_{number}"
        used.add(name)
        names.append(name)
    return names
