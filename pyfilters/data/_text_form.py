"""How a text file's letters and lines are stored, so that a copy can be stored alike."""

import codecs
from dataclasses import dataclass

KEEP_BYTES = "pyfilters-keep-bytes"  # the name of an error handler for codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BYTES_SEEN = 2**16
_UNUSED = range(0x80, 0xA0)  # a Windows code page gives no letter to some of these bytes


def _keep_bytes(error: UnicodeError) -> tuple[str | bytes, int]:
    """An unused byte stands for the control character of the same number, as in browsers, and so survives."""
    if isinstance(error, UnicodeEncodeError):
        number = ord(error.object[error.start])
        stored = bytes([number]) if number in _UNUSED else "?"
        return stored, error.start + 1
    assert isinstance(error, UnicodeDecodeError)
    number = error.object[error.start]
    letter = chr(number) if number in _UNUSED else "\ufffd"
    return letter, error.end


codecs.register_error(KEEP_BYTES, _keep_bytes)


@dataclass(frozen=True)
class TextForm:
    encoding: str = "utf-8"
    mark: bytes = b""  # the byte-order mark
    returns_only: bool = False  # lines end in a carriage return alone

    @classmethod
    def of(cls, data: bytes, encoding: str) -> "TextForm":
        mark, name = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", encoding))
        head = data[:_BYTES_SEEN]
        return cls(name, mark, b"\r" in head and b"\n" not in head)

    def stored(self, text: bytes) -> bytes:
        """UTF-8 text in this form."""
        if self.returns_only:
            text = text.replace(b"\n", b"\r")
        if self.encoding != "utf-8":
            text = text.decode().encode(self.encoding, KEEP_BYTES)
        return self.mark + text
