"""What the ASCII grid formats share: a header that places the nodes, then their values, wrapped in any way."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._progress import report_progress
from ...data import Spelling, check_shape, quoted
from ..text import LARGEST_USABLE, block_spans, is_plain_number
from ._grid_tables import row_blocks

ESRI_KEY = rb"ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cell_?size|d[xy]|[xy]dim|nodata(?:_value)?"
GRASS_KEY = rb"north|south|east|west|rows|cols|null|type|multiplier"
SURFER_START = rb'(?i)[\s",;]*DSAA\b"?'
_BYTES_SAMPLED = 2**14  # to see how the values are spelled
_HUGE = 1e30  # beyond this, a number is a code for a blank
_SEPARATORS = bytes.maketrans(b';"', b"  ")
_HEAD_BYTES, _MOST_KEYS = 2000, 12  # more than any real header has
_LARGEST_COUNT = 1e15  # a float still holds every whole number up to this
_FINEST_STEP, _SMALLEST_SPAN = 1e-14, 1e-90  # of the coordinates, which a float can still tell apart


def is_grass(text: bytes) -> bool:
    return {"north", "south", "east", "west", "rows", "cols"} <= set(keyed_header(text, GRASS_KEY)[0])


def is_esri(text: bytes) -> bool:
    keys = {key for key in keyed_header(text, ESRI_KEY)[0] if not key.startswith("nodata")}
    return {"ncols", "nrows"} < keys


def keyed_header(text: bytes, keys: bytes) -> tuple[dict[str, bytes], int]:
    """The header's values by key, and the offset after it. A few lines of titles may come first."""
    setting = re.compile(rb'(?i)[\s",;]*(' + keys + rb')[ \t",;=:]+([^\s";]*[^\s",;])[^\n]*')
    first = re.search(rb'(?im)^[ \t"]*(' + keys + rb')[ \t",;=:]+[-+.\d]', text[:_HEAD_BYTES])
    header: dict[str, bytes] = {}
    end = first.start() if first else 0
    while len(header) < _MOST_KEYS:
        line = setting.match(text, end, end + 2**16)
        if line is None:
            break
        header[line[1].decode().lower()] = line[2]
        end = line.end()
    return header, end


def checked_shape(columns: float, rows: float) -> tuple[int, int]:
    if not all(1 <= count < _LARGEST_COUNT and count == int(count) for count in (columns, rows)):
        message = (
            f"The header gives {columns:g} columns and {rows:g} rows. Correct it: both must be whole and positive."
        )
        raise ReadError(message, parameter="source")
    check_shape(int(columns), int(rows))
    return int(columns), int(rows)


def even_axis(first: float, last: float, count: int) -> Floats:
    usable = max(abs(first), abs(last)) < LARGEST_USABLE
    if not (usable and last - first > max(_FINEST_STEP * count * abs(first), _SMALLEST_SPAN)):
        message = f"The header makes an axis run from {first:g} to {last:g}. Correct it: the coordinates must rise."
        raise ReadError(message, parameter="source")
    return np.linspace(first, last, count)


def has_decimal_commas(text: bytes) -> bool:
    """Whether the commas are decimal marks, as some programs write them by the computer's locale, not separators."""
    tail = text[-_HEAD_BYTES:]
    return b"." not in tail and b"," in tail and re.search(rb",[-+\d]*,|,-|\d, ", tail) is None


def raster_words(text: bytes, decimal_comma: bool) -> list[bytes]:
    for_comma = b"." if decimal_comma else b" "
    return text.translate(_SEPARATORS).replace(b",", for_comma).split()


def raster_numbers(text: bytes, decimal_comma: bool) -> Floats:
    words = raster_words(text, decimal_comma)
    try:
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        return np.array([_odd_number(word.decode(errors="replace")) for word in words])


def _odd_number(word: str) -> float:
    if re.fullmatch(r"(?i)\*+|n/?a|null|-?nan.*|-?1\.#\w+", word):
        return np.nan
    try:
        return float(word.lower().replace("d", "e").replace("−", "-"))
    except ValueError:
        message = f"{quoted(word)} stands where the grid needs a number. Correct or remove it."
        raise ReadError(message, parameter="source") from None


def raster_values(text: bytes, start: int, shape: tuple[int, int], decimal_comma: bool, skip: int = 0) -> Floats:
    blocks = [np.empty(0)]
    for low, high in block_spans(text, start, len(text)):
        report_progress("Reading", low / len(text))
        blocks.append(raster_numbers(text[low:high], decimal_comma))
    values = np.concatenate(blocks)[skip:]
    rows, columns = shape
    if len(values) != rows * columns:
        cause = "It may be cut short: fetch it again." if len(values) < rows * columns else "Correct the header."
        raise ReadError(
            f"The header promises {columns:,} × {rows:,} = {rows * columns:,} values, and the file holds "
            f"{len(values):,}. {cause}",
            parameter="source",
        )
    return values.reshape(shape)


@dataclass(frozen=True)
class KeptText:
    """The header of an ASCII grid, and how it spells its values and its blanks."""

    head: bytes
    spelling: Spelling
    blank: str

    @classmethod
    def of(cls, head: bytes, body: bytes, blank: str) -> Self:
        middle = max(len(body) - _BYTES_SAMPLED, 0) // 2
        cells = body[middle : middle + _BYTES_SAMPLED].decode(errors="replace").split()
        cells = cells[1:-1] if middle else cells[:-1]  # those at the sample's ends may be cut
        mark = "," if has_decimal_commas(body) else "."
        numbers = [cell for cell in cells if is_plain_number(cell) and cell != blank]
        numbers = [cell for cell in numbers if abs(float(cell.replace(",", "."))) < _HUGE]
        return cls(head, Spelling.of(numbers, mark), blank)

    def holding(self, values: Floats, longest_line: int | None = None) -> bytes:
        """The file with other values, given in its own order. Each of their rows starts a line."""
        spelling = self.spelling.for_results(values)
        blank = (self.blank or "NaN").encode()
        end = b"\r\n" if self.head.endswith(b"\r\n") else b"\n"
        pieces = [self.head]
        for block in row_blocks(values):
            known = np.isfinite(block)
            letters = spelling.letters(np.where(known, block, 0))
            width = max(letters.shape[2], len(blank))
            cells = np.zeros((*block.shape, width + 1), np.uint8)
            cells[..., : letters.shape[2]] = letters
            cells[~known] = np.frombuffer(blank.ljust(width + 1, b"\0"), np.uint8)
            cells[..., -1] = ord(" ")
            if longest_line:
                per_line = max(longest_line // int(np.count_nonzero(cells, axis=2).max()), 1)
                cells[:, per_line - 1 :: per_line, -1] = ord("\n")
            cells[:, -1, -1] = ord("\n")
            pieces.append(cells.tobytes().translate(None, b"\0").replace(b"\n", end))
        return b"".join(pieces)
