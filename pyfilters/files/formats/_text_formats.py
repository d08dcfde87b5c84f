"""The registry's entries for text. Any text that no other format claims is searched for a table."""

import re
from functools import partial

from ._contract import Format, Holds, starts_with
from ._raster_text import SURFER_START, is_esri, is_grass

_SERIES, _GRID = ("series",), ("grid",)
_text = partial(Format, binary=False)
_table = partial(_text, holds=Holds.ALL & ~Holds.MAPS)

GHCN_MONTH = rb"([A-Z]{2}[\w-]{9})(\d{4})(0[1-9]|1[0-2])([A-Z][A-Z\d]{3})"  # station, year, month and element
_GHCN_START = GHCN_MONTH + rb"(?:[ \d-]{4}\d[^\n]{3}){30}"
_LAS_START = rb"(?i)(\s*#[^\n]*\n)*+\s*~V"
_HEAD = 2**16  # bytes that are searched for a format's keywords


def _is_gxf(text: bytes) -> bool:
    return all(re.search(rb"(?im)^#%s\s*\n\s*\d" % key, text[:_HEAD]) for key in (b"POINTS", b"ROWS"))


def _is_jcamp(text: bytes) -> bool:
    if b"##" not in text[:80]:  # the first line is a label
        return False
    return re.search(rb"(?im)^\s*##\s*(XY ?DATA|XY ?POINTS|NTUPLES)\s*=", text[:_HEAD]) is not None


TABLE_FORMATS = (
    _table("csv", "Text table (CSV)", (".csv", ".txt", ".tsv", ".dat"), "_csv", writes=_SERIES, compares=True),
    _table("xyz", "List of points (XYZ)", (".xyz", ".txt", ".dat", ".csv"), "_xyz", writes=_GRID, compares=True),
    _text("matrix", "Matrix", (".csv",), "_matrix", writes=_GRID, holds=Holds.GAPS),
    _table("stations", "At the stations (CSV)", (".csv",), "_stations", writes=_GRID, in_place=True, compares=True),
)
TEXT_FORMATS = (
    _text("surfer", "Surfer ASCII", (".grd",), "_surfer", starts_with(SURFER_START), _GRID),
    _text("grass", "GRASS ASCII", (".asc",), "_grass", is_grass, written_as="esri"),
    _text("esri", "ESRI ASCII", (".asc",), "_esri", is_esri, _GRID),
    _text("gxf", "Geosoft GXF", (".gxf",), "_gxf", _is_gxf, _GRID),
    _table("las", "LAS well log", (".las",), "_las", starts_with(_LAS_START), _SERIES, in_place=True),
    _table("jcamp", "JCAMP-DX spectrum", (".jdx", ".dx"), "_jcamp", _is_jcamp, _SERIES, in_place=True),
    _text("ghcn", "GHCN-Daily", (".dly",), "_ghcn", starts_with(_GHCN_START), written_as="csv"),
)
