"""Cutting text into blocks of lines, and a block into cells, with no loop over either."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._arrays import Flags, Indices
from ..._errors import ReadError
from ...data import Texts
from ._cells import comment_starts
from ._fields import parted
from ._numbers import Letters

LONGEST_CELL = 64
_BLOCK_BYTES = 3 * 2**16  # small enough for a block's working arrays to stay in the processor's cache
_LINE_FEED, _SPACE, _TAB, _QUOTE, _APOSTROPHE = b"\n \t\"'"


@dataclass(frozen=True)
class Dialect:
    """How lines divide into cells. A space as ``separator`` stands for any run of spaces and tabs.

    ``repairs`` are (pattern, replacement) pairs that are applied to the text first. ``right_edges`` are where the
    cells of a fixed-width table end. ``others`` are more marks that separate cells, as ``separator`` does.
    """

    separator: str
    decimal: str = "."
    repairs: tuple[tuple[str, str], ...] = ()
    right_edges: tuple[int, ...] = ()
    others: str = ""

    def _unified(self, text: bytes) -> bytes:
        """Text of the same length in which ``separator`` stands for the others, outside quotes."""
        if not self.others:
            return text
        mark = self.separator.encode()
        signs = self.others.replace(" ", "").encode()
        table = bytes.maketrans(signs, mark * len(signs))
        # Spaces beside a mark only pad it, and a unit in brackets stays with its name.
        gap = rb"(?<=[^\s%s])[ \t](?=[ \t]*+[^\s(\[%s])" % (re.escape(mark), re.escape(mark))
        if b'"' in text:
            signed = rb'("[^"\n]*")|[%s]' % re.escape(signs or mark)
            text = re.sub(signed, lambda match: match[1] or mark, text)
            return re.sub(rb'("[^"\n]*")|' + gap, lambda match: match[1] or mark, text) if " " in self.others else text
        text = text.translate(table)
        return re.sub(gap, mark.replace(b"\\", b"\\\\"), text) if " " in self.others else text

    def mend(self, block: bytes) -> bytes:
        """Some lines with the repairs made, and nothing but a line feed between them."""
        block = block.replace(b"\r", b"")
        for pattern, replacement in self.repairs:
            block = re.sub(pattern.encode(), replacement.encode(), block)
        return self._unified(block.removesuffix(b"\n"))

    def masked(self, block: bytes) -> tuple[bytes, bytes]:
        """Some lines as ``mend`` ends them; and a copy of the same length, with spaces for what it would remove."""
        text = mask = block.replace(b"\r", b"").removesuffix(b"\n")
        for pattern, replacement in self.repairs:
            padded = partial(_padded, replacement.encode())
            repaired = re.sub(pattern.encode(), padded, mask)
            if len(repaired) > len(mask):  # fields that touch must be parted in a copy too
                text = re.sub(pattern.encode(), padded, text)
            mask = repaired
        return text, self._unified(mask)

    def split(self, line: str) -> list[str]:
        """The cells of one line, with their quotes undone."""
        for pattern, replacement in self.repairs:
            line = re.sub(pattern, replacement, line)
        if self.others:
            line = self._unified(line.encode()).decode()
        if self.right_edges:
            line = parted(line, self.right_edges)
        paired = '"' in line and line.count('"') % 2 == 0
        if self.separator == " ":
            cells = re.findall(r'(?:"[^"]*"|[^ \t"])+' if paired else r"[^ \t]+", line)
        elif paired:
            mark = re.escape(self.separator)
            cells = re.findall(rf'((?:"[^"]*"|[^{mark}"])*){mark}', line + self.separator)
        else:
            cells = line.split(self.separator)
        return [_unquote(cell.strip()) for cell in cells]


def _padded(replacement: bytes, match: re.Match[bytes]) -> bytes:
    return replacement.ljust(len(match[0]))


def _unquote(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].replace('""', '"').strip()
    return cell


@dataclass(frozen=True)
class Block:
    """Some lines, with the start and length of each [line, column] and each line's number of cells."""

    text: bytes
    line_ends: Indices
    starts: Indices
    lengths: Indices
    counts: Indices
    overfull: Flags  # lines with something after the table's last column
    parted: tuple[int, ...] = ()  # lines that have gained spaces between numbers that touched

    def line(self, index: int) -> str:
        start = self.line_ends[index - 1] + 1 if index else 0
        return self.text[start : self.line_ends[index]].decode()

    def marked_lines(self) -> Indices:
        """Lines that start as comments do."""
        return np.searchsorted(self.line_ends, comment_starts(self.text))

    def letters(self, starts: Indices, lengths: Indices) -> Letters:
        """[position, cell], padded with zeros and cut at ``LONGEST_CELL``."""
        width = min(int(lengths.max(initial=1)), LONGEST_CELL)
        text, letters = np.frombuffer(self.text, np.uint8), np.empty((width, starts.size), np.uint8)
        for position, row in enumerate(letters):
            text[position:].take(starts, out=row, mode="wrap")  # nothing wraps, but this mode needs no buffer
        inside = np.arange(width, dtype=np.uint8)[:, None] < np.minimum(lengths, width).astype(np.uint8)
        letters *= inside.view(np.uint8)
        return letters

    def texts(self, starts: Indices, lengths: Indices) -> Texts:
        letters = self.letters(starts, lengths)
        return np.ascontiguousarray(letters.T).view(f"S{len(letters)}").ravel()


def block_spans(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Offsets that cut ``data[start:stop]`` into blocks of whole lines."""
    while start < stop:
        end = data.find(b"\n", start + _BLOCK_BYTES, stop) + 1 or stop
        yield start, end
        start = end


def check_cell_count(lines: int, width: int, size: int) -> None:
    """Refuse to lay out far more cells than ``size`` bytes can hold."""
    if lines * width > 4 * size + 2**20:
        raise ReadError(
            f"Some lines have {width:,} cells and most have far fewer. Check the separator, or skip the long lines.",
            parameter="separator",
        )


def split_block(text: bytes, dialect: Dialect, width: int) -> Block:
    """Find ``width`` cells on each mended line."""
    block = _split(text, dialect, width)
    suspects = _across_edges(block, dialect.right_edges)
    if not suspects.size or dialect.repairs:
        return block
    lines = text.split(b"\n")
    mended = {index: parted(block.line(index), dialect.right_edges).encode() for index in suspects.tolist()}
    changed = tuple(index for index, line in mended.items() if line != lines[index])
    for index in changed:
        lines[index] = mended[index]
    return replace(_split(b"\n".join(lines), dialect, width), parted=changed)


def _across_edges(block: Block, right_edges: tuple[int, ...]) -> Indices:
    """The lines of a fixed-width table that lack a cell, and have one that starts in the field before its own."""
    if not right_edges or block.lengths.all():
        return np.empty(0, np.intp)
    too_long = block.lengths > np.diff(right_edges, prepend=0)
    return np.flatnonzero(too_long.any(axis=1) & ~block.lengths.all(axis=1))


def _split(text: bytes, dialect: Dialect, width: int) -> Block:
    text += b"\n" + bytes(LONGEST_CELL)
    letters = np.frombuffer(text, np.uint8)[:-LONGEST_CELL]
    find_cells = _spaced_cells if dialect.separator == " " else _delimited_cells
    starts, ends, line_ends, counts = find_cells(text, letters, ord(dialect.separator))
    check_cell_count(counts.size, width, len(text))
    lengths = ends - starts
    if (counts == width).all():
        unflagged = np.zeros(counts.size, bool)
        return Block(text, line_ends, starts.reshape(-1, width), lengths.reshape(-1, width), counts, unflagged)

    lines = np.repeat(np.arange(counts.size), counts)
    columns = np.arange(lines.size) - (np.cumsum(counts) - counts)[lines]
    right_edges = dialect.right_edges
    if right_edges:
        offsets = ends - np.append(0, line_ends + 1)[lines]
        aligned = np.isin(offsets, right_edges)
        placed = (counts < width) & (np.bincount(lines[aligned], minlength=counts.size) == counts)
        columns = np.where(placed[lines], np.searchsorted(right_edges, offsets), columns)
        counts = np.where(placed & (counts > 0), width, counts)
    overfull = np.zeros(counts.size, bool)
    overfull[lines[(columns >= width) & (lengths > 0)]] = True
    # Surplus cells land in one more column, which is cut off.
    table = np.zeros((2, counts.size, width + 1), np.intp)
    table[:, lines, np.minimum(columns, width)] = starts, lengths
    return Block(text, line_ends, table[0, :, :width], table[1, :, :width], counts, overfull)


def _delimited_cells(text: bytes, letters: Letters, separator: int) -> tuple[Indices, Indices, Indices, Indices]:
    breaks = _marks(text, letters, separator, _LINE_FEED)
    if b'"' in text:
        breaks = breaks & ~_within_quotes(letters)
    ends = np.flatnonzero(breaks)
    starts = np.append(0, ends[:-1] + 1)
    last = np.flatnonzero(letters[ends] == _LINE_FEED)
    line_ends = ends[last]
    padding = [mark for mark in (_SPACE, _TAB, _QUOTE, _APOSTROPHE) if mark != separator and mark in text]
    if padding:
        starts, ends = _trim(~(breaks | _marks(text, letters, *padding)), starts, ends)
    return starts, ends, line_ends, np.diff(last, prepend=-1)


def _spaced_cells(text: bytes, letters: Letters, separator: int) -> tuple[Indices, Indices, Indices, Indices]:
    content = _marks(text, letters, separator, _TAB, _LINE_FEED, others=True)
    if b'"' in text:
        content = content | _within_quotes(letters)
    starts, ends = _runs(content)
    line_ends = np.flatnonzero(_marks(text, letters, _LINE_FEED))
    counts = np.diff(np.searchsorted(starts, line_ends), prepend=0)
    if b'"' in text or b"'" in text:
        starts, ends = _trim(content & ~_marks(text, letters, _SPACE, _QUOTE, _APOSTROPHE), starts, ends)
    return starts, ends, line_ends, counts


def _marks(text: bytes, letters: Letters, *marks: int, others: bool = False) -> Flags:
    """Which letters are one of the marks, or which are not. In the browser, this is far quicker than comparing."""
    table = bytearray([others]) * 256
    for mark in marks:
        table[mark] = not others
    return np.frombuffer(text.translate(table), bool, letters.size)


def _within_quotes(letters: Letters) -> Flags:
    """Letters between a pair of quotes. A line with an odd number of them has no pairs."""
    quotes = letters == _QUOTE
    places = np.flatnonzero(quotes)
    lines = np.searchsorted(np.flatnonzero(letters == _LINE_FEED), places)
    quotes[places[np.bincount(lines)[lines] % 2 == 1]] = False
    return np.logical_xor.accumulate(quotes)


def _runs(flags: Flags) -> tuple[Indices, Indices]:
    """Where each run of True starts and ends. The last flag must be False."""
    words = flags.size // 8 + 1  # the flags are compared with those before them eight at a time
    padded = np.zeros(8 * words + 1, bool)
    padded[1 : flags.size + 1] = flags
    changes = np.flatnonzero((padded[1:].copy().view(np.uint64) ^ padded[:-1].view(np.uint64)).view(bool))
    return changes[::2].copy(), changes[1::2].copy()


def _trim(content: Flags, starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Shrink each cell to its first and last letters that are ``content``, not padding."""
    starts += ~content[starts] & (ends > starts)  # one space after each separator is the usual padding
    padded = np.flatnonzero(~(content[starts] & content[ends - 1]) & (ends > starts))
    if padded.size:
        run_starts, run_ends = _runs(content)
        first = np.append(run_starts, content.size)[np.searchsorted(run_starts, starts[padded])]
        last = np.append(0, run_ends)[np.searchsorted(run_ends, ends[padded], side="right")]
        starts[padded], ends[padded] = np.minimum(first, last), last
    return starts, ends
