"""``pyfilters inspect``: say how files are read."""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats
from .._units import counted, format_frequency, format_number
from ..data import Grid, Note, Series
from ..files import column_roles, open_recording
from ._console import Commands, ProgressBar, attempt, printable
from ._input import STANDARD, add_overrides, as_flags, flag_for, flag_hints, open_data, overrides, subject_of

_EXAMPLES = """examples:
  pyfilters inspect ecg.csv
  pyfilters inspect logger.txt --separator tab --day-first yes
  pyfilters inspect heights.csv --kind grid --spacing 10 --unit m"""
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 8
_MOST_READ = 2**24  # values of an EDF or SEG-Y file; of a longer one, only the start is shown
_DIGITS = 9  # of the least and greatest values: enough to tell map coordinates apart


def add_inspect(commands: Commands) -> None:
    parser = commands.add_parser(
        "inspect",
        help="say how a file is read",
        usage="pyfilters inspect FILE... [options]",
        description="Show what is found in each file, and each guess beside the option that overrules it.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help="series or grids; - for standard input")
    add_overrides(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    keywords = overrides(options)
    return max(attempt(subject_of(name), partial(_inspect, name, keywords)) for name in options.files)


def _inspect(name: str, keywords: dict[str, Any]) -> None:
    with flag_hints(), ProgressBar():
        recording = None if name == STANDARD else open_recording(Path(name), keywords)
        if recording is not None and recording.samples * len(recording.names) <= _MOST_READ:
            recording = None
        data = recording.head if recording else open_data(name, keywords)
    headline, *contents = _grid_lines(data) if isinstance(data, Grid) else _series_lines(data)
    if recording is not None:
        start, headline = headline, _series_headline(recording.head, recording.samples, len(recording.names))
        contents[:0] = ["", f"Only its start was read. What follows is of that: {start}."]
    guessed = {guess.text for guess in data.guesses}
    notes = [f"  {note}{_other_readings(note)}" for note in data.notes if note not in guessed]
    guesses = _table([(flag_for(guess.keyword), guess.text) for guess in data.guesses])
    lines = [f"{subject_of(name)}: {headline}", *contents, ""]
    if columns := column_roles(data):
        numbered = [(str(number), name, role) for number, (name, role) in enumerate(columns, 1)]
        lines += ["Columns, and the role of each (--roles):", *_table(numbered), ""]
    lines += ["Guesses, and the options that overrule them:", *guesses, ""]
    if notes:
        lines += ["Notes:", *notes, ""]
    for line in lines:
        print(printable(line))


def _other_readings(note: str) -> str:
    if not isinstance(note, Note):
        return ""
    return "".join(f" {label}: {as_flags(keywords)}" for label, keywords in note.alternatives)


def _series_headline(series: Series, samples: int, channels: int) -> str:
    if series.fs is None:
        rate = "no stated rate"
    elif series.unit == "s":
        rate = format_frequency(series.fs, "s")
    else:
        rate = f"{format_number(series.fs)} per {series.unit or 'unit'}"
    return f"a series of {counted(samples, 'sample')} at {rate}, in {counted(channels, 'channel')}"


def _series_lines(series: Series) -> Iterator[str]:
    yield _series_headline(series, series.time.size, len(series.channels))
    yield ""
    rows = [(name, series.channel_units.get(name, ""), *_extent(values)) for name, values in series.channels.items()]
    yield from _table([("Channel", "Unit", "Minimum", "Maximum", "Missing"), *rows])
    yield ""
    header, preview = series.preview(_PREVIEW_ROWS)
    yield from _table([row[:_PREVIEW_COLUMNS] for row in (header, *preview)])


def _grid_lines(grid: Grid) -> Iterator[str]:
    yield f"a grid of {len(grid.x):,} × {len(grid.y):,} nodes"
    yield ""
    steps = [format_number(step) for step in grid.spacing] if grid.spacing else ["not stated"] * 2
    rows = [("", "Unit", "Minimum", "Maximum", "Blank", "Spacing")]
    for name, unit, values, step in zip("xy", grid.units, (grid.x, grid.y), steps, strict=True):
        low, high, _ = _extent(values)
        rows.append((name, unit or "", low, high, "", step))
    rows.append((grid.name, grid.value_unit, *_extent(grid.values), ""))
    yield from _table(rows)


def _extent(values: Floats) -> tuple[str, str, str]:
    """The least and the greatest value, and how many are missing."""
    known = values[~np.isnan(values)]
    missing = f"{values.size - known.size:,}"
    if not known.size:
        return "", "", missing
    return format_number(float(known.min()), _DIGITS), format_number(float(known.max()), _DIGITS), missing


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
