"""The files that were chosen together. The page holds their bytes; only the one on view is here."""

from collections.abc import Hashable
from dataclasses import dataclass, field


@dataclass
class FileList:
    names: list[str] = field(default_factory=list)
    asked_for: int = 0  # the last that the user chose to view
    loaded: int | None = None  # the last that could be read
    key: Hashable = None  # what their one work is kept under, once one of them has been read
    left_out: list[str] = field(default_factory=list)  # why the first ones did not open
