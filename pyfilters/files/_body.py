"""Reading a table's rows, a block at a time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._progress import report_progress
from ._cells import VALUES, Kind, NumberStyle, is_comment, kind_of
from ._frame import Frame
from ._guess import counted, listed, quoted
from ._numbers import LONGEST_NUMBER, parse_numbers
from ._split import Block, Texts, block_spans, check_cell_count, split_block


@dataclass
class _Tally:
    """How often something odd was met, and where first."""

    count: int = 0
    first: str = ""

    def add(self, count: int, line: int, text: str) -> None:
        self.first = self.first or f"line {line:,}, {quoted(text)}"
        self.count += count


@dataclass
class Body:
    """The rows of a table. Their text stays in the file's own bytes, and is cut out again when it is asked for."""

    data: bytes = field(repr=False)
    frame: Frame
    first_line: int
    styles: dict[int, NumberStyle]  # for each column that may hold numbers
    _dropped: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    _markers: Counter[str] = field(default_factory=Counter)
    _odd: dict[str, _Tally] = field(default_factory=dict)

    def read_numbers(self) -> Floats:
        """[column, row] for the columns in ``styles``. Lines that are no rows are left out, and remembered."""
        frame = self.frame
        lines = sum(_count_lines(self.data, *span) for span in block_spans(self.data, frame.start, frame.stop))
        check_cell_count(lines, len(self.styles), frame.stop - frame.start)
        numbers = np.empty((len(self.styles), lines))
        dropped, rows = [], 0
        for offset, block in self._blocks("Reading"):
            values, keep = self._read_block(block, self.first_line + offset)
            dropped.append(offset + np.flatnonzero(~keep))
            values = values[keep] if dropped[-1].size else values
            numbers[:, rows : rows + len(values)] = values.T
            rows += len(values)
        self._dropped = np.concatenate(dropped)
        return numbers[:, :rows]

    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        """The cells of some columns as the file spells them, a block of rows at a time."""
        for offset, block in self._blocks(task):
            low, high = np.searchsorted(self._dropped, [offset, offset + block.counts.size])
            rows = np.delete(np.arange(block.counts.size), self._dropped[low:high] - offset)
            if rows.size:
                yield [block.texts(block.starts[rows, column], block.lengths[rows, column]) for column in columns]

    def line_number(self, row: int) -> int:
        rows_before = self._dropped - np.arange(self._dropped.size)
        return self.first_line + row + int(np.searchsorted(rows_before, row, side="right"))

    def notes(self) -> list[str]:
        """What was met among the rows."""
        sentences = {
            "text": "Skipped {lines} of text among the rows (first: {first}).",
            "blank": "Took {lines} with nothing on them as missing samples (first: {first}).",
            "short": "Took the last cells of {lines} with too few as missing (first: {first}).",
            "long": "Ignored the surplus cells on {lines} (first: {first}).",
            "unreadable": "Took {cells} with digits but no readable number as missing (first: {first}).",
        }
        notes = [
            sentences[key].format(lines=counted(odd.count, "line"), cells=counted(odd.count, "cell"), first=odd.first)
            for key, odd in self._odd.items()
        ]
        if self._markers:
            spellings = [
                f"{quoted(text) if text else 'empty'} ({count:,})" for text, count in self._markers.most_common()
            ]
            notes.append(f"Cells taken as missing: {listed(spellings)}.")
        return notes

    def _blocks(self, task: str | None) -> Iterator[tuple[int, Block]]:
        frame, pattern, offset = self.frame, self.frame.pattern, 0
        for start, end in block_spans(self.data, frame.start, frame.stop):
            if task:
                report_progress(task, (start - frame.start) / (frame.stop - frame.start))
            block = split_block(self.data[start:end], pattern.dialect, len(pattern.kinds), pattern.right_edges)
            yield offset, block
            offset += block.counts.size

    def _read_block(self, block: Block, first_line: int) -> tuple[Floats, Flags]:
        pattern, columns = self.frame.pattern, list(self.styles)
        chosen = slice(None) if len(columns) == len(pattern.kinds) else columns
        starts, lengths = block.starts[:, chosen].ravel(), block.lengths[:, chosen].ravel()
        letters = block.letters(starts, np.where(lengths > LONGEST_NUMBER, 0, lengths))
        values = parse_numbers(letters, pattern.dialect.decimal)
        unread = np.flatnonzero(np.isnan(values))
        spellings, which = self._read_decorated(block.texts(starts[unread], lengths[unread]), unread, values)
        lines = unread // len(columns)
        missing = np.isnan(values[unread])
        wordy = np.array([kind_of(text) not in (Kind.EMPTY, Kind.MARKER) for text in spellings], bool)[which] & missing

        keep = np.ones(block.counts.size, bool)
        if unread.size:
            keep = block.lengths.any(axis=1) | self._blank_samples(block, first_line)
        for line in np.union1d(lines[wordy], np.flatnonzero(np.isin(block.first_letters(), list(b"#%")))):
            if self._is_text(block.line(line)):
                keep[line] = False
                self._tally("text", 1, block, line, first_line)
        needed = 1 + max((column for column in columns if pattern.kinds[column] is Kind.NUMBER), default=0)
        for key, odd in (("short", block.counts < needed), ("long", block.overfull)):
            if (found := np.flatnonzero(odd & keep & (block.counts > 0))).size:
                self._tally(key, found.size, block, found[0], first_line)

        in_use = np.array([pattern.kinds[column] is Kind.NUMBER for column in columns])[unread % len(columns)]
        told = missing & keep[lines] & (in_use | wordy)
        garbled = told & wordy & np.array([any(map(str.isdigit, text)) for text in spellings], bool)[which]
        if garbled.any():
            self._tally("unreadable", int(garbled.sum()), block, lines[garbled][0], first_line)
        counts = np.bincount(which[told & ~garbled], minlength=len(spellings))
        self._markers.update({spellings[index]: int(counts[index]) for index in np.flatnonzero(counts)})
        return values.reshape(-1, len(columns)), keep

    def _read_decorated(self, cells: Texts, places: Indices, values: Floats) -> tuple[list[str], Indices]:
        """Fill in numbers with units or thousands separators. Return the distinct cells, and which each one is."""
        distinct, which = np.unique(cells, return_inverse=True)
        spellings = [cell.decode(errors="replace") for cell in distinct.tolist()]
        numeric = np.array([kind_of(text) is Kind.NUMBER for text in spellings], bool)[which]
        styles = list(self.styles.values())
        for place, index in zip(places[numeric].tolist(), which[numeric].tolist(), strict=True):
            values[place] = styles[place % len(styles)].read(spellings[index])
        return spellings, which

    def _blank_samples(self, block: Block, first_line: int) -> Flags:
        """A spreadsheet saves an empty cell of a lone column as a blank line, unlike double spacing."""
        blank = ~block.lengths.any(axis=1)
        if block.lengths.shape[1] > 1:
            return blank & (block.counts >= max(2, self.frame.pattern.shortest))
        if not blank.any() or (blank[1:] != blank[:-1]).mean() > 0.9:
            return np.zeros_like(blank)
        self._tally("blank", int(blank.sum()), block, int(blank.argmax()), first_line)
        return blank

    def _is_text(self, line: str) -> bool:
        """Whether a line with words where numbers belong is a remark, rather than a row with values missing."""
        pattern = self.frame.pattern
        if is_comment(line) or line in self.frame.above:
            return True
        cells = pattern.dialect.split(line)
        kinds = [kind_of(cell) for cell in cells]
        leader = next((index for index, kind in enumerate(pattern.kinds) if kind in VALUES), 0)
        if kinds[leader : leader + 1] == [pattern.kinds[leader]]:
            return False
        if not pattern.shortest <= len(cells) <= len(pattern.kinds):
            return True
        words = {cell for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.WORD}
        if Kind.NUMBER in kinds:
            return False
        return len(words) > 1 or not all(cells[: pattern.shortest]) or any(" " in word for word in words)

    def _tally(self, key: str, count: int, block: Block, line: int, first_line: int) -> None:
        self._odd.setdefault(key, _Tally()).add(count, first_line + line, block.line(line))


def _count_lines(data: bytes, start: int, end: int) -> int:
    return 1 + int(np.count_nonzero(np.frombuffer(data, np.uint8, end - start - 1, start) == ord("\n")))
