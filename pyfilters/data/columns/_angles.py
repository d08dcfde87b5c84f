"""Which channels are directions or phases that wrap, and so must be filtered on the circle."""

import math
import re
from collections.abc import Mapping
from numbers import Real

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import format_number
from ..._vocabulary import DIRECTION_NAME, PHASE_NAME, in_words
from .._extremes import extremes
from .._guess import Guess, listed, quoted
from ..fields import Angles, as_list

_DEGREES, _RADIANS = 360.0, 2 * math.pi  # in a turn
_TURN_OF_UNIT = {
    r"(?i)°t?|deg(ree)?s?(_?t(rue)?|[ _]?(from )?(true|north|n))?|grad": _DEGREES,
    r"(?i)rad(ian)?s?": _RADIANS,
}
_OVERSHOOT = 0.002  # of a turn: π is written as 3.142
_NEAR = 0.15  # of a turn: a phase that wraps jumps by a whole turn, less at most this
_NEAR_UNNAMED = 0.03  # with no name or unit to go by, it must all but touch both ends of its range
_MOST_HALF_TURNS = 0.02  # the share of steps of about half a turn; noise that fills the range has many
_FEWEST_LEVELS = 12  # a square wave also jumps from one end of its range to the other
_PROBED = 2000  # values, for a quick look at a channel
_HALF_TURN = 0.5  # a longer step is shorter the other way round


def find_angles(
    channels: Mapping[str, Floats], units: Mapping[str, str], wanted: Angles | None
) -> tuple[dict[str, float], Guess]:
    """The full turn of each channel that is an angle, and the guess that says so."""
    if wanted is None:
        turns = {name: _guessed_turn(name, units.get(name, ""), values) for name, values in channels.items()}
        angles = {name: turn for name, turn in turns.items() if turn}
    else:
        angles = _given(wanted, channels, units)
    told = [f"{quoted(name)} (a turn is {format_number(turn, 5)})" for name, turn in angles.items()]
    text = "No channel is taken for an angle."
    if told:
        text = f"Filtered on the circle, as angles that wrap: {listed(told)}."
    return angles, Guess("angles", "Angles", tuple(angles), text)


def _given(wanted: object, channels: Mapping[str, Floats], units: Mapping[str, str]) -> dict[str, float]:
    angles = {}
    for name, turn in _pairs(wanted, channels).items():
        if name not in channels:
            choices = listed(list(map(quoted, channels)))
            raise ReadError(f"There is no channel {quoted(str(name))}. Choose from {choices}.", parameter="angles")
        if turn is None:
            turn = _unit_turn(units.get(name, "")) or _likelier_turn(channels[name])
        if not isinstance(turn, Real) or not 0 < float(turn) < math.inf:
            message = f"A full turn of {quoted(name)} is {turn!r}. Give a number, such as 360."
            raise ReadError(message, parameter="angles")
        angles[name] = float(turn)
    return angles


def _pairs(wanted: object, channels: Mapping[str, Floats]) -> Mapping[str, object]:
    """Each name with its turn, or None: from a mapping, a list, True or False, or text such as "wind, phase=6.28"."""
    if isinstance(wanted, Mapping):
        return wanted
    if isinstance(wanted, str) and wanted not in channels:
        if wanted.lower() == "none":
            return {}
        separator = ";" if ";" in wanted else ","
        items = wanted.split(separator)
        found = [re.fullmatch(r"\s*(.*?)\s*(?:=\s*(\d+\.?\d*)\s*)?", item, re.DOTALL) for item in items]
        return {match[1]: match[2] and float(match[2]) for match in found if match}
    if isinstance(wanted, bool):
        return dict.fromkeys(channels) if wanted else {}
    return dict.fromkeys(map(str, as_list(wanted)))


def _unit_turn(unit: str) -> float | None:
    return next((turn for pattern, turn in _TURN_OF_UNIT.items() if re.fullmatch(pattern, unit)), None)


def _likelier_turn(values: Floats) -> float:
    low, high = extremes(values)
    return _RADIANS if max(-low, high) <= _RADIANS * (1 + _OVERSHOOT) else _DEGREES


def _guessed_turn(name: str, unit: str, values: Floats) -> float | None:
    """The full turn of a channel that is seen to wrap; None for any other."""
    stated = _unit_turn(unit)
    if unit and not stated:
        return None
    words = in_words(name)
    direction, phase = re.search(DIRECTION_NAME, words), re.search(PHASE_NAME, words)
    if not (stated or direction or phase) and not _may_wrap(values[:: 1 + values.size // _PROBED]):
        return None
    low, high = extremes(values)
    turn = stated or _likelier_turn(values)
    if not _within_a_turn(low, high, turn) or high - low <= turn / 2:
        return None
    present = values[np.isfinite(values)]
    steps = np.abs(np.diff(present)) / turn
    if direction:  # the wind may swing any way between two readings
        return turn if (steps > _HALF_TURN).any() else None
    near = _NEAR if stated or phase else _NEAR_UNNAMED
    wraps = high - low >= (1 - near) * turn and (steps > 1 - _NEAR).any()
    orderly = bool(stated) or np.mean(np.abs(steps - _HALF_TURN) < _NEAR) <= _MOST_HALF_TURNS
    if wraps and orderly and np.unique(present[:_PROBED]).size >= _FEWEST_LEVELS:
        return turn
    return None


def _may_wrap(probe: Floats) -> bool:
    """A quick look at a few of a channel's values, which spares most channels a closer one."""
    low, high = extremes(probe)
    return any(_within_a_turn(low, high, turn) and high - low > (1 - _NEAR) * turn for turn in (_DEGREES, _RADIANS))


def _within_a_turn(low: float, high: float, turn: float) -> bool:
    """Whether values keep to 0 and a whole turn, or to half a turn either way."""
    margin = _OVERSHOOT * turn
    return any(start - margin <= low and high <= start + turn + margin for start in (0, -turn / 2))
