"""The sech notch, single or cascaded."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass, field
from functools import partial
from typing import Self

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from .._limits import MAX_WEIGHTS
from .._units import format_frequency
from ..settings import Parameter, Window, checked, setting, window_name
from ._alternatives import alternative, is_given
from ._bands import frequencies_in_words, one_digit, suggested_notches
from ._length import (
    OPTIONAL_WINDOW,
    automatic_length_setting,
    half_window,
    require_odd_to_pass_nyquist,
    shortest_half_length,
)
from ._notch import SUGGESTED_SHARPNESS, NotchStage
from ._rate import Rate
from ._realization import Weights

WIDTH_PER_C = 2 * math.acosh(2) / math.pi**2  # the full width at gain 0.5

_C = Parameter(name="c", label="c", kind="width", help="In place of the width: the paper's c.", optional=True)
_MAX_CELLS = 10_000_000  # notches times weights: the size of the table from which the amplitudes are solved
_LEAST_CELLS = 20_000  # that a notch counts for, however short
_WEIGHTS_TIMES_C = 20  # about the automatic length, with c in cycles per sample
_NARROWEST_SUGGESTED = 5e-5  # cycles per sample for each notch, which keeps the table well within its size
_EXACT = 1e-9  # the most that a gain may miss 0 or 1 by


@dataclass(frozen=True)
class SechNotch(NotchStage):
    """Notches shaped like the hyperbolic secant (Pekşen and Sevim 2016).

    H(f) = 1 − Σ [sech(π² (f − fm) / c) + sech(π² (f + fm) / c)]. Give ``width``, the full width at gain 0.5 in cycles
    per unit, or the paper's ``c``; width = 0.26687 c. With ``normalize``, the amplitude of each term is solved so that
    the gain is exactly 0 at every notch, and one more term, at zero frequency, makes it exactly 1 there.

    Examples
    --------
    >>> design = pf.Design([pf.SechNotch([50, 150], width=2)], fs=1000)
    >>> abs(design.response([0, 49, 50, 150])).round(3).tolist()
    [1.0, 0.5, 0.0, 0.0]
    """

    type = "sech_notch"
    title = "Sech notch"
    advice = "Removes mains hum and its harmonics exactly, with no shift in time."
    citation = (
        "Pekşen, E., and Sevim, F. (2016). Analytic notch filter design using the hyperbolic secant function. "
        "Yerbilimleri, 37(3), 271–284."
    )

    width: float | None = field(
        default=None, metadata=setting("Width", "width", "The full width of each notch where the gain is 0.5.")
    )
    _: KW_ONLY
    numtaps: int | None = field(default=None, metadata=automatic_length_setting("An odd number."))
    normalize: bool = field(
        default=True,
        metadata=setting(
            "Exact zeros", "flag", "Gain exactly 0 at each notch and 1 for a constant. Off: as printed.", advanced=True
        ),
    )
    window: Window = field(default="rectangular", metadata=OPTIONAL_WINDOW)
    c: InitVar[float | None] = alternative(_C, lambda stage: stage.width / WIDTH_PER_C)  # noqa: RUF009

    def __post_init__(self, c: float | None) -> None:
        if is_given(c, beside_setting=self.width is not None):
            if self.width is not None:
                raise DesignError("Give the width or c, not both.", parameter="c")
            object.__setattr__(self, "width", WIDTH_PER_C * checked(_C, c))
        super().__post_init__()
        require_odd_to_pass_nyquist(self.numtaps, "bandstop")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        notches = suggested_notches(band, cutoffs, fs)
        narrowest = _NARROWEST_SUGGESTED * fs * len(notches)
        return cls(notches, max(one_digit(notches[0] / SUGGESTED_SHARPNESS), narrowest))

    def realize(self, rate: Rate) -> Weights:
        assert self.width is not None
        centres = np.array(rate.notches(tuple(self.frequencies)))
        c = rate.width("Width", self.width, "width") / WIDTH_PER_C
        if self.normalize:
            centres = np.concatenate([[0], centres])
        terms = _Terms(centres, c, solved=self.normalize)
        if self.numtaps is None:
            half_length = max(shortest_half_length(partial(terms.half, "rectangular"), c, "width"), len(centres))
        else:
            half_length = self.numtaps // 2
        half = terms.half(self.window, half_length)
        if self.normalize and terms.miss(half) > _EXACT:
            raise DesignError(
                f"{2 * half_length + 1} weights cannot put an exact zero on each of these notches. Use more weights "
                "or a narrower width, or remove notches that nearly coincide with each other or with zero frequency.",
                parameter="frequencies" if self.numtaps is None else "numtaps",
            )
        if self.numtaps is None and self.window == "rectangular":
            return Weights.symmetric(half, partial(_uncut_response, centres, c, self.normalize))
        return Weights.symmetric(half)

    def effort(self, fs: float) -> float:
        assert self.width is not None
        length = min(self.numtaps or _WEIGHTS_TIMES_C * WIDTH_PER_C * fs / self.width, MAX_WEIGHTS)
        return len(self.frequencies) * max(length, _LEAST_CELLS) / _MAX_CELLS

    def formula(self) -> tuple[str, ...]:
        amplitude = r"a_m" if self.normalize else ""
        return (
            rf"H(f) = 1 - \sum_m {amplitude}\left[\mathrm{{sech}}\frac{{\pi^2 (f - f_m)}}{{c}}"
            r" + \mathrm{sech}\frac{\pi^2 (f + f_m)}{c}\right]",
            rf"b(t) = \delta(t) - \frac{{c}}{{\pi f_N}} \, \mathrm{{sech}}(ct) \sum_m {amplitude} \cos 2\pi f_m t",
        )

    def describe(self, unit: str | None) -> str:
        assert self.width is not None
        window = "" if self.window == "rectangular" else f", {window_name(self.window)}"
        return (
            f"a sech notch filter at {frequencies_in_words('', self.frequencies, unit)} "
            f"(full width {format_frequency(self.width, unit)} at half gain{window})"
        )


class _Terms:
    """The terms sech(c n) cos(2π fm n) of the weights, with frequencies in cycles per sample."""

    def __init__(self, centres: Floats, c: float, *, solved: bool) -> None:
        self._centres, self._c, self._solved = centres, c, solved
        self._table = np.empty((len(centres), 0))

    def half(self, window: Window, half_length: int) -> Floats:
        """The centre and right half of the weights."""
        cosines = self._cosines(half_length + 1)
        envelope = 2 * self._c / np.pi * _sech(self._c * np.arange(half_length + 1.0))
        envelope *= half_window(window, 2 * half_length + 1)
        amplitudes = np.ones(len(cosines))
        if self._solved:
            gains = (cosines * _both_sides(envelope)) @ cosines.T
            amplitudes = _amplitudes(gains, self._centres)
        half = -envelope * (amplitudes @ cosines)
        half[0] += 1
        return half

    def miss(self, half: Floats) -> float:
        """How far the gains of these weights are from 1 at zero frequency and 0 at the notches."""
        return float(np.abs(self._cosines(len(half)) @ _both_sides(half) - (self._centres == 0)).max())

    def _cosines(self, count: int) -> Floats:
        if self._table.shape[1] < count:
            self._table = np.cos(2 * np.pi * np.outer(self._centres, np.arange(count)))
        return self._table[:, :count]


def _both_sides(half: Floats) -> Floats:
    return np.concatenate([half[:1], 2 * half[1:]])


def _sech(x: Floats) -> Floats:
    decayed = np.exp(-np.abs(x))
    return 2 * decayed / (1 + decayed**2)


def _amplitudes(gains: Floats, centres: Floats) -> Floats:
    """Amplitudes for which the terms, whose gains at the centres are given, sum to 1 at each notch and 0 at zero."""
    return np.linalg.lstsq(gains, (centres > 0).astype(float), rcond=1e-15)[0]


def _uncut_response(centres: Floats, c: float, solved: bool, frequencies: Floats) -> Floats:
    images = 1 + math.floor(4 * c)

    def term(centre: float, at: Floats) -> Floats:
        total = np.zeros(np.shape(at))
        for image in range(-images, images + 1):
            total += _sech(np.pi**2 * (at + image - centre) / c) + _sech(np.pi**2 * (at + image + centre) / c)
        return total

    amplitudes = np.ones(len(centres))
    if solved:
        amplitudes = _amplitudes(np.array([term(centre, centres) for centre in centres]), centres)
    response = np.ones(np.shape(frequencies))
    for amplitude, centre in zip(amplitudes, centres, strict=True):
        response -= amplitude * term(centre, frequencies)
    return response
