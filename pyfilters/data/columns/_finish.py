"""From a draft to a Series."""

import math
from dataclasses import replace

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import SECONDS, unit_named
from .._guess import quoted
from .._notes import Note, NoteKind, as_notes, doubt
from .._series import Dates, Series, axis_name, check_rate
from ..fields import Overrules
from ..time import (
    IGNORE_TIMES,
    Sampling,
    Timing,
    find_timing,
)
from ._account import account
from ._angles import find_angles
from ._channels import likeliest_first
from ._checks import unknown_codes, wild_rows
from ._draft import Labels, Places, SeriesDraft
from ._missing import blank_missing

_MOST_FILLED_VALUES = 50_000_000  # 400 MB, which the browser can still filter


def checked_unit(text: object, keyword: str) -> str | None:
    """The usual spelling of a unit that the user gave as ``keyword``."""
    if text is None:
        return None
    if not (isinstance(text, str) and text.strip() and text.isprintable()):
        raise ReadError(f"The unit is {text!r}. Give a name, such as s, day or m.", parameter=keyword)
    return unit_named(text) or text


def finish_draft(record: SeriesDraft, options: Overrules) -> tuple[Series, SeriesDraft]:
    """The series, which takes over the draft's arrays; and the draft with the sample that each row became."""
    check_rate(options.fs)
    missing = options.missing
    if missing is None and not record.guess_missing:
        missing = ()
    missing_guess = blank_missing(record.channels, missing, record.codes)
    wanted_angles = options.angles
    if wanted_angles is None and not record.guess_angles:
        wanted_angles = ()
    angles, angles_guess = find_angles(record.channels, record.units, wanted_angles)
    doubts = wild_rows(record, missing_guess, angles)
    if missing is None and not doubts:
        doubts = unknown_codes(record, missing_guess)
    columns = account(record)
    record = _placed(record)
    angles = _labelled(angles, record.labels)
    count = len(next(iter(record.channels.values())))
    unit = checked_unit(options.unit, "unit")
    timing = find_timing(count, record.axis, record.sampling, record.stated, options.fs, unit)
    dates = _dates(record, timing)
    names = list(record.channels) if options.gives("channels") else likeliest_first(record.channels, angles)
    names.sort(key=lambda name: _is_empty(record.channels[name]))
    unnamed = axis_name(timing.fs, timing.unit) if dates is None else "date"
    series = Series(
        channels={name: record.channels[name] for name in names},
        time=timing.time,
        fs=timing.fs,
        unit=timing.unit,
        notes=(*record.notes, *_sampling_notes(record, options), *timing.notes, *doubts),
        dates=dates,
        time_name=" ".join(record.origin.time_names) or unnamed,
        channel_units={name: record.units.get(name, "") for name in names},
        guesses=(*record.guesses, *timing.guesses(), missing_guess, angles_guess),
        regular=timing.regular,
        origin=record.origin,
        angles=angles,
        columns=columns,
    )
    return series, record


def _is_empty(values: Floats) -> bool:
    return bool(math.isnan(values[0]) and np.isnan(values).all())


def _labelled(angles: dict[str, float], labels: Labels | None) -> dict[str, float]:
    """The angles among stacked records, by their channels' names."""
    if labels is None:
        return angles
    return {f"{name} {label}": turn for name, turn in angles.items() for label in labels.names}


def _dates(record: SeriesDraft, timing: Timing) -> Dates | None:
    if record.start_date is None or timing.fs is None or timing.unit not in SECONDS:
        return timing.dates
    # In place: for a seismogram, fresh memory costs more than the arithmetic.
    microseconds = timing.time - timing.time[0]
    microseconds *= SECONDS[timing.unit] * 1e6
    counts = np.rint(microseconds, out=microseconds).astype(np.int64)
    counts += record.start_date.astype("datetime64[us]").astype(np.int64)
    return counts.view("datetime64[us]")


def _sampling_notes(record: SeriesDraft, options: Overrules) -> list[Note]:
    sampling = record.sampling
    if sampling is None:
        return []
    notes = [note for note in as_notes(sampling.notes) if options.fs is None or note.kind is not NoteKind.JITTER]
    other = [IGNORE_TIMES] if record.origin.time_cells is not None else []
    return [*notes, *(text if isinstance(text, Note) else doubt(text, *other) for text in sampling.doubts)]


def _placed(record: SeriesDraft) -> SeriesDraft:
    """The record with its values moved from their rows to their samples."""
    sampling, labels = record.sampling, record.labels
    if sampling is not None and labels is not None and sampling.samples is None:
        sampling = replace(sampling, samples=np.arange(labels.of_rows.size))  # each group follows on the last
    if sampling is None or sampling.samples is None:
        return record
    size = sampling.time.size * len(record.channels)
    if labels is not None:
        size *= len(labels.names)
    if size > max(_MOST_FILLED_VALUES, 2 * sampling.samples.size * len(record.channels)):
        message = f"With its gaps the record would hold {size:,} values, and the limit is {_MOST_FILLED_VALUES:,}."
        raise ReadError(f"{message} Choose fewer channels.", parameter="channels")
    if labels is not None:
        return _unstacked(record, sampling, sampling.samples, labels)
    # Without the file's own time cells, a download has a row for each sample, and needs no values by row.
    keeps_rows = (sampling.repeats or sampling.held) and record.origin.time_cells is not None
    row_values = record.channels if keeps_rows else {}
    return replace(
        record,
        channels={name: sampling.place(rows) for name, rows in record.channels.items()},
        places={name: replace(places, samples=sampling.samples) for name, places in record.places.items()},
        origin=replace(record.origin, row_values=row_values),
    )


def _unstacked(record: SeriesDraft, sampling: Sampling, samples: Indices, labels: Labels) -> SeriesDraft:
    """A channel for each column and label."""
    channels, units, places = {}, {}, {}
    order = np.argsort(labels.of_rows, kind="stable")
    rows_of = dict(zip(labels.names, np.split(order, np.cumsum(np.bincount(labels.of_rows))[:-1]), strict=True))
    for column, values in record.channels.items():
        for label, rows in rows_of.items():
            name = f"{column} {label}"
            channels[name] = replace(sampling, samples=samples[rows]).place(values[rows])
            units[name] = record.units[column]
            places[name] = Places(record.places[column].columns, rows, samples[rows])
    # A table of before and after has one row for each time.
    first_rows = np.full_like(samples, -1)
    distinct, firsts = np.unique(samples, return_index=True)
    first_rows[firsts] = distinct
    rows_told = "Rows with the same time" if distinct.size < samples.size and record.axis else "The rows"
    note = f"{rows_told} were sorted into channels by {quoted(labels.column.name)}."
    origin = record.origin if record.origin.time_cells is None else replace(record.origin, samples=first_rows)
    return replace(record, channels=channels, units=units, places=places, origin=origin, notes=(*record.notes, note))
