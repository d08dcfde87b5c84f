"""Every two-dimensional stage by its key in a document, in the order that the page offers them."""

from ._base import GridStage
from ._box import TanhBox
from ._radial import ButterworthRadial, GaussianRadial, TanhRadial

_STAGES: tuple[type[GridStage], ...] = (TanhRadial, TanhBox, GaussianRadial, ButterworthRadial)

GRID_STAGE_TYPES = {stage.type: stage for stage in _STAGES}
