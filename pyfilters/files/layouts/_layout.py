"""What a layout declares."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from ..._arrays import Floats
from ...data import Note, NoteKind, listed, quoted
from ...data.columns import Places, SeriesDraft
from ...data.fields import Column
from ...data.time import Axis, find_sampling
from .._loaded import Raster
from .._options import Options
from ..text import Table

Found = TypeVar("Found")

MOST_LEADING = 4  # columns, such as a station's number and the year, before the months or the days


@dataclass(frozen=True)
class Layout(Generic[Found]):
    """One way to lay data out in a table.

    ``find(table, options, forced)`` gives what it recognised, or None. If ``forced``, the user has asked for this
    layout, and weaker signs will do. ``build(table, found, options)`` makes the record or raster of what was found.
    """

    key: str
    title: str
    kind: str  # "series" or "grid"
    find: Callable[[Table, Options, bool], Found | None]
    build: Callable[[Table, Found, Options], SeriesDraft | Raster]
    needs: str = ""  # what a table lacks, if even a forced search finds nothing


def one_channel(table: Table, values: Floats, places: Places, axis: Axis | None = None) -> SeriesDraft:
    """The record of a table that holds one channel, whose ``axis`` keeps exactly to the calendar."""
    name, unit = table.header.quantity
    record = SeriesDraft({name: values}, {name: unit}, notes=table.notes, places={name: places})
    if axis is None or places.rows is None:
        return record
    rows = places.rows
    sampling = find_sampling(axis.times, lambda place: table.body.line_number(int(rows[place])), slack=0.0)
    return replace(record, guesses=axis.guesses, notes=(*table.notes, *axis.notes), axis=axis, sampling=sampling)


def unused_note(columns: list[Column]) -> list[str]:
    """A note that names the columns of numbers or times that a layout has no use for."""
    names = listed([quoted(column.name) for column in columns])
    return [Note(f"Not used: {names}.", NoteKind.GUESS)] if columns else []
