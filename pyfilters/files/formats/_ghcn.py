"""GHCN-Daily: a line for each month of each element, with 31 values of five characters and three flags each."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import counted
from ...data import Dates, Guess, doubt
from .._loaded import Signals
from .._options import Options
from ._text_formats import GHCN_MONTH

_FIRST_VALUE, _DAY_WIDTH, _VALUE_WIDTH = 21, 8, 5
_QUALITY_FLAG = 6  # its place among a day's characters; blank if the value passed every check
_MISSING = b"-9999"


def read(text: bytes, options: Options) -> Signals:
    days: dict[str, dict[int, float]] = {}  # each element's values, by the days since 1970
    stations, months = set(), []
    failed = 0
    for number, line in enumerate(text.splitlines(), 1):
        head = re.match(GHCN_MONTH, line)
        if head is None:
            if line.strip():
                raise ReadError(f"Line {number:,} is not a line of GHCN-Daily. Remove it.", parameter="source")
            continue
        station, year, month, element = (part.decode() for part in head.groups())
        stations.add(station)
        months.append(np.datetime64(f"{year}-{month}"))
        values = days.setdefault(element, {})
        for day, value, flagged in _values(line, months[-1]):
            failed += flagged
            if not flagged or options.flagged is not False:
                values[day] = value
    if len(stations) > 1:
        raise ReadError(f"The file holds {len(stations):,} stations. Keep one in it.", parameter="source")
    dates = np.arange(min(months), max(months) + 1, dtype="datetime64[D]")
    channels = {element: _on_days(values, dates) for element, values in days.items()}
    signals = Signals(channels, dates=dates, time_name="date")
    return _with_flags(signals, failed, options.flagged) if failed else signals


def _values(line: bytes, month: np.datetime64) -> Iterator[tuple[int, float, bool]]:
    """Each day since 1970 that has a value, the value, and whether it failed a quality check."""
    days = np.arange(month, month + 1, dtype="datetime64[D]").astype(np.int64).tolist()
    for day, start in zip(days, itertools.count(_FIRST_VALUE, _DAY_WIDTH), strict=False):
        cell = line[start : start + _VALUE_WIDTH]
        if len(cell) == _VALUE_WIDTH and cell != _MISSING and re.fullmatch(rb" *-?\d+", cell):
            yield day, float(cell), bool(line[start + _QUALITY_FLAG :][:1].strip())


def _on_days(values: dict[int, float], dates: Dates) -> Floats:
    placed = np.full(dates.size, np.nan)
    placed[np.array(list(values), np.intp) - dates[:1].astype(np.intp)] = list(values.values())
    return placed


def _with_flags(signals: Signals, count: int, flagged: bool | None) -> Signals:
    kept = flagged is not False
    verb = "Kept" if kept else "Dropped"
    text = f"{verb} {counted(count, 'value')} that the file flags as failing a quality check."
    guess = Guess("flagged", "Flagged values", kept, text, (("Keep them", True), ("Drop them", False)))
    if flagged is not None:
        return replace(signals, guesses=(guess,))
    warning = doubt(
        f"The file flags {counted(count, 'value')} as failing a quality check.", ("Drop them", {"flagged": False})
    )
    return replace(signals, guesses=(guess,), warnings=(warning,))
