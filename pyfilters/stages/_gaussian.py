"""The Gaussian filter."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass, field
from typing import Self

import numpy as np

from .._errors import DesignError
from .._limits import MAX_WEIGHTS
from .._units import format_number
from ..settings import Parameter, checked
from ._alternatives import alternative, is_given
from ._bands import BAND, HALF_GAIN_CUTOFF, BandStage, Edges, as_tuple, band_formula, combine_halves, suggested_cutoffs
from ._length import too_long
from ._rate import Rate
from ._realization import Weights

SIGMA_TIMES_CUTOFF = math.sqrt(math.log(2) / 2) / math.pi

_SIGMA = Parameter(
    name="sigma",
    label="Sigma",
    kind="cutoff",
    help="In place of the cutoff: the standard deviation of the bell.",
    unit="the unit of the axis",
    optional=True,
)
_LOWEST_SUGGESTED = 1e-5  # cycles per sample, which takes 170,000 weights
_REACH = 4.5  # standard deviations kept each side: the response is then within 2e-5 of the uncut one


@dataclass(frozen=True)
class Gaussian(BandStage):
    """A bell-shaped average: weights exp(−t² / 2σ²), summing to 1, whose response is exp(−2π² σ² f²).

    Give ``cutoff``, the frequency of gain 0.5, or ``sigma`` in units of time or distance; σ · fc = 0.18739.

    References
    ----------
    Filtering of Time Series, chapter 7 of a set of course notes.

    Examples
    --------
    >>> design = pf.Design([pf.Gaussian("lowpass", cutoff=10)], fs=250)
    >>> design.response([0, 10]).round(3).tolist()
    [1.0, 0.5]
    >>> pf.Gaussian(sigma=2).sigma
    2.0
    """

    type = "gaussian"
    title = "Gaussian"
    advice = "Smooths with no ringing or overshoot at all, at the price of a gentle edge."
    purposes = ("smooth", "detrend")

    band: str = field(default="lowpass", metadata=BAND)
    cutoff: Edges = field(default=(), metadata=HALF_GAIN_CUTOFF)
    _: KW_ONLY
    sigma: InitVar[Edges | None] = alternative(_SIGMA, lambda stage: _sigmas(stage.cutoff))  # noqa: RUF009

    def __post_init__(self, sigma: Edges | None) -> None:
        has_cutoff = not (isinstance(self.cutoff, tuple) and not self.cutoff)
        has_sigma = is_given(sigma, beside_setting=has_cutoff)
        if has_sigma == has_cutoff:
            raise DesignError("Give either the cutoff or sigma.", parameter="cutoff")
        if has_sigma:
            object.__setattr__(self, "cutoff", [SIGMA_TIMES_CUTOFF / s for s in as_tuple(checked(_SIGMA, sigma))])
        super().__post_init__()

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(band, suggested_cutoffs(band, [max(f, _LOWEST_SUGGESTED * fs) for f in cutoffs], fs))

    def realize(self, rate: Rate) -> Weights:
        sigmas = [SIGMA_TIMES_CUTOFF / f for f in rate.cutoffs(self.band, self.cutoffs)]
        half_length = math.ceil(_REACH * sigmas[0])
        if half_length > MAX_WEIGHTS // 2:
            raise too_long(half_length, "cutoff", "Raise the cutoff, or use a recursive filter.")
        lags = np.arange(half_length + 1)
        lowpasses = [np.exp(-0.5 * (lags / sigma) ** 2) for sigma in sigmas]
        return Weights.symmetric(combine_halves(self.band, lowpasses, normalize=True))

    def formula(self) -> tuple[str, ...]:
        return (
            band_formula(self.band),
            r"L(f; f_c) = e^{-2\pi^2 \sigma^2 f^2} = 2^{-(f / f_c)^2}",
            r"b(t) \propto e^{-t^2 / 2\sigma^2}",
        )

    def describe(self, unit: str | None) -> str:
        sigmas = " and ".join(format_number(SIGMA_TIMES_CUTOFF / f, 4) for f in self.cutoffs)
        return self._phrase("a Gaussian", unit, f"σ {sigmas} {unit or ''}".strip())


def _sigmas(cutoff: float | tuple[float, ...]) -> float | tuple[float, ...]:
    if isinstance(cutoff, tuple):
        return tuple(SIGMA_TIMES_CUTOFF / edge for edge in cutoff)
    return SIGMA_TIMES_CUTOFF / cutoff
