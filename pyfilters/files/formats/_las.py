"""LAS well logs, which list their curves and units in a section of their own, and may wrap each depth's values."""

import re
from dataclasses import replace

from ...data import Series
from .._options import Options
from ..text import Heading, Table, find_table
from ._csv import write_like_table

_WRAPPED = rb"(?im)^(\s*WRAP *\. +)YES"
_NULL = rb"(?im)^\s*NULL *\.\S* +([-+]?\d+\.?\d*(?:e[-+]?\d+)?)"


def read(text: bytes, options: Options) -> Table:
    marker = re.search(rb"(?im)^[ \t]*~A.*\n", text)
    head = text[: marker.end()] if marker else b""
    heading = _curves(head)
    if not heading.names:
        return find_table(text, options)
    if re.search(_WRAPPED, head):
        text = re.sub(_WRAPPED, rb"\1NO ", head) + _unwrapped(text[len(head) :], len(heading.names))
    if options.skip_lines is None:
        options = replace(options, skip_lines=head.count(b"\n"))
    table = find_table(text, options, heading)
    null = re.search(_NULL, head)
    return replace(table, header=replace(table.header, codes=frozenset([float(null[1])] if null else [])))


def _curves(head: bytes) -> Heading:
    section = re.search(rb"(?im)^[ \t]*~C.*\n([^~]*)", head)
    curves = re.findall(r"(?m)^[ \t]*([^#\s.]+)[^.\n]*\.([^\s:]*)", section[1].decode()) if section else []
    if curves and curves[0][1].upper() == "F":  # the depth is in feet, not degrees Fahrenheit
        curves[0] = curves[0][0], "ft"
    return Heading([f"{name} ({unit})" if unit else name for name, unit in curves], [unit for _, unit in curves])


def _unwrapped(rows: bytes, width: int) -> bytes:
    cells = re.sub(rb"#.*", b"", rows).split()
    return b"".join(b" ".join(cells[first : first + width]) + b"\n" for first in range(0, len(cells), width))


def write_series(series: Series) -> bytes:
    return write_like_table(series)
