"""The ideal filter's weights, cut to length and tapered by a window."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Self

from ._bands import BandStage, band_formula, suggested_cutoffs, suggested_half_width
from ._length import WINDOW, length_setting, odd_length, require_odd_to_pass_nyquist
from ._rate import Rate
from ._realization import Weights
from ._tanh import NORMALIZE, stated_weights
from ._windows import Window, window_name


@dataclass(frozen=True)
class WindowedSinc(BandStage):
    """Weights w[k] · sin(2π fc k / fs) / (π k), for a window w.

    The rectangular window gives the truncated sinc, with Gibbs ripple, and "lanczos" gives the Lanczos filter.
    """

    type = "windowed_sinc"
    title = "Windowed sinc (Lanczos, Kaiser…)"
    advice = "The classic design of a fixed length; the window trades ripple against sharpness."

    numtaps: int = field(metadata=length_setting())
    window: Window = field(default="hamming", metadata=WINDOW)
    _: KW_ONLY
    normalize: bool = field(default=True, metadata=NORMALIZE)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_odd_to_pass_nyquist(self.numtaps, self.band)

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        edges = suggested_cutoffs(band, cutoffs, fs)
        return cls(band, edges, odd_length(1.65 * fs / suggested_half_width(edges, fs), 100_001))

    def realize(self, rate: Rate) -> Weights:
        edges = [(cutoff, 0.0) for cutoff in rate.cutoffs(self.band, self.cutoffs)]
        return stated_weights(self.band, edges, self.numtaps, self.window, normalize=self.normalize)

    def formula(self) -> tuple[str, ...]:
        return band_formula(self.band), r"L: \quad b_k = w_k \, \frac{\sin(2\pi f_c k / f_s)}{\pi k}"

    def describe(self, unit: str | None) -> str:
        return self._phrase("a windowed-sinc", unit, f"{self.numtaps} weights", window_name(self.window))
