"""Columns of equal length, whatever they came from and whatever they mean."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._errors import ReadError
from .._guess import listed, quoted
from .._origin import Texts


class Kind(Enum):
    EMPTY = "empty"
    MARKER = "marker"  # stands for a missing value
    NUMBER = "number"
    STAMP = "stamp"
    WORD = "word"


@dataclass(frozen=True, eq=False)
class Column:
    """``name`` is unique in its table; ``title`` is what the file calls the column, if that says anything."""

    index: int
    name: str
    title: str
    unit: str
    kind: Kind  # NUMBER, STAMP or WORD; EMPTY if it holds nothing
    values: Floats  # NaN where missing; of no length unless the column holds numbers
    sample: list[str]
    old_name: str = ""  # if the user has renamed it
    role: str = ""  # if the user has given it one

    @property
    def key(self) -> str:
        """The name by which a keyword knows it, whatever it is renamed to."""
        return self.old_name or self.name


class Rows(Protocol):
    """The cells of a table that are not kept as numbers."""

    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        """The cells of some columns as the source spells them, a block of rows at a time."""

    def typed_times(self, column: int) -> NDArray[Any] | None:
        """A column as datetime64 or timedelta64, if the source stores it so; None if it has to be parsed."""

    def line_number(self, row: int) -> int:
        """Where a row stands in the source, for messages."""


@dataclass(frozen=True)
class ColumnCells:
    """Some columns of a table as it spells them. They are cut from the file each time that they are needed."""

    body: Rows
    columns: tuple[int, ...]

    def __iter__(self) -> Iterator[list[Texts]]:
        return self.body.texts(self.columns)


@dataclass(frozen=True, eq=False)
class Fields:
    """A table's columns. ``names`` and ``columns`` are those of the columns that hold numbers."""

    fields: tuple[Column, ...]
    row_count: int
    body: Rows

    @cached_property
    def numeric(self) -> list[Column]:
        return [column for column in self.fields if column.kind is Kind.NUMBER]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.numeric]

    @property
    def columns(self) -> list[Floats]:
        return [column.values for column in self.numeric]

    @property
    def has_stamps(self) -> bool:
        return any(column.kind is Kind.STAMP for column in self.fields)

    def without(self, columns: Iterable[Column]) -> Self:
        """The table with some columns as if they were empty, so that no guess can take them."""
        hidden = set(columns)
        blank = (
            replace(one, kind=Kind.EMPTY, values=np.empty(0), title="") if one in hidden else one for one in self.fields
        )
        return replace(self, fields=tuple(blank)) if hidden else self

    def texts(self, column: Column) -> Texts:
        """A column's cells as the file spells them."""
        return np.concatenate([cells[0] for cells in self.body.texts((column.index,))])

    def words(self, column: Column) -> list[str]:
        """A column's cells as text."""
        return [cell.decode(errors="replace") for cell in self.texts(column).tolist()]

    def find(self, wanted: object, keyword: str) -> list[Column]:
        """Columns by name or by number from 1: one, a list, or a text with commas between them."""
        if isinstance(wanted, list | tuple):
            return [column for each in wanted for column in self.find(each, keyword)]
        text = str(wanted).strip()
        found = [column for column in self.fields if column.key.lower() == text.lower()]
        found = found or [column for column in self.fields if column.name.lower() == text.lower()]
        if found and isinstance(wanted, str):
            return [next((column for column in found if column.key == text), found[0])]
        if re.fullmatch(r"[0-9]{1,6}", text) and 1 <= int(text) <= len(self.fields):
            return [self.fields[int(text) - 1]]
        if "," in text:
            return self.find(text.split(","), keyword)
        names = listed([quoted(column.name) for column in self.fields], 20)
        raise ReadError(f"There is no column {quoted(text)}. Choose from {names}, or count from 1.", parameter=keyword)


def unique_name(title: str, index: int, taken: set[str]) -> str:
    """A column's name, which is then ``taken`` too."""
    name = title or f"column {index + 1}"
    while name in taken:
        name = f"{name} (column {index + 1})"
    taken.add(name)
    return name
