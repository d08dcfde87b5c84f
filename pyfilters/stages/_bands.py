"""The four bands: built from low-pass prototypes, put into words and TeX, and suggested."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from .._arrays import Floats
from .._units import format_number, frequency_unit
from ..settings import BANDS, setting
from ._base import Stage

Edges = float | Sequence[float]  # one number, or one for each edge of a band

BAND_NAMES = {"lowpass": "low-pass", "highpass": "high-pass", "bandpass": "band-pass", "bandstop": "band-stop"}
BAND = setting("Band", "choice", "Which frequencies pass.", choices=BANDS)
HALF_GAIN_CUTOFF = setting("Cutoff", "cutoff", "Where the gain is 0.5; two frequencies for a band.")

# For suggestions, in cycles per sample.
_USUAL_CUTOFF = 0.1
_LOWEST_CUTOFF = 1e-9
_TOO_HIGH, _INSTEAD = 0.499, 0.45  # a cutoff that leaves no room for a transition, and the one that replaces it
_LOWER_EDGES = {"bandpass": 0.5, "bandstop": 0.9}  # times a single frequency, round which a band is made
_WIDEST_NOTCH = 1.25  # the ratio of the edges of a stop band that one notch can stand for
_FORMULAS = {
    "lowpass": "L(f; f_c)",
    "highpass": "1 - L(f; f_c)",
    "bandpass": "L(f; f_2) - L(f; f_1)",
    "bandstop": "1 - L(f; f_2) + L(f; f_1)",
}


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
    if isinstance(value, Sequence):
        return tuple(value)
    return (value,) * count


def frequencies_in_words(noun: str, frequencies: Sequence[float], unit: str | None) -> str:
    """Frequencies in a sentence: "cutoffs 20 and 80 Hz"."""
    *others, last = map(format_number, frequencies)
    numbers = last
    if others:
        numbers = f"{', '.join(others)} and {last}"
    if others and noun:
        noun += "s"
    return f"{noun} {numbers} {frequency_unit(unit)}".strip()


def combine(band: str, lowpasses: Sequence[Floats], everything: Floats | float) -> Floats:
    """A band from the low-passes at its edges, as weights or responses. ``everything`` is the all-pass filter."""
    passed = lowpasses[-1]
    if len(lowpasses) == 2:
        passed = passed - lowpasses[0]
    if band in ("highpass", "bandstop"):
        return everything - passed
    return passed


def combine_halves(band: str, lowpasses: Sequence[Floats], *, normalize: bool) -> Floats:
    """The centre and right half of a band's symmetric weights, from those of its low-passes."""
    if normalize:
        lowpasses = [half / (2 * half.sum() - half[0]) for half in lowpasses]
    identity = np.zeros(len(lowpasses[0]))
    identity[0] = 1
    return combine(band, lowpasses, identity)


def band_formula(band: str) -> str:
    """TeX for a band's response H in terms of the low-pass L."""
    return f"H(f) = {_FORMULAS[band]}"


def suggested_cutoffs(band: str, cutoffs: Sequence[float], fs: float) -> tuple[float, ...]:
    """As many edges as ``band`` needs, inside the range that ``fs`` allows and near ``cutoffs``."""
    edges = sorted({_allowed(cutoff, fs) for cutoff in cutoffs if cutoff > 0}) or [_USUAL_CUTOFF * fs]
    if band == "lowpass":
        return (edges[-1],)
    if band == "highpass":
        return (edges[0],)
    if len(edges) > 1:
        return edges[0], edges[-1]
    centre, ratio = edges[0], _LOWER_EDGES.get(band, _LOWER_EDGES["bandpass"])
    halfway_to_nyquist = (centre + fs / 2) / 2
    return centre * ratio, min(centre * (2 - ratio), halfway_to_nyquist)


def _allowed(cutoff: float, fs: float) -> float:
    if cutoff >= _TOO_HIGH * fs:
        return _INSTEAD * fs
    return max(cutoff, _LOWEST_CUTOFF * fs)


def one_digit(value: float) -> float:
    """A number rounded to its first significant digit, as people would type it."""
    return float(f"{value:.1g}")


def passes_constant(band: str) -> bool:
    """Whether a band includes zero frequency."""
    return band in ("lowpass", "bandstop")


def suggested_half_width(cutoffs: Sequence[float], fs: float) -> float:
    """A round transition half-width that fits between the edges, zero and the Nyquist frequency."""
    room = min(np.diff([0, *cutoffs, fs / 2]))
    return one_digit(room / 4)


def suggested_notches(band: str, cutoffs: Sequence[float], fs: float) -> tuple[float, ...]:
    """Notch frequencies for ``cutoffs``: themselves, or the middle of a narrow stop band."""
    notches = tuple(min(f, fs / 2) for f in cutoffs if f > 0) or (_USUAL_CUTOFF * fs,)
    if band == "bandstop" and len(notches) == 2 and max(notches) < _WIDEST_NOTCH * min(notches):
        return (sum(notches) / 2,)
    return tuple(sorted(set(notches)))
