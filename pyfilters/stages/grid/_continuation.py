"""A potential field as it would be measured higher up or lower down."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._errors import DesignError
from ..._units import format_number
from ...data import Spacing, Units, checked_spacing, checked_units
from ...settings import setting
from .._bands import frequencies_in_words
from .._rate import Rate
from ._base import RADIUS_FORMULA, BaseGridStage, cutoffs_in_words, one_edge, rounded
from ._multipliers import Multiplier, PlaneGain, radius

BLAKELY = "Blakely, R. J. (1995). Potential Theory in Gravity and Magnetic Applications. Cambridge University Press."

_USUAL_HEIGHT = 5  # nodes
# The automatic cutoff lies where the unchecked gain reaches this. The greatest gain is then 55, and the peak over a
# point mass is right to about 1 % as far as two fifths of the way down to it.
_GAIN_AT_CUTOFF = 100
_WIDTH_PER_CUTOFF = 0.25
_MOST_GAIN = 1e12  # beyond this, round-off alone is as large as the data


@dataclass(frozen=True)
class Continuation(BaseGridStage):
    """Upward or downward continuation of a gravity or magnetic field.

    The spectrum is multiplied by exp(−2π k h), for the height h and the wavenumber k in cycles per unit. Going down,
    that grows without bound, so a tanh low-pass holds it in check. The design's report gives the greatest gain. A
    plane is the same at every height, and passes unchanged.

    References
    ----------
    Blakely, R. J. (1995). Potential Theory in Gravity and Magnetic Applications, chapter 12.

    Examples
    --------
    >>> gravity = pf.signals.BuriedMasses().generate()
    >>> higher = pf.GridDesign([pf.Continuation(height=5)], gravity.spacing, "km").filter(gravity)
    >>> bool(higher.values.max() < gravity.values.max())
    True
    """

    type = "continuation"
    title = "Continuation"
    advice = "The field at another height. Upward leaves the deep sources; downward sharpens shallow ones, and noise."
    purposes = ("field",)
    citation = BLAKELY
    since_version = 2

    height: float = field(
        metadata=setting("Height", "number", "How far up, in the unit of the spacing. Below zero is downward.")
    )
    _: KW_ONLY
    cutoff: float | None = field(
        default=None,
        metadata=setting(
            "Cutoff",
            "cutoff",
            "Of the low-pass that holds noise in check. Left empty, it keeps the gain going down to 55 at most.",
            optional=True,
            advanced=True,
        ),
    )
    half_width: float | None = field(
        default=None,
        metadata=setting(
            "Half-width",
            "half_width",
            "Of that low-pass. Left empty, a quarter of the cutoff.",
            optional=True,
            advanced=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        one_edge(self, "cutoff", "half_width")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls(rounded(_USUAL_HEIGHT * max(checked_spacing(spacing))))

    def rescaled(self, factor: float) -> Self:
        return dataclasses.replace(super().rescaled(factor), height=self.height / factor)

    def cutoff_points(self) -> list[tuple[float, float]]:
        edge = self._edge()
        return [] if edge is None else [(edge[0], 0.0)]

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        rates = self._map_rates(x, y, "Continuation")
        edge = self._edge()
        if edge is not None and self.height < 0:
            self._refuse_runaway(*edge)
        gain = partial(_gain, self.height, edge, rates)
        return Multiplier(gain, PlaneGain(), positive=edge is None)

    def _edge(self) -> tuple[float, float] | None:
        """The cutoff and the half-width of the low-pass, if there is one."""
        cutoff = self.cutoff
        if cutoff is None:
            if self.height >= 0:
                return None
            cutoff = math.log(_GAIN_AT_CUTOFF) / (2 * math.pi * -self.height)
        if self.half_width is not None:
            return cutoff, self.half_width
        width = _WIDTH_PER_CUTOFF * cutoff
        if self.height < 0:
            width = min(width, self._widest_edge() / 2)
        return cutoff, width

    def _widest_edge(self) -> float:
        """The half-width at which the low-pass falls only as fast as downward continuation rises."""
        return 2 / (math.pi * -self.height)

    def _refuse_runaway(self, cutoff: float, half_width: float) -> None:
        if half_width >= self._widest_edge():
            raise DesignError(
                f"A half-width of {format_number(half_width)} is too gentle to hold this continuation in check. "
                f"Make it less than {format_number(self._widest_edge(), 3)}, or leave it empty.",
                parameter="half_width",
            )
        if 2 * math.pi * -self.height * cutoff > math.log(_MOST_GAIN):
            raise DesignError(
                f"With this cutoff, going down by {format_number(-self.height)} would multiply noise by over "
                f"{_MOST_GAIN:g}. Use a longer wavelength, or leave the cutoff empty.",
                parameter="cutoff",
            )

    def formula(self) -> tuple[str, ...]:
        if self._edge() is None:
            return (r"H(k) = e^{-2\pi k h}, \quad " + RADIUS_FORMULA,)
        return (
            r"H(k) = e^{-2\pi k h} \, L(k) / L(0), \quad " + RADIUS_FORMULA,
            r"L(k) = \frac{1}{2}\left[1 - \tanh\frac{2(k - k_c)}{r}\right]",
        )

    def describe(self, unit: str | Units | None) -> str:
        name = checked_units(unit)[0]
        direction = "an upward" if self.height >= 0 else "a downward"
        phrase = f"{direction} continuation by {format_number(abs(self.height))} {name or 'units'}"
        edge = self._edge()
        if edge is None:
            return phrase
        width = frequencies_in_words("half-width", edge[1:], name)
        return f"{phrase} under a tanh low-pass ({cutoffs_in_words(edge[:1], name)}; {width})"


def _gain(height: float, edge: tuple[float, float] | None, rates: tuple[float, float], u: Floats, v: Floats) -> Floats:
    k = radius(rates, u, v)
    exponent = -2 * math.pi * height * k
    if edge is None:
        return np.exp(exponent)
    cutoff, half_width = edge
    if half_width == 0:
        return np.exp(np.where(k <= cutoff, exponent, -np.inf))
    # The tanh edge is 1 / (1 + e^past). Its growing part joins the exponent, where neither factor can overflow.
    past = 4 / half_width * (k - cutoff)
    at_zero = 1 + math.exp(-4 * cutoff / half_width)
    return at_zero * np.exp(exponent - np.maximum(past, 0)) / (1 + np.exp(-np.abs(past)))
