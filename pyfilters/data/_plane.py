"""A plane over a grid's nodes, and its fit to scattered values."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Floats

SINGULAR = 1e-12  # of the larger moment; nodes that lie on one line fix only one slope


@dataclass(frozen=True)
class Plane:
    """A plane by its value at the first node and its rise from node to node."""

    level: float = 0.0
    slope_x: float = 0.0
    slope_y: float = 0.0

    def __add__(self, other: "Plane") -> "Plane":
        return Plane(self.level + other.level, self.slope_x + other.slope_x, self.slope_y + other.slope_y)

    def at(self, columns: Floats, rows: Floats) -> Floats:
        """The plane's values at positions that are counted in nodes, and broadcast together."""
        return self.level + self.slope_x * columns + self.slope_y * rows

    def add_to(self, values: Floats, scale: float = 1.0) -> None:
        """Add ``scale`` times the plane to ``values``, in place."""
        # A derivative's plane has no slope, and each pass over a large grid counts.
        if self.level or self.slope_y:
            values += scale * (self.level + self.slope_y * np.arange(len(values)))[:, None]
        if self.slope_x:
            values += scale * self.slope_x * np.arange(values.shape[1])

    def from_node(self, column: int, row: int) -> "Plane":
        """The same plane for a grid whose first node is that one."""
        return Plane(self.level + self.slope_x * column + self.slope_y * row, self.slope_x, self.slope_y)


def plane_through(columns: Floats, rows: Floats, values: Floats) -> Plane:
    """The least-squares plane through values at any positions, which are counted in nodes."""
    centre_x, centre_y, mean = columns.mean(), rows.mean(), values.mean()
    offsets = np.stack([columns - centre_x, rows - centre_y])
    slope_x, slope_y = np.linalg.lstsq(offsets @ offsets.T, offsets @ (values - mean), rcond=SINGULAR)[0]
    return Plane(mean - slope_x * centre_x - slope_y * centre_y, slope_x, slope_y)
