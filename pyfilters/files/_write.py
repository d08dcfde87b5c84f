"""Results as a file: look the format up, and hand it the values."""

import io
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import FilterError
from .._warnings import warn
from ..data import Applied, Grid, Series, listed, quoted
from .formats import (
    FORMATS,
    Columns,
    Format,
    Holds,
    check_held,
    described,
    original_format,
    stack_of,
    without_unit,
    writable,
)

ORIGINAL = "original"
_PARTS = ("filtered", "residual", "both")


def write_series(
    series: Series,
    filtered: Mapping[str, ArrayLike] | Series | None = None,
    *,
    format: str = "csv",
    extra: Mapping[str, ArrayLike] | None = None,
) -> bytes:
    """The bytes of a file that holds a series, or its channels before and after filtering.

    Parameters
    ----------
    series : Series
        The data as they were read. Without ``filtered``, this series itself is written.
    filtered : mapping of str to array_like, or Series, optional
        The results: an array as long as the series for some of its channels, or what ``design.filter`` returned.
    format : str
        "csv" and "xlsx" have one header row, then the source's rows: the time as the source spelled it, and each
        channel beside ``<channel> (filtered)``, at full precision. A resampled result stands alone.
        "original" is the source file with only the filtered values replaced. Other formats, such as "wav", hold
        the results alone.
    extra : mapping of str to array_like, optional
        More columns for "csv" and "xlsx", such as standard errors, each as long as the results.

    Returns
    -------
    bytes
        The file. Text is UTF-8, with the source's separator and decimal mark; "original" keeps its encoding too.

    Examples
    --------
    >>> import pyfilters as pf
    >>> series = pf.read_series(b"# Tank 3\\ntime (s);level\\n0;1,5\\n1;2,5\\n")
    >>> print(pf.write_series(series, {"level": [1.75, 2.25]}).decode(), end="")
    time (s);level;level (filtered)
    0;1,5;1,75
    1;2,5;2,25
    """
    return joined(series_parts(series, filtered, format, extra))


def series_parts(
    series: Series,
    filtered: Mapping[str, ArrayLike] | Series | None,
    format: str,
    extra: Mapping[str, ArrayLike] | None,
) -> Iterator[bytes]:
    """What ``write_series`` gives, in parts as they are made."""
    chosen = _chosen_format(format, series, "series")
    result = _in_source_order(_result(series, filtered))
    if chosen.piecewise:
        return piecewise_parts(chosen, [result])
    check_held(chosen, result)
    if format == ORIGINAL:
        return _parts(_stored(chosen.load().write_series(result), chosen, result))
    if not chosen.compares:
        return _parts(chosen.load().write_series(result))
    comparable = filtered is not None and np.array_equal(result.time, series.time)
    more = {str(name): _column(name, values, result, "extra") for name, values in (extra or {}).items()}
    before = series if comparable else None
    return _parts(chosen.load().write_columns(Columns(result, before, more, series.channel_units)))


def piecewise_parts(format: Format, results: Iterable[Series]) -> Iterator[bytes]:
    """The parts of a file whose channels come a few at a time."""

    def checked(result: Series) -> Series:
        check_held(format, result)
        return result

    return _parts(format.load().write_pieces(map(checked, results)))


def joined(parts: Iterable[bytes]) -> bytes:
    """The parts as one. Unlike ``b"".join``, this never holds them twice."""
    output = io.BytesIO()
    output.writelines(parts)
    return output.getvalue()


def _parts(written: bytes | Iterator[bytes]) -> Iterator[bytes]:
    return iter([written]) if isinstance(written, bytes) else written


def _in_source_order(result: Series) -> Series:
    """A series has its likeliest signal first, but a file keeps the order of its source."""
    places = {name: place for place, (name, _) in enumerate(result.columns)}
    names = sorted(result.channels, key=lambda name: places.get(name, len(places)))
    return replace(result, channels={name: result.channels[name] for name in names})


def write_grid(
    grid: Grid, filtered: ArrayLike | Grid | None = None, *, format: str | None = None, part: str = "filtered"
) -> bytes:
    """The bytes of a file that holds a grid's result, on the input's own coordinates and in its order.

    Parameters
    ----------
    grid : Grid
        The data as they were read. Without ``filtered``, this grid itself is written.
    filtered : array_like or Grid, optional
        The result, of the grid's shape.
    format : str, optional
        "xyz", "matrix", "surfer", "esri", "xlsx", "stations" for a grid that was made from some, or a binary format.
        By default, the one that the grid was read from, at full precision. "original" is the source file with only
        its values replaced.
        One map of a file that holds several is written alone, with a warning. The page and the command filter all.
    part : {"filtered", "residual", "both"}
        The residual is the input less the result. "both", for XYZ, gives the input too. A workbook holds all three.

    Returns
    -------
    bytes
        The file.

    Examples
    --------
    >>> import pyfilters as pf
    >>> grid = pf.Grid.from_array([[1, 2], [3, 4]], spacing=10)
    >>> print(pf.write_grid(grid, grid.values / 2, format="matrix").decode(), end="")
    0.5,1
    1.5,2
    """
    result, stack = _grid_result(grid, filtered), stack_of(grid)
    if stack is not None and (format or grid.format) == grid.origin.format == "geotiff":
        warn(f'Only {quoted(grid.name)} is saved. With format="original", the other bands are kept beside it.')
        grid = replace(grid, origin=replace(grid.origin, kept=replace(grid.origin.kept, stack=None)))
    return joined(grid_parts([(grid, result)], format, part))


def holds_maps(format: str | None, grid: Grid) -> bool:
    """Whether a format has room for all the maps of a grid's file."""
    return Holds.MAPS in _chosen_format(format or grid.format, grid, "grid").holds


def grid_parts(maps: Iterable[tuple[Grid, Grid]], format: str | None, part: str) -> Iterator[bytes]:
    """A file of some maps, each given before and after filtering. Only a format that ``holds_maps`` takes several."""
    pairs = iter(maps)
    grid, result = next(pairs)
    chosen = _chosen_format(format or grid.format, grid, "grid")
    if part not in _PARTS:
        raise FilterError(f"{part!r} is not a part of the result. Choose {', '.join(_PARTS)}.", parameter="part")
    if part == "both" and (format == ORIGINAL or not chosen.compares):
        remedy = "Save the filtered and the residual apart, or choose xyz or xlsx."
        raise FilterError(f"The {format or chosen.key} format holds one grid. {remedy}", parameter="part")
    check_held(chosen, result)
    module, stack = chosen.load(), stack_of(grid)
    if Holds.MAPS in chosen.holds:
        parts = (_part(before, after, part) for before, after in itertools.chain([(grid, result)], pairs))
        return _parts(module.write_maps(parts if chosen.key == grid.origin.format else map(_named_by_layer, parts)))
    if stack is not None:
        shown = quoted(_named_by_layer(grid).name)
        warn(f"{chosen.title} holds one map, so only {shown} of the {stack.count:,} is saved. netCDF holds them all.")
    if format == ORIGINAL and hasattr(module, "write_original") and grid.origin.kept is not None:
        return _parts(_stored(module.write_original(_part(grid, result, part)), chosen, grid))
    if not chosen.compares:
        return _parts(module.write_grid(_part(grid, result, part)))
    title = f"{grid.name} (filtered)"
    if result.value_unit != grid.value_unit:
        title = f"{described(without_unit(grid.name, grid.value_unit), result)} (filtered) [{result.value_unit}]"
    layers = {"input": grid, "filtered": replace(result, name=title)}
    if part != "filtered" or result.value_unit == grid.value_unit:
        layers["residual"] = replace(grid, values=grid.values - result.values, name=f"{grid.name} (residual)")
    return _parts(module.write_layers(grid, layers, part))


def _named_by_layer(grid: Grid) -> Grid:
    stack = stack_of(grid)
    return replace(grid, name=f"{grid.name} {stack.label}") if stack and stack.label else grid


def _part(grid: Grid, result: Grid, part: str) -> Grid:
    """The result or the residual, on the nodes and at any stations that the grid was made from."""
    values, stations, history = result.values, grid.stations, result.origin.history
    if stations is not None:
        at_stations = result.at(stations.x, stations.y)
        if part == "residual":
            at_stations = stations.values - at_stations
        stations = replace(stations, values=at_stations)
    if part == "residual":
        values = grid.values - values
        history += (Applied("the result subtracted from the input", new_name="Residual"),)
    return replace(result, values=values, stations=stations, origin=replace(grid.origin, history=history))


def _stored(content: bytes, format: Format, data: Series | Grid) -> bytes:
    """Text in the encoding of the file that the data came from."""
    own = not format.binary and format.key == data.origin.format
    return data.origin.text_form.stored(content) if own else content


def _chosen_format(key: object, data: Series | Grid, kind: str) -> Format:
    own = original_format(data)
    if key == ORIGINAL:
        return own or FORMATS["csv" if kind == "series" else "xyz"]
    formats = {format.key: format for format in writable(kind)}
    if own is not None:
        formats[own.key] = own
    if isinstance(data, Grid) and data.stations is not None:
        formats["stations"] = FORMATS["stations"]
    if isinstance(key, str) and key in formats:
        return formats[key]
    choices = ", ".join([*formats, ORIGINAL])
    message = f"There is no format {quoted(str(key))} in which this {kind} can be saved. Choose {choices}."
    raise FilterError(message, parameter="format")


def _result(series: Series, filtered: Mapping[str, ArrayLike] | Series | None) -> Series:
    """The results as a series that has only the filtered channels."""
    if filtered is None:
        return series
    if isinstance(filtered, Series):
        return filtered
    if not isinstance(filtered, Mapping) or not filtered or not set(filtered) <= set(series.channels):
        known = listed(list(map(quoted, series.channels)))
        raise FilterError(f"Give the filtered values of one or more of the channels {known}.", parameter="filtered")
    return series.with_channels({name: _column(name, values, series, "filtered") for name, values in filtered.items()})


def _column(name: str, values: ArrayLike, series: Series, keyword: str) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    if array.shape != series.time.shape:
        message = f"The {keyword} {quoted(str(name))} has shape {array.shape}, not {series.time.shape}."
        raise FilterError(f"{message} Filter the whole channel.", parameter=keyword)
    return array


def _grid_result(grid: Grid, filtered: ArrayLike | Grid | None) -> Grid:
    if filtered is None:
        return grid
    result = filtered if isinstance(filtered, Grid) else replace(grid, values=np.asarray(filtered, dtype=np.float64))
    if result.values.shape != grid.values.shape:
        message = f"The result has the shape {result.values.shape} and the grid {grid.values.shape}."
        raise FilterError(f"{message} Give this grid's result.", parameter="filtered")
    return result
