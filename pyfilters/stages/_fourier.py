"""The Fourier method: keep or scale the record's own harmonics."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from .._arrays import Floats
from ..settings import setting
from ._bands import BandStage, Edges, band_formula, combine, suggested_cutoffs
from ._rate import Rate
from ._realization import Mask

ROUNDING = 1e-12  # a harmonic within this share of a cutoff lies on it
_RINGING_PERIODS = 5  # a jump rings by about 1 / (2π² fc n) of its height n samples away: 1 % after so many periods


@dataclass(frozen=True)
class FourierMethod(BandStage):
    """Transform the record as it is, multiply the harmonics outside the band by ``stop_gain``, and transform back.

    A low-pass or band-pass keeps a harmonic that lies on a cutoff, and the other two bands are their complements.
    The record is taken to repeat, whatever the design's ``edges``, so the result rings near the ends.

    References
    ----------
    Filtering of Time Series, chapter 7 of a set of course notes.

    Examples
    --------
    >>> design = pf.Design([pf.FourierMethod("lowpass", 0.25)], fs=1)
    >>> design.apply([1, 3] * 50)[:4].round(9).tolist()
    [2.0, 2.0, 2.0, 2.0]
    """

    type = "fourier"
    title = "Fourier method"
    advice = "A perfectly sharp cut, right for data that truly repeat; other data ring near the ends."

    cutoff: Edges = field(metadata=setting("Cutoff", "cutoff", "Where the gain jumps; two frequencies for a band."))
    stop_gain: float = field(
        default=0.0,
        metadata=setting("Gain outside", "number", "Scales the harmonics outside the band.", minimum=0, maximum=1000),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(band, suggested_cutoffs(band, cutoffs, fs))

    def realize(self, rate: Rate) -> Mask:
        edges = rate.cutoffs(self.band, self.cutoffs)
        limits = [edge * (1 - ROUNDING) for edge in edges[:-1]] + [edges[-1] * (1 + ROUNDING)]
        return Mask(partial(self._gain, limits), math.ceil(_RINGING_PERIODS / edges[0]))

    def _gain(self, limits: list[float], frequencies: Floats) -> Floats:
        passed = combine(self.band, [np.where(frequencies <= limit, 1.0, 0.0) for limit in limits], 1.0)
        return np.where(passed > 0, 1.0, self.stop_gain)

    def formula(self) -> tuple[str, ...]:
        band = band_formula(self.band)
        if self.stop_gain:
            band = rf"H(f) = g + (1 - g)\left[{band.removeprefix('H(f) = ')}\right], \quad g = {self.stop_gain:g}"
        return r"Y_k = H(k f_s / N) \, X_k", band, r"L(f; f_c) = 1 \text{ up to } f_c, \quad 0 \text{ above}"

    def describe(self, unit: str | None) -> str:
        detail = f"other harmonics scaled by {self.stop_gain:g}" if self.stop_gain else ""
        return self._phrase("a Fourier", unit, detail)
