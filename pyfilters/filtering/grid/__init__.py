"""Running a two-dimensional filter over a grid: its plane, its blanks and its borders. Also gridding points."""

from ._kernels import chain_kernels, kernel_multiplier
from ._prepared import PreparedGrid
from ._sphere import Sphere
from ._values import level_and_fill

__all__ = [
    "PreparedGrid",
    "Sphere",
    "chain_kernels",
    "kernel_multiplier",
    "level_and_fill",
]
