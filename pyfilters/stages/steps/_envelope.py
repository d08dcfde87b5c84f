"""The size of an oscillation: rectified, as a moving RMS, or from the analytic signal."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Floats, Indices
from ..._limits import MAX_WEIGHTS
from ...settings import setting
from .._base import Step
from .._length import odd_length
from .._operation import Operation, Record
from .._rate import Rate
from .._transforms import fast_length
from ._moving import Windows, moving

_HILBERT_REACH = 64  # samples; the transform's weights fall as 2 / πn, which is 1 % here
HILBERT_PADDING = 2048  # samples; fading out over so many leaves a wave of any shorter period undisturbed
_LONGEST_SUGGESTED = 1001


@dataclass(frozen=True)
class Envelope(Step):
    """The size of an oscillation about zero, such as the activity in an EMG. Remove any offset first.

    "rectify" takes the absolute value, and is usually followed by a low-pass. "rms" is the root mean square of a
    centred window; an even length spans one more sample, with half weights at its ends. "hilbert" is the magnitude of
    the analytic signal, which suits a narrow band. With ``trailing=True`` the RMS is of the last ``length`` samples.

    Examples
    --------
    >>> wave = 3 * np.sin(0.5 * np.arange(2000))
    >>> pf.Design([pf.Envelope("hilbert")], fs=1).apply(wave)[[0, 1000]].round(2)
    array([3., 3.])
    """

    type = "envelope"
    title = "Envelope"
    advice = "The size of an oscillation about zero. Band-pass first; after rectifying, add a low-pass."
    purposes = ("envelope",)

    method: str = field(
        default="rectify",
        metadata=setting(
            "Method",
            "choice",
            "The absolute value, the root mean square of a moving window, or the size of the analytic signal.",
            choices=("rectify", "rms", "hilbert"),
        ),
    )
    length: int = field(
        default=51,
        metadata=setting(
            "Length", "integer", "The window of the RMS method.", unit="samples", minimum=1, maximum=MAX_WEIGHTS
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        tenth_of_a_second = odd_length(fs / 10, _LONGEST_SUGGESTED)  # the usual window for an EMG
        return cls("rectify", max(tenth_of_a_second, 11))

    def realize(self, rate: Rate) -> Operation:
        rms = MovingRms(self.length, self.trailing)
        return {"rectify": Rectifier(), "rms": rms, "hilbert": _Analytic()}[self.method]

    def formula(self) -> tuple[str, ...]:
        span = r"-N < k \le 0" if self.trailing else r"|k| \le N/2"
        formulas = {
            "rectify": "y_n = |x_n|",
            "rms": rf"y_n = \sqrt{{\frac{{1}}{{N}} \sum_{{{span}}} x_{{n+k}}^2}}, \quad N = {self.length}",
            "hilbert": r"y_n = |x_n + i \, \mathcal{H}[x]_n|",
        }
        return (formulas[self.method],)

    def describe(self, unit: str | None) -> str:
        return {
            "rectify": "a full-wave rectifier",
            "rms": f"a {'trailing' if self.trailing else 'centred'} moving RMS of {self.length} samples",
            "hilbert": "a Hilbert envelope",
        }[self.method]


class Rectifier(Operation):
    """The absolute value."""

    causal = True

    def run(self, record: Record) -> Floats:
        return np.abs(record.values)


@dataclass(frozen=True)
class MovingRms(Operation):
    """The root mean square of ``length`` samples round each one, or up to it if the window is ``trailing``."""

    length: int
    trailing: bool = False

    @property
    def causal(self) -> bool:
        return not self.reach[1]

    @property
    def reach(self) -> tuple[int, int]:
        return (self.length - 1, 0) if self.trailing else (self.length // 2, self.length // 2)

    @property
    def delay(self) -> float:
        return (self.length - 1) / 2 if self.trailing else 0

    def run(self, record: Record) -> Floats:
        if self.trailing:
            return np.sqrt(moving(record, self.reach, _mean_squares))
        longer, shorter = self.length // 2, (self.length - 1) // 2
        power = moving(record, (longer, shorter), _mean_squares)
        if longer != shorter:  # an even window is half a sample early one way round, and as late the other
            power += moving(record, (shorter, longer), _mean_squares)
            power /= 2
        return np.sqrt(power, out=power)


def _mean_squares(windows: Windows) -> Floats:
    """Running sums start afresh every window's length, so that a loud burst leaves no round-off in the quiet."""
    block = min(windows.length, len(windows.values))
    sums = np.zeros((len(windows.values) // block + 1, block))
    np.square(windows.values, out=sums.ravel()[: len(windows.values)])
    np.cumsum(sums, axis=1, out=sums)

    def within_block(bounds: Indices) -> Floats:
        return np.where(bounds % block > 0, sums.ravel()[bounds - 1], 0.0)

    first_block = windows.starts // block
    crossed = np.where(windows.stops // block > first_block, sums[first_block, -1], 0.0)
    return (crossed - within_block(windows.starts) + within_block(windows.stops)) / windows.counts


class _Analytic(Operation):
    whole_record = True
    bridges = True

    @property
    def reach(self) -> tuple[int, int]:
        return _HILBERT_REACH, _HILBERT_REACH

    def run(self, record: Record) -> Floats:
        result = np.full(len(record.values), np.nan)
        starts, stops = record.stretches()
        periodic = record.edges == "periodic"
        padding = 0 if periodic else int(min(HILBERT_PADDING, (stops - starts).max(initial=0)))
        fade = np.sin(np.pi / 2 * np.arange(padding) / max(padding, 1)) ** 2
        for start, stop, row in record.extended((padding, padding)):
            own = row[padding : len(row) - padding]
            centred = row - own.mean()
            centred[:padding] *= fade
            centred[len(row) - padding :] *= fade[::-1]
            size = len(row) if periodic else fast_length(len(row))
            spectrum = np.fft.rfft(centred, size)
            spectrum *= -1j
            result[start:stop] = np.hypot(own, np.fft.irfft(spectrum, size)[padding : len(row) - padding])
        return result
