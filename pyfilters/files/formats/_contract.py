"""What a format declares. Its module is imported only when a file needs it.

The module has ``read(data, options)``, which gives Signals, a Raster, Sheets, a Table or an Inner file. ``data`` is
the file's bytes; for a format that is not ``binary``, they have been turned into UTF-8. What it returns as ``kept``
comes back to its writers as ``origin.kept``, with the format's key as ``origin.format``.

For each kind in ``writes`` it has ``write_series(series)`` or ``write_grid(grid)``, which give the bytes of a file
that holds just those values. A format that ``compares`` sets the values before and after side by side, with
``write_columns(columns)`` and ``write_layers(grid, layers, part)``; its ``write_series`` writes like the original.
A writer may give its bytes in parts, as an iterator.
A grid format may add ``write_original(grid)``, for a closer copy of the source than ``write_grid`` makes.
One that holds several ``MAPS`` has ``write_maps(grids)`` in place of ``write_grid``.

A ``piecewise`` format can be read and written a few channels at a time: it has ``contents(data, options)``, and
``write_pieces(results)``.
"""

import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from types import ModuleType

_SIGNATURE_BYTES = 2**16  # room for comments before the first line that tells


class Holds(Flag):
    """What a format has a place for, besides the values."""

    NOTHING = 0
    GAPS = auto()
    STEPS = auto()  # a series' rate, or a grid's coordinates
    START = auto()  # a first time other than zero
    DATES = auto()
    CALENDAR = auto()  # a date for each sample
    UNITS = auto()  # of the values
    MAPS = auto()  # several, on the same nodes
    ALL = GAPS | STEPS | START | DATES | CALENDAR | UNITS | MAPS


@dataclass(frozen=True)
class Format:
    """One entry of the registry."""

    key: str
    title: str
    extensions: tuple[str, ...]  # with their dots; the first is for new files
    module: str  # its name in this package
    recognise: Callable[[bytes], bool] | None = None  # None if it is never told by its content
    writes: tuple[str, ...] = ()  # "series", "grid" or both
    in_place: bool = False  # it is written only as a changed copy of the file that was read
    written_as: str | None = None  # the format that stands in for it in "like the original"
    packages: tuple[str, ...] = ()  # what its module imports, besides NumPy
    binary: bool = True
    compares: bool = False
    holds: Holds = Holds.GAPS | Holds.STEPS
    piecewise: bool = False

    def load(self) -> ModuleType:
        """The format's module."""
        return importlib.import_module(f"{__package__}.{self.module}")


def starts_with(pattern: bytes) -> Callable[[bytes], bool]:
    """A test of whether a file's first bytes match a regular expression."""
    return lambda data: re.match(pattern, data[:_SIGNATURE_BYTES], re.DOTALL) is not None
