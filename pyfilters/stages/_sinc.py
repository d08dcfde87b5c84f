"""The ideal filter's weights, cut to length and tapered by a window."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Self

from ..settings import Window, window_name
from ._bands import BandStage, band_formula, suggested_cutoffs, suggested_half_width
from ._length import LONGEST_SUGGESTED, WINDOW, length_setting, odd_length, require_odd_to_pass_nyquist
from ._rate import Rate
from ._realization import Weights
from ._tanh import NORMALIZE, stated_weights

_WEIGHTS_TIMES_HALF_WIDTH = 1.65  # in cycles per sample, for the Hamming window


@dataclass(frozen=True)
class WindowedSinc(BandStage):
    """The ideal filter, cut to length and tapered: weights w[k] · sin(2π fc k / fs) / (π k), for a window w.

    The rectangular window gives the truncated sinc, with Gibbs ripple, and "lanczos" gives the Lanczos filter.

    References
    ----------
    Oppenheim, A. V., and Schafer, R. W. (2010). Discrete-Time Signal Processing, 3rd edition, chapter 7.

    Examples
    --------
    >>> design = pf.Design([pf.WindowedSinc("lowpass", 40, numtaps=101, window="blackman")], fs=250)
    >>> abs(design.response([20, 40, 60])).round(3).tolist()
    [1.0, 0.5, 0.0]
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
        length = _WEIGHTS_TIMES_HALF_WIDTH * fs / suggested_half_width(edges, fs)
        return cls(band, edges, odd_length(length, LONGEST_SUGGESTED))

    def realize(self, rate: Rate) -> Weights:
        edges = [(cutoff, 0.0) for cutoff in rate.cutoffs(self.band, self.cutoffs)]
        return stated_weights(self.band, edges, self.numtaps, self.window, normalize=self.normalize)

    def formula(self) -> tuple[str, ...]:
        return band_formula(self.band), r"L: \quad b_k = w_k \, \frac{\sin(2\pi f_c k / f_s)}{\pi k}"

    def describe(self, unit: str | None) -> str:
        return self._phrase("a windowed-sinc", unit, f"{self.numtaps} weights", window_name(self.window))
