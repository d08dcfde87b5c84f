"""The delay of a chain in its pass band."""

import math
from collections.abc import Sequence

import numpy as np

from .._units import NYQUIST
from ..filtering import Realized
from ..stages import Operation, Realization, Recursion, chain_response, landmarks

_PASSING = 0.7  # of the peak gain
_STEP = 1e-5  # cycles per sample, over the reach: so short that the phase turns far less than once
_LEAST_DELAY = 1e-6  # samples; less is round-off
_EVEN_POINTS = 257  # at which a pass band is sought, besides the cutoffs and the poles


def chain_delay(chain: Sequence[Realized], fs: float) -> float:
    """Samples by which a chain's result is late. An envelope makes a new signal, whose pass band is its own."""
    signals: list[list[Realized]] = [[]]
    for each in chain:
        signals[-1].append(each)
        if "envelope" in each.stage.purposes:
            signals.append([])
    delay = sum(each.part.delay for each in chain if isinstance(each.part, Operation))
    for stages in signals:
        filters = [each.part for each in stages if not isinstance(each.part, Operation)]
        if not all(part.zero_phase for part in filters):
            delay += _passband_delay(filters, [f / fs for each in stages for f in each.stage.band_and_cutoffs(fs)[1]])
    return float(delay)


def _passband_delay(realizations: Sequence[Realization], edges: Sequence[float]) -> float:
    """The group delay in samples: at zero frequency if that passes, else at Nyquist, else in the middle of the band.

    ``edges`` are the stages' cutoffs in cycles per sample. With the poles, they locate bands too narrow for a grid.
    """
    centre = _passing_frequency(realizations, edges)
    delay = 0.0
    for realization in realizations:
        if not realization.zero_phase:
            step = _STEP / (max(realization.reach) + 1)
            below, above = realization.response(np.array([centre - step, centre + step]))
            turn = math.remainder(np.nan_to_num(np.angle(above) - np.angle(below)), 2 * math.pi)
            delay -= turn / (4 * math.pi * step)
    if abs(delay) <= _LEAST_DELAY:
        return 0.0
    return float(f"{delay:.7g}")


def _passing_frequency(realizations: Sequence[Realization], edges: Sequence[float]) -> float:
    peaks = [landmarks(part.sos) for part in realizations if isinstance(part, Recursion)]
    grid = np.unique(np.concatenate([np.linspace(0, NYQUIST, _EVEN_POINTS), np.clip(edges, 0, NYQUIST), *peaks]))
    grid = np.sort(np.concatenate([grid, (grid[1:] + grid[:-1]) / 2]))
    gains = np.nan_to_num(np.abs(chain_response(realizations, grid)), posinf=0)
    passing = grid[gains >= _PASSING * gains.max()]
    if passing[0] == 0:
        return 0.0
    if passing[-1] == NYQUIST:
        return NYQUIST
    middle = (passing[0] + passing[-1]) / 2
    return float(passing[np.argmin(np.abs(passing - middle))])
