"""Stamps that cannot be true: one that lost a digit, or that of a clock which was reset for a moment."""

from dataclasses import replace

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._units import counted
from .._guess import Guess
from .._notes import Alternative, Note, NoteKind
from .._shares import MOSTLY
from ..fields import Fields, Overrules
from ._axis import Axis
from ._numeric_axis import numeric_axis
from ._steps import share_onward

_MOST = 0.01  # of the rows; more are a part of the record
_KEEP: Alternative = ("Trust that stamp", {"drop_impossible": False})
_FEWEST_ROWS = 12
_FAR = 10  # usual steps beyond the rest, for a row amid them; their spans, for one at an end of the table


def impossible_rows(times: Floats, *, strict: bool = False) -> Indices:
    """The few rows whose stamps lie far outside the record. ``strict`` adds any that alone break the order."""
    if times.size < _FEWEST_ROWS:
        return np.empty(0, np.intp)
    most = max(2, int(_MOST * times.size))
    in_order = bool((times[1:] >= times[:-1]).all())
    ordered = times if in_order else np.sort(times[np.isfinite(times)])
    core = ordered[most:-most]
    if core.size < 2 or core[0] == core[-1]:
        return np.empty(0, np.intp)
    span = core[-1] - core[0]
    strays = _beyond(times, ordered, most, _FAR * span)
    if not in_order and share_onward(times) > MOSTLY and np.count_nonzero(np.diff(ordered) == 0) <= most:
        far = _beyond(times, ordered, most, _FAR * span / core.size)
        others = np.setdiff1d(np.arange(times.size), far, assume_unique=True)
        strays = np.union1d(strays, far[(far > others[0]) & (far < others[-1])])
    return np.union1d(strays, _out_of_line(times)) if strict else strays


def _beyond(times: Floats, ordered: Floats, most: int, gap: float) -> Indices:
    """The rows among the ``most`` earliest and latest that a ``gap`` parts from the rest."""
    low = np.flatnonzero(np.diff(ordered[: most + 1]) > gap)
    high = np.flatnonzero(np.diff(ordered[-most - 1 :]) > gap)
    if not low.size and not high.size:
        return low
    first = ordered[low[-1] + 1] if low.size else -np.inf
    last = ordered[high[0] - most - 1] if high.size else np.inf
    return np.flatnonzero((times < first) | (times > last))


def _out_of_line(times: Floats) -> Indices:
    """The rows that are not between their neighbours, although those are in order."""
    onward = times * np.sign(np.nanmedian(np.diff(times)))
    before, own, after = onward[:-2], onward[1:-1], onward[2:]
    odd = (before < after) & ((own < before) | (own > after))
    # Beside a row that is one step out of place, the next seems so too.
    return 1 + np.flatnonzero(odd & ~np.append(False, odd[:-1]))


def without_impossible(table: Fields, axis: Axis, options: Overrules) -> tuple[Axis, Flags | None]:
    """The axis with a note of the rows that are left out, and which are kept; None if all are."""
    drop = options.drop_impossible
    strays = impossible_rows(axis.times, strict=bool(drop)) if drop is not False else np.empty(0, np.intp)
    if drop is None and not strays.size:
        return axis, None
    kept = np.ones(axis.times.size, bool)
    kept[strays] = False
    text = "No row is left out for its stamp."
    if strays.size:
        column = axis.columns[0]
        if len(axis.columns) == 1 and any(guess.keyword == "time_unit" for guess in axis.guesses):
            # What the numbers count shows in their range, which a stray had widened.
            mended = replace(column, values=np.where(kept, column.values, np.nan))
            axis = replace(numeric_axis(mended, options.time_unit), columns=[column])
        rows = f"{counted(strays.size, 'row')} with an impossible stamp"
        text = "Rows with an impossible stamp are left out."
        note = f"Left out {rows} (first: line {table.body.line_number(int(strays[0])):,})."
        axis = replace(axis, notes=(*axis.notes, Note(note, NoteKind.ASSUMPTION, [_KEEP])))
    guess = Guess(
        "drop_impossible", "Impossible stamps", drop is not False, text, (("Leave out", True), ("Keep", False))
    )
    return replace(axis, guesses=(*axis.guesses, guess)), kept if strays.size else None
