"""One-dimensional filters. Each is a frozen description in physical units, which knows no sampling rate."""

from ._base import Stage
from ._sech import SechNotch
from ._tanh import Tanh

__all__ = ["SechNotch", "Stage", "Tanh"]
