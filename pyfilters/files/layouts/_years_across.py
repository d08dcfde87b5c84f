"""A labelled row for each channel, with years or dates across the top, as statistical offices publish them."""

from collections import Counter

import numpy as np

from ..._errors import ReadError
from ..._units import counted
from ...data import listed, quoted
from ...data.columns import SeriesDraft
from ...data.fields import Column, Kind
from ...data.time import Axis, axis_of_stamps, find_sampling
from .._options import Options
from .._record import places_across
from ..text import Table, period_run, year_of
from ._layout import Layout

_MOST_ROWS = 20_000  # each becomes a channel
_MOST_PARTS = 3  # columns of labels that are joined into a channel's name


def _find(table: Table, options: Options, forced: bool) -> list[Column] | None:
    """The columns of the periods."""
    run = period_run([column.title for column in table.fields])
    columns = list(table.fields[run.start : run.stop])
    if not columns or any(column.values.size != table.row_count for column in columns):
        return None
    labelled = any(column.kind is Kind.WORD for column in table.fields)
    return columns if forced or (labelled and not _is_a_calendar(table, run.start)) else None


def _is_a_calendar(table: Table, first: int) -> bool:
    """Whether the rows are times too, such as the days of a year, so that each year is a channel."""
    return any(column.kind is Kind.STAMP for column in table.fields[:first]) and table.fields[0].kind is not Kind.WORD


def _build(table: Table, columns: list[Column], options: Options) -> SeriesDraft:
    if table.row_count > _MOST_ROWS:
        message = f"The table has {table.row_count:,} rows, and at most {_MOST_ROWS:,} can be channels."
        raise ReadError(f"{message} Keep the rows that you need.", parameter="layout")
    values = np.column_stack([column.values for column in columns])
    names = _row_names(table)
    filled = np.asarray(np.isfinite(values).any(axis=1))
    notes = table.notes
    if not filled.all():
        empty = [quoted(name) for name, used in zip(names, filled, strict=True) if not used]
        notes = (*notes, f"Left out {counted(len(empty), 'row')} with no values: {listed(empty, 3)}.")
    rows = {names[row]: row for row in np.flatnonzero(filled).tolist()}
    axis = _axis([column.title for column in columns], options)
    return SeriesDraft(
        channels={name: values[row] for name, row in rows.items()},
        units={},
        guesses=axis.guesses,
        notes=notes,
        axis=axis,
        sampling=find_sampling(axis.times, lambda _: table.body.first_line - 1, slack=0.0),
        places={name: places_across(np.array([row]), columns) for name, row in rows.items()},
    )


def _axis(titles: list[str], options: Options) -> Axis:
    if year_of(titles[0]):
        return Axis(np.array([year_of(title) for title in titles], np.float64), "year", [])
    return axis_of_stamps(titles, options.day_first)


def _row_names(table: Table) -> list[str]:
    """The first column of words that tells the rows apart; or else as many joined as it takes."""
    worded = [table.words(column) for column in table.fields if column.kind is Kind.WORD]
    varied = [words for words in worded if len(set(words)) > 1] or worded[:1]
    names = [""] * table.row_count
    for words in varied[:_MOST_PARTS]:
        joined = [", ".join(filter(None, pair)) for pair in zip(names, words, strict=True)]
        if len(set(joined)) > len(set(names)) or not any(names):
            names = joined
    repeated = {name for name, count in Counter(names).items() if count > 1}
    for row, name in enumerate(names):
        if not name or name in repeated:
            names[row] = f"{name} (row {row + 1})".strip()
    return names


YEARS_ACROSS = Layout(
    "years_across",
    "One labelled channel to a row, with years or dates across the top",
    "series",
    _find,
    _build,
    needs="This layout needs years or dates as the names of its columns.",
)
