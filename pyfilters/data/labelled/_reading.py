"""Labelled data through the steps that read a file's columns."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats, Indices
from ..._vocabulary import is_distance_name, is_time_name
from ..._warnings import warn
from .._notes import Note, NoteKind, all_notes, as_notes
from .._origin import Origin
from .._series import Series
from ..columns import SeriesDraft, draft_columns, finish_draft
from ..fields import Fields, Overrules
from ..time import Axis

# A reader would mask by the first four. The others tell of samples that a new axis no longer has.
_OF_THE_VALUES = ("actual_range", "valid_range", "valid_min", "valid_max")
_OF_THE_AXIS = ("bounds", "cell_methods", "time_coverage_start", "time_coverage_end", "time_coverage_resolution")
_OF_THE_QUANTITY = ("standard_name", "long_name")


@dataclass(frozen=True)
class Outcome:
    """A filtered series, and the channels that are now another quantity, as after a derivative."""

    series: Series
    transformed: Callable[[str], bool]


@dataclass(frozen=True)
class Labelled(ABC):
    """The Series in an object of pandas or xarray. ``draft`` tells which row became which sample."""

    data: Any
    series: Series
    draft: SeriesDraft

    @abstractmethod
    def restore(self, outcome: Outcome) -> Any:
        """An object like ``data`` that holds the filtered series."""

    @property
    def only_counts(self) -> bool:
        """Whether the labels give no rate: there are none, or they just number the rows."""
        if self.series.fs is None or self.draft.axis is None:
            return True
        title = self.draft.axis.columns[0].title
        return self.series.unit is None and self.series.fs == 1 and not (is_time_name(title) or is_distance_name(title))

    def stem(self, channel: str) -> str:
        """The name of the column, or the variable, that a channel comes from."""
        assert self.draft.table is not None
        return self.draft.table.fields[int(self.draft.places[channel].columns)].name

    def row_samples(self) -> Indices:
        """The sample of each row, or -1."""
        sampling = self.draft.sampling
        if sampling is None or sampling.samples is None:
            return np.arange(self.series.time.size)
        return sampling.samples

    def row_times(self) -> Floats:
        samples = self.row_samples()
        return np.where(samples >= 0, self.series.time[samples], np.nan)

    def first_sample(self, result: Series) -> int | None:
        """Where a result starts, if its samples are the source's own or a stretch of them; else None."""
        own, new = self.series.time, result.time
        first = int(np.searchsorted(own, new[0])) if new.size else 0
        return first if np.array_equal(own[first : first + new.size], new) else None


def read_fields(table: Fields, axis: Axis | None, options: Overrules) -> tuple[Series, SeriesDraft]:
    """The series in a table. An object has no place for notes, so what changes its values is told as a warning."""
    series, draft = finish_draft(draft_columns(table, axis, options), options)
    axis = draft.axis
    altering = [guess.text for guess in series.guesses if guess.keyword in ("missing", "angles") and guess.value]
    sampling = draft.sampling
    if sampling and sampling.samples is not None and not draft.labels and not (axis and axis.counter):
        uneven = sampling.time.size > sampling.samples.size or (sampling.samples < 0).any()
        if uneven and sampling.notes:
            altering.append(
                " ".join(("The labels are not evenly spaced.", *(axis.notes if axis else ()), *sampling.notes))
            )
    altering += [note for note in as_notes(series.notes) if note.kind is NoteKind.ASSUMPTION and _alters(note)]
    for text in (*series.warnings, *altering):
        warn(in_rows(text))
    cells = getattr(table.body, "cells", None)
    zone = getattr(cells[axis.columns[0].index], "tz", None) if cells and axis else None
    return replace(series, notes=all_notes(series.guesses, series.notes), origin=Origin(zone=zone)), draft


def _alters(note: Note) -> bool:
    return any(keywords.keys() & {"hold", "even"} for _, keywords in note.alternatives)


def in_rows(text: str) -> str:
    """A sentence of the file's reader, for data that have rows and no lines."""
    text = re.sub(r"\b([Ll])ine (?=\d)", lambda line: "Row " if line[1] == "L" else "row ", text)
    return text.replace("he file", "he table").replace(
        'set the time column to "none" and give the sampling rate', "use apply()"
    )


def true_attributes(
    attributes: Mapping[Any, Any], unit: str | None = None, *, transformed: bool = False, new_axis: bool = False
) -> dict[Any, Any]:
    """Those attributes that filtering leaves true, with the result's ``unit``."""
    stale = (*_OF_THE_VALUES, *(_OF_THE_AXIS * new_axis), *(_OF_THE_QUANTITY * transformed))
    kept = {name: value for name, value in attributes.items() if name not in stale}
    if transformed and unit and not isinstance(kept.get("units"), Mapping):
        kept["units"] = unit
    elif transformed and isinstance(kept.get("units"), str):
        del kept["units"]
    return kept
