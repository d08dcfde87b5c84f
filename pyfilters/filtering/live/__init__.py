"""A chain as a small processor runs it: one sample at a time, in floating or fixed point."""

from ._blocks import (
    FEED_HEADROOM,
    LIMIT_FRACTION,
    Absolute,
    Affine,
    Block,
    Cascade,
    Convolution,
    Hampel,
    Limits,
    Trapezoid,
    WindowMedian,
    WindowRms,
)
from ._program import FixedPoint, Program, more_bits, runs_live
from ._skipping import skipping
from ._words import Q15, Q31, full_scale_for, telling_frequencies, with_level_kept, with_zeros_kept, word_bits

__all__ = [
    "FEED_HEADROOM",
    "LIMIT_FRACTION",
    "Q15",
    "Q31",
    "Absolute",
    "Affine",
    "Block",
    "Cascade",
    "Convolution",
    "FixedPoint",
    "Hampel",
    "Limits",
    "Program",
    "Trapezoid",
    "WindowMedian",
    "WindowRms",
    "full_scale_for",
    "more_bits",
    "runs_live",
    "skipping",
    "telling_frequencies",
    "with_level_kept",
    "with_zeros_kept",
    "word_bits",
]
