"""Tanh filters: an edge of any steepness, with no ripple, and weights in closed form."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, field
from functools import partial
from typing import Self

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from ..settings import Parameter, Window, checked, setting, window_name
from ._alternatives import alternative, is_given
from ._bands import (
    BandStage,
    Edges,
    as_tuple,
    band_formula,
    combine,
    combine_halves,
    frequencies_in_words,
    suggested_cutoffs,
    suggested_half_width,
)
from ._length import (
    EVEN_IS_LATE,
    OPTIONAL_WINDOW,
    automatic_length_setting,
    half_window,
    require_odd_to_pass_nyquist,
    shortest_half_length,
    uncut_half_length,
)
from ._rate import Rate
from ._realization import Weights

NORMALIZE = setting(
    "Normalise", "flag", "Scale so that a constant passes or vanishes exactly. Off: the plain formula.", advanced=True
)
_NARROWEST_SUGGESTED = 1e-5  # cycles per sample, which takes 350,000 weights
_FELT_HALF_WIDTHS = 10  # so far from an edge, its tanh is 1 to within rounding
_SMOOTHNESS = Parameter(
    name="smoothness",
    label="Smoothness",
    kind="half_width",
    help="In place of the half-width: the 1998 paper's a, with r = 4 a fc / π for one edge.",
    unit="proportion to the cutoff, or to the width of a band",
    optional=True,
)


@dataclass(frozen=True)
class Tanh(BandStage):
    """A filter whose edges are hyperbolic tangents (Başokur 1998, 2011).

    The low-pass with cutoff fc and half-width r is ½ [tanh(2 (f + fc) / r) − tanh(2 (f − fc) / r)]. Its gain is 0.982
    at fc − r, 0.5 at fc and 0.018 at fc + r. Give ``half_width`` in cycles per unit, or the 1998 paper's
    ``smoothness``, which is converted to it; either may be a pair, one for each edge of a band.

    Examples
    --------
    >>> design = pf.Design([pf.Tanh("lowpass", cutoff=40, half_width=5)], fs=250)
    >>> design.response([35, 40, 45]).round(3).tolist()
    [0.982, 0.5, 0.018]
    >>> pf.Tanh("lowpass", 40, smoothness=0.3).smoothness
    0.3
    """

    type = "tanh"
    title = "Tanh"
    advice = "A good first choice: no ripple, no shift in time, and you set how sharp each edge is."
    citation = (
        "Başokur, A. T. (2011). Designing frequency selective filters via the use of hyperbolic tangent functions."
    )

    half_width: Edges | None = field(
        default=None,
        metadata=setting(
            "Half-width", "half_width", "The gain goes from 0.98 to 0.02 between this far below and above the cutoff."
        ),
    )
    _: KW_ONLY
    numtaps: int | None = field(default=None, metadata=automatic_length_setting(EVEN_IS_LATE))
    normalize: bool = field(default=True, metadata=NORMALIZE)
    window: Window = field(default="rectangular", metadata=OPTIONAL_WINDOW)
    smoothness: InitVar[Edges | None] = alternative(  # noqa: RUF009
        _SMOOTHNESS, lambda stage: smoothness_from_half_width(stage.band, stage.cutoff, stage.half_width)
    )

    def __post_init__(self, smoothness: Edges | None) -> None:
        if is_given(smoothness, beside_setting=self.half_width is not None):
            if self.half_width is not None:
                raise DesignError("Give the half-width or the smoothness, not both.", parameter="smoothness")
            cutoff = checked(self.parameters()[1], self.cutoff)
            half_width = half_width_from_smoothness(self.band, cutoff, checked(_SMOOTHNESS, smoothness))
            object.__setattr__(self, "half_width", half_width)
        super().__post_init__()
        require_odd_to_pass_nyquist(self.numtaps, self.band)
        if self.numtaps is None and 0 in self.half_widths:
            raise DesignError(
                "A half-width of zero is the ideal filter, whose weights never end. State the number of weights, "
                "or give a half-width above zero.",
                parameter="half_width",
            )

    @property
    def half_widths(self) -> tuple[float, ...]:
        """The half-width of each edge."""
        return as_tuple(self.half_width, len(self.cutoffs))

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        edges = suggested_cutoffs(band, cutoffs, fs)
        return cls(band, edges, max(suggested_half_width(edges, fs), _NARROWEST_SUGGESTED * fs))

    def realize(self, rate: Rate) -> Weights:
        cutoffs = rate.cutoffs(self.band, self.cutoffs)
        widths = [rate.width("Half-width", width, "half_width") for width in self.half_widths]
        edges = list(zip(cutoffs, widths, strict=True))
        if self.numtaps is not None:
            return stated_weights(self.band, edges, self.numtaps, self.window, normalize=self.normalize)
        decay = np.pi**2 * min(widths) / 2
        lowpasses = [tanh_half_weights(*edge, uncut_half_length(decay, "half_width")) for edge in edges]
        half_length = shortest_half_length(partial(self._half, lowpasses, "rectangular"), decay, "half_width")
        exact = partial(self._exact, edges) if self.window == "rectangular" else None
        return Weights.symmetric(self._half(lowpasses, self.window, half_length), exact)

    def _half(self, lowpasses: list[Floats], window: Window, half_length: int) -> Floats:
        taper = half_window(window, 2 * half_length + 1)
        return combine_halves(self.band, [half[: len(taper)] * taper for half in lowpasses], normalize=self.normalize)

    def _exact(self, edges: list[tuple[float, float]], frequencies: Floats) -> Floats:
        lowpasses = [sampled_tanh_response(frequencies, *edge) for edge in edges]
        if self.normalize:
            at_zero = [sampled_tanh_response(np.zeros(()), *edge) for edge in edges]
            lowpasses = [lowpass / gain for lowpass, gain in zip(lowpasses, at_zero, strict=True)]
        return combine(self.band, lowpasses, 1.0)

    def formula(self) -> tuple[str, ...]:
        return (
            band_formula(self.band),
            r"L(f; f_c) = \frac{1}{2}\left[\tanh\frac{2(f + f_c)}{r} - \tanh\frac{2(f - f_c)}{r}\right]",
            r"b(t) = \frac{\pi r}{4 f_N} \, \frac{\sin 2\pi f_c t}{\sinh(\pi^2 r t / 2)}",
        )

    def describe(self, unit: str | None) -> str:
        window = "" if self.window == "rectangular" else window_name(self.window)
        return self._phrase("a tanh", unit, frequencies_in_words("half-width", as_tuple(self.half_width), unit), window)


def stated_weights(
    band: str, edges: list[tuple[float, float]], length: int, window: Window, *, normalize: bool
) -> Weights:
    """A band's weights at a stated length. Each edge is a cutoff and a half-width, in cycles per sample."""
    taper = half_window(window, length)
    if length % 2:
        lowpasses = [tanh_half_weights(*edge, length // 2) * taper for edge in edges]
        return Weights.symmetric(combine_halves(band, lowpasses, normalize=normalize))
    lowpasses = [_weights_at(np.arange(0.5, length // 2), *edge) * taper for edge in edges]
    if normalize:
        lowpasses = [half / (2 * half.sum()) for half in lowpasses]
    # Only a low-pass or band-pass may be of even length, and neither needs the all-pass filter.
    return Weights.of_length(combine(band, lowpasses, 0.0), length)


def tanh_half_weights(cutoff: float, half_width: float, half_length: int) -> Floats:
    """The centre and right half of the low-pass weights; frequencies in cycles per sample."""
    return np.concatenate([[2 * cutoff], _weights_at(np.arange(1.0, half_length + 1), cutoff, half_width)])


def _weights_at(lags: Floats, cutoff: float, half_width: float) -> Floats:
    """The ideal filter's weights times x / sinh x, which is written so that it dies away where sinh would overflow."""
    weights = np.sin(2 * np.pi * cutoff * lags) / (np.pi * lags)
    if half_width:
        x = np.pi**2 * half_width / 2 * lags
        weights *= 2 * x * np.exp(-x) / -np.expm1(-2 * x)
    return weights


def sampled_tanh_response(frequencies: Floats, cutoff: float, half_width: float) -> Floats:
    """The response of the uncut low-pass weights up to half a cycle per sample: the formula plus its aliases."""
    images = math.floor(0.5 + cutoff + _FELT_HALF_WIDTHS * half_width)
    total = np.zeros(np.shape(frequencies))
    for image in range(-images, images + 1):
        shifted = frequencies + image
        total += np.tanh(2 * (shifted + cutoff) / half_width) - np.tanh(2 * (shifted - cutoff) / half_width)
    return total / 2


def half_width_from_smoothness(band: str, cutoff: Edges, smoothness: Edges) -> float | tuple[float, ...]:
    """r = 4 a fc / π for one edge, and r = 4 a (fH − fL) / π for both edges of a band (Başokur 1998)."""
    return _scaled(smoothness, _half_width_per_smoothness(band, cutoff))


def smoothness_from_half_width(band: str, cutoff: Edges, half_width: Edges) -> float | tuple[float, ...]:
    """The 1998 smoothness of a half-width."""
    return _scaled(half_width, 1 / _half_width_per_smoothness(band, cutoff))


def _half_width_per_smoothness(band: str, cutoff: Edges) -> float:
    edges = as_tuple(cutoff)
    if band in ("bandpass", "bandstop"):
        return 4 / math.pi * abs(edges[-1] - edges[0])
    return 4 / math.pi * edges[0]


def _scaled(values: Edges, factor: float) -> float | tuple[float, ...]:
    if isinstance(values, Sequence):
        return tuple(factor * value for value in values)
    return factor * values
