"""Finding the table among titles, settings and footers."""

import re
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import NamedTuple

from ..._errors import ReadError
from ...data.fields import Kind
from ._cells import VALUES, is_comment, is_plain_number, kind_of
from ._lines import Lines
from ._pattern import Pattern
from ._periods import period_run

_LONGEST_MARGIN = 20_000  # lines above or below the table
_CONVINCING_RUN = 30  # rows in a row that no header would have
_SHORT_RUN = 5
_COUNT_LINE = r"(?i)\d +(\w+ )?(points|pts|samples)\b"
_CONVINCING_ROWS, _CONVINCING_CELLS = 300, 2000  # in all, if remarks break them up; or in a run of very wide rows
_FEWEST_ALIKE = 60  # sampled cells with the same decimals, for a shorter last one to have been cut off
_MOST_STRAY_LINES = 2  # between a few rows and the rest; more are a header
_FEWEST_SHORT_ROWS = 3  # of one length; one or two may be settings or totals
_FEWEST_NUMBERED = 3  # columns, for a line such as 0, 1, 2 to be no accident
_FEWEST_BESIDE_A_SUM = 3  # columns; in a narrower table, a lone cell may be a row with a value missing


class _Line(NamedTuple):
    place: int
    text: str
    fits: bool  # it could be a row


@dataclass(frozen=True)
class Frame:
    """Where the table's rows are, and the lines round them."""

    pattern: Pattern
    start: int
    stop: int
    above: list[str]
    below: list[str]
    beside: list[str]  # settings in columns of their own
    short_line: str  # a last row that lacks some cells
    numeric_header: int = 0  # lines at the end of ``above`` that look like rows, but hold a count or a rate


def find_frame(lines: Lines, start: int, pattern: Pattern, *, header: bool | None, exact: bool) -> Frame:
    """Find the rows from the place ``start`` on. ``exact`` says that no title follows it, only names and rows."""
    top = _top_lines(lines, start, pattern)
    first = _first_row(top, pattern, exact=exact)
    texts = [line.text for line in top]
    first -= _short_rows(texts[:first][::-1], pattern)
    if header is not False:
        first = _below_periods(top, pattern) or first
    names_look_like_a_row = header and not any(text.strip() for text in texts[:first])
    if names_look_like_a_row or (header is None and _is_numbered_header(texts[first], pattern)):
        first += 1
    if first == len(top):
        message = "The file has column names but no rows below them. Check the header setting."
        raise ReadError(message, parameter="header")
    pattern, beside = _side_settings(texts[first:], pattern)
    stop, below, short_line = _bottom(lines, top[first].place, pattern)
    return Frame(pattern, top[first].place, stop, texts[:first], below, beside, short_line)


def _top_lines(lines: Lines, start: int, pattern: Pattern) -> list[_Line]:
    """The first lines, until the table has surely begun."""
    top = []
    run = total = 0
    for place, line in islice(lines.onward(start), _LONGEST_MARGIN):
        fits = pattern.fits(line)
        top.append(_Line(place, line, fits))
        if fits:
            run += 1
            total += 1
        elif not _is_aside(line):
            run = 0
        if run >= _CONVINCING_RUN or total >= _CONVINCING_ROWS or run * len(pattern.kinds) > _CONVINCING_CELLS:
            break
    return top


def _is_aside(line: str) -> bool:
    """Whether a line is blank or a comment, and so does not end a run of rows."""
    return not line.strip(' \t,;|".*?') or is_comment(line)


def _first_row(top: list[_Line], pattern: Pattern, *, exact: bool) -> int:
    runs: list[list[int]] = [[]]
    for index, line in enumerate(top):
        if line.fits:
            runs[-1].append(index)
        elif runs[-1] and not _is_aside(line.text):
            runs.append([])
    runs = [run for run in runs if run]
    if not runs:
        raise ReadError(
            "No rows of numbers were found. Check the separator and the lines to skip.", parameter="skip_lines"
        )
    if exact:
        return runs[0][0]
    main = max(range(len(runs)), key=lambda index: (len(runs[index]), index))
    # A stray line may have cut the first rows off. They belong to the table unless its names lie in between.
    while main and _continues(top, runs[main - 1], runs[main][0], pattern):
        main -= 1
    return runs[main][0]


def _continues(top: list[_Line], run: list[int], following: int, pattern: Pattern) -> bool:
    """Whether a run of rows belongs to the same table as the one that starts at the line ``following``."""
    between = [line.text for line in top[run[-1] + 1 : following] if not _is_aside(line.text)]
    earlier = {line.text for line in top[: run[0]]}
    last = pattern.dialect.split(top[run[-1]].text)
    if any(kind is Kind.EMPTY and kind_of(cell) is Kind.WORD for kind, cell in zip(pattern.kinds, last, strict=False)):
        return False  # it ends in a line of settings
    if earlier.issuperset(between):
        return True  # the header is repeated
    # Seismic formats keep their settings in blocks of numbers, above some lines of text or one that counts the samples.
    if len(between) >= _SHORT_RUN or re.search(_COUNT_LINE, between[-1]):
        counted = run[0] > 0 and re.search(_COUNT_LINE, top[run[0] - 1].text) is not None
        return counted or len(run) >= _CONVINCING_RUN
    if len(run) >= _SHORT_RUN:
        return True
    if len(pattern.kinds) == 1:
        return len(between) == 1 and (len(run) > 1 or bool(earlier))
    cells = pattern.dialect.split(between[-1])
    are_names = len(cells) >= pattern.shortest and not any(kind_of(cell) in VALUES for cell in cells)
    return len(between) <= _MOST_STRAY_LINES and not are_names


def _short_rows(lines: list[str], pattern: Pattern) -> int:
    """How many lines, counted outwards from the table, are rows from before or after a channel was recorded."""
    rows = list(takewhile(lambda line: pattern.fits(line, whole=False), lines))
    sizes = {len(pattern.dialect.split(line)) for line in rows}
    varied = len({cell for line in rows for cell in pattern.dialect.split(line)}) > 1  # unlike unset header fields
    alike = len(sizes) == 1 and 2 * min(sizes) >= pattern.shortest
    if len(rows) >= _FEWEST_SHORT_ROWS and varied and alike:
        return len(rows)
    return 0


def _below_periods(top: list[_Line], pattern: Pattern) -> int | None:
    """The line after one that has years or dates across it, beside the names of some columns of labels."""
    if pattern.kinds[0] in VALUES and Kind.WORD not in pattern.kinds:
        return None
    for index, line in enumerate(top[:_CONVINCING_RUN]):
        cells = pattern.dialect.split(line.text)
        run = period_run(cells)
        heads_most_columns = 2 * len(run) >= len(pattern.kinds) - run.start
        if not heads_most_columns or Kind.STAMP in pattern.kinds[run.start : run.stop]:
            continue
        others = [*cells[: run.start], *cells[run.stop :]]
        if run and others and all(kind_of(cell) not in VALUES for cell in others):
            return next((below for below in range(index + 1, len(top)) if not _is_aside(top[below].text)), None)
    return None


def _is_numbered_header(line: str, pattern: Pattern) -> bool:
    """Whether the columns are named 0, 1, 2..., as those of a data frame are."""
    cells = pattern.dialect.split(line)
    has_index = cells[0] == "" and pattern.kinds[0] in VALUES
    numbers = cells[1:] if has_index else cells
    counting = any(numbers == [str(first + index) for index in range(len(numbers))] for first in (0, 1))
    if not counting or not numbers:
        return False
    unlike_the_rows = not any(column[-1].isdigit() for column in pattern.columns)
    return has_index or (len(cells) >= _FEWEST_NUMBERED and unlike_the_rows)


def _side_settings(rows: list[str], pattern: Pattern) -> tuple[Pattern, list[str]]:
    """Settings written as name and value in the first rows of columns that are empty further down."""
    cells = [pattern.dialect.split(row) for row in rows]
    kinds = list(pattern.kinds)
    for key in range(len(kinds) - 1):
        used_further_down = pattern.columns[key][-1] or pattern.columns[key + 1][-1]
        starts_at_the_top = key < len(cells[0]) and cells[0][key]
        if used_further_down or not starts_at_the_top:
            continue
        pairs = [row[key : key + 2] for row in cells if len(row) > key + 1 and row[key + 1]]
        if len(pairs) > 1 and all(kind_of(name) is Kind.WORD for name, _ in pairs):
            kinds[key : key + 2] = Kind.WORD, Kind.WORD
            return replace(pattern, kinds=tuple(kinds)), [f"{name}: {value}" for name, value in pairs]
    return pattern, []


def _bottom(lines: Lines, start: int, pattern: Pattern) -> tuple[int, list[str], str]:
    """Where the rows stop, the footer, and the row cut short that comes between them."""
    stop = lines.end
    below: list[str] = []
    while len(below) < _LONGEST_MARGIN:
        place, line = lines.holding(stop - 1)
        cut = stop == lines.end and lines.may_be_cut and _ends_early(line, pattern)
        if place == start or (pattern.fits(line) and not cut and not _is_stray(line, pattern)):
            break
        below.append(line)
        stop = place
    for _ in range(_short_rows(below[::-1], pattern)):
        below.pop()
        stop = lines.after(stop)
    short = ""
    if below and pattern.fits(below[-1], whole=False):
        short = below.pop()
    return stop, [line for line in reversed(below) if line.strip(' \t,;|"')], short


def _is_stray(line: str, pattern: Pattern) -> bool:
    """Whether a last line holds only a sum or a mean: a lone cell, and none in a first column that rows always fill."""
    cells = pattern.dialect.split(line)
    used = sum(kind in VALUES for kind in pattern.kinds)
    lacks_its_first = all(pattern.columns[0]) and not cells[0]
    return used >= _FEWEST_BESIDE_A_SUM and lacks_its_first and sum(map(bool, cells)) == 1


def _ends_early(line: str, pattern: Pattern) -> bool:
    """Whether the last number lacks decimals that every other in its column has."""
    cells = pattern.dialect.split(line)
    if len(cells) != len(pattern.kinds) or not is_plain_number(cells[-1]):
        return False
    mark = pattern.dialect.decimal
    usual = [_decimals(cell, mark) for cell in pattern.columns[-1][:-1]]
    return len(usual) >= _FEWEST_ALIKE and len(set(usual)) == 1 and _decimals(cells[-1], mark) < usual[0]


def _decimals(number: str, mark: str) -> int:
    return len(number.partition(mark)[2])
