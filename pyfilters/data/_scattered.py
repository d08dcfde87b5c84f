"""The surface of least curvature through scattered points. Their positions are counted in nodes.

It is the thin plate that spans blanks. Here nearly every node is free, so the plate is solved on whole arrays.
"""

import numpy as np
from numpy.typing import NDArray

from .._arrays import Flags, Floats, Indices
from .._progress import report_progress
from ._plane import plane_through

Singles = NDArray[np.float32]  # twice as quick, and ample for what is left once the plane is out

TENSION = 0.003  # the weight of slope against curvature, which stops overshoot across wide blanks
_COARSEST = 8  # nodes a side
_ROUNDS = 3  # of moving the nodes that are nearest the points and relaxing the rest
_WORK = 3_000_000  # node updates for each round, spent on a number of iterations within these limits:
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 7, 40
_CONVERGED = 1e-10  # of the first residual's square; single precision gives no more


def surface_through(columns: Floats, rows: Floats, values: Floats, shape: tuple[int, int]) -> Floats:
    """A grid of this shape that passes through the values, or among them where several lie nearest the same node."""
    plane = plane_through(columns, rows, values)
    rest = values - plane.at(columns, rows)
    scale = np.abs(rest).max() or 1.0
    surface = scale * _plate(columns, rows, rest / scale, shape, TENSION).astype(np.float64)
    plane.add_to(surface)
    return surface


def bilinear(grid: Floats | Singles, columns: Floats, rows: Floats) -> Floats:
    """A grid's values at positions inside it. A blank node spoils only the positions that give it some weight."""
    height, width = grid.shape
    left = np.minimum(columns.astype(np.intp), width - 2)
    below = np.minimum(rows.astype(np.intp), height - 2)
    across, up = columns - left, rows - below
    flat, corner = grid.ravel(), below * width + left
    lower = _between(flat[corner], flat[corner + 1], across)
    upper = _between(flat[corner + width], flat[corner + width + 1], across)
    return _between(lower, upper, up)


def within_reach(columns: Floats, rows: Floats, shape: tuple[int, int], reach: tuple[float, float]) -> Flags:
    """The nodes in an ellipse of half-axes ``reach`` round any point's nearest node, and those of any point's cell."""
    height, width = shape
    marked = np.zeros(shape, bool)
    marked.ravel()[_nearest(columns, rows, width)] = True
    index = np.arange(height, dtype=np.int32)[:, None]
    far = np.int32(2**30)
    from_below = index - np.maximum.accumulate(np.where(marked, index, -far))
    from_above = np.minimum.accumulate(np.where(marked, index, far)[::-1])[::-1] - index
    in_column = np.minimum(from_below, from_above)
    near = in_column <= min(int(reach[1]), height)
    for shift in range(1, min(int(reach[0]), width - 1) + 1):
        close = in_column <= min(int(reach[1] * np.sqrt(1 - (shift / reach[0]) ** 2)), height)
        near[:, shift:] |= close[:, :-shift]
        near[:, :-shift] |= close[:, shift:]
    for row in (np.floor(rows), np.ceil(rows)):
        for column in (np.floor(columns), np.ceil(columns)):
            near.ravel()[_nearest(column, row, width)] = True
    return near


def _between(first: Floats | Singles, second: Floats | Singles, share: Floats) -> Floats:
    mixed = np.asarray(first + share * (second - first), dtype=np.float64)
    if np.isnan(mixed).any():
        return np.where(share == 0, first, np.where(share == 1, second, mixed))
    return mixed


def _nearest(columns: Floats, rows: Floats, width: int) -> Indices:
    return (rows + 0.5).astype(np.intp) * width + (columns + 0.5).astype(np.intp)


def _plate(columns: Floats, rows: Floats, values: Floats, shape: tuple[int, int], tension: float) -> Singles:
    """The plate on every second node gives the starting guess, so that each level has only fine detail to settle."""
    height, width = shape
    if max(shape) <= _COARSEST:
        plate = np.zeros(shape, np.float32)
    else:
        coarse = _plate(columns / 2, rows / 2, values, (height // 2 + 1, width // 2 + 1), 4 * tension)
        plate = np.ascontiguousarray(_with_midpoints(_with_midpoints(coarse.T).T)[:height, :width])
    held, owner = _owners(_nearest(columns, rows, width), plate.size)
    counts = np.bincount(owner)
    iterations = min(max(_WORK // plate.size, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
    for done in range(_ROUNDS):
        report_progress("Gridding", done / _ROUNDS)
        # Moving a node by the misfit at its points allows for their lying to one side of it.
        misfit = values - bilinear(plate, columns, rows)
        plate.ravel()[held] += np.bincount(owner, misfit) / counts
        _relax(plate, held, tension, iterations)
    return plate


def _owners(nodes: Indices, size: int) -> tuple[Indices, Indices]:
    """The distinct nodes, and which of them each point has. It is ``np.unique`` without the sorting."""
    used = np.zeros(size, bool)
    used[nodes] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1)[nodes]


def _with_midpoints(coarse: Singles) -> Singles:
    """A row between every two, on the cubic through the four nearest."""
    ends = np.pad(coarse, [(1, 1), (0, 0)], mode="reflect", reflect_type="odd")
    fine = np.empty((2 * len(coarse) - 1, coarse.shape[1]), np.float32)
    fine[::2] = coarse
    fine[1::2] = (9 * (ends[1:-2] + ends[2:-1]) - ends[:-3] - ends[3:]) / 16
    return fine


def _relax(plate: Singles, held: Indices, tension: float, iterations: int) -> None:
    """Move all but the held nodes towards least energy, in place, by conjugate gradients."""
    residual = -_forces(plate, held, tension)
    direction = residual.copy()
    size = start = float(np.vdot(residual, residual))
    for _ in range(iterations):
        if size <= _CONVERGED * start:
            break
        change = _forces(direction, held, tension)
        stiffness = float(np.vdot(direction, change))
        if stiffness <= 0:  # only round-off is left
            break
        step = size / stiffness
        change *= step
        residual -= change
        plate += np.multiply(direction, step, out=change)
        size, previous = float(np.vdot(residual, residual)), size
        direction *= size / previous
        direction += residual


def _forces(plate: Singles, held: Indices, tension: float) -> Singles:
    """The gradient of the energy at each free node. No difference reaches past a border, so the plate is free there."""
    slope_x, slope_y = np.diff(plate, axis=1), np.diff(plate, axis=0)
    bend_x, bend_y = np.diff(slope_x, axis=1), np.diff(slope_y, axis=0)
    twist = np.diff(slope_x, axis=0)
    slope_x *= tension
    slope_y *= tension
    twist *= 2
    _spread(bend_x.T, slope_x.T)
    _spread(twist, slope_x)
    _spread(bend_y, slope_y)
    forces = np.zeros_like(plate)
    _spread(slope_x.T, forces.T)
    _spread(slope_y, forces)
    forces.ravel()[held] = 0
    return forces


def _spread(differences: Singles, total: Singles) -> None:
    """Add each difference between rows to the later row and take it from the earlier: the transpose of ``np.diff``."""
    total[1:] += differences
    total[:-1] -= differences
