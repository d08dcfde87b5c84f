"""Coefficients rounded as a small processor would hold them."""

import math

import numpy as np

from .._arrays import Floats
from ..filtering.live import with_level_kept, with_zeros_kept
from ..stages import Realization, Recursion, Weights


def rounded(realization: Realization, precision: str | int, *, keep_level: bool = False) -> Realization:
    """The same filter with coefficients of type "float32", or of so many bits in fixed point, sign included.

    To ``keep_level``, each numerator makes up for what rounding does to the gain for a constant.
    """
    if isinstance(realization, Weights):
        return Weights(_round(realization.taps, precision), realization.origin)
    if isinstance(realization, Recursion):
        bottoms = np.array([[1.0, *_round(row[3:], precision)[1:]] for row in realization.sos])
        sos = with_level_kept(realization.sos, bottoms) if keep_level else realization.sos
        tops = np.array([_round(row[:3], precision) for row in sos])
        if keep_level and isinstance(precision, int):
            tops = with_zeros_kept(sos[:, :3], tops)
        return Recursion(np.column_stack([tops, bottoms]), realization.zero_phase)
    return realization


def _round(coefficients: Floats, precision: str | int) -> Floats:
    """In fixed point, a polynomial's coefficients share the power-of-two scale that just holds the largest."""
    if isinstance(precision, str):
        limit = np.finfo(np.float32).max
        return np.clip(coefficients, -limit, limit).astype(np.float32).astype(np.float64)
    shift = precision - 1 - math.frexp(np.abs(coefficients).max())[1]
    top = 2.0 ** (precision - 1)
    return np.ldexp(np.clip(np.round(np.ldexp(coefficients, shift)), -top, top - 1), -shift)
