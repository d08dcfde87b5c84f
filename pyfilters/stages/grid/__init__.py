"""Two-dimensional filters."""

from ._along_time import AlongTime, along_time, along_time_types
from ._base import BaseGridStage, GridStage
from ._box import TanhBox
from ._continuation import Continuation
from ._derivatives import GridDerivative, TiltAngle, TotalGradient
from ._fans import Fan, VelocityFan
from ._lowpass import ENDLESS, GridFilter
from ._multipliers import Combination, Gain, Gains, Multiplier, PlaneGain, in_turn
from ._pole import ReduceToPole
from ._radial import ButterworthRadial, GaussianRadial, TanhRadial
from ._registry import GRID_STAGE_TYPES

__all__ = [
    "ENDLESS",
    "GRID_STAGE_TYPES",
    "AlongTime",
    "BaseGridStage",
    "ButterworthRadial",
    "Combination",
    "Continuation",
    "Fan",
    "Gain",
    "Gains",
    "GaussianRadial",
    "GridDerivative",
    "GridFilter",
    "GridStage",
    "Multiplier",
    "PlaneGain",
    "ReduceToPole",
    "TanhBox",
    "TanhRadial",
    "TiltAngle",
    "TotalGradient",
    "VelocityFan",
    "along_time",
    "along_time_types",
    "in_turn",
]
