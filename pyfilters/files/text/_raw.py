"""A file's lines as they stand, cut into cells, for someone who wants to see how it was read."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from ..._errors import ReadError
from ...data import ChoiceNeeded, Guess
from ...data.fields import Column
from .._loaded import Sheets
from .._options import Options
from ._body import Body
from ._cells import VALUES, kind_of
from ._dialect import common_marks, find_dialect, find_sheet_dialect, plain_dialect
from ._frame import Frame
from ._lines import Lines, TextLines
from ._sheet import SheetBody
from ._split import Dialect
from ._table import DialectFinder, find_outline, named_columns, number_styles
from ._text_body import TextBody
from ._unfolding import one_row_to_a_line
from ._workbook import open_sheet, sheet_guess


@dataclass(frozen=True)
class RawTable:
    """Lines are counted from 1. ``first_line`` and ``names_line`` are 0 where there is none."""

    lines: Lines
    dialect: Dialect
    line_count: int
    first_line: int = 0
    last_line: int = 0  # of the rows
    names_line: int = 0
    columns: tuple[Column, ...] = ()  # with no values

    @property
    def is_sheet(self) -> bool:
        return not isinstance(self.lines, TextLines)

    @cached_property
    def marks(self) -> list[str]:
        """The marks in its lines that could separate cells."""
        return common_marks(self.lines.sample(0))

    def cells(self, first: int, count: int) -> dict[int, list[str]]:
        """The cells of some lines, by their numbers. Lines near either end are found without a pass over the file."""
        last = min(first + count - 1, self.line_count)
        if first > self.line_count - last:
            place, texts = self.lines.end, {}
            for number in range(self.line_count, first - 1, -1):
                place, texts[number] = self.lines.holding(place - 1)
        else:
            texts = {
                number: text for number, (_, text) in enumerate(islice(self.lines.onward(0), first - 1, last), first)
            }
        return {number: self.dialect.split(texts[number]) for number in range(first, last + 1)}

    @staticmethod
    def could_be_a_row(cells: list[str]) -> bool:
        kinds = [kind_of(cell) for cell in cells if cell]
        return 2 * sum(kind in VALUES for kind in kinds) >= len(kinds) > 0


def raw_of_body(body: Body, names_line: int) -> RawTable:
    """The lines of a table that has been read."""
    if isinstance(body, TextBody):
        return _framed(TextLines(body.data), body.frame, body.first_line, names_line)
    assert isinstance(body, SheetBody)
    return _framed(body.sheet, body.frame, body.first_line, names_line)


def raw_of_text(text: bytes, options: Options) -> RawTable:
    lines = TextLines(one_row_to_a_line(text)[0])
    return _outlined(lines, options, find_dialect) or _bare(lines, plain_dialect(lines.sample(0), options.separator))


def raw_of_sheets(sheets: Sheets, options: Options) -> tuple[RawTable, Guess]:
    sheet, options = open_sheet(sheets, options)
    return _outlined(sheet, options, find_sheet_dialect) or _bare(sheet, Dialect("\t")), sheet_guess(sheets, sheet)


def _outlined(lines: Lines, options: Options, dialect_of: DialectFinder) -> RawTable | None:
    """The table as far as it can be found. An open decimal mark does not bear on its cells."""
    with suppress(ReadError):
        try:
            outline = find_outline(lines, options, dialect_of)
        except ChoiceNeeded:
            outline = find_outline(lines, replace(options, decimal="."), dialect_of)
        frame = outline.frame
        raw = _framed(lines, frame, len(outline.skipped) + len(frame.above) + 1, outline.names_line)
        styles = number_styles(frame.pattern, forced=False)
        return replace(raw, columns=named_columns(outline.heading, frame.pattern, styles, {}))
    return None


def _framed(lines: Lines, frame: Frame, first_line: int, names_line: int) -> RawTable:
    count = lines.count(0, lines.end)
    below = lines.count(frame.stop, lines.end) if frame.stop < lines.end else 0
    return RawTable(lines, frame.pattern.dialect, count, first_line, count - below, names_line)


def _bare(lines: Lines, dialect: Dialect) -> RawTable:
    return RawTable(lines, dialect, lines.count(0, lines.end))
