"""Surfer, ESRI and GRASS ASCII grids: a header that places the nodes, then their values, wrapped in any way."""

import re

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._progress import report_progress
from .._cells import is_plain_number
from .._guess import quoted
from .._split import block_spans
from ._grid import Grid, Layout, check_shape, mean_step

SURFER_BLANK = 1.70141e38

_ESRI_KEY = rb"ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cell_?size|d[xy]|[xy]dim|nodata(?:_value)?"
_GRASS_KEY = rb"north|south|east|west|rows|cols|null|type|multiplier"
_SURFER_START = rb'(?i)[\s",;]*DSAA\b"?'
_SEPARATORS = bytes.maketrans(b';"', b"  ")


def raster_format(text: bytes) -> str | None:
    """The name of the format, if the text starts as one of these does."""
    if re.match(_SURFER_START, text):
        return "surfer"
    if {"north", "south", "east", "west", "rows", "cols"} <= set(_header(text, _GRASS_KEY)[0]):
        return "grass"
    keys = {key for key in _header(text, _ESRI_KEY)[0] if not key.startswith("nodata")}
    return "esri" if {"ncols", "nrows"} < keys else None


def read_surfer(text: bytes) -> Grid:
    """DSAA; the numbers of columns and rows; the ranges of x, y and the values; then the rows from the south."""
    start = re.match(_SURFER_START, text)
    if start is None:
        raise ReadError(
            'A Surfer ASCII grid starts with "DSAA", and this does not. Choose another format.', parameter="format"
        )
    decimal_comma = _has_decimal_commas(text)
    header = _numbers(b" ".join(_words(text[start.end() : start.end() + 2**18], decimal_comma)[:8]), decimal_comma)
    if len(header) < 8 or not np.isfinite(header[:6]).all():
        raise ReadError(
            "The Surfer header is incomplete: it needs the size and three ranges. Export the grid again.",
            parameter="source",
        )
    columns, rows = _shape(header[0], header[1])
    values = _read_values(text, start.end(), (rows, columns), decimal_comma, skip=8)
    x, y = _axis(header[2], header[3], columns), _axis(header[4], header[5], rows)
    return Grid(values, x, y, (mean_step(x), mean_step(y)), format="surfer")


def read_esri(text: bytes) -> tuple[Grid, set[float]]:
    """The grid, whose rows come from the north, and the code that its header gives for blanks."""
    header, end = _header(text, _ESRI_KEY)
    numbers = {key: float(_numbers(value, decimal_comma=True)[0]) for key, value in header.items()}

    def need(*keys: str) -> float:
        value = next((numbers[key] for key in keys if key in numbers), np.nan)
        if not abs(value) < 1e100:
            raise ReadError(
                f'The ESRI header has no number for "{keys[0]}". Add it, or choose another format.', parameter="format"
            )
        return value

    columns, rows = _shape(need("ncols"), need("nrows"))
    values = _read_values(text, end, (rows, columns), _has_decimal_commas(text))
    axes, steps = [], []
    for axis, count in (("x", columns), ("y", rows)):
        step = need("cellsize", "cell_size", f"d{axis}", f"{axis}dim")
        first = need(f"{axis}llcorner", f"{axis}llcenter", f"{axis}llcentre") + step / 2 * (f"{axis}llcorner" in header)
        axes.append(_axis(first, first + step * (count - 1), count))
        steps.append(step)
    placing = tuple(f"{key:12} {numbers[key]:.15g}" for key in header if not key.startswith("nodata"))
    layout = Layout(flipped=(False, True), header=placing)
    grid = Grid(values[::-1].copy(), axes[0], axes[1], (steps[0], steps[1]), format="esri", layout=layout)
    return grid, {value for key, value in numbers.items() if key.startswith("nodata") and np.isfinite(value)}


def read_grass(text: bytes) -> tuple[Grid, set[float]]:
    """The grid, whose header gives the outer edges of its cells, and the code for blanks. It is saved as ESRI's."""
    header, end = _header(text, _GRASS_KEY)
    north, south, east, west, down, across = (
        _grass_number(header, key) for key in ("north", "south", "east", "west", "rows", "cols")
    )
    columns, rows = _shape(across, down)
    east += 360 * (east <= west and header["east"][-1:] in b"EW")  # across the date line
    dx, dy = (east - west) / columns, (north - south) / rows
    x, y = _axis(west + dx / 2, east - dx / 2, columns), _axis(south + dy / 2, north - dy / 2, rows)
    null, body = header.get("null", b"*"), text[end:]
    numeric = is_plain_number(null.decode(errors="replace"))
    if not numeric:
        body = re.sub(rb"(?<!\S)" + re.escape(null) + rb"(?!\S)", b"nan", body)
    factor = _grass_number(header, "multiplier") if "multiplier" in header else 1.0
    with np.errstate(over="ignore", invalid="ignore"):
        values = _read_values(body, 0, (rows, columns), _has_decimal_commas(body))[::-1] * factor
    grid = Grid(values, x, y, (dx, dy), format="esri", layout=Layout(flipped=(False, True)))
    return grid, {_grass_number(header, "null") * factor} if numeric else set()


def _grass_number(header: dict[str, bytes], key: str) -> float:
    """A number, or an angle written as 45:30:15N."""
    word = header.get(key, b"").decode(errors="replace").upper()
    parts = word.rstrip("NSEW").replace(",", ".").split(":")
    if len(parts) > 3 or not all(map(is_plain_number, parts)) or not abs(float(parts[0])) < 1e100:
        message = f'The GRASS header has no number for "{key}". Add it, or choose another format.'
        raise ReadError(message, parameter="format")
    size = sum(abs(float(part)) / 60.0**place for place, part in enumerate(parts))
    return -size if word.startswith("-") or word.endswith(("S", "W")) else size


def _header(text: bytes, keys: bytes) -> tuple[dict[str, bytes], int]:
    """The header's values by key, and the offset after it. A few lines of titles may come first."""
    setting = re.compile(rb'(?i)[\s",;]*(' + keys + rb')[ \t",;=:]+([^\s";]*[^\s",;])[^\n]*')
    first = re.search(rb'(?im)^[ \t"]*(' + keys + rb')[ \t",;=:]+[-+.\d]', text[:2000])
    header: dict[str, bytes] = {}
    end = first.start() if first else 0
    while (line := setting.match(text, end, end + 2**16)) and len(header) < 12:
        header[line[1].decode().lower()], end = line[2], line.end()
    return header, end


def _shape(columns: float, rows: float) -> tuple[int, int]:
    if not all(1 <= count < 1e15 and count == int(count) for count in (columns, rows)):
        message = (
            f"The header gives {columns:g} columns and {rows:g} rows. Correct it: both must be whole and positive."
        )
        raise ReadError(message, parameter="source")
    check_shape(int(columns), int(rows))
    return int(columns), int(rows)


def _axis(first: float, last: float, count: int) -> Floats:
    if not (max(abs(first), abs(last)) < 1e100 and last - first > max(1e-14 * count * abs(first), 1e-90)):
        message = f"The header makes an axis run from {first:g} to {last:g}. Correct it: the coordinates must rise."
        raise ReadError(message, parameter="source")
    return np.linspace(first, last, count)


def _has_decimal_commas(text: bytes) -> bool:
    """Some programs follow the computer's locale. Commas that separate values have no spaces to share the job with."""
    tail = text[-2000:]
    return b"." not in tail and b"," in tail and re.search(rb",[-+\d]*,|,-|\d, ", tail) is None


def _words(text: bytes, decimal_comma: bool) -> list[bytes]:
    return text.translate(_SEPARATORS).replace(b",", b"." if decimal_comma else b" ").split()


def _numbers(text: bytes, decimal_comma: bool) -> Floats:
    words = _words(text, decimal_comma)
    try:
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        return np.array([_odd_number(word.decode(errors="replace")) for word in words])


def _odd_number(word: str) -> float:
    if re.fullmatch(r"(?i)\*+|n/?a|null|-?nan.*|-?1\.#\w+", word):
        return np.nan
    try:
        return float(word.lower().replace("d", "e").replace("−", "-"))
    except ValueError:
        raise ReadError(
            f"{quoted(word)} stands where the grid needs a number. Correct or remove it.", parameter="source"
        ) from None


def _read_values(text: bytes, start: int, shape: tuple[int, int], decimal_comma: bool, skip: int = 0) -> Floats:
    blocks = [np.empty(0)]
    for low, high in block_spans(text, start, len(text)):
        report_progress("Reading", low / len(text))
        blocks.append(_numbers(text[low:high], decimal_comma))
    values = np.concatenate(blocks)[skip:]
    if len(values) != shape[0] * shape[1]:
        cause = "It may be cut short: fetch it again." if len(values) < shape[0] * shape[1] else "Correct the header."
        raise ReadError(
            f"The header promises {shape[1]:,} × {shape[0]:,} = {shape[0] * shape[1]:,} values, and the file holds "
            f"{len(values):,}. {cause}",
            parameter="source",
        )
    return values.reshape(shape)
