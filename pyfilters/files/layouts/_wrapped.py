"""One channel, with several consecutive samples to a line."""

from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats
from ...data import LARGEST_USABLE
from ...data.columns import SeriesDraft
from ...data.fields import Kind
from .._options import Options
from .._record import places_across
from ..text import Table
from ._layout import Layout, one_channel

_ROWS_COMPARED = 5000  # enough for the mean size of a step
_FEWEST_ROWS = 8  # to judge by the size of the steps
_EVEN_WITHIN = 1 / 50  # a first column whose steps vary by less than this share is a time
_MOST_UNLIKE = 2  # the steps between neighbours are of one size all along a line, and on to the next line
_LEAST_RATIO = 1.4  # steps down a column span a whole line, and so are larger


@dataclass(frozen=True)
class _Run:
    """The rows of the first record, and the line at which the next begins, if there is one."""

    rows: int
    next_line: int | None = None


def _find(table: Table, options: Options, forced: bool) -> _Run | None:
    if not (forced or _has_plain_columns(table)):
        return None
    if first := _first_record(table):
        return first
    if forced or table.row_count == 1 or _runs_on(table):
        return _Run(table.row_count)
    return None


def _has_plain_columns(table: Table) -> bool:
    """Whether the table is nameless numbers. A sentence in the header may pass for names, if it has as many words."""
    named = any(column.title for column in table.numeric[1:])
    sentence = table.separator == " " and len(table.header.lines) > 1
    worded = any(column.kind in (Kind.STAMP, Kind.WORD) for column in table.fields)
    return len(table.numeric) > 1 and (sentence or not named) and not worded


def _first_record(table: Table) -> _Run | None:
    """The rows above a line of text, if they hold just the samples that the header counts."""
    remark = table.body.first_remark()
    if remark is None:
        return None
    rows, line = remark
    size = sum(int(np.isfinite(column[:rows]).sum()) for column in table.columns)
    return _Run(rows, line) if size in table.header.whole_numbers else None


def _runs_on(table: Table) -> bool:
    """Whether each line carries on where the line before left off."""
    blanks = sum(bool(np.isnan(values[-1])) for values in table.columns)
    whole_rows = table.row_count - 1 if blanks else table.row_count
    compared = min(whole_rows, _ROWS_COMPARED)
    rows = np.column_stack([values[:compared] for values in table.columns])
    if not np.abs(rows).max() <= LARGEST_USABLE or _is_a_ramp(rows[:, 0]):
        return False
    samples = table.row_count * len(table.columns) + table.short_row.size - blanks
    if samples in table.header.whole_numbers:
        return True
    if len(rows) < _FEWEST_ROWS:
        return False
    along_lines = np.abs(np.diff(rows, axis=1)).mean(axis=0)
    across = np.append(along_lines, np.abs(rows[1:, 0] - rows[:-1, -1]).mean())
    down = np.abs(np.diff(rows, axis=0)).mean()
    return bool(across.max() < _MOST_UNLIKE * across.min() and down > _LEAST_RATIO * across.max())


def _is_a_ramp(values: Floats) -> bool:
    steps = np.abs(np.diff(values))
    return steps.size > 1 and steps.max() > 0 and np.ptp(steps) <= _EVEN_WITHIN * steps.max()


def _build(table: Table, run: _Run, options: Options) -> SeriesDraft:
    values = np.column_stack(table.columns)[: run.rows].ravel()
    if run.next_line is None:
        values = np.append(values, table.short_row)
    count = values.size - int(np.isfinite(values[::-1]).argmax())  # without the blanks that end the last line
    record = one_channel(table, values[:count], places_across(np.arange(run.rows + 1), table.numeric, count))
    if run.next_line is None:
        return record
    note = f"The file holds several records, and the first is read. Skip {run.next_line - 1:,} lines for the next."
    return replace(record, notes=(note,))


WRAPPED = Layout("wrapped", "One channel, several samples to a line", "series", _find, _build)
