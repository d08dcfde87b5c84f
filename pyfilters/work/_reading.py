"""The guesses that the user overruled in one file, and what follows from them for another."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from .._errors import FilterError
from ..data import Grid, Series

FINGERPRINTED_BYTES = 2**16
# These answer what a file does not say, so they never overrule another file that does say it.
_SAMPLING_KEYWORDS = ("fs", "spacing", "unit")

Keywords = Mapping[str, Any]


@dataclass(frozen=True)
class Reading:
    """The reader's keywords for one file. The file is known by its fingerprint, so a link need not name it."""

    file: str
    ending: str
    keywords: Keywords


def fingerprint(start: bytes, size: int) -> str:
    """Tells one file from another, by its size and its first 64 kB."""
    return f"{zlib.crc32(start[:FINGERPRINTED_BYTES], size % 2**32):08x}"


def with_reading(readings: Sequence[Reading], name: str, file: str, keywords: Keywords) -> tuple[Reading, ...]:
    """The readings, with ``keywords`` in place of any that this file had."""
    others = tuple(reading for reading in readings if reading.file != file)
    if not keywords and not others:
        return ()
    return (*others, Reading(file, _ending(name), dict(keywords)))


def lacking(data: Series | Grid) -> str:
    """The keyword, "fs" or "spacing", that data need before they can be filtered. Empty if they need none."""
    if isinstance(data, Series):
        return "fs" if data.fs is None else ""
    return "spacing" if data.spacing is None else ""


def read_as(
    readings: Sequence[Reading], name: str, file: str, read: Callable[[Keywords], Series | Grid]
) -> tuple[Series | Grid, Keywords, str]:
    """Read a file with its own keywords. If it has none, it borrows the latest of a file with the same ending.

    Returns the data, the keywords that were used, and a sentence on what was borrowed or passed over, if anything was.
    """
    for reading in readings:
        if reading.file == file:
            return read(reading.keywords), reading.keywords, ""
    alike = [reading.keywords for reading in readings if reading.ending == _ending(name) and reading.keywords]
    if not alike:
        return read({}), {}, ""
    offered = alike[-1]
    used = {key: value for key, value in offered.items() if key not in _SAMPLING_KEYWORDS}
    try:
        data = read(used)
    except FilterError:
        if not used:
            raise
        used = {}
        data = read(used)
    sampling = {key: value for key, value in offered.items() if key in _SAMPLING_KEYWORDS}
    if sampling and lacking(data):
        used |= sampling
        data = read(used)
    unused = {key: value for key, value in offered.items() if key not in used}
    remarks = []
    if used:
        remarks.append(f"Read with what was set for another file: {_spelled(used)}.")
    if unused:
        remarks.append(f"What was set for another file does not apply to this one: {_spelled(unused)}.")
    return data, used, " ".join(remarks)


def _spelled(keywords: Keywords) -> str:
    return ", ".join(f"{key} = {value!r}" for key, value in sorted(keywords.items()))


def _ending(name: str) -> str:
    return PurePath(name).suffix.lower()
