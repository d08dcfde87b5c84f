"""Filling blank nodes with a surface of least curvature, so that the filter meets no step or kink round them."""

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._progress import report_progress

# The fill makes the weighted squares of these differences least: each is {(row, column) offset: coefficient}.
_CURVATURES = (
    (1.0, {(0, 0): 1, (0, 1): -2, (0, 2): 1}),
    (1.0, {(0, 0): 1, (1, 0): -2, (2, 0): 1}),
    (2.0, {(0, 0): 1, (0, 1): -1, (1, 0): -1, (1, 1): 1}),
)
_SLOPES = ({(0, 0): 1, (0, 1): -1}, {(0, 0): 1, (1, 0): -1})
_TENSION = 0.003  # the weight of slope against curvature, which stops overshoot across wide blanks
_BAND = 12  # nodes from the data within which each level is solved; further out, the coarser fill is smooth enough
_COARSEST = 24  # nodes a side
_WORK = 3_000_000  # node updates for each level, spent on between 25 and 400 iterations


def fill_blanks(values: Floats, blank: Flags, tension: float = _TENSION) -> Floats:
    """A copy of ``values``, which are 0 at the blanks, with a thin plate under slight tension spanning the blanks.

    A grid of half the size is filled first and gives the starting guess, so wide blanks take few iterations.
    """
    if not blank.any():
        return values
    if max(values.shape) <= _COARSEST:
        return _relax(values, blank, tension)
    counts = _block_sums(~blank)
    coarse = fill_blanks(_block_sums(values) / np.maximum(counts, 1), counts == 0, 4 * tension)
    guess = _double(_double(coarse).T).T[: values.shape[0], : values.shape[1]]
    return _relax(np.where(blank, guess, values), blank & _near(~blank), tension)


def _block_sums(values: Floats | Flags) -> Floats:
    even = np.pad(values.astype(np.float64), [(0, size % 2) for size in values.shape])
    return even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]


def _double(values: Floats) -> Floats:
    """Twice as many rows, by linear interpolation between the centres of blocks."""
    padded = np.pad(values, [(1, 1), (0, 0)], mode="edge")
    fine = np.empty((2 * len(values), values.shape[1]))
    fine[::2] = 0.75 * values + 0.25 * padded[:-2]
    fine[1::2] = 0.75 * values + 0.25 * padded[2:]
    return fine


def _near(known: Flags) -> Flags:
    near = known.copy()
    for lines in (near, near.T):
        for _ in range(_BAND):
            lines[1:] |= lines[:-1].copy()
            lines[:-1] |= lines[1:].copy()
    return near


def _stiffness(shape: tuple[int, ...], rows: Indices, columns: Indices, tension: float) -> dict[int, Floats]:
    """For each node, the coefficient of its neighbour at each offset in the flattened grid.

    A difference that would reach past a border is left out, so the plate is free there.
    """
    stiffness: dict[int, Floats] = {}
    for weight, difference in (*_CURVATURES, *((tension, slope) for slope in _SLOPES)):
        height, width = np.max(list(difference), axis=0)
        for (row, column), own in difference.items():
            top, left = rows - row, columns - column
            fits = (top >= 0) & (top + height < shape[0]) & (left >= 0) & (left + width < shape[1])
            for (other_row, other_column), other in difference.items():
                offset = (other_row - row) * shape[1] + other_column - column
                stiffness[offset] = stiffness.get(offset, 0.0) + weight * own * other * fits
    return stiffness


def _relax(values: Floats, free: Flags, tension: float) -> Floats:
    """Move the free nodes towards least energy, by conjugate gradients."""
    stiffness = _stiffness(values.shape, *np.nonzero(free), tension)
    nodes = np.flatnonzero(free)
    slack = 2 * values.shape[1] + 2  # keeps every offset inside the buffer
    buffer = np.pad(values.ravel(), slack)

    def forces() -> Floats:
        total = np.zeros(len(nodes))
        for offset, coefficients in stiffness.items():
            total += coefficients * buffer[slack + offset :].take(nodes)
        return total

    residual = -forces()
    direction, moved = residual.copy(), np.zeros(len(nodes))
    size = start = residual @ residual
    buffer[:] = 0
    iterations = min(max(_WORK // len(nodes), 25), 400)
    for iteration in range(iterations):
        if size <= 1e-20 * start:
            break
        report_progress("Filling blanks", iteration / iterations)
        buffer[slack:][nodes] = direction
        change = forces()
        step = size / (direction @ change)
        moved += step * direction
        residual -= step * change
        size, previous = residual @ residual, size
        direction = residual + size / previous * direction
    filled = values.copy()
    filled[free] += moved
    return filled
