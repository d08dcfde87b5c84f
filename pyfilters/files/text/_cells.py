"""What one cell holds, and numbers as people decorate them."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...data.fields import LONGEST_VALUE, TO_SHAPE, Kind, form_of
from ._numbers import LONGEST_NUMBER

_MARKER = (
    r"(?i)[-+]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)|n[./]?a\.?|nat|<na>|n\.?d\.?|null|none|nil|missing|no ?data"
    r"|#[a-z/]+(/0)?[!?]|#n/?[av]|[-–—*.?_/#,\\]+"
)
# A spreadsheet's errors, such as #N/A or ####, are cells. Grace starts its directives with @.
_COMMENT = r"\s*\"?(#(?!N/?[AV]\b|[A-Z/]+(/0)?[!?]|##+($|[,;\t]))|%|//(?!/)|!|@(?=\s|TYPE|with|target))"
_COMMENT_MARKS = b"#%!@"
_FOOTNOTE = r"\d [bepr]{1,2}$"  # statistical offices mark a break, and estimated, provisional or revised values
_OTHER_MARK = {".": ",", ",": "."}
_TO_ONES = str.maketrans("0123456789", "1" * 10)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
_PLAIN = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_DECORATED = (
    r"(?P<label>[^\W\d][\w ]*[:=] ?)?"  # temp=
    r"(?P<open>\()?(?:(?P<sign>[-+−–]) *)?(?P<currency>[$€£¥] ?)?"  # accounts write −5 as (5)
    # The digits, with any marks for thousands and decimals, and an exponent.
    r"(?P<body>[-−]?(?:\d(?:[\d.,'’\xa0\u202f]|(?<=\d) (?=\d{3}(?!\d)))*|[.,]\d+)(?:[eEdD][-+−]?\d+)?)"
    r"(?(open)\)|(?P<minus>-)?)"  # or as 5-
    r"\s?(?P<suffix>[%‰€$£]|°? ?[^\W\d]{1,5}(?:/[^\W\d]{1,3})?|°)?[*?#]?"  # a unit, and a flag
)


VALUES = (Kind.NUMBER, Kind.STAMP)


def kind_of(cell: str) -> Kind:
    """What a cell holds, whichever the decimal mark."""
    if len(cell) > LONGEST_VALUE:
        return Kind.WORD
    if cell and not cell[-1].isdigit() and re.fullmatch(_MARKER, cell):
        return Kind.MARKER
    return _kind_of_shape(cell.encode().translate(TO_SHAPE).decode())


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> Kind:
    if not shape:
        return Kind.EMPTY
    if is_plain_number(shape.translate(_FULL_WIDTH)):
        return Kind.NUMBER
    if form_of(shape):
        return Kind.STAMP
    parts = re.fullmatch(_DECORATED, shape)
    if parts and not parts["body"].endswith(",") and any(_undecorate(parts["body"], mark) for mark in ".,"):
        return Kind.NUMBER
    return Kind.WORD


def is_plain_number(cell: str) -> bool:
    return len(cell) <= LONGEST_NUMBER and re.fullmatch(_PLAIN, cell.replace(",", "."), re.ASCII) is not None


def is_comment(line: str) -> bool:
    return re.match(_COMMENT, line) is not None


def comment_starts(text: bytes) -> list[int]:
    """The offsets of the lines in a block that may be comments, to be looked at one by one."""
    if not any(mark in text for mark in _COMMENT_MARKS):
        return []
    return [match.start() for match in re.finditer(rb'\n[ \t"]*[' + _COMMENT_MARKS + b"]", b"\n" + text)]


def _undecorate(body: str, decimal: str) -> str:
    """The digits as Python spells them; "" if the other marks are not thousands separators."""
    body = body.replace("−", "-").lower().replace("d", "e")
    whole, mark, rest = body.partition(decimal)
    if re.fullmatch(r"-?\d{1,3}(?:([.,'’ \xa0\u202f])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})", whole):
        whole = re.sub(r"[^-\d]", "", whole)
    elif not re.fullmatch(r"-?\d*(e[-+]?\d+)?", whole):
        return ""
    plain = whole + mark.replace(",", ".") + rest
    return plain if re.fullmatch(_PLAIN, plain, re.ASCII) else ""


def decimal_evidence(cell: str) -> str:
    """The decimal mark that a number proves; "?," or "?." if it may as well be a thousands separator; else ""."""
    return _evidence_of_shape(_shape_of(cell)) if len(cell) <= LONGEST_NUMBER else ""


def _shape_of(cell: str) -> str:
    """The cell with a 1 for each digit but a leading zero: as much as tells how a number is written."""
    shape = cell.translate(_TO_ONES)
    return shape.replace("1", "0", 1) if cell.lstrip("-−+").startswith("0") else shape


@lru_cache(maxsize=4096)
def _evidence_of_shape(shape: str) -> str:
    parts = re.fullmatch(_DECORATED, shape)
    if parts is None or kind_of(shape) is not Kind.NUMBER:
        return ""
    marks = re.sub(r"[^.,]", "", parts["body"])
    if not marks:
        return ""
    if re.fullmatch(r"[-−]?[1-9]\d{0,2}[.,]\d{3}", parts["body"]):
        return "?" + marks
    last = marks[-1]
    if marks.count(last) == 1:
        return last
    return _OTHER_MARK[last]  # a mark that is repeated parts thousands


def coded_columns(columns: Iterable[Sequence[str]], separator: str) -> set[int]:
    """Columns of cells such as "+0096,1": a number and its quality code.

    A program that pads its fields with zeros to one width would not also mark decimals with its separator.
    """
    if separator != ",":
        return set()
    filled = {index: list(filter(None, cells)) for index, cells in enumerate(columns)}
    found = {
        index
        for index, cells in filled.items()
        if len(set(map(len, cells))) == 1 and all(re.fullmatch(r"[-+]?[0-9]{4,},\w", cell) for cell in cells)
    }
    padded = any(re.match(r"[-+]?0", cell) for index in found for cell in filled[index])
    return found if padded else set()


@dataclass(frozen=True)
class NumberStyle:
    """How a column decorates its numbers: ``label`` as in "temp=21.5", and ``suffix`` as in "21.5 °C"."""

    decimal: str
    label: str = ""
    suffix: str = ""
    coded: bool = False  # a quality code follows each number, as in "+0096,1"
    plain: bool = True  # nothing stands before or after the numbers

    @classmethod
    def of(cls, cells: list[str], decimal: str, *, forced: bool) -> "NumberStyle":
        """The style of a column from some of its cells. It may have a decimal mark of its own."""
        shapes = Counter(map(_shape_of, cells))
        evidence = set(map(decimal_evidence, shapes))
        if not forced and decimal not in evidence:
            decimal = next((mark for mark in ".," if mark in evidence), decimal)
        usual = next((shape for shape, _ in shapes.most_common() if kind_of(shape) is Kind.NUMBER), None)
        example = next((cell for cell in cells if _shape_of(cell) == usual), "")
        parts = re.fullmatch(_DECORATED, example)
        if parts is None:
            return cls(decimal)
        plain = number_span(example) == (0, len(example))
        return cls(decimal, parts["label"] or "", parts["suffix"] or "", plain=plain)

    def read(self, cell: str) -> float:
        """The cell's number; NaN if it has none, or another label or unit than the column's."""
        cell = cell.partition(",")[0] if self.coded else cell.translate(_FULL_WIDTH)
        if len(cell) > LONGEST_NUMBER:
            return math.nan
        parts = re.fullmatch(_DECORATED, cell)
        if not parts or (parts["label"] or "") != self.label:
            return math.nan
        if parts["suffix"] not in (None, self.suffix) and not re.search(_FOOTNOTE, cell):
            return math.nan
        value = float(_undecorate(parts["body"], self.decimal) or "nan")
        negative = parts["open"] or parts["minus"] or parts["sign"] not in (None, "+")
        if math.isinf(value):
            return math.nan
        return -value if negative else value


def number_span(cell: str, *, coded: bool = False) -> tuple[int, int]:
    """Where the number and its sign stand in a cell, within its label and its unit or quality code."""
    if coded:
        return 0, len(cell.partition(",")[0])
    parts = re.fullmatch(_DECORATED, cell)
    if parts is None:
        return 0, len(cell)
    start = min(parts.start(name) for name in ("open", "sign", "body") if parts[name])
    return start, parts.end("body") + bool(parts["open"] or parts["minus"])
