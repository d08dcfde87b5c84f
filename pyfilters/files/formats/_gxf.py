"""Geosoft's Grid eXchange Format (revision 3): a keyword and its value on alternate lines, then the values."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import METRES
from ...data import Grid, Spelling, mean_step, turning_slices
from .._loaded import Raster
from .._options import Options
from ..text import LARGEST_USABLE, is_plain_number
from ._grid_tables import file_order
from ._raster_text import KeptText, checked_shape, even_axis, raster_values

# For each SENSE: whether a line of values runs along y, and whether x and y descend in the file.
_SENSES = {
    1: (False, False, False),
    -1: (True, False, False),
    2: (True, False, True),
    -2: (False, False, True),
    3: (False, True, True),
    -3: (True, True, True),
    4: (True, True, False),
    -4: (False, True, False),
}
_LONGEST_LINE = 80  # letters, by the standard
_BASE, _FIRST_DIGIT = 90, ord("%")  # of compressed values
_BLANK = "-1e32"
_EVERY_DIGIT = Spelling(16, exponent="e")
_MOST_DIGITS = 8  # in base 90; a float cannot hold nine exactly


@dataclass(frozen=True)
class _Kept:
    text: KeptText
    along_y: bool
    scale: float
    offset: float


def read(text: bytes, options: Options) -> Raster:
    marker = re.search(rb"(?im)^#GRID\b.*\n", text)
    if marker is None:
        message = 'A GXF grid has its values after "#GRID", and this has none. Export it again.'
        raise ReadError(message, parameter="source")
    head = text[: marker.end()]
    settings = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^#(\w+).*\n\s*([^#\s].*)", head.decode())}
    points, rows = checked_shape(_number(settings, "POINTS"), _number(settings, "ROWS"))
    sense = _number(settings, "SENSE", 1)
    rotation = _number(settings, "ROTATION", 0)
    if sense not in _SENSES:
        raise ReadError(f"The GXF header has a SENSE of {sense:g}. Correct it: ±1 to ±4.", parameter="source")
    scale, offset = _numbers(settings, "TRANSFORM", 1, 0)
    values = _values(text, marker.end(), (rows, points), settings, options)
    with np.errstate(over="ignore", invalid="ignore"):
        values = values * scale + offset
    along_y, x_descends, y_descends = _SENSES[int(sense)]
    dx, dy = _number(settings, "PTSEPARATION", 1), _number(settings, "RWSEPARATION", 1)
    if along_y:
        values = values.T
        dx, dy = dy, dx
    # The origin is the bottom left corner, wherever the values start.
    west, south = _number(settings, "XORIGIN", 0), _number(settings, "YORIGIN", 0)
    x = even_axis(west, west + dx * (values.shape[1] - 1), values.shape[1])
    y = even_axis(south, south + dy * (values.shape[0] - 1), values.shape[0])
    down, across = turning_slices((x_descends, y_descends))
    unit = re.findall(r'^"?([^",\s]*)', settings.get("UNIT_LENGTH", ""))[0]
    turned = f"The grid is rotated by {rotation:g}°; x and y are along its own rows and columns."
    if "GTYPE" in settings:  # a copy is not compressed
        head = re.sub(rb"(?im)^#GTYPE.*\n.*\n", b"", head)
    kept = KeptText.of(head, text[marker.end() :], settings.get("DUMMY", ""))
    return Raster(
        values,
        x[across],
        y[down],
        units=(unit, unit),
        guess_missing="DUMMY" not in settings,
        notes=(turned,) if rotation else (),
        kept=_Kept(kept, along_y, scale, offset),
        spacing=(dx, dy),
    )


def _number(settings: dict[str, str], key: str, *default: float) -> float:
    return _numbers(settings, key, *default)[0]


def _numbers(settings: dict[str, str], key: str, *defaults: float) -> tuple[float, ...]:
    if key not in settings and defaults:
        return tuple(map(float, defaults))
    count = len(defaults) or 1
    words = re.split(r"[\s,]+", settings.get(key, ""))[:count]
    if len(words) < count or not all(is_plain_number(word) and abs(float(word)) < LARGEST_USABLE for word in words):
        raise ReadError(f'The GXF header has no number for "#{key}". Add it, or export it again.', parameter="source")
    return tuple(map(float, words))


def _values(text: bytes, start: int, shape: tuple[int, int], settings: dict[str, str], options: Options) -> Floats:
    width = _number(settings, "GTYPE", 0)
    if width:
        return _unpacked(text[start:], int(width), shape)
    values = raster_values(text, start, shape, decimal_comma=False)
    dummy = settings.get("DUMMY", "").replace(",", "")
    if options.missing is None and is_plain_number(dummy):
        values[values == float(dummy)] = np.nan
    return values


def _unpacked(body: bytes, width: int, shape: tuple[int, int]) -> Floats:
    """Values of ``width`` digits in base 90. "!" is a blank; a quote comes before a count and the value to repeat."""
    letters = re.sub(rb"(?m)^\$.*|\s", b"", body)
    damaged = ReadError("The compressed values of this GXF grid are damaged. Export it again.", parameter="source")
    if not 0 < width <= _MOST_DIGITS or len(letters) % width:
        raise damaged
    words = np.frombuffer(letters, np.uint8).reshape(-1, width)
    numbers = (words.astype(np.float64) - _FIRST_DIGIT) @ float(_BASE) ** np.arange(width)[::-1]
    repeats = np.flatnonzero(words[:-2, 0] == ord('"'))
    counts = np.ones(numbers.size)
    counts[repeats + 2] = numbers[repeats + 1]
    counts[repeats] = counts[repeats + 1] = 0
    if (counts < 0).any() or counts.sum() != shape[0] * shape[1]:
        raise damaged
    numbers[words[:, 0] == ord("!")] = np.nan
    return np.repeat(numbers, counts.astype(np.intp)).reshape(shape)


def write_original(grid: Grid) -> bytes:
    kept = grid.origin.kept
    values = grid.values[file_order(grid)]
    # GDAL applies a transform to compressed values alone, so the copy holds the values themselves.
    text = replace(kept.text, head=re.sub(rb"(?im)^#(Z(MAX|MIN)IMUM|TRANSFORM).*\n.*\n", b"", kept.text.head))
    if (kept.scale, kept.offset) != (1, 0):
        text = replace(text, spelling=_EVERY_DIGIT, head=re.sub(rb"(?im)^#DUMMY.*\n.*\n", b"", text.head), blank="")
    if not text.blank and np.isnan(values).any():
        text = replace(text, head=f"#DUMMY\n{_BLANK}\n".encode() + text.head, blank=_BLANK)
    if kept.along_y:
        values = values.T
    return text.holding(values, _LONGEST_LINE)


def write_grid(grid: Grid) -> bytes:
    settings = {
        "POINTS": len(grid.x),
        "ROWS": len(grid.y),
        "PTSEPARATION": mean_step(grid.x),
        "RWSEPARATION": mean_step(grid.y),
        "XORIGIN": float(grid.x[0]),
        "YORIGIN": float(grid.y[0]),
        "DUMMY": _BLANK,
    }
    if grid.units[0] in METRES:
        settings["UNIT_LENGTH"] = f"{grid.units[0]}, {METRES[grid.units[0]]:g}"
    head = "".join(f"#{key}\n{value}\n" for key, value in settings.items()) + "#GRID\n"
    return KeptText(head.encode(), _EVERY_DIGIT, _BLANK).holding(grid.values, _LONGEST_LINE)
