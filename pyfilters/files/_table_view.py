"""A text or a sheet as its lines and columns, whether it could be read or not."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._errors import ReadError
from ..data import Grid, Guess, Series
from ..data.time import part_of_time
from ._loaded import Sheets
from ._options import Options
from ._read import DEEPEST_ARCHIVE
from ._record import ColumnUse, TableSource
from .formats import recognised
from .text import RawTable, raw_of_body, raw_of_sheets, raw_of_text, to_utf8

_HOLDING_TABLES = ("xlsx", "xls", "gzip", "zip")


@dataclass(frozen=True)
class TableView:
    """In a file that was refused, the ``columns`` have no roles yet."""

    raw: RawTable
    columns: tuple[ColumnUse, ...]
    guesses: tuple[Guess, ...] = ()  # those that a refused file's reading got as far as


def view_of_read(data: Series | Grid) -> TableView | None:
    """The table that data were read from; None if their format has none."""
    source = data.origin.kept
    if not isinstance(source, TableSource):
        return None
    return TableView(raw_of_body(source.body, source.names_line), source.columns)


def view_of_refused(content: bytes, keywords: Mapping[str, Any]) -> TableView | None:
    """The table in a file that could not be read; None if it is no text and no workbook."""
    options = Options(**keywords)
    try:
        for _ in range(DEEPEST_ARCHIVE + 1):
            format = recognised(content, binary=True)
            if format is None:
                text, encoding = to_utf8(content, options.encoding)
                if recognised(text, binary=False) is not None and options.kind != "series":
                    return None  # it has a reader of its own
                return _unread(raw_of_text(text, options), encoding)
            if format.key not in _HOLDING_TABLES:
                return None
            loaded = format.load().read(content, options)
            if isinstance(loaded, Sheets):
                return _unread(*raw_of_sheets(loaded, options))
            content = loaded.data
    except ReadError:
        pass  # the refusal has said why
    return None


def _unread(raw: RawTable, guess: Guess) -> TableView | None:
    if not raw.lines.end:
        return None
    columns = tuple(ColumnUse(one.key, one.name, one.unit, "", one.kind, part_of_time(one)) for one in raw.columns)
    return TableView(raw, columns, (guess,))
