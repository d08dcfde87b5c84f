"""The labels and columns of pandas as the fields of a table, and other times as labels of the same kind."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._calendar import CENTURY
from ..._errors import FilterError
from ..._vocabulary import FIRST_YEAR, unit_in_name
from .._foreign import as_floats, is_from
from .._origin import Texts
from .._series import Series
from ..fields import Column, Fields, Kind, form_of, unique_name

_SAMPLED = 40  # cells that show how a column is written
_LONGEST_TEXT = 64  # bytes
_DAYS_OF_ANY_MONTH = 28
_TRUE_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_SAME_TIME = 1e-6  # of a step


@dataclass(frozen=True)
class _Rows:
    """``cells`` holds a pandas Index for each column."""

    cells: Sequence[Any]

    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        yield [_spelled(self.cells[column]) for column in columns]

    def typed_times(self, column: int) -> NDArray[Any] | None:
        return _typed_times(self.cells[column])

    def line_number(self, row: int) -> int:
        return row


def fields_of(columns: Sequence[tuple[Any, str, Any]], row_count: int) -> Fields:
    """A table of (name, unit, cells) for each column. Its numbers are copies, which the reader may change."""
    fields, all_cells = [], []
    taken: set[str] = set()
    for index, (label, unit, given) in enumerate(columns):
        cells = as_index(given)
        if is_from("xarray", cells, "CFTimeIndex"):
            cells, unit = _of_model_calendar(cells)
        all_cells.append(cells)
        title = "" if label is None else str(label)
        name = unique_name(title, index, taken)
        sample = [cell.decode(errors="replace") for cell in _spelled(cells[:: 1 + row_count // _SAMPLED]).tolist()]
        kind = _kind(cells, sample)
        values = np.array(as_floats(cells, "data")) if kind is Kind.NUMBER else np.empty(0)
        named = isinstance(label, str | tuple)  # 0, 1, 2 say nothing
        fields.append(Column(index, name, title * named, unit or unit_in_name(title), kind, values, sample or [""]))
    return Fields(tuple(fields), row_count, _Rows(all_cells))


def as_index(cells: Any) -> Any:
    """Labels or a column as an Index of the plainest type: periods as their starts, and mixed offsets in UTC."""
    pandas = sys.modules["pandas"]
    index = cells if isinstance(cells, pandas.Index) else pandas.Index(cells, tupleize_cols=False)
    if isinstance(index, pandas.PeriodIndex):
        return index.to_timestamp()
    if index.dtype != object or is_from("xarray", index, "CFTimeIndex"):
        return index
    held = pandas.api.types.infer_dtype(index, skipna=True)
    if held in ("datetime", "datetime64", "date"):
        return pandas.to_datetime(index, utc=getattr(index.dropna()[0], "tzinfo", None) is not None)
    if held == "timedelta":
        return pandas.to_timedelta(index)
    if held in ("integer", "floating", "mixed-integer-float", "integer-na", "decimal"):
        return pandas.Index(as_floats(index, "data"), name=index.name)
    if "xarray" in sys.modules and len(index) and type(index[0]).__module__.startswith("cftime"):
        return sys.modules["xarray"].CFTimeIndex(index.to_numpy(), name=index.name)
    return index


def _of_model_calendar(labels: Any) -> tuple[Any, str]:
    """The dates of cftime, and their unit. A model's calendar has true months, but its days can only be counted."""
    pandas = sys.modules["pandas"]
    days = np.asarray((labels - labels[0]) / np.timedelta64(1, "D"), float)
    monthly = np.abs(np.diff(days)).min(initial=np.inf) >= _DAYS_OF_ANY_MONTH
    if monthly:
        dates = [label.replace(day=min(label.day, _DAYS_OF_ANY_MONTH)).isoformat() for label in labels]
    elif labels.calendar in _TRUE_CALENDARS and labels.year.min() > FIRST_YEAR + CENTURY:
        dates = [label.isoformat() for label in labels]
    else:
        return pandas.Index(days), "day"
    return pandas.Index(np.array(dates, "datetime64[us]")), ""


def _kind(cells: Any, sample: list[str]) -> Kind:
    if cells.dtype.kind in "iuf":
        return Kind.NUMBER
    written = sum(form_of(cell) is not None for cell in sample)
    return Kind.STAMP if cells.dtype.kind in "mM" or 2 * written > len(sample) else Kind.WORD


def _typed_times(cells: Any) -> NDArray[Any] | None:
    if cells.dtype.kind not in "mM":
        return None
    return np.asarray(cells if getattr(cells, "tz", None) is None else cells.tz_convert(None))


def _spelled(cells: Any) -> Texts:
    times = _typed_times(cells)
    if times is not None:
        if times.dtype.kind == "m":  # only the form of a clock counts: the durations themselves are not parsed
            return np.full(times.size, b"00:00:00")
        return np.datetime_as_string(times, "s").astype(np.bytes_)
    codes, distinct = cells.factorize()
    texts = [str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell) for cell in distinct]
    return np.array([text.strip().encode()[:_LONGEST_TEXT] for text in [*texts, ""]], np.bytes_)[codes]


def labels_at(given: Any, times: Floats, result: Series) -> Any:
    """Labels like the ``given`` ones, which stand at ``times`` (NaN if at none), for the samples of a result."""
    pandas = sys.modules["pandas"]
    labels = as_index(given)
    model = is_from("xarray", labels, "CFTimeIndex")
    if result.dates is not None and model:
        parts = (date.timetuple()[:6] for date in result.dates.astype("datetime64[s]").tolist())
        return type(labels)([labels.date_type(*date) for date in parts], name=labels.name)
    if result.dates is not None and labels.dtype.kind not in "iuf":
        dates = pandas.DatetimeIndex(result.dates.astype("datetime64[us]"), name=labels.name)
        zone = getattr(labels, "tz", None)
        return dates if zone is None else dates.tz_localize("UTC").tz_convert(zone)
    if labels.dtype.kind not in "iufmM" and not model:
        message = "New times need times or numbers as labels, and these are names. Convert them: to_datetime."
        raise FilterError(message, parameter="data")
    order = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    labels, times = labels[order], times[order]
    nearest = np.searchsorted((times[1:] + times[:-1]) / 2, result.time)
    if times[0] == times[-1] or np.abs(times[nearest] - result.time).max() < _SAME_TIME / (result.fs or 1):
        return labels[nearest]
    if labels.dtype.kind in "mM" and labels.unit in ("s", "ms"):
        labels = labels.as_unit("us")  # a coarse unit has no room between two labels
    shares = (result.time - times[0]) / (times[-1] - times[0])
    kind = type(labels) if model else pandas.Index
    return kind(labels[0] + (labels[-1] - labels[0]) * shares, name=labels.name)
