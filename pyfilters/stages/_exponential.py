"""The exponential average."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass, field
from typing import Self

import numpy as np

from .._errors import DesignError
from .._units import format_number
from ..settings import Parameter, checked, setting
from ._alternatives import alternative, is_given
from ._bands import suggested_cutoffs
from ._base import Stage
from ._rate import Rate
from ._realization import Recursion

_CUTOFF = Parameter(
    name="cutoff",
    label="Cutoff",
    kind="frequency",
    help="In place of the time constant τ: 1 / (2π τ), where the gain is about 3 dB down.",
    optional=True,
)
_HIGHEST_CUTOFF = 0.45  # cycles per sample, of a filter that takes this one's place
_LONGEST = 1e12  # samples in a time constant; beyond, 1 − α is lost in rounding


@dataclass(frozen=True)
class ExponentialAverage(Stage):
    """Each output moves a share α of the way to the new sample: y[n] = y[n − 1] + α (x[n] − y[n − 1]).

    It is the sampled form of a resistor and a capacitor, with α = 1 − exp(−1 / (fs τ)). It uses no later sample, and
    lags by about its time constant τ. Give ``time_constant`` or ``cutoff``.

    Examples
    --------
    >>> stage = pf.ExponentialAverage(time_constant=0.1)
    >>> round(stage.alpha(fs=100), 4)
    0.0952
    >>> pf.Design([stage], fs=100, unit="s").apply([1] + [2] * 99)[:3].round(4).tolist()
    [1.0, 1.0952, 1.1813]
    """

    type = "exponential_average"
    title = "Exponential average"
    advice = "The everyday smoother for live data: almost no work or memory, and a lag of about its time constant."
    purposes = ("smooth", "detrend")
    since_version = 3

    time_constant: float = field(
        default=None,  # type: ignore[assignment]
        metadata=setting("Time constant", "duration", "How long the output takes to make 63 % of a step."),
    )
    _: KW_ONLY
    band: str = field(
        default="lowpass",
        metadata=setting("Band", "choice", "Keep the average, or the data less it.", choices=("lowpass", "highpass")),
    )
    cutoff: InitVar[float | None] = alternative(_CUTOFF, lambda stage: _reciprocal(stage.time_constant))  # noqa: RUF009

    def __post_init__(self, cutoff: float | None) -> None:
        has_time = self.time_constant is not None
        if is_given(cutoff, beside_setting=has_time) == has_time:
            raise DesignError("Give either the time constant or the cutoff.", parameter="time_constant")
        if not has_time:
            object.__setattr__(self, "time_constant", _reciprocal(checked(_CUTOFF, cutoff)))
        super().__post_init__()

    def alpha(self, fs: float) -> float:
        """The share α of each new sample in the average.

        Parameters
        ----------
        fs : float
            The sampling rate, in samples per unit.

        Returns
        -------
        float

        Examples
        --------
        >>> round(pf.ExponentialAverage(cutoff=1).alpha(fs=100), 4)
        0.0609
        """
        return -math.expm1(-1 / (fs * self.time_constant))

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        band = band if band == "highpass" else "lowpass"
        return cls(float(f"{_reciprocal(suggested_cutoffs(band, cutoffs, fs)[0]):.3g}"), band=band)

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return self.band, (min(_reciprocal(self.time_constant), _HIGHEST_CUTOFF * fs),)

    def realize(self, rate: Rate) -> Recursion:
        if self.time_constant * rate.fs > _LONGEST:
            raise DesignError(
                f"This time constant is over {_LONGEST:g} samples. Shorten it, or check the rate and its unit.",
                parameter="time_constant",
            )
        kept = 1 - self.alpha(rate.fs)
        top = [1 - kept, 0.0] if self.band == "lowpass" else [kept, -kept]
        return Recursion(np.array([[*top, 0.0, 1.0, -kept, 0.0]]), zero_phase=False)

    def formula(self) -> tuple[str, ...]:
        result = "y_n = m_n" if self.band == "lowpass" else "y_n = x_n - m_n"
        return (
            rf"{result}, \quad m_n = m_{{n-1}} + \alpha \, (x_n - m_{{n-1}})",
            r"\alpha = 1 - e^{-1 / (f_s \tau)}",
        )

    def describe(self, unit: str | None) -> str:
        time = f"{format_number(self.time_constant, 4)} {unit or ''}".strip()
        words = f"an exponential average (time constant {time})"
        return words if self.band == "lowpass" else f"the complement of {words}"


def _reciprocal(value: float) -> float:
    """1 / (2π x): the cutoff of a time constant, and the time constant of a cutoff."""
    return 1 / (2 * math.pi * value)
