"""Any text that holds a table."""

import codecs
import io
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._parallel import in_order
from ..._progress import report_progress
from ..._warnings import warn
from ...data import Series, shortest_letters, source_rows
from .._options import Options
from .._record import TableSource
from ..text import Table, TextBody, find_table, one_row_to_a_line
from ._columns import Columns, csv_cell, enclosed
from ._fidelity import left_behind
from ._replacing import check_missing_codes, table_source
from ._table_copy import copy_table, missing_sign, source_spelling

_CELLS = 2**15  # that are spelled at a time
_TOA5_STATISTICS = {"mean": b'"Avg"', "sum": b'"Tot"', "min": b'"Min"', "max": b'"Max"'}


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
        map(separator.join, zip(*(_safe(cells, separator) for cells in times), strict=True))
        if times[1:]
        else _safe(times[0], separator)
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


def _safe(cells: list[str], separator: str, *, always: bool = False) -> list[str]:
    """The cells, in quotes where they would otherwise be cut apart."""
    if always:
        return ['"' + cell.replace('"', '""') + '"' for cell in cells]
    text = "".join(cells)
    if separator in text or '"' in text:
        return [enclosed(cell, separator) for cell in cells]
    return cells


def write_like_table(series: Series) -> bytes:
    """The source with the series' values in their cells; or, if they no longer fit its rows, a table in its style."""
    source = table_source(series)
    if source is not None:
        return copy_table(series, source)
    kept = series.origin.kept
    if isinstance(kept, TableSource) and isinstance(kept.body, TextBody) and _fills_the_columns(series, kept):
        return _under_the_header(series, kept, kept.body)
    if series.origin.format:
        warn("The values no longer fit the source's rows and header, so they are saved as a plain table.")
    old_units = kept.units if isinstance(kept, TableSource) else {}
    table = b"".join(write_columns(Columns(series, old_units=old_units, with_units=bool(series.origin.format))))
    return table.removeprefix(codecs.BOM_UTF8) if series.origin.format else table  # it gets the source's encoding


def _fills_the_columns(series: Series, source: TableSource) -> bool:
    """Whether a resampled series can go in the source's columns, and the header says nothing that is now untrue."""
    if source.states_sampling or series.origin.time_cells is None or not set(series.channels) <= set(source.places):
        return False
    own = [source.places[name] for name in series.channels]
    columns = [one.columns for one in own if one.rows is None]
    same_units = all(series.channel_units.get(name, "") == source.units[name] for name in series.channels)
    return same_units and len(columns) == len(own)


def _under_the_header(series: Series, source: TableSource, body: TextBody) -> bytes:
    """New rows between the source's own header and footer."""
    separator = body.frame.pattern.dialect.separator
    head = _with_statistics(body.data[: body.frame.start], series, source)
    first_row = body.data[body.frame.start : body.data.find(b"\n", body.frame.start)]
    line_end = "\r\n" if b"\r\n" in body.data[: body.frame.start + len(first_row) + 1] else "\n"
    channels = {int(source.places[name].columns): values for name, values in series.channels.items()}
    spellings = {column: source_spelling(body, column).for_results(values) for column, values in channels.items()}
    check_missing_codes(source, series.channels)
    others = _other_columns(source, {*channels, *source.time_columns})
    quoted_cells = [cell.strip().startswith(b'"') for cell in first_row.split(separator.encode())]
    output = io.BytesIO()
    output.write(head)
    for times, samples, _ in source_rows(series):
        report_progress("Writing", int(samples[0]) / series.time.size)
        cells = dict(zip(source.time_columns, times, strict=True))
        for column, values in channels.items():
            known = np.isfinite(values[samples])
            texts = spellings[column].texts(np.where(known, values[samples], 0)).astype(str)
            cells[column] = np.where(known, texts, missing_sign(source)).tolist()
        for column, cell in others.items():
            cells[column] = (
                [cell] * samples.size if isinstance(cell, str) else list(map(str, (cell + samples).tolist()))
            )
        columns = (_safe(cells[each], separator, always=any(quoted_cells[each : each + 1])) for each in sorted(cells))
        lines = map(separator.join, zip(*columns, strict=True))
        output.write((line_end.join(lines) + line_end).encode())
    return output.getvalue()


def _other_columns(source: TableSource, taken: set[int]) -> dict[int, str | int]:
    """What new rows hold in the columns that were not filtered: a constant, a count from some number on, or a blank."""
    others: dict[int, str | int] = {}
    emptied = []
    for column in set(range(len(source.body.frame.pattern.kinds))) - taken:
        cells = np.concatenate([block[0] for block in source.body.texts((column,))])
        if (cells == cells[0]).all():
            others[column] = cells[0].decode(errors="replace")
        elif np.char.isdigit(cells).all() and np.median(np.diff(cells.astype(np.float64))) == 1:
            others[column] = int(cells[0])
        else:
            others[column] = missing_sign(source)
            emptied.append(column)
    left_behind(
        (one.name for column, one in enumerate(source.columns) if column in emptied),
        "Left blank, because they were not filtered",
    )
    return others


def _with_statistics(head: bytes, series: Series, source: TableSource) -> bytes:
    """The last line of a TOA5 header says how each column's values were taken. An aggregate changes that."""
    if not head.startswith(b'"TOA5"'):
        return head
    above, _, last = head.rstrip().rpartition(b"\n")
    cells = last.split(b",")
    for name in series.channels:
        column = int(source.places[name].columns)
        for stage in sorted(series.origin.history_of(name), key=lambda stage: stage.channels is not None):
            if stage.statistic and column < len(cells):
                cells[column] = _TOA5_STATISTICS[stage.statistic]
    return above + b"\n" + b",".join(cells) + head[len(head.rstrip()) :]


def write_series(series: Series) -> bytes:
    return write_like_table(series)
