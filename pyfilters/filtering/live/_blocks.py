"""What a processor does for each kind of stage: its numbers, and in fixed point its exact arithmetic.

``export/_c_blocks.py`` holds the same arithmetic in C, and the tests compare the two bit for bit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._errors import DesignError
from ..._progress import report_progress
from ...stages import FLOOR_SLACK, MAD_TO_SIGMA, Despike, Despiker, Median, Operation, RunningMedian, Step
from .._linear import Treatment
from .._segments import StepSegment
from ._words import (
    Q15,
    Q31,
    Arithmetic,
    Words,
    balanced,
    octaves,
    peak_gains,
    quantised,
    too_large,
    with_level_kept,
    with_zeros_kept,
)

Process = Callable[[Words], Words]  # takes the next samples, and remembers what it must

LIMIT_FRACTION = 16  # binary places of Hampel's limit
FEED_HEADROOM = 16  # bits by which a Q15 numerator's sum is raised, so that its own scale is always a right shift

_TERMS = {"b1": 1, "b2": 2, "a1": 4, "a2": 5}  # and their columns
_SAMPLES_BETWEEN_REPORTS = 2**15
_FACTOR_BITS = 29  # of a lone factor: times two Q31 samples, and added to a total, it still fits 64 bits
_WIDEST_SHIFT = 62


@dataclass(frozen=True)
class Word:
    """The fixed point that a block's input is in. ``step`` is the value of one count.

    If the point ``floats``, a block whose gain is far from 1 gives its output another step, and so uses the whole word.
    ``shared_shift`` gives a cascade's coefficients one scale, as CMSIS-DSP wants.
    """

    bits: int
    step: float = 1.0
    floats: bool = False
    shared_shift: bool = False

    def after(self, growth: int) -> "Word":
        """The output's word, for a gain of about 2 to the power ``growth``."""
        return replace(self, step=math.ldexp(self.step, growth)) if self.floats else self


class Block(ABC):
    """One operation on each sample. It holds real numbers at first, and whole ones after ``in_words``."""

    @property
    def multiplications(self) -> int:
        """For each sample."""
        return 0

    def in_words(self, word: Word) -> tuple[Self, Word]:
        """The block in fixed point, and the word of its output."""
        return self, word

    @abstractmethod
    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        """A block in fixed point, ready for its first sample."""


@dataclass(frozen=True, eq=False)
class Cascade(Block):
    """Second-order sections in direct form I, in SciPy's layout. The first ``two_pass`` also run backward.

    In fixed point the coefficients have ``fraction`` binary places. If there are ``scales``, each numerator has
    ``scale − FEED_HEADROOM`` more, since those of a low cutoff are so small.
    """

    sos: np.ndarray
    two_pass: int = 0
    fraction: int = 0
    scales: tuple[int, ...] = ()

    @property
    def terms(self) -> list[str]:
        """The coefficients that some section needs. An exponential average has only b0 and a1."""
        return ["b0", *(name for name, column in _TERMS.items() if self.sos[:, column].any())]

    @property
    def multiplications(self) -> int:
        """In fixed point, each output's rounding error is multiplied too."""
        return len(self.sos) * sum(2 if self.fraction and name[0] == "a" else 1 for name in self.terms)

    @property
    def values(self) -> Floats:
        """The sections that the words stand for."""
        sos = np.ldexp(self.sos.astype(float), -self.fraction)
        if self.scales:
            sos[:, :3] *= 2.0 ** (FEED_HEADROOM - np.array(self.scales))[:, None]
        sos[:, 3] = 1
        return sos

    def in_words(self, word: Word) -> tuple[Self, Word]:
        sos = self.sos.copy()
        if word.shared_shift:
            sos = balanced(sos, self.two_pass, keep_digits=False)
        after = word.after(octaves(peak_gains(sos)[-1]))
        sos[-1, :3] *= word.step / after.step
        if word.shared_shift or word.bits != Q15:
            sos[:, 3] = 0  # the leading 1 of each denominator is implied, and needs no word
            words, fraction = quantised(sos, word.bits, word.bits - 1)
            return replace(self, sos=words, fraction=fraction), after
        fraction, top = Q15 - 2, 2 ** (Q15 - 1) - 1  # a stable section has |a1| < 2
        bottoms = np.clip(np.round(np.ldexp(sos[:, 3:], fraction)), -top, top)
        tops = with_level_kept(sos, np.ldexp(bottoms, -fraction))[:, :3]
        places = np.minimum(Q15 - 1 - np.frexp(np.abs(tops).max(axis=1))[1], _WIDEST_SHIFT + fraction - FEED_HEADROOM)
        scales = places - fraction + FEED_HEADROOM
        if scales.min() < 0:
            raise too_large(np.abs(tops).max(), word.bits)
        rounded = with_zeros_kept(tops, np.round(np.ldexp(tops, places[:, None])))
        words = np.column_stack([np.clip(rounded, -top - 1, top), bottoms])
        return replace(self, sos=words.astype(np.int64), fraction=fraction, scales=tuple(scales.tolist())), after

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        scales = self.scales or [None] * len(self.sos)
        sections = [
            _Section(row, scale, self.fraction, arithmetic, edges)
            for row, scale in zip(self.sos.tolist(), scales, strict=True)
        ]

        def process(samples: Words) -> Words:
            for section in sections:
                samples = section.process(samples)
            return samples

        return process


class _Section:
    """One section in fixed point. What rounding takes from each output is fed back, as a second, finer output."""

    def __init__(self, row: list[int], scale: int | None, fraction: int, arithmetic: Arithmetic, edges: str) -> None:
        self._top, self._a1, self._a2 = np.array(row[:3], np.int64), row[4], row[5]
        self._scale, self._fraction, self._arithmetic = scale, fraction, arithmetic
        self._feed = _windowed(3, "zero" if edges == "zero" else "hold", self._fed)
        self._past: tuple[int, int, int, int] | None = (0, 0, 0, 0) if edges == "zero" else None

    def _fed(self, recent: Words) -> Words:
        sums = np.convolve(recent, self._top, "valid")
        return sums if self._scale is None else (sums << FEED_HEADROOM) >> self._scale

    def process(self, samples: Words) -> Words:
        feeds = self._feed(samples)
        a1, a2, fraction, top = self._a1, self._a2, self._fraction, self._arithmetic.top
        half, bottom = 1 << fraction - 1, -top - 1
        if self._past is None:  # as if the first sample had always been there; C's division rounds towards zero
            steady = int(np.sign(feeds[0])) * (abs(int(feeds[0])) // (2 * half + a1 + a2))
            steady = min(max(steady, bottom), top)
            self._past = steady, steady, 0, 0
        y1, y2, lost1, lost2 = self._past
        outputs = np.empty(len(feeds), np.int64)
        for first in range(0, len(feeds), _SAMPLES_BETWEEN_REPORTS):  # rounding inside a recursion needs a loop
            if first:
                report_progress("Filtering in fixed point", first / len(feeds))
            batch = []
            for feed in feeds[first : first + _SAMPLES_BETWEEN_REPORTS].tolist():
                total = feed - a1 * y1 - a2 * y2 - (a1 * lost1 + a2 * lost2 + half >> fraction)
                y2, lost2, y1 = y1, lost1, total + half >> fraction
                batch.append(y1)
                if bottom < y1 < top:
                    lost1 = total - (y1 << fraction)
                else:
                    y1, lost1 = top if y1 > 0 else bottom, 0
            outputs[first : first + len(batch)] = batch
        self._past = y1, y2, lost1, lost2
        return self._arithmetic.held(outputs)


@dataclass(frozen=True, eq=False)
class Convolution(Block):
    """Weights, the first of which multiplies the newest sample. On a record, the output is ``origin`` samples late."""

    taps: np.ndarray
    origin: int = 0
    fraction: int = 0

    @property
    def multiplications(self) -> int:
        return len(self.taps)

    @property
    def values(self) -> Floats:
        """The weights that the words stand for."""
        return np.ldexp(self.taps.astype(float), -self.fraction)

    def in_words(self, word: Word) -> tuple[Self, Word]:
        after = word.after(octaves(np.abs(np.fft.rfft(self.taps, max(4 * len(self.taps), 512))).max()))
        most_fraction = word.bits - 1 if word.shared_shift else _WIDEST_SHIFT
        words, fraction = quantised(self.taps * (word.step / after.step), word.bits, most_fraction)
        return replace(self, taps=words, fraction=fraction), after

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        sums = _windowed(len(self.taps), "zero" if edges == "zero" else "hold", self._sums)
        return lambda samples: arithmetic.narrow(sums(samples), self.fraction)

    def _sums(self, recent: Words) -> Words:
        return np.convolve(recent, self.taps, "valid")


@dataclass(frozen=True)
class WindowMedian(Block):
    """The median of the last ``length`` samples. In fixed point, the mean of two middle ones is rounded down."""

    length: int

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        median = RunningMedian(self.length // 2, trailing=True)
        return _windowed(self.length, edges, _rounded_down(Median(self.length), median))


@dataclass(frozen=True)
class Hampel(Block):
    """The newest sample is a spike if its deviation is over ``limit`` times the window's median one, and ``floor``."""

    length: int
    limit: float
    floor: float
    blank: bool

    @property
    def multiplications(self) -> int:
        return 1

    def in_words(self, word: Word) -> tuple[Self, Word]:
        if self.blank:
            raise _no_missing_value('Turn off the despiking\'s "Leave blank"')
        limit = round(math.ldexp(self.limit, LIMIT_FRACTION)) | 1  # odd, so that no deviation lies exactly on it
        floor = math.ceil(min(self.floor / word.step, 2**word.bits))
        return replace(self, limit=limit, floor=floor), word

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        threshold = math.ldexp(self.limit, -LIMIT_FRACTION) / MAD_TO_SIGMA
        floor = (self.floor + 0.25) / FLOOR_SLACK  # deviations come in half counts
        despiker = Despiker(self.length // 2, threshold, blank=False, floor=floor, trailing=True)
        return _windowed(self.length, "auto", _rounded_down(Despike(self.length), despiker))


@dataclass(frozen=True)
class WindowRms(Block):
    """The root mean square of the last ``length`` samples. Each square loses ``dropped`` bits, so the sum fits."""

    length: int
    dropped: int = 0

    @property
    def multiplications(self) -> int:
        return self.length

    def in_words(self, word: Word) -> tuple[Self, Word]:
        return replace(self, dropped=self.length.bit_length() if word.bits == Q31 else 0), word

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        roots = _windowed(self.length, edges, self._roots)
        return lambda samples: arithmetic.held(roots(samples))

    def _roots(self, recent: Words) -> Words:
        totals = np.cumsum(recent**2 >> self.dropped)  # it may wrap round, and the differences are still right
        totals[self.length :] -= totals[: -self.length].copy()
        means = totals // np.minimum(np.arange(1, len(recent) + 1), self.length) << self.dropped
        roots = np.sqrt(means).astype(np.int64) + 1
        roots -= roots**2 > means
        return roots - (roots**2 > means)


@dataclass(frozen=True)
class Absolute(Block):
    """The absolute value."""

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        return lambda samples: arithmetic.held(np.abs(samples))


@dataclass(frozen=True)
class Limits(Block):
    """A sample that is ``below`` or ``above`` them becomes missing."""

    below: float | None
    above: float | None

    def in_words(self, word: Word) -> tuple[Self, Word]:
        raise _no_missing_value("Despike in place of rejecting")

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        raise _no_missing_value("Despike in place of rejecting")


@dataclass(frozen=True)
class Affine(Block):
    """``gain`` times the sample, plus ``offset``. In fixed point, both have ``fraction`` binary places."""

    gain: float
    offset: float
    fraction: int = 0

    @property
    def multiplications(self) -> int:
        return 1

    def in_words(self, word: Word) -> tuple[Self, Word]:
        largest = abs(self.gain) + abs(self.offset) / math.ldexp(word.step, word.bits - 1)
        after = word.after(math.ceil(math.log2(largest)))
        gain, fraction = _factor(self.gain * word.step / after.step, word.bits)
        if abs(self.offset) / after.step > 2**word.bits:
            raise too_large(self.offset, word.bits)
        offset = round(math.ldexp(self.offset / after.step, fraction))
        return replace(self, gain=gain, offset=offset, fraction=fraction), after

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        return lambda samples: arithmetic.narrow(int(self.gain) * samples + int(self.offset), self.fraction)


@dataclass(frozen=True)
class Trapezoid(Block):
    """A running total, from zero, of ``weight`` times the sum of each sample and the last."""

    weight: float
    fraction: int = 0

    @property
    def multiplications(self) -> int:
        return 1

    def in_words(self, word: Word) -> tuple[Self, Word]:
        weight, fraction = _factor(self.weight, word.bits)
        return replace(self, weight=weight, fraction=fraction), word

    def start(self, arithmetic: Arithmetic, edges: str) -> Process:
        limit, weight = arithmetic.top + 1 << self.fraction, int(self.weight)
        total, last = 0, None

        def process(samples: Words) -> Words:
            nonlocal total, last
            totals = []
            for sample in samples.tolist():
                total += 0 if last is None else weight * (sample + last)
                totals.append(total)
                total, last = min(max(total, -limit), limit), sample
            return arithmetic.narrow(np.array(totals, np.int64), self.fraction)

        return process


def _factor(value: float, bits: int) -> tuple[int, int]:
    """One factor as a word, and its binary places: so few that a whole sample with them still fits 61 bits."""
    words, fraction = quantised(np.array([value]), min(bits, _FACTOR_BITS), _WIDEST_SHIFT - 1 - bits)
    if not words[0]:
        raise DesignError(f"A factor of {value:.3g} is lost in {bits} bits. Use floating point.", parameter="bits")
    return int(words[0]), fraction


def _no_missing_value(remedy: str) -> DesignError:
    return DesignError(f"Fixed point has no way to mark a sample as missing. {remedy}, or use floating point.")


def _rounded_down(stage: Step, operation: Operation) -> Process:
    """A step on whole numbers, which floating point holds exactly."""
    segment = StepSegment(stage, operation, Treatment("auto", "convolution", None, keep_filled=False))
    return lambda recent: np.floor(segment.run(recent[None].astype(float))[0]).astype(np.int64)


def _windowed(length: int, edges: str, statistic: Process) -> Process:
    """Keeps the last window for the next chunk. It starts full of zeros or of the first sample, or else empty."""
    history: Words | None = None

    def process(samples: Words) -> Words:
        nonlocal history
        if history is None:
            history = np.full(0 if edges == "auto" else length - 1, 0 if edges == "zero" else samples[0], np.int64)
        recent = np.concatenate([history, samples])
        history = recent[max(len(recent) - length + 1, 0) :]
        return statistic(recent)[-len(samples) :]

    return process
