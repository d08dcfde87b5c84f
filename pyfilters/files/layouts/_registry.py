"""Which layout a table has, and so whether it is a series or a grid."""

from dataclasses import replace
from typing import Any

from ..._errors import ReadError
from ..._vocabulary import is_time_name
from ...data import Guess, doubt, quoted
from ...data.columns import SeriesDraft, account, checked_unit, select_channels
from ...data.fields import Kind, as_given
from .._loaded import Raster
from .._options import Options
from ..text import Table
from ._columns import COLUMNS
from ._day_by_hour import DAY_BY_HOUR
from ._layout import Layout, unused_note
from ._matrix import MATRIX, resembles_a_map
from ._month_by_day import MONTH_BY_DAY
from ._point_signs import POINT_COLUMNS, may_list_points, must_list_points, resembles_stations
from ._points import POINTS
from ._rows import ROWS
from ._wrapped import WRAPPED
from ._year_by_month import YEAR_BY_MONTH
from ._years_across import YEARS_ACROSS

# A table has the first layout that recognises it. Those with the surest signs come first; any table has columns.
_ORDER: tuple[Layout[Any], ...] = (
    YEARS_ACROSS,
    MONTH_BY_DAY,
    YEAR_BY_MONTH,
    DAY_BY_HOUR,
    MATRIX,
    POINTS,
    WRAPPED,
    ROWS,
    COLUMNS,
)
_BY_KEY = {layout.key: layout for layout in _ORDER}

LAYOUTS = {layout.key: layout.title for layout in (COLUMNS, *_ORDER) if layout.kind == "series"}


def interpret(table: Table, options: Options) -> SeriesDraft | Raster:
    """The record or the raster that a table holds."""
    table, options = as_given(table, options)
    options = replace(options, kind=_given_kind(options), time_unit=checked_unit(options.time_unit, "time_unit"))
    layout, found = _choose(table, options)
    built = layout.build(table, found, options)
    if isinstance(built, Raster):
        return _as_raster(table, built)
    if layout is not COLUMNS:
        built = select_channels(built, options.channels)
        roles = dict(enumerate(account(replace(built, table=table))))
        unused = [
            one for one in table.fields if one.kind in (Kind.NUMBER, Kind.STAMP) and roles[one.index][1] == "other"
        ]
        built = replace(built, notes=(*built.notes, *unused_note(unused)))
    elif options.kind is None and built.labels is None and not _is_timed(built, table, options):
        built = _with_grid_warning(table, built)
    return _as_record(table, built, layout)


def _with_grid_warning(table: Table, record: SeriesDraft) -> SeriesDraft:
    """The record, with a warning if its columns could well be a grid."""
    if resembles_a_map(table):
        sign, label = "they are nameless and vary as smoothly as a map's", "Read it as a grid"
    elif len(table.numeric) >= POINT_COLUMNS and resembles_stations(table):
        sign, label = "x and y are spread as scattered stations are", "Grid them as stations"
    else:
        return record
    warning = doubt(f"The columns are read as channels, but {sign}.", (label, {"kind": "grid"}))
    return replace(record, notes=(*record.notes, warning))


def _is_timed(record: SeriesDraft, table: Table, options: Options) -> bool:
    """Whether a rate, a clock or a time's name leaves no doubt that the rows are samples."""
    axis = record.axis
    told = axis is not None and (axis.clock or axis.unit is not None or is_time_name(axis.columns[0].title))
    return told or options.gives("fs") or table.header.rate is not None


def _given_kind(options: Options) -> str | None:
    """The kind that the user asks for, by name or by a keyword that only one kind has."""
    if options.kind is not None:
        return options.kind
    if options.gives("format", "spacing", "max_distance", "x_column", "y_column", "value_column"):
        return "grid"
    return "series" if options.gives("time_column", "group_column", "hold", "layout") else None


def _choose(table: Table, options: Options) -> tuple[Layout[Any], Any]:
    layout = _given_layout(table, options)
    if layout is None:
        for candidate in _ORDER:
            if options.kind not in (None, candidate.kind):
                continue
            found = candidate.find(table, options, False)
            if found is not None:
                return candidate, found
        layout = POINTS if may_list_points(table) else MATRIX  # a grid was asked for, and neither is plain to see
    found = layout.find(table, options, True)
    if found is None:
        raise ReadError(f"{layout.needs} Choose another layout.", parameter="layout")
    return layout, found


def _given_layout(table: Table, options: Options) -> Layout[Any] | None:
    if options.kind == "grid":
        if options.format is not None:
            return MATRIX if options.format == MATRIX.key else POINTS
        if options.gives("max_distance", "x_column", "y_column", "value_column") or must_list_points(table):
            return POINTS
        return None
    if options.layout is None:
        return COLUMNS if options.gives("time_column", "group_column", "hold") else None
    if not isinstance(options.layout, str) or options.layout not in LAYOUTS:
        message = f"There is no layout {quoted(str(options.layout))}. Choose from {', '.join(LAYOUTS)}."
        raise ReadError(message, parameter="layout")
    return _BY_KEY[options.layout]


def _as_record(table: Table, record: SeriesDraft, layout: Layout[Any]) -> SeriesDraft:
    choices = tuple((title, key) for key, title in LAYOUTS.items())
    guess = Guess("layout", "Layout", layout.key, f"Layout: {layout.title.lower()}.", choices)
    separator = table.separator
    if separator == " ":  # spaces could not set off names that hold spaces, nor empty cells
        separator = ";" if table.decimal == "," else ","
    return replace(
        record,
        origin=replace(record.origin, separator=separator, decimal=table.decimal),
        guesses=(*table.guesses, guess, *record.guesses),
        notes=(*record.notes, *table.header.notes()),
        stated=table.header.rate,
        codes=table.header.codes,
        table=table,
    )


def _as_raster(table: Table, raster: Raster) -> Raster:
    return replace(
        raster,
        guesses=(*table.guesses, *raster.guesses),
        notes=(*raster.notes, *table.short_row_notes),
        codes=table.header.codes,
        guess_missing=True,
    )
