"""Excel workbooks, through openpyxl."""

import contextlib
import io
import itertools
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

from ..._arrays import Floats
from ..._errors import FilterError, ReadError
from ..._progress import report_progress
from ..._warnings import warn
from ...data import ChoiceNeeded, Grid, Guess, Series
from .._loaded import Cell, Sheets
from .._options import Options
from ..text import is_plain_number
from ._columns import Columns
from ._grid_tables import Layers, framed_rows, point_table, row_blocks
from ._replacing import replaced_cells
from ._xlsx_copy import with_cells

MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
_ROWS_AT_A_TIME = 200
_LARGEST_EXPANSION = 200  # real workbooks unpack to about ten times their size
_STRICT_NAMESPACE = b"purl.oclc.org/ooxml"
# A cell with a formula and no value. One of the type "str" has been calculated, and gave an empty text.
_UNCALCULATED = re.compile(rb'<c(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_EXCEL_DIGITS = 15  # Excel rounds a longer number, so a longer stamp stays text


def _openpyxl() -> Any:
    try:
        import openpyxl  # type: ignore[import-untyped,unused-ignore]
    except ImportError as error:
        message = 'Excel files need openpyxl. Install it with: pip install "pyfilters[xlsx]", or use CSV.'
        raise ReadError(message, parameter="format") from error
    return openpyxl


def read(data: bytes, options: Options) -> Sheets:
    openpyxl = _openpyxl()
    with _reading():
        _check_archive(data, options)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        rows = {sheet.title: partial(_rows, sheet) for sheet in book.worksheets}
        hidden = frozenset(sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible")
    return Sheets(rows, hidden, kept=data)


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that do not bear on the values
            yield
    except (FilterError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or openpyxl layer, in many ways
        message = "This Excel workbook is damaged and cannot be opened. Save it again as .xlsx or CSV."
        raise ReadError(message, parameter="source") from error


def _rows(sheet: Any) -> Iterator[Sequence[Cell]]:
    expected = sheet.max_row or MAX_SHEET_ROWS
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = islice(sheet.iter_rows(values_only=True), MAX_SHEET_ROWS)
    for done in itertools.count(0, _ROWS_AT_A_TIME):
        report_progress("Reading", min(done / expected, 1.0))
        with _reading():
            block = list(islice(rows, _ROWS_AT_A_TIME))
        if not block:
            return
        yield from block


def _check_archive(data: bytes, options: Options) -> None:
    """Refuse, with the cause, what openpyxl would exhaust the memory on, call damaged, or read in part."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > _LARGEST_EXPANSION * len(data) + 2**24:
        message = f"This workbook unpacks to {size / 2**20:,.0f} MB, over {_LARGEST_EXPANSION} times its size."
        raise ReadError(f"{message} Save the sheet as CSV.", parameter="source")
    if _STRICT_NAMESPACE in archive.read("xl/workbook.xml"):
        message = "This workbook is saved as Strict Open XML, which pyfilters cannot read."
        raise ReadError(f"{message} Save it as an ordinary Excel workbook, or as CSV.", parameter="source")
    sheets = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet"))
    if not options.partial and any(map(_has_uncalculated_column, sheets)):
        text = (
            "This workbook has formulas whose values were never calculated and stored. Open it in Excel or LibreOffice "
            "and save it, or set partial to yes to read the other cells."
        )
        raise ChoiceNeeded(Guess("partial", "Formulas without values", None, text, (("Read the other cells", True),)))


def _has_uncalculated_column(sheet: bytes) -> bool:
    """Programs that write workbooks leave the formulas for Excel to work out. A few, such as totals, do no harm."""
    count = len(_UNCALCULATED.findall(sheet)) if b"</f>" in sheet else 0
    return count > 1 and 2 * count >= sheet.count(b"</row>")


def write_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """An xlsx file with the given rows on each sheet. Text stays text, never a formula, and NaN is an empty cell."""
    openpyxl = _openpyxl()
    book = openpyxl.Workbook(write_only=True)
    try:
        for title, rows in sheets.items():
            sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:31])
            for index, row in enumerate(rows):
                check_sheet_size(index + 1, len(row))
                sheet.append([_cell(openpyxl, sheet, value) for value in row])
    finally:
        # Saving is also what closes and removes openpyxl's temporary files.
        output = io.BytesIO()
        book.save(output)
    return output.getvalue()


def check_sheet_size(rows: int, columns: int) -> None:
    if rows > MAX_SHEET_ROWS or columns > MAX_SHEET_COLUMNS:
        raise FilterError(
            f"An Excel sheet holds at most {MAX_SHEET_ROWS:,} rows and {MAX_SHEET_COLUMNS:,} columns, and this table "
            f"needs {rows:,} by {columns:,}. Save it as CSV.",
            parameter="format",
        )


def _cell(openpyxl: Any, sheet: Any, value: Any) -> Any:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        # openpyxl would round a float to 16 digits, but writes the text of a numeric cell as it stands.
        text, data_type = repr(float(value)), "n"
    elif isinstance(value, str):
        text, data_type = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", value), "s"
    else:
        return value
    cell = openpyxl.cell.WriteOnlyCell(sheet, text)
    cell.data_type = data_type
    return cell


def write_columns(table: Columns) -> bytes:
    check_sheet_size(table.row_count + 1, len(table.header))

    def rows() -> Iterator[Any]:
        yield table.header
        for times, values in table.blocks():
            stamps = [[_time_cell(cell, table.origin.decimal) for cell in column] for column in times]
            yield from zip(*stamps, *(column.tolist() for column in values), strict=True)

    return write_workbook({"Filtered": rows()})


def write_series(series: Series) -> bytes:
    copy = _like_the_original(series)
    if copy is None and series.origin.kept is not None:
        warn("The values no longer fit the source's rows, so they are saved as a plain sheet.")
    return copy or write_columns(Columns(series, with_units=True))


def write_original(grid: Grid) -> bytes:
    return _like_the_original(grid) or write_layers(grid, {"filtered": grid}, "filtered")


def _like_the_original(data: Series | Grid) -> bytes | None:
    """Every sheet of the source, with the results in their inputs' cells. None if they no longer fit there."""
    found = replaced_cells(data)
    if found is None or found[0] is None:
        return None
    source, title, changes = found
    if isinstance(source, Mapping):  # the rows of an .xls workbook
        sheets = {name: [list(row) for row in rows()] for name, rows in source.items()}
        for row, column, value in changes:
            cells = sheets[title][row - 1]
            cells += [None] * (column - len(cells))
            cells[column - 1] = value
        return write_workbook(sheets)

    assert isinstance(source, bytes)
    return with_cells(source, title, changes)


def _time_cell(text: str, decimal: str) -> float | str:
    too_long = text.isdigit() and len(text) > _EXCEL_DIGITS
    plain = is_plain_number(text) and (decimal == "," or "," not in text) and not too_long
    return float(text.replace(",", ".")) if plain else text


def write_layers(grid: Grid, layers: Layers, part: str) -> bytes:
    """A table of points if the input was one; else a sheet for each part, the one asked for first."""
    if grid.layout.points is not None:
        check_sheet_size(len(grid.layout.points.nodes) + 1, 5)
        return write_workbook({"Grid": _sheet(*point_table(grid, layers, list(layers)))})
    check_sheet_size(len(grid.y) + 1, len(grid.x) + 1)
    sheets = {}
    for name in sorted(layers, key=lambda name: (name != part, name == "input")):
        top, rows = framed_rows(grid, layers[name].values)
        sheets[name.capitalize()] = _sheet(["y \\ x", *top.tolist()], rows)
    return write_workbook(sheets)


def _sheet(top: Sequence[Any], rows: Floats) -> Iterable[Sequence[Any]]:
    yield top
    for block in row_blocks(rows):
        yield from block.tolist()
