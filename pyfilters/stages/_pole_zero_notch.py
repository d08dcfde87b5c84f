"""The recursive notch: zeros on the unit circle, and poles just inside them."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import Self

import numpy as np

from .._units import NYQUIST
from ..settings import setting
from ._bands import frequencies_in_words, one_digit, suggested_notches
from ._notch import MAX_NOTCHES, SUGGESTED_SHARPNESS, NotchStage, require_few_notches
from ._rate import Rate
from ._realization import Recursion
from ._recursive import ZERO_PHASE, passes_phrase

_NEAREST_SUGGESTED = 1e-6  # from a pole to the unit circle; it then rings for millions of samples


@dataclass(frozen=True)
class PoleZeroNotch(NotchStage):
    """A recursive notch: for each frequency f, zeros at exp(±2πi f / fs) and poles at ``radius`` times those.

    One pass is 3 dB down over a width of about (1 − radius) · fs / π. The gain for a constant is 1.

    References
    ----------
    Digitale filtreringsteknikker i anvendt geofysikk, notes after E. Rygg (University of Bergen, 1973).

    Examples
    --------
    >>> design = pf.Design([pf.PoleZeroNotch([50], radius=0.99, harmonics=3)], fs=1000)
    >>> design.response([0, 50, 150]).round(3).tolist()
    [1.0, 0.0, 0.0]
    """

    type = "pole_zero_notch"
    title = "Pole-zero notch"
    advice = "Removes hum with five coefficients a tone, so it suits live data and small processors."

    radius: float = field(
        default=0.99,
        metadata=setting(
            "Pole radius", "number", "Nearer 1 is narrower and settles later; 0 is zeros only.", minimum=0, maximum=2
        ),
    )
    _: KW_ONLY
    harmonics: int = field(
        default=1,
        metadata=setting(
            "Harmonics",
            "integer",
            "Notch each frequency times 1 up to this, as far as the Nyquist frequency.",
            minimum=1,
            maximum=MAX_NOTCHES,
        ),
    )
    zero_phase: bool = field(default=True, metadata=ZERO_PHASE)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        notches = suggested_notches(band, cutoffs, fs)
        width = notches[0] / SUGGESTED_SHARPNESS
        inside_circle = one_digit(max(math.pi * width / fs, _NEAREST_SUGGESTED))
        return cls(notches, round(1 - inside_circle, 9))

    def realize(self, rate: Rate) -> Recursion:
        multiples = [f * k for f in self.frequencies for k in range(2, self.harmonics + 1)]
        notches = rate.notches((*self.frequencies, *filter(rate.holds, multiples)))
        require_few_notches(len(notches), "harmonics")
        return Recursion(np.array([self._section(notch) for notch in notches]), self.zero_phase)

    def _section(self, notch: float) -> list[float]:
        # On the Nyquist frequency the pair of zeros is one real zero.
        top = np.array([1.0, 1.0, 0.0])
        if notch < NYQUIST:
            top = np.array([1, -2 * math.cos(2 * math.pi * notch), 1])
        bottom = top * self.radius ** np.arange(3)
        signs = np.array([[1, 1, 1], [1, -1, 1]])
        at_zero, at_nyquist = (signs @ top) / np.maximum(np.abs(signs @ bottom), 1e-300)
        # A notch so wide that it swallows zero frequency has its only pass band at the other end.
        scale = at_zero if at_zero > at_nyquist / 2 else at_nyquist
        return [*(top / scale), *bottom]

    def formula(self) -> tuple[str, ...]:
        return (
            r"H(z) = \prod_m g_m \frac{1 - 2 \cos\theta_m \, z^{-1} + z^{-2}}"
            r"{1 - 2 \rho \cos\theta_m \, z^{-1} + \rho^2 z^{-2}}",
            rf"\theta_m = 2\pi f_m / f_s, \quad \rho = {self.radius:.9g}",
        )

    def describe(self, unit: str | None) -> str:
        harmonics = f" and multiples up to {self.harmonics} times" if self.harmonics > 1 else ""
        return (
            f"a pole-zero notch filter at {frequencies_in_words('', self.frequencies, unit)}{harmonics} "
            f"(pole radius {self.radius:.9g}, {passes_phrase(self.zero_phase)})"
        )

    def stability_remedy(self) -> str:
        return "Give a pole radius under 1."
