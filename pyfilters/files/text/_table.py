"""From a text file or a workbook to named columns, whatever they mean."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from numbers import Integral

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import counted
from ..._vocabulary import unit_in_name
from ...data import FIRST_ROWS, Guess, Note, NoteKind, doubt, listed, quoted
from ...data.fields import Column, Fields, Kind, unique_name
from .._options import Options
from ._body import Body
from ._cells import NumberStyle, coded_columns, is_comment, is_plain_number, kind_of
from ._dialect import find_dialect, joined_values, separator_name
from ._frame import Frame, find_frame
from ._header import Header, parse_header
from ._lines import Lines, TextLines
from ._names import Heading, find_heading, heading_on
from ._numeric_header import without_numeric_header
from ._pattern import Pattern, find_pattern
from ._split import Dialect
from ._text_body import TextBody
from ._unfolding import Restore

DialectFinder = Callable[[list[str], Options], tuple[Dialect, tuple[Guess, ...]]]
_BodyMaker = Callable[[Frame, int, dict[int, NumberStyle]], Body]

_MOST_NUMERIC_SETTINGS = 4  # lines of a header that may look like rows without being worth a note
_ANOTHER_TABLE = 20  # more lines of numbers than a block of settings or of totals has
_GENERIC_NAME = r"(?i)(col(umn)?|var|field)[ _]?\d+"


@dataclass(frozen=True, eq=False)
class Table(Fields):
    """A file's columns, with what stands round them."""

    body: Body
    header: Header
    separator: str  # a space stands for any run of spaces and tabs
    decimal: str
    guesses: tuple[Guess, ...]
    notes: tuple[str, ...]
    short_row: Floats  # the numbers of a last line that was left out for lacking some
    names_line: int = 0  # counted from 1; 0 if no line holds the names

    @property
    def short_row_notes(self) -> list[str]:
        line = self.body.frame.short_line
        return [f"Left out the last row, which is cut short: {quoted(line)}."] if line else []


def find_table(text: bytes, options: Options, known: Heading | None = None, restore: Restore = ()) -> Table:
    """The table in some UTF-8 text, which ``restore`` turns back into the file's own.

    A format that names its columns in its own way gives the heading as ``known``.
    """
    hint = re.match(rb'"?sep=([,;|\t])"?\r?\n', text)  # as Excel reads it
    if hint and options.separator is None:
        options = replace(options, separator=hint[1].decode())
    return table_in(TextLines(text), options, find_dialect, partial(TextBody, text, restore), known)


@dataclass(frozen=True)
class Outline:
    """All that is known of a table before its rows are read. ``skipped`` are the lines above ``frame.above``."""

    skipped: list[str]
    sample: list[str]
    frame: Frame
    heading: Heading
    guesses: tuple[Guess, ...]

    @property
    def names_line(self) -> int:
        return 0 if self.heading.line is None else len(self.skipped) + self.heading.line + 1


def find_outline(lines: Lines, options: Options, dialect_of: DialectFinder, known: Heading | None = None) -> Outline:
    """The dialect, the frame and the heading of the table among some lines."""
    if options.header not in (None, True, False):
        raise ReadError(f"The header setting is {quoted(str(options.header))}. Give yes or no.", parameter="header")
    names_line, first_line = (_line_number(options, keyword) for keyword in ("names_line", "first_line"))
    if names_line and first_line and first_line <= names_line:
        message = f"The first row is on line {first_line:,}, so the names cannot be on line {names_line:,}."
        raise ReadError(f"{message} Choose a line above it.", parameter="names_line")
    header = False if names_line == 0 else options.header
    pointed = bool(names_line or first_line)
    if first_line:
        skipped, start = _skip(lines, first_line - 1, "first_line")
    else:
        skipped, start = _skip(lines, names_line or options.skip_lines, "names_line" if names_line else "skip_lines")
    sample = lines.sample(start)
    dialect, guesses = dialect_of(sample, options)
    exact = pointed or options.skip_lines is not None
    frame = find_frame(lines, start, find_pattern(sample, dialect), header=False if pointed else header, exact=exact)
    if pointed:
        skipped, frame = [], replace(frame, above=[*skipped, *frame.above])
    elif frame.above or not exact:
        frame = without_numeric_header(lines, frame)
    _, first_row = lines.holding(frame.start)
    worded = frame.above[: len(frame.above) - frame.numeric_header]
    if names_line:
        heading = heading_on(worded, names_line - 1, first_row, frame.pattern)
    elif known is not None and len(known.names) == len(frame.pattern.kinds):
        heading = known
    else:
        if first_line and not header:  # rows that were passed over are no names
            worded = ["" if frame.pattern.fits(line) else line for line in worded]
        heading = find_heading(worded, first_row, frame.pattern, header=header)
    return Outline(skipped, sample, frame, heading, guesses)


def _line_number(options: Options, keyword: str) -> int | None:
    number, least = getattr(options, keyword), int(keyword == "first_line")
    if number is not None and (not isinstance(number, Integral) or int(number) < least):
        raise ReadError(f"There is no line {number!r}. Give a whole number, counted from 1.", parameter=keyword)
    return None if number is None else int(number)


def _joined_note(outline: Outline) -> list[Note]:
    """A warning of numbers that would vanish in a column of text."""
    pattern = outline.frame.pattern
    joined = joined_values(outline.sample, pattern.dialect) if Kind.WORD in pattern.kinds else None
    if joined is None:
        return []
    marks = [joined.dialect.separator, *joined.dialect.others]
    new = next(mark for mark in marks if mark not in pattern.dialect.separator + pattern.dialect.others)
    text = f"Cells such as {quoted(joined.cell)} hold several values, and are left out as text."
    return [Note(text, NoteKind.ASSUMPTION, [(f"Also split at {separator_name(new)}", {"separator": marks})])]


def table_in(
    lines: Lines, options: Options, dialect_of: DialectFinder, body_of: _BodyMaker, known: Heading | None = None
) -> Table:
    """The table among the lines of a text or a sheet: its dialect, its frame, its heading, and then its numbers."""
    outline = find_outline(lines, options, dialect_of, known)
    skipped, frame, heading = outline.skipped, outline.frame, outline.heading
    dialect = frame.pattern.dialect
    styles = number_styles(frame.pattern, forced=options.decimal is not None)
    if not styles:
        _, first_row = lines.holding(frame.start)
        message = f"No column of numbers was found in lines such as {quoted(first_row)}. Check the separator."
        raise ReadError(message, parameter="separator")
    body = body_of(frame, len(skipped) + len(frame.above) + 1, styles)
    numbers = body.read_numbers()
    row_count = numbers.shape[1]
    margins = list(_margin_notes(frame, heading, row_count))
    if options.gives("first_line"):  # the user has seen what lies above
        margins = [Note(str(note)) for note in margins]
    joined = [] if options.gives("separator") or not isinstance(lines, TextLines) else _joined_note(outline)
    table = Table(
        fields=named_columns(heading, frame.pattern, styles, dict(zip(styles, numbers, strict=True))),
        row_count=row_count,
        header=parse_header(skipped, frame),
        separator=dialect.separator,
        decimal=dialect.decimal,
        guesses=(*outline.guesses, *_heading_guesses(heading, frame, len(skipped))),
        notes=(*body.notes(row_count), *margins, *joined),
        short_row=_short_row(frame, styles),
        body=body,
        names_line=outline.names_line,
    )
    if not table.numeric:
        message = "Every value in the file is missing. Check the separator and the decimal mark."
        raise ReadError(message, parameter="decimal")
    return replace(table, notes=(*table.notes, *_column_notes(table)))


def number_styles(pattern: Pattern, *, forced: bool) -> dict[int, NumberStyle]:
    """A style for each column that may hold numbers. ``forced`` keeps the dialect's decimal mark for them all."""
    dialect = pattern.dialect
    coded = coded_columns(pattern.columns, dialect.separator) if dialect.decimal == "." else set()
    styles = {}
    for index, kind in enumerate(pattern.kinds):
        if kind not in (Kind.NUMBER, Kind.EMPTY):
            continue
        if index in coded:
            styles[index] = NumberStyle(".", coded=True, plain=False)
        else:
            styles[index] = NumberStyle.of(pattern.columns[index], dialect.decimal, forced=forced)
    return styles


def _short_row(frame: Frame, styles: dict[int, NumberStyle]) -> Floats:
    if not frame.short_line:
        return np.empty(0)
    cells = frame.pattern.dialect.split(frame.short_line)
    return np.array([styles[index].read(cell) for index, cell in enumerate(cells) if index in styles])


def _column_notes(table: Table) -> list[str]:
    kinds, styles = table.body.frame.pattern.kinds, table.body.styles
    sparse = [quoted(column.name) for column in table.numeric if kinds[column.index] is Kind.EMPTY]
    coded = [quoted(column.name) for column in table.numeric if styles[column.index].coded]
    notes = [f"Most cells of {listed(sparse)} are empty, and so missing."] if sparse else []
    if coded:
        notes.append(f"In {listed(coded)}, what follows the comma is taken for a quality code and left out.")
    return notes


def _skip(lines: Lines, count: int | None, keyword: str) -> tuple[list[str], int]:
    """The lines to skip, and the place after them."""
    if count is None:
        return [], 0
    if not isinstance(count, Integral) or count < 0:
        raise ReadError(f"Cannot skip {count!r} lines. Give a whole number, 0 or more.", parameter="skip_lines")
    top = list(islice(lines.onward(0), min(count, lines.end) + 1))
    if len(top) <= count and keyword != "skip_lines":
        raise ReadError(
            f"The file has {counted(len(top), 'line')}, so no rows follow. Choose an earlier one.", parameter=keyword
        )
    if len(top) <= count:
        raise ReadError(f"Cannot skip {count:,} lines: the file has {len(top):,}. Skip fewer.", parameter="skip_lines")
    return [line for _, line in top[:-1]], top[-1][0]


def named_columns(
    heading: Heading, pattern: Pattern, styles: dict[int, NumberStyle], numbers: dict[int, Floats]
) -> tuple[Column, ...]:
    columns = []
    taken: set[str] = set()
    for index, kind in enumerate(pattern.kinds):
        values = numbers.get(index, np.empty(0))
        style = styles.get(index, NumberStyle("."))
        if index in numbers:
            kind = Kind.EMPTY if _is_all_missing(values) else Kind.NUMBER
        label = style.label or _label_before(pattern.columns, index)
        title = " ".join((label.rstrip(":= ") or heading.names[index]).split())
        name = unique_name(title, index, taken)
        unit = heading.units[index] or _common_suffix(pattern.columns[index], style) or unit_in_name(title)
        if re.fullmatch(_GENERIC_NAME, title):
            title = ""
        columns.append(Column(index, name, title, unit, kind, values, pattern.columns[index]))
    return tuple(columns)


def _is_all_missing(values: Floats) -> bool:
    """The first rows mostly settle it, which spares a pass over the rest."""
    return bool(np.isnan(values[:FIRST_ROWS]).all() and np.isnan(values).all())


def _common_suffix(cells: list[str], style: NumberStyle) -> str:
    """The unit after a column's numbers. Letters that only some of them have are flags."""
    return "" if not style.suffix or any(map(is_plain_number, cells)) else style.suffix


def _label_before(columns: tuple[list[str], ...], index: int) -> str:
    """The "x:" of a log whose every line reads "x: 12"."""
    label = _constant_cell(columns, index - 1)
    if label in ("=", ":"):
        label = _constant_cell(columns, index - 2) + label
    is_label = label.endswith((":", "=")) and kind_of(label) is Kind.WORD
    return label if is_label else ""


def _constant_cell(columns: tuple[list[str], ...], index: int) -> str:
    if index >= 0 and len(set(columns[index])) == 1:
        return columns[index][0]
    return ""


def _heading_guesses(heading: Heading, frame: Frame, skipped: int) -> tuple[Guess, Guess]:
    if heading.line is None:
        top = skipped + len(frame.above)
        source = "the lines above the table"
    else:
        top = skipped + heading.line
        source = f"line {top + 1:,}"
    named = any(heading.names)
    header_text = f"Column names come from {source}." if named else "The columns have no names."
    skip_text = f"The table starts after {counted(top, 'line')}." if top else "The table starts on the first line."
    return (
        Guess("skip_lines", "Lines to skip", top, skip_text),
        Guess("header", "Column names", named, header_text, (("In the file", True), ("None", False))),
    )


def _margin_notes(frame: Frame, heading: Heading, rows: int) -> Iterator[Note]:
    """Lines that were passed over although they might be rows."""
    if heading.line is None:
        nearest = len(frame.above) - max(frame.numeric_header, 1)
    else:
        nearest = heading.line + 1
    split = frame.pattern.dialect.split
    near = [line for line in frame.above[nearest:] if not is_comment(line) and any(map(is_plain_number, split(line)))]
    far = [line for line in frame.above[:nearest] if frame.pattern.fits(line)]
    if len(far) > max(_ANOTHER_TABLE, rows / 2):
        yield doubt(f"{_skipped(far, 'of numbers above')} They may be another table.")
    elif len(far) > _MOST_NUMERIC_SETTINGS:
        yield Note(_skipped(far, "of numbers above"))
    if near:
        yield Note(_skipped(near, "just above"), NoteKind.LINE_ABOVE)
    numeric = [line for line in frame.below if 2 * sum(map(is_plain_number, split(line))) > len(split(line))]
    if len(numeric) > _ANOTHER_TABLE:
        yield doubt(f"{_skipped(frame.below, 'below')} They may be another table.")
    elif frame.below:
        yield Note(_skipped(frame.below, "below"))


def _skipped(lines: list[str], place: str) -> str:
    return f"Skipped {counted(len(lines), 'line')} {place} the rows, from {quoted(lines[0])}."
