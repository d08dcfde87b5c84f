"""GRASS ASCII grids, whose header gives the outer edges of the cells, and whose rows come from the north."""

import re

import numpy as np

from ..._errors import ReadError
from ...data import FULL_CIRCLE
from .._loaded import Raster
from .._options import Options
from ..text import LARGEST_USABLE, is_plain_number
from ._raster_text import GRASS_KEY, checked_shape, even_axis, has_decimal_commas, keyed_header, raster_values

_ANGLE_PARTS = 3  # degrees, minutes and seconds


def read(text: bytes, options: Options) -> Raster:
    header, end = keyed_header(text, GRASS_KEY)
    north, south, east, west, down, across = (
        _grass_number(header, key) for key in ("north", "south", "east", "west", "rows", "cols")
    )
    columns, rows = checked_shape(across, down)
    if east <= west and header["east"][-1:] in b"EW":  # across the date line
        east += FULL_CIRCLE
    dx, dy = (east - west) / columns, (north - south) / rows
    x, y = even_axis(west + dx / 2, east - dx / 2, columns), even_axis(south + dy / 2, north - dy / 2, rows)
    null = header.get("null", b"*")
    body = text[end:]
    numeric = is_plain_number(null.decode(errors="replace"))
    if not numeric:
        body = re.sub(rb"(?<!\S)" + re.escape(null) + rb"(?!\S)", b"nan", body)
    factor = _grass_number(header, "multiplier") if "multiplier" in header else 1.0
    with np.errstate(over="ignore", invalid="ignore"):
        values = raster_values(body, 0, (rows, columns), has_decimal_commas(body)) * factor
    codes = [_grass_number(header, "null") * factor] if numeric else []
    return Raster(values, x, y[::-1], guess_missing=True, codes=frozenset(codes), spacing=(dx, dy))


def _grass_number(header: dict[str, bytes], key: str) -> float:
    """A number, or an angle written as 45:30:15N."""
    word = header.get(key, b"").decode(errors="replace").upper()
    parts = word.rstrip("NSEW").replace(",", ".").split(":")
    if len(parts) > _ANGLE_PARTS or not all(map(is_plain_number, parts)) or not abs(float(parts[0])) < LARGEST_USABLE:
        message = f'The GRASS header has no number for "{key}". Add it, or choose another format.'
        raise ReadError(message, parameter="format")
    size = sum(abs(float(part)) / 60.0**place for place, part in enumerate(parts))
    return -size if word.startswith("-") or word.endswith(("S", "W")) else size
