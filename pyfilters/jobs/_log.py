"""The table of what was done to each of several files."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields

from .._units import counted, format_number
from ..data import Grid, Series
from ..design import Design, GridDesign
from ..files import csv_cell


@dataclass(frozen=True)
class Entry:
    """One row. The names of the fields are the columns' titles."""

    file: str
    outcome: str  # "filtered" or "failed"
    result: str = ""  # the name of the file that was written
    data: str = ""
    channels: str = ""
    filter: str = ""
    remarks: str = ""  # the cause of a failure; else warnings, and what was repaired


def failure(file: str, cause: str) -> Entry:
    return Entry(file, "failed", remarks=cause)


def success(
    file: str,
    result: str,
    data: Series | Grid,
    channels: Iterable[str],
    design: Design | GridDesign,
    remarks: list[str],
) -> Entry:
    unit = design.unit if isinstance(design, Design) else design.units[0]
    stages = ", then ".join(stage.describe(unit) for stage in design.stages if not stage.muted)
    return Entry(file, "filtered", result, _size(data), ", ".join(channels), stages or "none", " ".join(remarks))


def log_table(entries: Iterable[Entry]) -> bytes:
    """CSV, with the mark that makes Excel read it as UTF-8."""
    rows = [[field.name for field in fields(Entry)], *map(astuple, entries)]
    lines = [",".join(csv_cell(cell, ",") for cell in row) + "\n" for row in rows]
    return "".join(lines).encode("utf-8-sig")


def _size(data: Series | Grid) -> str:
    if isinstance(data, Grid):
        return f"{data.x.size:,} × {data.y.size:,} nodes"
    samples = counted(data.time.size, "sample")
    if data.fs is None or data.unit == "sample":
        return samples
    rate = format_number(data.fs, 7)
    if data.unit == "s":
        return f"{samples} at {rate} Hz"
    return f"{samples}, {rate} per {data.unit or 'unit'}"
