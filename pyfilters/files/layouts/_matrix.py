"""A table that is the grid itself, maybe with x along its top and y down its side."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ...data import LARGEST_USABLE, Arrangement, Note, NoteKind, as_notes, check_shape, doubt, quoted
from ...data.columns import Places
from ...data.fields import Column, Kind
from .._loaded import Raster
from .._options import Options
from .._record import TableSource
from ..text import Table, TextBody, block_spans, is_comment, is_plain_number
from ._coordinates import has_clock
from ._lattice import is_axis
from ._layout import Layout
from ._point_signs import POINT_COLUMNS
from ._rows import has_few_long_rows

_NUMBERED = r"(?i)(v|x|col(umn)?|var|field|unnamed:)?[ _]?\d+"
_FEWEST_ROWS = 3
# Rows for each column. A table up to the first is a map by its shape; up to the second, if it is wide and smooth.
_SQUARISH, _LONGEST_MAP = 4, 50
_MANY_COLUMNS = 16
_FEWEST_SMOOTH = 8  # columns, for smoothness across them to be no accident
_SMOOTH_RATIO = 2  # distant columns of a map differ at least this much more than neighbours
_ROWS_COMPARED, _COLUMNS_COMPARED = 500, 64
_FEWEST_FRAMED = 5  # rows and columns, for an empty corner and one even edge to be no accident
_IN_PLANE = 0.05  # of a label's step: how straight the first three lines run if the first is data
_BYTES_CHECKED = 2**20
_MOST_IN_PLANE = 0.5  # the share of its labels that may lie in a plane with the data by chance


@dataclass(frozen=True)
class Matrix:
    """The columns that hold values from row ``top`` on, the coordinates that frame them, and what was set aside."""

    columns: list[Column]
    top: int = 0
    x: Floats | None = None
    y: Floats | None = None
    note: str = ""


def _without_labels(table: Table) -> Matrix:
    """Tell the values from the labels that spreadsheets and data frames put round them."""
    names = _top_labels(table)
    # An all-blank column at a border belongs to the grid, unlike the nameless one after a trailing separator.
    used = [
        one.index
        for one in table.fields
        if one.kind is Kind.NUMBER or (one.kind is Kind.EMPTY and (any(one.sample) or names[one.index]))
    ]
    columns = list(table.fields[used[0] : used[-1] + 1])
    side, *rest = columns
    if len(rest) <= 1 or table.row_count < _FEWEST_ROWS or _with_text(table, columns):
        return Matrix(columns)
    titles = _numbers([names[column.index] for column in rest])
    if len(titles) == len(rest) and is_axis(side.values) and not _continues(names[side.index], titles):
        return Matrix(rest, 0, titles, side.values)
    first_rows = np.array([column.values[:3] for column in columns]).T
    even_top = _is_label_line(first_rows)
    even_side = _is_label_line(np.array([column.values for column in columns[:3]]))
    empty_corner = np.isnan(side.values[0]) and min(len(rest), table.row_count) >= _FEWEST_FRAMED
    if (even_top and even_side) or (empty_corner and (even_top or even_side)):
        return Matrix(rest, 1, first_rows[0, 1:], side.values[1:])
    if is_axis(side.values) and rest[0].title and (even_side or not side.title):
        return Matrix(rest, note="Took the first column for labels of the rows.")
    if _numbers_the_rows(side) and not rest[0].title and not is_axis(rest[0].values):
        return Matrix(rest, note="Took the first column for the numbers of the rows.")
    if even_top and np.array_equal(first_rows[0], np.arange(len(columns))):
        return Matrix(columns, 1, note="Took the first row for the numbers of the columns.")
    return Matrix(columns)


def _with_text(table: Table, columns: list[Column]) -> list[Column]:
    return [column for column in columns if len(column.values) != table.row_count]


def _find(table: Table, options: Options, forced: bool) -> Matrix | None:
    if forced:
        return _without_labels(table)
    if len(table.numeric) <= POINT_COLUMNS or table.row_count < _FEWEST_ROWS or table.has_stamps:
        return None
    if options.fs is not None and options.kind != "grid":
        return None
    if table.fields[0].kind is Kind.WORD and has_few_long_rows(table):
        return None  # named channels, one to a row
    matrix = _without_labels(table)
    return matrix if _is_a_map(table, matrix) else None


def _is_a_map(table: Table, matrix: Matrix) -> bool:
    """Whether the columns are alike and nameless, rather than channels beside a time."""
    columns = matrix.columns
    if _with_text(table, columns):
        return False
    aspect = table.row_count / len(columns)
    worded = [column for column in columns if column.title and not re.fullmatch(_NUMBERED, column.title)]
    if matrix.top and len(worded) == len(columns):
        return False  # named channels, whose first values happen to step evenly
    if matrix.x is not None and matrix.y is not None:
        numbered_channels = aspect > _LONGEST_MAP and matrix.x[0] in (0, 1)
        return is_axis(matrix.x) and not numbered_channels and not has_clock(table)
    if matrix.note and table.numeric[0].title and table.numeric[0] not in columns:
        return False  # numbered channels beside a named time
    if matrix.note and not any(column.title for column in table.numeric):
        # Numbered rows may as well be counted samples, so the columns must show that they are a map.
        wide = len(columns) >= _FEWEST_SMOOTH and aspect <= _SQUARISH
        if matrix.top == 0 and not (wide and _is_smooth_across(columns)):
            return False
    timed = is_axis(columns[0].values) and not is_axis(columns[-1].values)
    if worded or table.header.rate or timed:
        return False
    if aspect <= _SQUARISH:
        return True
    return len(columns) >= _MANY_COLUMNS and aspect <= _LONGEST_MAP and _is_smooth_across(columns)


def _is_close_call(table: Table, matrix: Matrix) -> bool:
    """Whether only its shape, or only its smoothness, makes a table a map."""
    if matrix.x is not None:
        return False
    columns = matrix.columns
    squarish = table.row_count <= _SQUARISH * len(columns)
    smooth = _is_smooth_across(columns) and _is_smooth_down(columns)
    return not (squarish and smooth) or len(columns) < _FEWEST_SMOOTH


def resembles_a_map(table: Table) -> bool:
    """Whether many nameless columns, though read as channels, are as smooth across as a map."""
    columns = [column for column in table.numeric if not column.title or re.fullmatch(_NUMBERED, column.title)]
    wide = len(columns) >= max(_FEWEST_SMOOTH, len(table.numeric) - 1, table.row_count / _LONGEST_MAP)
    return wide and table.row_count >= _FEWEST_SMOOTH and not table.has_stamps and _is_smooth_across(columns[1:])


def _is_smooth_down(columns: list[Column]) -> bool:
    return _is_smooth(_corner(columns).T)


def _is_smooth_across(columns: list[Column]) -> bool:
    return _is_smooth(_corner(columns))


def _corner(columns: list[Column]) -> Floats:
    corner = np.array([column.values[:_ROWS_COMPARED] for column in columns[:_COLUMNS_COMPARED]])
    return np.nan_to_num(corner.clip(-LARGEST_USABLE, LARGEST_USABLE))


def _is_smooth(lines: Floats) -> bool:
    """Whether neighbouring lines are more alike than distant ones, as a map's are and channels are not."""
    near, far = (np.median(np.abs(lines[step:] - lines[:-step])) for step in (1, len(lines) // 2))
    return bool(_SMOOTH_RATIO * near <= far)


def _build(table: Table, matrix: Matrix, options: Options) -> Raster:
    """Without a frame the rows stay in the file's order, and have no spacing."""
    check_shape(len(matrix.columns), table.row_count - matrix.top)
    if odd := _with_text(table, matrix.columns):
        message = f"Column {odd[0].index + 1} of the matrix holds text. Remove it, or choose another format."
        raise ReadError(message, parameter="format")
    _refuse_ragged(table)
    values = np.array([column.values[matrix.top :] for column in matrix.columns]).T
    places = Places(
        np.array([column.index for column in matrix.columns]), np.arange(matrix.top, table.row_count)[:, None]
    )
    raster = Raster(
        values,
        notes=(*table.notes, *filter(None, [matrix.note])),
        kept=TableSource(table.body, table.row_count, {"value": places}, {"value": ""}),
        arrangement=Arrangement(table.separator, table.decimal, framed=matrix.x is not None),
    )
    if options.kind is None and _is_close_call(table, matrix):
        text = "The table is read as a grid, since its columns are alike and nameless. They could be channels."
        raster = replace(raster, warnings=(doubt(text, ("Read it as a series", {"kind": "series"})),))
    if matrix.x is None or matrix.y is None:
        return replace(raster, warnings=(*raster.warnings, *_row_above(table, len(matrix.columns))))
    for where, coordinates in (("row", matrix.x), ("column", matrix.y)):
        if not is_axis(coordinates):
            raise ReadError(
                f"The first {where} seems to hold coordinates, but they are not evenly spaced. Correct them, or remove "
                "the first row and column and give the spacing.",
                parameter="source",
            )
    # The line just above the rows was not passed over after all: it holds x.
    notes = [note for note in as_notes(table.notes) if matrix.top or note.kind is not NoteKind.LINE_ABOVE]
    return replace(
        raster, x=matrix.x, y=matrix.y, notes=(*notes, "Took the first row for x and the first column for y.")
    )


def _row_above(table: Table, width: int) -> list[Note]:
    """A warning if the line above the rows has numbers for all columns but one, and they do not label the columns."""
    frame = table.body.frame
    line = next((line for line in reversed(frame.above) if line.strip()), "")
    numbers = _numbers([cell for cell in frame.pattern.dialect.split(line) if is_plain_number(cell)])
    if is_comment(line) or not max(width - 1, _FEWEST_ROWS) <= numbers.size <= width or is_axis(numbers):
        return []
    return [doubt(f"The line {quoted(line)} is left out. If it is the first row, remove the text from it.")]


def _numbers_the_rows(column: Column) -> bool:
    values = column.values
    return not column.title and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_label_line(lines: Floats) -> bool:
    """Whether the first of three lines steps evenly past its corner, other than as part of a plane with the rest."""
    first, second, third = lines[:, 1:].clip(-LARGEST_USABLE, LARGEST_USABLE)
    if not is_axis(first):
        return False
    in_plane = np.abs(first - 2 * second + third) < _IN_PLANE * abs(first[1] - first[0])
    return bool(in_plane.mean() <= _MOST_IN_PLANE)


def _top_labels(table: Table) -> list[str]:
    """The columns' titles, or the cells of a first row that was passed over because it has numbers beside a label."""
    titles = [column.title for column in table.fields]
    frame = table.body.frame
    if any(titles) or not frame.above:
        return titles
    cells = frame.pattern.dialect.split(frame.above[-1])
    if len(cells) == len(titles) - 1:
        return ["", *cells]  # the corner is empty
    return cells if len(cells) == len(titles) else titles


def _numbers(titles: list[str]) -> Floats:
    if not all(map(is_plain_number, titles)):
        return np.empty(0)
    return np.array([float(title.replace(",", ".")) for title in titles])


def _continues(title: str, others: Floats) -> bool:
    """Whether the first column's title is one of the run, so that it is a column like the others."""
    first = _numbers([title])
    return first.size == 1 and is_axis(np.append(first, others))


def _refuse_ragged(table: Table) -> None:
    """With only spaces between the values, a short line cannot be placed: its row was probably wrapped."""
    body = table.body
    if not isinstance(body, TextBody) or table.separator != " ":
        return
    for start, end in block_spans(body.data, body.frame.start, min(body.frame.stop, body.frame.start + _BYTES_CHECKED)):
        lines = body.data[start:end].splitlines()[:-1]
        lengths = {len(line.split()) for line in lines if re.match(rb"\s*[-+.\d]", line)}
        if len(lengths) > 1:
            raise ReadError(
                f"The lines hold from {min(lengths):,} to {max(lengths):,} values, so they are not a matrix's rows. "
                "Save the grid with one row to a line, or as XYZ, Surfer ASCII or ESRI ASCII.",
                parameter="format",
            )


MATRIX = Layout("matrix", "A matrix", "grid", _find, _build)
