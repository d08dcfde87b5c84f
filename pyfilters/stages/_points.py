"""A response given as points, turned into weights by frequency sampling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

import numpy as np

from .._errors import DesignError
from ..settings import Window, setting, window_name
from ._bands import passes_constant, suggested_cutoffs, suggested_half_width
from ._base import Stage
from ._length import LONGEST_SUGGESTED, WINDOW, half_window, length_setting, odd_length, require_odd_to_pass_nyquist
from ._rate import Rate
from ._realization import Weights

_WEIGHTS_TIMES_HALF_WIDTH = 3  # in cycles per sample: enough for the window to round a ramp's corners only a little
_HALF_GAIN = 0.5  # a cutoff lies where the response crosses this
_NO_GAIN = 1e-9  # a smaller gain is zero but for round-off


@dataclass(frozen=True)
class ResponsePoints(Stage):
    """The response that runs straight from point to point, and level beyond the first and the last.

    It is sampled finely, transformed to weights, cut to ``numtaps`` and tapered by ``window``.

    Examples
    --------
    >>> design = pf.Design([pf.ResponsePoints([0, 50], [1, 0.2], numtaps=201)], fs=250)
    >>> design.response([25, 100]).round(3).tolist()
    [0.6, 0.2]
    """

    type = "response_points"
    title = "Response from points"
    advice = "Any shape you like: list frequencies and the gain at each."
    purposes = ("custom",)

    frequencies: Sequence[float] = field(
        metadata=setting("Frequencies", "frequencies", "In rising order; repeat one for a jump.", minimum=0)
    )
    gains: Sequence[float] = field(
        metadata=setting("Gains", "numbers", "One for each frequency.", minimum=-1e6, maximum=1e6)
    )
    numtaps: int = field(default=101, metadata=length_setting())
    window: Window = field(default="hamming", metadata=WINDOW)

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.gains) != len(self.frequencies):
            raise DesignError(
                f"There are {len(self.frequencies)} frequencies but {len(self.gains)} gains. Give one gain for each.",
                parameter="gains",
            )
        for lower, higher in pairwise(self.frequencies):
            if higher < lower:
                raise DesignError(
                    f"Frequency {higher:g} comes after {lower:g}. List them in rising order.", parameter="frequencies"
                )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        edges = suggested_cutoffs(band, cutoffs, fs)
        half_width = suggested_half_width(edges, fs)
        corners = [edge + side * half_width for edge in edges for side in (-1, 1)]
        first = int(passes_constant(band))
        gains = [(first + index // 2) % 2 for index in range(len(corners) + 2)]
        return cls(
            [0, *corners, fs / 2], gains, odd_length(_WEIGHTS_TIMES_HALF_WIDTH * fs / half_width, LONGEST_SUGGESTED)
        )

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        edges = [edge for edge in self._half_gain_crossings() if 0 < edge < fs / 2][:2]
        starts_passing = self.gains[0] >= _HALF_GAIN
        if len(edges) == 2:
            band = "bandstop" if starts_passing else "bandpass"
        else:
            band = "lowpass" if starts_passing else "highpass"
        return band, tuple(edges)

    def _half_gain_crossings(self) -> Iterator[float]:
        for (low, low_gain), (high, high_gain) in pairwise(zip(self.frequencies, self.gains, strict=True)):
            if (low_gain >= _HALF_GAIN) != (high_gain >= _HALF_GAIN):
                yield low + (high - low) * (_HALF_GAIN - low_gain) / (high_gain - low_gain)

    def realize(self, rate: Rate) -> Weights:
        size = 2 << (self.numtaps - 1).bit_length()
        grid = np.arange(size // 2 + 1) / size * rate.fs
        # Read from both sides, so that a jump which falls on the grid takes its middle value.
        sides = [np.interp(grid * (1 + nudge), self.frequencies, self.gains) for nudge in (-1e-14, 1e-14)]
        gains = (sides[0] + sides[1]) / 2
        if self.numtaps % 2 == 0:
            if abs(gains[-1]) > _NO_GAIN:
                require_odd_to_pass_nyquist(self.numtaps, "highpass")
            gains = gains * np.exp(1j * np.pi * grid / rate.fs)  # reads the weights off at lags ½, 1½ and so on
        taper = half_window(self.window, self.numtaps)
        return Weights.of_length(np.fft.irfft(gains)[: len(taper)] * taper, self.numtaps)

    def formula(self) -> tuple[str, ...]:
        return (r"b_k = w_k \, \frac{2}{f_s} \int_0^{f_N} H(f) \cos(2\pi f k / f_s) \, df",)

    def describe(self, unit: str | None) -> str:
        return (
            f"a filter designed by frequency sampling of a response given at {len(self.gains)} points "
            f"({self.numtaps} weights, {window_name(self.window)})"
        )
