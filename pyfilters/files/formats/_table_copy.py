"""A copy of a text table in which some cells have new values, made a block at a time with no loop over cells.

Each line becomes a row of bytes of one width: the source's text up to a cell, the cell's new text, and so on, with
zero bytes for padding. Deleting those bytes then leaves the copy.
"""

import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._arrays import Flags, Floats, Indices
from ..._progress import report_progress
from ...data import Grid, Series, Spelling, format_numbers
from .._record import TableSource
from ..text import Block, Body, Kind, Letters, Pattern, TextBody, kind_of, number_span, split_block
from ._fixed_width import as_rows, with_fields
from ._replacing import Changes, find_changes, held_numbers

_MOST_PADDED = 2**24  # bytes of rows at a time; one long remark among the lines would widen every row
_BLOCKS_JOINED = 4  # with more, the working arrays leave the processor's cache
_TO_ZEROS = str.maketrans("123456789", "0" * 9)
_EACH_BYTE = np.uint32(0x01010101)
_NAMING_LINES = 3  # above the rows
_SHORT_GAP = 3  # letters, which are quicker to fetch one by one
_SPACE, _QUOTE = b' "'


@dataclass(frozen=True)
class _Cells:
    """Where some cells [line, place] start and end in their block, and their new text [line, place, letter]."""

    starts: Indices
    ends: Indices
    letters: Letters


def copy_table(data: Series | Grid, source: TableSource) -> bytes:
    """The source's text, with the values of ``data`` in their cells."""
    body = source.body
    assert isinstance(body, TextBody)
    changes = find_changes(data, source)
    copier = _Copier(source, changes)
    row, end = 0, body.frame.start
    output = io.BytesIO()
    output.write(copier.heading(body.data[:end]))
    for start, end, is_row in _spans(body, changes):
        report_progress("Writing", start / len(body.data))
        text, count = copier.copy(body.data[start:end], is_row, row)
        output.write(text)
        row += count
    output.write(body.data[end:])
    copy = output.getvalue()
    for changed, original in body.restore:
        copy = copy.replace(changed, original)
    return copy


def _spans(body: TextBody, changes: Changes) -> Iterator[tuple[int, int, Flags | None]]:
    """The blocks of lines, as ``TextBody.spans`` gives them. Plain ones are joined, as each has a cost of its own."""
    for plain, run in groupby(body.spans(), key=lambda span: span[2] is None):
        spans = list(run)
        if not plain:
            yield from spans
            continue
        for first in range(0, len(spans), _BLOCKS_JOINED):
            joined = spans[first : first + _BLOCKS_JOINED]
            yield joined[0][0], joined[-1][1], None
    if body.frame.short_line and changes.chosen[:, -1].any():
        yield body.frame.stop, body.data.find(b"\n", body.frame.stop) + 1 or len(body.data), None


def source_spelling(body: Body, column: int) -> Spelling:
    """How the numbers of one of a table's columns are written."""
    style = body.styles[column]
    sample = body.frame.pattern.columns[column]
    shapes = Counter("\n".join(sample).translate(_TO_ZEROS).split("\n"))
    # Each shape is looked at once, unless only some numbers have an exponent: then its value matters.
    cells = sample if len({"e" in shape.lower() for shape in shapes}) > 1 else shapes
    numbers = [cell for cell in cells if kind_of(cell) is Kind.NUMBER]
    bare = (cell if style.plain else cell[slice(*number_span(cell, coded=style.coded))] for cell in numbers)
    return Spelling.of(bare, style.decimal)


class _Copier:
    """What stays the same from block to block."""

    def __init__(self, source: TableSource, changes: Changes) -> None:
        self._source, self._changes = source, changes
        self._pattern = source.body.frame.pattern
        self._styles = [source.body.styles[column] for column in changes.columns.tolist()]
        self._spelled: dict[Spelling, list[int]] = {}  # the places of the columns that are spelled alike
        self._decorated = [place for place, style in enumerate(self._styles) if not style.plain]
        self._bare_commas = np.array([style.plain and style.decimal == "," for style in self._styles])
        self._is_aligned = is_aligned(self._pattern) and not self._decorated
        self._widening = np.zeros(changes.columns.size, np.intp)
        for place, column in enumerate(changes.columns.tolist()):
            old = source_spelling(source.body, column)
            new = old.for_results(changes.values[place][changes.chosen[place]])
            self._spelled.setdefault(new, []).append(place)
            self._widening[place] = max(new.decimals - old.decimals, 0) + (old.decimals == 0)

    def heading(self, head: bytes) -> bytes:
        if not self._is_aligned:
            return head
        return with_moved_names(head, self._pattern, self._changes.columns, self._widening)

    def copy(self, lines: bytes, is_row: Flags | None, first_row: int) -> tuple[bytes, int]:
        """Some lines with their cells replaced, and the number of rows among them."""
        pattern = self._pattern
        if is_row is None and self._is_aligned and (copied := self._copy_fixed_width(lines, first_row)):
            return copied
        text, masked = pattern.dialect.masked(lines)
        block = split_block(masked, pattern.dialect, len(pattern.kinds))
        if block.parted:  # they are parted in the copy too
            text = block.text[: block.line_ends[-1]]
        cells = self._new_cells(block, slice(None) if is_row is None else is_row, first_row)
        copy = _spliced(text, cells, pattern.dialect.separator) + b"\n" * lines.endswith(b"\n")
        return (copy.replace(b"\n", b"\r\n") if b"\r" in lines else copy), len(cells.starts)

    def _copy_fixed_width(self, text: bytes, first_row: int) -> tuple[bytes, int] | None:
        """The quick way, for whole rows in which each new value finds its field. Else None."""
        edges = self._pattern.dialect.right_edges
        lines = None if _hinders_alignment(text) else as_rows(text, edges)
        if lines is None:
            return None
        span = slice(first_row, first_row + len(lines))
        values = self._changes.values[:, span].T.copy()
        if not self._changes.chosen[:, span].all() or np.isnan(values).any():
            return None
        copy = with_fields(lines, edges, self._changes.columns, self._letters(values, aligned=True), self._widening)
        return None if copy is None else (copy, len(lines))

    def _new_cells(self, block: Block, rows: slice | Flags, first_row: int) -> _Cells:
        changes = self._changes
        starts = _columns_of(block.starts[rows], changes.columns).copy()
        lengths = _columns_of(block.lengths[rows], changes.columns)
        span = slice(first_row, first_row + len(starts))
        values, chosen = changes.values[:, span].T.copy(), changes.chosen[:, span].T
        line_starts = np.append(0, block.line_ends[:-1] + 1)[rows, None]
        has_empty_cells = lengths.min(initial=1) == 0
        if has_empty_cells:
            on_the_line = (starts >= line_starts) & (changes.columns < block.counts[rows, None])
            chosen = chosen & ((lengths > 0) | on_the_line)
        blank = np.isnan(values)
        if np.count_nonzero(blank):
            chosen = chosen & ~self._missing_before(block, starts, lengths, blank & chosen)
            letters = _with_sign(self._letters(np.where(blank, 0, values)), blank, missing_sign(self._source))
        else:
            letters = self._letters(values)
        cells = _Cells(starts, starts + lengths, letters)
        if self._decorated:
            self._within_decorations(cells, block, chosen & ~blank)
        if self._pattern.dialect.separator == "," and self._bare_commas.any():
            cells = self._quoted(cells, block)
        if not chosen.all():
            cells.letters[~chosen] = 0
            cells.ends[~chosen] = cells.starts[~chosen]
        if self._is_aligned and not _hinders_alignment(block.text):
            cells = self._aligned(cells, block, rows, chosen, line_starts)
        return _in_order(cells, line_starts) if has_empty_cells else cells

    def _missing_before(self, block: Block, starts: Indices, lengths: Indices, asked: Flags) -> Flags:
        """Which of some cells were missing in the source too. They keep their own sign of that."""
        missing = np.zeros_like(asked)
        for place in np.flatnonzero(asked.any(axis=0)).tolist():
            lines = np.flatnonzero(asked[:, place])
            texts = block.texts(starts[lines, place], lengths[lines, place])
            missing[lines, place] = ~held_numbers(texts, self._styles[place], self._source.codes)
        return missing

    def _letters(self, values: Floats, *, aligned: bool = False) -> Letters:
        if len(self._spelled) == 1:
            (spelling,) = self._spelled
            return spelling.letters(values, aligned=aligned)
        texts = [spelling.letters(values[:, places], aligned=aligned) for spelling, places in self._spelled.items()]
        letters = np.zeros((*values.shape, max(text.shape[2] for text in texts)), np.uint8)
        for places, text in zip(self._spelled.values(), texts, strict=True):
            letters.view(np.uint32)[:, places, : text.shape[2] // 4] = text.view(np.uint32)
        return letters

    def _within_decorations(self, cells: _Cells, block: Block, replaced: Flags) -> None:
        """Narrow cells such as "temp=21.5 °C" to their numbers."""
        for place in self._decorated:
            for line in np.flatnonzero(replaced[:, place]).tolist():
                start = int(cells.starts[line, place])
                cell = block.text[start : cells.ends[line, place]].decode()
                first, last = number_span(cell, coded=self._styles[place].coded)
                cells.starts[line, place] = start + len(cell[:first].encode())
                cells.ends[line, place] = start + len(cell[:last].encode())

    def _quoted(self, cells: _Cells, block: Block) -> _Cells:
        """Between commas, a number that gains a decimal comma needs quotes."""
        bare = self._bare_commas & (np.frombuffer(block.text, np.uint8)[cells.starts - 1] != _QUOTE)
        quotes = (bare * np.uint8(_QUOTE))[..., None]
        return replace(cells, letters=_side_by_side(quotes, cells.letters, quotes))

    def _aligned(self, cells: _Cells, block: Block, rows: slice | Flags, chosen: Flags, line_starts: Indices) -> _Cells:
        """Widen each column by its new digits, and take in the spaces before a cell so that it still ends in line."""
        after_cells = np.hstack([line_starts, (block.starts + block.lengths)[rows, :-1] + 1])
        if not block.lengths.all():
            after_cells = np.maximum.accumulate(after_cells, axis=1)
        earliest = _columns_of(after_cells, self._changes.columns)
        starts, ends = np.where(chosen, earliest, cells.starts), cells.ends
        widening = self._widening
        if not ends.all():  # a cell that is left blank is widened just after the one before, unless the line ends there
            absent, after = ends == 0, np.maximum(earliest - 1, line_starts)
            starts, ends = np.where(absent, after, starts), np.where(absent, after, ends)
            widening = widening * (starts < block.line_ends[rows, None])
        padding = np.maximum(ends - starts + widening - _lengths(cells.letters), 0)
        return _Cells(starts, ends, _side_by_side(_spaces(padding), cells.letters))


def with_moved_names(head: bytes, pattern: Pattern, columns: Indices, widening: Indices) -> bytes:
    """The header over widened columns. Where only their places tell which columns its last words name, they move."""
    edges = (0, *pattern.dialect.right_edges)
    lines = head.split(b"\n")
    for index in range(max(len(lines) - 1 - _NAMING_LINES, 0), len(lines) - 1):
        line = lines[index]
        words = list(re.finditer(rb"\S+", line))
        if len(line.lstrip(b"#%! ").split()) == len(edges) - 1 or not re.search(rb"\S {3,}\S", line):
            continue
        for column, more in zip(columns[::-1].tolist(), widening[::-1].tolist(), strict=True):
            start = next((word.start() for word in words if word.start() + word.end() > 2 * edges[column]), 0)
            line = line[:start] + b" " * more * (start > 0) + line[start:]
        lines[index] = line
    return b"\n".join(lines)


def is_aligned(pattern: Pattern) -> bool:
    """Whether spaces pad cells of different lengths to end one above the other."""
    varied = any(len(set(map(len, column))) > 1 for column in pattern.columns)
    return varied and bool(pattern.dialect.right_edges) and not pattern.dialect.repairs


def _hinders_alignment(text: bytes) -> bool:
    return any(mark in text for mark in b"\t\"'")


def _columns_of(table: Indices, columns: Indices) -> Indices:
    adjacent = columns[-1] - columns[0] == columns.size - 1
    return table[:, slice(columns[0], columns[-1] + 1) if adjacent else columns]


def _with_sign(letters: Letters, blank: Flags, sign: str) -> Letters:
    """The letters, with the sign of a missing value in the cells that are blank."""
    spelled = sign.encode()
    lacking = max(4 * math.ceil(len(spelled) / 4) - letters.shape[2], 0)
    letters = np.pad(letters, ((0, 0), (0, 0), (0, lacking)))
    letters[blank] = np.frombuffer(spelled.ljust(letters.shape[2], b"\0"), np.uint8)
    return letters


def _lengths(letters: Letters) -> Indices:
    """The number of letters in each cell, counted four at a time: every printed letter has bit 5 or bit 6 set."""
    words = letters.view(np.uint32)
    ones = (words >> 5 | words >> 6) & _EACH_BYTE
    sums = sum((ones[..., word] for word in range(1, ones.shape[2])), ones[..., 0])
    return np.asarray(sums * _EACH_BYTE >> 24, np.intp)


def _spaces(counts: Indices) -> Letters:
    """So many spaces for each cell, padded with zeros."""
    widest = int(counts.max(initial=0)) // 4 * 4 + 4
    runs = np.tri(widest + 1, widest, -1, np.uint8) * np.uint8(_SPACE)
    return np.stack([words[counts] for words in runs.view(np.uint32).T], axis=-1).view(np.uint8)


def _side_by_side(*parts: Letters) -> Letters:
    """Each cell's letters, one part after another."""
    joined = np.empty((*parts[0].shape[:2], sum(part.shape[2] for part in parts)), np.uint8)
    start = 0
    for part in parts:
        _fill(joined[..., start : start + part.shape[2]], part)
        start += part.shape[2]
    return joined


def _fill(target: Letters, letters: Letters) -> None:
    """Copy each cell's letters as one item, which is many times quicker than letter by letter."""
    if letters.size:
        item = f"V{letters.shape[-1]}"
        target.view(item)[...] = np.ascontiguousarray(letters).view(item)


def missing_sign(source: TableSource) -> str:
    """What to write for a value that the filter has made missing."""
    dialect, kinds = source.body.frame.pattern.dialect, source.body.frame.pattern.kinds
    if source.codes:
        return format_numbers(
            np.array(source.codes[:1]), "." if dialect.decimal == dialect.separator else dialect.decimal
        )[0]
    sign = source.body.usual_marker()
    return sign or ("NaN" if dialect.separator == " " or len(kinds) == 1 else "")


def _in_order(cells: _Cells, line_starts: Indices) -> _Cells:
    """Cells that a short line lacks have no place of their own. Give them that of the cell before."""
    ends = np.maximum.accumulate(np.maximum(cells.ends, line_starts), axis=1)
    return _Cells(np.where(cells.ends > cells.starts, cells.starts, ends), ends, cells.letters)


def _spliced(text: bytes, cells: _Cells, separator: str) -> bytes:
    """The text, with new letters in place of the cells."""
    if not cells.starts.size:
        return text
    gap_starts = np.append(0, cells.ends.ravel()[:-1]).reshape(cells.starts.shape)
    gap_sizes = cells.starts - gap_starts
    source = np.frombuffer(text + bytes(int(gap_sizes.max()) + 1), np.uint8)
    return _joined(source, gap_starts, gap_sizes, cells.letters, separator) + text[cells.ends[-1, -1] :]


def _joined(source: Letters, starts: Indices, sizes: Indices, letters: Letters, separator: str) -> bytes:
    """The source's text in each gap [line, place], followed by the letters of the cell after it."""
    lines, places, width = letters.shape
    # The gap before a line's first cell holds its time, and those between its cells often a separator alone.
    lead, gap = int(sizes[:, 0].max()), int(sizes[:, 1:].max(initial=0))
    line_size = lead + places * (gap + width)
    if lines > 1 and lines * line_size > _MOST_PADDED:
        halves = slice(lines // 2), slice(lines // 2, None)
        return b"".join(_joined(source, starts[half], sizes[half], letters[half], separator) for half in halves)
    padded = np.zeros((lines, line_size), np.uint8)
    _fill(padded[:, :lead], _cut(source, starts[:, 0], sizes[:, 0], lead))
    rest = padded[:, lead:].reshape(lines, places, gap + width)
    if separator != " " and gap == sizes[:, 1:].min(initial=1) == 1:
        rest[:, 1:, 0] = ord(separator)
    else:
        _fill(rest[:, 1:, :gap], _cut(source, starts[:, 1:], sizes[:, 1:], gap))
    _fill(rest[:, :, gap:], letters)
    return padded.tobytes().translate(None, b"\0")


def _cut(source: Letters, starts: Indices, sizes: Indices, width: int) -> Letters:
    """Pieces of the source along one more axis, padded with zeros to ``width``."""
    if width > _SHORT_GAP or not width:
        pieces = sliding_window_view(source, width)[starts]
    else:
        pieces = np.stack([source[offset:][starts] for offset in range(width)], axis=-1)
    if sizes.min(initial=width) < width:
        pieces *= np.arange(width) < sizes[..., None]
    return pieces
