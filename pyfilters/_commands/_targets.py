"""Where each result of ``apply`` goes, and in what format."""

import os
from pathlib import Path

from .._errors import FilterError
from ..data import Grid, Series
from ..files import FORMATS, ORIGINAL, format_for, original_format
from ..jobs import ResultNames, extension_of, format_keys, kind_of, usual_format
from ._input import STANDARD

FORMAT_CHOICES = (*(key for key, format in FORMATS.items() if format.writes), ORIGINAL)
# Text saved under one of these names would only puzzle the program that opens it.
_NEVER_TEXT = {".ods", ".png", ".json", ".mp3", ".m4a", ".flac", ".ogg", ".h5", ".gz", ".zip", ".xls"}
_TEXT_ENDINGS = {ending for format in FORMATS.values() if not format.binary for ending in format.extensions}
_ALL_ENDINGS = {ending for format in FORMATS.values() for ending in format.extensions}
NOT_TEXT = _NEVER_TEXT | (_ALL_ENDINGS - _TEXT_ENDINGS)
_WRITTEN = {ending for format in FORMATS.values() if format.writes for ending in format.extensions}


class Targets:
    """Names the results.

    ``out`` is a folder if there are several inputs, if it is one already, or if it ends in a slash. Else it is a file.
    The ``preferred`` format, a link's, is used where the output's name allows it.
    """

    def __init__(self, out: str, count: int, format: str | None, part: str, preferred: str = "") -> None:
        self._preferred = preferred
        self._out = out
        self._format = format
        self._part = part
        self._names = ResultNames(part)
        self._folder = out != STANDARD and (count > 1 or _names_folder(out))
        if count > 1 and (out == STANDARD or Path(out).is_file()):
            raise FilterError(f"The results of {count} files need a folder. Name one with -o.")
        ending = Path(out).suffix.lower()
        if not self._folder and format is None and ending in NOT_TEXT - _WRITTEN:
            raise FilterError(f"pyfilters does not write {ending} files. Choose another name, or state --format.")

    @property
    def only_file(self) -> str | None:
        """The target, if it is known before anything is read."""
        return None if self._folder else self._out

    def choose(self, name: str, data: Series | Grid) -> tuple[str, str]:
        """The target and the format for the input ``name``."""
        format = self._format or self._preferred_for(name, data) or self._format_for(name, data)
        keys = format_keys(data)
        if format != ORIGINAL and format not in keys:
            raise FilterError(f"A {kind_of(data)} cannot be saved as {format}. Give --format as {', '.join(keys)}.")
        if not self._folder:
            return self._out, format
        source = "stdin" if name == STANDARD else name
        filename = self._names.take(source, extension_of(format, data, source))
        return str(Path(self._out, filename)), format

    def _preferred_for(self, name: str, data: Series | Grid) -> str:
        if self._preferred not in format_keys(data):
            return ""
        wanted = "" if self._folder else Path(self._out).suffix.lower()
        named_otherwise = wanted in _ALL_ENDINGS and wanted != extension_of(self._preferred, data, name).lower()
        if self._preferred != ORIGINAL and wanted in FORMATS[self._preferred].extensions:
            named_otherwise = False
        return "" if named_otherwise else self._preferred

    def _format_for(self, name: str, data: Series | Grid) -> str:
        """What the output's name asks for; failing that, the input's own format."""
        source = Path(name).suffix.lower()
        wanted = source if self._folder else Path(self._out).suffix.lower()
        own = original_format(data)
        if own is not None and self._part != "both" and usual_format(data, name) == ORIGINAL:
            in_own_format = wanted == source or wanted in own.extensions
            if self._folder or (own.binary and in_own_format):
                return ORIGINAL
        if isinstance(data, Grid) and wanted in (source, ""):
            return self._own_grid_format(data)
        if isinstance(data, Grid) and wanted not in (".xyz", ".grd", ".asc", *NOT_TEXT):
            return self._grid_as_table(data)
        if asked := format_for(wanted, kind_of(data)):
            return asked.key
        if wanted in NOT_TEXT and not self._folder:
            choices = ", ".join(format_keys(data))
            raise FilterError(f"This {kind_of(data)} cannot be saved as a {wanted} file. The formats are {choices}.")
        return "csv"

    def _own_grid_format(self, grid: Grid) -> str:
        if self._part == "both" and grid.format != "xlsx":
            return "xyz"
        return grid.format

    def _grid_as_table(self, grid: Grid) -> str:
        """The format for a grid saved as a text table. Only a grid read as a matrix has no coordinates to lose."""
        was_matrix = grid.format in ("matrix", "xlsx") and grid.layout.points is None
        return "matrix" if was_matrix and self._part != "both" else "xyz"


def _names_folder(out: str) -> bool:
    return out.endswith(("/", os.sep)) or Path(out).is_dir()
