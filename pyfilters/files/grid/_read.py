"""From a file to a Grid, or to whichever of a Series and a Grid it holds."""

import inspect
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..._errors import ReadError
from .._decode import Source, load_bytes, to_utf8
from .._guess import Guess, quoted
from .._read import read_series, series_from_table
from .._series import Series
from .._settings import stated_missing
from .._table import Table, read_table
from .._wav import is_wav
from .._xlsx import is_workbook
from ._axes import settle_axes
from ._codes import blank_codes
from ._columns import named_coordinates
from ._grid import Grid
from ._kind import is_matrix, lists_points
from ._lattice import Lattice
from ._matrix import read_matrix
from ._rasters import raster_format, read_esri, read_grass, read_surfer
from ._xyz import find_coordinates, read_xyz

FORMATS = {
    "xyz": "a list of points (XYZ)",
    "matrix": "a matrix",
    "surfer": "Surfer ASCII",
    "esri": "ESRI ASCII",
    "grass": "GRASS ASCII",
}
_TABLE_KEYWORDS = ("encoding", "separator", "decimal", "skip_lines", "header", "sheet")
_OTHER_GRIDS = (
    (rb"DS[BR]B", "a binary Surfer grid"),
    (rb"(.*\n)?#(POINTS|ROWS)\s", "a Geosoft GXF grid"),
    (rb"(.*\n)?@[^\n]*,\s*GRID\s*,", "a ZMAP grid"),
    (rb"\s*-996 +\d+ +[\d.]+ +[\d.]+\s*\n", "an IRAP grid"),
)


def read_grid(
    source: Source,
    *,
    format: str | None = None,
    spacing: float | Sequence[float] | str | None = None,
    unit: str | Sequence[str | None] | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    value_column: str | int | None = None,
    missing: float | Sequence[float] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
) -> Grid:
    """Read a grid from a path or from bytes. Each keyword left as None is guessed, and ``Grid.notes`` says how.

    ``format`` is "xyz", "matrix", "surfer", "esri" or "grass"; the first two may be text or xlsx. ``spacing`` and
    ``unit`` are one value or a pair for x and y. Columns are given by name or by number from 1. ``missing`` lists the
    numbers that mark blanks; an empty list keeps every number.
    """
    options = dict(locals())
    return _Reader(load_bytes(options.pop("source")), options).grid()


def read_data(source: Source, *, kind: str | None = None, **keywords: Any) -> Series | Grid:
    """Read a series or a grid, whichever the file holds. ``kind``, "series" or "grid", overrules the guess.

    The keywords are those of ``read_series`` and ``read_grid``; any that only the other kind has are passed over.
    """
    if kind not in (None, "series", "grid"):
        raise ReadError(f'A file is read as "series" or "grid", not {quoted(str(kind))}.', parameter="kind")
    for_series, for_grid = (list(inspect.signature(read).parameters)[1:] for read in (read_series, read_grid))
    if unknown := [keyword for keyword in keywords if keyword not in for_series + for_grid]:
        raise TypeError(f"read_data() got an unexpected keyword argument {unknown[0]!r}")
    reader = _Reader(load_bytes(source), {keyword: keywords.get(keyword) for keyword in for_grid})
    kind = kind or reader.guess_kind(keywords)
    data = (
        reader.grid() if kind == "grid" else reader.series({keyword: keywords.get(keyword) for keyword in for_series})
    )
    guess = Guess(
        "kind", "Kind of data", kind, f"The file is read as a {kind}.", (("Series", "series"), ("Grid", "grid"))
    )
    return replace(data, guesses=(guess, *data.guesses))


@dataclass
class _Reader:
    """One file and the options of ``read_grid``. Each step is done at most once, whichever question needs it."""

    data: bytes
    options: dict[str, Any]

    @cached_property
    def decoded(self) -> tuple[bytes, Guess]:
        for signature, what in _OTHER_GRIDS:
            if re.match(signature, self.data[:4000], re.DOTALL):
                raise ReadError(
                    f"This file is {what}. Export it as XYZ, Surfer ASCII or ESRI ASCII.", parameter="source"
                )
        return to_utf8(self.data, self.options["encoding"])

    @cached_property
    def raster(self) -> str | None:
        return None if is_workbook(self.data) else raster_format(self.decoded[0])

    @cached_property
    def table(self) -> Table:
        return read_table(self.data, **{keyword: self.options[keyword] for keyword in _TABLE_KEYWORDS})

    @cached_property
    def lattice(self) -> Lattice | None:
        return find_coordinates(self.table) if len(self.table.numeric) >= 3 else None

    def guess_kind(self, keywords: dict[str, Any]) -> str:
        """Options that only one kind has are evidence too."""
        if is_wav(self.data):
            return "series"
        if self.raster or self._given("format", "spacing", "x_column", "y_column", "value_column"):
            return "grid"
        if keywords.get("time_column") is not None or keywords.get("layout") is not None:
            return "series"
        matrix = keywords.get("fs") is None and is_matrix(self.table)
        return "grid" if matrix or lists_points(self.table, self.lattice) else "series"

    def series(self, options: dict[str, Any]) -> Series:
        if is_wav(self.data):
            return read_series(self.data, **options)
        return series_from_table(self.table, **{key: options[key] for key in options if key not in _TABLE_KEYWORDS})

    def grid(self) -> Grid:
        format = self.options["format"] or self.raster or self._table_format()
        if not isinstance(format, str) or format not in FORMATS:
            raise ReadError(
                f"{quoted(str(format))} is not a grid format. Choose {', '.join(FORMATS)}.", parameter="format"
            )
        grid, codes, units = self._from_table(format) if format in ("xyz", "matrix") else self._from_raster(format)
        grid = blank_codes(grid, codes, self.options["missing"])
        grid = settle_axes(grid, units, self.options["spacing"], self.options["unit"])
        choices = tuple((label[0].upper() + label[1:], key) for key, label in FORMATS.items())
        guesses = (Guess("format", "Format", format, f"The file is read as {FORMATS[format]}.", choices), *grid.guesses)
        return replace(grid, guesses=guesses, notes=(*(guess.text for guess in guesses), *grid.notes))

    def _given(self, *keywords: str) -> bool:
        return any(self.options[keyword] is not None for keyword in keywords)

    def _table_format(self) -> str:
        table = self.table
        if self._given("x_column", "y_column", "value_column") or named_coordinates(table) or len(table.numeric) <= 3:
            return "xyz"
        if is_matrix(table):
            return "matrix"
        named = any(column.title for column in table.numeric) and len(table.numeric) < 16
        return "xyz" if lists_points(table, self.lattice) or (named and self.lattice) else "matrix"

    def _from_raster(self, format: str) -> tuple[Grid, set[float], tuple[str, str]]:
        text, encoding = self.decoded
        keyed = {"esri": read_esri, "grass": read_grass}
        grid, codes = keyed[format](text) if format in keyed else (read_surfer(text), set())
        return replace(grid, guesses=(encoding,)), codes, ("", "")

    def _from_table(self, format: str) -> tuple[Grid, set[float], tuple[str, str]]:
        table = self.table
        if format == "matrix":
            grid, units = read_matrix(table), ("", "")
        else:
            columns = (self.options[keyword] for keyword in ("x_column", "y_column", "value_column"))
            grid, units = read_xyz(table, self.lattice, *columns)
        format = "xlsx" if is_workbook(self.data) else format
        grid = replace(
            grid, format=format, guesses=(*table.guesses, *grid.guesses), notes=(*grid.notes, *table.short_row_notes)
        )
        return grid, stated_missing(table), units
