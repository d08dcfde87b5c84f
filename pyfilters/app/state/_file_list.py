"""The files that were chosen together. The page holds their bytes; only the one on view is here."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ...work import AnyDesign, Work
from ._marked import is_for_one_file


@dataclass
class FileList:
    names: list[str] = field(default_factory=list)
    asked_for: int = 0  # the last that the user chose to view
    loaded: int | None = None  # the last that could be read
    key: Hashable = None  # what their one work is kept under, once one of them has been read
    proposals: dict[int, AnyDesign] = field(default_factory=dict)  # of files on view earlier, if each has its own
    left_out: list[str] = field(default_factory=list)  # why the first ones did not open

    def each_has_its_own(self, work: Work) -> bool:
        """Whether each file gets its own proposal, as it does until the user makes a design for them all."""
        return work.proposed and (bool(self.proposals) or is_for_one_file(work))
