"""zip: several files, of which one is read."""

import io
import re
import zipfile

from ..._errors import ReadError
from ...data import quoted
from .._loaded import Inner
from .._options import Options
from ._choices import choose
from ._faults import cut_off, library_faults, unsupported
from ._gzip import check_unpacked_size, unpacked
from ._signatures import ZIP_END_BYTES

_TITLE = "zip"
_ENCRYPTED = 1  # among a member's flags
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.(?![./])|Thumbs\.db$)")
_PAPERWORK = re.compile(
    r"(?i)(^|/)[^/]*(read_?me|licen[cs]e|meta_?dat|citation|manifest)[^/]*$"
    r"|\.(pdf|docx?|html?|md|xml|json|prj|tfw|gi|ovr|png|jpe?g|py|m|r)$"
)


def read(data: bytes, options: Options) -> Inner:
    archive = open_archive(data, _TITLE)
    members = {
        each.filename: each for each in archive.infolist() if each.file_size and not _HIDDEN.search(each.filename)
    }
    if not members:
        raise ReadError("This zip archive is empty. Choose one that holds a data file.", parameter="source")
    if "[Content_Types].xml" in members:
        message = "This file is an Office document other than an .xlsx workbook. Save its table as .xlsx or CSV."
        raise ReadError(message, parameter="source")
    largest = max(members, key=lambda name: (not _PAPERWORK.search(name), members[name].file_size))
    name, guesses = choose("member", "member", list(members), options.member, largest)
    note = f"{quoted(name)} was unpacked from a zip archive."
    return Inner(name, read_member(archive, members[name]), guesses, (note,))


def open_archive(data: bytes, title: str) -> zipfile.ZipFile:
    if b"PK\x05\x06" not in data[-ZIP_END_BYTES:]:
        raise cut_off(title, "the list of members that ends a zip archive or a workbook is absent")
    with library_faults(title):
        return zipfile.ZipFile(io.BytesIO(data))


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & _ENCRYPTED:
        raise unsupported(_TITLE, "is locked with a password", "Unpack it, and open the file inside.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods with no limit on what a single step gives.
        raise unsupported(_TITLE, "is packed by a method other than deflate", "Unpack it, and open the file inside.")
    check_unpacked_size(member.file_size)
    with library_faults(_TITLE), archive.open(member) as stream:
        return unpacked(stream)
