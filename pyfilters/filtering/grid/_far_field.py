"""The plane that an anomaly dies away to, beyond the borders."""

import numpy as np

from ..._arrays import Floats
from ...data import Plane

_FALL = 3  # far off, the gravity of a mass and the field of a dipole both fall as this power of distance
# The share of the outward slopes' power that the fit may leave unexplained: it is trusted wholly below the first, and
# not at all above the second. One source leaves under 0.002. Pieces of 13 real maps left 0.13 or more.
_GOOD_MISFIT, _BAD_MISFIT = 0.02, 0.06
_FEWEST_NODES = 8  # a side


def far_plane(values: Floats) -> Plane:
    """Zero, unless the borders show the field of sources inside the grid still dying away.

    Then the plane through the borders lies short of the true one, and a continuation would carry that error inwards.
    Such a field f, less its plane, obeys Euler's equation (r − r₀) · ∇f = −3 f, which is fitted along the borders.
    """
    height, width = values.shape
    if min(height, width) < _FEWEST_NODES:
        return Plane()
    along_row, along_column = np.arange(1, width - 1), np.arange(2, height - 2)
    rows = np.concatenate([np.repeat([1, height - 2], len(along_row)), along_column, along_column])
    columns = np.concatenate([along_row, along_row, np.repeat([1, width - 2], len(along_column))])
    slope_x = (values[rows, columns + 1] - values[rows, columns - 1]) / 2
    slope_y = (values[rows + 1, columns] - values[rows - 1, columns]) / 2
    middle_x, middle_y = (width - 1) / 2, (height - 1) / 2
    x, y = columns - middle_x, rows - middle_y
    outward = x * slope_x + y * slope_y
    size = np.abs(outward).max()
    if size == 0:
        return Plane()

    # Unknown: a constant, the plane's two slopes, and the source's place. Scaling keeps the columns comparable.
    terms = np.column_stack([np.full(len(x), _FALL), (_FALL + 1) * x, (_FALL + 1) * y, slope_x / size, slope_y / size])
    known = (outward + _FALL * values[rows, columns]) / size
    solution = np.linalg.lstsq(terms, known)[0]
    constant, rise_x, rise_y, source_x, source_y = solution
    if abs(source_x) > middle_x or abs(source_y) > middle_y:
        return Plane()
    misfit = np.mean((terms @ solution - known) ** 2) / np.mean((outward / size) ** 2)
    scale = size * float(np.interp(misfit, [_GOOD_MISFIT, _BAD_MISFIT], [1, 0]))
    level = constant + (source_x * rise_x + source_y * rise_y) / _FALL
    return Plane(scale * (level - rise_x * middle_x - rise_y * middle_y), scale * rise_x, scale * rise_y)
