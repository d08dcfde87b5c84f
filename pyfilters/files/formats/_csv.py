"""Any text that holds a table."""

import codecs
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._parallel import in_order
from ..._warnings import warn
from ...data import Series, shortest_letters
from .._options import Options
from .._record import TableSource
from ..text import Table, TextBody, find_table, one_row_to_a_line
from ._columns import Columns, csv_cell, safe_cells
from ._new_rows import fills_the_columns, under_the_header
from ._replacing import table_source
from ._table_copy import copy_table

_CELLS = 2**15  # that are spelled at a time


def read(text: bytes, options: Options) -> Table:
    rows, restore = one_row_to_a_line(text)
    return find_table(rows, options, restore=restore)


def write_columns(table: Columns) -> Iterator[bytes]:
    separator, decimal = table.origin.separator, table.origin.decimal
    header = separator.join(csv_cell(name, separator) for name in table.header) + "\n"
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    yield header.encode("ascii" if header.isascii() else "utf-8-sig")
    yield from in_order(partial(_lines, separator, decimal), _in_parts(table), together=table.row_count > _CELLS)


def _in_parts(table: Columns) -> Iterator[tuple[list[list[str]], list[Floats]]]:
    for times, values in table.blocks(table.origin.decimal):
        step = max(_CELLS // len(values), 1)
        for first in range(0, len(times[0]), step):
            rows = slice(first, first + step)
            yield [cells[rows] for cells in times], [column[rows] for column in values]


def _lines(separator: str, decimal: str, block: tuple[list[list[str]], list[Floats]]) -> bytes:
    """Some rows, laid out as a matrix of letters whose zero bytes are then deleted."""
    times, values = block
    count, mark = len(times[0]), separator.encode()
    stamps = (
        map(separator.join, zip(*(safe_cells(cells, separator) for cells in times), strict=True))
        if times[1:]
        else safe_cells(times[0], separator)
    )
    leading = np.array("\n".join(stamps).encode().split(b"\n"), "S").view(np.uint8).reshape(count, -1)
    letters = shortest_letters(np.stack(values, axis=1).ravel(), decimal)
    parts = [np.broadcast_to(np.frombuffer(mark, np.uint8), (len(letters), len(mark))), letters]
    if decimal == separator:
        quotes = (letters == ord(decimal)).any(axis=1, keepdims=True) * np.uint8(ord('"'))
        parts[1:] = quotes, letters, quotes
    ends = np.full((count, 1), ord("\n"), np.uint8)
    rows = np.hstack([leading, np.hstack(parts).reshape(count, -1), ends])
    return rows[rows != 0].tobytes()


def write_like_table(series: Series) -> bytes:
    """The source with the series' values in their cells; or, if they no longer fit its rows, a table in its style."""
    source = table_source(series)
    if source is not None:
        return copy_table(series, source)
    kept = series.origin.kept
    if isinstance(kept, TableSource) and isinstance(kept.body, TextBody) and fills_the_columns(series, kept):
        return under_the_header(series, kept, kept.body)
    if series.origin.format:
        warn("The values no longer fit the source's rows and header, so they are saved as a plain table.")
    old_units = kept.units if isinstance(kept, TableSource) else {}
    table = b"".join(write_columns(Columns(series, old_units=old_units, with_units=bool(series.origin.format))))
    return table.removeprefix(codecs.BOM_UTF8) if series.origin.format else table  # it gets the source's encoding


def write_series(series: Series) -> bytes:
    return write_like_table(series)
