"""A series and its filtered channels as a file."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import FilterError
from .._progress import report_progress
from .._units import SECONDS
from ._cells import is_plain_number
from ._guess import listed, quoted
from ._numbers import format_numbers
from ._series import Series, source_rows, source_values, time_header
from ._wav import PCM, write_wav
from ._xlsx import check_sheet_size, write_workbook


def write_series(series: Series, filtered: Mapping[str, ArrayLike], *, format: str = "csv") -> bytes:
    """The file for download. ``filtered`` maps names of ``series.channels`` to arrays of the same length.

    "csv" and "xlsx" have one header row, then the source's rows: the time as the source spelled it, and each channel
    beside ``<channel> (filtered)``, at full precision. CSV is UTF-8 with the source's separator and decimal mark.
    "wav" holds the filtered channels alone.
    """
    writers = {"csv": _as_csv, "xlsx": _as_xlsx, "wav": _as_wav}
    if format not in writers:
        raise FilterError(f"There is no format {quoted(str(format))}. Choose csv, xlsx or wav.", parameter="format")
    return writers[format](series, _checked(series, filtered))


def csv_cell(text: str, separator: str) -> str:
    """Text as one cell, which a spreadsheet will not take for a formula."""
    if text.lstrip()[:1] in ("=", "+", "-", "@"):
        text = "'" + text
    return _enclosed(text, separator)


def _enclosed(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, *'";,\t\r\n')) else text


def _checked(series: Series, filtered: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    known = listed(list(map(quoted, series.channels)))
    if not isinstance(filtered, Mapping) or not filtered or not set(filtered) <= set(series.channels):
        raise FilterError(f"Give the filtered values of one or more of the channels {known}.", parameter="filtered")
    arrays = {name: np.asarray(values, dtype=np.float64) for name, values in filtered.items()}
    for name, values in arrays.items():
        if values.shape != series.time.shape:
            message = f"The filtered {quoted(name)} has shape {values.shape}, not {series.time.shape}."
            raise FilterError(f"{message} Filter the whole channel.", parameter="filtered")
    return arrays


def _header(series: Series, filtered: dict[str, Floats]) -> list[str]:
    return [*time_header(series), *(title for name in filtered for title in (name, f"{name} (filtered)"))]


def _chunks(
    series: Series, filtered: dict[str, Floats], decimal: str
) -> Iterator[tuple[list[list[str]], list[Floats]]]:
    """The time cells and the values of some rows at a time."""
    total = _row_count(series)
    for times, samples, rows in source_rows(series, decimal):
        report_progress("Writing", int(rows[0]) / total)
        pairs = ((source_values(series, name, samples, rows), values[samples]) for name, values in filtered.items())
        yield times, [column for pair in pairs for column in pair]


def _row_count(series: Series) -> int:
    return series.time.size if series.origin.samples is None else series.origin.samples.size


def _as_csv(series: Series, filtered: dict[str, Floats]) -> bytes:
    separator, decimal = series.origin.separator, series.origin.decimal
    header = separator.join(csv_cell(name, separator) for name in _header(series, filtered)) + "\n"
    output = io.BytesIO()
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    output.write(header.encode("ascii" if header.isascii() else "utf-8-sig"))
    for times, values in _chunks(series, filtered, decimal):
        columns = [*times, *(format_numbers(column, decimal) for column in values)]
        for index, cells in enumerate(columns):
            if (index < len(times) or decimal == separator) and any(map("".join(cells).__contains__, (separator, '"'))):
                columns[index] = [_enclosed(cell, separator) for cell in cells]
        output.write(("\n".join(map(separator.join, zip(*columns, strict=True))) + "\n").encode())
    return output.getvalue()


def _as_xlsx(series: Series, filtered: dict[str, Floats]) -> bytes:
    header = _header(series, filtered)
    check_sheet_size(_row_count(series) + 1, len(header))

    def rows() -> Iterator[Any]:
        yield header
        for times, values in _chunks(series, filtered, "."):
            stamps = [[_time_cell(cell, series.origin.decimal) for cell in column] for column in times]
            yield from zip(*stamps, *(column.tolist() for column in values), strict=True)

    return write_workbook({"Filtered": rows()})


def _time_cell(text: str, decimal: str) -> float | str:
    plain = is_plain_number(text) and (decimal == "," or "," not in text) and not (text.isdigit() and len(text) > 15)
    return float(text.replace(",", ".")) if plain else text


def _as_wav(series: Series, filtered: dict[str, Floats]) -> bytes:
    if series.fs is None or (series.unit or "s") not in SECONDS:
        raise FilterError("WAV needs a sampling rate in time. Give the rate, or save as CSV.", parameter="format")
    channels = [series.to_regular(values) for values in filtered.values()]
    return write_wav(channels, series.fs / SECONDS[series.unit or "s"], series.origin.wav_format or (PCM, 24))
