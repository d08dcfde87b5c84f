"""Weighted averages whose size is given in samples, their complements, and the first difference."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from .._errors import DesignError
from .._limits import MAX_WEIGHTS
from ..settings import setting
from ._bands import band_formula, suggested_cutoffs
from ._base import Stage
from ._length import LONGEST_SUGGESTED, odd_length, require_odd
from ._rate import Rate
from ._realization import Weights

_HIGHEST_CUTOFF = 0.45  # cycles per sample
_MEAN_HALF_GAIN = 0.6034  # cycles in a running mean's length at which its gain is 0.5
_FIT_HALF_GAIN = 0.64  # the same for a Savitzky-Golay smoother, and as much again for every two degrees
_LOWEST_BINOMIAL = 1e-3  # cycles per sample; lower needs more than the most passes


@dataclass(frozen=True)
class Smoother(Stage):
    """A low-pass L, or with ``band="highpass"`` its complement 1 − L: the data less their smoothed version."""

    purposes: ClassVar[tuple[str, ...]] = ("smooth", "detrend")

    band: str = field(
        default="lowpass",
        kw_only=True,
        metadata=setting("Band", "choice", "Keep the smoothed data, or what is left.", choices=("lowpass", "highpass")),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        band = band if band == "highpass" else "lowpass"
        return cls(**cls._settings_for(suggested_cutoffs(band, cutoffs, fs)[0] / fs), band=band)

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return self.band, (min(self._half_gain(), _HIGHEST_CUTOFF) * fs,)

    def realize(self, rate: Rate) -> Weights:
        lowpass = self._lowpass()
        if self.band == "lowpass":
            return lowpass
        taps = -lowpass.taps
        taps[lowpass.origin] += 1
        return Weights(taps, lowpass.origin)

    def formula(self) -> tuple[str, ...]:
        return band_formula(self.band).replace("f; f_c", "f"), *self._lowpass_formula()

    def describe(self, unit: str | None) -> str:
        if self.band == "highpass":
            return f"the complement of {self._name()}"
        return self._name()

    @classmethod
    @abstractmethod
    def _settings_for(cls, half_gain: float) -> dict[str, Any]:
        """The size that puts gain 0.5 nearest that many cycles per sample."""

    @abstractmethod
    def _half_gain(self) -> float:
        """About where the gain is 0.5, in cycles per sample."""

    @abstractmethod
    def _lowpass(self) -> Weights: ...

    @abstractmethod
    def _lowpass_formula(self) -> tuple[str, ...]: ...

    @abstractmethod
    def _name(self) -> str: ...


@dataclass(frozen=True)
class RunningMean(Smoother):
    """The mean of ``length`` samples. An even length is centred by spanning one more, with half weights at the ends.

    References
    ----------
    Filtering of Time Series, chapter 7 of a set of course notes.

    Examples
    --------
    >>> pf.Design([pf.RunningMean(4)], fs=12, unit="year").taps.tolist()
    [0.125, 0.25, 0.25, 0.25, 0.125]
    """

    type = "running_mean"
    title = "Running mean"
    advice = "Removes one known cycle exactly (12 months for the seasons); otherwise a poor, leaky smoother."

    length: int = field(
        metadata=setting("Length", "integer", "How many to average.", unit="samples", minimum=1, maximum=MAX_WEIGHTS)
    )

    @classmethod
    def _settings_for(cls, half_gain: float) -> dict[str, Any]:
        return {"length": min(max(round(_MEAN_HALF_GAIN / half_gain), 2), LONGEST_SUGGESTED)}

    def _half_gain(self) -> float:
        return _MEAN_HALF_GAIN / self.length

    @property
    def _plain(self) -> bool:
        """Whether all weights are equal. A trailing mean has no centre to keep, but its complement does."""
        return bool(self.length % 2) or (self.trailing and self.band == "lowpass")

    def _lowpass(self) -> Weights:
        if self._plain:
            return Weights(np.full(self.length, 1 / self.length), self.length // 2)
        half = np.full(self.length // 2 + 1, 1 / self.length)
        half[-1] /= 2
        return Weights.symmetric(half)

    def _lowpass_formula(self) -> tuple[str, ...]:
        below = r"\sin" if self._plain else r"\tan"
        return (rf"L(f) = \frac{{\sin(\pi N f / f_s)}}{{N {below}(\pi f / f_s)}}, \quad N = {self.length}",)

    def _name(self) -> str:
        return f"a {'trailing' if self.trailing else 'centred'} running mean of {self.length} samples"


@dataclass(frozen=True)
class Binomial(Smoother):
    """The weights ¼, ½, ¼ applied ``passes`` times, whose response is cos^(2ν)(π f / fs).

    References
    ----------
    Filtering of Time Series, chapter 7 of a set of course notes.

    Examples
    --------
    >>> (16 * pf.Design([pf.Binomial(passes=2)], fs=1).taps).round(9).tolist()
    [1.0, 4.0, 6.0, 4.0, 1.0]
    """

    type = "binomial"
    title = "1-2-1 smoother"
    advice = "Light smoothing that wipes out sample-to-sample zigzag; repeated, it nears a Gaussian."

    passes: int = field(
        default=1, metadata=setting("Passes", "integer", "How often it is applied.", minimum=1, maximum=100_000)
    )

    @classmethod
    def _settings_for(cls, half_gain: float) -> dict[str, Any]:
        one_pass = math.cos(math.pi * max(half_gain, _LOWEST_BINOMIAL)) ** 2
        passes = math.log(0.5) / math.log(one_pass)
        return {"passes": max(round(passes), 1)}

    def _half_gain(self) -> float:
        return math.acos(0.5 ** (0.5 / self.passes)) / math.pi

    def _lowpass(self) -> Weights:
        lags = np.arange(1, self.passes + 1)
        half = np.cumprod(np.concatenate([[1], (self.passes + 1 - lags) / (self.passes + lags)]))
        return Weights.symmetric(half / (2 * half.sum() - 1))

    def _lowpass_formula(self) -> tuple[str, ...]:
        return (rf"L(f) = \cos^{{2\nu}}(\pi f / f_s), \quad \nu = {self.passes}",)

    def _name(self) -> str:
        if self.passes == 1:
            return "a 1-2-1 smoother"
        return f"a 1-2-1 smoother applied {self.passes} times"


@dataclass(frozen=True)
class TwoPointMean(Smoother):
    """The mean of each sample and the last.

    y[n] = (x[n] + x[n − 1]) / 2, of magnitude cos(π f / fs) and half a sample late.

    Examples
    --------
    >>> pf.Design([pf.TwoPointMean()], fs=1).apply([2, 4, 8]).tolist()
    [2.0, 3.0, 6.0]
    """

    type = "two_point_mean"
    title = "Two-point mean"
    advice = "The simplest low-pass there is; it delays by half a sample."
    purposes = ("smooth",)

    @classmethod
    def _settings_for(cls, half_gain: float) -> dict[str, Any]:
        return {}

    def _half_gain(self) -> float:
        return {"lowpass": 1 / 3, "highpass": 1 / 6}[self.band]

    def _lowpass(self) -> Weights:
        return Weights(np.array([0.5, 0.5]), 0)

    def _lowpass_formula(self) -> tuple[str, ...]:
        return (r"L(f) = e^{-i\pi f / f_s} \cos(\pi f / f_s)",)

    def _name(self) -> str:
        return "a two-point mean"


@dataclass(frozen=True)
class SavitzkyGolay(Smoother):
    """The centre value of the least-squares polynomial of ``degree`` through ``length`` samples.

    References
    ----------
    Savitzky, A., and Golay, M. J. E. (1964). Smoothing and differentiation of data by simplified least squares
    procedures. Analytical Chemistry, 36(8), 1627–1639.

    Examples
    --------
    >>> (35 * pf.Design([pf.SavitzkyGolay(5, degree=2)], fs=1).taps).round(9).tolist()
    [-3.0, 12.0, 17.0, 12.0, -3.0]
    """

    type = "savitzky_golay"
    title = "Savitzky-Golay"
    advice = "Smooths while keeping the height and width of peaks; weak against fast noise."

    length: int = field(
        metadata=setting("Length", "integer", "An odd number to fit.", unit="samples", minimum=3, maximum=100_001)
    )
    degree: int = field(
        default=2, metadata=setting("Degree", "integer", "Of the fitted polynomial.", minimum=0, maximum=20)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_odd(self.length, f"{self.length} samples have no middle one to take the fit at.", "length")
        if self.degree >= self.length:
            raise DesignError(
                f"A polynomial of degree {self.degree} needs more than {self.length} samples. "
                "Lower the degree, or lengthen the filter.",
                parameter="degree",
            )

    @classmethod
    def _settings_for(cls, half_gain: float) -> dict[str, Any]:
        return {"length": max(odd_length(2 * _FIT_HALF_GAIN / half_gain, LONGEST_SUGGESTED), 5)}

    def _half_gain(self) -> float:
        return _FIT_HALF_GAIN * (1 + self.degree // 2) / self.length

    def _lowpass(self) -> Weights:
        # The fit projects on polynomials that are orthonormal over the samples, built by their three-term recurrence.
        centre = self.length // 2
        positions = np.arange(-centre, centre + 1) / centre
        previous = np.zeros(self.length)
        current = np.full(self.length, self.length**-0.5)
        link = 0.0
        taps = current * current[centre]
        for _ in range(self.degree):
            following = positions * current - link * previous
            link = float(np.linalg.norm(following))
            previous, current = current, following / link
            taps += current * current[centre]
        return Weights.symmetric(taps[centre:])

    def _lowpass_formula(self) -> tuple[str, ...]:
        return (
            r"L: \quad y_n = p(0), \quad p = \arg\min_p \sum_{k=-M}^{M} \left(x_{n+k} - p(k)\right)^2",
            rf"M = {self.length // 2}, \quad \deg p = {self.degree}",
        )

    def _name(self) -> str:
        return f"a Savitzky-Golay smoother ({self.length} samples, degree {self.degree})"


@dataclass(frozen=True)
class FirstDifference(Stage):
    """The change from the last sample.

    y[n] = x[n] − x[n − 1], of magnitude 2 sin(π f / fs) and half a sample late.

    Examples
    --------
    >>> pf.Design([pf.FirstDifference()], fs=1).apply([2, 4, 8]).tolist()
    [0.0, 2.0, 4.0]
    """

    type = "first_difference"
    title = "First difference"
    advice = "Turns a trend into a constant, but boosts fast noise and delays by half a sample."
    purposes = ("detrend",)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "highpass", ()

    def realize(self, rate: Rate) -> Weights:
        return Weights(np.array([1.0, -1.0]), 0)

    def formula(self) -> tuple[str, ...]:
        return "y_n = x_n - x_{n-1}", r"|H(f)| = 2 \sin(\pi f / f_s)"

    def describe(self, unit: str | None) -> str:
        return "a first difference"
