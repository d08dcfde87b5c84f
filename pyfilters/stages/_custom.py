"""The user's own filter: coefficients, second-order sections, or poles and zeros. SciPy's conventions hold."""

import cmath
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from .._arrays import Complexes, Floats
from .._errors import DesignError
from .._limits import MAX_ORDER, MAX_WEIGHTS
from ..settings import setting
from ._base import Stage
from ._rate import Rate
from ._realization import Recursion, Weights
from ._recursive import ZERO_PHASE, Butterworth, passes_phrase
from ._sections import section_poles, sections_from_roots
from ._transforms import autocorrelation

_MAX_ROOTS = 2 * MAX_ORDER  # as many as a band-pass of the highest order has
_LARGEST_COEFFICIENT = 1e30  # times a0; a few such factors still stay far from overflow
_SMALLEST_DIVISOR = 1e-100
_ROOT_LIMITS = {"minimum": -100, "maximum": 100}
_SECTION_TERMS = 3  # in the numerator of a second-order section, and in its denominator


@dataclass(frozen=True)
class CustomStage(Stage):
    """Coefficients belong to one sampling rate: at another, every frequency moves in proportion."""

    purposes = ("custom",)

    zero_phase: bool = field(default=False, kw_only=True, metadata=ZERO_PHASE)

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "lowpass", ()


def _example(band: str, cutoffs: tuple[float, ...], fs: float) -> Floats:
    """Sections to start from: a Butterworth filter of two poles."""
    stage = Butterworth.suggest(band, cutoffs, fs)
    return Butterworth(band, stage.cutoff, 2 // len(stage.cutoffs)).realize(Rate(fs)).sos


@dataclass(frozen=True)
class Coefficients(CustomStage):
    """A filter given by its difference equation, as for SciPy's ``lfilter``.

    a[0] y[n] = b[0] x[n] + b[1] x[n − 1] + … − a[1] y[n − 1] − …, run as second-order sections.

    Examples
    --------
    >>> design = pf.Design([pf.Coefficients(b=[1], a=[1, -0.5])], fs=1, edges="zero")
    >>> design.apply([1] + [0] * 19)[:3].round(9).tolist()
    [1.0, 0.5, 0.25]
    """

    type = "coefficients"
    title = "Coefficients b and a"
    advice = "Try a difference equation from a book, or weights from another program."

    b: Sequence[float] = field(metadata=setting("b", "numbers", "Weights on x[n], x[n − 1] and so on."))
    a: Sequence[float] = field(
        default=(1.0,),
        metadata=setting("a", "numbers", "1, −0.95 means y[n] = … + 0.95 y[n − 1]; 1 means no feedback."),
    )
    centered: bool = field(
        default=False,
        kw_only=True,
        metadata=setting("Centred", "flag", "With no feedback, put the middle weight on x[n].", advanced=True),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.a[0]) < _SMALLEST_DIVISOR:
            raise DesignError("The first a multiplies y[n], so it cannot be zero. It is usually 1.", parameter="a")
        if self.centered and self._recursive:
            raise DesignError("A filter with feedback cannot be centred. Use zero phase instead.", parameter="centered")
        limit = _MAX_ROOTS + 1 if self._recursive else MAX_WEIGHTS
        _require_at_most(len(self.a), limit, "a", "coefficients")
        _require_at_most(len(self.b), limit, "b", "coefficients")

    @property
    def _recursive(self) -> bool:
        return any(self.a[1:])

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        row = _example(band, cutoffs, fs)[0].tolist()
        return cls(row[:3], row[3:])

    def realize(self, rate: Rate) -> Weights | Recursion:
        b = np.array(self.b) / self.a[0]
        a = np.trim_zeros(np.array(self.a) / self.a[0], "b")
        _require_moderate(np.concatenate([b, a]), "b")
        if not self._recursive:
            if self.zero_phase:
                return Weights(autocorrelation(b), len(b) - 1)
            middle = (len(b) - 1) // 2
            return Weights(b, middle if self.centered else 0)
        if not b.any():  # nothing passes, whatever the feedback
            b, a = b[:1], a[:1]
        if max(len(b), len(a)) <= _SECTION_TERMS:
            row = [np.pad(part, (0, _SECTION_TERMS - len(part))) for part in (b, a)]
            return Recursion(np.concatenate(row)[None], self.zero_phase)
        # Leading coefficients that are lost in rounding beside the others are a delay, and not zeros near infinity.
        delay = int(np.argmax(np.abs(b) > np.abs(b).max() / _LARGEST_COEFFICIENT))
        zeros, poles = (np.roots(part).astype(complex) for part in (b[delay:], a))
        return Recursion(sections_from_roots(zeros, poles, cmath.log(b[delay]), delay), self.zero_phase)

    def formula(self) -> tuple[str, ...]:
        return (r"a_0 \, y_n = \sum_{k \ge 0} b_k \, x_{n-k} - \sum_{k \ge 1} a_k \, y_{n-k}",)

    def describe(self, unit: str | None) -> str:
        how = "centred" if self.centered and not self.zero_phase else passes_phrase(self.zero_phase)
        return f"a filter given by its coefficients ({len(self.b)} in b and {len(self.a)} in a, {how})"

    def stability_remedy(self) -> str:
        return "Check the signs: y[n] = x[n] + 0.95 y[n − 1] has a = 1, −0.95. For a high order, give sections instead."


@dataclass(frozen=True)
class Sections(CustomStage):
    """A cascade of second-order sections, each a row b0, b1, b2, a0, a1, a2.

    Examples
    --------
    >>> design = pf.Design([pf.Sections([[1, 0, 0, 1, -0.5, 0]])], fs=1)
    >>> abs(design.response([0, 0.5])).round(3).tolist()
    [2.0, 0.667]
    """

    type = "sections"
    title = "Second-order sections"
    advice = "Bring a recursive design from SciPy or MATLAB in the form that keeps its accuracy."

    sos: Sequence[Sequence[float]] = field(metadata=setting("Sections", "rows", "One a row: b0, b1, b2, a0, a1, a2."))

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.sos[0]) != 2 * _SECTION_TERMS:
            raise DesignError(f"A section has 6 numbers, b0 b1 b2 a0 a1 a2, not {len(self.sos[0])}.", parameter="sos")
        if any(abs(row[3]) < _SMALLEST_DIVISOR for row in self.sos):
            raise DesignError("The fourth number of a section, a0, cannot be zero. It is usually 1.", parameter="sos")
        _require_at_most(len(self.sos), MAX_ORDER, "sos", "sections")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls(_example(band, cutoffs, fs).tolist())

    def realize(self, rate: Rate) -> Recursion:
        sos = np.array(self.sos)
        return Recursion(_require_moderate(sos / sos[:, 3:4], "sos"), self.zero_phase)

    def formula(self) -> tuple[str, ...]:
        return (
            r"H(z) = \prod_m \frac{b_{0m} + b_{1m} z^{-1} + b_{2m} z^{-2}}{a_{0m} + a_{1m} z^{-1} + a_{2m} z^{-2}}",
        )

    def describe(self, unit: str | None) -> str:
        return f"a filter given as second-order sections ({len(self.sos)} of them, {passes_phrase(self.zero_phase)})"


@dataclass(frozen=True)
class PolesZeros(CustomStage):
    """A filter given by its roots in the z-plane.

    Its transfer function is gain · Π(1 − zero / z) / Π(1 − pole / z). A complex root whose conjugate is not
    listed is given it.

    Examples
    --------
    >>> design = pf.Design([pf.PolesZeros(zeros=[-1], poles=[0.5], gain=0.25)], fs=1)
    >>> abs(design.response([0, 0.5])).round(3).tolist()
    [1.0, 0.0]
    """

    type = "poles_zeros"
    title = "Poles and zeros"
    advice = "Place poles and zeros in the plane, and see what each one does."

    zeros: Sequence[complex] = field(
        metadata=setting("Zeros", "roots", "Points in the z-plane; conjugates follow.", **_ROOT_LIMITS)
    )
    poles: Sequence[complex] = field(
        metadata=setting(
            "Poles", "roots", "Inside the unit circle for a stable filter; conjugates follow.", **_ROOT_LIMITS
        )
    )
    gain: float = field(default=1.0, metadata=setting("Gain", "number", "Multiplies the whole response."))

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.gain:
            raise DesignError("A gain of zero passes nothing. Give another.", parameter="gain")
        _require_at_most(len(_with_conjugates(self.zeros)), _MAX_ROOTS, "zeros", "zeros")
        _require_at_most(len(_with_conjugates(self.poles)), _MAX_ROOTS, "poles", "poles")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        sos = _example(band, cutoffs, fs)
        gain = sos[0, 0]
        inverse = np.roll(sos, 3) / gain  # its poles are the filter's zeros
        return cls(_upper_poles(inverse), _upper_poles(sos), gain)

    def realize(self, rate: Rate) -> Recursion:
        sos = sections_from_roots(_with_conjugates(self.zeros), _with_conjugates(self.poles), cmath.log(self.gain))
        return Recursion(sos, self.zero_phase)

    def formula(self) -> tuple[str, ...]:
        return (r"H(z) = g \, \frac{\prod_m (1 - q_m z^{-1})}{\prod_m (1 - p_m z^{-1})}",)

    def describe(self, unit: str | None) -> str:
        poles, zeros = len(_with_conjugates(self.poles)), len(_with_conjugates(self.zeros))
        return f"a filter given by its poles ({poles}) and zeros ({zeros}), {passes_phrase(self.zero_phase)}"


def _upper_poles(sos: Floats) -> list[complex]:
    """The poles, but only one of each conjugate pair."""
    return [pole for pole in section_poles(sos).round(15).tolist() if pole.imag >= 0]


def _with_conjugates(roots: Sequence[complex]) -> Complexes:
    """The roots of a real polynomial: a complex one is paired with its conjugate, listed to nine decimals or not."""
    complete: list[complex] = []
    awaited: Counter[complex] = Counter()
    for root in map(complex, roots):
        key = complex(round(root.real, 9), round(root.imag, 9))
        if not key.imag:
            complete.append(root.real)
        elif awaited[key]:
            awaited[key] -= 1
        else:
            complete += [root, root.conjugate()]
            awaited[key.conjugate()] += 1
    return np.array(complete, complex)


def _require_at_most(count: int, limit: int, parameter: str, noun: str) -> None:
    if count > limit:
        raise DesignError(f"There are {count:,} {noun} here, and the limit is {limit:,}.", parameter=parameter)


def _require_moderate(coefficients: Floats, parameter: str) -> Floats:
    if np.abs(coefficients).max() > _LARGEST_COEFFICIENT:
        raise DesignError("Divided by a0, a coefficient is over 1e30. Scale them down.", parameter=parameter)
    return coefficients
