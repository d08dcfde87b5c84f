"""A result at other times than its source's, as new rows under the source's own header."""

import io
from collections.abc import Callable
from functools import partial

import numpy as np

from ..._arrays import Indices
from ..._progress import report_progress
from ...data import Series, Texts, source_rows
from .._record import TableSource
from ..text import TextBody
from ._columns import safe_cells
from ._fidelity import left_behind
from ._replacing import check_missing_codes
from ._table_copy import is_aligned, missing_sign, source_spelling, with_moved_names

_TOA5_STATISTICS = {"mean": b'"Avg"', "sum": b'"Tot"', "min": b'"Min"', "max": b'"Max"'}

Cells = Callable[[Indices], list[str]]  # a column's text on some of the rows


def fills_the_columns(series: Series, source: TableSource) -> bool:
    """Whether a resampled series can go in the source's columns, and the header says nothing that is now untrue."""
    if source.states_sampling or series.origin.time_cells is None or not set(series.channels) <= set(source.places):
        return False
    own = [source.places[name] for name in series.channels]
    columns = [one.columns for one in own if one.rows is None]
    same_units = all(series.channel_units.get(name, "") == source.units[name] for name in series.channels)
    return same_units and len(columns) == len(own)


def under_the_header(series: Series, source: TableSource, body: TextBody) -> bytes:
    pattern, head = body.frame.pattern, _with_statistics(body.data[: body.frame.start], series, source)
    separator = pattern.dialect.separator
    first_row = body.data[body.frame.start : body.data.find(b"\n", body.frame.start)]
    line_end = "\r\n" if b"\r\n" in body.data[: body.frame.start + len(first_row) + 1] else "\n"
    quoted = [cell.strip().startswith(b'"') for cell in first_row.split(separator.encode())]
    check_missing_codes(source, series.channels)
    filtered = {int(source.places[name].columns): _spelled(series, name, source) for name in series.channels}
    others = _other_columns(series, source, {*filtered, *source.time_columns})

    output, widths = io.BytesIO(), None
    for times, samples, rows in source_rows(series):
        report_progress("Writing", int(samples[0]) / series.time.size)
        cells = dict(zip(source.time_columns, times, strict=True))
        cells |= {at: own(samples) for at, own in filtered.items()} | {at: own(rows) for at, own in others.items()}
        columns = [safe_cells(cells[at], separator, always=any(quoted[at : at + 1])) for at in sorted(cells)]
        if not output.tell() and is_aligned(pattern) and len(pattern.dialect.right_edges) == len(columns):
            old = np.diff([-1, *pattern.dialect.right_edges]) - 1
            widths = np.maximum(old, [max(map(len, column)) for column in columns])
            head = with_moved_names(head, pattern, np.arange(len(columns)), widths - old)
        if widths is not None:
            columns = [
                [cell.rjust(width) for cell in column] for column, width in zip(columns, widths.tolist(), strict=True)
            ]
        output.write((line_end.join(map(separator.join, zip(*columns, strict=True))) + line_end).encode())
    return head + output.getvalue()


def _spelled(series: Series, name: str, source: TableSource) -> Cells:
    values = series.channels[name]
    spelling = source_spelling(source.body, int(source.places[name].columns)).for_results(values)

    def cells(samples: Indices) -> list[str]:
        known = np.isfinite(values[samples])
        texts = spelling.texts(np.where(known, values[samples], 0)).astype(str)
        return np.where(known, texts, missing_sign(source)).tolist()

    return cells


def _other_columns(series: Series, source: TableSource, taken: set[int]) -> dict[int, Cells]:
    """The columns that were not filtered.

    A stretch of the source's own rows keeps their cells. At new times, a constant stays, a counter counts the new
    rows, and anything else is left blank.
    """
    pattern = source.body.frame.pattern
    others = sorted(set(range(len(pattern.kinds))) - taken)
    samples = series.origin.samples  # of the source's rows, if the result is a stretch of them
    blank = missing_sign(source).encode()
    columns: dict[int, Cells] = {}
    emptied = []
    for column in others:
        old, count = _whole_column(source, column), series.time.size
        if samples is not None:
            new = np.where(old == b"", blank if pattern.dialect.separator == " " else b"", old)
        elif (old == old[0]).all():
            new = np.full(count, old[0])
        elif np.char.isdigit(old).all() and np.median(np.diff(old.astype(np.float64))) == 1:
            new = (int(old[0]) + np.arange(count)).astype("S")
        else:
            new = np.full(count, blank)
            emptied.append(source.columns[column].name)
        columns[column] = partial(_decoded, new)
    left_behind(emptied, "Left blank, because they are not at the new times")
    return columns


def _whole_column(source: TableSource, column: int) -> Texts:
    return np.concatenate([block[0] for block in source.body.texts((column,))])


def _decoded(cells: Texts, rows: Indices) -> list[str]:
    return [cell.decode(errors="replace") for cell in cells[rows].tolist()]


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
