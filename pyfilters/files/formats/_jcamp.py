"""JCAMP-DX spectra (McDonald and Wilks, 1988): labelled settings, then scaled values, plain or compressed."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._vocabulary import axis_unit
from ...data import Series, extremes
from .._loaded import Signals
from .._options import Options
from ..text import LARGEST_USABLE, is_plain_number
from ._csv import write_like_table

_TABLE = r"(?im)^\s*##\s*(?:XY ?DATA|XY ?POINTS)\s*=\s*\(\s*([^\n]*)\n"
_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]\d+)?"
# In compressed lines a letter stands for a sign and a first digit: of a value, of a difference, or of a repeat count.
_VALUE, _DIFFERENCE, _REPEAT = "ihgfedcba@ABCDEFGHI", "rqponmlkj%JKLMNOPQR", "STUVWXYZs"
_TOKEN = rf"{_PLAIN}|[@%A-Za-s][\d.]*|\?"
_MOST_POINTS = 2**24  # a repeat count lets a small file claim any number
_UNITS = {"micrometers": "um", "hz": "Hz"}
_INCOMPLETE = "This JCAMP-DX spectrum is incomplete, damaged or wrongly compressed. Export it as CSV, and open that."


@dataclass(frozen=True)
class _Kept:
    head: str
    tail: str
    x: Floats  # of each point, as the file scales it
    y_factor: float
    pairs: bool


def read(data: bytes, options: Options) -> Signals:
    text = data.decode()
    table = re.search(_TABLE, text)
    if table is None:
        message = "This JCAMP-DX file holds peaks, a structure or n-tuples, not one spectrum. Export it as CSV."
        raise ReadError(message, parameter="source")
    head = text[: table.end()]
    rows, mark, tail = text[table.end() :].partition("##")
    labels = {
        re.sub(r"[\s_-]", "", key).upper(): value.strip() for key, value in re.findall(r"##([^=\n]+)=([^$\n]*)", head)
    }
    lines = [line.partition("$$")[0] for line in rows.splitlines()]
    x_factor, y_factor = (_setting(labels, key, "1") for key in ("XFACTOR", "YFACTOR"))
    pairs = "++" not in table[1]
    if pairs:
        x, y = _pairs(lines)
        x = x * x_factor
    else:
        y = _ordinates(lines)
        x = np.linspace(_setting(labels, "FIRSTX"), _setting(labels, "LASTX"), y.size)
    if y.size != _setting(labels, "NPOINTS", str(y.size)) or y.size < 2:
        raise ReadError(_INCOMPLETE, parameter="source")
    x_unit = labels.get("XUNITS", "").lower()
    unit = _UNITS.get(x_unit) or axis_unit(x_unit) or x_unit or None
    notes: tuple[str, ...] = ()
    if re.search(_TABLE, mark + tail):
        notes = ("The file holds several spectra, and the first is read.",)
    time_name = f"x ({x_unit})" if x_unit else "x"
    kept = _Kept(head, mark + tail, x / x_factor, y_factor, pairs)
    channels = {labels.get("YUNITS", "y").lower() or "y": y * y_factor}
    return Signals(channels, unit=unit, times=x, time_name=time_name, notes=notes, kept=kept)


def _setting(labels: dict[str, str], key: str, default: str = "") -> float:
    text = labels.get(key, default).replace(",", ".")
    if not is_plain_number(text) or abs(float(text)) > LARGEST_USABLE or (key.endswith("FACTOR") and not float(text)):
        raise ReadError(f"{_INCOMPLETE} Its {key} is not a usable number.", parameter="source")
    return float(text)


def _pairs(lines: list[str]) -> tuple[Floats, Floats]:
    cells = re.split(r"[\s,;]+", " ".join(lines).strip(" \t,;"))
    if len(cells) % 2 or not all(map(is_plain_number, cells)):
        raise ReadError(_INCOMPLETE, parameter="source")
    numbers = np.array(cells, np.float64)
    return numbers[::2], numbers[1::2]


def _ordinates(lines: list[str]) -> Floats:
    """The values on lines that each start with an x. After a difference, the next line repeats its value as a check."""
    values: list[float] = []
    check = False
    for line in lines:
        if re.sub(rf"{_TOKEN}|[\s,;]", "", line):
            raise ReadError(_INCOMPLETE, parameter="source")
        own, ends_in_difference = _expanded(re.findall(_TOKEN, line)[1:], _MOST_POINTS - len(values))
        if not own:
            continue
        if check:
            repeated = own.pop(0)
            if own and not math.isclose(repeated, values[-1], rel_tol=1e-9, abs_tol=1e-9):
                raise ReadError(_INCOMPLETE, parameter="source")
        values += own
        check = ends_in_difference
    return np.array(values)


def _expanded(tokens: list[str], room: int) -> tuple[list[float], bool]:
    """The values of one line, and whether the last was given as a difference."""
    values: list[float] = []
    step = None
    for token in tokens:
        letter, rest = token[0], token[1:]
        if not re.fullmatch(r"\d*\.?\d*", rest) and letter not in "+-.0123456789":
            raise ReadError(_INCOMPLETE, parameter="source")
        if letter in _VALUE:
            values.append(_spelled(_VALUE, token))
            step = None
        elif letter in _DIFFERENCE and values:
            step = _spelled(_DIFFERENCE, token)
            values.append(values[-1] + step)
        elif letter in _REPEAT and values:
            count = float(f"{_REPEAT.index(letter) + 1}{rest}")
            if len(values) + count > room:
                raise ReadError(_INCOMPLETE, parameter="source")
            values += (values[-1] + (step or 0.0) * np.arange(1, int(count))).tolist()
        elif letter in _DIFFERENCE + _REPEAT:
            raise ReadError(_INCOMPLETE, parameter="source")
        else:
            values.append(math.nan if token == "?" else float(token))
            step = None
    return values, step is not None


def _spelled(letters: str, token: str) -> float:
    """The number of a token whose first letter is one of those for −9 to 9."""
    return float(f"{letters.index(token[0]) - 9}{token[1:]}")


def write_series(series: Series) -> bytes:
    """The source's settings, and a plain line for each point."""
    kept = series.origin.kept
    if not isinstance(kept, _Kept) or series.origin.resampled or len(series.channels) > 1:
        return write_like_table(series)
    (values,) = series.channels.values()
    if series.origin.samples is not None:
        values = values[series.origin.samples]
    scaled = values / kept.y_factor
    head = kept.head
    for key, value in zip(("FIRSTY", "MINY", "MAXY"), (values[0], *extremes(values)), strict=True):
        head = re.sub(rf"(?im)^(##{key}\s*= *)[^\s$]+", rf"\g<1>{value:.10g}", head)
    between = ", " if kept.pairs else " "
    end = "\r\n" if head.endswith("\r\n") else "\n"
    lines = (
        f"{x:.12g}{between}{y:.12g}{end}".replace("nan", "?")
        for x, y in zip(kept.x.tolist(), scaled.tolist(), strict=True)
    )
    return "".join([head, *lines, kept.tail]).encode()
