"""Finding the table among titles, settings and footers."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice, takewhile, zip_longest

from .._errors import ReadError
from ._cells import VALUES, Kind, is_comment, is_plain_number, kind_of
from ._dialect import lines_from
from ._guess import quoted
from ._split import Dialect

_LONGEST_MARGIN = 20_000  # lines above or below the table
_CONVINCING_RUN = 30  # rows in a row that no header would have


@dataclass(frozen=True)
class Pattern:
    """What a typical row looks like. A column is EMPTY if most of its cells are."""

    dialect: Dialect
    kinds: tuple[Kind, ...]
    columns: tuple[list[str], ...]  # a sample of each
    shortest: int  # the fewest cells that a row commonly has
    right_edges: tuple[int, ...]  # of the cells, in a fixed-width table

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
            return len(cells) == len(self.kinds) and all(len(cell) <= 3 or cell.isupper() for cell in strangers)
        return kind_of(leader) is Kind.STAMP or len(set(strangers)) <= max(1, len(expected) // 3)

    def _agrees(self, index: int, cell: str) -> bool:
        kind, found = self.kinds[index], kind_of(cell)
        if found is Kind.NUMBER and (letters := _letters(cell)):  # such as "15s" or "No: 1", unless its like are rows
            return any(_letters(other) == letters for other in self.columns[index])
        return found in (kind, Kind.MARKER, Kind.EMPTY) or (kind is Kind.EMPTY and found is Kind.NUMBER)

    def _aligned(self, line: str) -> bool:
        edges = _right_edges(line)
        return len(edges) > 1 and edges[0] in self.right_edges[:1] and set(edges) <= set(self.right_edges)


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


def find_pattern(lines: list[str], dialect: Dialect) -> Pattern:
    rows = [dialect.split(line) for line in lines]
    weights: Counter[int] = Counter()
    shares = []
    for index, row in enumerate(rows):
        kinds = [kind_of(cell) for cell in row if cell]
        shares.append(1 - kinds.count(Kind.WORD) / len(kinds) if set(kinds) & set(VALUES) else 0)
        # Later lines count for more, since a header may be longer than the table.
        weights[len(row)] += shares[-1] ** 2 * len(kinds) ** 0.5 * (1 + index / len(rows))
    if not weights.total():
        example = f" It has lines such as {quoted(lines[len(lines) // 2])}." if lines else ""
        raise ReadError(
            f"No table of numbers was found in the file.{example} Check the separator.", parameter="separator"
        )
    common = [width for width, weight in weights.items() if weight >= 0.25 * max(weights.values())]
    sizes = Counter(map(len, rows))
    common = [width for width in common if sizes[width] > 2] or [max(weights, key=weights.__getitem__)]
    chosen = [index for index, row in enumerate(rows) if len(row) in common and shares[index]]
    chosen = chosen[len(chosen) // 3 :] if len(chosen) < 60 else chosen
    columns = tuple(map(list, zip_longest(*(rows[index] for index in chosen), fillvalue="")))
    edges = {_right_edges(lines[index]) for index in chosen if len(rows[index]) == len(columns)}
    fixed = edges.pop() if dialect.separator == " " and len(edges) == 1 else ()
    kinds = [_column_kind(column) for column in columns]
    needed = 1 + max((index for index, column in enumerate(columns) if any(column)), default=0)
    return Pattern(dialect, tuple(kinds), columns, min(*common, needed), fixed)


def _letters(number: str) -> str:
    """The letters of a number's label and unit."""
    return re.sub(r"(?<=[\d.,])[eEdD](?=[-+]?\d)|[\W\d]", "", number)


def _right_edges(line: str) -> tuple[int, ...]:
    return tuple(match.end() for match in re.finditer(r"[^ \t]+", line))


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


def find_frame(data: bytes, start: int, pattern: Pattern, *, header: bool | None, exact: bool) -> Frame:
    """Find the rows from the offset ``start`` on. ``exact`` says that no title follows it, only names and rows."""
    top = _top_lines(data, start, pattern)
    first = _first_row(top, pattern, exact=exact)
    first -= _short_rows([line for _, line, _ in reversed(top[:first])], pattern)
    written = [index for index in range(first) if top[index][1].strip()]
    if (header and not written) or (header is None and _is_numbered_header(top[first][1], pattern)):
        first += 1
    if first == len(top):
        raise ReadError(
            "The file has column names but no rows below them. Check the header setting.", parameter="header"
        )
    rows = [line for _, line, _ in top[first:]]
    pattern, beside = _side_settings(rows, pattern)
    stop, below, short_line = _bottom(data, top[first][0], pattern)
    return Frame(pattern, top[first][0], stop, [line for _, line, _ in top[:first]], below, beside, short_line)


def _top_lines(data: bytes, start: int, pattern: Pattern) -> list[tuple[int, str, bool]]:
    """Offset, text and fit of each line, until the table has surely begun."""
    lines, run, total = [], 0, 0
    for offset, line in islice(lines_from(data, start), _LONGEST_MARGIN):
        fits = pattern.fits(line)
        lines.append((offset, line, fits))
        run, total = run + 1 if fits else run if _is_aside(line) else 0, total + fits
        if run >= _CONVINCING_RUN or total >= 10 * _CONVINCING_RUN or run * len(pattern.kinds) > 2000:
            break
    return lines


def _is_aside(line: str) -> bool:
    return not line.strip(' \t,;|".*?') or is_comment(line)


def _first_row(top: list[tuple[int, str, bool]], pattern: Pattern, *, exact: bool) -> int:
    runs: list[list[int]] = [[]]
    for index, (_, line, fits) in enumerate(top):
        if fits:
            runs[-1].append(index)
        elif runs[-1] and not _is_aside(line):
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


def _continues(top: list[tuple[int, str, bool]], run: list[int], following: int, pattern: Pattern) -> bool:
    between = [line for _, line, _ in top[run[-1] + 1 : following] if not _is_aside(line)]
    earlier = {line for _, line, _ in top[: run[0]]}
    last = pattern.dialect.split(top[run[-1]][1])
    if any(kind is Kind.EMPTY and kind_of(cell) is Kind.WORD for kind, cell in zip(pattern.kinds, last, strict=False)):
        return False
    if len(run) >= 5 or earlier.issuperset(between):
        return True
    cells = pattern.dialect.split(between[-1])
    names = len(cells) >= pattern.shortest and not any(kind_of(cell) in VALUES for cell in cells)
    if len(pattern.kinds) == 1:
        return len(between) == 1 and (len(run) > 1 or bool(earlier))
    return len(between) <= 2 and not names


def _short_rows(lines: list[str], pattern: Pattern) -> int:
    """How many lines, counted outwards from the table, are rows from before or after a channel was recorded."""
    rows = list(takewhile(lambda line: pattern.fits(line, whole=False), lines))
    sizes = {len(pattern.dialect.split(line)) for line in rows}
    return len(rows) if len(rows) > 2 and len(sizes) == 1 and 2 * min(sizes) >= pattern.shortest else 0


def _is_numbered_header(line: str, pattern: Pattern) -> bool:
    """Whether the columns are named 0, 1, 2..., as those of a data frame are."""
    cells = pattern.dialect.split(line)
    numbers = cells[1:] if cells[0] == "" and pattern.kinds[0] in VALUES else cells
    counting = any(numbers == [str(first + index) for index in range(len(numbers))] for first in (0, 1))
    if not counting or not numbers:
        return False
    return numbers != cells or (len(cells) > 2 and not any(column[-1].isdigit() for column in pattern.columns))


def _side_settings(rows: list[str], pattern: Pattern) -> tuple[Pattern, list[str]]:
    """Settings written as name and value in the first rows of columns that are empty further down."""
    cells = [pattern.dialect.split(row) for row in rows]
    kinds = list(pattern.kinds)
    for key in range(len(kinds) - 1):
        unused = not pattern.columns[key][-1] and not pattern.columns[key + 1][-1]
        pairs = [row[key : key + 2] for row in cells if len(row) > key + 1 and row[key + 1]] if unused else []
        if len(pairs) > 1 and all(kind_of(name) is Kind.WORD for name, _ in pairs) and "".join(cells[0][key : key + 1]):
            kinds[key : key + 2] = Kind.WORD, Kind.WORD
            return replace(pattern, kinds=tuple(kinds)), [f"{name}: {value}" for name, value in pairs]
    return pattern, []


def _bottom(data: bytes, start: int, pattern: Pattern) -> tuple[int, list[str], str]:
    """Where the rows stop, the footer, and the row cut short that comes between them."""
    stop, below = len(data), list[str]()
    while len(below) < _LONGEST_MARGIN:
        offset, line = next(lines_from(data, max(start, data.rfind(b"\n", start, stop - 1) + 1)))
        cut = stop == len(data) and not data.endswith(b"\n") and _ends_early(line, pattern)
        if offset == start or (pattern.fits(line) and not cut):
            break
        below.append(line)
        stop = offset
    for _ in range(_short_rows(below[::-1], pattern)):
        below.pop()
        stop = data.find(b"\n", stop) + 1 or len(data)
    short = below.pop() if below and pattern.fits(below[-1], whole=False) else ""
    return stop, [line for line in reversed(below) if line.strip(' \t,;|"')], short


def _ends_early(line: str, pattern: Pattern) -> bool:
    """Whether the last number lacks decimals that every other in its column has."""
    cells = pattern.dialect.split(line)
    if len(cells) != len(pattern.kinds) or not is_plain_number(cells[-1]):
        return False
    *others, last = (len(cell.partition(pattern.dialect.decimal)[2]) for cell in [*pattern.columns[-1][:-1], cells[-1]])
    return len(others) >= 60 and len(set(others)) == 1 and last < others[0]
