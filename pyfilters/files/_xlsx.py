"""Excel workbooks, through openpyxl."""

import datetime
import io
import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from .._errors import FilterError, ReadError
from .._progress import report_progress
from ._decode import check_size
from ._guess import Guess, listed, quoted

MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
_LARGEST_EXPANSION = 200  # real workbooks unpack to about ten times their size
_PROGRESS_ROWS = 2000


def _openpyxl() -> Any:
    try:
        import openpyxl  # type: ignore[import-untyped,unused-ignore]
    except ImportError as error:
        message = 'Excel files need openpyxl. Install it with: pip install "pyfilters[xlsx]", or use CSV.'
        raise ReadError(message, parameter="format") from error
    return openpyxl


def is_workbook(data: bytes) -> bool:
    # A zip archive lists its members at its end.
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data[-(2**20) :]


def sheet_as_text(data: bytes, sheet: str | int | None) -> tuple[bytes, Guess]:
    """A sheet as tab-separated text, so that it is searched for its table as any text file is."""
    openpyxl = _openpyxl()
    try:
        _check_expansion(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that do not bear on the values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {each.title: each for each in book.worksheets}
            name = _choose_sheet(sheets, sheet)
            text = _as_text(sheets[name])
    except (FilterError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or openpyxl layer, in many ways
        message = "This Excel workbook is damaged and cannot be opened. Save it again as .xlsx or CSV."
        raise ReadError(message, parameter="source") from error
    if not text.strip():
        raise ReadError(f"The sheet {quoted(name)} is empty. Choose another.", parameter="sheet")
    choices = tuple((title, title) for title in sheets)
    return text, Guess("sheet", "Sheet", name, f"The table is on the sheet {quoted(name)}.", choices)


def _check_expansion(data: bytes) -> None:
    import zipfile

    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if size > _LARGEST_EXPANSION * len(data) + 2**24:
        message = f"This workbook unpacks to {size / 2**20:,.0f} MB, over {_LARGEST_EXPANSION} times its size."
        raise ReadError(f"{message} Save the sheet as CSV.", parameter="source")


def _choose_sheet(sheets: dict[str, Any], wanted: str | int | None) -> str:
    names = list(sheets)
    if wanted is None:
        counts = [_numbers_at_top(sheet) for sheet in sheets.values()]
        return next(name for name, count in zip(names, counts, strict=True) if 4 * count >= max(counts))
    if wanted in names:
        return str(wanted)
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if str(wanted) in numbered:
        return numbered[str(wanted)]
    message = f"There is no sheet {quoted(str(wanted))}. Choose from {listed([quoted(name) for name in names])}."
    raise ReadError(message, parameter="sheet")


def _numbers_at_top(sheet: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), 200)
    return sum(any(re.match(r"[-+]?\d", _cell_text(cell)) for cell in row) for row in rows)


def _as_text(sheet: Any) -> bytes:
    expected = sheet.max_row or MAX_SHEET_ROWS
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, width = [], 0
    for index, row in enumerate(islice(sheet.iter_rows(values_only=True), MAX_SHEET_ROWS)):
        if index % _PROGRESS_ROWS == 0:
            report_progress("Reading", min(index / expected, 1.0))
        rows.append("\t".join(map(_cell_text, row)).rstrip("\t").encode())
        width = max(width, rows[-1].count(b"\t"))
    check_size(len(rows) * width)
    return b"".join(row + b"\t" * (width - row.count(b"\t")) + b"\n" for row in rows)


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        text = " ".join(value.split())
        return '"' + text.replace('"', '""') + '"' if '"' in text else text
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(int(value) if isinstance(value, bool) else value)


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
