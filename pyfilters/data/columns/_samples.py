"""A sample to a row, and a channel to a column."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._arrays import Flags, Floats
from ..._calendar import MINUTES_IN_AN_HOUR, SECONDS_IN_A_MINUTE, year_month_day
from ..._errors import ReadError
from ..._units import counted, unit_named
from ..._vocabulary import CHANGE_NAME, is_time_name
from .._guess import Guess, listed, quoted
from .._notes import Alternative, Note, NoteKind, doubt
from .._origin import Origin
from .._shares import FIRST_ROWS, MOSTLY
from ..fields import Column, ColumnCells, Fields, Kind, Overrules, form_of
from ..time import (
    BACKWARDS,
    IGNORE_TIMES,
    Axis,
    Sampling,
    StatedRate,
    carried_on,
    clock_notes,
    copied_rows,
    even_sampling,
    evenly_taken,
    find_axis,
    find_sampling,
    held_sampling,
    impossible_rows,
    may_hold,
    share_moving,
    share_onward,
    timed_apart,
    usual_slack,
    with_slots,
    without_events,
    without_impossible,
)
from ._channels import choose_channels
from ._draft import Labels, Places, SeriesDraft
from ._groups import find_groups, group_sampling, label_columns, likely_groups, lookalike_labels

_HOLD: Alternative = ("Hold each value", {"hold": True})
_INTERPOLATE: Alternative = ("Do not hold them", {"hold": False})
_MOST_OFFERED = 2  # columns, as other readings of one kind
_FEWEST_RISES = 30  # rows; a signal may well rise throughout a shorter record


def axis_of(table: Fields, options: Overrules) -> Axis | None:
    """The axis, if the table has one."""
    axis = find_axis(table, time_column=options.time_column, time_unit=options.time_unit, day_first=options.day_first)
    return axis and with_slots(table, axis)


def draft_columns(
    table: Fields, axis: Axis | None, options: Overrules, stated: StatedRate | None = None
) -> SeriesDraft:
    """The table's signals along ``axis``. ``stated`` is the rate that its header gives."""
    axis, labels = find_groups(table, axis, options)
    apart = timed_apart(table, axis) if axis else {}
    kept = None
    if axis is not None:
        axis, kept = without_impossible(table, axis, options)
    taken = [*(axis.columns if axis else ()), *([labels.column] if labels else [])]
    columns, channel_guess = choose_channels(table, axis, options.channels, taken, apart)
    draft = SeriesDraft(
        channels={name: column.values for name, column in columns.items()},
        units={name: column.unit for name, column in columns.items()},
        guesses=(
            _time_guess(table, axis),
            *(axis.guesses if axis else ()),
            *_group_guess(labels, options),
            channel_guess,
        ),
        notes=(*(axis.notes if axis else ()), *clock_notes(apart), *(lookalike_labels(labels) if labels else ())),
        axis=axis,
        labels=labels,
        places={name: Places(column.index) for name, column in columns.items()},
        table=table,
    )
    if axis is not None:
        if apart:  # beside a channel that is sampled faster, the table goes on below the last time
            timed = np.arange(table.row_count) <= np.flatnonzero(np.isfinite(axis.times)).max(initial=0)
            kept = timed if kept is None else kept & timed
        draft = _sampled(draft, table, axis, kept, options, lone=not apart)
    elif labels is not None:
        sampling, _ = group_sampling(None, labels, len(columns), table.body.line_number)
        draft = replace(draft, sampling=sampling)
    elif not options.gives("fs", "time_column"):
        doubts = _unread_times(table) or ([] if stated else _unused_clock(table, columns))
        draft = replace(draft, notes=(*draft.notes, *doubts))
    if axis is None and options.hold:
        rows = np.arange(float(table.row_count))
        channels = carried_on(draft.channels, rows, labels.of_rows if labels else None)
        draft = replace(draft, channels=channels, guesses=(*draft.guesses, _hold_guess(held=True)))
    if labels is None and not options.gives("group_column"):
        draft = replace(draft, notes=(*draft.notes, *_unused_groups(table, axis)))
    return draft


def _sampled(
    draft: SeriesDraft, table: Fields, axis: Axis, kept: Flags | None, options: Overrules, *, lone: bool
) -> SeriesDraft:
    """The draft with the sample of each row that is ``kept``. ``lone`` says that no other record lies beside it."""
    rows = None if kept is None or kept.all() else np.flatnonzero(kept)
    own = slice(None) if rows is None else rows

    def line_of(place: int) -> int:
        return table.body.line_number(place if rows is None else int(rows[place]))

    timed, values = replace(axis, times=axis.times[own]), [channel[own] for channel in draft.channels.values()]
    labels = draft.labels and replace(draft.labels, of_rows=draft.labels.of_rows[own])
    hold = options.hold
    if hold is None:
        hold = any(re.search(CHANGE_NAME, column.title) for column in axis.columns)
    own_starts = False
    if hold:
        sampling = _held(timed, line_of)
        channels = carried_on(draft.channels, axis.times, draft.labels.of_rows if draft.labels else None)
        draft = replace(draft, channels=channels)
    elif labels is not None:
        sampling, own_starts = group_sampling(timed, labels, len(values), line_of)
    else:
        sampling = _sampling(timed, values, line_of)
        if lone:
            draft, sampling = _even_or_not(draft, timed, values, sampling, options.even)
        if options.hold is None and not sampling.regular and may_hold(timed.times, values):
            text = "The values are interpolated across long steps. If a row was written only at each change, hold them."
            draft = replace(draft, notes=(*draft.notes, Note(text, NoteKind.ASSUMPTION, [_HOLD])))
    if hold or options.gives("hold"):
        draft = replace(draft, guesses=(*draft.guesses, _hold_guess(held=hold)))
    if hold and options.hold is None:
        text = f"{quoted(axis.columns[0].name)} tells when a value changed, so each is held until the next row."
        draft = replace(draft, notes=(*draft.notes, Note(text, NoteKind.ASSUMPTION, [_INTERPOLATE])))
    if rows is not None:
        sampling = replace(sampling, samples=sampling.samples_among(table.row_count, rows))
    if not axis.is_time:
        falls = f"{quoted(axis.columns[0].name)} falls from row to row, so the rows were reversed for filtering."
        sampling = replace(sampling, notes=tuple(falls if note == BACKWARDS else note for note in sampling.notes))
    if sampling.doubts:
        others = _other_readings(table, axis, sampling, options)
        sampling = replace(sampling, doubts=tuple(doubt(text, *others) for text in sampling.doubts))
    if own_starts:
        return replace(draft, axis=replace(axis, start=None), sampling=sampling)
    return replace(draft, origin=_origin(table, axis, sampling), sampling=sampling)


def _held(axis: Axis, line_of: Callable[[int], int]) -> Sampling:
    try:
        sampling = find_sampling(axis.times, line_of, slack=usual_slack(axis.unit), shared=True)
    except ReadError:  # steps so uneven are usual in such a log
        return held_sampling(axis.times, None)
    return held_sampling(axis.times, sampling)


def _hold_guess(*, held: bool) -> Guess:
    text = "Each value holds until the next row." if held else "Values are not held between rows."
    return Guess("hold", "Between rows", held, text, (("Values hold", True), ("Values change smoothly", False)))


def _group_guess(labels: Labels | None, options: Overrules) -> list[Guess]:
    if labels is None:
        return [Guess("group_column", "Group column", "none", "No column groups the rows.")] * options.gives(
            "group_column"
        )
    text = f"{quoted(labels.column.name)} parts the rows into {counted(len(labels.names), 'group')}."
    return [Guess("group_column", "Group column", labels.column.key, text)]


def _unused_groups(table: Fields, axis: Axis | None) -> list[Note]:
    columns = likely_groups(table, axis)[:_MOST_OFFERED]
    if not columns:
        return []
    text = f"The rows are filtered as one record, across the changes of {quoted(columns[0].name)}. They may be several."
    return [doubt(text, *((f"Group by {one.name}", {"group_column": one.key}) for one in columns))]


def _other_readings(table: Fields, axis: Axis, sampling: Sampling, options: Overrules) -> list[Alternative]:
    """What may mend stamps that are in doubt, the likeliest first."""
    others: list[Alternative] = []
    moving = share_moving(axis.times)
    for column in table.fields:
        if column in axis.columns or column.role or not (column.kind is Kind.STAMP or is_time_name(column.title)):
            continue
        if column.kind is Kind.STAMP:
            advances = len(set(column.sample)) > MOSTLY * len(column.sample)
        else:
            advances = (
                column.kind is Kind.NUMBER and min(share_onward(column.values), share_moving(column.values)) > MOSTLY
            )
        if advances and (sampling.repeats or not sampling.regular or moving < MOSTLY):
            others.append((f"Use {column.name}", {"time_column": column.key}))
    del others[_MOST_OFFERED:]
    if moving < MOSTLY and not options.gives("group_column"):
        columns = [one for one in label_columns(table) if one not in axis.columns]
        others += [(f"Group by {one.name}", {"group_column": one.key}) for one in columns[:_MOST_OFFERED]]
    if options.drop_impossible is not True and impossible_rows(axis.times, strict=True).size:
        others.append(("Leave out the impossible stamps", {"drop_impossible": True}))
    if sampling.time.size > axis.times.size and axis.is_time and not sampling.held:
        others.append(_HOLD)
    return others if axis.wraps else [*others, IGNORE_TIMES]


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
    suspects = {
        name: column.values
        for name, column in columns.items()
        if not column.role and (not column.title or column.index == 0)
    }
    rising = [name for name, values in suspects.items() if _rises(values[:FIRST_ROWS]) and _rises(values)]
    if not 0 < len(rising) < len(columns):
        return []
    text = f"{quoted(rising[0])} rises on every row, as a clock or a counter does. It is read as a signal."
    return [doubt(text, ("Take it as the time", {"time_column": columns[rising[0]].key}))]


def _rises(values: Floats) -> bool:
    return bool((values[1:] > values[:-1]).all())


def _origin(table: Fields, axis: Axis, sampling: Sampling) -> Origin:
    if axis.wraps:
        return Origin()  # a counter that starts again would not tell the rows of a download apart
    cells = ColumnCells(table.body, tuple(column.index for column in axis.columns))
    return Origin(time_cells=cells, time_names=_time_names(axis), samples=sampling.samples)


def _sampling(axis: Axis, channels: list[Floats], line_of: Callable[[int], int]) -> Sampling:
    slack = usual_slack(axis.unit)
    copies = copied_rows(axis.times, channels)
    sampling = find_sampling(axis.times, line_of, slack=slack, shared=copies > 0)
    if copies:
        text = f"Found {counted(copies, 'row')} repeated, stamp and values alike. Each sample counts once."
        return replace(sampling, doubts=(text, *sampling.doubts))
    return sampling if sampling.regular else without_events(axis.times, channels, line_of, slack) or sampling


def _even_or_not(
    record: SeriesDraft, axis: Axis, values: list[Floats], sampling: Sampling, even: bool | None
) -> tuple[SeriesDraft, Sampling]:
    """Where the stamps are uneven, decide whether the samples are."""
    if even is None:
        even = evenly_taken(axis, sampling, values)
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


def _time_names(axis: Axis) -> tuple[str, ...]:
    """The time columns' names, with the unit if it stood in a row of its own."""
    if len(axis.columns) > 1:
        parts = _date_parts(axis)
        return tuple(column.name if column.title else _part_in(column, parts) for column in axis.columns)
    column = axis.columns[0]
    name = column.name
    if not column.title:
        name = "sample" if axis.counter else "time"
    if column.kind is Kind.NUMBER and unit_named(column.unit) and column.unit not in name:
        name += f" ({column.unit})"
    return (name,)


def _date_parts(axis: Axis) -> dict[str, Floats]:
    """The parts of the first rows' dates, by their names."""
    times = axis.times[:FIRST_ROWS]
    if axis.start is None or not np.isfinite(times).all():
        return {}
    dates = (axis.start + times.astype("timedelta64[M]" if axis.unit == "month" else "timedelta64[s]")).astype("M8[s]")
    parts = dict(zip(("year", "month", "day"), year_month_day(dates), strict=True))
    parts["day of year"] = (dates.astype("M8[D]") - dates.astype("M8[Y]")).astype(np.int64) + 1
    minutes, parts["second"] = np.divmod((dates - dates.astype("M8[D]")).astype(np.int64), SECONDS_IN_A_MINUTE)
    parts["hour"], parts["minute"] = np.divmod(minutes, MINUTES_IN_AN_HOUR)
    parts["second"] = parts.pop("second")  # of parts that are all zero, the coarsest comes first
    return {name: values.astype(np.float64) for name, values in parts.items()}


def _part_in(column: Column, parts: dict[str, Floats]) -> str:
    """What a nameless column of a date holds. That part is then taken from ``parts``."""
    if column.kind is Kind.STAMP and (form := form_of(column.sample[-1])):
        return "date" if form.has_date else "time"
    name = next((name for name, values in parts.items() if np.array_equal(column.values[:FIRST_ROWS], values)), None)
    if name is None:
        return column.name
    del parts[name]
    return name


def _time_guess(table: Fields, axis: Axis | None) -> Guess:
    choices: list[tuple[str, Any]] = [("None: rows are evenly spaced", "none")]
    value: str | tuple[str, ...] = "none"
    text = "No column gives the time; the rows are taken as evenly spaced."
    if axis is not None:
        names = tuple(column.name for column in axis.columns)
        lead = "Time comes from" if axis.is_time else "The axis is"
        if axis.counter:
            lead = "The rows are counted by"
        text = f"{lead} {listed(list(map(quoted, names)))}."
        value = names[0]
        if len(names) > 1:
            value = names
            choices.append((" + ".join(names), names))
    choices += [(column.name, column.name) for column in table.fields if column.kind in (Kind.NUMBER, Kind.STAMP)]
    return Guess("time_column", "Time column", value, text, tuple(choices))
