"""A table that is the grid itself, maybe with x along its top and y down its side."""

import re
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from .._cells import Kind, is_plain_number
from .._split import block_spans
from .._table import Column, Table
from ._grid import Grid, Layout, check_shape, from_file_order, mean_step
from ._lattice import find_axis


@dataclass(frozen=True)
class Matrix:
    """The columns that hold values from row ``top`` on, and the coordinates that frame them, if any do."""

    columns: list[Column]
    top: int = 0
    x: Floats | None = None
    y: Floats | None = None


def find_matrix(table: Table) -> Matrix:
    """Tell the values from the labels that spreadsheets and data frames put round them."""
    used = [column.index for column in table.fields if column.kind is Kind.NUMBER or _holds_blanks(column)]
    columns = list(table.fields[used[0] : used[-1] + 1])
    side, *rest = columns
    if len(rest) < 2 or table.row_count < 2 or any(len(column.values) != table.row_count for column in columns):
        return Matrix(columns)
    titles = _numbers(
        [column.title for column in rest]
        if side.title or any(c.title for c in rest)
        else _line_above(table)[-len(rest) :]
    )
    if len(titles) == len(rest) and is_axis(titles) and is_axis(side.values) and not _continues(side.title, titles):
        return Matrix(rest, 0, titles, side.values)
    first_row = np.array([column.values[0] for column in columns])
    if is_axis(first_row[1:]) and is_axis(side.values[1:]):
        # A plane's rows and columns are all evenly stepped; a frame is the only one, or its corner is out of step.
        if not (is_axis(first_row) and is_axis(side.values) and is_axis(rest[0].values)):
            return Matrix(rest, 1, first_row[1:], side.values[1:])
    if not side.title and all(column.title for column in rest) and is_axis(side.values):
        return Matrix(rest)  # numbered rows
    second_row = np.array([column.values[1] for column in columns])
    if len(columns) > 3 and np.array_equal(first_row, np.arange(len(columns))) and not is_axis(second_row):
        return Matrix(columns, 1)  # numbered columns
    return Matrix(columns)


def read_matrix(table: Table) -> Grid:
    matrix = find_matrix(table)
    check_shape(len(matrix.columns), table.row_count - matrix.top)
    if odd := [column for column in matrix.columns if len(column.values) != table.row_count]:
        raise ReadError(
            f"Column {odd[0].index + 1} of the matrix holds text. Remove it, or choose another format.",
            parameter="format",
        )
    _refuse_ragged(table)
    values = np.array([column.values[matrix.top :] for column in matrix.columns]).T
    if matrix.x is None or matrix.y is None:
        notes = ("Took the first row for the column numbers.",) * matrix.top
        x, y = (np.arange(float(size)) for size in values.shape[::-1])
        return Grid(
            values.copy(), x, y, None, format="matrix", notes=notes, layout=Layout(table.separator, table.decimal)
        )
    values, x, y, flipped = from_file_order(values, matrix.x, matrix.y)
    layout = Layout(table.separator, table.decimal, flipped, framed=True)
    note = "Took the first row for x and the first column for y."
    return Grid(values, x, y, (mean_step(x), mean_step(y)), format="matrix", notes=(note,), layout=layout)


def is_axis(values: Floats) -> bool:
    """Whether the values rise or fall in even steps."""
    if len(values) < 2 or not np.abs(values).max() < 1e100:
        return False
    steps = np.diff(values)
    axis = find_axis(values) if (steps > 0).all() or (steps < 0).all() else None
    return axis is not None and axis.size == len(values)


def _holds_blanks(column: Column) -> bool:
    """An all-blank column at a border belongs to the grid, unlike the one after a trailing separator."""
    return column.kind is Kind.EMPTY and (any(column.sample) or bool(column.title))


def _line_above(table: Table) -> list[str]:
    """The cells of a first row that was taken for a title, because it holds numbers beside a label."""
    frame = table.body.frame
    return [cell for line in frame.above[-1:] for cell in frame.pattern.dialect.split(line) if cell]


def _numbers(titles: list[str]) -> Floats:
    if not all(map(is_plain_number, titles)):
        return np.empty(0)
    return np.array([float(title.replace(",", ".")) for title in titles])


def _continues(title: str, others: Floats) -> bool:
    """Whether the first column's title is one of the run, so that it is a column like the others."""
    return len(first := _numbers([title])) == 1 and is_axis(np.append(first, others))


def _refuse_ragged(table: Table) -> None:
    """With only spaces between the values, a short line cannot be placed: its row was probably wrapped."""
    body = table.body
    if table.separator != " ":
        return
    for start, end in block_spans(body.data, body.frame.start, min(body.frame.stop, body.frame.start + 2**20)):
        lines = body.data[start:end].splitlines()[:-1]
        lengths = {len(line.split()) for line in lines if re.match(rb"\s*[-+.\d]", line)}
        if len(lengths) > 1:
            raise ReadError(
                f"The lines hold from {min(lengths):,} to {max(lengths):,} values, so they are not the rows of a matrix. "
                "Save the grid with one row to a line, or as XYZ, Surfer ASCII or ESRI ASCII.",
                parameter="format",
            )
