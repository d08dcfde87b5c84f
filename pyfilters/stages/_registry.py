"""Every one-dimensional stage by its key in a document, in the order in which the page offers them."""

from ._base import Stage
from ._sech import SechNotch
from ._tanh import Tanh

_STAGES: tuple[type[Stage], ...] = (Tanh, SechNotch)
STAGE_TYPES: dict[str, type[Stage]] = {stage.type: stage for stage in _STAGES}
