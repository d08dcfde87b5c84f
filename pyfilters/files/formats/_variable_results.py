"""A result as named arrays, for MATLAB and NumPy files."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..._arrays import Floats
from ..._units import SECONDS, conversion
from ...data import Grid, Series
from ._fidelity import cannot_hold, left_behind, name_unfiltered
from ._results import in_ascii, in_file_order, on_file_rows, stack_of
from ._samples import as_floats, from_rows, rows_along
from ._variables import Arrays, ArraySource

Results = Series | Sequence[Grid]

_COUNT = re.compile(r"(?i)(^|\.)(n|l|len(gth)?|.*(pn?ts|points|samp(le)?s?|frames|count))$")  # of the samples
_LONGEST_NAME = 60  # MATLAB allows 63, and a number may be added


def own_source(results: Results, format: str) -> ArraySource | None:
    """What the reader kept, if the data are those of a file of arrays in this format."""
    data = results if isinstance(results, Series) else results[0]
    source = data.origin.kept
    if not isinstance(source, ArraySource) or data.origin.format != format:
        return None
    if isinstance(data, Grid):
        return None if source.grid is None else source
    return source if data.channels.keys() <= source.slots.keys() else None


def changed_arrays(data: Results, source: ArraySource, arrays: Arrays) -> Arrays:
    """Those of the file's arrays that the result replaces, in their own shapes."""
    if not isinstance(data, Series):
        maps = {
            grid.origin.kept.grid: in_file_order(grid).T if grid.origin.kept.transposed else in_file_order(grid)
            for grid in data
        }
        name_unfiltered(stack_of(data[0]), maps)
        return {name: values.reshape(arrays[name].shape) for name, values in maps.items()}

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
    elif series.time[0]:
        cannot_hold("This file", "the time of the first sample")
    name, axis, _ = source.slots[next(iter(series.channels))]
    old_count = arrays[name].shape[axis]
    for other, array in arrays.items():
        if other not in changed and array.size == 1 and _COUNT.search(other) and array.item() == old_count:
            changed[other] = np.full(array.shape, float(series.time.size))
    unfiltered = (each for each in source.slots if each not in series.channels)
    left_behind(unfiltered, "Not filtered, so not at the result's times")
    others = arrays.keys() - changed.keys() - {slot[0] for slot in source.slots.values()}
    left_behind(sorted(others), "Copied as they were, so any place or count in them is that of the old samples")
    return changed


def new_arrays(data: Results) -> Arrays:
    """Each channel under its name with t and Fs, or the grid with x and y."""
    if not isinstance(data, Series):
        names = variable_names([grid.name for grid in data], ("x", "y"))
        nodes = {} if data[0].spacing is None else {"x": data[0].x, "y": data[0].y}
        return {name: grid.values for name, grid in zip(names, data, strict=True)} | nodes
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
