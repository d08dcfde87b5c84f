"""A table's rows, and the lines and cells among them that hold no numbers."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats, Indices
from ..._units import counted
from ...data import MOSTLY, Texts, doubt, listed, quoted
from ...data.fields import Kind
from ._cells import VALUES, NumberStyle, is_comment, kind_of
from ._frame import Frame

_SENTENCES = {
    "text": "Skipped {lines} of text among the rows (first: {first}).",
    "blank": "Took {lines} with nothing on them as missing samples (first: {first}).",
    "short": "Took the last cells of {lines} with too few as missing (first: {first}).",
    "long": "Ignored the surplus cells on {lines} (first: {first}).",
    "touching": "Parted numbers that touch, where their columns end, on {lines} (first: {first}).",
    "unreadable": "Took {cells} with digits but no readable number as missing (first: {first}).",
}
_SUSPICIOUS = ("short", "long", "unreadable")
_FEW_LINES, _FEW_SHARE = 3, 0.05  # so many odd lines are accidents of the recording
_DOUBLE_SPACED = MOSTLY  # the share of lines that alternate between blank and filled


@dataclass
class Batch:
    """Consecutive lines that are being read."""

    first_line: int  # its number in the file
    text_of: Callable[[int], str]  # a line, by its index in the batch
    is_row: Flags  # cleared for each line that turns out to be none


@dataclass
class _Tally:
    """How often something odd was met, and where first."""

    count: int = 0
    line: int = 0
    first: str = ""

    def add(self, count: int, line: int, text: str) -> None:
        if not self.count or line < self.line:
            self.line = line
            self.first = f"line {line:,}, {quoted(text)}"
        self.count += count


class Body(ABC):
    """The rows of a table, from the line numbered ``first_line``. Each column that may hold numbers has a style."""

    def __init__(self, frame: Frame, first_line: int, styles: dict[int, NumberStyle]) -> None:
        self.frame = frame
        self.first_line = first_line
        self.styles = styles
        self._dropped: Indices = np.empty(0, np.intp)  # the lines that are no rows, counted from the first
        self._markers: Counter[str] = Counter()
        self._odd: dict[str, _Tally] = {}

    @abstractmethod
    def read_numbers(self) -> Floats:
        """[column, row] for the columns in ``styles``. Lines that are no rows are left out, and remembered."""

    @abstractmethod
    def texts(self, columns: tuple[int, ...], task: str | None = None) -> Iterator[list[Texts]]:
        """The cells of some columns as the file spells them, a block of rows at a time."""

    def typed_times(self, column: int) -> NDArray[Any] | None:
        """A column as datetime64 or timedelta64, if the file stores it so; None if it has to be parsed."""
        return None

    def line_numbers(self, rows: Indices) -> Indices:
        rows_before = self._dropped - np.arange(self._dropped.size)
        return self.first_line + rows + np.searchsorted(rows_before, rows, side="right")

    def line_number(self, row: int) -> int:
        return int(self.line_numbers(np.array([row]))[0])

    def first_remark(self) -> tuple[int, int] | None:
        """The number of rows above the first line of text among them, and that line's number."""
        if "text" not in self._odd:
            return None
        line = self._odd["text"].line - self.first_line
        return line - int(np.searchsorted(self._dropped, line)), self._odd["text"].line

    def usual_marker(self) -> str:
        """The commonest spelling of a missing value; empty if there is none."""
        return next((text for text, _ in self._markers.most_common() if not text or kind_of(text) is Kind.MARKER), "")

    def notes(self, rows: int) -> list[str]:
        """What was met among the rows. What was met on many of them is a warning: the columns may be cut wrongly."""
        notes: list[str] = []
        for key, odd in self._odd.items():
            sentence = _SENTENCES[key].format(
                lines=counted(odd.count, "line"), cells=counted(odd.count, "cell"), first=odd.first
            )
            many = key in _SUSPICIOUS and odd.count > max(_FEW_LINES, _FEW_SHARE * rows)
            notes.append(doubt(sentence) if many else sentence)
        if self._markers:
            spellings = [
                f"{quoted(text) if text else 'empty'} ({count:,})" for text, count in self._markers.most_common()
            ]
            notes.append(f"Cells taken as missing: {listed(spellings)}.")
        return notes

    def _drop_text(self, batch: Batch, suspects: Indices) -> None:
        for line in suspects[batch.is_row[suspects]].tolist():
            if self._is_text(batch.text_of(line)):
                batch.is_row[line] = False
                self._tally("text", 1, batch, line)

    def _drop_spacing(self, batch: Batch, blank: Flags) -> None:
        """In a lone column, blank lines are missing samples, unless the whole is double-spaced."""
        if not blank.any():
            return
        if np.count_nonzero(blank[1:] != blank[:-1]) >= _DOUBLE_SPACED * (blank.size - 1):
            batch.is_row &= ~blank
        else:
            self._tally("blank", int(blank.sum()), batch, int(blank.argmax()))

    def _read_others(self, batch: Batch, cells: Texts, places: Indices, values: Floats) -> None:
        """Look at the cells that hold no plain number. ``places`` are theirs in ``values``, which is flat.

        Numbers with units or thousands separators are filled in. The rest are explained as missing.
        """
        distinct, which = np.unique(cells, return_inverse=True)
        spellings = [cell.decode(errors="replace") for cell in distinct.tolist()]
        numeric = np.array([kind_of(text) is Kind.NUMBER for text in spellings], bool)[which]
        styles = list(self.styles.values())
        for place, index in zip(places[numeric].tolist(), which[numeric].tolist(), strict=True):
            values[place] = styles[place % len(styles)].read(spellings[index])
        missing = np.isnan(values[places])
        self._explain_missing(batch, places[missing], spellings, which[missing])

    def _explain_missing(self, batch: Batch, places: Indices, spellings: list[str], which: Indices) -> None:
        """Cells with no number belong to lines of text, which are dropped, or are counted by their spelling."""
        lines, columns = np.divmod(places, len(self.styles))
        wordy = np.array([kind_of(text) not in (Kind.EMPTY, Kind.MARKER) for text in spellings])[which]
        self._drop_text(batch, np.unique(lines[wordy]))
        in_use = np.array([self.frame.pattern.kinds[column] is Kind.NUMBER for column in self.styles])[columns]
        reported = batch.is_row[lines] & (in_use | wordy)
        has_digits = np.array([any(map(str.isdigit, text)) for text in spellings])[which]
        garbled = reported & wordy & has_digits
        if garbled.any():
            self._tally("unreadable", int(garbled.sum()), batch, lines[garbled][0])
        counts = np.bincount(which[reported & ~garbled], minlength=len(spellings))
        self._markers.update({spellings[index]: int(counts[index]) for index in np.flatnonzero(counts)})

    def _is_text(self, line: str) -> bool:
        """Whether a line with words where numbers belong is a remark, rather than a row with values missing."""
        pattern = self.frame.pattern
        if is_comment(line) or line in self.frame.above:
            return True
        cells = pattern.dialect.split(line)
        kinds = [kind_of(cell) for cell in cells]
        leader = next((index for index, kind in enumerate(pattern.kinds) if kind in VALUES), 0)
        starts_like_a_row = leader < len(kinds) and kinds[leader] is pattern.kinds[leader]
        if starts_like_a_row:
            return pattern.is_sentence(cells)
        if not pattern.shortest <= len(cells) <= len(pattern.kinds):
            return True
        if Kind.NUMBER in kinds:
            return False
        words = {cell for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.WORD}
        return len(words) > 1 or not all(cells[: pattern.shortest]) or any(" " in word for word in words)

    def _tally(self, key: str, count: int, batch: Batch, line: int) -> None:
        self._odd.setdefault(key, _Tally()).add(count, batch.first_line + line, batch.text_of(line))
