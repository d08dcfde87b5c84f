"""From a file to a series: the steps in their order."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import FilterWarning, ReadError
from ._axis import find_axis
from ._decode import Source, load_bytes
from ._guess import quoted
from ._layouts import find_layout
from ._missing import blank_missing
from ._record import Names, Record, from_columns, from_layout, select_channels
from ._series import Origin, Series, axis_name, check_rate
from ._settings import StatedRate, scale_notes, stated_missing, stated_rate
from ._slots import with_slots
from ._table import Table, read_table
from ._timing import find_timing
from ._unit_words import unit_named
from ._wav import is_wav, read_wav

_MOST_FILLED_VALUES = 50_000_000


def read_series(
    source: Source,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
    header: bool | None = None,
    layout: str | None = None,
    time_column: Names | None = None,
    time_unit: str | None = None,
    day_first: bool | str | None = None,
    fs: float | None = None,
    unit: str | None = None,
    missing: float | list[float] | tuple[float, ...] | None = None,
    channels: Names | None = None,
    sheet: str | int | None = None,
) -> Series:
    """Read a text table, an xlsx workbook or a WAV file, given by its path or as its bytes.

    Each keyword left as None is guessed from the content; ``Series.guesses`` says how.

    - ``encoding``, ``separator`` (" " for any run of spaces), ``decimal``, ``sheet``: how to reach the cells.
    - ``skip_lines``: lines above the table and its names. ``header``: whether the columns have names.
    - ``layout``: "columns", "year_by_month", "month_by_day", "day_by_hour", "wrapped" or "rows".
    - ``time_column``, ``channels``: names, or numbers from 1. A ``time_column`` of "none" ignores the file's times.
    - ``time_unit``: what the time column counts. ``day_first``: True, False or "year", for dates such as 01/02/03.
    - ``fs``: samples per ``unit``, in place of the file's. ``unit`` alone converts the file's rate.
    - ``missing``: the numbers that mean missing; an empty list keeps every number.

    Raises ChoiceNeeded if the file can be read in two ways, and ReadError if in none.
    """
    data = load_bytes(source)
    options: dict[str, Any] = {"fs": fs, "unit": unit, "missing": missing, "channels": channels}
    if is_wav(data):
        return _series_from_wav(data, **options)
    table = read_table(
        data, encoding=encoding, separator=separator, decimal=decimal, skip_lines=skip_lines, header=header, sheet=sheet
    )
    return series_from_table(
        table, layout=layout, time_column=time_column, time_unit=time_unit, day_first=day_first, **options
    )


def series_from_table(
    table: Table,
    *,
    layout: str | None = None,
    time_column: Names | None = None,
    time_unit: str | None = None,
    day_first: bool | str | None = None,
    fs: float | None = None,
    unit: str | None = None,
    missing: object = None,
    channels: Names | None = None,
) -> Series:
    """The second half of ``read_series``. The series takes over the table's arrays, and blanks their missing values."""
    time_unit = _unit(time_unit, "time_unit")
    layout_guess = find_layout(table, "columns" if layout is None and time_column is not None else layout)
    if layout_guess.value == "columns":
        axis = find_axis(table, time_column=time_column, time_unit=time_unit, day_first=day_first)
        record = from_columns(table, axis and with_slots(table, axis), channels)
    else:
        record = select_channels(from_layout(table, layout_guess.value, time_unit, day_first), channels)
    separator = table.separator if table.separator != " " else ";" if table.decimal == "," else ","
    record = replace(
        record,
        origin=replace(record.origin, separator=separator, decimal=table.decimal),
        guesses=(*table.guesses, layout_guess, *record.guesses),
        notes=(*record.notes, *scale_notes(table)),
        stated=stated_rate(table),
        codes=stated_missing(table),
    )
    return _finish(record, fs, unit, missing)


def _series_from_wav(
    data: bytes, *, fs: float | None, unit: str | None, missing: object, channels: Names | None
) -> Series:
    values, rate, wav_format, notes = read_wav(data)
    names = ["left", "right"] if len(values) == 2 else [f"ch{index + 1}" for index in range(len(values))]
    stated = StatedRate(rate, "s", "the WAV header")
    record = Record(
        dict(zip(names, values, strict=True)), {}, Origin(wav_format=wav_format), (), tuple(notes), stated=stated
    )
    return _finish(select_channels(record, channels), fs, unit, () if missing is None else missing)


def _unit(text: object, keyword: str) -> str | None:
    if text is not None and not (isinstance(text, str) and text.strip() and text.isprintable()):
        raise ReadError(f"The unit is {text!r}. Give a name, such as s, day or m.", parameter=keyword)
    return None if text is None else unit_named(text) or text


def _finish(record: Record, fs: float | None, unit: str | None, missing: object) -> Series:
    check_rate(fs)
    missing_guess = blank_missing(record.channels, missing, record.codes)
    record = _placed(record)
    count = len(next(iter(record.channels.values())))
    if count < 2:
        message = "No table of numbers was found: the file holds a single sample. Check the separator and the layout."
        raise ReadError(message, parameter="separator")
    timing = find_timing(count, record.axis, record.sampling, record.stated, fs, _unit(unit, "unit"))
    guesses = (*record.guesses, *timing.guesses(), missing_guess)
    repairs, doubts = (record.sampling.notes, record.sampling.doubts) if record.sampling else ((), ())
    if fs is not None:
        repairs = tuple(note for note in repairs if "jittered" not in note)
    for doubt in doubts:
        warnings.warn(doubt, FilterWarning, stacklevel=4)
    # Channels with nothing in them go last.
    channels = dict(sorted(record.channels.items(), key=lambda item: bool(np.isnan(item[1]).all())))
    return Series(
        channels=channels,
        time=timing.time,
        fs=timing.fs,
        unit=timing.unit,
        notes=(*(guess.text for guess in guesses), *record.notes, *repairs, *doubts),
        dates=timing.dates,
        time_name=" ".join(record.origin.time_names)
        or ("date" if timing.dates is not None else axis_name(timing.fs, timing.unit)),
        channel_units={name: record.units.get(name, "") for name in channels},
        guesses=guesses,
        regular=timing.regular,
        origin=record.origin,
    )


def _placed(record: Record) -> Record:
    """The record with its values moved from their rows to their samples."""
    sampling, labels = record.sampling, record.labels
    if sampling is None or sampling.samples is None:
        return record
    size = sampling.time.size * len(record.channels) * (len(labels.names) if labels else 1)
    if size > max(_MOST_FILLED_VALUES, 2 * sampling.samples.size * len(record.channels)):
        message = f"With its gaps the record would hold {size:,} values, and the limit is {_MOST_FILLED_VALUES:,}."
        raise ReadError(f"{message} Choose fewer channels.", parameter="channels")
    if labels is None:
        own_rows = sampling.repeats and record.origin.body is not None  # else the download has a row for each sample
        origin = replace(record.origin, row_values=record.channels if own_rows else {})
        return replace(
            record, channels={name: sampling.place(rows) for name, rows in record.channels.items()}, origin=origin
        )
    channels, units = {}, {}
    for name, rows in record.channels.items():
        for index, label in enumerate(labels.names):
            channels[f"{name} {label}"] = sampling.place(np.where(labels.of_rows == index, rows, np.nan))
            units[f"{name} {label}"] = record.units[name]
    # The download has one row for each time.
    samples = np.full_like(sampling.samples, -1)
    distinct, firsts = np.unique(sampling.samples, return_index=True)
    samples[firsts] = distinct
    note = f"Rows with the same time were sorted into channels by {quoted(labels.column.name)}."
    return replace(
        record,
        channels=channels,
        units=units,
        origin=replace(record.origin, samples=samples),
        notes=(*record.notes, note),
    )
