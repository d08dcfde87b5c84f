"""The names and units of a table's columns, from the lines above it."""

import re
from dataclasses import dataclass

import numpy as np

from ..._vocabulary import (
    DATE_NAME,
    UNIT,
    axis_unit,
    is_counter_name,
    is_distance_name,
    is_time_name,
    unit_in_name,
    unit_within,
)
from ...data.fields import Kind
from ._cells import VALUES, is_comment, is_plain_number, kind_of
from ._labels import axis_label, legends, value_units
from ._listed_names import are_spaced_names, listed_names
from ._pattern import Pattern
from ._periods import FEWEST_PERIODS
from ._split import Dialect
from ._stated_rate import names_a_rate

_LINES_SEARCHED = 12
_SPACED_LINES_SEARCHED = 3  # between spaces, any sentence further up might have as many words as there are columns
# A line's score as names is the share of the columns that it names, with these corrections.
_NUMBER_WEIGHT = 0.8  # a number is a slightly poorer name than a word
_UNIT_PENALTY = 0.4  # so that names win over the units below them
_TIME_BONUS = 0.2
_PER_LINE = 0.05  # of distance from the rows
_LEAST_SCORE = 0.25
_TIME_COLUMNS, _LONGEST_TIME_NAME = 3, 30  # a time's name is short, and in one of the first columns
_UNIT_ROW, _MOSTLY_UNITS = 0.3, 0.6  # shares of a line's cells that are known units: it may be, or must be, their row
_FEWEST_SETTINGS = 3  # lines of a key and a number, for them to be a list of settings
_LONGEST_NAME, _MOST_WORDS = 300, 8  # anything longer is a sentence
_LONGEST_UNIT = 60  # letters that are searched, which keeps the pattern quick
# A line that only rules off the header, maybe with a keyword such as "end_of_head".
_RULE = r"(?i)[-=_*#%/\s,;|+]*+(end([ _]of)?([ _]head(er)?)?[-=_*#\s,;]*)?"
_LEADING_MARK = r"^\s*(?:#[L|] |[#%!]+|//|/(?=\s)|~A\w*)(?![,;\t])"  # of a comment, SPEC's labels, or LAS data
_KEY_AND_VALUE = r"[^,;\t]*(:=|[:=]\s*[-\d]|[:=] )"
# Spaces, but not before a unit in brackets; wide gaps alone; commas or semicolons.
_GAPS_BETWEEN_NAMES = (r"(?<!\s)\s++(?![(\[])", r"\s{2,}|\t", r"[,;]\s*")
_SYMBOLS = {"mgal": "mGal", "ugal": "µGal", "µgal": "µGal"}
_NUMBERED_GROUP = r"\d+ ?[^\W\d]+"  # a sample's name, such as "10mM", which elsewhere is a number with a unit
_SETTING_CELLS = 2  # a key and its value, which look like the names of so narrow a table
_FEWEST_GROUPS = 2  # in the upper of two lines of names; a lone cell is a title


@dataclass(frozen=True)
class Heading:
    """A name and a unit for each column, "" where there is none, and the index of the line that names them."""

    names: list[str]
    units: list[str]
    line: int | None = None


def find_heading(above: list[str], first_row: str, pattern: Pattern, *, header: bool | None) -> Heading:
    """The heading in the lines ``above`` a table. ``header`` says whether it has one, if the user has told."""
    if header is False:
        blank = [""] * len(pattern.kinds)
        return Heading(blank, blank)
    heading = _written_heading(above, first_row, pattern, forced=bool(header))
    return _with_labels(heading, above, pattern)


def heading_on(above: list[str], line: int, first_row: str, pattern: Pattern) -> Heading:
    """The heading whose names the user has pointed at. A row of units may stand below them."""
    names = _as_names(above[line], pattern, forced=True)
    below = (_as_names(text, pattern, forced=False) for text in above[line + 1 :][:_LINES_SEARCHED])
    units = next((cells for cells in below if cells and _unit_share(cells) > _UNIT_ROW), None)
    if units is None:
        return Heading(names, _aligned_units(above[-1], first_row, pattern, names), line)
    return Heading(names, list(map(_as_unit, units)), line)


def _written_heading(above: list[str], first_row: str, pattern: Pattern, *, forced: bool) -> Heading:
    """From a line of names; else from a list of them in a setting; else from words that stand over the columns."""
    width = len(pattern.kinds)
    blank = [""] * width
    written = [index for index, line in enumerate(above) if not re.fullmatch(_RULE, line)][-_LINES_SEARCHED:]
    near = written[-_SPACED_LINES_SEARCHED:] if pattern.dialect.separator == " " else written
    rows = _candidates(above, near, pattern, forced=forced)
    best = _best_line(rows, written, pattern, forced=forced)
    if best is None or is_comment(above[best]):
        listed = listed_names(above, pattern)
        if listed:
            return Heading((listed + blank)[:width], blank)
    if best is None or (is_comment(above[best]) and best != written[-1]):
        aligned = _aligned_names([above[index] for index in near], first_row, pattern)
        if aligned and (best is None or not all(aligned)):
            return Heading(aligned, _aligned_units(above[written[-1]], first_row, pattern, aligned))
    if best is None:
        return Heading(blank, blank)
    names, first, last = _over_two_lines(rows, best, pattern)
    unit_rows = [cells for index, cells in rows.items() if index > last and _unit_share(cells) > _UNIT_ROW]
    if unit_rows:
        return Heading(names, list(map(_as_unit, unit_rows[0])), first)
    return Heading(names, _aligned_units(above[written[-1]], first_row, pattern, names), first)


def _candidates(above: list[str], near: list[int], pattern: Pattern, *, forced: bool) -> dict[int, list[str]]:
    """The cells of each nearby line that may hold names or units, by the line's index."""
    if len(pattern.kinds) == 1 and near and _is_sentence(above[near[-1]]) and not forced:
        near = [index for index in near if not is_comment(above[index])]  # those are more of the same prose
    divided = {index: _as_names(above[index], pattern, forced=forced) for index in near}
    rows = {index: cells for index, cells in divided.items() if cells}
    if pattern.dialect.separator == " ":
        return {index: cells for index, cells in rows.items() if _may_head(index, cells, near, rows)}
    return rows if forced else _below_settings(rows, above, pattern)


def _best_line(rows: dict[int, list[str]], written: list[int], pattern: Pattern, *, forced: bool) -> int | None:
    upward = written[::-1]
    scores = {index: _score(cells, pattern) - _PER_LINE * upward.index(index) for index, cells in rows.items()}
    if not scores:
        return None
    best = max(scores, key=scores.__getitem__)
    return best if forced or scores[best] >= _LEAST_SCORE else None


def _as_unit(cell: str) -> str:
    unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell)
    return "" if kind_of(unit) is Kind.NUMBER else _SYMBOLS.get(unit.lower(), unit)


def _aligned_units(line: str, first_row: str, pattern: Pattern, names: list[str]) -> list[str]:
    """The units in a line that has them only under some names, in a table laid out with spaces."""
    cells = _aligned_names([line], first_row, pattern)
    if cells != names and _unit_share(cells) > _UNIT_ROW:
        return list(map(_as_unit, cells))
    return [""] * len(names)


def _may_head(index: int, cells: list[str], near: list[int], rows: dict[int, list[str]]) -> bool:
    """Between spaces, names stand right above the rows or their units, unless they start with a time's name."""
    right_above = all(later in rows for later in near if later > index)
    return right_above or (len(cells) > _TIME_COLUMNS and is_time_name(cells[0]))


def _below_settings(rows: dict[int, list[str]], above: list[str], pattern: Pattern) -> dict[int, list[str]]:
    """The lines that may be names, without a list of settings whose keys and values happen to fill two columns."""
    if sum(kind is not Kind.EMPTY for kind in pattern.kinds) != _SETTING_CELLS:
        return rows
    pairs = {index: [cell for cell in pattern.dialect.split(line) if cell] for index, line in enumerate(above)}
    numbered = [index for index, cells in pairs.items() if list(map(kind_of, cells)) == [Kind.WORD, Kind.NUMBER]]
    over_units = {index - 1 for index, cells in rows.items() if _unit_share(cells) == 1}
    numbered = [index for index in numbered if index not in over_units]
    if len(numbered) < _FEWEST_SETTINGS:
        return rows
    below = {index: cells for index, cells in rows.items() if index > numbered[-1]}
    return below or {index: cells for index, cells in rows.items() if is_time_name(cells[0]) and index not in numbered}


def _over_two_lines(rows: dict[int, list[str]], best: int, pattern: Pattern) -> tuple[list[str], int, int]:
    """The names, and their first and last lines: a line of groups may stand over a line of their members."""
    used = [index for index, kind in enumerate(pattern.kinds) if kind is not Kind.EMPTY]
    for first in (best - 1, best):
        if first not in rows or first + 1 not in rows or pattern.dialect.separator == " ":
            continue
        upper, lower = rows[first], rows[first + 1]
        names_only = [cell for cell in upper if not re.fullmatch(_NUMBERED_GROUP, cell)] + lower
        worded = all(kind_of(cell) not in VALUES and not _is_sentence(cell) for cell in names_only)
        grouped = sum(map(bool, upper)) >= _FEWEST_GROUPS
        if not worded or not grouped or _unit_share(lower) > _MOSTLY_UNITS or not any(lower):
            continue
        names = _within_groups(upper, lower)
        alone = [rows[best][index] for index in used]
        together = [names[index] for index in used]
        if _tell_apart(together) and not _tell_apart(alone):
            return names, first, first + 1
    return rows[best], best, best


def _within_groups(upper: list[str], lower: list[str]) -> list[str]:
    """Each lower name after that of its group, which reaches right to the next."""
    names, group = [], ""
    for own, member in zip(upper, lower, strict=True):
        group = own or group
        names.append(f"{group} {member}".strip() if member else own)
    return names


def _tell_apart(names: list[str]) -> bool:
    """Whether every column but perhaps the first has a name, and one of its own."""
    return all(names[1:]) and len(set(names)) == len(names)


def _with_labels(heading: Heading, above: list[str], pattern: Pattern) -> Heading:
    """The heading, completed by the axis labels, legends and units that the header gives as settings."""
    lines = [line for index, line in enumerate(above) if index != heading.line]
    x_label, x_unit = axis_label(lines, "x")
    y_label, _ = axis_label(lines, "y")
    names, units = list(heading.names), list(heading.units)
    curves = [index for index, kind in enumerate(pattern.kinds) if kind is Kind.NUMBER]
    may_have_an_axis = len(curves) > 1 and pattern.kinds[0] is Kind.NUMBER
    if may_have_an_axis and (x_label or x_unit or not names[0] or _names_an_axis(names[0])):
        del curves[0]
        if x_unit:  # a label alone is not used, since these programs have no usual unit of time
            names[0] = names[0] or x_label
            if not (units[0] or unit_in_name(names[0]) or unit_within(names[0])):
                units[0] = axis_unit(x_unit) or ""
    named = legends(lines)
    if not named and len(curves) == 1:
        named = {0: y_label}
    for number, (index, y_unit) in enumerate(zip(curves, value_units(lines, len(curves)), strict=True)):
        names[index] = names[index] or named.get(number, "")
        if not (units[index] or unit_in_name(names[index]) or _names_an_axis(names[index])):
            units[index] = y_unit
    return Heading(names, units, heading.line)


def _names_an_axis(name: str) -> bool:
    return is_time_name(name) or is_counter_name(name) or is_distance_name(name)


def _as_names(line: str, pattern: Pattern, *, forced: bool) -> list[str]:
    """The line as one cell for each column, or nothing if it does not divide so."""
    width = len(pattern.kinds)
    bare = re.sub(_LEADING_MARK, "", line)
    if pattern.dialect.separator != "|":
        bare = bare.rstrip(" |")
    if not forced and _is_setting(line, bare, width):
        return []
    splits = _ways_to_split(line, bare, pattern)
    for cells in splits:
        if len(cells) == width:
            return cells
    one_short = next((cells for cells in splits if len(cells) == width - 1), None)
    if one_short and any(pattern.columns[-1]):  # else the rows end with a separator, and the names do not
        if pattern.kinds[:2] == (Kind.STAMP, Kind.STAMP):
            return [one_short[0], "", *one_short[1:]]  # one name over a date and its clock
        if not is_comment(line) and _has_row_names(line, pattern):
            return ["", *one_short]
    cells = splits[0]
    if forced or (pattern.dialect.separator != " " and len(cells) >= max(2, pattern.shortest)):
        return (cells + [""] * width)[:width]
    return []


def _is_setting(line: str, bare: str, width: int) -> bool:
    """Whether a line gives a setting, although it may have as many cells as the table. ``bare`` lacks its mark."""
    if re.match(_KEY_AND_VALUE, bare) and (width == 1 or is_comment(line)):
        return True
    if width <= _SETTING_CELLS and names_a_rate(bare[:_LONGEST_NAME]):
        return True
    return line.startswith(("> ", "@ ", "@TYPE"))  # the title of a segment in GMT; a directive of Grace


def _ways_to_split(line: str, bare: str, pattern: Pattern) -> list[list[str]]:
    """Names need not be parted as the cells below them are. The table's own way comes first."""
    if pattern.dialect.separator == " ":
        bare = bare.lstrip(";*")
        splits = [pattern.dialect.split(bare), *(re.split(gap, bare.strip()) for gap in _GAPS_BETWEEN_NAMES)]
    else:
        splits = [pattern.dialect.split(bare)]
        if len(splits[0]) == 1:
            unused = [""] * (len(pattern.kinds) - pattern.shortest)  # after separators that end the rows
            for words in filter(are_spaced_names, (bare.split(), re.split(r"\s{2,}", bare.strip()))):
                splits += [words, words + unused]
    if len(pattern.kinds) == 1 and not is_comment(line):
        splits.append(Dialect("\t").split(bare))
    return splits


def _has_row_names(line: str, pattern: Pattern) -> bool:
    """Whether the one name that a line lacks is that of a first column of labels, as R writes them."""
    indent = len(line) - len(line.lstrip())
    if pattern.dialect.right_edges and "  " in line and indent < pattern.dialect.right_edges[0] - 1:
        return False  # the names are aligned, and one stands over the first column
    first = pattern.columns[0]
    numbered = all(map(str.isdigit, first)) and len(set(first)) == len(first)
    labels = pattern.kinds[0] is not Kind.NUMBER or numbered
    return labels and all(pattern.columns[-1])


def _unit_share(cells: list[str]) -> float:
    filled = [cell for cell in cells if cell]
    return sum(re.fullmatch(UNIT, cell[:_LONGEST_UNIT]) is not None for cell in filled) / max(len(filled), 1)


def _score(cells: list[str], pattern: Pattern) -> float:
    """Names are distinct, cover the columns in use, and are neither values, units nor sentences."""
    places = [index for index, kind in enumerate(pattern.kinds) if kind is not Kind.EMPTY] or range(len(cells))
    used = [cells[index] for index in places]
    words = {cell for cell in used if cell and kind_of(cell) not in VALUES and not _is_sentence(cell)}
    numbers = {cell for cell in used if cell.isdigit()}
    over_numbers = [cells[index] for index in places if pattern.kinds[index] is not Kind.STAMP]
    stamps = {cell for cell in over_numbers if kind_of(cell) is Kind.STAMP}
    if len(stamps) >= max(FEWEST_PERIODS, len(used) / 2):  # hours or dates across the top
        numbers |= stamps
    timely = any(_is_over_times(cells[index], pattern, index) for index in places[:_TIME_COLUMNS])
    is_setting = used[0].endswith((":", "="))
    coverage = (len(words) + _NUMBER_WEIGHT * len(numbers)) / len(used)
    return coverage - _UNIT_PENALTY * _unit_share(used) + _TIME_BONUS * timely - is_setting


def _is_over_times(name: str, pattern: Pattern, index: int) -> bool:
    """Whether a time's name stands over a column that may hold times: not in a setting such as "X_Dimension, Time"."""
    if len(name) >= _LONGEST_TIME_NAME or not (is_time_name(name) or re.search(DATE_NAME, name)):
        return False
    cells = pattern.columns[index]
    if index == 0 or not all(map(is_plain_number, cells)):
        return True
    steps = np.diff([float(cell.replace(",", ".")) for cell in cells])
    return bool((steps >= 0).all() or (steps <= 0).all() or all(map(str.isdigit, cells)))


def _is_sentence(cell: str) -> bool:
    words = re.sub(r"[(\[].*[)\]]", "", cell[:_LONGEST_NAME]).split()
    if len(cell) > _LONGEST_NAME or len(words) > _MOST_WORDS:
        return True
    ends_a_sentence = re.search(r"[a-z] [a-z]+ [a-z]{5,}[.?!]$", cell)  # a shorter last word may be an abbreviation
    counts_things = len(re.findall(r"\d [a-z]", cell)) > 1
    return bool(ends_a_sentence) or counts_things


def _aligned_names(lines: list[str], first_row: str, pattern: Pattern) -> list[str]:
    """Names that stand over their columns in a table laid out with spaces, though some columns have none."""
    spans = [match.span() for match in re.finditer(r"\S+", first_row)]
    best: dict[int, str] = {}
    if pattern.dialect.separator != " " or len(spans) != len(pattern.kinds):
        return []
    for line in lines:
        words = list(re.finditer(r"\S+(?: \S+)*", re.sub(r"^[#%!]", " ", line)))
        overlaps = [[min(end, word.end()) - max(start, word.start()) for start, end in spans] for word in words]
        placed = {
            overlap.index(max(overlap)): word[0]
            for word, overlap in zip(words, overlaps, strict=True)
            if sum(size > 0 for size in overlap) == 1 and kind_of(word[0]) is Kind.WORD
        }
        if len(placed) == len(words) >= max(2, len(spans) / 2) and len(placed) > len(best):
            best = placed
    return [best.get(index, "") for index in range(len(spans))] if best else []
