"""What the rows of a table look like, from a sample of its lines."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest

from ..._errors import ReadError
from ...data import quoted
from ...data.fields import Kind
from ._cells import VALUES, is_comment, kind_of
from ._fields import right_edges
from ._split import Dialect

_LONGEST_FLAG = 3  # letters that stand for a missing value between spaces, unless they are capitals
_FEWEST_WORDS = 3  # of a sentence
_COMMON = 0.25  # of the commonest width's weight, for lines of another width to be rows too
_SHORT_SAMPLE = 60  # lines; the first third of a shorter sample may be header
_FEWEST_OF_A_WIDTH = 3  # lines; one or two may be a header's or a footer's


@dataclass(frozen=True)
class Pattern:
    """What a typical row looks like. A column is EMPTY if most of its cells are."""

    dialect: Dialect
    kinds: tuple[Kind, ...]
    columns: tuple[list[str], ...]  # a sample of each
    shortest: int  # the fewest cells that a row commonly has

    def fits(self, line: str, *, whole: bool = True) -> bool:
        """Whether a line could be a row; ``whole`` asks that it has all its cells."""
        cells = self.dialect.split(line)
        if is_comment(line) or (whole and len(cells) < self.shortest and not self._aligned(line)):
            return False
        present = range(min(len(cells), len(self.kinds)))
        expected = [index for index in present if self.kinds[index] in VALUES]
        expected = expected or [index for index in present if self.kinds[index] is Kind.EMPTY]
        if not expected or any(kind_of(cell) in VALUES for cell in cells[2 * len(self.kinds) :]):
            return False
        if all(kind_of(cells[index]) in (Kind.MARKER, Kind.EMPTY) for index in expected):
            return any(re.search("[a-zA-Z]", cells[index]) for index in expected)
        strangers = [cells[index] for index in expected if not self._agrees(index, cells[index])]
        leader = cells[expected[0]]
        if not strangers or leader in strangers or kind_of(leader) not in VALUES:
            return not strangers
        # After a good first value, letters stand for missing ones, but a title such as "2019 results" is no row.
        if self.dialect.separator == " ":
            return len(cells) == len(self.kinds) and all(
                len(cell) <= _LONGEST_FLAG or cell.isupper() for cell in strangers
            )
        return kind_of(leader) is Kind.STAMP or len(set(strangers)) <= max(1, len(expected) // 3)

    def is_sentence(self, cells: list[str]) -> bool:
        """Whether the cells are the words of a line such as "3000 points of velocity", which starts as rows do."""
        in_numbers = {cell for cell, kind in zip(cells, self.kinds, strict=False) if kind is Kind.NUMBER}
        words = sum(cell.isalpha() and kind_of(cell) is Kind.WORD for cell in in_numbers)
        return self.dialect.separator == " " and len(cells) != len(self.kinds) and words >= _FEWEST_WORDS

    def _agrees(self, index: int, cell: str) -> bool:
        kind, found = self.kinds[index], kind_of(cell)
        if found is Kind.NUMBER and (letters := _letters(cell)):  # such as "15s" or "No: 1", unless its like are rows
            return any(_letters(other) == letters for other in self.columns[index])
        return found in (kind, Kind.MARKER, Kind.EMPTY) or (kind is Kind.EMPTY and found is Kind.NUMBER)

    def _aligned(self, line: str) -> bool:
        own, usual = right_edges(line), self.dialect.right_edges
        return len(own) > 1 and own[0] in usual[:1] and set(own) <= set(usual)


def find_pattern(lines: list[str], dialect: Dialect) -> Pattern:
    """The pattern of the rows among some lines from all over a file."""
    rows = [dialect.split(line) for line in lines]
    shares = [_share_of_values(row) for row in rows]
    if not any(shares):
        example = f" It has lines such as {quoted(lines[len(lines) // 2])}." if lines else ""
        message = f"No table of numbers was found in the file.{example} Check the separator."
        raise ReadError(message, parameter="separator")
    widths = _common_widths(rows, shares)
    widths += _widths_with_remarks(rows, widths) if dialect.separator != " " else []
    chosen = [index for index, row in enumerate(rows) if len(row) in widths and shares[index]]
    if len(chosen) < _SHORT_SAMPLE:
        del chosen[: len(chosen) // 3]
    if len(chosen) > 1 and _are_formats(rows[chosen[0]], rows[chosen[1]]):
        del chosen[0]
    columns = tuple(map(list, zip_longest(*(rows[index] for index in chosen), fillvalue="")))
    if dialect.separator == " " and len(dialect.right_edges) != len(columns):
        edges = {right_edges(lines[index]) for index in chosen if len(rows[index]) == len(columns)}
        dialect = replace(dialect, right_edges=edges.pop() if len(edges) == 1 else ())
    needed = 1 + max((index for index, column in enumerate(columns) if any(column)), default=0)
    return Pattern(dialect, tuple(map(_column_kind, columns)), columns, min(*widths, needed))


def _share_of_values(row: list[str]) -> float:
    """The share of a line's filled cells that are not words; 0 if it has no number or stamp."""
    kinds = [kind_of(cell) for cell in row if cell]
    if not set(kinds) & set(VALUES):
        return 0
    return 1 - kinds.count(Kind.WORD) / len(kinds)


def _common_widths(rows: list[list[str]], shares: list[float]) -> list[int]:
    weights: dict[int, float] = dict.fromkeys(map(len, rows), 0.0)
    for index, (row, share) in enumerate(zip(rows, shares, strict=True)):
        lateness = 1 + index / len(rows)  # later lines count for more, since a header may be longer than the table
        weights[len(row)] += share**2 * sum(map(bool, row)) ** 0.5 * lateness
    counts = Counter(map(len, rows))
    common = [width for width, weight in weights.items() if weight >= _COMMON * max(weights.values())]
    repeated = [width for width in common if counts[width] >= _FEWEST_OF_A_WIDTH]
    return repeated or [max(weights, key=weights.__getitem__)]


def _widths_with_remarks(rows: list[list[str]], widths: list[int]) -> list[int]:
    """The widths of stamped rows that often go on beyond the others, with the text of an event."""
    longer = (row for row in rows if len(row) > max(widths) and kind_of(row[0]) is Kind.STAMP)
    counts = Counter(len(row) for row in longer if kind_of(row[-1]) is Kind.WORD)
    return [width for width, count in counts.items() if count >= max(_FEWEST_OF_A_WIDTH, _COMMON * len(rows))]


def _are_formats(cells: list[str], below: list[str]) -> bool:
    """Whether a line gives the columns' widths and types, as in "5s 15s 20d", rather than numbers with units."""
    return [all(re.fullmatch(r"\d+[a-z]", cell) for cell in row) for row in (cells, below)] == [True, False]


def _letters(number: str) -> str:
    """The letters of a number's label and unit."""
    return re.sub(r"(?<=[\d.,])[eEdD](?=[-+]?\d)|[\W\d]", "", number)


def _column_kind(cells: list[str]) -> Kind:
    kinds = Counter(map(kind_of, cells))
    if kinds[Kind.STAMP] > max(kinds[Kind.NUMBER], kinds[Kind.WORD], len(cells) / 4):
        return Kind.STAMP
    # Letters that stand for missing values come in few spellings; a column of text has many, or no numbers.
    words = {cell for cell in cells if kind_of(cell) is Kind.WORD}
    if kinds[Kind.EMPTY] > len(cells) / 2 and (kinds[Kind.NUMBER] or not words):
        return Kind.EMPTY
    if words and kinds[Kind.NUMBER] < len(words):
        return Kind.WORD
    return Kind.NUMBER
