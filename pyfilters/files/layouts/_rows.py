"""A channel to a row, maybe below a row of times."""

from dataclasses import replace

import numpy as np

from ..._errors import ReadError
from ...data.columns import SeriesDraft
from ...data.fields import Kind
from ...data.time import axis_in_row, find_sampling, usual_slack
from .._options import Options
from .._record import places_across
from ..text import Table
from ._layout import Layout

_MOST_ROWS = 64  # a longer table is hardly a list of channels
# Unless it is asked for, the table must be far wider than it is long.
_FEW_ROWS, _FEWEST_COLUMNS, _LEAST_ASPECT = 8, 30, 8


def has_few_long_rows(table: Table) -> bool:
    wide = len(table.numeric) > max(_FEWEST_COLUMNS, _LEAST_ASPECT * table.row_count)
    return wide and table.row_count <= _FEW_ROWS and not table.has_stamps


def _find(table: Table, options: Options, forced: bool) -> list[str] | None:
    """The label of each row; none if the rows have no labels of their own."""
    if not (forced or has_few_long_rows(table)):
        return None
    if table.row_count > _MOST_ROWS:
        message = f"The table has {table.row_count:,} rows, and at most {_MOST_ROWS} can be channels."
        raise ReadError(f"{message} Choose another layout.", parameter="layout")
    if table.fields[0].kind is not Kind.WORD:
        return []
    labels = table.words(table.fields[0])
    return labels if all(labels) and len(set(labels)) == len(labels) else []


def _build(table: Table, labels: list[str], options: Options) -> SeriesDraft:
    values = np.column_stack(table.columns)
    axis = None
    if len(values) > 1:
        title = labels[0] if labels else ""
        axis = axis_in_row(title, values[0], options.time_unit)
    first = 0 if axis is None else 1
    rows = range(first, len(values))
    names = labels[first:] or [f"ch{number + 1}" for number in range(len(rows))]
    named = dict(zip(names, rows, strict=True))
    record = SeriesDraft(
        channels={name: values[row] for name, row in named.items()},
        units={},
        notes=(*table.notes, *table.short_row_notes),
        places={name: places_across(np.array([row]), table.numeric) for name, row in named.items()},
    )
    if axis is None:
        return record
    sampling = find_sampling(axis.times, lambda _: table.body.line_number(0), slack=usual_slack(axis.unit))
    notes = ("Time comes from the first row.", *record.notes)
    return replace(record, guesses=axis.guesses, notes=notes, axis=axis, sampling=sampling)


ROWS = Layout("rows", "One channel to a row", "series", _find, _build)
