"""Files that do not have one row to a line, or that name their columns elsewhere, rewritten as plain tables."""

import re

import numpy as np

from .._errors import ReadError
from ._cells import is_plain_number
from ._numbers import format_numbers

_LONG_LINE = 15_000
_HEAD = 2**16


def as_table(data: bytes) -> bytes:
    """The text as a table. Most files are one already, and are not copied."""
    if re.match(rb"(?i)(\s*#[^\n]*\n)*+\s*~V", data[:_HEAD]):
        return _well_log(data)
    if data.startswith(b"##") and (marker := re.search(rb"(?m)^##XYDATA= *\(X\+\+\(Y\.\.Y\)\).*\n", data[:_HEAD])):
        return _spectrum(data[: marker.start()].decode(), data[marker.end() :].partition(b"##")[0].decode())
    if len(data) >= _LONG_LINE and data.find(b"\n", 0, -2) < 0:
        return _row_vector(data)
    return data


def _row_vector(data: bytes) -> bytes:
    separator = next((mark for mark in (b"\t", b";", b", ", b" ") if mark in data[:200].strip()), b",")
    return (re.sub(rb" +", b"\n", data) if separator == b" " else data.replace(separator, b"\n")).lstrip()


def _well_log(data: bytes) -> bytes:
    """LAS lists its curves and their units in a section of their own, and may wrap each depth over several lines."""
    marker = re.search(rb"(?im)^[ \t]*~A.*", data)
    head = data[: marker.start()] if marker else b""
    section = re.search(rb"(?im)^[ \t]*~C.*\n([^~]*)", head)
    curves = re.findall(rb"(?m)^[ \t]*([^#\s.]+)[^.\n]*\.([^\s:]*)", section[1]) if section else []
    if not marker or not curves:
        return data
    if curves[0][1].upper() == b"F":
        curves[0] = (curves[0][0], b"ft")
    names = b"  ".join(name + b" (" + unit + b")" if unit else name for name, unit in curves)
    rows = data[marker.end() :]
    if re.search(rb"(?im)^\s*WRAP *\. +YES", head):
        cells = re.sub(rb"#.*", b"", rows).split()
        rows = b"".join(b"\n" + b" ".join(cells[at : at + len(curves)]) for at in range(0, len(cells), len(curves)))
    return head + names + rows


def _spectrum(head: str, rows: str) -> bytes:
    """JCAMP-DX writes an x and then several scaled values to a line; the header says where they lie."""
    labels = {key.upper(): text.strip() for key, text in re.findall(r"(?m)^##(\w+) *=([^$\n]*)", head)}
    lines = (re.sub(r"(?<=[\d.])(?=[-+])|,", " ", line.partition("$$")[0]) for line in rows.splitlines())
    cells = [cell for line in lines for cell in line.split()[1:]]
    settings = [labels.get("FIRSTX", ""), labels.get("LASTX", ""), labels.get("YFACTOR", "1")]
    readable = all(is_plain_number(cell) and "," not in cell for cell in cells + settings)
    if not readable or labels.get("NPOINTS") != str(len(cells)) or max(abs(float(one)) for one in settings) > 1e100:
        message = "This JCAMP-DX spectrum is compressed or incomplete. Export it as CSV, and open that."
        raise ReadError(message, parameter="source")
    first, last, factor = map(float, settings)
    x, y = np.linspace(first, last, len(cells)), [float(cell) * factor for cell in cells]
    names = f"x ({labels.get('XUNITS', '').lower()})\t{labels.get('YUNITS', 'y').lower()}"
    table = map("\t".join, zip(format_numbers(x), format_numbers(np.array(y)), strict=True))
    return (head + "\n".join([names, *table, ""])).encode()
