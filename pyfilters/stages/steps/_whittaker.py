"""Whittaker's smoother: the curve z that minimises Σ w (y − z)² + λ Σ (Δ²z)², in NumPy alone.

See Eilers, P. H. C. (2003), A perfect smoother, Analytical Chemistry 75, 3631–3636. The normal equations have five
diagonals. They are solved by cyclic reduction on 2×2 blocks, so the loops are over halvings and not over samples.
"""

import math

import numpy as np

from ..._arrays import Floats

_STIFFEST = 1e8  # the equations' condition number is 16 λ, so this leaves six digits at worst
_DAMPING = 1e-14  # times λ: just above rounding, so that a long stretch with no weight stays solvable
_WINDOW = 2**14  # knots solved at once: they stay in the processor's cache
_OVERLAP = 30  # times λ^¼; a knot's influence falls by e every √2 λ^¼ knots, so by 1e9 over this
_DENSE = 8  # blocks; fewer are quicker to solve as one small matrix


class Whittaker:
    """Fits curves of one stiffness λ to records of one length, each fit starting from the last.

    A curve too stiff to solve for at every sample is solved at evenly spaced knots, and is straight between them.
    The knots are then at least 50 times closer than the length λ^¼ over which the curve can bend.
    """

    def __init__(self, length: int, stiffness: float) -> None:
        spacing = min(length, math.ceil((stiffness / _STIFFEST) ** 0.25))
        self._length = length
        self._penalty = min(stiffness / spacing**3, _STIFFEST * spacing)
        self._overlap = math.ceil(_OVERLAP * min(stiffness, _STIFFEST) ** 0.25)
        along = np.arange(spacing) / spacing
        self._shares = np.array([1 - along, along])  # of the knot before a sample, and of the knot after it
        self._knots = np.zeros(math.ceil(length / spacing) + 1)

    def fit(self, values: Floats, weights: Floats) -> Floats:
        """The curve at every sample. Where the weight is zero, the value does not count but must be finite."""
        before, after = self._shares
        damping = _DAMPING * self._penalty
        diagonal = self._at_knots(weights, before**2, after**2)
        diagonal += damping
        targets = self._at_knots(weights * values, before, after)
        targets += damping * self._knots
        neighbours = self._between_knots(weights, before * after)
        for start in range(0, len(targets), _WINDOW):
            first = max(0, start - self._overlap)
            stop = start + _WINDOW + self._overlap
            solved = _solve(diagonal[first:stop], neighbours[first : stop - 1], targets[first:stop], self._penalty)
            self._knots[start : start + _WINDOW] = solved[start - first :][:_WINDOW]
        curve = np.outer(np.diff(self._knots), after)
        curve += self._knots[:-1, None]
        return curve.ravel()[: self._length]

    def _at_knots(self, values: Floats, before: Floats, after: Floats) -> Floats:
        sums = np.append(self._between_knots(values, before), 0.0)
        sums[1:] += self._between_knots(values, after)
        return sums

    def _between_knots(self, values: Floats, shares: Floats) -> Floats:
        """The sum of the values from each knot to the next, each times its share."""
        if len(shares) == 1:
            return values * shares
        whole = len(values) - len(values) % len(shares)
        sums = values[:whole].reshape(-1, len(shares)) @ shares
        rest = values[whole:]
        return np.append(sums, rest @ shares[: len(rest)]) if len(rest) else sums


def _solve(diagonal: Floats, neighbours: Floats, targets: Floats, penalty: float) -> Floats:
    """Solve (T + penalty DᵀD) z = targets, where T is symmetric and tridiagonal and D takes second differences."""
    count = len(targets)
    bands = np.zeros((4, count + count % 2))  # the diagonal, the two above it, and the targets
    bands[0, count:] = 1
    bands[0, :count], bands[1, : count - 1], bands[3, :count] = diagonal, neighbours, targets
    for band, offset, product in ((0, 0, 1), (0, 1, 4), (0, 2, 1), (1, 0, -2), (1, 1, -2), (2, 0, 1)):
        bands[band, offset : offset + count - 2] += product * penalty
    even, odd = bands[:, ::2], bands[:, 1::2]
    own = np.array([[even[0], even[1]], [even[1], odd[0]]])
    onward = np.array([[even[2], np.zeros_like(even[2])], [odd[1], odd[2]]])
    solution = _reduce(own, onward, np.array([[even[3]], [odd[3]]]))
    return solution[:, 0].T.ravel()[:count]


def _reduce(own: Floats, onward: Floats, targets: Floats) -> Floats:
    """Solve a symmetric block-tridiagonal system by eliminating every other block. Blocks lie along the last axis.

    ``own`` holds the diagonal's blocks, and ``onward`` those that join each to the next; the last of them is zero.
    """
    count = own.shape[-1]
    if count <= _DENSE:
        return _solve_densely(own, onward, targets)
    dropped, inner = count // 2, (count - 1) // 2  # how many go, and how many of those have a block after them
    (a, b), (c, d) = own[..., 1::2]
    inverse = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    into, out_of = onward[..., : 2 * dropped : 2], onward[..., 1::2]
    # Each dropped unknown is alone − (before @ the previous one) − (after @ the next one).
    parts = _product(inverse, np.concatenate([into.swapaxes(0, 1), out_of, targets[..., 1::2]], axis=1))
    before, after, alone = parts[:, :2], parts[:, 2:4], parts[:, 4:]
    on_previous = _product(into, parts)
    on_next = _product(out_of.swapaxes(0, 1), parts[:, 2:])[..., :inner]

    own, targets = own[..., ::2].copy(), targets[..., ::2].copy()
    onward = np.zeros_like(own)
    own[..., :dropped] -= on_previous[:, :2]
    own[..., 1:] -= on_next[:, :2]
    onward[..., :dropped] -= on_previous[:, 2:4]
    targets[..., :dropped] -= on_previous[:, 4:]
    targets[..., 1:] -= on_next[:, 2:]
    kept = _reduce(own, onward, targets)

    solution = np.empty((2, 1, count))
    solution[..., ::2] = kept
    solution[..., 1::2] = alone - _product(before, kept[..., :dropped])
    solution[..., 1 : 2 * inner : 2] -= _product(after[..., :inner], kept[..., 1:])
    return solution


def _product(left: Floats, right: Floats) -> Floats:
    product: Floats = np.einsum("ijn,jkn->ikn", left, right)
    return product


def _solve_densely(own: Floats, onward: Floats, targets: Floats) -> Floats:
    count = own.shape[-1]
    blocks = np.arange(count)
    matrix = np.zeros((count, 2, count, 2))
    matrix[blocks, :, blocks] = own.transpose(2, 0, 1)
    matrix[blocks[:-1], :, blocks[1:]] = onward.transpose(2, 0, 1)[:-1]
    matrix[blocks[1:], :, blocks[:-1]] = onward.transpose(2, 1, 0)[:-1]
    solution = np.linalg.solve(matrix.reshape(2 * count, -1), targets[:, 0].T.ravel())
    return solution.reshape(count, 1, 2).T.astype(float, copy=False)
