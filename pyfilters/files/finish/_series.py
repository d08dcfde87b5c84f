"""From what a file holds to a Series that can be written back into it."""

from dataclasses import replace

import numpy as np

from ..._errors import ReadError
from ...data import NoteKind, Origin, Series, as_notes
from ...data.columns import SeriesDraft, finish_draft, select_channels
from ...data.time import Axis, StatedRate, axis_from_seconds, find_sampling, usual_slack
from .._loaded import Signals
from .._options import Options
from .._record import TableSource, column_uses
from ..text import Table
from ._header_checks import header_conflicts
from ._time_style import time_style


def finish_series(draft: SeriesDraft, options: Options) -> Series:
    """The finished series. That of a table is checked against its header."""
    series, draft = finish_draft(draft, options)
    if series.time.size < 2:
        message = "No table of numbers was found: the file holds a single sample. Check the separator and the layout."
        raise ReadError(message, parameter="separator")
    table = draft.table
    if not isinstance(table, Table):
        first, fs = float(series.time[0]), series.fs or 1.0
        marked = series.origin.annotations
        timed = (each._replace(start=first + each.start / fs, stop=first + each.stop / fs) for each in marked)
        return replace(series, origin=replace(series.origin, annotations=tuple(timed)))
    notes = (*series.notes, *header_conflicts(draft, table, options))
    return replace(series, notes=notes, origin=_origin(series, draft, table))


def _origin(series: Series, draft: SeriesDraft, table: Table) -> Origin:
    origin, axis = series.origin, draft.axis
    time_columns = axis.columns if axis else []
    source = TableSource(
        table.body,
        table.row_count,
        draft.places,
        draft.units,
        states_sampling=table.header.rate is not None or table.row_count in table.header.whole_numbers,
        codes=next(guess.value for guess in series.guesses if guess.keyword == "missing"),
        time_columns=tuple(column.index for column in time_columns),
        columns=column_uses(table, series.columns),
        names_line=table.names_line,
    )
    style = None
    only_counts = axis is not None and axis.unit is None and series.unit is not None  # the rate came from elsewhere
    if axis is not None and draft.sampling is not None and origin.time_cells is not None and not only_counts:
        style = time_style(table, axis, draft.sampling, series.time)
    return replace(origin, kept=source, time_style=style)


def record_of(signals: Signals, options: Options) -> SeriesDraft:
    """What a binary format found, as a record."""
    record = SeriesDraft(
        signals.channels,
        signals.units,
        Origin(kept=signals.kept, annotations=signals.annotations),
        signals.guesses,
        (*signals.notes, *as_notes(signals.warnings, NoteKind.WARNING)),
        guess_missing=signals.guess_missing,
        guess_angles=signals.guess_angles,
    )
    axis = _axis_of(signals)
    if axis is not None:
        sampling = find_sampling(axis.times, lambda row: row + 1, slack=usual_slack(axis.unit))
        names = (signals.time_name,) if signals.time_name else ()
        origin = replace(record.origin, time_names=names, samples=sampling.samples)
        record = replace(record, axis=axis, sampling=sampling, origin=origin)
    elif signals.fs is not None:
        stated = StatedRate(signals.fs, signals.unit, signals.source, signals.start, quote=False)
        record = replace(record, stated=stated, start_date=signals.start_date)
    return select_channels(record, options.channels, signals.default_channels)


def _axis_of(signals: Signals) -> Axis | None:
    if signals.dates is not None:
        dates = signals.dates.astype("datetime64[us]")
        start = np.fmin.reduce(dates)
        return axis_from_seconds((dates - start) / np.timedelta64(1, "s"), start, [])
    return None if signals.times is None else Axis(signals.times, signals.unit, [])
