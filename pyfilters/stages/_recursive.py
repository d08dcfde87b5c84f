"""The classic recursive families, each an analog prototype carried to the sampled world by a mapping."""

import dataclasses
import sys
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar, Self

import numpy as np

from .._errors import DesignError
from .._limits import MAX_ORDER
from ..settings import Parameter, setting
from . import _impulse_invariance, _prototypes
from ._bands import BAND_NAMES, BandStage, Edges, passes_constant, suggested_cutoffs
from ._mappings import MAPPINGS
from ._prototypes import Analog
from ._rate import Rate
from ._realization import Recursion
from ._scipy import scipy_signal
from ._sections import sections_response

ZERO_PHASE = setting(
    "Zero phase", "flag", "Run forward and backward: no shift in time, and the gain is squared. Off: one causal pass."
)
_RIPPLE = setting("Ripple", "number", "In the pass band, for one pass.", unit="dB", minimum=1e-6, maximum=40)
_ATTENUATION = setting("Attenuation", "number", "In the stop band, for one pass.", unit="dB", minimum=0.1, maximum=300)
_LOWEST_SUGGESTED = 1e-6  # cycles per sample; lower, and rounding starts to move the poles
_NARROWEST_BAND = 1e-12  # of its upper edge
_LEAST_ATTENUATION = 1.01  # times the ripple; at 1 an elliptic filter has no edge
_IMPULSE_ORDERS_ALLOWED = 100  # over a whole chain: each takes long arithmetic
_BAND_VARIABLES = {
    "lowpass": r"\frac{\omega}{\omega_c}",
    "highpass": r"\frac{\omega_c}{\omega}",
    "bandpass": r"\frac{\omega^2 - \omega_1 \omega_2}{\omega (\omega_2 - \omega_1)}",
    "bandstop": r"\frac{\omega (\omega_2 - \omega_1)}{\omega^2 - \omega_1 \omega_2}",
}


def passes_phrase(zero_phase: bool) -> str:
    return "run forward and backward" if zero_phase else "run forward only"


def _cutoff(where: str) -> dict[str, Parameter]:
    return setting("Cutoff", "cutoff", f"{where}; two frequencies for a band.")


@dataclass(frozen=True)
class RecursiveStage(BandStage):
    """``order`` is the prototype's, so a band-pass or band-stop has twice as many poles.

    Two passes square the gain. ``compensate`` adjusts the design so that both together have the gain at the cutoff,
    the ripple and the attenuation that one pass would have had.
    """

    _family: ClassVar[str]  # with its article
    _squared_gain: ClassVar[str]  # TeX

    cutoff: Edges = field(metadata=_cutoff("Where one pass is 3 dB down"))
    order: int = field(
        default=4,
        metadata=setting(
            "Order",
            "integer",
            "Higher is sharper and rings longer. A band has twice the poles.",
            minimum=1,
            maximum=MAX_ORDER,
        ),
    )
    _: KW_ONLY
    zero_phase: bool = field(default=True, metadata=ZERO_PHASE)
    mapping: str = field(
        default="bilinear",
        metadata=setting(
            "Mapping", "choice", "How the analog filter is made digital.", choices=tuple(MAPPINGS), advanced=True
        ),
    )
    compensate: bool = field(
        default=False,
        metadata=setting(
            "Compensate", "flag", "Make two passes together meet the figures given for one.", advanced=True
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(band, suggested_cutoffs(band, [max(f, _LOWEST_SUGGESTED * fs) for f in cutoffs], fs))

    def realize(self, rate: Rate) -> Recursion:
        mapping = MAPPINGS[self.mapping]
        edges = [mapping.analog_frequency(cutoff) for cutoff in rate.cutoffs(self.band, self.cutoffs)]
        if len(edges) == 2 and edges[1] - edges[0] < _NARROWEST_BAND * edges[1]:
            raise DesignError("The two cutoffs are too close to tell apart. Widen the band.", parameter="cutoff")
        prototype = self._for_two_passes() if self.compensate and self.zero_phase else self._prototype()
        if self.mapping == "impulse":
            self._require_no_aliasing(prototype)
        sos = mapping.to_sections(prototype.to_band(self.band, edges))
        if passes_constant(self.band) and self.mapping != "impulse":
            # With a very low cutoff, rounding the coefficients would put a bias on every constant.
            rounded = sections_response(sos, np.zeros(1))[0].real
            if 0 < rounded < np.inf:
                sos[0, :3] *= prototype.magnitude(0) / rounded
        return Recursion(sos, self.zero_phase)

    def formula(self) -> tuple[str, ...]:
        lines = [
            rf"{self._squared_gain}, \quad n = {self.order}, \quad \Omega = {_BAND_VARIABLES[self.band]}",
            MAPPINGS[self.mapping].formula,
        ]
        if self.zero_phase:
            lines.append(r"H_{\mathrm{applied}}(f) = |H(f)|^2")
        return tuple(lines)

    def describe(self, unit: str | None) -> str:
        order = f"order {self.order}"
        if len(self.cutoffs) == 2:
            order += f", {2 * self.order} poles"
        figures = [f"{value:g} dB {name.removesuffix('_db')}" for name, value in self._decibels().items()]
        passes = passes_phrase(self.zero_phase)
        if self.compensate and self.zero_phase:
            passes += ", compensated for the two passes"
        return self._phrase(self._family, unit, order, *figures, f"by {MAPPINGS[self.mapping].name}", passes)

    def effort(self, fs: float) -> float:
        if self.mapping != "impulse":
            return 0.0
        return min(self.order, _impulse_invariance.MAX_ORDER) / _IMPULSE_ORDERS_ALLOWED

    def stability_remedy(self) -> str:
        if self.mapping == "forward":
            return "The forward difference does that unless the cutoff is very low. Choose the bilinear mapping."
        return "Rounding has moved it there. Lower the order, widen the band, or raise a very low cutoff."

    @abstractmethod
    def _prototype(self, share: float = 1.0) -> Analog:
        """The analog low-pass, with ``share`` of the ripple and attenuation in decibels."""

    def _decibels(self) -> dict[str, float]:
        return {
            field.name: getattr(self, field.name) for field in dataclasses.fields(self) if field.name.endswith("_db")
        }

    def _for_two_passes(self) -> Analog:
        """Halve the decibels, or if there are none, move the corner out until one pass is 1.5 dB down at the cutoff."""
        prototype = self._prototype(0.5)
        if self._decibels():
            return prototype
        low, high = 0.0, 1.0
        for _ in range(sys.float_info.mant_dig):  # a halving for each bit
            middle = (low + high) / 2
            if prototype.magnitude(middle) > 0.5**0.25:
                low = middle
            else:
                high = middle
        return prototype.scaled(1 / high)

    def _require_no_aliasing(self, prototype: Analog) -> None:
        if self.band in ("highpass", "bandstop"):
            problem = f"a {BAND_NAMES[self.band]} filter: its gain never falls off, so sampling aliases it."
        elif not prototype.excess:
            problem = "this family at an even order: its gain never falls off, so sampling aliases it."
        elif self.order > _impulse_invariance.MAX_ORDER:
            problem = f"order {self.order}: its limit is {_impulse_invariance.MAX_ORDER}."
        else:
            return
        raise DesignError(f"Impulse invariance cannot make {problem} Choose the bilinear mapping.", parameter="mapping")


@dataclass(frozen=True)
class Butterworth(RecursiveStage):
    """The flattest pass band: |H|² = 1 / (1 + Ω²ⁿ), 3 dB down at the cutoff for one pass and 6 dB for two.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.Butterworth("bandpass", (20, 80), order=4)], fs=1000)
    >>> design.response([20, 40, 80]).round(3).tolist()
    [0.5, 1.0, 0.5]
    """

    type = "butterworth"
    title = "Butterworth"
    advice = "The standard recursive filter: a flat pass band from a handful of coefficients."
    _family = "a Butterworth"
    _squared_gain = r"|H|^2 = \frac{1}{1 + \Omega^{2n}}"

    def _prototype(self, share: float = 1.0) -> Analog:
        return _prototypes.butterworth(self.order)


@dataclass(frozen=True)
class Chebyshev1(RecursiveStage):
    """Equal ripples of ``ripple_db`` in the pass band, which ends at the cutoff.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.Chebyshev1("lowpass", 40, order=5, ripple_db=1, zero_phase=False)], fs=250)
    >>> abs(design.response([0, 40])).round(3).tolist()
    [1.0, 0.891]
    """

    type = "chebyshev1"
    title = "Chebyshev I"
    advice = "Sharper than Butterworth for its order, with ripple in the pass band."
    _family = "a Chebyshev type I"
    _squared_gain = r"|H|^2 = \frac{1}{1 + \varepsilon^2 T_n^2(\Omega)}"

    cutoff: Edges = field(metadata=_cutoff("Where the pass band ends"))
    ripple_db: float = field(default=0.5, metadata=_RIPPLE)

    def _prototype(self, share: float = 1.0) -> Analog:
        return _prototypes.chebyshev1(self.order, share * self.ripple_db)


@dataclass(frozen=True)
class Chebyshev2(RecursiveStage):
    """A flat pass band, and equal ripples ``attenuation_db`` down in the stop band, which starts at the cutoff.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.Chebyshev2("lowpass", 40, attenuation_db=40, zero_phase=False)], fs=250)
    >>> abs(design.response([0, 40])).round(3).tolist()
    [1.0, 0.01]
    """

    type = "chebyshev2"
    title = "Chebyshev II"
    advice = "A flat pass band and a guaranteed attenuation from the cutoff on."
    _family = "a Chebyshev type II"
    _squared_gain = r"|H|^2 = \frac{1}{1 + \varepsilon^2 / T_n^2(1 / \Omega)}"

    cutoff: Edges = field(metadata=_cutoff("Where the stop band starts"))
    attenuation_db: float = field(default=40.0, metadata=_ATTENUATION)

    def _prototype(self, share: float = 1.0) -> Analog:
        return _prototypes.chebyshev2(self.order, share * self.attenuation_db)


@dataclass(frozen=True)
class Elliptic(RecursiveStage):
    """Equal ripples in both bands, and the sharpest edge for its order. The pass band ends at the cutoff.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.Elliptic("lowpass", 40, order=5, ripple_db=1, zero_phase=False)], fs=250)
    >>> abs(design.response([0, 40])).round(3).tolist()
    [1.0, 0.891]
    """

    type = "elliptic"
    title = "Elliptic"
    advice = "The sharpest edge for its order, with ripple in both bands and long ringing."
    _family = "an elliptic"
    _squared_gain = r"|H|^2 = \frac{1}{1 + \varepsilon^2 R_n^2(\Omega)}"

    cutoff: Edges = field(metadata=_cutoff("Where the pass band ends"))
    ripple_db: float = field(default=0.5, metadata=_RIPPLE)
    attenuation_db: float = field(default=40.0, metadata=_ATTENUATION)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.attenuation_db <= _LEAST_ATTENUATION * self.ripple_db:
            raise DesignError(
                f"The attenuation, {self.attenuation_db:g} dB, must be well above the ripple, {self.ripple_db:g} dB.",
                parameter="attenuation_db",
            )

    def _prototype(self, share: float = 1.0) -> Analog:
        return _prototypes.elliptic(self.order, share * self.ripple_db, share * self.attenuation_db)


@dataclass(frozen=True)
class Bessel(RecursiveStage):
    """The flattest delay, so pulses keep their shape; 3 dB down at the cutoff for one pass. Needs SciPy.

    References
    ----------
    Thomson, W. E. (1949). Delay networks having maximally flat frequency characteristics. Proceedings of the IEE,
    part III, 96(44), 487–490.

    Examples
    --------
    >>> design = pf.Design([pf.Bessel("lowpass", 40, zero_phase=False)], fs=250)
    >>> abs(design.response([0, 40])).round(3).tolist()
    [1.0, 0.707]
    """

    type = "bessel"
    title = "Bessel"
    advice = "Keeps the shape of pulses and steps, even in one causal pass; a gentle edge."
    _family = "a Bessel"
    _squared_gain = r"H = \frac{\theta_n(0)}{\theta_n(i \kappa \Omega)}, \quad |H(1)|^2 = \frac{1}{2}"

    def _prototype(self, share: float = 1.0) -> Analog:
        signal = scipy_signal(self.title)
        try:
            poles = signal.besselap(self.order, norm="mag")[1]
        except Exception as error:  # SciPy's root finder gives up with a bare Exception
            raise DesignError(
                f"The Bessel design of order {self.order} did not converge. Lower the order.", parameter="order"
            ) from error
        return Analog.lowpass(np.empty(0, complex), np.asarray(poles, complex))
