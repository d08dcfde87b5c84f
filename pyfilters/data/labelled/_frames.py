"""A pandas Series or DataFrame as a table of columns."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import FilterError
from ..._vocabulary import is_time_name
from ..._warnings import warn
from ...settings import brief
from .._foreign import as_floats, is_from
from .._guess import listed, quoted
from .._series import Series
from ..columns import SeriesDraft, axis_of, is_named_as_no_signal, why_no_signal
from ..fields import Fields, Kind, Overrules, as_given
from ..time import Axis, counts_by_one
from ._labels import as_index, fields_of, labels_at
from ._reading import Labelled, Outcome, read_fields, true_attributes


@dataclass(frozen=True)
class _Frame(Labelled):
    """The fields of ``draft.table`` are ``levels`` of the index, and then the columns of ``frame``."""

    frame: Any
    levels: int
    turned: bool

    def restore(self, outcome: Outcome) -> Any:
        first = self.first_sample(outcome.series)
        result = self._with_new_rows(outcome.series) if first is None else self._in_own_rows(outcome.series, first)
        result.columns = self.frame.columns[result.columns]
        if self.data.ndim == 1:
            result = result.iloc[:, 0].rename(self.data.name)
        result.attrs = self._attributes(outcome, new_axis=len(result) != len(self.frame))
        return result.T if self.turned else result

    def _in_own_rows(self, result: Series, first: int) -> Any:
        """The frame with its signals replaced. Text, codes and rows that have no time stay as they are."""
        columns = {place: self.frame.iloc[:, place].array for place in range(self.frame.shape[1])}
        samples = self.row_samples() - first
        inside = (samples >= 0) & (samples < result.time.size)
        filtered: dict[int, Floats] = {}
        for name, values in result.channels.items():
            place, rows = self._place(name)
            if place not in filtered:
                filtered[place] = np.array(as_floats(columns[place], "data"))
            rows = rows[inside[rows]]
            filtered[place][rows] = values[samples[rows]]
        frame = sys.modules["pandas"].DataFrame(columns | filtered, self.frame.index)
        return frame if result.time.size == self.series.time.size else frame[inside]

    def _with_new_rows(self, result: Series) -> Any:
        """The time, the signals and any group, one group after another. Other columns have no values at new times."""
        pandas = sys.modules["pandas"]
        axis, labels, times = self.draft.axis, self.draft.labels, self.row_times()
        clock = axis.columns[0].index if axis else None
        groups: dict[int, list[str]] = {}
        for name in result.channels:
            groups.setdefault(int(self._place(name)[1][0]), []).append(name)
        parts = []
        for first_row, names in sorted(groups.items()):
            rows = self._place(names[0])[1]
            part = {self._place(name)[0]: result.channels[name] for name in names}
            new = labels_at(self._cells(clock)[rows], times[rows], result)
            if axis and len(axis.columns) > 1 and result.dates is not None:
                new = pandas.Index(result.dates)
            part[-1 if clock is None else clock - self.levels] = new.array
            if labels:
                part[labels.column.index - self.levels] = self._cells(labels.column.index)[first_row]
                begun = result.time > np.nanmin(times[rows]) - 1 / (result.fs or 1)
                parts.append(pandas.DataFrame(part)[begun & (result.time <= np.nanmax(times[rows]))])
            else:
                parts.append(pandas.DataFrame(part))
        frame = pandas.concat(parts, ignore_index=True).sort_index(axis=1)
        if of_index := [place for place in frame.columns if place < 0]:
            frame = frame.set_index(of_index).rename_axis([self.frame.index.names[place] for place in of_index])
        return frame

    def _place(self, channel: str) -> tuple[int, Indices]:
        """A channel's column of the frame, and its rows."""
        places = self.draft.places[channel]
        return int(places.columns) - self.levels, np.arange(len(self.frame)) if places.rows is None else places.rows

    def _cells(self, field: int | None) -> Any:
        if field is None:
            return self.frame.index
        if field < self.levels:
            return self.frame.index.get_level_values(field)
        return as_index(self.frame.iloc[:, field - self.levels])

    def _attributes(self, outcome: Outcome, *, new_axis: bool) -> dict[Any, Any]:
        units = outcome.series.channel_units
        changed = [name for name in units if outcome.transformed(name)]
        one_unit = next(iter(units.values())) if len(set(units.values())) == 1 else None
        kept = true_attributes(self.data.attrs, one_unit, transformed=bool(changed), new_axis=new_axis)
        if isinstance(kept.get("units"), Mapping):
            kept["units"] = {
                **kept["units"],
                **{self.frame.columns[self._place(one)[0]]: units[one] for one in changed},
            }
        return kept


def read_frame(data: Any, dim: Any, options: Overrules) -> Labelled:
    """``dim`` is the column that holds the time, "index", or "columns" if time runs along the rows."""
    frame = data.to_frame("value" if data.name is None else data.name) if data.ndim == 1 else data
    turned = data.ndim > 1 and dim in ("columns", 1) and dim not in frame.columns
    if turned:
        frame, dim = frame.T, "index"
    levels = _levels(frame.index)
    stated = data.attrs.get("units", "")
    units = [stated.get(name, "") if isinstance(stated, Mapping) else "" for name in frame.columns]
    columns = [(name, str(units[place]), frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    table = fields_of([*((level.name, "", level) for level in levels), *columns], len(frame))
    table, options = as_given(table, options)
    if options.gives("time_column"):
        axis = axis_of(table, options)
    else:
        axis = _axis(table, frame, len(levels), dim, options, only_index=data.ndim == 1)
        if axis and (dim is not None or axis.columns[0].index < len(levels)):
            options = replace(options, time_column=[column.index + 1 for column in axis.columns])
        elif dim is not None or data.ndim == 1:
            options = replace(options, time_column="none")
    if len(levels) == 2 and axis and axis.columns[0].index < 2 and not options.gives("group_column"):
        options = replace(options, group_column=2 - axis.columns[0].index)
    # The index labels the rows, and is never a signal.
    labelling = [one for one in table.fields[: len(levels)] if not axis or one not in axis.columns]
    kept = (replace(one, kind=Kind.WORD) if one in labelling else one for one in table.fields)
    table = replace(table, fields=tuple(kept))
    if all(axis and one in axis.columns for one in table.numeric):
        raise FilterError("The table has no column of numbers to filter. Convert them: to_numeric.", parameter="data")
    if stated and isinstance(stated, str):  # one unit for the whole frame is that of its signals
        signals = [one for one in table.numeric if not axis or one not in axis.columns]
        table = replace(
            table, fields=tuple(replace(one, unit=stated) if one in signals else one for one in table.fields)
        )
    series, draft = read_fields(table, axis, options)
    if len(levels) > 1 and draft.labels is None and (draft.sampling is None or draft.sampling.repeats):
        raise _several_levels()
    if options.channels is None:
        _warn_of_guessed_roles(table, draft, len(levels), told=options.gives("time_column"))
    return _Frame(data, series, draft, frame, len(levels), turned)


def _levels(index: Any) -> list[Any]:
    """The levels of an index that may say something of the rows."""
    if index.nlevels > 1 and None in index.names:
        raise _several_levels()
    if is_from("pandas", index, "RangeIndex") and index.name is None:
        return []
    return [index.get_level_values(level) for level in range(index.nlevels)]


def _several_levels() -> FilterError:
    message = "The index has several levels, which are not a named group and its time. Filter each: groupby(...).apply."
    return FilterError(message, parameter="data")


def _axis(table: Fields, frame: Any, levels: int, dim: Any, options: Overrules, *, only_index: bool) -> Axis | None:
    """A dated index; else the column that a file's reader would take; else an index of numbers."""
    index, columns = table.fields[:levels], table.fields[levels:]
    known = [*frame.index.names[:levels], *frame.columns]
    if dim is not None and dim in known and not (dim == 0 and only_index):
        return axis_of(table, replace(options, time_column=known.index(dim) + 1))
    if dim not in (None, "index", 0):
        choices = ", ".join(map(brief, ["index", *frame.columns]))
        raise FilterError(f"There is no {brief(dim)} to filter along. Choose from {choices}.", parameter="dim")
    dated = next((one for one in index if one.kind is Kind.STAMP), None)
    if dated:
        return axis_of(table, replace(options, time_column=dated.index + 1))
    numbers = next((one for one in reversed(index) if one.kind is Kind.NUMBER), None)
    # Whole numbers with no name are what is left of the rows' own numbers, after a selection or a sort.
    of_rows = numbers is not None and not numbers.title and frame.index.dtype.kind in "iu"
    if dim is None and not only_index:
        hidden = tuple(replace(one, kind=Kind.WORD) for one in index) if of_rows else index
        if axis := axis_of(replace(table, fields=(*hidden, *columns)), options):
            return axis
    if numbers is None or table.row_count < 2:
        return None
    steps = np.diff(numbers.values)
    if of_rows and (steps > 0).all() and counts_by_one(numbers.values):
        return Axis(numbers.values, None, [numbers], counter=True)
    in_order = (steps > 0).all() or ((steps < 0).all() and not (of_rows and counts_by_one(numbers.values)))
    named = is_time_name(numbers.title) or frame.index.dtype.kind == "f"
    return axis_of(table, replace(options, time_column=numbers.index + 1)) if in_order or named else None


def _warn_of_guessed_roles(table: Fields, draft: SeriesDraft, levels: int, *, told: bool) -> None:
    """Name the columns of numbers that are left as they are on the strength of their values alone."""
    axis = draft.axis
    used = {int(places.columns) for places in draft.places.values()}
    used |= {one.index for one in axis.columns} if axis else set()
    used |= {draft.labels.column.index} if draft.labels else set()
    aside = [one for one in table.numeric if one.index not in used and not (one.role or is_named_as_no_signal(one))]
    if aside:
        names = listed([f"{quoted(one.name)} ({why_no_signal(one, axis) or 'timed apart'})" for one in aside])
        warn(f"Left as they are: {names}. To filter them, name the columns in channels=.")
    clock = axis.columns[0] if axis else None
    if clock and not told and clock.index >= levels and clock.kind is Kind.NUMBER and not is_named_as_no_signal(clock):
        warn(f'{quoted(clock.name)} advances steadily, so it is taken for the axis. To filter it, give dim="index".')
