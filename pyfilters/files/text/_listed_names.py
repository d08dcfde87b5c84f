"""Column names that a header gives as a setting, rather than over their columns."""

import re

from ..._units import unit_named
from ..._vocabulary import is_time_name, unit_within
from ...data.fields import Kind
from ._cells import VALUES, kind_of
from ._pattern import Pattern
from ._split import Dialect

_LIST_OF_NAMES = (
    r"(?i)\b(?:col(?:umn)?s?|labels?|fields|names?(?=: *\[)|(?:column|channel)[ _]?(?:names|titles?))"
    r"\"?\s*[:=]+\s*(.+)"
)
_ENCLOSED_LIST = r'\s(?:\(([^()]+)\)|"([^"]+)")\s*$'  # ends a line, as in "Block 1 ( Time[ns] Counts )"
_LONGEST_LIST = 2000  # letters
_ROW_OF_NAMES = r"(?i)(?:channel |signal )?names?:?"  # the key, in the time's column, of a row that names the others
_NUMBERED_NAME = r"(?im)^\W*(?:col(?:umn)?\.?|name|field) ?(\d+)(?:\s*[:=)-]\s*| +)(\S.{0,60}?)\s*$"
_MOST_DIGITS = 5  # of a column's number, since there are at most 20,000


def listed_names(above: list[str], pattern: Pattern) -> list[str]:
    """Names given as a setting: "Labels: ECG", a JSON list, a list in brackets, or a line for each column."""
    width = pattern.shortest
    for line in reversed(above):
        names = _row_of_names(line, pattern) or _list_of_names(line, pattern) or _enclosed_names(line, width)
        if names:
            return names
    numbered = {
        int(number): name
        for number, name in re.findall(_NUMBERED_NAME, "\n".join(above))
        if len(number) <= _MOST_DIGITS
    }
    return [numbered[number] for number in sorted(numbered)] if len(numbered) == width else []


def _row_of_names(line: str, pattern: Pattern) -> list[str]:
    key, *names = pattern.dialect.split(line) or [""]
    one_each = pattern.dialect.separator != " " and len(names) == pattern.shortest - 1 and all(names)
    if one_each and len(names) > 1 and re.fullmatch(_ROW_OF_NAMES, key):  # a lone name may be a person's
        return ["", *names]
    return []


def _list_of_names(line: str, pattern: Pattern) -> list[str]:
    match = re.search(_LIST_OF_NAMES, line)
    if match is None:
        return []
    text, width = match[1], pattern.shortest
    if text.startswith("["):
        text = text.partition("]")[0].lstrip("[")
    for separator in ",\t; ":
        names = Dialect(separator).split(text)
        if len(names) == width and all(kind_of(name) is Kind.WORD for name in names):
            return names
        tabbed = separator == pattern.dialect.separator == "\t"
        if tabbed and len(names) == width - 1:
            return ["", *names]  # the channels, after a time that has no name
    return []


def _enclosed_names(line: str, width: int) -> list[str]:
    match = re.search(_ENCLOSED_LIST, line[-_LONGEST_LIST:])
    if match is None or width <= 1:
        return []
    names = re.split(r"[,;\s]+", (match[1] or match[2]).strip())
    timed = unit_within(names[0]) and not unit_named(names[0])  # unlike the remark "(second run)"
    return names if len(names) == width and timed and are_spaced_names(names) else []


def are_spaced_names(words: list[str]) -> bool:
    """Whether a line's words start with a time's name, and hold no number as a title's or a setting's may."""
    return bool(words) and is_time_name(words[0]) and not any(kind_of(word) in VALUES for word in words)
