"""A sample to a row, and a channel to a column."""

from dataclasses import replace

from ...data.columns import SeriesDraft, axis_of, draft_columns
from ...data.time import Axis
from .._options import Options
from ..text import Table
from ._layout import Layout


def _find(table: Table, options: Options, forced: bool) -> tuple[Axis | None]:
    """Any table has this layout, with an axis or without."""
    return (axis_of(table, options),)


def _build(table: Table, found: tuple[Axis | None], options: Options) -> SeriesDraft:
    draft = draft_columns(table, found[0], options, table.header.rate)
    return replace(draft, notes=(*table.notes, *table.short_row_notes, *draft.notes))


COLUMNS = Layout("columns", "One sample to a row, one channel to a column", "series", _find, _build)
