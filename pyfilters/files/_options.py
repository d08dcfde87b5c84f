"""What the user has said about a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

Names = str | int | list[str] | list[int] | tuple[str | int, ...]
Angles = str | Sequence[str] | Mapping[str, float]


def as_list(given: object) -> list[Any]:
    """The items of a keyword that takes one item or several."""
    return list(given) if isinstance(given, list | tuple) else [given]


@dataclass(frozen=True)
class Options:
    """The keywords of ``read_series`` and ``read_grid``, which describe them. None leaves one to be guessed."""

    kind: str | None = None
    format: str | None = None
    member: str | int | None = None
    group: str | None = None
    variable: str | None = None
    partial: bool | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    skip_lines: int | None = None
    header: bool | None = None
    missing: float | Sequence[float] | None = None
    unit: Any = None  # a name; for a grid, one or two
    layout: str | None = None
    time_column: Names | None = None
    time_unit: str | None = None
    day_first: bool | str | None = None
    even: bool | None = None
    fs: float | None = None
    channels: Names | None = None
    angles: Angles | None = None
    flagged: bool | None = None
    spacing: float | Sequence[float] | str | None = None
    max_distance: float | None = None
    x_column: str | int | None = None
    y_column: str | int | None = None
    value_column: str | int | None = None

    def gives(self, *keywords: str) -> bool:
        """Whether any of the keywords was given."""
        return any(getattr(self, keyword) is not None for keyword in keywords)


READER_KEYWORDS = tuple(field.name for field in fields(Options))
