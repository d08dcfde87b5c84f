"""Which columns are signals, and in what order to offer them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._calendar import EPOCH_YEAR
from ..._errors import ReadError
from ..._units import SECONDS, unit_named
from ..._vocabulary import (
    CODE_NAME,
    CONFIDENCE_NAME,
    FLAG_NAME,
    HEADLINE_NAME,
    PACKET_NAME,
    SIDE_NAME,
    SPECTRUM_AXIS_NAME,
    in_words,
    is_counter_name,
    is_distance_name,
    is_time_name,
)
from .._extremes import extremes
from .._guess import Guess, listed, quoted
from .._shares import FIRST_ROWS, LARGEST_USABLE, MOSTLY
from ..fields import Column, Fields, Kind, Names, as_list
from ..time import Axis, is_date_part, share_moving, share_onward, wrapped_count
from ._draft import SeriesDraft

_RESTLESS = 0.5  # the share of rows on which codes would change, at most
_PROBED = 500  # values of a channel that show what it is
_MOST_PASSED = 4  # if so many channels are angles or switches, the record is about those
_AT_A_LEVEL = 0.01  # of its range: how near to a level a switch rests
_ALWAYS = 0.99  # the share of the time that it does so
_IN_STEP = 0.1  # of a step: what rounding does to a second copy of the times
_ENOUGH_ROWS = 12  # to tell a flag or a constant from a short signal
_FEWEST_COUNTED = 4  # steps of one, for a column with no counter's name to be one


def choose_channels(
    table: Fields, axis: Axis | None, wanted: object, taken: list[Column], apart: dict[Column, Column]
) -> tuple[dict[str, Column], Guess]:
    """The signal columns by name, the likeliest first.

    ``taken`` are columns in use as time or labels. ``apart`` maps those that keep other times to their time column.
    """
    free = [column for column in table.numeric if column not in taken and column not in apart]
    if not free:
        remedy = 'If the first column is the signal, set the time column to "none".'
        raise ReadError(f"The file has times but no column of values. {remedy}", parameter="time_column")
    reasons = {column: why_no_signal(column, axis) for column in free}
    allowed = [column for column in free if column.role != "other"]
    if not allowed and wanted is None:
        raise ReadError("Every column of numbers is left alone. Make one of them a signal.", parameter="roles")
    signals = [column for column in allowed if not reasons[column]]
    signals = signals or [column for column in allowed if reasons[column] != "a counter"] or allowed
    signals.sort(key=_is_beside_the_point)
    names = _names(table, signals)
    if wanted is not None:
        signals = _find(table, wanted, {name: column for column, name in names.items()})
    asked = [*signals, *(column for column in apart if column.role == "signal")]
    if stray := next((column for column in asked if column in apart), None):
        message = f"{quoted(stray.name)} has its own times. Set the time column to {quoted(apart[stray].name)}."
        raise ReadError(message, parameter="time_column")
    chosen = {names.get(column, column.name): column for column in signals}
    set_aside = [column for column in free if reasons[column] and column not in signals]
    words = [column for column in table.fields if column.kind is Kind.WORD and column.title and column not in taken]
    aside = [f"{quoted(column.name)} ({reasons[column]})" for column in set_aside]
    stamps = [one for one in table.fields if one.kind is Kind.STAMP and one not in taken and one not in apart]
    aside += [f"{quoted(column.name)} (a time)" for column in stamps]
    aside += [f"{quoted(column.name)} (text)" for column in words]
    text = f"Signals: {listed(list(map(quoted, chosen)))}."
    if aside:
        text += f" Set aside: {listed(aside)}."
    choices = tuple((name, name) for name in (names.get(column, column.name) for column in free))
    return chosen, Guess("channels", "Channels", tuple(chosen), text, choices)


def _is_beside_the_point(column: Column) -> bool:
    """Whether a column only goes with the measurements: their errors, say, or the depth in a core timed by age."""
    is_place = column.index == 0 and is_distance_name(column.title) and bool((np.diff(column.values) > 0).all())
    return is_place or re.search(SIDE_NAME, column.title) is not None


def _names(table: Fields, signals: list[Column]) -> dict[Column, str]:
    """Signals that the file does not name are ch1, ch2..."""
    used = {column.name for column in table.fields}
    names = {}
    for number, column in enumerate(signals, 1):
        nameless = column.name == f"column {column.index + 1}"
        numbered = f"ch{number}"
        names[column] = numbered if nameless and numbered not in used else column.name
    return names


def _find(table: Fields, wanted: object, signals: dict[str, Column]) -> list[Column]:
    if isinstance(wanted, str) and wanted not in {*signals, *table.names}:
        wanted = [name.strip() for name in wanted.split(",")]
    columns = []
    for each in as_list(wanted):
        if isinstance(each, str) and each in signals:
            columns.append(signals[each])
        else:
            columns += table.find(each, "channels")
    if not columns or any(column.kind is not Kind.NUMBER for column in columns):
        names = listed(list(map(quoted, table.names)), 20)
        raise ReadError(f"Choose one or more channels among the columns of numbers: {names}.", parameter="channels")
    return columns


def why_no_signal(column: Column, axis: Axis | None) -> str:
    """What a column is, in words, if it is no signal; else empty."""
    if column.role in ("signal", "other"):
        return "left alone" if column.role == "other" else ""
    values = column.values
    probe = values[:: 1 + values.size // _PROBED]
    whole = not np.any(probe % 1 > 0)
    if (whole and is_date_part(column) and not np.any(probe < 0)) or _is_time(column, axis):
        return "a time"
    if is_code(column):
        return "a flag or count"
    if _is_confidence(column):
        return "a confidence"
    if whole and _is_counter(column):
        return "a counter"
    if values.size >= _ENOUGH_ROWS:
        low, high = extremes(probe)
        if not low < high:
            least, greatest = extremes(values)
            if least == greatest:
                return "constant"
        may_be_flag = whole and not (low < 0 or high > 1)
        if may_be_flag and np.isin(values[np.isfinite(values)], (0, 1)).all():
            return "a flag"
    return ""


def is_named_as_no_signal(column: Column) -> bool:
    """Whether a column's name alone shows that it holds times, places along a line, counts or codes."""
    title = column.title
    along = (is_distance_name(title) and len(title) > 1) or re.search(SPECTRUM_AXIS_NAME, title) is not None
    return (
        along
        or is_time_name(title)
        or is_date_part(column)
        or is_counter_name(title)
        or is_code(column)
        or _is_confidence(column)
    )


def is_code(column: Column) -> bool:
    """Whether a column is named as flags or codes, and holds whole numbers."""
    probe = column.values[:: 1 + column.values.size // _PROBED]
    if np.any(probe % 1 > 0):
        return False
    if re.search(FLAG_NAME, column.title):
        return True
    # A converter's channel may be called "stimulus" too, but its values never rest.
    return (
        re.search(CODE_NAME, in_words(column.title)) is not None
        and share_moving(column.values[:FIRST_ROWS]) < _RESTLESS
    )


def _is_confidence(column: Column) -> bool:
    if not re.search(CONFIDENCE_NAME, in_words(column.title)):
        return False
    low, high = extremes(column.values)
    return 0 <= low <= high <= 1


def _is_time(column: Column, axis: Axis | None) -> bool:
    head = column.values[:FIRST_ROWS]
    rising = head.size > 2 and (share_onward(head) > MOSTLY or bool((head[1:] >= head[:-1]).all()))
    if not rising:
        return False
    counts_time = unit_named(re.sub(r"(?i)^gps[ _]?", "", column.title)) in SECONDS  # "Sekunden", "GPS week"
    if len(column.title) > 1 and (is_time_name(column.title) or counts_time):
        return True
    if axis is None:
        return False
    return _is_copy_of_axis(column, axis) or (axis.start is not None and _repeats_the_dates(column, axis, axis.start))


def _repeats_the_dates(column: Column, axis: Axis, start: np.datetime64) -> bool:
    """Whether a rising column has the axis' dates again: as a decimal year, or nameless, in seconds, hours or days."""
    head, times = column.values[:FIRST_ROWS], axis.times[:FIRST_ROWS]
    if not np.isfinite(times[0]):
        return False
    if not column.title and head.size >= _ENOUGH_ROWS and axis.unit == "s":
        for size in (SECONDS[unit] for unit in ("s", "min", "hour", "day")):
            if np.mean(np.abs(np.diff(head) * size - np.diff(times)) < _IN_STEP * np.diff(times)) > MOSTLY:
                return True
    first = start + np.timedelta64(int(times[0]), "M" if axis.unit == "month" else "s")
    year = EPOCH_YEAR + int(first.astype("datetime64[Y]").astype(np.int64))
    return bool(year <= head[0] < year + 1 and head[0] != head[-1])


def _is_copy_of_axis(column: Column, axis: Axis) -> bool:
    """Whether a column has the name, or the unit, of the time column, and keeps step with it."""
    own = axis.columns[0]
    if not own.title or own.kind is not Kind.NUMBER:
        return False
    same_time_unit = column.unit == own.unit and unit_named(own.unit) in SECONDS
    if column.title != own.title and not same_time_unit:
        return False
    steps, own_steps = np.diff(column.values[:FIRST_ROWS]), np.diff(own.values[:FIRST_ROWS])
    return bool(np.allclose(steps, own_steps, rtol=_IN_STEP, atol=0, equal_nan=True))


def _is_counter(column: Column) -> bool:
    values = column.values
    named = is_counter_name(column.title)
    steps = np.diff(values[:FIRST_ROWS])
    if named:
        steps = steps[np.isfinite(steps)]  # a footer's rows have no count
    fewest = 1 if named else _FEWEST_COUNTED
    if steps.size >= fewest and max(np.mean(steps == 1), np.mean(steps == -1)) > MOSTLY:
        return named or wrapped_count(values) is not None or bool((np.abs(np.diff(values)) == 1).mean() > MOSTLY)
    if re.search(PACKET_NAME, column.title) and steps.size and np.mean(steps > 0) > MOSTLY:
        return True
    may_stride = steps.size >= _ENOUGH_ROWS and re.search(r"(?i)iter|loop|count|tick|seq", column.title)
    if may_stride and steps[0] > 0 and np.mean(steps == steps[0]) > MOSTLY:
        return True
    return wrapped_count(values) is not None


def select_channels(record: SeriesDraft, wanted: Names | None, usual: Sequence[str] | None = None) -> SeriesDraft:
    """Keep the wanted channels of a record whose channels are not a table's columns."""
    known = {str(number): name for number, name in enumerate(record.channels, 1)}
    known |= {name: name for name in record.channels}
    if isinstance(wanted, str) and wanted not in known:
        wanted = wanted.split(",")
    keys = list(usual or record.channels) if wanted is None else as_list(wanted)
    names = tuple(known.get(str(key).strip(), "") for key in keys)
    if not names or not all(names):
        choices = listed(list(map(quoted, record.channels)))
        raise ReadError(f"There is no channel {quoted(str(wanted))}. Choose from {choices}.", parameter="channels")
    text = f"Signals: {listed(list(map(quoted, names)))}."
    guess = Guess("channels", "Channels", names, text, tuple((name, name) for name in record.channels))
    return replace(record, channels={name: record.channels[name] for name in names}, guesses=(*record.guesses, guess))


def likeliest_first(channels: Mapping[str, Floats], angles: Mapping[str, float]) -> list[str]:
    """The channels in the file's order, except that a measured quantity leads, not a direction or a switch."""
    names = list(channels)
    first = next((name for name in names if re.fullmatch(HEADLINE_NAME, name)), None)
    if first is None:
        measured = (name for name in names[:_MOST_PASSED] if name not in angles and not _is_switch(channels[name]))
        first = next(measured, names[0])
    return [first, *(name for name in names if name != first)]


def _is_switch(values: Floats) -> bool:
    """Whether a channel rests at one or two levels, as a trigger or a push button does. Rain may rest at zero."""
    probe = values[:: 1 + values.size // _PROBED]
    probe = probe[np.isfinite(probe)]
    low, high = extremes(probe)
    if probe.size < _PROBED / 2 or not 0 < high - low < LARGEST_USABLE:
        return False
    near = _AT_A_LEVEL * (high - low)
    if np.mean(np.minimum(probe - low, high - probe) < near) > _ALWAYS:
        return True
    rest = np.median(probe)
    return bool(abs(rest) > high - low and np.mean(np.abs(probe - rest) < near) > MOSTLY)
