"""Two-dimensional filters."""

from ._base import GridStage
from ._box import TanhBox
from ._radial import ButterworthRadial, GaussianRadial, TanhRadial

__all__ = ["ButterworthRadial", "GaussianRadial", "GridStage", "TanhBox", "TanhRadial"]
