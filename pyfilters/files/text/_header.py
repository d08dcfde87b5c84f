"""What the lines round a table say about its sampling and its values, read once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..._units import unit_named
from ..._vocabulary import axis_unit, is_counter_name
from ...data import quoted
from ...data.fields import Kind
from ...data.time import StatedRate
from ._cells import is_plain_number, kind_of
from ._frame import Frame
from ._labels import axis_label
from ._numeric_header import start_and_rate
from ._split import Dialect
from ._stated_rate import SETTING_VALUE, find_rate, setting_number

_QUANTITIES = (
    r"(?i)\b(accel(?:eration)?|veloc(?:ity)?|displ(?:acement)?|pressure|voltage|temperature)\b"
    r"(?:.*\bunits? of (\S+))?"
)
_MISSING_NAMES = r"missing|no[ _]?data|(?:fill|gap)[ _]?value|\bnull\b|bad[ _]?(?:value|data|flag)|fehlwert"
_SIGNED = r"(?<![\w.])-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_NOT_A_CODE = (
    rf"(?i){_SIGNED}(?: to |\.\.+|–|-)-?[\d.]+|{_SIGNED} ?%|between {_SIGNED} and {_SIGNED}"
    r"|(?:number|count) of missing.*"
)
_IS = r"(?:[\s\"'=:,;._]|\b(?:values?|data|code|flag|is|are|as|by|with|marked|coded|given|set|to)\b|_?value)*"
_CODE_LIKE = r"-9(?:\.\d+)?|(\d)\1+(?:\.[09]+)?|.*[eE].*"
_COUNT = (
    r"(?i)(?<![a-z] )\b(?:n_?(?:pts|points|samples?|samp)|num_?(?:frames|points|samples)|(?:sample|point) count"
    r"|record length|(?:total |number of |no\.? of )(?:data ?)?(?:points|samples))[\s\"=:,;]+(\d{1,9})(?![\d.:/-])"
    r"|^\W*(\d{2,9}) (?:samples|points)\b(?! ?/| per)"
)
_FACTOR_NAMES = r"(?i)\b(?:(?:scal(?:e|ing)|calibration|conversion)[ _]?(?:factor|constant)|multiplier)"
_LONGEST_LINE = 2000  # letters; the rest of a longer line is not searched
_HEADING_LINES = 6  # a title, a rate, groups, names and units
_LEAST_POSITIVE_CODE = 99  # a smaller number beside "missing" is likelier a count


@dataclass(frozen=True)
class Header:
    """The facts in the text above, beside and below a table's rows."""

    lines: tuple[str, ...]
    rate: StatedRate | None
    codes: frozenset[float]  # numbers that it names as standing for missing values
    whole_numbers: frozenset[int]  # one of which may count the samples
    counts: dict[int, str]  # those that are named as a count of samples, with the words that do so
    x_unit: str  # of the axis, in the file's own words
    factor: str  # the line that gives a scale factor, if any
    quantity: tuple[str, str]  # a name and a unit for the values of a file that has no column names

    def notes(self) -> list[str]:
        # Headers differ on whether a factor is still to be applied, and to what. A filter commutes with it anyway.
        return [f"The header gives a factor, {quoted(self.factor)}. It is not applied."] if self.factor else []


def parse_header(skipped: Sequence[str], frame: Frame) -> Header:
    """``skipped`` are the lines that the user had passed over, which may still state a rate."""
    dialect = frame.pattern.dialect
    lines = tuple(line[:_LONGEST_LINE] for line in (*skipped, *frame.above, *frame.beside, *frame.below))
    written = [line for line in lines if line.strip()]
    settings = [*_stacked_settings(written, dialect), *written]
    x_unit = axis_label(settings, "x")[1]
    numbers = re.findall(r"(?<![\d.])\d{2,9}(?![\d.])", "\n".join(written))
    return Header(
        lines=lines,
        rate=_bare_rate(frame) or find_rate(settings, dialect, _axis_unit(settings, x_unit)),
        codes=_codes(written),
        whole_numbers=frozenset(map(int, numbers)),
        counts=_counts(settings),
        x_unit=x_unit,
        factor=_factor(settings, dialect),
        quantity=_quantity([*frame.above[-1:], *written]),  # the line just above the rows is likeliest about them
    )


def _axis_unit(lines: list[str], stated: str) -> str | None:
    """The unit of a step that names none itself. An axis that is said to be time is in seconds."""
    is_time = any(re.match(r"(?i)\W*(x_dimension\W+time|horizontal units?\W+s\b)", line) for line in lines)
    return axis_unit(stated) or ("s" if is_time else None)


def _stacked_settings(lines: list[str], dialect: Dialect) -> Iterator[str]:
    """A line "name: value" for each setting whose value stands below its name."""
    if dialect.separator == " ":
        return
    for names, values in pairwise(map(dialect.split, lines)):
        if not any(map(is_plain_number, names)):
            pairs = zip(names, values, strict=False)
            yield from (
                f"{name}: {value}" for name, value in pairs if kind_of(name) is Kind.WORD and is_plain_number(value)
            )


def _bare_rate(frame: Frame) -> StatedRate | None:
    """A rate that only its place tells from any other number."""
    lines = frame.above[-_HEADING_LINES:]
    rows = [frame.pattern.dialect.split(line) for line in lines]
    if rate := start_and_rate(rows[-2:]):
        return StatedRate(rate, "s", lines[-1])
    counters = [index for index, cells in enumerate(rows) if cells and cells[0] != "#" and is_counter_name(cells[0])]
    if not counters:
        return None
    names = counters[-1]
    counts_frames = rows[names][0].lower() == "frame"
    stated = _step_as_unit(rows[names + 1 :])
    if stated is None and counts_frames:
        return _rate_under_title(rows[:names])
    return stated


def _step_as_unit(rows: list[list[str]]) -> StatedRate | None:
    """The units of a counter may be its step, as in "0.008 sec"."""
    for cells in filter(None, rows):
        step, *others = (re.fullmatch(r"[(\[]?(\d*\.?\d+) ?([^\W\d]+)[)\]]?", cell) for cell in cells)
        if step is None or any(others):  # a row of formats, such as "5s 15s"
            continue
        size, unit = float(step[1]), unit_named(step[2])
        if size > 0 and unit:
            return StatedRate(1 / size, unit, cells[0])
    return None


def _rate_under_title(rows: list[list[str]]) -> StatedRate | None:
    """Motion capture writes a section's title, its rate alone on a line, and then the frames."""
    filled = [[cell for cell in cells if cell] for cells in rows]
    for title, value in pairwise(filled):
        alone = len(title) == len(value) == 1
        if alone and kind_of(title[0]) is Kind.WORD and re.fullmatch(r"[1-9]\d*(\.\d+)?", value[0]):
            return StatedRate(float(value[0]), "s", f"{title[0]}: {value[0]}")
    return None


def _codes(lines: list[str]) -> frozenset[float]:
    """The numbers that are named as codes: in the same clause as a word for missing, and not as a range or a count."""
    clauses = (clause for line in lines for clause in re.split(r"(?<=[a-z%)\]])[.;] +(?=[A-Za-z])", line))
    naming = (
        re.sub(_NOT_A_CODE, " ", clause) for clause in clauses if re.search(_MISSING_NAMES, clause, re.IGNORECASE)
    )
    return frozenset(float(text) for clause in naming for text in re.findall(_SIGNED, clause) if _is_code(text, clause))


def _is_code(number: str, clause: str) -> bool:
    """A number that looks like a code may stand anywhere in the clause; any other, only right after the word."""
    value = float(number)
    if 0 <= value < _LEAST_POSITIVE_CODE and "e" not in number.lower():
        return False
    beside = re.search(rf"(?:{_MISSING_NAMES}){_IS}{re.escape(number)}", clause, re.IGNORECASE)
    return bool(value and (beside or value <= -_LEAST_POSITIVE_CODE or re.fullmatch(_CODE_LIKE, number)))


def _counts(lines: list[str]) -> dict[int, str]:
    matches = filter(None, (re.search(_COUNT, line) for line in lines))
    stated = {int(match[1] or match[2]): " ".join(match[0].split()) for match in matches}
    return {count: words for count, words in stated.items() if count > 1}


def _factor(lines: list[str], dialect: Dialect) -> str:
    for line in lines:
        match = re.search(_FACTOR_NAMES + SETTING_VALUE, line)
        if match and setting_number(match, dialect) != 1:
            return " ".join(line.replace('"', "").split())
    return ""


def _quantity(lines: list[str]) -> tuple[str, str]:
    for line in lines:
        if match := re.search(_QUANTITIES, line[:_LONGEST_LINE]):
            name = match[1].lower()
            unit = (match[2] or "").lower().rstrip(".,")
            if unit:
                name += f" ({unit})"
            return name, unit
    return "value", ""
