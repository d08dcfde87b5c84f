"""The recursive filter of least order that meets a tolerance scheme.

The bilinear transform turns frequency f into w = tan(π f / fs). A band filter is then a low-pass prototype in
x = |w² − w₁w₂| / (w (w₂ − w₁)), where w₁ and w₂ are the scheme's inner edges (w₁ = 0 where there is one edge).
Centring on the inner pair, whether it passes or stops, leaves the widest transition and so needs the least order.
"""

import contextlib
import dataclasses
import math
from collections.abc import Iterator

from .._errors import DesignError
from .._limits import MAX_ORDER
from ..stages import Butterworth, Chebyshev1, Chebyshev2, Elliptic, Stage
from ._tolerance import Tolerance

RECURSIVE_FAMILIES = (Butterworth, Chebyshev1, Chebyshev2, Elliptic)

_ROUND_OFF = 1e-9  # an order that is whole but for this is not rounded up
_DIGITS = (4, 6, 13)  # of a cutoff: the fewest that still meet the scheme read best
_MARGINS = (0.002, 0.02, 0.06, 0.15, 0.35, 0.6)  # shares of each tolerance that are left for rounding
_MEAN_STEPS = 12  # each doubles the digits of an arithmetic-geometric mean


def trials_for_rounding(family: type[Stage], tolerance: Tolerance, fs: float, *, zero_phase: bool) -> list[Stage]:
    """The least order first. A design that touches its limits crosses them when rounded, so each keeps a margin."""
    trials: list[Stage] = []
    for margin in _MARGINS:
        with contextlib.suppress(DesignError):  # past the limits of a scheme, or of the order
            stricter = dataclasses.replace(
                tolerance,
                ripple_db=float(f"{tolerance.ripple_db * (1 - margin):.4g}"),
                attenuation_db=round(tolerance.attenuation_db - 20 * math.log10(1 - margin), 2),
            )
            trials += recursive_trials(family, stricter, fs, zero_phase=zero_phase)
    trials = trials or list(recursive_trials(family, tolerance, fs, zero_phase=zero_phase))  # or that says why not
    return sorted(trials, key=lambda stage: stage.to_dict()["order"])


def recursive_trials(family: type[Stage], tolerance: Tolerance, fs: float, *, zero_phase: bool) -> Iterator[Stage]:
    """Stages that should meet the scheme, the least order and the roundest cutoffs first."""
    passes = 2 if zero_phase else 1
    ripple_db, attenuation_db = tolerance.ripple_db / passes, tolerance.attenuation_db / passes
    # The prototype's squared gain is 1 / (1 + ε²), with these values of ε at the two edges.
    passing, stopping = (math.sqrt(math.expm1(db * math.log(10) / 10)) for db in (ripple_db, attenuation_db))
    axis = _PrototypeAxis(tolerance, fs)
    least = max(1, math.ceil(_exact_order(family, axis.selectivity, stopping / passing) - _ROUND_OFF))
    if least > MAX_ORDER:
        raise DesignError(f"It would need order {least:,}, and the limit is {MAX_ORDER}.")
    settings: dict[str, object] = {"zero_phase": zero_phase}
    if family in (Chebyshev1, Elliptic):
        settings["ripple_db"] = ripple_db
    if family in (Chebyshev2, Elliptic):
        settings["attenuation_db"] = attenuation_db
    for order in range(least, min(least + 1, MAX_ORDER) + 1):
        if family is Butterworth:  # midway between the corners that just meet each edge
            corner = math.sqrt(axis.selectivity / (passing * stopping) ** (1 / order))
        elif family is Chebyshev2:  # its cutoff is the stop band's edge
            corner = axis.selectivity
        else:
            corner = 1.0
        for digits in _DIGITS:
            cutoffs = [float(f"{frequency:.{digits}g}") for frequency in axis.frequencies(corner)]
            if len(set(cutoffs)) == len(cutoffs) and cutoffs[-1] < fs / 2:
                yield family(tolerance.band, cutoffs, order=order, **settings)  # type: ignore[call-arg, arg-type]


class _PrototypeAxis:
    """The low-pass prototype's frequency: 1 at the pass band's edge, and ``selectivity`` at the stop band's."""

    def __init__(self, tolerance: Tolerance, fs: float) -> None:
        warped = [math.tan(math.pi * edge / fs) for edge in tolerance.edges]
        self._fs = fs
        self._paired = tolerance.band in ("bandpass", "bandstop")
        self._inner_passes = tolerance.band in ("lowpass", "bandpass")
        if self._paired:
            low, high = warped[1], warped[2]
            outer = [warped[0], warped[3]]
        else:
            low, high = 0.0, warped[0]
            outer = [warped[1]]
        self._product = low * high
        self._width = high - low
        self.selectivity = min(abs(w**2 - self._product) / (w * self._width) for w in outer)

    def frequencies(self, position: float) -> list[float]:
        """The one or two frequencies that lie at ``position`` on this axis."""
        if not self._inner_passes:
            position = self.selectivity / position
        width = self._width * position
        upper = width / 2 + math.sqrt(width**2 / 4 + self._product)
        warped = [self._product / upper, upper] if self._paired else [upper]
        return [self._fs * math.atan(w) / math.pi for w in warped]


def _exact_order(family: type[Stage], selectivity: float, discrimination: float) -> float:
    if selectivity <= 1:
        raise DesignError("The transition is too narrow to be resolved.")
    if family is Butterworth:
        return math.log(discrimination) / math.log(selectivity)
    if family is Elliptic:
        return _period_ratio(1 / discrimination) / _period_ratio(1 / selectivity)
    return math.acosh(discrimination) / math.acosh(selectivity)


def _period_ratio(modulus: float) -> float:
    """K′/K of the complete elliptic integrals, each of which is π over twice an arithmetic-geometric mean."""
    means = []
    for start in (math.sqrt((1 - modulus) * (1 + modulus)), modulus):
        larger, smaller = 1.0, start
        for _ in range(_MEAN_STEPS):
            larger, smaller = (larger + smaller) / 2, math.sqrt(larger * smaller)
        means.append(larger)
    return means[0] / means[1]
