"""How a column's values step from row to row."""

import numpy as np

from ..._arrays import Floats
from .._shares import FIRST_ROWS, MOSTLY

_FEWEST_MOVING = 0.3  # the share of steps that must be other than zero, for a column to advance at all
_EVEN_WITHIN = 0.35  # of the usual step, which admits coarse stamps
_MOSTLY_EVEN = 0.8  # the share of steps that must be so close to it
NEARLY_ALL = 0.98  # of the steps of a column that has no name to vouch for it
_FEWEST_COUNTS = 8  # rows, to show that a counter starts again
_COUNTS_SEEN, _OFTEN_BY_ONE = 200, 0.7  # a quick look: among so many rows, this share of the steps must be one
_LEAST_BY_ONE = 0.5  # the share of a counter's steps that are one; the others are lost samples


def share_moving(times: Floats) -> float:
    """The share of steps that are not zero."""
    return float(np.mean(times[1:] != times[:-1]))


def share_onward(times: Floats) -> float:
    """The share of steps that go the usual way, up or down."""
    up = int(np.count_nonzero(times[1:] > times[:-1]))
    down = int(np.count_nonzero(times[1:] < times[:-1]))
    if up + down <= _FEWEST_MOVING * (times.size - 1):
        return 0.0
    return max(up, down) / max(up + down, 1)


def steps_evenly(times: Floats) -> bool:
    head = times[:FIRST_ROWS]
    steps = np.abs(np.diff(head[np.isfinite(head)]))
    if steps.size < (head.size - 1) / 2:
        return False
    usual = np.median(steps)
    even = np.mean(np.abs(steps - usual) <= _EVEN_WITHIN * usual) > _MOSTLY_EVEN
    return bool(even) and share_onward(times) > NEARLY_ALL


def counts_by_one(values: Floats) -> bool:
    steps = np.abs(np.diff(values[:FIRST_ROWS]))
    return bool(np.mean(steps == 1) >= _LEAST_BY_ONE and values[0] % 1 == 0)


def wrapped_count(values: Floats) -> Floats | None:
    """A counter that starts again at a fixed number, unwound; None if the values are no such thing."""
    if values.size < _FEWEST_COUNTS or np.mean(np.diff(values[:_COUNTS_SEEN]) == 1) < _OFTEN_BY_ONE:
        return None
    if not (np.diff(values) < 0).any():
        return None
    steps = np.diff(values) % (values.max() - values.min() + 1)
    if np.mean(steps == 1) <= MOSTLY or not (steps >= 1).all():
        return None
    return np.append(0, np.cumsum(steps))
