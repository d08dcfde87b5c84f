"""Filling blank nodes with a surface of least curvature, so that the filter meets no step or kink round them."""

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._progress import report_progress
from ...data import TENSION

# The fill makes the weighted squares of these differences least: each is {(row, column) offset: coefficient}.
_CURVATURES = (
    (1.0, {(0, 0): 1, (0, 1): -2, (0, 2): 1}),
    (1.0, {(0, 0): 1, (1, 0): -2, (2, 0): 1}),
    (2.0, {(0, 0): 1, (0, 1): -1, (1, 0): -1, (1, 1): 1}),
)
_SLOPES = ({(0, 0): 1, (0, 1): -1}, {(0, 0): 1, (1, 0): -1})
# Each level is solved within the sum of these steps from the data; further out, the coarser fill is smooth enough.
_BAND_STEPS = (1, 2, 4, 5)
_COARSEST = 24  # nodes a side
_STRIP_NODES = 2**20
_OVERLAP = 16  # rows
_WORK = 250_000  # node updates for each level, spent on a number of iterations within these limits:
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 20, 200
_CONVERGED = 1e-16  # of the first residual's square


def fill_blanks(values: Floats, blank: Flags, tension: float = TENSION) -> None:
    """Span the blanks with a thin plate under slight tension, in place. ``values`` must be 0 at the blanks.

    A grid of half the size is filled first and gives the starting guess, so wide blanks take few iterations.
    """
    if not blank.any():
        return
    window = _span(blank), _span(blank.T)
    values, blank = values[window], blank[window]
    if max(values.shape) > _COARSEST:
        counts = _block_sums(~blank)
        coarse = _block_sums(values) / np.maximum(counts, 1)
        fill_blanks(coarse, counts == 0, 4 * tension)
        guess = _double(_double(coarse.T).T)
        np.copyto(values, guess[: values.shape[0], : values.shape[1]], where=blank)
        blank = blank & _near(~blank)
    height = max(_STRIP_NODES // values.shape[1], 4 * _OVERLAP)
    for top in range(0, len(values), height):
        _relax_rows(values, blank, slice(max(top - _OVERLAP, 0), top + height), tension)


def _relax_rows(values: Floats, blank: Flags, rows: slice, tension: float) -> None:
    """Solving a large grid in overlapping strips bounds the memory, which is 300 bytes for each free node."""
    free = np.zeros_like(blank)
    free[rows] = blank[rows]
    if free.any():
        window = _span(free)
        _relax(values[window], free[window], tension)


def _span(flags: Flags) -> slice:
    """The rows from the first flag to the last, and the two on each side that the plate is clamped to."""
    found = np.flatnonzero(flags.any(axis=1))
    return slice(max(found[0] - 2, 0), found[-1] + 3)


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
        for step in _BAND_STEPS:
            lines[step:] |= lines[:-step]
            lines[:-step] |= lines[step:]
    return near


def _stiffness(shape: tuple[int, ...], rows: Indices, columns: Indices, tension: float) -> tuple[Indices, Floats]:
    """The offsets of a node's neighbours in the flattened grid, and their coefficients as [offset, node].

    A difference that would reach past a border is left out, so the plate is free there.
    """
    neighbours = [(row, column) for row in range(-2, 3) for column in range(-2, 3) if abs(row) + abs(column) <= 2]
    offsets = sorted({row * shape[1] + column for row, column in neighbours})
    coefficients = np.zeros((len(offsets), len(rows)))
    for weight, difference in (*_CURVATURES, *((tension, slope) for slope in _SLOPES)):
        height, width = np.max(list(difference), axis=0)
        for (row, column), own in difference.items():
            top, left = rows - row, columns - column
            fits = (top >= 0) & (top + height < shape[0]) & (left >= 0) & (left + width < shape[1])
            for (other_row, other_column), other in difference.items():
                offset = (other_row - row) * shape[1] + other_column - column
                coefficients[offsets.index(offset)] += weight * own * other * fits
    return np.array(offsets, np.intp), coefficients


def _relax(values: Floats, free: Flags, tension: float) -> None:
    """Move the free nodes towards least energy, in place, by conjugate gradients."""
    slack = 2 * values.shape[1] + 2  # keeps every neighbour inside the buffer
    buffer, nodes = np.pad(values.ravel(), slack), slack + np.flatnonzero(free)
    rows, columns = np.nonzero(free)
    offsets, coefficients = _stiffness(values.shape, rows, columns, tension)
    neighbours = offsets[:, None] + nodes

    def forces() -> Floats:
        return np.einsum("ij,ij->j", coefficients, buffer[neighbours])

    residual = -forces()
    direction, moved = residual.copy(), np.zeros(len(nodes))
    size = start = residual @ residual
    buffer[:] = 0
    iterations = min(max(_WORK // len(nodes), _FEWEST_ITERATIONS), _MOST_ITERATIONS)
    for iteration in range(iterations):
        if size <= _CONVERGED * start:
            break
        report_progress("Filling blanks", iteration / iterations)
        buffer[nodes] = direction
        change = forces()
        step = size / (direction @ change)
        moved += step * direction
        residual -= step * change
        size, previous = residual @ residual, size
        direction = residual + size / previous * direction
    values[free] += moved
