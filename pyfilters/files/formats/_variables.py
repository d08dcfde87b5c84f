"""Arrays with nothing but names, as MATLAB and NumPy keep them: which is the data, and which give its rate or place."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import SECONDS, format_number, unit_named
from ...data import GREATEST_SCALE, LEAST_SCALE, Guess, check_shape, evened, quoted
from .._loaded import Raster, Signals, Stack
from .._options import Options
from ._choices import choose
from ._faults import check_count
from ._samples import as_floats, node_positions, rows_along

Arrays = dict[str, NDArray[Any]]

# Each is matched against the end of a name, so that a field of a structure counts too.
_RATE = r"fs|f_s|sr|srate|sfreq|fsamp(le)?|rate|freq_?s|samp(le|ling)?_?(rate|freq(uency)?)"
_STEP = r"dt|ts|delta_?t|time_?step|samp(le|ling)?_?(interval|period)"
_TIME = r"(t|tt|times?|time_?(stamps?|vec(tor)?|axis)|t_?(vec|axis))(_(?P<unit>[a-z]+))?"
_X, _Y = r"xx?|lons?|longitudes?|eastings?", r"yy?|lats?|latitudes?|northings?"
# With nothing else to go by, a matrix this large and no more oblong than this is a grid. Recordings are far longer.
_SMALLEST_GRID_SIDE = 32
_MOST_OBLONG_GRID = 8
_SAME_RATE = 0.01  # a vector of times and a stated rate that differ by less than this share agree
_LAYOUTS = (("Each column is a channel", "columns"), ("Each row is a channel", "rows"))
_COUNT_SLACK = 0.25  # of a step: limits that span as many steps as there are nodes are the cells' edges


@dataclass(frozen=True)
class ArraySource:
    """The file, and where in its arrays the data lie."""

    data: bytes
    slots: dict[str, tuple[str, int, int]]  # for each channel: its array, that array's axis of time, and its row
    time: str | None = None
    time_unit: str | None = None
    rate: str | None = None
    step: str | None = None
    grid: str | None = None
    transposed: bool = False
    stack: Stack | None = None


def interpret_arrays(data: bytes, arrays: Arrays, options: Options, title: str) -> Signals | Raster:
    """``arrays`` are the file's real numbers by name."""
    names = [name for name, array in arrays.items() if array.size > 1]
    if not names:
        message = f"This {title} file holds no array of real numbers. Save the data as a plain vector or matrix."
        raise ReadError(message, parameter="source")
    usual = max(names, key=lambda name: _merit(name, arrays))
    name, guesses = choose("variable", "variable", names, options.variable, usual)
    check_count(title, arrays[name].size, "Save a part of it.")
    if options.kind == "grid" or (options.kind is None and _is_grid(name, arrays, options)):
        alike = [each for each in names if arrays[each].shape == arrays[name].shape and _is_a_map(each, arrays)]
        layers = dict.fromkeys([each for each in names if each in (name, *alike)], ("",))

        def raster(variable: str, _: int) -> Raster:
            found = _raster(data, variable, arrays, title)
            assert isinstance(found.kept, ArraySource)
            return replace(found, kept=replace(found.kept, stack=Stack(layers, raster, options, variable)))

        return replace(raster(name, 0), guesses=guesses)
    signals = _signals(data, name, arrays, options)
    return replace(signals, guesses=(*guesses, *signals.guesses))


def _merit(name: str, arrays: Arrays) -> tuple[bool, int, bool]:
    """How likely an array is to be the data: it is no axis, it is large, and it is not called x."""
    return not _is_axis(name, arrays), arrays[name].size, not _matches(_X, name)


def _is_a_map(name: str, arrays: Arrays) -> bool:
    """Whether a matrix holds measurements, and not the places of its nodes or a mask."""
    return not _matches(f"{_X}|{_Y}|.*mask.*", name) and not np.isin(arrays[name], (0, 1)).all()


def _matches(pattern: str, name: str) -> re.Match[str] | None:
    return re.fullmatch(pattern, name.rpartition(".")[2], re.IGNORECASE)


def _is_vector(array: NDArray[Any]) -> bool:
    return array.size == max(array.shape, default=0)


def _is_axis(name: str, arrays: Arrays) -> bool:
    if _matches(_TIME, name):
        return _is_vector(arrays[name])
    return _matches(f"{_X}|{_Y}", name) is not None and _line_of(arrays[name]) is not None


def _line_of(array: NDArray[Any]) -> tuple[Floats, int | None] | None:
    """The steadily rising or falling values of a vector, or of a mesh with the axis along which they change."""
    if _is_vector(array):
        line, axis = array.ravel(), None
    elif array.ndim == 2 and (array == array[0]).all():
        line, axis = array[0], 1
    elif array.ndim == 2 and (array == array[:, :1]).all():
        line, axis = array[:, 0], 0
    else:
        return None
    values = as_floats(line)
    steady = (values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all()
    return (values, axis) if steady else None


def _nearest(pattern: str, beside: str, arrays: Arrays, sizes: tuple[int, ...]) -> str | None:
    """Another array that is so named and of one of these sizes; one in the same structure if there is a choice."""
    names = [name for name in arrays if name != beside and _matches(pattern, name) and arrays[name].size in sizes]
    parent = beside.rpartition(".")[0]
    return min(names, key=lambda name: name.rpartition(".")[0] != parent, default=None)


def _scalar(pattern: str, beside: str, arrays: Arrays) -> tuple[str | None, float | None]:
    """The name and the value of a usable lone number that is so named."""
    name = _nearest(pattern, beside, arrays, (1,))
    if name is not None:
        value = float(as_floats(arrays[name].ravel())[0])
        if abs(value) < GREATEST_SCALE:
            return name, value
    return None, None


def _is_grid(name: str, arrays: Arrays, options: Options) -> bool:
    shape = arrays[name].squeeze().shape
    if len(shape) != 2 or options.gives("fs", "channels", "layout", "time_column"):
        return False
    if options.gives("spacing") or _scalar("dx", name, arrays)[0] or _coordinates(name, arrays):
        return True
    if _nearest(_TIME, name, arrays, shape) or _scalar(f"{_RATE}|{_STEP}", name, arrays)[0]:
        return False
    return min(shape) >= _SMALLEST_GRID_SIDE and max(shape) <= _MOST_OBLONG_GRID * min(shape)


def _signals(data: bytes, name: str, arrays: Arrays, options: Options) -> Signals:
    array = arrays[name]
    time = _time_name(name, arrays, options)
    time_size = None if time is None else arrays[time].size
    axis, layout_guesses = _time_axis(name, array, time_size, options)
    count = array.shape[axis]
    if time_size != count:
        time = None

    slots = {}
    if _is_vector(array):
        vectors = [each for each, other in arrays.items() if other.size == count and _is_vector(other) and each != time]
        vectors = [name, *(each for each in vectors if each != name and not _matches(_TIME, each))]
        slots = {each: (each, int(np.argmax(arrays[each].shape)), 0) for each in vectors}
        channels = {each: as_floats(arrays[each].ravel()) for each in vectors}
    else:
        labels = _row_labels(name, array.shape, axis)
        slots = {label: (name, axis, row) for row, label in enumerate(labels)}
        channels = dict(zip(labels, as_floats(rows_along(array, axis)), strict=True))
    chosen = (name,) if options.variable is not None and name in channels else None
    signals = Signals(channels, default_channels=chosen, guesses=layout_guesses)
    return _timed(signals, ArraySource(data, slots, time), name, arrays, options)


def _time_name(name: str, arrays: Arrays, options: Options) -> str | None:
    wanted, shape = options.time_column, arrays[name].shape
    if wanted is None:
        return _nearest(_TIME, name, {key: each for key, each in arrays.items() if _is_vector(each)}, shape)
    fitting = [key for key, each in arrays.items() if key != name and _is_vector(each) and each.size in shape]
    chosen, _ = choose("time_column", "vector of times", ["none", *fitting], wanted, "none")
    return None if chosen == "none" else chosen


def _time_axis(name: str, array: NDArray[Any], count: int | None, options: Options) -> tuple[int, tuple[Guess, ...]]:
    """The axis that is as long as the vector of times, or else the longest."""
    length = count if count and count > 1 else max(array.shape)
    axis = array.shape.index(length)
    if array.ndim != 2 or _is_vector(array):
        return axis, ()
    if options.layout is not None:
        layout, _ = choose("layout", "layout", ["columns", "rows"], options.layout, "columns")
        axis = int(layout == "rows")
    label, layout = _LAYOUTS[axis]
    text = f"{label} in {quoted(name)}, which is {array.shape[0]:,} × {array.shape[1]:,}."
    return axis, (Guess("layout", "Layout", layout, text, _LAYOUTS),)


def _row_labels(name: str, shape: tuple[int, ...], axis: int) -> list[str]:
    if len(shape) == 2:
        return [f"{name} {('column', 'row')[axis]} {number + 1}" for number in range(shape[1 - axis])]
    others = shape[:axis] + shape[axis + 1 :]
    return [f"{name} {'/'.join(str(each + 1) for each in index)}" for index in np.ndindex(others)]


def _timed(signals: Signals, source: ArraySource, name: str, arrays: Arrays, options: Options) -> Signals:
    """With the times of a vector named like t, or the rate of a number named like Fs or dt."""
    own = re.escape(name.rpartition(".")[2])
    patterns = [f"({words})_?{own}|{own}_?({words})" for words in (_RATE, _STEP)]  # such as fs_resp
    is_own = any(_scalar(pattern, name, arrays)[0] for pattern in patterns)
    (rate_name, rate), (step_name, step) = (
        _scalar(each, name, arrays) for each in (patterns if is_own else (_RATE, _STEP))
    )
    source = replace(source, rate=rate_name, step=step_name)
    fs, stated_by = rate, rate_name
    if step and not rate:
        fs, stated_by = 1 / step, step_name
    if fs is not None and LEAST_SCALE < fs < GREATEST_SCALE:
        signals = replace(signals, fs=fs, source=f"the variable {stated_by}")
    if source.time is None:
        longer = None if is_own or signals.fs is None else _longer_neighbour(name, arrays)
        if longer is not None:
            doubt = f"The rate is that of {quoted(str(stated_by))}, which may be meant for the longer {quoted(longer)}."
            signals = replace(signals, warnings=(f"{doubt} Give the rate if so.",))
        return replace(signals, kept=source)

    times = as_floats(arrays[source.time].ravel())
    named = _matches(_TIME, source.time)
    unit = unit_named(options.time_unit or (named and named["unit"]) or "")
    if unit is None and signals.fs is not None:
        with np.errstate(all="ignore"):
            steps_per_sample = float(np.median(np.abs(np.diff(times)))) * signals.fs
        unit = next((each for each in SECONDS if abs(steps_per_sample * SECONDS[each] - 1) < _SAME_RATE), None)
        if unit is None:
            doubt = f"{quoted(source.time)} does not fit the rate of {format_number(signals.fs)} Hz, and is not used."
            return replace(signals, warnings=(doubt,), kept=replace(source, time=None))
    told = f"in {unit}" if unit else "which is taken to be in seconds"
    text = f"Time comes from {quoted(source.time)}, {told}."
    unit = unit or "s"
    guess = Guess("time_unit", "Time is in", unit, text, tuple((each, each) for each in SECONDS))
    kept = replace(source, time_unit=unit)
    return replace(signals, times=times, unit=unit, guesses=(*signals.guesses, guess), kept=kept)


def _longer_neighbour(name: str, arrays: Arrays) -> str | None:
    """A longer record beside this one. The items of one cell array are trials, which share their rate."""
    parent, stem = name.rpartition(".")[0], name.partition("{")[0]
    beside = (each for each in arrays if each.rpartition(".")[0] == parent and each.partition("{")[0] != stem)
    return next((each for each in beside if max(arrays[each].shape, default=0) > max(arrays[name].shape)), None)


def _coordinates(name: str, arrays: Arrays) -> tuple[dict[str, Floats], bool] | None:
    """x and y by their names, and whether x runs down the rows."""
    shape = arrays[name].squeeze().shape
    names = [_nearest(pattern, name, arrays, (*shape, arrays[name].size)) for pattern in (_X, _Y)]
    lines = {each: _line_of(arrays[each]) for each in names if each is not None}
    found = [line for line in lines.values() if line is not None]
    if len(found) < 2:
        return None
    (x, x_axis), (y, _) = found
    transposed = x_axis == 0 or (y.size, x.size) != shape
    if transposed and (x.size, y.size) != shape:
        return None
    return dict(zip(lines, (x, y), strict=True)), transposed


def _raster(data: bytes, name: str, arrays: Arrays, title: str) -> Raster:
    array = arrays[name].squeeze()
    if array.ndim != 2:
        shape = " × ".join(f"{side:,}" for side in arrays[name].shape)
        message = f"{quoted(name)} is {shape}, and a grid is a matrix. Choose another variable, or read it as a series."
        raise ReadError(message, parameter="variable")
    check_shape(array.shape[1], array.shape[0])
    kept = ArraySource(data, {}, grid=name)
    if found := _coordinates(name, arrays):
        lines, transposed = found
        if transposed:
            array = array.T
        x_name, y_name = lines
        (x, x_doubts), (y, y_doubts) = (evened(line, key, arrays[key].dtype) for key, line in lines.items())
        return Raster(
            as_floats(array),
            x,
            y,
            axis_names=(x_name, y_name),
            name=name,
            guess_missing=True,
            warnings=(*x_doubts, *y_doubts),
            kept=replace(kept, transposed=transposed),
        )
    across = _stated_nodes("x", name, arrays, array.shape[1], title)
    down = _stated_nodes("y", name, arrays, array.shape[0], title)
    return Raster(as_floats(array), across, down, name=name, guess_missing=True, kept=kept)


def _stated_nodes(letter: str, name: str, arrays: Arrays, count: int, title: str) -> Floats | None:
    """From numbers named like dx, xmin and xmax. The last two may be the outer edges of cells, and in either order."""
    step = _scalar(f"d{letter}", name, arrays)[1] or _scalar("dx|spacing|cell_?size", name, arrays)[1]
    if not step:
        return None
    first = _scalar(f"{letter}(_?min|0)", name, arrays)[1] or 0.0
    last = _scalar(f"{letter}_?max", name, arrays)[1]
    if last is not None:
        step = abs(step) if last > first else -abs(step)
        if abs((last - first) / step - count) < _COUNT_SLACK:
            first += step / 2
    return node_positions(first, step, count, title)
