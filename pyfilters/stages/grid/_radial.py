"""Filters that treat every direction alike."""

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._errors import DesignError
from ..._limits import MAX_ORDER
from .._bands import Edges, as_tuple, frequencies_in_words, suggested_half_width
from .._parameters import setting
from .._rate import Rate
from .._tanh import NORMALIZE, Tanh
from ._base import GridStage, check_edges, cutoffs_in_words, suggested_edges
from ._lowpass import GridFilter, RadialLowpass
from ._spacing import Spacing, Units, checked_spacing, checked_units

_RADIUS = r"k = \sqrt{k_x^2 + k_y^2}"


@dataclass(frozen=True)
class _RadialStage(GridStage):
    cutoff: Edges = field(metadata=setting("Cutoff", "cutoff", "The wavenumber where the gain is 0.5; two for a band."))

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls(band, suggested_edges(band, cutoffs, max(checked_spacing(spacing))))

    @property
    def cutoffs(self) -> tuple[float, ...]:
        """The one or two band edges, ascending."""
        return as_tuple(self.cutoff)

    @property
    def half_widths(self) -> tuple[float, ...]:
        """The half-width of each edge, in a family that has them."""
        return ()

    def band_and_cutoffs(self) -> tuple[str, tuple[float, ...]]:
        return self.band, self.cutoffs

    def cutoff_points(self) -> list[tuple[float, float]]:
        return [(cutoff, 0.0) for cutoff in self.cutoffs]

    def realize(self, x: Rate, y: Rate) -> GridFilter:
        if x.unit and y.unit and x.unit != y.unit:
            raise DesignError(
                f"A radial filter needs one unit on both axes, but x is in {x.unit} and y in {y.unit}. "
                "Use the box filter, which has a cutoff for each axis.",
                parameter="unit",
            )
        coarser, axis = (x, "x") if x.fs <= y.fs else (y, "y")
        check_edges(coarser, axis, self.cutoffs, self.half_widths)
        return GridFilter(self.band, tuple(self._lowpass(edge, (x.fs, y.fs)) for edge in range(len(self.cutoffs))))

    @abstractmethod
    def _lowpass(self, edge: int, rates: tuple[float, float]) -> RadialLowpass:
        """The low-pass at the first or second cutoff."""

    def _cutoffs_in_words(self, unit: str | Units | None) -> str:
        return cutoffs_in_words(self.cutoffs, checked_units(unit)[0])


@dataclass(frozen=True)
class TanhRadial(_RadialStage):
    """A circular filter with tanh edges (Başokur 2011).

    With k = √(kx² + ky²), the low-pass is ½ [tanh(2 (k + kc) / r) − tanh(2 (k − kc) / r)] for cutoff kc and
    half-width r, both in cycles per unit. Its weights are 2π Δx Δy ∫ L(k) J₀(2πkρ) k dk at each node's distance ρ.
    """

    type = "tanh_radial"
    title = "Tanh, radial"
    advice = (
        "The first choice for maps: the same wavelengths pass in every direction, and you set how sharp the edge is."
    )
    citation = Tanh.citation

    half_width: Edges = field(metadata=Tanh.__dataclass_fields__["half_width"].metadata)
    _: KW_ONLY
    normalize: bool = field(default=True, metadata=NORMALIZE)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        step = max(checked_spacing(spacing))
        edges = suggested_edges(band, cutoffs, step)
        return cls(band, edges, suggested_half_width(edges, 1 / step))

    @property
    def half_widths(self) -> tuple[float, ...]:
        return as_tuple(self.half_width, len(self.cutoffs))

    def _lowpass(self, edge: int, rates: tuple[float, float]) -> RadialLowpass:
        cutoff, width = self.cutoffs[edge], self.half_widths[edge]
        support = (cutoff + 7 * width) * (1 + 1e-9)  # the gain there is under 1e-12
        return RadialLowpass(partial(_tanh, cutoff, width), support, rates, aliased=True, normalize=self.normalize)

    def formula(self) -> tuple[str, ...]:
        return (
            self._band_formula() + r", \quad " + _RADIUS,
            r"L(k; k_c) = \frac{1}{2}\left[\tanh\frac{2(k + k_c)}{r} - \tanh\frac{2(k - k_c)}{r}\right]",
            r"b(\rho) = 2\pi \, \Delta x \, \Delta y \int_0^\infty H(k) \, J_0(2\pi k \rho) \, k \, dk",
        )

    def describe(self, unit: str | Units | None) -> str:
        widths = frequencies_in_words("half-width", as_tuple(self.half_width), checked_units(unit)[0])
        return self._phrase("a radial tanh", self._cutoffs_in_words(unit), widths)


@dataclass(frozen=True)
class GaussianRadial(_RadialStage):
    """A circular Gaussian filter: the low-pass is 2^−(k / kc)², with k and the cutoff kc in cycles per unit."""

    type = "gaussian_radial"
    title = "Gaussian, radial"
    advice = "The gentlest smoothing: it never rings round a sharp anomaly, but it separates wavelengths poorly."

    def _lowpass(self, edge: int, rates: tuple[float, float]) -> RadialLowpass:
        cutoff = self.cutoffs[edge]
        return RadialLowpass(partial(_gaussian, cutoff), 7 * cutoff, rates)

    def formula(self) -> tuple[str, ...]:
        return self._band_formula() + r", \quad " + _RADIUS, r"L(k; k_c) = 2^{-(k / k_c)^2}"

    def describe(self, unit: str | Units | None) -> str:
        return self._phrase("a radial Gaussian", self._cutoffs_in_words(unit))


@dataclass(frozen=True)
class ButterworthRadial(_RadialStage):
    """A circular Butterworth filter: the low-pass is 1 / (1 + (k / kc)^2n), with k and kc in cycles per unit.

    That is the gain of a Butterworth filter of order n run forward and backward, so it is 0.5 at the cutoff.
    """

    type = "butterworth_radial"
    title = "Butterworth, radial"
    advice = "To match other mapping software: flat in the pass band, and sharper as the order rises."

    order: int = field(
        default=4,
        metadata=setting("Order", "integer", "Higher is sharper, and rings more.", minimum=1, maximum=MAX_ORDER),
    )

    def _lowpass(self, edge: int, rates: tuple[float, float]) -> RadialLowpass:
        cutoff, power = self.cutoffs[edge], 2 * self.order
        return RadialLowpass(partial(_butterworth, cutoff, power), cutoff * 1e13 ** (1 / power), rates)

    def formula(self) -> tuple[str, ...]:
        return self._band_formula() + r", \quad " + _RADIUS, r"L(k; k_c) = \frac{1}{1 + (k / k_c)^{2n}}"

    def describe(self, unit: str | Units | None) -> str:
        return self._phrase("a radial Butterworth", self._cutoffs_in_words(unit), f"order {self.order}")


def _tanh(cutoff: float, half_width: float, k: Floats) -> Floats:
    """The tanh low-pass. Each tanh is written as a logistic function, so that one exponential serves for both."""
    if half_width == 0:
        return np.heaviside(cutoff - k, 0.5)
    steepness = 4 / half_width
    rising = np.exp(np.minimum(steepness * (k - cutoff), 100))
    gain = 1 / (1 + rising)
    if steepness * cutoff < 37:  # else the edge at −cutoff adds less than round-off
        gain -= 1 / (1 + rising * math.exp(2 * steepness * cutoff))
    return gain


def _gaussian(cutoff: float, k: Floats) -> Floats:
    return np.exp2(-((k / cutoff) ** 2))


def _butterworth(cutoff: float, power: int, k: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + (k / cutoff) ** power)
