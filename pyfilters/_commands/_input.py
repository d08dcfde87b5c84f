"""Designs and data named on the command line, and the flags that overrule the reader's guesses."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._errors import FilterError, ReadError
from ..data import ChoiceNeeded, Grid, Series, marks_as_typed, parse_option
from ..files import LAYOUTS, read_data

STANDARD = "-"

# Title, then keyword: (placeholder, help).
_OVERRIDES = {
    "reading any file (each is guessed if left out)": {
        "kind": ("KIND", "series or grid"),
        "encoding": ("NAME", "such as utf-8, utf-16 or cp1252"),
        "separator": ("MARK", "comma, semicolon, tab, space or one character; or several, as in space+comma"),
        "decimal": ("MARK", "point or comma"),
        "skip_lines": ("N", "lines above the table and its names"),
        "header": ("yes|no", "whether the columns have names"),
        "names_line": ("N", "the line that holds the names, or 0 for none"),
        "first_line": ("N", "the line of the first row"),
        "roles": ("PAIRS", "time, signal, group or other, or x, y and value, such as 'id=group; 3=other'"),
        "column_names": ("PAIRS", "new names for columns, such as '1=time; 2=level'"),
        "column_units": ("PAIRS", "their units, such as 'time=ms; 2=m'"),
        "sheet": ("NAME", "the sheet of a workbook"),
        "member": ("NAME", "the file within an archive"),
        "variable": ("NAME", "the array to read, in a file that holds several"),
        "group": ("NAME", "the set of channels to read, where they differ in rate or place"),
        "partial": ("yes|no", "whether to read the whole part of a binary file that is cut short"),
        "missing": ("CODES", "numbers that mean missing, such as '-99.9; -9999', or none"),
        "unit": ("UNIT", "of time or distance, such as s, day, m or degree"),
    },
    "reading a series": {
        "fs": ("RATE", "samples per unit, such as 250 or 1/30"),
        "channels": ("NAMES", "names or numbers from 1, with commas between"),
        "time_column": ("NAMES", "the column or columns that give the time, or none"),
        "time_unit": ("UNIT", "what the time column counts, such as ms"),
        "group_column": ("NAME", "the column that tells tracks, stations or subjects apart, or none"),
        "hold": ("yes|no", "whether each value holds until the next row"),
        "drop_impossible": ("yes|no", "whether to leave out rows whose stamps cannot be true"),
        "day_first": ("yes|no|year", "how to read dates such as 01/02/03"),
        "angles": ("NAMES", "channels that are directions or phases, such as 'wind, phase=6.2832', or none"),
        "even": ("yes|no", "whether the samples are even although their stamps are not"),
        "flagged": ("yes|no", "whether to keep values that failed the file's own quality check"),
        "layout": ("LAYOUT", f"one of {', '.join(LAYOUTS)}"),
    },
    "reading a grid": {
        "spacing": ("DX[,DY]", "the distance between nodes"),
        "max_distance": ("D", "for scattered stations: how far from them the grid reaches"),
        "format": ("FORMAT", "xyz, matrix, surfer, esri, grass or gxf"),
        "x_column": ("NAME", "a name, or a number from 1"),
        "y_column": ("NAME", "a name, or a number from 1"),
        "value_column": ("NAME", "a name, or a number from 1"),
    },
}
_KEYWORDS = [keyword for group in _OVERRIDES.values() for keyword in group]


def flag_for(keyword: str) -> str:
    """The flag of a reader keyword. "--format" is kept for what is written."""
    return "--grid-format" if keyword == "format" else "--" + keyword.replace("_", "-")


def add_design(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "design", metavar="DESIGN", help="a link in quotes, or a JSON file saved from the app; - for standard input"
    )


def add_overrides(parser: argparse.ArgumentParser) -> None:
    for title, keywords in _OVERRIDES.items():
        group = parser.add_argument_group(title)
        for keyword, (placeholder, meaning) in keywords.items():
            group.add_argument(flag_for(keyword), dest=f"read_{keyword}", metavar=placeholder, help=meaning)


def overrides(options: argparse.Namespace) -> dict[str, Any]:
    """The reader's keywords that were given as flags."""
    typed = {keyword: getattr(options, f"read_{keyword}") for keyword in _KEYWORDS}
    with flag_hints():
        return {keyword: parse_option(keyword, text) for keyword, text in typed.items() if text is not None}


@contextmanager
def flag_hints() -> Iterator[None]:
    """Add to an error the flag that would mend it."""
    try:
        yield
    except FilterError as error:
        if isinstance(error, ChoiceNeeded) and error.guess.choices:
            flag = flag_for(error.guess.keyword)
            choices = [f"{flag} {_typed(value)}" for _, value in error.guess.choices]
            error.add_note(f"Use {' or '.join(choices)}.")
        elif error.parameter in _KEYWORDS and error.stage is None:
            error.add_note(f"The option is {flag_for(str(error.parameter))}.")
        raise


def as_flags(keywords: dict[str, Any]) -> str:
    """Reader keywords as they are typed on the command line."""
    return " ".join(
        f"{flag_for(keyword)}={_typed(value, keyword)}" for keyword, value in keywords.items() if value is not None
    )


def _typed(value: object, keyword: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if keyword == "separator":
        value = marks_as_typed(value)
    elif isinstance(value, tuple | list):
        value = "; ".join(map(str, value))
    return shlex.quote(str(value))


def subject_of(name: str) -> str:
    return "standard input" if name == STANDARD else name


def open_data(name: str, keywords: dict[str, Any]) -> Series | Grid:
    source = standard_input() if name == STANDARD else Path(name)
    return read_data(source, **keywords)


def standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise ReadError('"-" reads standard input, but nothing is piped in. Name a file instead.')
    return sys.stdin.buffer.read()
