"""Numbers that stand for missing values."""

import re
from collections.abc import Iterable
from numbers import Real

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import counted, format_number
from .._extremes import extremes
from .._guess import Guess, listed, quoted

_NINES = (
    r"-9(\.9+)?|-?9{2,}(\.9+|\.25)?|-?9{3,}0|-9{2,}00|-?8{4,}(\.8+)?|-7{4,}"
    r"|-32767|-32768|32767|65535|-6999|-?7999|-?2147483648"
)
_ROUND_NEGATIVE = r"-[1-9]0*"
_HUGE = 1e19  # overloads and fill values such as 9.9e37 and 1e20
_MOST_CODES = 3  # at each end of a column's range
_FEWEST_LEVELS = 4  # distinct values: more than a square wave has
_MANY_LEVELS = 20  # enough to show the usual step between them
_VALUES_SEEN = 5000  # in search of those levels
_OVERLOAD = 1e6  # times the largest value, for a huge number to be no part of the data
# How far beyond the other values a code must lie.
_LONE_GAP = 3  # times their range, for nines that come only once
_ROUND_GAP = 1.5  # times their range, for a round number such as −500
_BLATANT_LEVELS = 10  # steps between their levels, for a usual code that is the only negative value
_LEAP_LEVELS = 20  # the same, for a round number
_LEAP = 3  # times the signal's own mean step: a jump to a code
_SMALLEST_ROUND = -100  # round numbers nearer to zero are often measured
_FEWEST_REPEATS = 3  # a value may come twice by chance
_OFTEN_MEASURED = (-99, 9999)  # between these, even a run of nines may well be a value


def blank_missing(channels: dict[str, Floats], missing: object, stated: frozenset[float]) -> Guess:
    """Put NaN for the codes in ``missing``, or for those that the data show up; say which they were.

    ``stated`` holds the codes that the file's header names.
    """
    if missing is None:
        codes = {name: _codes_in(values, stated) for name, values in channels.items()}
        proven = {code for found in codes.values() for code in found}
        if proven:
            codes = {name: _codes_in(values, stated, proven) for name, values in channels.items()}
    else:
        codes = dict.fromkeys(channels, _given(missing))
    counts: dict[float, dict[str, int]] = {}
    for name, values in channels.items():
        for code in codes[name]:
            hits = values == code
            count = np.count_nonzero(hits)
            if count:
                values[hits] = np.nan
                counts.setdefault(code, {})[name] = int(count)
    told = [
        f"{format_number(code, 12)} ({counted(sum(found.values()), 'value')} in {listed(list(map(quoted, found)), 3)})"
        for code, found in counts.items()
    ]
    text = f"Taken to mean missing: {'; '.join(told)}." if told else "No number is taken to mean missing."
    used = counts if missing is None else _given(missing)
    return Guess("missing", "Missing-value codes", tuple(used), text)


def _given(missing: object) -> list[float]:
    if missing is False:
        return []
    codes = list(missing) if isinstance(missing, Iterable) else [missing]
    if not all(isinstance(code, Real) for code in codes) or isinstance(missing, str) or missing is True:
        message = f"The missing-value codes are {missing!r}. Give numbers, such as [-9999], or an empty list for none."
        raise ReadError(message, parameter="missing")
    return [float(code) for code in codes]  # type: ignore[arg-type]


def _codes_in(values: Floats, stated: frozenset[float], proven: set[float] | None = None) -> list[float]:
    """Extreme values that look like codes and stand apart from the rest. ``proven`` ones did so in another column."""
    known = stated | (proven or set())
    sure = [code for code in sorted(stated) if _holds_everywhere(code, stated)]
    suspects: list[float] = []
    rest, found_last = values, False
    ends = extremes(rest)
    for turn in range(2 * _MOST_CODES):
        value = ends[turn % 2]  # the lowest and the highest by turns
        if value in known or _looks_like_code(value):
            suspects.append(value)
            rest = rest[rest != value]
            ends = extremes(rest)
        elif turn and not found_last:
            break  # both ends are data
        found_last = value in suspects
    if not suspects:
        return sure
    rest = rest[np.isfinite(rest)]
    # The innermost suspects are judged first. One that is data joins the rest, and widens its range.
    codes = sure
    for value in reversed(suspects):
        if value in stated or _stands_apart(value, values, rest, proven=value in known):
            codes.append(value)
        else:
            rest = np.append(rest, value)
    return codes


def _holds_everywhere(code: float, stated: frozenset[float]) -> bool:
    """Whether a stated code is missing even amid the data. One of several, such as 99, may be for one column only."""
    return len(stated) == 1 or _is_blatant(code) or 0 < abs(code) < 1 / _HUGE


def _is_blatant(code: float) -> bool:
    """Whether a number is one of the usual codes, and a long one: 99 or −9 are often measured."""
    low, high = _OFTEN_MEASURED
    return re.fullmatch(_NINES, f"{code:.12g}") is not None and not low < code < high


def _looks_like_code(value: float) -> bool:
    return abs(value) > _HUGE or re.fullmatch(f"{_NINES}|{_ROUND_NEGATIVE}", f"{value:.12g}") is not None


def _stands_apart(code: float, values: Floats, rest: Floats, *, proven: bool) -> bool:
    """Whether a value at one end of a channel is too far from the ``rest`` to be measured."""
    if not rest.size:
        return proven or _is_blatant(code)
    low, high = float(rest.min()), float(rest.max())
    if abs(code) > _HUGE:
        return abs(code) > _OVERLOAD * max(-low, high)
    gap, spread = max(low - code, code - high), high - low
    if gap <= 0:
        return False
    only_negative = code < 0 <= low
    if proven and (gap > spread / 2 or only_negative):
        return True
    levels = np.unique(rest[:: 1 + rest.size // _VALUES_SEEN])
    if _is_blatant(code):
        return gap > spread / 2 or (only_negative and gap > _BLATANT_LEVELS * spread / levels.size)
    if levels.size < _FEWEST_LEVELS:
        return False
    count = int(np.count_nonzero(values == code))
    repeated = count >= _FEWEST_REPEATS
    if re.fullmatch(_NINES, f"{code:.12g}"):
        least_gap = _LONE_GAP * spread if count == 1 else spread
        return gap > least_gap or (only_negative and repeated)
    if repeated and code <= _SMALLEST_ROUND and gap > _ROUND_GAP * spread:
        return True  # spikes would not all have one round height
    return repeated and only_negative and levels.size > _MANY_LEVELS and _is_jumped_to(code, values, gap, levels)


def _is_jumped_to(code: float, values: Floats, gap: float, levels: Floats) -> bool:
    """Whether the only negative value of a column is reached by leaps, not by the signal's own steps."""
    hits = values == code
    steps = np.abs(np.diff(values))
    known = np.isfinite(steps)
    edges = steps[known & (hits[1:] != hits[:-1])]
    within = steps[known & ~hits[1:] & ~hits[:-1]]
    leaps = edges.size > 0 and within.size > 0 and np.median(edges) > _LEAP * within.mean()
    return bool(leaps or gap > _LEAP_LEVELS * np.median(np.diff(levels)))
