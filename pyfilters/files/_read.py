"""From a file to a Series or a Grid, in four steps: identify, load, interpret, finish."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from .._errors import ReadError
from .._warnings import warn
from ..data import Grid, Guess, Series, TextForm, all_notes, is_from, quoted
from ..data.columns import SeriesDraft
from ..data.fields import Angles, ByColumn, Names
from ._loaded import Inner, Raster, Sheets, Signals
from ._options import Options
from .finish import finish_grid, finish_series, record_of
from .formats import FORMATS, Format, original_format, recognised
from .layouts import interpret
from .text import Source, Table, load_bytes, read_sheet, to_utf8

_KINDS = (("Series", "series"), ("Grid", "grid"))
_TEXT_GRIDS = {
    "xyz": "a list of points (XYZ)",
    "matrix": "a matrix",
    "surfer": "Surfer ASCII",
    "esri": "ESRI ASCII",
    "grass": "GRASS ASCII",
    "gxf": "Geosoft GXF",
}
_TABLE_GRIDS = ("xyz", "matrix")  # layouts of any table, which have no reader of their own
DEEPEST_ARCHIVE = 3  # a gzip file in a zip in a zip


def read_series(
    source: Source,
    *,
    encoding: str | None = None,
    separator: str | Sequence[str] | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
    header: bool | None = None,
    layout: str | None = None,
    time_column: Names | None = None,
    time_unit: str | None = None,
    day_first: bool | str | None = None,
    fs: float | None = None,
    unit: str | None = None,
    missing: float | Sequence[float] | None = None,
    channels: Names | None = None,
    sheet: str | int | None = None,
    angles: Angles | None = None,
    even: bool | None = None,
    flagged: bool | None = None,
    variable: str | None = None,
    group: str | None = None,
    member: str | int | None = None,
    partial: bool | None = None,
    names_line: int | None = None,
    first_line: int | None = None,
    roles: ByColumn | None = None,
    column_names: ByColumn | None = None,
    column_units: ByColumn | None = None,
    group_column: str | int | None = None,
    hold: bool | None = None,
    drop_impossible: bool | None = None,
) -> Series:
    """Read a series from a text table, a workbook, or a binary format such as WAV or EDF.

    Each keyword left as None is guessed from the content, and ``Series.guesses`` says how.

    Parameters
    ----------
    source : str, path or bytes
        The file's path, or its bytes. A pandas DataFrame is read as the same table in a file would be.
    encoding : str, optional
        Of the text, such as "utf-8" or "cp1252".
    separator : str or list of str, optional
        The mark between cells, or several; " " stands for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    skip_lines : int, optional
        Lines above the table and its names.
    header : bool, optional
        Whether the columns have names.
    layout : str, optional
        "columns", "year_by_month", "month_by_day", "day_by_hour", "years_across", "wrapped" or "rows".
    time_column : str, int or list, optional
        The names, or numbers from 1, of the columns that give the time. "none" ignores the file's times.
    time_unit : str, optional
        What the time column counts, such as "ms".
    day_first : bool or "year", optional
        The order of dates such as 01/02/03.
    fs : float, optional
        Samples per ``unit``, in place of the file's rate.
    unit : str, optional
        Of the axis, such as "s", "day" or "m". Without ``fs``, the file's rate is converted to it.
    missing : float or list of float, optional
        The numbers that mean missing. An empty list keeps every number.
    channels : str, int or list, optional
        The names, or numbers from 1, of the channels to read.
    sheet : str or int, optional
        The sheet of a workbook.
    angles : list of str, or mapping of str to float, optional
        The channels that are directions or phases, maybe each with its full turn. An empty list says that none is.
    even : bool, optional
        Where the stamps are uneven: True if the samples are even all the same, False if the stamps are true.
    flagged : bool, optional
        False drops the values that the file flags as having failed a quality check.
    variable : str, optional
        The array to read, in a file that holds several.
    group : str, optional
        The set of channels to read, in a file whose channels differ in rate or place.
    member : str or int, optional
        The file to read in an archive.
    partial : bool, optional
        True reads the whole part of a binary file that is cut short.
    names_line : int, optional
        The line that holds the columns' names, counted from 1. With 0, they have none.
    first_line : int, optional
        The line of the first row, counted from 1.
    roles : mapping, optional
        For columns by name or number from 1: "time", "signal", "group", or "other" to leave one alone.
    column_names, column_units : mapping, optional
        A new name, or a unit, for columns by name or number from 1.
    group_column : str or int, optional
        The column that tells tracks, stations or subjects apart. Each gets its own channels. "none" makes one record.
    hold : bool, optional
        True if each value holds until the next row, as in a log of changes.
    drop_impossible : bool, optional
        Whether to leave out rows whose stamps cannot be true. By default, those far outside the record are.

    Returns
    -------
    Series

    Raises
    ------
    ChoiceNeeded
        If the file can be read in two ways, and nothing in it tells which is right.
    ReadError
        If it cannot be read.

    Warns
    -----
    FilterWarning
        For each of ``Series.warnings``.

    Examples
    --------
    >>> import pyfilters as pf
    >>> series = pf.read_series(b"Sample rate: 250 Hz\\nECG\\n0.1\\n0.4\\n0.2\\n")
    >>> series.fs, list(series.channels)
    (250.0, ['ECG'])
    """
    keywords = dict(locals())
    data = _read(keywords.pop("source"), Options(kind="series", **keywords))
    assert isinstance(data, Series)
    return data


def read_grid(
    source: Source,
    *,
    format: str | None = None,
    spacing: float | Sequence[float] | str | None = None,
    unit: str | Sequence[str | None] | None = None,
    max_distance: float | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    value_column: str | int | None = None,
    missing: float | Sequence[float] | None = None,
    encoding: str | None = None,
    separator: str | Sequence[str] | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    variable: str | None = None,
    group: str | None = None,
    member: str | int | None = None,
    partial: bool | None = None,
    names_line: int | None = None,
    first_line: int | None = None,
    roles: ByColumn | None = None,
    column_names: ByColumn | None = None,
    column_units: ByColumn | None = None,
) -> Grid:
    """Read a grid from a table, an ASCII grid, or a binary format such as netCDF or GeoTIFF.

    Each keyword left as None is guessed from the content, and ``Grid.guesses`` says how.

    Parameters
    ----------
    source : str, path or bytes
        The file's path, or its bytes.
    format : str, optional
        "xyz" or "matrix" for a table in text or a workbook; or "surfer", "esri", "grass" or "gxf".
    spacing : float or pair of float, optional
        The distance between nodes along x and y, in ``unit``. Scattered stations are gridded at this spacing.
    unit : str or pair of str, optional
        Of x and y, such as "m", "km" or "degree".
    max_distance : float, optional
        For scattered stations: nodes further than this from any are blank, in ``unit``.
    x_column, y_column, value_column : str or int, optional
        In a list of points, each column's name, or its number from 1.
    missing : float or list of float, optional
        The numbers that mark blanks. An empty list keeps every number.
    encoding, separator, decimal, skip_lines, header, sheet, variable, group, member, partial : optional
        As for ``read_series``.
    names_line, first_line, roles, column_names, column_units : optional
        The same. The roles in a list of points are "x", "y", "value" and "other".

    Returns
    -------
    Grid

    Raises
    ------
    ReadError
        If the file cannot be read as a grid.

    Examples
    --------
    >>> import pyfilters as pf
    >>> grid = pf.read_grid(b"x,y,z\\n0,0,1\\n10,0,2\\n0,5,3\\n10,5,4\\n")
    >>> grid.values.tolist(), grid.spacing
    ([[1.0, 2.0], [3.0, 4.0]], (10.0, 5.0))
    """
    keywords = dict(locals())
    data = _read(keywords.pop("source"), Options(kind="grid", **keywords))
    assert isinstance(data, Grid)
    return data


def read_data(source: Source, *, kind: str | None = None, **keywords: Any) -> Series | Grid:
    """Read a series or a grid, whichever the file holds.

    Parameters
    ----------
    source : str, path or bytes
        The file's path, or its bytes.
    kind : {"series", "grid"}, optional
        Overrules the guess.
    **keywords
        Those of ``read_series`` and ``read_grid``. Any that only the other kind has are passed over.

    Returns
    -------
    Series or Grid

    Examples
    --------
    >>> import pyfilters as pf
    >>> type(pf.read_data(b"x,y,z\\n0,0,1\\n10,0,2\\n0,5,3\\n10,5,4\\n")).__name__
    'Grid'
    """
    if kind not in (None, "series", "grid"):
        raise ReadError(f'A file is read as "series" or "grid", not {quoted(str(kind))}.', parameter="kind")
    known = {option.name for option in fields(Options)}
    if unknown := [keyword for keyword in keywords if keyword not in known]:
        raise TypeError(f"read_data() got an unexpected keyword argument {unknown[0]!r}")
    data = _read(source, Options(kind=kind, **keywords))
    kind = "grid" if isinstance(data, Grid) else "series"
    guess = Guess("kind", "Kind of data", kind, f"The file is read as a {kind}.", _KINDS)
    return replace(data, guesses=(guess, *data.guesses))


def _read(source: Source, options: Options) -> Series | Grid:
    if is_from("pandas", source, "Series", "DataFrame") and options.kind != "grid":
        from ..data.labelled import read_labelled  # most programs, and the page, have no pandas

        return read_labelled(source, None, options).series
    data = _run_steps(load_bytes(source), options)
    for warning in data.warnings:
        warn(str(warning))
    return replace(data, notes=all_notes(data.guesses, data.notes))


def _run_steps(data: bytes, options: Options, depth: int = 0) -> Series | Grid:
    format, content, encoding = _identify(data, options)
    loaded = format.load().read(content, options)
    if isinstance(loaded, Inner):
        if depth == DEEPEST_ARCHIVE:
            raise ReadError("This archive holds archives within archives. Unpack it first.", parameter="source")
        inner = _run_steps(loaded.data, options, depth + 1)
        return replace(inner, guesses=(*loaded.guesses, *inner.guesses), notes=(*loaded.notes, *inner.notes))
    result = _finish(_interpret(loaded, options), format, options)
    origin = replace(result.origin, format=format.key)
    if encoding is not None:
        origin = replace(origin, text_form=TextForm.of(data, encoding.value))
        result = replace(result, guesses=(encoding, *result.guesses))
    result = replace(result, origin=origin)
    if isinstance(result, Grid):
        return _with_format(result, from_table=isinstance(loaded, Table | Sheets))
    return result


def _identify(data: bytes, options: Options) -> tuple[Format, bytes, Guess | None]:
    """The file's format, the bytes to give its reader, and the guess of a text's encoding."""
    asked = None if options.kind == "series" else options.format
    format = recognised(data, binary=True)
    if asked not in (None, *_TEXT_GRIDS, format and format.key):
        message = f"{quoted(str(asked))} is not a grid format. Choose {', '.join(_TEXT_GRIDS)}."
        raise ReadError(message, parameter="format")
    if format is not None:
        return format, data, None
    text, encoding = to_utf8(data, options.encoding)
    if asked is None:
        format = recognised(text, binary=False)
    elif asked not in _TABLE_GRIDS:
        format = FORMATS[asked]
    if format is None or (options.kind == "series" and format.key in _TEXT_GRIDS):
        format = FORMATS["csv"]
    return format, text, encoding


def _interpret(loaded: Signals | Raster | Sheets | Table, options: Options) -> SeriesDraft | Raster:
    if isinstance(loaded, Sheets):
        loaded = read_sheet(loaded, options)
    if isinstance(loaded, Table):
        return interpret(loaded, options)
    if isinstance(loaded, Signals):
        return record_of(loaded, options)
    return loaded


def _finish(found: SeriesDraft | Raster, format: Format, options: Options) -> Series | Grid:
    kind = "grid" if isinstance(found, Raster) else "series"
    if options.kind not in (None, kind):
        message = f"This file ({format.title}) holds a {kind}, not a {options.kind}. Open it as a {kind}."
        raise ReadError(message, parameter="kind")
    return finish_grid(found, options) if isinstance(found, Raster) else finish_series(found, options)


def _with_format(grid: Grid, *, from_table: bool) -> Grid:
    """The grid with the format that it is saved in, and a guess that offers other ways to read it."""
    read_as = grid.origin.format
    if from_table:
        read_as = "matrix" if grid.layout.points is None and grid.stations is None else "xyz"
    if grid.origin.format == "csv":
        grid = replace(grid, origin=replace(grid.origin, format=read_as))
    if read_as in _TEXT_GRIDS:
        choices = tuple((label[0].upper() + label[1:], key) for key, label in _TEXT_GRIDS.items())
        guess = Guess("format", "Format", read_as, f"The file is read as {_TEXT_GRIDS[read_as]}.", choices)
        grid = replace(grid, guesses=(guess, *grid.guesses))
    return replace(grid, format=(original_format(grid) or FORMATS["xyz"]).key)
