"""A sheet's cells, which keep their types. Only its titles, its footers and a sample of its rows are seen as lines."""

import contextlib
import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats
from ...data import Texts
from .._loaded import Cell
from ._body import Batch, Body
from ._cells import NumberStyle, is_comment
from ._decode import check_size
from ._frame import Frame
from ._lines import Line, Lines
from ._split import LONGEST_CELL

Cells = NDArray[np.object_]  # [row, column]; None where a cell is empty

_ROWS_AT_A_TIME = 10_000


def cells_of(rows: Iterable[Sequence[Cell]]) -> Cells:
    """Rows as one array, with no spare white space in their text and nothing empty at their right or below."""
    tidy = [_tidy_row(row) for row in rows]
    while tidy and not tidy[-1]:  # a cell far below the table may have a format and nothing in it
        tidy.pop()
    width = max(map(len, tidy), default=0)
    check_size(len(tidy) * width)
    for row in tidy:
        row += [None] * (width - len(row))
    return np.array(tidy, object).reshape(len(tidy), width)


def _tidy_row(row: Sequence[Cell]) -> list[Cell]:
    cells = [_tidy_text(cell) if isinstance(cell, str) else cell for cell in row]
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _tidy_text(text: str) -> str | None:
    return " ".join(text.split()) or None


def spelled(cell: Cell, decimal: str = ".") -> str:
    """A cell as people would write it."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(int(cell))
    if isinstance(cell, float):
        return str(cell).replace(".", decimal)
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    if isinstance(cell, datetime.timedelta):
        sign = "-" if cell.days < 0 else ""
        hours, rest = divmod(abs(cell), datetime.timedelta(hours=1))
        return f"{sign}{hours}:{str(rest).partition(':')[2]}"
    return str(cell)


@dataclass(frozen=True, eq=False)
class Sheet(Lines):
    """The cells of the sheet ``name``. ``workbook`` is what its format needs to write a copy."""

    name: str
    cells: Cells = field(repr=False)
    decimal: str  # of the numbers that are typed as text
    workbook: object = field(repr=False)

    @property
    def end(self) -> int:
        return len(self.cells)

    def onward(self, start: int) -> Iterator[Line]:
        return map(self.holding, range(start, self.end))

    def holding(self, place: int) -> Line:
        return place, "\t".join(_enclosed(spelled(cell, self.decimal)) for cell in self.cells[place])

    def after(self, place: int) -> int:
        return place + 1

    def count(self, start: int, stop: int) -> int:
        return stop - start


def _enclosed(text: str) -> str:
    if '"' in text:
        return '"' + text.replace('"', '""') + '"'
    return text


class SheetBody(Body):
    """Rows whose numbers and times are taken as they are stored. Only cells of text are parsed."""

    def __init__(self, sheet: Sheet, frame: Frame, first_line: int, styles: dict[int, NumberStyle]) -> None:
        super().__init__(frame, first_line, styles)
        self.sheet = sheet
        self._rows = np.arange(frame.start, frame.stop)  # of the sheet

    def read_numbers(self) -> Floats:
        cells = self.sheet.cells[self.frame.start : self.frame.stop]
        chosen = cells[:, list(self.styles)].ravel()
        values = _stored_numbers(chosen)
        batch = Batch(self.first_line, self._line, np.ones(len(cells), bool))
        with_text = np.flatnonzero(_of_types(cells, str).any(axis=1))
        self._drop_text(batch, with_text[[_starts_a_comment(row) for row in cells[with_text]]])
        if cells.shape[1] == 1:
            self._drop_spacing(batch, _of_types(chosen, type(None)))
        unread = np.flatnonzero(np.isnan(values))
        if unread.size:
            self._read_others(batch, self._texts(chosen[unread]), unread, values)
        self._dropped = np.flatnonzero(~batch.is_row)
        self._rows = self._rows[batch.is_row]
        return values.reshape(len(cells), -1)[batch.is_row].T.copy()

    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        for first in range(0, self._rows.size, _ROWS_AT_A_TIME):
            rows = self._rows[first : first + _ROWS_AT_A_TIME]
            yield [self._texts(self.sheet.cells[rows, column]) for column in columns]

    def typed_times(self, column: int) -> NDArray[Any] | None:
        cells = self.sheet.cells[self._rows, column].tolist()
        types = {type(cell) for cell in cells if cell is not None}
        if types <= {datetime.datetime, datetime.date}:
            return np.array(cells, "datetime64[us]")
        if types <= {datetime.time, datetime.timedelta}:
            return np.array([_duration(cell) for cell in cells], "timedelta64[us]")
        return None

    def _line(self, index: int) -> str:
        return self.sheet.holding(self.frame.start + index)[1]

    def _texts(self, cells: Cells) -> Texts:
        texts = (spelled(cell, self.sheet.decimal).strip(" '\"") for cell in cells)
        return np.array([text.encode()[:LONGEST_CELL] for text in texts], np.bytes_)


def _of_types(cells: Cells, *types: type) -> Flags:
    flags = np.fromiter(map(frozenset(types).__contains__, map(type, cells.flat)), bool, cells.size)
    return flags.reshape(cells.shape)


def _stored_numbers(cells: Cells) -> Floats:
    """NaN for the cells that store anything else."""
    values = np.full(cells.shape, np.nan)
    stored = _of_types(cells, float, int, bool)
    with contextlib.suppress(OverflowError):  # a damaged cell has hundreds of digits; all are then looked at one by one
        values[stored] = cells[stored]
    values[np.isinf(values)] = np.nan
    return values


def _starts_a_comment(row: Cells) -> bool:
    first = next((cell for cell in row if cell is not None), None)
    return isinstance(first, str) and is_comment(first)


def _duration(cell: datetime.time | datetime.timedelta | None) -> datetime.timedelta | None:
    """A time of day counts from midnight."""
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    return cell
