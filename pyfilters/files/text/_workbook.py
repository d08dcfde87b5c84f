"""Choosing a workbook's sheet, and finding the table on it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from ..._errors import ReadError
from ...data import Guess, listed, quoted
from .._loaded import Cell, Sheets
from .._options import Options
from ._cells import decimal_evidence
from ._dialect import find_sheet_dialect
from ._sheet import Cells, Sheet, SheetBody, cells_of, spelled
from ._table import Table, table_in

_TOP_ROWS = 200  # enough to tell a sheet of data from one of notes
_LEAST_SHARE = 0.25  # of the fullest sheet's rows of numbers, for an earlier sheet to be preferred to it


def read_sheet(sheets: Sheets, options: Options) -> Table:
    """The table on the chosen sheet. Its titles and footers are told from its rows as those of any text are."""
    sheet, options = open_sheet(sheets, options)
    table = table_in(sheet, options, find_sheet_dialect, partial(SheetBody, sheet))
    return replace(table, separator=",", decimal=".", guesses=(sheet_guess(sheets, sheet), *table.guesses))


def open_sheet(sheets: Sheets, options: Options) -> tuple[Sheet, Options]:
    """The chosen sheet, and the options with the decimal mark that its stored numbers suggest."""
    name = _choose_sheet(sheets, options.sheet)
    cells = cells_of(sheets.rows[name]())
    if not cells.size:
        raise ReadError(f"The sheet {quoted(name)} is empty. Choose another.", parameter="sheet")
    decimal = options.decimal or _decimal_beside_numbers(cells)
    return Sheet(name, cells, "," if decimal == "," else ".", sheets.kept), replace(options, decimal=decimal)


def sheet_guess(sheets: Sheets, sheet: Sheet) -> Guess:
    choices = tuple((title, title) for title in sheets.rows)
    return Guess("sheet", "Sheet", sheet.name, f"The table is on the sheet {quoted(sheet.name)}.", choices)


def _choose_sheet(sheets: Sheets, wanted: str | int | None) -> str:
    names = list(sheets.rows)
    if wanted is None:
        counts = {name: _numbers_at_top(rows()) for name, rows in sheets.rows.items()}
        shown = {name: count for name, count in counts.items() if count and name not in sheets.hidden} or counts
        return next(name for name, count in shown.items() if count >= _LEAST_SHARE * max(shown.values()))
    if wanted in names:
        return str(wanted)
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if str(wanted) in numbered:
        return numbered[str(wanted)]
    message = f"There is no sheet {quoted(str(wanted))}. Choose from {listed([quoted(name) for name in names])}."
    raise ReadError(message, parameter="sheet")


def _numbers_at_top(rows: Iterable[Sequence[Cell]]) -> int:
    return sum(any(re.match(r"\s*[-+]?\d", spelled(cell)) for cell in row) for row in islice(rows, _TOP_ROWS))


def _decimal_beside_numbers(cells: Cells) -> str | None:
    """Where some cells store fractions, those of text have a point unless one proves a comma. Else it is guessed."""
    if float not in set(map(type, cells.flat)):
        return None
    with_commas = (cell for cell in cells.ravel().tolist() if isinstance(cell, str) and "," in cell)
    return "," if any(decimal_evidence(cell) == "," for cell in with_commas) else "."
