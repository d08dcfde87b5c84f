"""The four bands: built from low-pass prototypes, put into words and TeX, and suggested."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from .._arrays import Floats
from .._units import format_number, frequency_unit
from ._base import Stage
from ._parameters import BANDS, setting

Edges = float | Sequence[float]  # one number, or one for each edge of a band

BAND_NAMES = {"lowpass": "low-pass", "highpass": "high-pass", "bandpass": "band-pass", "bandstop": "band-stop"}
BAND = setting("Band", "choice", "Which frequencies pass.", choices=BANDS)
HALF_GAIN_CUTOFF = setting("Cutoff", "cutoff", "Where the gain is 0.5; two frequencies for a band.")


@dataclass(frozen=True)
class BandStage(Stage):
    """A stage that is set by a band and its edges."""

    purposes: ClassVar[tuple[str, ...]] = ("smooth", "detrend", "band")

    band: str = field(metadata=BAND)
    cutoff: Edges = field(metadata=HALF_GAIN_CUTOFF)

    @property
    def cutoffs(self) -> tuple[float, ...]:
        """The one or two band edges, ascending."""
        return as_tuple(self.cutoff)

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return self.band, self.cutoffs

    def _phrase(self, family: str, unit: str | None, *details: str) -> str:
        """``family`` comes with its article: "a tanh"."""
        settings = ", ".join(filter(None, [frequencies_in_words("cutoff", self.cutoffs, unit), *details]))
        return f"{family} {BAND_NAMES[self.band]} filter ({settings})"


def as_tuple(value: Edges | None, count: int = 1) -> tuple[float, ...]:
    """A setting that holds one number for all ``count`` edges, or one for each, as a tuple."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Sequence) else (value,) * count


def frequencies_in_words(noun: str, frequencies: Sequence[float], unit: str | None) -> str:
    """Frequencies in a sentence: "cutoffs 20 and 80 Hz"."""
    *others, last = map(format_number, frequencies)
    text = f"{noun and noun + 's'} {', '.join(others)} and {last}" if others else f"{noun} {last}"
    return f"{text} {frequency_unit(unit)}".strip()


def combine(band: str, lowpasses: Sequence[Floats], everything: Floats | float) -> Floats:
    """A band from the low-passes at its edges, as weights or responses. ``everything`` is the all-pass filter."""
    passed = lowpasses[0] if len(lowpasses) == 1 else lowpasses[1] - lowpasses[0]
    return passed if band in ("lowpass", "bandpass") else everything - passed


def combine_halves(band: str, lowpasses: Sequence[Floats], *, normalize: bool) -> Floats:
    """The centre and right half of a band's symmetric weights, from those of its low-passes."""
    if normalize:
        lowpasses = [half / (2 * half.sum() - half[0]) for half in lowpasses]
    identity = np.zeros(len(lowpasses[0]))
    identity[0] = 1
    return combine(band, lowpasses, identity)


def band_formula(band: str) -> str:
    """TeX for a band's response H in terms of the low-pass L."""
    passed = "L(f; f_c)" if band in ("lowpass", "highpass") else "L(f; f_2) - L(f; f_1)"
    return "H(f) = " + {"highpass": f"1 - {passed}", "bandstop": "1 - L(f; f_2) + L(f; f_1)"}.get(band, passed)


def suggested_cutoffs(band: str, cutoffs: Sequence[float], fs: float) -> tuple[float, ...]:
    """As many edges as ``band`` needs, inside the range that ``fs`` allows and near ``cutoffs``."""
    edges = sorted({max(f, 1e-9 * fs) if f < 0.499 * fs else 0.45 * fs for f in cutoffs if f > 0}) or [0.1 * fs]
    if band in ("lowpass", "highpass"):
        return (edges[-1] if band == "lowpass" else edges[0],)
    if len(edges) > 1:
        return edges[0], edges[-1]
    ratio = 0.9 if band == "bandstop" else 0.5
    return edges[0] * ratio, min(edges[0] * (2 - ratio), (edges[0] + fs / 2) / 2)


def suggested_half_width(cutoffs: Sequence[float], fs: float) -> float:
    """A round transition half-width that fits between the edges, zero and the Nyquist frequency."""
    room = min(np.diff([0, *cutoffs, fs / 2]))
    return float(f"{room / 4:.1g}")


def suggested_notches(band: str, cutoffs: Sequence[float], fs: float) -> tuple[float, ...]:
    """Notch frequencies for ``cutoffs``: themselves, or the middle of a narrow stop band."""
    notches = tuple(min(f, fs / 2) for f in cutoffs if f > 0) or (0.1 * fs,)
    if band == "bandstop" and len(notches) == 2 and max(notches) < 1.25 * min(notches):
        return (sum(notches) / 2,)
    return tuple(sorted(set(notches)))
