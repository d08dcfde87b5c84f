"""Any text that holds a table."""

import codecs
import io
import warnings

import numpy as np

from ..._errors import FilterWarning
from ..._progress import report_progress
from ...data import Series, format_numbers, source_rows
from .._options import Options
from .._record import TableSource
from ..text import Table, TextBody, find_table, one_row_to_a_line
from ._columns import Columns
from ._replacing import table_source
from ._table_copy import copy_table, missing_sign, source_spelling


def read(text: bytes, options: Options) -> Table:
    rows, restore = one_row_to_a_line(text)
    return find_table(rows, options, restore=restore)


def csv_cell(text: str, separator: str) -> str:
    """Text as one cell, which a spreadsheet will not take for a formula."""
    if text.lstrip()[:1] in ("=", "+", "-", "@"):
        text = "'" + text
    return _enclosed(text, separator)


def _enclosed(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, *'";,\t\r\n')) else text


def write_columns(table: Columns) -> bytes:
    separator, decimal = table.origin.separator, table.origin.decimal
    header = separator.join(csv_cell(name, separator) for name in table.header) + "\n"
    output = io.BytesIO()
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    output.write(header.encode("ascii" if header.isascii() else "utf-8-sig"))
    for times, values in table.blocks(decimal):
        columns = [_safe(cells, separator) for cells in times]
        for column in values:
            cells = format_numbers(column, decimal)
            columns.append(_safe(cells, separator) if decimal == separator else cells)
        lines = map(separator.join, zip(*columns, strict=True))
        output.write(("\n".join(lines) + "\n").encode())
    return output.getvalue()


def _safe(cells: list[str], separator: str) -> list[str]:
    """The cells, in quotes where they would otherwise be cut apart."""
    text = "".join(cells)
    if separator in text or '"' in text:
        return [_enclosed(cell, separator) for cell in cells]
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
        message = "The values no longer fit the source's rows and header, so they are saved as a plain table."
        warnings.warn(message, FilterWarning, stacklevel=3)
    table = write_columns(Columns(series))
    return table.removeprefix(codecs.BOM_UTF8) if series.origin.format else table  # it gets the source's encoding


def _fills_the_columns(series: Series, source: TableSource) -> bool:
    """Whether a resampled series has a value for every column, and the header says nothing that is now untrue."""
    if source.states_sampling or series.origin.time_cells is None or not set(series.channels) <= set(source.places):
        return False
    own = [source.places[name] for name in series.channels]
    columns = [one.columns for one in own if one.rows is None]
    same_units = all(series.channel_units.get(name, "") == source.units[name] for name in series.channels)
    width = len(source.body.frame.pattern.kinds)
    return same_units and len(columns) == len(own) == width - len(source.time_columns)


def _under_the_header(series: Series, source: TableSource, body: TextBody) -> bytes:
    """New rows between the source's own header and footer."""
    separator = body.frame.pattern.dialect.separator
    head = body.data[: body.frame.start]
    line_end = "\r\n" if b"\r\n" in body.data[: body.data.find(b"\n", len(head)) + 1] else "\n"
    channels = {int(source.places[name].columns): values for name, values in series.channels.items()}
    spellings = {column: source_spelling(body, column).for_results(values) for column, values in channels.items()}
    output = io.BytesIO()
    output.write(head)
    for times, samples, _ in source_rows(series):
        report_progress("Writing", int(samples[0]) / series.time.size)
        cells = dict(zip(source.time_columns, times, strict=True))
        for column, values in channels.items():
            known = np.isfinite(values[samples])
            texts = spellings[column].texts(np.where(known, values[samples], 0)).astype(str)
            cells[column] = np.where(known, texts, missing_sign(source)).tolist()
        lines = map(separator.join, zip(*(_safe(cells[column], separator) for column in sorted(cells)), strict=True))
        output.write((line_end.join(lines) + line_end).encode())
    return output.getvalue()


def write_series(series: Series) -> bytes:
    return write_like_table(series)
