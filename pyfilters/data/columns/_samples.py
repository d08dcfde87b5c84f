"""A sample to a row, and a channel to a column."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._units import counted, unit_named
from ..._vocabulary import is_time_name
from .._guess import Guess, listed, quoted
from .._notes import Note, NoteKind, doubt
from .._origin import Origin
from .._shares import FIRST_ROWS
from ..fields import Column, ColumnCells, Fields, Kind, Overrules
from ..time import (
    Axis,
    Sampling,
    StatedRate,
    clock_notes,
    copied_rows,
    even_sampling,
    evenly_taken,
    find_axis,
    find_sampling,
    timed_apart,
    usual_slack,
    with_slots,
    without_events,
)
from ._channels import choose_channels
from ._draft import Draft, Places
from ._groups import find_labels

_FEWEST_RISES = 30  # rows; a signal may well rise throughout a shorter record


def axis_of(table: Fields, options: Overrules) -> Axis | None:
    """The axis, if the table has one."""
    axis = find_axis(table, time_column=options.time_column, time_unit=options.time_unit, day_first=options.day_first)
    return axis and with_slots(table, axis)


def draft_columns(table: Fields, axis: Axis | None, options: Overrules, stated: StatedRate | None = None) -> Draft:
    """The table's signals along ``axis``. ``stated`` is the rate that its header gives."""
    if axis is None:
        columns, channel_guess = choose_channels(table, None, options.channels, [], {})
        record = _record(table, None, columns, channel_guess)
        if options.gives("fs", "time_column"):
            return record
        doubts = _unread_times(table) or ([] if stated else _unused_clock(table, columns))
        return replace(record, notes=(*record.notes, *doubts))
    labels = find_labels(table, axis.times, axis.columns)
    taken = [*axis.columns, labels.column] if labels else axis.columns
    apart = timed_apart(table, axis)
    record = _record(table, axis, *choose_channels(table, axis, options.channels, taken, apart))
    count = _timed_rows(axis) if apart else table.row_count
    timed = [values[:count] for values in record.channels.values()]
    sampling = _sampling(table, replace(axis, times=axis.times[:count]), timed, stacked=bool(labels))
    sampling = sampling.padded(count, table.row_count)
    if not (labels or apart):
        record, sampling = _even_or_not(record, axis, sampling, options.even)
    notes = (*record.notes, *axis.notes, *clock_notes(apart))
    return replace(record, origin=_origin(table, axis, sampling), notes=notes, sampling=sampling, labels=labels)


def _unread_times(table: Fields) -> list[Note]:
    """A warning of a column that is named as the time and has digits, but in no form that is known."""
    for column in table.fields:
        if column.kind is Kind.WORD and is_time_name(column.title) and re.search(r"\d\d", column.sample[-1]):
            text = f"Times such as {quoted(column.sample[-1])} cannot be read. The rows are taken as evenly spaced."
            return [doubt(text)]
    return []


def _unused_clock(table: Fields, columns: dict[str, Column]) -> list[Note]:
    """Where nothing gives the time, a warning of a first or nameless channel that only rises, unlike the others."""
    if table.row_count < _FEWEST_RISES:
        return []
    suspects = {name: column.values for name, column in columns.items() if not column.title or column.index == 0}
    rising = [name for name, values in suspects.items() if _rises(values[:FIRST_ROWS]) and _rises(values)]
    if not 0 < len(rising) < len(columns):
        return []
    text = f"{quoted(rising[0])} rises on every row, as a clock or a counter does. It is read as a signal."
    return [doubt(text, ("Take it as the time", {"time_column": columns[rising[0]].name}))]


def _rises(values: Floats) -> bool:
    return bool((values[1:] > values[:-1]).all())


def _record(table: Fields, axis: Axis | None, columns: dict[str, Column], channel_guess: Guess) -> Draft:
    axis_guesses = axis.guesses if axis else ()
    return Draft(
        channels={name: column.values for name, column in columns.items()},
        units={name: column.unit for name, column in columns.items()},
        guesses=(_time_guess(table, axis), *axis_guesses, channel_guess),
        table=table,
        axis=axis,
        places={name: Places(column.index) for name, column in columns.items()},
    )


def _origin(table: Fields, axis: Axis, sampling: Sampling) -> Origin:
    if axis.wraps:
        return Origin()  # a counter that starts again would not tell the rows of a download apart
    cells = ColumnCells(table.body, tuple(column.index for column in axis.columns))
    return Origin(time_cells=cells, time_names=_time_names(axis), samples=sampling.samples)


def _sampling(table: Fields, axis: Axis, channels: list[Floats], stacked: bool) -> Sampling:
    slack, line_of = usual_slack(axis.unit), table.body.line_number
    copies = copied_rows(axis.times, channels)
    sampling = find_sampling(axis.times, line_of, slack=slack, shared=stacked or copies > 0)
    if copies:
        text = f"Found {counted(copies, 'row')} repeated, stamp and values alike. Each sample counts once."
        return replace(sampling, doubts=(text, *sampling.doubts))
    if sampling.regular or stacked:
        return sampling
    return without_events(axis.times, channels, line_of, slack) or sampling


def _even_or_not(record: Draft, axis: Axis, sampling: Sampling, even: bool | None) -> tuple[Draft, Sampling]:
    """Where the stamps are uneven, decide whether the samples are."""
    if even is None:
        even = evenly_taken(axis, sampling, list(record.channels.values()))
        if not even and sampling.regular:
            return record, sampling
    text = "The samples were taken at their stamps."
    if even:
        text = "The samples are taken as even, whatever their stamps say."
        note = "The stamps are uneven, as when samples arrive in packets. The samples are taken as evenly spaced."
        other = ("Trust the stamps", {"even": False})
        sampling = replace(even_sampling(axis.times), notes=(Note(note, NoteKind.ASSUMPTION, [other]),))
    guess = Guess("even", "Uneven stamps", even, text, (("The samples are even", True), ("The stamps are true", False)))
    return replace(record, guesses=(*record.guesses, guess)), sampling


def _timed_rows(axis: Axis) -> int:
    """The rows up to the last that has a time. Beside a channel that is sampled faster, the table goes on further."""
    return int(np.flatnonzero(np.isfinite(axis.times)).max(initial=0)) + 1


def _time_names(axis: Axis) -> tuple[str, ...]:
    """The time columns' names, with the unit if it stood in a row of its own."""
    if len(axis.columns) > 1:
        return tuple(column.name for column in axis.columns)
    column = axis.columns[0]
    name = column.name
    if not column.title:
        name = "sample" if axis.counter else "time"
    if column.kind is Kind.NUMBER and unit_named(column.unit) and column.unit not in name:
        name += f" ({column.unit})"
    return (name,)


def _time_guess(table: Fields, axis: Axis | None) -> Guess:
    choices: list[tuple[str, Any]] = [("None: rows are evenly spaced", "none")]
    value: str | tuple[str, ...] = "none"
    text = "No column gives the time; the rows are taken as evenly spaced."
    if axis is not None:
        names = tuple(column.name for column in axis.columns)
        lead = "The rows are counted by" if axis.counter else "Time comes from"
        text = f"{lead} {listed(list(map(quoted, names)))}."
        value = names[0]
        if len(names) > 1:
            value = names
            choices.append((" + ".join(names), names))
    choices += [(column.name, column.name) for column in table.fields if column.kind in (Kind.NUMBER, Kind.STAMP)]
    return Guess("time_column", "Time column", value, text, tuple(choices))
