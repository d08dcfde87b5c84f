"""Excel workbooks from before 2007, through xlrd."""

import datetime
import io
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from ..._errors import ReadError
from .._loaded import Cell, Sheets
from .._options import Options
from ._faults import library_faults, library_needed

_TITLE = "Excel (.xls)"
_TEXT, _NUMBER, _DATE, _BOOLEAN = 1, 2, 3, 4  # xlrd's types of cell; the others are empty or errors
_EPOCHS = (datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1))  # by the workbook's date mode
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900, which the first epoch makes up for
_LONGEST_DURATION = 10_000  # days
_LAST_DAY = 2_950_000  # near the year 10,000, where dates end


def read(data: bytes, options: Options) -> Sheets:
    if data.startswith(b"\xd0\xcf") and not any(name.encode("utf-16-le") in data for name in ("Workbook", "Book")):
        raise ReadError(
            "This file is a password-protected or cut-off workbook, or an Office file other than old Excel (.xls). "
            "Save it as .xlsx or CSV, without a password, and open that.",
            parameter="source",
        )
    with library_needed(_TITLE, "xlrd"):
        import xlrd

    def opened(*, formats: bool) -> Any:
        with library_faults(_TITLE):
            log = io.StringIO()
            return xlrd.open_workbook(file_contents=data, logfile=log, ragged_rows=True, formatting_info=formats)

    book = opened(formats=False)
    formatted = cache(partial(opened, formats=True))  # slower, and seldom needed
    sheets = book.sheets()
    if not sheets:
        raise ReadError("This workbook has no sheet of cells. Choose another.", parameter="source")
    rows = {sheet.name: partial(_rows, sheet, bool(book.datemode), formatted) for sheet in sheets}
    return Sheets(rows, frozenset(sheet.name for sheet in sheets if sheet.visibility), kept=rows)


def _rows(sheet: Any, since_1904: bool, formatted: Callable[[], Any]) -> Iterator[list[Cell]]:
    for row in range(sheet.nrows):
        cells: list[Cell] = []
        for kind, value in zip(sheet.row_types(row), sheet.row_values(row), strict=True):
            if kind != _DATE or not 0 <= value < _LAST_DAY:
                cells.append(_plain_cell(kind, value))
                continue
            elapsed = datetime.timedelta(milliseconds=round(value * 86_400_000))
            if value < 1:
                cells.append((datetime.datetime.min + elapsed).time())
            elif value < _LONGEST_DURATION and not _shows_a_date(formatted(), sheet.number, row, len(cells)):
                cells.append(elapsed)
            else:
                skipped = value < _FALSE_LEAP_DAY and not since_1904
                cells.append(_EPOCHS[since_1904] + elapsed + datetime.timedelta(days=skipped))
        yield cells


def _shows_a_date(book: Any, sheet: int, row: int, column: int) -> bool:
    """Whether a cell's format has a day or a year, or a month and no clock. One such as [h]:mm shows a duration."""
    with library_faults(_TITLE):
        style = book.xf_list[book.sheet_by_index(sheet).cell_xf_index(row, column)]
        letters = re.sub(r'"[^"]*"|\[[^]hms]*]', "", (book.format_map[style.format_key].format_str or "d").lower())
    return bool(set(letters) & set("dy")) or not set(letters) & set("hs")


def _plain_cell(kind: int, value: Any) -> Cell:
    if kind in (_NUMBER, _DATE):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value if kind in (_TEXT, _BOOLEAN) else None
