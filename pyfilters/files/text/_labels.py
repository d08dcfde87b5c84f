"""Axis labels, units and legends that a header gives as settings, apart from any line of names."""

import re
from collections.abc import Iterable, Sequence

from ..._vocabulary import unit_in_name

_GAP = r"[\s\"'=:,;]+"
_TEXT = r"([^\t\"',;]{1,80})"
_UNIT_KEYS = {
    "x": r"(?:x|time|domain)[ _]?(?:axis[ _]?)?units?(?:[ _]label)?",
    "y": r"(?:y|vertical|data|value)[ _]?(?:axis[ _]?)?units?(?:[ _]label)?",
}
_LABEL_KEYS = {axis: rf"{axis}[ _-]?(?:axis)?[ _]*(?:label|title|name)" for axis in "xy"}
_LONGEST_UNIT = 24
_LEGEND = r'(?i)^\s*@\s*(?:s(\d{1,4}) legend|legend string (\d{1,4}))\s+"(.*)"'


def axis_label(lines: Iterable[str], axis: str) -> tuple[str, str]:
    """The label and the unit that a header gives for "x" or for "y"; empty where it gives none."""
    label = unit = ""
    for line in lines:
        if match := re.match(rf"(?i)\W*(?:{_LABEL_KEYS[axis]}){_GAP}{_TEXT}", line):
            label = label or match[1].strip()
        elif match := re.match(rf"(?i)\W*(?:{_UNIT_KEYS[axis]}){_GAP}{_TEXT}", line):
            unit = unit or match[1].strip()
    return label, unit or unit_in_name(label)


def value_units(lines: Sequence[str], count: int) -> list[str]:
    """The units of ``count`` columns of values: one for each, or the one that the y axis has."""
    for key in (_UNIT_KEYS["y"], "units?(?= ?[:=])"):
        matches = filter(None, (re.match(rf"(?i)\W*(?:{key}){_GAP}(.*)", line) for line in lines))
        units = [unit.strip() for match in matches for unit in re.findall(_TEXT, match[1]) if unit.strip()]
        if len(units) == count and all(len(unit) <= _LONGEST_UNIT for unit in units):
            return units
        if len(set(units)) > 1:
            return [""] * count
    return [axis_label(lines, "y")[1]] * count


def legends(lines: Iterable[str]) -> dict[int, str]:
    """The name of each curve, counted from 0, as Grace and the programs that write for it give them."""
    matches = filter(None, (re.match(_LEGEND, line) for line in lines))
    return {int(match[1] or match[2]): match[3] for match in matches}
