"""Open a design of either kind from wherever it is kept."""

import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._errors import DocumentError
from .._limits import MAX_DESIGN_BYTES, MAX_FILE_BYTES
from ..stages import brief
from ._document import parse_document
from ._grid import GridDesign
from ._link import unpack_link
from ._series import Design

_ZIP_MARK = b"PK\x03\x04"
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")


def load_design(source: str | bytes | Mapping[str, Any] | os.PathLike[str]) -> Design | GridDesign:
    """Open a design for a series or a grid.

    Parameters
    ----------
    source : str, bytes, mapping or path
        A link, JSON text, a document, a work file, or the path of a file that holds any of these.

    Returns
    -------
    Design or GridDesign

    Raises
    ------
    DocumentError
        If it is not a design, or is damaged.

    Examples
    --------
    >>> design = pf.load_design('{"version": 2, "fs": 100, "stages": [{"type": "median", "length": 5}]}')
    >>> design.stages
    (Median(length=5),)
    >>> pf.load_design(design.to_link()) == design
    True
    """
    document, _ = load_stored(source)
    if "spacing" in document:
        return GridDesign.from_dict(document)
    return Design.from_dict(document)


def load_stored(
    source: str | bytes | Mapping[str, Any] | os.PathLike[str],
) -> tuple[Mapping[str, Any], tuple[str, bytes] | None]:
    """The document in anything that ``load_design`` takes; and of a work file, its source's name and content."""
    if isinstance(source, Mapping):
        return source, None
    if isinstance(source, str) and not _is_json(source) and not _is_link(source):
        source = Path(source)
    if isinstance(source, os.PathLike):
        source = _read(Path(source))
    if isinstance(source, bytes) and source.startswith(_ZIP_MARK):
        from ._work_file import read_work_file  # zipfile is slow to import

        return read_work_file(io.BytesIO(source))
    return _document(source), None


def is_work_file(content: bytes) -> bool:
    """Whether these bytes are a zip whose first member, named from byte 30 on, is a work file's document."""
    return content.startswith(_ZIP_MARK) and content.startswith(b"work.json", 30)


def _document(source: str | bytes) -> dict[str, Any]:
    if not isinstance(source, str | bytes):
        raise DocumentError(f"A design comes from a link, JSON text or a file, not {brief(source)}.")
    if len(source) > MAX_DESIGN_BYTES:
        raise DocumentError(f"This is over {MAX_DESIGN_BYTES:,} bytes, the limit for a design. Is it a data file?")
    if isinstance(source, bytes):
        encoding = "utf-16" if source.startswith(_UTF16_MARKS) else "utf-8"
        source = source.decode(encoding, errors="replace")
    if _is_json(source):
        return parse_document(source)
    if _is_link(source):
        return unpack_link(source)
    raise DocumentError(
        f"This is not a design: it starts {source[:20]!r}, and is neither JSON nor a link. Is it a data file?",
        parameter="design",
    )


def _is_json(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith(("{", "["))


def _is_link(text: str) -> bool:
    return "://" in text.lstrip()[:20] or "design=" in text  # a data file may cite an address further in


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.read(MAX_DESIGN_BYTES + 1)
            return start + file.read(MAX_FILE_BYTES) if start.startswith(_ZIP_MARK) else start
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DocumentError(
            f"Cannot open the design {str(path)[:200]!r}: {reason}. Give a link or the path of a JSON file."
        ) from None
