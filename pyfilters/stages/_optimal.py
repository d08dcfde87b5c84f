"""Weights found by optimisation, through SciPy: least largest error, and least squared error."""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from .._warnings import warn
from ..settings import setting
from ._bands import (
    BandStage,
    Edges,
    as_tuple,
    frequencies_in_words,
    passes_constant,
    suggested_cutoffs,
    suggested_half_width,
)
from ._length import length_setting, odd_length, require_odd, require_odd_to_pass_nyquist
from ._rate import Rate
from ._realization import Weights
from ._scipy import scipy_signal

MAX_OPTIMAL_WEIGHTS = 2001  # the optimisers' work grows as the square or the cube of the length

# For suggestions; frequencies are in cycles per sample.
_LONGEST_SUGGESTED = 801  # weights, which take a fraction of a second
_NARROWEST_BAND = 0.004  # that so many weights can make
_HIGHEST_CUTOFF = 0.49
_LOWEST_CENTRE = 0.02  # of a band that is made wider
_WEIGHTS_TIMES_HALF_WIDTH = 1.2  # gives a ripple of about a half per cent

_DOUBTFUL_GAIN = 1.5  # between the bands, where nothing holds it down
_GRID_DENSITIES = (16, 1000)  # SciPy's default, and the most that is still quick


@dataclass(frozen=True)
class _Goal:
    """Bands as pairs of edges in cycles per sample, each with its wanted gain and the weight of its error."""

    edges: tuple[float, ...]
    gains: tuple[float, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class OptimalStage(BandStage):
    """The pass and stop bands end ``half_width`` either side of each cutoff; between them the gain is left free."""

    _family: ClassVar[str]  # with its article
    _objective: ClassVar[str]  # TeX

    cutoff: Edges = field(metadata=setting("Cutoff", "cutoff", "The middle of the transition; two for a band."))
    half_width: Edges = field(
        metadata=setting("Half-width", "half_width", "From the cutoff to the edges of the pass and stop bands.")
    )
    numtaps: int = field(metadata=length_setting(maximum=MAX_OPTIMAL_WEIGHTS))
    _: KW_ONLY
    stop_weight: float = field(
        default=1.0,
        metadata=setting(
            "Stop-band weight",
            "number",
            "How much more an error counts in the stop band than in the pass band.",
            minimum=1e-6,
            maximum=1e9,
            advanced=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_odd_to_pass_nyquist(self.numtaps, self.band)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        edges = suggested_cutoffs(band, [min(max(f, _NARROWEST_BAND * fs), _HIGHEST_CUTOFF * fs) for f in cutoffs], fs)
        if len(edges) == 2 and edges[1] - edges[0] < _NARROWEST_BAND * fs:
            edges = suggested_cutoffs(band, [max(edges[0], _LOWEST_CENTRE * fs)], fs)
        half_width = suggested_half_width(edges, fs)
        return cls(band, edges, half_width, odd_length(_WEIGHTS_TIMES_HALF_WIDTH * fs / half_width, _LONGEST_SUGGESTED))

    def realize(self, rate: Rate) -> Weights:
        taps = self._optimize(self.numtaps, self._goal(rate))
        weights = Weights.of_length(taps[self.numtaps // 2 :], self.numtaps)
        peak = np.abs(np.fft.rfft(weights.taps, 16 * self.numtaps)).max()
        if peak > _DOUBTFUL_GAIN:
            warn(
                f"The {self.title} design has a gain of {peak:.3g} at some frequencies. Make the half-widths equal, "
                "or change the number of weights.",
            )
        return weights

    def effort(self, fs: float) -> float:
        return (self.numtaps / MAX_OPTIMAL_WEIGHTS) ** 2 / 2

    def formula(self) -> tuple[str, ...]:
        return self._objective, r"D(f) = 1 \text{ in pass bands}, \quad 0 \text{ in stop bands}"

    def describe(self, unit: str | None) -> str:
        half_width = frequencies_in_words("half-width", as_tuple(self.half_width), unit)
        weight = "" if self.stop_weight == 1 else f"stop-band weight {self.stop_weight:g}"
        return self._phrase(self._family, unit, half_width, f"{self.numtaps} weights", weight)

    @staticmethod
    @abstractmethod
    def _optimize(numtaps: int, goal: _Goal) -> Floats: ...

    def _goal(self, rate: Rate) -> _Goal:
        cutoffs = rate.cutoffs(self.band, self.cutoffs)
        pairs = zip(cutoffs, as_tuple(self.half_width, len(cutoffs)), strict=True)
        edges = (0.0, *(cutoff + side * width / rate.fs for cutoff, width in pairs for side in (-1, 1)), 0.5)
        if min(np.diff(edges)) <= 0:
            spaces = np.diff([0, *cutoffs, 0.5])
            spaces[1:-1] /= 2  # two transitions share what lies between two cutoffs
            room = spaces.min() * rate.fs
            raise DesignError(
                f"The transitions must leave a band on each side of them. Give a half-width above zero and under "
                f"{rate.text(room)}.",
                parameter="half_width",
            )
        first = int(passes_constant(self.band))
        gains = tuple(float((first + index) % 2) for index in range(len(cutoffs) + 1))
        return _Goal(edges, gains, tuple(1.0 if gain else self.stop_weight for gain in gains))


@dataclass(frozen=True)
class Equiripple(OptimalStage):
    """The Parks-McClellan filter, whose largest weighted error is the least possible for its length. Needs SciPy.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.Equiripple("lowpass", 40, half_width=10, numtaps=61)], fs=250)
    >>> abs(design.response([30, 50])).round(3).tolist()
    [1.0, 0.0]
    """

    type = "equiripple"
    title = "Equiripple"
    advice = "The fewest weights for a given ripple and attenuation (Parks-McClellan)."
    _family = "an equiripple"
    _objective = r"\min_b \, \max_f \, W(f) \, |H(f) - D(f)|"

    @staticmethod
    @lru_cache(maxsize=32)
    def _optimize(numtaps: int, goal: _Goal) -> Floats:
        signal = scipy_signal(Equiripple.title)
        # SciPy's grid must hold a point for each unknown, or its compiled code reads past the end.
        covered = 2 * sum(np.diff(goal.edges)[::2])
        density = int(np.clip(4 / covered, *_GRID_DENSITIES))
        if density * covered < 2:
            raise _not_converged(Equiripple.title)
        # The exchange can lose its way on one grid and not on another.
        for grid in (density, density * 3 // 2 + 1):
            taps = _attempt(signal.remez, numtaps, goal.edges, goal.gains, weight=goal.weights, grid_density=grid)
            if taps is not None and _ripples_are_equal(taps, goal):
                return taps
        raise _not_converged(Equiripple.title)


@dataclass(frozen=True)
class LeastSquares(OptimalStage):
    """The filter whose weighted squared error is the least possible for its length. Needs SciPy.

    Examples
    --------
    >>> design = pf.Design([pf.LeastSquares("lowpass", 40, half_width=10, numtaps=61)], fs=250)
    >>> abs(design.response([20, 60])).round(3).tolist()
    [1.0, 0.0]
    """

    type = "least_squares"
    title = "Least squares"
    advice = "The least leaked power for its length; the ripple is largest next to the edge."
    _family = "a least-squares"
    _objective = r"\min_b \int W(f) \, |H(f) - D(f)|^2 \, df"

    numtaps: int = field(
        metadata=length_setting("An odd number. More give a sharper response.", maximum=MAX_OPTIMAL_WEIGHTS)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_odd(self.numtaps, "SciPy's least-squares design cannot make an even number of weights.")

    @staticmethod
    @lru_cache(maxsize=32)
    def _optimize(numtaps: int, goal: _Goal) -> Floats:
        signal = scipy_signal(LeastSquares.title)
        taps = _attempt(signal.firls, numtaps, goal.edges, np.repeat(goal.gains, 2), weight=goal.weights)
        if taps is None:
            raise _not_converged(LeastSquares.title)
        return taps


def _attempt(optimizer: Any, *arguments: Any, **options: Any) -> Floats | None:
    """An optimiser's weights, or None if it gives up."""
    try:
        with np.errstate(all="ignore"):
            taps = optimizer(*arguments, fs=1, **options)
    except (ValueError, np.linalg.LinAlgError):
        return None
    return taps if np.isfinite(taps).all() else None


def _ripples_are_equal(taps: Floats, goal: _Goal) -> bool:
    """SciPy can stop short of the optimum in silence. There the error alternates in sign, at one size, often enough."""
    weights = Weights.of_length(taps[len(taps) // 2 :], len(taps))
    errors = []
    late = 0.0 if len(taps) % 2 else 0.5
    for low, high, gain, weight in zip(goal.edges[::2], goal.edges[1::2], goal.gains, goal.weights, strict=True):
        grid = np.linspace(low, high, max(int(16 * len(taps) * (high - low)), 4 * len(taps)))
        amplitude = np.real(weights.response(grid) * np.exp(2j * np.pi * late * grid))
        errors.append(weight * (amplitude - gain))
    error = np.concatenate(errors)
    signs = np.sign(error[np.abs(error) > 0.5 * np.abs(error).max()])
    return bool(np.count_nonzero(np.diff(signs)) >= (len(taps) + 1) // 2)


def _not_converged(title: str) -> DesignError:
    return DesignError(
        f"The {title} design did not converge. That happens when there are far more weights than the transition "
        "needs, or when a band is very narrow. Use fewer weights or a smaller half-width.",
        parameter="numtaps",
    )
