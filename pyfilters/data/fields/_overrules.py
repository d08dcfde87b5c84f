"""What the user has said about some columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Names = str | int | list[str] | list[int] | tuple[str | int, ...]
ByColumn = Mapping[Any, str]  # its keys are the columns' names, or their numbers from 1
Angles = str | Sequence[str] | Mapping[str, float]


def as_list(given: object) -> list[Any]:
    """The items of a keyword that takes one item or several."""
    return list(given) if isinstance(given, list | tuple) else [given]


@dataclass(frozen=True)
class Overrules:
    """The keywords of ``read_series`` that hold for any columns, in a file or not. None leaves one to be guessed."""

    missing: float | Sequence[float] | None = None
    unit: Any = None  # a name; for a grid, one or two
    time_column: Names | None = None
    time_unit: str | None = None
    day_first: bool | str | None = None
    even: bool | None = None
    fs: float | None = None
    channels: Names | None = None
    angles: Angles | None = None

    group_column: str | int | None = None
    hold: bool | None = None
    drop_impossible: bool | None = None
    roles: ByColumn | None = None
    column_names: ByColumn | None = None
    column_units: ByColumn | None = None

    def gives(self, *keywords: str) -> bool:
        """Whether any of the keywords was given."""
        return any(getattr(self, keyword) is not None for keyword in keywords)
