"""In which formats some data can be saved, which is usual, and what the file is called."""

from pathlib import PurePath

from ..data import Grid, Series
from ..files import FORMATS, ORIGINAL, original_extension, original_format, writable

# A series from one of these is usually wanted as a table of before and after.
_GENERAL_FORMATS = ("xlsx", "wav")
# These are opened before the reader sees what is inside: sound by the browser, archives by Python.
_SOUND_ENDINGS = (".mp3", ".m4a", ".flac", ".ogg", ".oga", ".opus", ".aac")
_ARCHIVE_ENDINGS = (".gz", ".zip")


def kind_of(data: Series | Grid) -> str:
    return "grid" if isinstance(data, Grid) else "series"


def is_specialised(data: Series | Grid) -> bool:
    """Whether the data came from a field's own binary format, such as EDF or GeoTIFF."""
    source = FORMATS.get(data.origin.format)
    return source is not None and source.binary and source.key not in _GENERAL_FORMATS


def format_keys(data: Series | Grid) -> list[str]:
    """Every format in which ``data`` can be saved, "like the original" first."""
    own = original_format(data)
    keys = [format.key for format in writable(kind_of(data))]
    if isinstance(data, Grid) and data.stations is not None:
        keys.insert(0, "stations")
    if own is None:
        return keys
    return list(dict.fromkeys([ORIGINAL, *keys, own.key]))


def usual_format(data: Series | Grid, name: str) -> str:
    """The format for data from the file ``name``, when none is asked for: a field's own format is kept."""
    wrapped = _ending(name) in _SOUND_ENDINGS + _ARCHIVE_ENDINGS
    if original_format(data) is not None and (wrapped or is_specialised(data)):
        return ORIGINAL
    if isinstance(data, Grid):
        return data.format
    return "csv"


def extension_of(format: str, data: Series | Grid, name: str) -> str:
    """The extension, with its dot, for data from the file ``name`` that is saved in ``format``."""
    if format != ORIGINAL:
        return FORMATS[format].extensions[0]
    if _ending(name) in _SOUND_ENDINGS:
        return original_extension(data, "")
    return original_extension(data, name)


def _ending(name: str) -> str:
    return PurePath(name).suffix.lower()
