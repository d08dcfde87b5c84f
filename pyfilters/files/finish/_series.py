"""From a record to a Series."""

import math
from dataclasses import replace

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import SECONDS, unit_named
from ...data import Dates, Note, NoteKind, Origin, Series, as_notes, axis_name, check_rate, doubt, quoted
from .._loaded import Signals
from .._options import Options
from .._record import Labels, Places, Record, TableSource
from ..text import StatedRate
from ..time import IGNORE_TIMES, Axis, Sampling, axis_from_seconds, find_sampling, time_style, usual_slack
from ._angles import find_angles
from ._channels import likeliest_first, select_channels
from ._checks import header_conflicts, unknown_codes, wild_rows
from ._missing import blank_missing
from ._timing import Timing, find_timing

_MOST_FILLED_VALUES = 50_000_000  # 400 MB, which the browser can still filter


def checked_unit(text: object, keyword: str) -> str | None:
    """The usual spelling of a unit that the user gave as ``keyword``."""
    if text is None:
        return None
    if not (isinstance(text, str) and text.strip() and text.isprintable()):
        raise ReadError(f"The unit is {text!r}. Give a name, such as s, day or m.", parameter=keyword)
    return unit_named(text) or text


def finish_series(record: Record, options: Options) -> Series:
    """The series takes over the record's arrays, and blanks their missing values."""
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
    record = _placed(record)
    angles = _labelled(angles, record.labels)
    count = len(next(iter(record.channels.values())))
    if count < 2:
        message = "No table of numbers was found: the file holds a single sample. Check the separator and the layout."
        raise ReadError(message, parameter="separator")
    unit = checked_unit(options.unit, "unit")
    timing = find_timing(count, record.axis, record.sampling, record.stated, options.fs, unit)
    dates = _dates(record, timing)
    names = list(record.channels) if options.gives("channels") else likeliest_first(record.channels, angles)
    names.sort(key=lambda name: _is_empty(record.channels[name]))
    doubts += header_conflicts(record, options)
    unnamed = axis_name(timing.fs, timing.unit) if dates is None else "date"
    return Series(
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
        origin=_origin(record, timing, missing_guess.value),
        angles=angles,
    )


def _is_empty(values: Floats) -> bool:
    return bool(math.isnan(values[0]) and np.isnan(values).all())


def _labelled(angles: dict[str, float], labels: Labels | None) -> dict[str, float]:
    """The angles among stacked records, by their channels' names."""
    if labels is None:
        return angles
    return {f"{name} {label}": turn for name, turn in angles.items() for label in labels.names}


def _origin(record: Record, timing: Timing, codes: tuple[float, ...]) -> Origin:
    origin, table, axis = record.origin, record.table, record.axis
    if table is None:
        first, fs = float(timing.time[0]), timing.fs or 1.0
        timed = (
            each._replace(start=first + each.start / fs, stop=first + each.stop / fs) for each in origin.annotations
        )
        return replace(origin, annotations=tuple(timed))
    time_columns = axis.columns if axis else []
    source = TableSource(
        table.body,
        table.row_count,
        record.places,
        record.units,
        states_sampling=table.header.rate is not None or table.row_count in table.header.whole_numbers,
        codes=codes,
        time_columns=tuple(column.index for column in time_columns),
    )
    style = None
    only_counts = axis is not None and axis.unit is None and timing.unit is not None  # the rate came from elsewhere
    if axis is not None and record.sampling is not None and origin.time_cells is not None and not only_counts:
        style = time_style(table, axis, record.sampling, timing.time)
    return replace(origin, kept=source, time_style=style)


def _dates(record: Record, timing: Timing) -> Dates | None:
    if record.start_date is None or timing.fs is None or timing.unit not in SECONDS:
        return timing.dates
    # In place: for a seismogram, fresh memory costs more than the arithmetic.
    microseconds = timing.time - timing.time[0]
    microseconds *= SECONDS[timing.unit] * 1e6
    counts = np.rint(microseconds, out=microseconds).astype(np.int64)
    counts += record.start_date.astype("datetime64[us]").astype(np.int64)
    return counts.view("datetime64[us]")


def _sampling_notes(record: Record, options: Options) -> list[Note]:
    sampling = record.sampling
    if sampling is None:
        return []
    notes = [note for note in as_notes(sampling.notes) if options.fs is None or note.kind is not NoteKind.JITTER]
    other = [IGNORE_TIMES] if record.origin.time_cells is not None else []
    return [*notes, *(doubt(text, *other) for text in sampling.doubts)]


def _placed(record: Record) -> Record:
    """The record with its values moved from their rows to their samples."""
    sampling, labels = record.sampling, record.labels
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
    keeps_rows = sampling.repeats and record.origin.time_cells is not None
    row_values = record.channels if keeps_rows else {}
    return replace(
        record,
        channels={name: sampling.place(rows) for name, rows in record.channels.items()},
        places={name: replace(places, samples=sampling.samples) for name, places in record.places.items()},
        origin=replace(record.origin, row_values=row_values),
    )


def _unstacked(record: Record, sampling: Sampling, samples: Indices, labels: Labels) -> Record:
    """A channel for each column and label."""
    channels, units, places = {}, {}, {}
    rows_of = {label: np.flatnonzero(labels.of_rows == index) for index, label in enumerate(labels.names)}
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
    note = f"Rows with the same time were sorted into channels by {quoted(labels.column.name)}."
    origin = replace(record.origin, samples=first_rows)
    return replace(record, channels=channels, units=units, places=places, origin=origin, notes=(*record.notes, note))


def record_of(signals: Signals, options: Options) -> Record:
    """What a binary format found, as a record."""
    record = Record(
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
