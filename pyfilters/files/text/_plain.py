"""Blocks in which every line is a whole row go straight to NumPy's parser.

It says only that a block failed, not where; such a block is then taken apart cell by cell.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..._arrays import Floats
from ...data import Texts
from ._cells import comment_starts
from ._split import Dialect

_SWAP_MARKS = bytes.maketrans(b".,", b",.")
_BYTE_FOR_BYTE = "latin-1"


def plain_numbers(
    text: bytes, dialect: Dialect, width: int, columns: list[int], markers: list[str]
) -> tuple[Floats, dict[str, int]] | None:
    """The numbers [line, column] and how often each of ``markers`` stood for one; None if the block is not plain."""
    if dialect.decimal == dialect.separator:
        return None
    # Where a number must start each line, the parser itself fails on a comment.
    if (markers or columns[0]) and comment_starts(text):
        return None
    # With the marks swapped, a thousands point fails instead of passing for a decimal one.
    table = _SWAP_MARKS if dialect.decimal == "," else None
    spellings = {marker: marker.encode().translate(table) for marker in markers}
    text, counts = _with_nan(text.translate(table) if table else text, dialect.separator.encode(), spellings)
    whole = len(columns) == width and dialect.separator != " " and _has_whole_lines(text, dialect, width)
    if whole:  # joining the lines spares a string for each
        rows = _load([text.replace(b"\n", dialect.separator.encode()).decode(_BYTE_FOR_BYTE)], dialect, np.float64)
    else:
        rows = _load(_lines(text), dialect, _row_type(width, columns))
    if rows is None:
        return None
    values = rows.reshape(-1, width) if whole else rows.view(np.float64)[:, : len(columns)]
    # A "nan" that the file spells itself is first met cell by cell, so that it is reported as it is written.
    if values.size - np.count_nonzero(np.isfinite(values)) != sum(counts.values()):
        return None
    return values, counts


def plain_texts(text: bytes, dialect: Dialect, columns: tuple[int, ...], longest: int) -> list[Texts] | None:
    """Some columns of a plain block as they are spelled; None if a cell is over ``longest`` bytes."""
    cells = _load(_lines(text), dialect, f"S{longest + 1}", usecols=columns)
    if cells is None or cells.view(np.uint8)[:, longest :: longest + 1].any():
        return None
    if b"'" in text or b" " in text or (b"\t" in text and dialect.separator != "\t"):
        cells = np.strings.strip(cells, b" \t'\"")
    return [np.ascontiguousarray(column) for column in cells.T]


def _with_nan(text: bytes, separator: bytes, spellings: dict[str, bytes]) -> tuple[bytes, dict[str, int]]:
    """The lines, with NaN in the cells that have one of the spellings, and the number of each."""
    if not spellings:
        return text, {}
    # Fenced by separators, the first and last cells of a line look like any other.
    line_end = separator + b"\n" + separator
    text, counts = separator + text.replace(b"\n", line_end) + separator, {}
    for marker, spelling in spellings.items():
        old, size = separator + spelling + separator, len(text)
        new = separator + b"+nAn".ljust(len(spelling) + 1) + separator
        text = text.replace(old, new).replace(old, new)  # neighbours share a separator
        counts[marker] = (len(text) - size) // (len(new) - len(old))
    return text[1:-1].replace(line_end, b"\n"), counts


def _row_type(width: int, columns: list[int]) -> np.dtype[Any]:
    """A record whose numbers lie together at its front; of each other cell it keeps a byte."""
    offsets = {column: 8 * place for place, column in enumerate(columns)}
    return np.dtype(
        {
            "names": [str(column) for column in range(width)],
            "formats": ["f8" if column in offsets else "S1" for column in range(width)],
            "offsets": [offsets.get(column, 8 * len(columns) + column) for column in range(width)],
            "itemsize": 8 * (len(columns) + width // 8 + 1),
        }
    )


def _has_whole_lines(text: bytes, dialect: Dialect, width: int) -> bool:
    """Whether every line has ``width`` cells, and none is quoted."""
    separator = dialect.separator.encode()
    marks = text.translate(None, bytes(range(256)).translate(None, separator + b'\n"')) + b"\n"
    return marks == (separator * (width - 1) + b"\n") * (len(marks) // width)


def _lines(text: bytes) -> list[str]:
    return text.decode(_BYTE_FOR_BYTE).split("\n")


def _load(lines: list[str], dialect: Dialect, dtype: DTypeLike, **options: Any) -> NDArray[Any] | None:
    if not lines[0].strip():
        return None
    delimiter = None if dialect.separator == " " else dialect.separator
    try:
        rows = np.loadtxt(lines, dtype, comments=None, delimiter=delimiter, quotechar='"', ndmin=2, **options)
    except ValueError:
        return None
    return rows if len(rows) == len(lines) else None
