"""A work file: a zip of a document and of the source file as it came. Nothing in it is ever written to disk."""

import io
import json
import struct
import zipfile
import zlib
from collections.abc import Mapping
from typing import IO, Any

from .._errors import DocumentError
from .._limits import MAX_DESIGN_BYTES, MAX_FILE_BYTES
from ._document import parse_document

_DOCUMENT = "work.json"
_SOURCE = "source/"
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others cannot be unpacked a bounded piece at a time
_LONG_SOURCE = 2**23  # bytes; a longer one is compressed quickly rather than well
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)

SourceFile = tuple[str, bytes]  # its name and its content


def write_work_file(document: Mapping[str, Any], source: SourceFile | None) -> bytes:
    """The same work always gives the same bytes, since no date is recorded."""
    members = {_DOCUMENT: json.dumps(document, allow_nan=False).encode()}
    if source is not None:
        members[_SOURCE + source[0]] = source[1]
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        for name, content in members.items():
            level = 1 if len(content) > _LONG_SOURCE else 6
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, level)
    return written.getvalue()


def read_work_file(file: IO[bytes]) -> tuple[dict[str, Any], SourceFile | None]:
    """The document, and the source file if there is one."""
    try:
        with zipfile.ZipFile(file) as archive:
            if _DOCUMENT not in archive.namelist():
                raise DocumentError("This is not a design or a work file. Is it a data file?", parameter="design")
            document = parse_document(_member(archive, archive.getinfo(_DOCUMENT), MAX_DESIGN_BYTES))
            others = [info for info in archive.infolist() if info.filename != _DOCUMENT]
            if not others:
                return document, None
            (info,) = others
            if not info.filename.startswith(_SOURCE):
                raise ValueError(info.filename)
            return document, (info.filename.removeprefix(_SOURCE), _member(archive, info, MAX_FILE_BYTES))
    except DocumentError:
        raise
    except _DAMAGE:
        raise DocumentError("This work file is cut off or damaged. Ask for it again, or save it again.") from None


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, limit: int) -> bytes:
    if info.file_size > limit:
        raise DocumentError(f"This work file unpacks to {info.file_size:,} bytes, and the limit is {limit:,}.")
    if info.compress_type not in _METHODS:
        raise ValueError(info.compress_type)
    with archive.open(info) as member:
        return member.read(info.file_size + 1)  # which reaches the end, where the checksum is tested
