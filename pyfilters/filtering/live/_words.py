"""Numbers as a processor's words: the scaling of sections, and rounding and saturation in fixed point."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._errors import DesignError
from ...stages import section_poles, sections_response

Words = NDArray[np.int64]

Q15, Q31 = 16, 32  # the bits of the two kinds of fixed point

_EVEN_POINTS = 257
_BESIDE_POLE = np.array([-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4])  # in its distance from the unit circle
_SAME = 1e-12  # of the coefficients' size: a smaller sum is zero
_ROUND_OFF = 1e-3  # octaves by which a peak gain of 1 may be overstated


def word_bits(precision: str | int | None) -> int:
    """The bits of the smaller word that holds coefficients of a design's precision."""
    return Q15 if isinstance(precision, int) and precision <= Q15 else Q31


def full_scale_for(largest: float) -> float:
    """A power of two that holds values up to ``largest``, with as much again for a step to overshoot."""
    return 2.0 ** math.ceil(math.log2(2 * largest)) if largest else 1.0


def telling_frequencies(sos: Floats) -> Floats:
    """Where the response of sections peaks, or feels their rounding most: an even grid, and round each pole."""
    poles = section_poles(sos)[:, None]
    near = (np.abs(np.angle(poles)) + (1 - np.abs(poles)) * _BESIDE_POLE) / (2 * np.pi)
    return np.concatenate([np.clip(near.ravel(), 0, 0.5), np.linspace(0, 0.5, _EVEN_POINTS)])


def peak_gains(sos: Floats) -> Floats:
    """The peak gain of the first section, of the first two together, and so on."""
    cycles = telling_frequencies(sos)
    gains = np.cumprod([np.abs(sections_response(row[None], cycles)) for row in sos], axis=0).max(axis=1)
    return np.where(gains > 0, gains, 1.0)


def balanced(sos: Floats, two_pass: int, *, keep_digits: bool) -> Floats:
    """The same cascade with a peak gain of 1 after every section, but for the last of each group.

    Otherwise one section might overflow, or bury the signal in round-off. The ``two_pass`` sections are a group of
    their own, because their gain counts twice. To ``keep_digits``, gain is moved in powers of two: each peak then lies
    between a half and 1, and coefficients that were rounded stay as they are.
    """
    sos = sos.copy()
    for group in np.split(sos, [two_pass]):
        if len(group) > 1:
            peaks = peak_gains(group)[:-1, None]
            if keep_digits:
                peaks = 2 ** np.ceil(np.log2(peaks) - _ROUND_OFF)
            group[:-1, :3] /= peaks
            group[1:, :3] *= peaks
    return sos


def with_level_kept(sos: Floats, denominators: Floats) -> Floats:
    """The sections with rounded ``denominators``, and each low-pass numerator scaled to keep its gain for a constant.

    A low cutoff leaves 1 + a1 + a2 only a few counts, so rounding would otherwise move a steady level by per cents.
    """
    result = np.column_stack([sos[:, :3], denominators])
    for row, exact in zip(result, sos, strict=True):
        with np.errstate(all="ignore"):
            steady, fastest = np.abs(sections_response(exact[None], np.array([0, 0.5])))
        if steady > 2 * fastest and min(row[3:].sum(), exact[3:].sum()) > 0:
            row[:3] *= row[3:].sum() / exact[3:].sum()
    return result


def with_zeros_kept(numerators: Floats, rounded: Floats) -> Floats:
    """Rounded numerators, of which each that stopped a constant still does. One count too many would leak an offset."""
    stops = np.abs(numerators.sum(axis=1)) <= _SAME * np.abs(numerators).sum(axis=1)
    result = rounded.copy()
    result[stops, 1] = -rounded[stops, 0] - rounded[stops, 2]
    return result


def quantised(coefficients: Floats, bits: int, most_fraction: int) -> tuple[Words, int]:
    """Words, and the most binary places at which each fits and no row's sum of products can overflow 64 bits."""
    for fraction in range(most_fraction, 0, -1):
        words = np.round(np.ldexp(coefficients, fraction))
        sizes = np.abs(words)
        if sizes.max(initial=0) < 2.0 ** (bits - 1) and np.all(sizes.sum(axis=-1) < 2.0 ** (64 - bits)):
            return words.astype(np.int64), fraction
    raise too_large(np.abs(coefficients).max(), bits)


def too_large(number: float, bits: int) -> DesignError:
    return DesignError(
        f"A coefficient of {number:.3g} does not fit in {bits} bits. Lower the filter's gain.", parameter="bits"
    )


def octaves(gain: float) -> int:
    """The power of two that is nearest to a gain."""
    return round(math.log2(gain)) if gain else 0


@dataclass
class Arithmetic:
    """Words of so many ``bits``. ``saturated`` says whether one has overflowed."""

    bits: int
    saturated: bool = False

    @property
    def top(self) -> int:
        return (1 << self.bits - 1) - 1

    def held(self, values: Words | Floats) -> Words:
        """Whole numbers, held to the range of a word."""
        words = np.clip(values, -self.top - 1, self.top)
        self.saturated |= bool((words != values).any())
        return words.astype(np.int64)

    def narrow(self, sums: Words, fraction: int) -> Words:
        """Sums of products that have ``fraction`` binary places, rounded back to samples."""
        return self.held((sums >> fraction - 1) + 1 >> 1)
