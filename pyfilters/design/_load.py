"""Open a design of either kind from wherever it is kept."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._errors import DocumentError
from ..stages import brief
from ._document import parse_document
from ._grid import GridDesign
from ._link import unpack_link
from ._series import Design

_MAX_BYTES = 2**25  # holds the most weights allowed, at full precision
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")


def load_design(source: str | bytes | Mapping[str, Any] | os.PathLike[str]) -> Design | GridDesign:
    """Open a design for a series or a grid.

    Parameters
    ----------
    source : str, bytes, mapping or path
        A link, JSON text, a document, or the path of a file that holds JSON or a link.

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
    document = load_document(source)
    if "spacing" in document:
        return GridDesign.from_dict(document)
    return Design.from_dict(document)


def load_document(source: str | bytes | Mapping[str, Any] | os.PathLike[str]) -> Mapping[str, Any]:
    """The document in anything that ``load_design`` takes."""
    if isinstance(source, Mapping):
        return source
    if isinstance(source, str) and not _is_json(source) and not _is_link(source):
        source = Path(source)
    if isinstance(source, os.PathLike):
        source = _read(Path(source))
    if not isinstance(source, str | bytes):
        raise DocumentError(f"A design comes from a link, JSON text or a file, not {brief(source)}.")
    if len(source) > _MAX_BYTES:
        raise DocumentError(f"This is over {_MAX_BYTES:,} bytes, the limit for a design. Is it a data file?")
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
            return file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DocumentError(
            f"Cannot open the design {str(path)[:200]!r}: {reason}. Give a link or the path of a JSON file."
        ) from None
