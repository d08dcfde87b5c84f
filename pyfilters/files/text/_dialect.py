"""The separator and the decimal mark, from a sample of lines."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from ..._errors import ReadError
from ...data import MOSTLY, ChoiceNeeded, Guess, quoted
from ...data.fields import Kind, as_list
from .._options import Options
from ._cells import VALUES, coded_columns, decimal_evidence, is_plain_number, kind_of
from ._fields import edges_of_touching_fields
from ._lines import MAX_COLUMNS, too_wide
from ._split import Dialect

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_USABLE_SEPARATOR = r"[\t !#-&(-*,/:-@\\^_|~]"  # any sign that no number, quote or bracket needs
_DECIMALS = (("Point (1.5)", "."), ("Comma (1,5)", ","))
_MARK_NAMES = {".": "point", ",": "comma"}
_LONGEST_JOINED = 200  # letters of a cell that may hold several values
_LINES_SCORED = 40
_SPACE_HANDICAP = 0.9  # spaces also cut titles and notes into numbers, so they must win clearly
_FEWEST_SURE_CELLS = 3  # on a line with fewer, "12 345" is likelier two numbers than one with spaced thousands


def find_dialect(lines: list[str], options: Options) -> tuple[Dialect, tuple[Guess, ...]]:
    """The dialect of a text, with the guesses of its separator and its decimal mark."""
    marks = _checked_marks(options.separator, options.decimal)
    dialect = replace(_best_dialect(lines, marks[:1]), others=marks[1:])
    if not marks and (joined := joined_values(lines, dialect)) and joined.sure:
        dialect = joined.dialect
    decimal = options.decimal
    may_be_decimals = options.separator is None and dialect.separator == "," and decimal != "." and not dialect.others
    if may_be_decimals and _one_column_of_commas(lines, decimal):
        dialect, decimal = Dialect(";"), ","
    rows = [dialect.split(line) for line in lines]
    mark = _decimal_guess(rows, dialect.separator, decimal)
    return replace(dialect, decimal=mark.value), (_separator_guess(rows, dialect), mark)


def plain_dialect(lines: list[str], separator: object) -> Dialect:
    """For text that holds no table: the separators that were given, or else a usual one that most lines have."""
    try:
        marks = _checked_marks(separator, None)
    except ReadError:
        marks = ""
    marks = marks or next((mark for mark in common_marks(lines) if mark in _SEPARATORS), "\t")
    return Dialect(marks[0], others=marks[1:])


def common_marks(lines: list[str]) -> list[str]:
    """The marks that could separate cells and that most lines have, the usual ones first."""
    counts = Counter(mark for line in lines for mark in dict.fromkeys(re.findall(_USABLE_SEPARATOR, line)))
    return [mark for mark in _SEPARATORS | dict.fromkeys(counts, "") if 2 * counts[mark] > len(lines)]


def find_sheet_dialect(lines: list[str], options: Options) -> tuple[Dialect, tuple[Guess, ...]]:
    """A sheet's cells are already apart. Only the decimal mark of those that hold text is open."""
    _checked_marks(None, options.decimal)
    mark = _decimal_guess(list(map(Dialect("\t").split, lines)), "\t", options.decimal)
    return Dialect("\t", mark.value), (mark,)


def _best_dialect(lines: list[str], separator: str) -> Dialect:
    """The one under which most digits belong to values, in lines of equal length."""
    if separator:
        marks = [separator]
    else:
        marks = [mark for mark in _SEPARATORS if mark == " " or any(mark in line for line in lines)]
    step = 1 + len(lines) // _LINES_SCORED
    scored = lines[::-step]
    return max((_dialect_with(mark, lines) for mark in marks), key=partial(_score, scored))


def _dialect_with(separator: str, lines: list[str]) -> Dialect:
    repairs = _repairs(lines, separator)
    if separator == " " and not repairs:
        return Dialect(separator, right_edges=edges_of_touching_fields(lines))
    return Dialect(separator, repairs=repairs)


class Joined(NamedTuple):
    """A cell that holds several values, and the dialect that parts them."""

    cell: str
    dialect: Dialect
    sure: bool  # the cell is a time and a number, or a number and a mark; two numbers might be one label


def joined_values(lines: list[str], dialect: Dialect) -> Joined | None:
    """The first column of text whose cells are values with a second mark between them, such as a time and a number."""
    rows = [dialect.split(line) for line in lines[:: -(1 + len(lines) // _LINES_SCORED)]]
    for cells in zip_longest(*rows, fillvalue=""):
        words = [cell for cell in cells if kind_of(cell) is Kind.WORD and len(cell) < _LONGEST_JOINED]
        if len(words) <= len(cells) / 2:
            continue
        for mark in _SEPARATORS:
            if mark in dialect.separator + dialect.others:
                continue
            kinds = [[kind_of(part) for part in Dialect(mark).split(cell)] for cell in words]
            parted = [own for own in kinds if len(own) > 1 and set(own) <= {*VALUES, Kind.EMPTY} and Kind.NUMBER in own]
            if len(parted) <= len(cells) / 2:
                continue
            marks = _checked_marks([dialect.separator, *dialect.others, mark], None)
            both = replace(_dialect_with(marks[0], lines), others=marks[1:])
            widths = Counter(len(both.split(line)) for line in lines)
            alike = max(widths.values()) > MOSTLY * len(lines)
            return Joined(words[kinds.index(parted[0])], both, alike and set(parted[0]) != {Kind.NUMBER})
    return None


def separator_name(mark: str) -> str:
    return _SEPARATORS.get(mark) or quoted(mark)


def _separator_guess(rows: list[list[str]], dialect: Dialect) -> Guess:
    separator = dialect.separator
    names = _SEPARATORS | {separator: separator_name(separator)}
    text = f"Columns are separated by {' and '.join(map(separator_name, separator + dialect.others))}."
    if 2 * sum(len(row) == 1 for row in rows) > len(rows):
        text = "Each line holds one value."
    choices = tuple((label.capitalize(), mark) for mark, label in names.items())
    return Guess("separator", "Separator", [separator, *dialect.others] if dialect.others else separator, text, choices)


def _decimal_guess(rows: list[list[str]], separator: str, decimal: str | None) -> Guess:
    caveat = ""
    if decimal is None:
        decimal, caveat = _find_decimal(rows, separator)
    return Guess(
        "decimal", "Decimal mark", decimal, f"The decimal mark is a {_MARK_NAMES[decimal]}{caveat}.", _DECIMALS
    )


def _checked_marks(separator: object, decimal: object) -> str:
    """The separators that were given. A comma leads, since it bears on the decimal mark, and a space comes last."""
    marks = [] if separator is None else as_list(separator)
    for mark in marks or [separator] * (separator is not None):
        if not (isinstance(mark, str) and re.fullmatch(_USABLE_SEPARATOR, mark)):
            message = f"{quoted(str(mark))} cannot separate columns. Give one mark, such as a comma, a tab or a space."
            raise ReadError(message, parameter="separator")
    if decimal not in (None, ".", ","):
        raise ReadError(f"{quoted(str(decimal))} is no decimal mark. Give a point or a comma.", parameter="decimal")
    return "".join(sorted(dict.fromkeys(marks), key=lambda mark: (mark == " ", mark != ",")))


def _repairs(lines: list[str], separator: str) -> tuple[tuple[str, str], ...]:
    text = "\n".join(lines)
    repairs = []
    if separator != "," and re.search(r"(?m),$", text):
        repairs.append((r"(?m)(?<!,),+$", ""))  # left by a spreadsheet that took the file for comma-separated
    whole_lines = re.findall(rf'(?m)^"[^"\n]*[{re.escape(separator)}][^"\n]*",*$', text)
    if separator != " " and 2 * len(whole_lines) > len(lines) and kind_of(whole_lines[-1].strip('",')) is Kind.WORD:
        repairs.append((r'(?m)^"|"$', ""))  # the same, where it quoted each line as one cell
    if separator == " " and re.search(r"\.\d+([eEdD][-+]\d+)?-\d*\.\d", text):
        repairs.append((r"(?<=\d)-(?=\d*\.\d)", " -"))  # Fortran fields that touch
    if 2 * sum(_has_vector(line) for line in lines) > len(lines):
        repairs.append((r"[(\[]+(?= *[-+]?[\d.])|(?<=[\d.]) *[)\]]+", ""))  # lists and tuples, as programs print them
    if re.search(r"(?m)^[\d:.]+ -> ", text):
        repairs.append((" -> ", separator))  # a serial monitor's clock
    return tuple(repairs)


def _has_vector(line: str) -> bool:
    """Whether two or more numbers stand in brackets, outside quotes."""
    inside = re.search(r"[(\[]([^()\[\]]{3,2000})[)\]]", line)
    if inside is None or '"' in line or kind_of(inside[0]) is Kind.NUMBER:  # accounts write −12,5 as (12,5)
        return False
    cells = re.split(r"[,;\s]+", inside[1].strip())
    return len(cells) > 1 and all(map(is_plain_number, cells))


def _score(lines: list[str], dialect: Dialect) -> float:
    by_width: Counter[int] = Counter()
    for line in lines:
        cells = dialect.split(line)
        if len(cells) > MAX_COLUMNS:
            raise too_wide(f"{len(cells):,} cells")
        values = [cell for cell in cells if kind_of(cell) in VALUES]
        if dialect.separator != ";" and len(cells) < _FEWEST_SURE_CELLS:
            values = [cell for cell in values if not re.fullmatch(r"[-\d.,]+ [\d .,]+", cell)]  # two numbers, not one
        if len(cells) > 1 or dialect.separator == " ":
            by_width[len(cells)] += len(re.findall(r"\d", "".join(values)))
    digits = by_width.total() + max(by_width.values(), default=0)  # those in lines of the usual width count twice
    if dialect.separator == " ":
        return _SPACE_HANDICAP * digits + 0.5  # they win if nothing else finds a digit
    return digits


def _one_column_of_commas(lines: list[str], decimal: str | None) -> bool:
    """Whether lines such as "12,5" are one number each rather than two."""
    numbers = [line.strip() for line in lines if is_plain_number(line.strip()) and "." not in line]
    words = [line for line in lines if kind_of(line.strip()) is Kind.WORD]
    if len(numbers) <= len(words):
        return False
    if any("," in line for line in words[-1:]):  # two names, or a setting such as "Unit,mV"
        tails = [number.partition(",")[2] for number in numbers]
        # A second column that is padded with zeros has one width; decimals need not.
        ragged = len(set(map(len, tails)) - {0}) > 1 and any(re.match(r"0\d", tail) for tail in tails)
        return ragged or any(re.match(r"-0,|-\d+,0\d", number) for number in numbers)
    if decimal == "," or any(re.match(r"-0,|.*,0\d|.*,\d+[eE]", number) for number in numbers):
        return True
    wholes = [number.partition(",")[0] for number in numbers]
    if not all(map(is_plain_number, wholes)):  # ",5" is a row whose first cell is empty
        return False
    counts_up = len(set(wholes)) == len(wholes) and wholes == sorted(wholes, key=float)
    return any("," not in number for number in numbers[1:-1]) or (bool(words) and not counts_up)


def _find_decimal(rows: list[list[str]], separator: str) -> tuple[str, str]:
    """The decimal mark, and a caveat if no number proves it."""
    rows = [row for row in rows if 2 * sum(kind_of(cell) is Kind.WORD for cell in row) <= len(row)]
    coded = coded_columns(zip_longest(*rows, fillvalue=""), separator)
    cells = [cell for row in rows for index, cell in enumerate(row) if index not in coded]
    votes = Counter(map(decimal_evidence, cells))
    if votes["."] or votes[","]:
        return max(".,", key=votes.__getitem__), ""
    # No number proves it: any that has a mark is like 1,234 or 1.234.
    mark = "," if votes["?,"] else "."
    if not votes["?" + mark] or (mark == "." and separator in ", "):
        return ".", ""
    example = quoted(next(cell for cell in cells if decimal_evidence(cell) == "?" + mark))
    contested = mark == "," and (separator == "," or votes["?."])
    if contested or any(map(_passes_a_thousand, zip_longest(*rows, fillvalue=""))):
        text = f"In {example} the {_MARK_NAMES[mark]} may mark decimals or thousands. Choose the decimal mark."
        raise ChoiceNeeded(Guess("decimal", "Decimal mark", None, text, _DECIMALS))
    return mark, f", though in {example} it could also mark thousands"


def _passes_a_thousand(column: tuple[str, ...]) -> bool:
    """Whether numbers such as 987 stand among those such as 1,005."""
    return any(re.fullmatch(r"-?\d{3}", cell) for cell in column) and any(map(decimal_evidence, column))
