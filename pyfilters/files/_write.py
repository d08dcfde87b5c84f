"""Results as a file: look the format up, and hand it the values."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import FilterError
from ..data import Grid, Series, listed, quoted
from .formats import FORMATS, Columns, Format, original_format, writable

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
    chosen = _chosen_format(format, series, "series")
    result = _result(series, filtered)
    if format == ORIGINAL:
        return _stored(chosen.load().write_series(result), chosen, result)
    if not chosen.compares:
        return bytes(chosen.load().write_series(result))
    comparable = filtered is not None and np.array_equal(result.time, series.time)
    more = {str(name): _column(name, values, result, "extra") for name, values in (extra or {}).items()}
    before = series if comparable else None
    return bytes(chosen.load().write_columns(Columns(result, before, more)))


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
    chosen = _chosen_format(format or grid.format, grid, "grid")
    if part not in _PARTS:
        raise FilterError(f"{part!r} is not a part of the result. Choose {', '.join(_PARTS)}.", parameter="part")
    if part == "both" and (format == ORIGINAL or not chosen.compares):
        remedy = "Save the filtered and the residual apart, or choose xyz or xlsx."
        raise FilterError(f"The {format or chosen.key} format holds one grid. {remedy}", parameter="part")
    result = _grid_result(grid, filtered)
    layers = {"filtered": result.values, "residual": grid.values - result.values, "input": grid.values}
    module = chosen.load()
    if format == ORIGINAL and hasattr(module, "write_original") and grid.origin.kept is not None:
        return _stored(module.write_original(_part(grid, result, part)), chosen, grid)
    if chosen.compares:
        return bytes(module.write_layers(grid, layers, part))
    return bytes(module.write_grid(_part(grid, result, part)))


def _part(grid: Grid, result: Grid, part: str) -> Grid:
    """The result or the residual, on the nodes and at any stations that the grid was made from."""
    values, stations = result.values, grid.stations
    if stations is not None:
        at_stations = result.at(stations.x, stations.y)
        if part == "residual":
            at_stations = stations.values - at_stations
        stations = replace(stations, values=at_stations)
    if part == "residual":
        values = grid.values - values
    return replace(result, values=values, stations=stations, origin=grid.origin)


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
