"""Filters that treat every direction alike."""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import ClassVar, Self

import numpy as np

from ..._arrays import Floats
from ..._limits import MAX_ORDER
from ...data import Spacing, Units, checked_spacing, checked_units
from ...settings import setting
from .._bands import Edges, as_tuple, frequencies_in_words, suggested_half_width
from .._rate import Rate
from .._tanh import NORMALIZE, Tanh
from ._base import RADIUS_FORMULA, GridStage, check_edges, cutoffs_in_words, suggested_edges
from ._lowpass import GridFilter, RadialLowpass, tanh_edge

_TANH_SUPPORT = 7  # half-widths past the cutoff, where the gain is under 1e-12
_GAUSSIAN_SUPPORT = 7  # times the cutoff, where the gain is under 1e-14
_BUTTERWORTH_FLOOR = 1e-13  # a smaller gain is taken for none


@dataclass(frozen=True)
class _RadialStage(GridStage):
    _bell_shaped: ClassVar[bool] = False  # whether the low-pass has no negative weights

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
        rates = self._map_rates(x, y, "A radial filter", "Use the box filter, which has a cutoff for each axis.")
        if x.fs <= y.fs:
            check_edges(x, "x", self.cutoffs, self.half_widths)
        else:
            check_edges(y, "y", self.cutoffs, self.half_widths)
        lowpasses = tuple(self._lowpass(edge, rates) for edge in range(len(self.cutoffs)))
        return GridFilter(self.band, lowpasses, positive=self._bell_shaped and self.band == "lowpass")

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

    References
    ----------
    Başokur, A. T. (2011). Designing frequency selective filters via the use of hyperbolic tangent functions.

    Examples
    --------
    Keep wavelengths over 100 km:

    >>> regional = pf.TanhRadial("lowpass", cutoff=1 / 100, half_width=1 / 400)
    >>> pf.GridDesign([regional], spacing=5, unit="km").response([0, 1 / 100, 1 / 50], 0).round(3)
    array([1. , 0.5, 0. ])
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
        support = (cutoff + _TANH_SUPPORT * width) * (1 + 1e-9)  # an ideal edge lies just inside it
        return RadialLowpass(partial(tanh_edge, cutoff, width), support, rates, aliased=True, normalize=self.normalize)

    def formula(self) -> tuple[str, ...]:
        return (
            self._band_formula() + r", \quad " + RADIUS_FORMULA,
            r"L(k; k_c) = \frac{1}{2}\left[\tanh\frac{2(k + k_c)}{r} - \tanh\frac{2(k - k_c)}{r}\right]",
            r"b(\rho) = 2\pi \, \Delta x \, \Delta y \int_0^\infty H(k) \, J_0(2\pi k \rho) \, k \, dk",
        )

    def describe(self, unit: str | Units | None) -> str:
        widths = frequencies_in_words("half-width", as_tuple(self.half_width), checked_units(unit)[0])
        return self._phrase("a radial tanh", self._cutoffs_in_words(unit), widths)


@dataclass(frozen=True)
class GaussianRadial(_RadialStage):
    """A circular Gaussian filter: the low-pass is 2^−(k / kc)², with k and the cutoff kc in cycles per unit.

    Examples
    --------
    >>> smooth = pf.GaussianRadial("lowpass", cutoff=0.1)
    >>> pf.GridDesign([smooth], spacing=1).response([0.1, 0.2], 0)
    array([0.5   , 0.0625])
    """

    type = "gaussian_radial"
    title = "Gaussian, radial"
    advice = "The gentlest smoothing: it never rings round a sharp anomaly, but it separates wavelengths poorly."
    _bell_shaped = True

    def _lowpass(self, edge: int, rates: tuple[float, float]) -> RadialLowpass:
        cutoff = self.cutoffs[edge]
        return RadialLowpass(partial(_gaussian, cutoff), _GAUSSIAN_SUPPORT * cutoff, rates)

    def formula(self) -> tuple[str, ...]:
        return self._band_formula() + r", \quad " + RADIUS_FORMULA, r"L(k; k_c) = 2^{-(k / k_c)^2}"

    def describe(self, unit: str | Units | None) -> str:
        return self._phrase("a radial Gaussian", self._cutoffs_in_words(unit))


@dataclass(frozen=True)
class ButterworthRadial(_RadialStage):
    """A circular Butterworth filter: the low-pass is 1 / (1 + (k / kc)^2n), with k and kc in cycles per unit.

    That is the gain of a Butterworth filter of order n run forward and backward, so it is 0.5 at the cutoff.

    Examples
    --------
    >>> residual = pf.ButterworthRadial("highpass", cutoff=0.1, order=2)
    >>> pf.GridDesign([residual], spacing=1).response([0, 0.1, 0.2], 0).round(3)
    array([0.   , 0.5  , 0.941])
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
        support = cutoff * _BUTTERWORTH_FLOOR ** (-1 / power)
        return RadialLowpass(partial(_butterworth, cutoff, power), support, rates)

    def formula(self) -> tuple[str, ...]:
        return self._band_formula() + r", \quad " + RADIUS_FORMULA, r"L(k; k_c) = \frac{1}{1 + (k / k_c)^{2n}}"

    def describe(self, unit: str | Units | None) -> str:
        return self._phrase("a radial Butterworth", self._cutoffs_in_words(unit), f"order {self.order}")


def _gaussian(cutoff: float, k: Floats) -> Floats:
    return np.exp2(-((k / cutoff) ** 2))


def _butterworth(cutoff: float, power: int, k: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + (k / cutoff) ** power)
