"""Every format, and the questions that menus and commands ask of them."""

import re

from ...data import Grid, Series
from ._binary_formats import BINARY_FORMATS
from ._contract import Format
from ._text_formats import TABLE_FORMATS, TEXT_FORMATS

# Where formats share an extension, the first is written.
FORMATS = {format.key: format for format in (*TABLE_FORMATS, *TEXT_FORMATS, *BINARY_FORMATS)}


def recognised(data: bytes, *, binary: bool) -> Format | None:
    """The binary format of some bytes, or the text format of some UTF-8; None if no format claims them."""
    candidates = (format for format in FORMATS.values() if format.binary == binary)
    return next((format for format in candidates if format.recognise and format.recognise(data)), None)


def writable(kind: str) -> list[Format]:
    """The formats in which any "series", or any "grid", can be saved."""
    return [format for format in FORMATS.values() if kind in format.writes and not format.in_place]


def format_for(extension: str, kind: str) -> Format | None:
    """The format in which to save a "series" or a "grid" under a name that ends so, such as ".nc"."""
    ending = "." + extension.lower().removeprefix(".")
    formats = [format for format in writable(kind) if ending in format.extensions]
    return min(formats, key=lambda format: format.extensions.index(ending), default=None)


def original_format(data: Series | Grid) -> Format | None:
    """The format that "like the original" writes; None for data that came from no file, or from a read-only one."""
    format = FORMATS.get(data.origin.format)
    if format is not None and format.written_as:
        format = FORMATS[format.written_as]
    kind = "grid" if isinstance(data, Grid) else "series"
    return format if format is not None and kind in format.writes else None


def original_extension(data: Series | Grid, name: str) -> str:
    """The extension of the "like the original" copy of data that were read from a file called ``name``."""
    format = original_format(data) or FORMATS["xyz" if isinstance(data, Grid) else "csv"]
    ending = re.search(r"\.\w+$", re.sub(r"(?i)\.(gz|bz2|xz|zst|zip)$", "", name))
    if ending is None or format.key != data.origin.format:
        return format.extensions[0]
    return ending[0]
