"""Reading the rows of a text, a block at a time."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..._arrays import Flags, Floats
from ..._progress import report_progress
from ...data import Texts
from ...data.fields import Kind
from ._body import Batch, Body
from ._cells import NumberStyle, kind_of
from ._frame import Frame
from ._numbers import LONGEST_NUMBER, parse_numbers
from ._plain import plain_numbers, plain_texts
from ._split import LONGEST_CELL, Block, block_spans, check_cell_count, split_block
from ._unfolding import Restore

_MOST_MARKERS = 3  # spellings of a missing value that the quick parser is told of
_SPARE_ROOM = 1.05  # for rows that are shorter than those so far
_SPARE_LETTERS = 4  # for cells that are longer than those of the sample


class TextBody(Body):
    """Rows whose text stays in the file's own bytes, and is cut out again when it is asked for.

    ``restore`` undoes the changes that made ``data`` of the file.
    """

    def __init__(
        self, data: bytes, restore: Restore, frame: Frame, first_line: int, styles: dict[int, NumberStyle]
    ) -> None:
        super().__init__(frame, first_line, styles)
        self.data = data
        self.restore = restore
        self._kept: list[Flags | None] = []  # the lines of each block that are rows; None if it is plain

    def read_numbers(self) -> Floats:
        numbers = np.empty((len(self.styles), 0))
        size = self.frame.stop - self.frame.start
        dropped = [self._dropped]
        lines = rows = 0
        for text, done in self._blocks("Reading"):
            values, kept = self._read_block(text, self.first_line + lines)
            first = lines
            lines += len(values)
            if kept is not None:
                dropped.append(first + np.flatnonzero(~kept))
                values = values[kept]
            self._kept.append(kept)
            needed = rows + len(values)
            if needed > numbers.shape[1]:
                # The rows so far foretell the rest, which spares a pass over the file to count them.
                check_cell_count(needed, len(numbers), size)
                expected = min(int(_SPARE_ROOM * needed / done), needed + size // len(numbers))
                numbers = _widened(numbers[:, :rows], expected)
            numbers[:, rows:needed] = values.T
            rows = needed
        self._dropped = np.concatenate(dropped)
        return numbers[:, :rows]

    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        pattern = self.frame.pattern
        sampled = max(len(cell) for column in columns for cell in pattern.columns[column])
        longest = min(sampled + _SPARE_LETTERS, LONGEST_CELL)
        for (text, _), kept in zip(self._blocks(task), self._kept, strict=True):
            if kept is None and (cells := plain_texts(text, pattern.dialect, columns, longest)):
                yield cells
            elif kept is None or kept.any():
                block = self._split(text)
                rows = slice(None) if kept is None else kept
                yield [block.texts(block.starts[rows, column], block.lengths[rows, column]) for column in columns]

    def spans(self) -> Iterator[tuple[int, int, Flags | None]]:
        """The offsets of each block of lines, and which of its lines are rows; None if all are."""
        offsets = block_spans(self.data, self.frame.start, self.frame.stop)
        for (start, end), kept in zip(offsets, self._kept, strict=True):
            yield start, end, kept

    def _blocks(self, task: str | None) -> Iterator[tuple[bytes, float]]:
        """Each block, and the share of the table that ends with it."""
        frame = self.frame
        size = frame.stop - frame.start
        for start, end in block_spans(self.data, frame.start, frame.stop):
            if task:
                report_progress(task, (start - frame.start) / size)
            yield frame.pattern.dialect.mend(self.data[start:end]), (end - frame.start) / size

    def _split(self, text: bytes) -> Block:
        pattern = self.frame.pattern
        return split_block(text, pattern.dialect, len(pattern.kinds))

    def _read_block(self, text: bytes, first_line: int) -> tuple[Floats, Flags | None]:
        """The numbers [line, column], and which lines are rows; None if the block is plain, so that all are."""
        values = self._read_plain(text)
        if values is not None:
            return values, None
        block = self._split(text)
        batch = Batch(first_line, block.line, np.ones(block.counts.size, bool))
        return self._read_cells(block, batch), batch.is_row

    def _read_plain(self, text: bytes) -> Floats | None:
        """Markers that earlier blocks have shown are expected again, but blank lines need a closer look."""
        pattern, columns = self.frame.pattern, list(self.styles)
        markers = [marker for marker, _ in self._markers.most_common(_MOST_MARKERS) if kind_of(marker) is Kind.MARKER]
        spare = [place for place, column in enumerate(columns) if pattern.kinds[column] is Kind.EMPTY]
        can_be_empty = pattern.dialect.separator != " " and len(pattern.kinds) > 1
        if can_be_empty and (spare or "" in self._markers):
            markers.append("")
        plain = plain_numbers(text, pattern.dialect, len(pattern.kinds), columns, markers)
        if plain is None:
            return None
        values, counts = plain
        if counts:
            self._markers += Counter(counts) - Counter({"": np.count_nonzero(np.isnan(values[:, spare]))})
        return values

    def _read_cells(self, block: Block, batch: Batch) -> Floats:
        pattern, columns = self.frame.pattern, list(self.styles)
        chosen = slice(None) if len(columns) == len(pattern.kinds) else columns
        starts, lengths = block.starts[:, chosen].ravel(), block.lengths[:, chosen].ravel()
        values = parse_numbers(block.letters(starts, lengths), pattern.dialect.decimal)
        values[lengths > LONGEST_NUMBER] = np.nan
        self._drop_text(batch, block.marked_lines())
        unread = np.flatnonzero(np.isnan(values))
        if unread.size:
            self._drop_blank_lines(block, batch)
            self._read_others(batch, block.texts(starts[unread], lengths[unread]), unread, values)
        self._tally_uneven_lines(block, batch)
        if block.parted:
            self._tally("touching", len(block.parted), batch, block.parted[0])
        return values.reshape(-1, len(columns))

    def _drop_blank_lines(self, block: Block, batch: Batch) -> None:
        """A line that has its separators and nothing else is a row of missing values."""
        blank = block.lengths.max(axis=1) == 0
        if block.lengths.shape[1] == 1:
            self._drop_spacing(batch, blank)
        else:
            batch.is_row &= ~blank | (block.counts >= max(2, self.frame.pattern.shortest))

    def _tally_uneven_lines(self, block: Block, batch: Batch) -> None:
        kinds = self.frame.pattern.kinds
        needed = 1 + max((column for column in self.styles if kinds[column] is Kind.NUMBER), default=0)
        for key, uneven in (("short", block.counts < needed), ("long", block.overfull)):
            if uneven.any():
                found = np.flatnonzero(uneven & batch.is_row & block.lengths.any(axis=1))
                if found.size:
                    self._tally(key, found.size, batch, found[0])


def _widened(numbers: Floats, rows: int) -> Floats:
    wider = np.empty((len(numbers), rows))
    wider[:, : numbers.shape[1]] = numbers
    return wider
