"""What the user has said about a file."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from ..data.fields import Overrules


@dataclass(frozen=True)
class Options(Overrules):
    """The keywords of ``read_series`` and ``read_grid``, which describe them. None leaves one to be guessed."""

    kind: str | None = None
    format: str | None = None
    member: str | int | None = None
    group: str | None = None
    variable: str | None = None
    partial: bool | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | Sequence[str] | None = None
    decimal: str | None = None
    skip_lines: int | None = None
    header: bool | None = None
    names_line: int | None = None
    first_line: int | None = None
    layout: str | None = None
    flagged: bool | None = None
    spacing: float | Sequence[float] | str | None = None
    max_distance: float | None = None
    x_column: str | int | None = None
    y_column: str | int | None = None
    value_column: str | int | None = None


READER_KEYWORDS = tuple(field.name for field in fields(Options))
