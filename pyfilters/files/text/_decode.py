"""From a path or bytes to UTF-8 text, or to a message that says what the file is instead."""

import codecs
import os
import re
import sys
from pathlib import Path

from ..._errors import ReadError
from ..._limits import MAX_FILE_BYTES
from ...data import KEEP_BYTES, Guess, quoted

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

_PROBE_BYTES = 2**16
_EXPORT = "Export the numbers as CSV or text, and open that."
_UNPACK = "Unpack it, and open the data file inside."
_TO_WAV = "Open it in the web page, or convert it to WAV."
_EXPORT_GRID = "Export it as XYZ, Surfer ASCII or ESRI ASCII."
_RESAVE = "Save it as .xlsx or CSV, and open that."
_FOREIGN = (
    (rb"\x89PNG", "a PNG image", _EXPORT),
    (rb"\xff\xd8\xff", "a JPEG image", _EXPORT),
    (rb"GIF8[79]a", "a GIF image", _EXPORT),
    (rb"RIFF....WEBP", "a WebP image", _EXPORT),
    (rb"%PDF-", "a PDF document", "Copy the table into a spreadsheet, and save it as CSV."),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _RESAVE),
    (rb"PK(\x03\x04|\x05\x06)", "a zip archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]", "a compressed archive", _UNPACK),
    (rb"PAR1[\0-\x1f]", "a Parquet file", _EXPORT),
    (rb"SQLite format", "an SQLite database", _EXPORT),
    (rb"TDSm", "a LabVIEW TDMS file", _EXPORT),
    (rb"ID3[\x02-\x04]|\xff[\xfb\xf3]|fLaC|OggS|....ftyp|FORM....AIF", "audio or video other than WAV", _TO_WAV),
    (rb"\{\\rtf", "a rich-text document", "Save it as plain text, and open that."),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|\?xml)", "a web page or XML document", _EXPORT),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"', "a JSON document", _EXPORT),
    (rb"(.*\n)?@[^\n]*,\s*GRID\s*,", "a ZMAP grid", _EXPORT_GRID),
    (rb"\s*-996 +\d+ +[\d.]+ +[\d.]+\s*\n", "an IRAP grid", _EXPORT_GRID),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file that it points to, and open that."),
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
}
_HEAD_BYTES = 4096
# In UTF-16 without a mark, nearly every second byte of a table is zero, and nearly none of the others.
_MANY_ZEROS, _FEW_ZEROS = 1 / 3, 1 / 20
_CONTROLS = bytes([*range(1, 9), *range(14, 27), *range(28, 32)])
_MOST_CONTROLS = 0.01  # of a text's bytes, besides a stray two


def load_bytes(source: Source) -> bytes:
    """The contents of a file that is given by its path, or as its bytes."""
    if isinstance(source, bytes | bytearray | memoryview):
        check_size(memoryview(source).nbytes)
        return bytes(source)
    if not isinstance(source, str | os.PathLike):
        raise ReadError(f"Give a path or the file's bytes, not a {type(source).__name__}.", parameter="source")
    if "\n" in str(source) and not os.path.lexists(source):
        raise ReadError("This is a table, not a path. Give it as bytes: text.encode().", parameter="source")
    try:
        check_size(Path(source).stat().st_size)
        return Path(source).read_bytes()
    except ReadError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"Cannot open {quoted(str(source), 300)}: {reason}. Check the path."
        raise ReadError(message, parameter="source") from None


def check_size(size: int) -> None:
    """Refuse a file that the browser's Python has no room for."""
    if sys.platform == "emscripten" and size > MAX_FILE_BYTES:
        raise ReadError(
            f"The file holds {size / 2**20:,.0f} MB, and the limit in the browser is {MAX_FILE_BYTES // 2**20} MB. "
            "Split it, or use the pyfilters command.",
            parameter="source",
        )


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, Guess]:
    """The file as UTF-8 whose lines end in a line feed, maybe after carriage returns. Clean input is not copied."""
    for signature, what, remedy in _FOREIGN:
        if re.match(signature, data[:_HEAD_BYTES], re.DOTALL):
            raise ReadError(f"This file is {what}, not a table of numbers. {remedy}", parameter="source")
    name = _guess_encoding(data) if encoding is None else encoding
    if encoding is not None or name != "utf-8":
        data = _transcode(data, name, strict=encoding is not None)
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    _refuse_binary(data)
    data = data.replace(b"\0", b"")
    if b"\r" in data and re.search(rb"\r[^\r\n]", data):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise ReadError("The file is empty. Choose one that holds a table of numbers.", parameter="source")
    known = _ENCODINGS | {name: _ENCODINGS.get(name, name.upper())}
    choices = tuple((label, key) for key, label in known.items())
    return data, Guess("encoding", "Encoding", name, f"The text is read as {known[name]}.", choices)


def _guess_encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    probe = data[:_HEAD_BYTES]
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > _MANY_ZEROS * len(probe) and min(even, odd) < _FEW_ZEROS * len(probe):
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or _is_utf8(data):
        return "utf-8"
    # Western text has accented letters one or two at a time; whole words of them are Cyrillic.
    return "cp1251" if re.search(rb"[\xc0-\xff][\xe0-\xff]{4}", probe) else "cp1252"


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _PROBE_BYTES):
            decoder.decode(data[start : start + _PROBE_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _transcode(data: bytes, name: str, *, strict: bool) -> bytes:
    try:
        return data.decode(name, "strict" if strict else KEEP_BYTES).encode()
    except UnicodeError:
        message = f"The file is not valid {name} text. Choose another encoding, or leave it to be guessed."
    except (LookupError, TypeError, ValueError):
        message = f"The encoding {quoted(str(name))} is not known. Try utf-8, utf-16 or cp1252."
    raise ReadError(message, parameter="encoding")


def _refuse_binary(data: bytes) -> None:
    probe = data[:_PROBE_BYTES]
    controls = len(probe) - len(probe.translate(None, _CONTROLS))
    if controls > 2 + _MOST_CONTROLS * len(probe):
        raise ReadError(
            f"This is a binary file of an unknown kind, not text or a format that pyfilters reads. {_EXPORT}",
            parameter="source",
        )
