"""Numbers as text, many at once.

In the browser, indexing is several times quicker than ``take``, and 32-bit division than 64-bit.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Flags, Floats
from ._extremes import extremes
from ._origin import Texts

_Integers = NDArray[np.integer[Any]]
_Words = NDArray[np.uint32]  # four letters each, the first in the lowest byte

_MORE_DIGITS = 2  # than the source has: rounding then adds a ten-thousandth of the source's own rounding power
_DIGITS_OF_RANGE = 4  # a result's range is resolved to this many digits...
_MOST_ADDED = 10  # ...unless it is so small beside the source's last digit that it is only round-off
_MOST_DIGITS = 18  # they fit a 64-bit integer, and are more than a float has
_PLAINLY_EXACT = 1e14  # below this, the round-off of a product is far under its last whole digit
_NARROW = 2**31
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023  # of IEEE 754
_GROUP = 10_000  # digits are looked up four at a time
_SIGNED = 1000  # below this, a group leaves room for a sign
_MOST_POWER = 298  # of ten, that can be halved without overflow
_SMALLEST = 10.0 ** (_MOST_DIGITS - _MOST_POWER)  # smaller sizes are written as zero


def format_numbers(values: Floats, decimal: str = ".", missing: str = "") -> list[str]:
    """Each value in the fewest digits that read back as the same float; ``missing`` stands for NaN."""
    if not values.size:
        return []
    text = "\n".join(map(repr, values.ravel().tolist())) + "\n"
    return text.replace(".0\n", "\n").replace(".", decimal).replace("nan", missing).split("\n")[:-1]


@dataclass(frozen=True)
class Spelling:
    """How the numbers of a column are written."""

    decimals: int
    mark: str = "."
    exponent: str = ""  # its letter; empty for numbers that are written out
    exponent_digits: int = 2
    plus: bool = False  # positive numbers have a sign too

    @classmethod
    def of(cls, cells: Iterable[str], mark: str) -> "Spelling":
        """The finest spelling among some numbers as a file has them."""
        pattern = rf"([-+]?)[^{mark}eEdD]*(?:[{mark}](\d*))?(?:([eEdD])([-+]?\d{{1,3}}))?"
        found = [match.groups("") for cell in cells if (match := re.fullmatch(pattern, cell))]
        signs = {sign for sign, _, _, _ in found}
        plus = "+" in signs and "" not in signs
        scientific = [parts for parts in found if parts[2]]
        if 2 * len(scientific) > len(found):
            _, _, letter, power = scientific[0]
            return cls(max(len(parts[1]) for parts in scientific), mark, letter, len(power.lstrip("+-")), plus)
        decimals = max((len(fraction) - int(power or 0) for _, fraction, _, power in found), default=0)
        return cls(max(decimals, 0), mark, plus=plus)

    def for_results(self, values: Floats) -> "Spelling":
        """The same, with enough more digits that rounding stays well under the source's own."""
        decimals = self.decimals + _MORE_DIGITS
        low, high = extremes(values)
        if not self.exponent and 0 < high - low < math.inf:  # a small result, such as a residual, keeps its shape
            wanted = _DIGITS_OF_RANGE - math.ceil(math.log10(high - low))
            decimals = max(decimals, min(wanted, decimals + _MOST_ADDED))
        return replace(self, decimals=decimals).holding(max(-low, high))

    def holding(self, largest: float) -> "Spelling":
        """The same, with no more digits than a number up to ``largest`` has."""
        if self.exponent:
            return replace(self, decimals=min(self.decimals, _MOST_DIGITS - 2))
        whole_digits = math.floor(math.log10(largest)) + 1 if 1 <= largest < math.inf else 1
        too_small = self.decimals >= _MOST_DIGITS and largest < 10.0**-_MORE_DIGITS
        if whole_digits >= _MOST_DIGITS or too_small:
            return replace(self, decimals=_MOST_DIGITS - 2, exponent="e")
        return replace(self, decimals=min(self.decimals, _MOST_DIGITS - whole_digits))

    def letters(self, values: Floats, *, aligned: bool = False) -> NDArray[np.uint8]:
        """The text of finite values, along one more axis. Zero bytes pad it, and may stand anywhere in it.

        If it is ``aligned``, spaces stand in front of the shorter numbers.
        """
        sizes = np.abs(values)
        if self.exponent:
            digits, powers = _mantissas(sizes, self.decimals)
        else:
            digits = _rounded(sizes, self.decimals, exactly=sizes.max(initial=0) * 10.0**self.decimals > _PLAINLY_EXACT)
        if 10**self.decimals < _NARROW:
            digits = _narrowed(digits)
        whole = digits // 10**self.decimals
        negative = np.signbit(values) & (digits > 0)
        words = _whole_words(whole, negative, plus=self.plus, padding=" " if aligned else "\0")
        words += self._fraction_words(digits - whole * 10**self.decimals)
        if self.exponent:
            words += self._exponent_words(powers)
        return np.stack(words, axis=-1).view(np.uint8)

    def texts(self, values: Floats) -> Texts:
        """Each finite value's text."""
        letters = self.letters(values)
        ends = np.full((len(letters), 1), ord("\n"), np.uint8)
        return np.array(np.hstack([letters, ends]).tobytes().translate(None, b"\0").split())

    def _fraction_words(self, fraction: _Integers) -> list[_Words]:
        if not self.decimals:
            return []
        words = []
        for _ in range(self.decimals // 4):
            fraction, group = _split_group(fraction)
            words.append(digit_groups(4)[group])
        # The mark shares its word with the first few decimals.
        words.append(digit_groups(self.decimals % 4)[fraction.astype(np.intp)] | np.uint32(ord(self.mark)))
        return words[::-1]

    def _exponent_words(self, powers: _Integers) -> list[_Words]:
        """The letter, the sign and the digits: in one word, unless there are three digits."""
        sizes, letter = np.abs(powers), np.uint32(ord(self.exponent))
        sign = np.where(powers < 0, np.uint32(ord("-")), np.uint32(ord("+")))
        digits = digit_groups(self.exponent_digits)[sizes]
        if self.exponent_digits <= 2 and sizes.max(initial=0) < 100:
            return [np.asarray(letter | sign << 8 | digits, np.uint32)]
        return [np.full(powers.shape, letter), sign | digits]


@lru_cache
def digit_groups(fewest: int) -> _Words:
    """The numbers to 9999 as four bytes each, set to the right, with leading zeros up to ``fewest`` digits."""
    numbers, places = np.arange(_GROUP)[:, None], 10 ** np.arange(3, -1, -1)
    shown = (numbers >= places) | (places < 10**fewest)
    return ((numbers // places % 10 + ord("0")) * shown).astype(np.uint8).view(np.uint32).ravel()


def _narrowed(numbers: _Integers) -> _Integers:
    """Numbers that are not negative, in 32 bits if they fit."""
    if numbers.itemsize > 4 and numbers.max(initial=0) < _NARROW:
        return numbers.astype(np.int32)
    return numbers


def _split_group(numbers: _Integers) -> tuple[_Integers, NDArray[np.intp]]:
    """Numbers without their last four digits, and those digits."""
    numbers = _narrowed(numbers)
    higher = numbers // _GROUP
    return higher, (numbers - higher * _GROUP).astype(np.intp, copy=False)


def _whole_words(whole: _Integers, negative: Flags, *, plus: bool, padding: str) -> list[_Words]:
    """The sign and the digits before the mark, set to the right."""
    sign_offsets = negative * np.intp(_SIGNED)
    if whole.max(initial=0) < _SIGNED:
        return [_signed_groups(plus, padding, "0")[whole + sign_offsets]]
    words: list[_Words] = []
    blank = np.uint32(int.from_bytes(4 * padding.encode()))
    unsigned = np.ones(whole.shape, bool)  # the numbers whose sign is still to be written
    while unsigned.any():
        signed = _signed_groups(plus, padding, "" if words else "0")
        full = whole >= _SIGNED
        whole, group = _split_group(whole)
        top = np.where(unsigned, signed[group % _SIGNED + sign_offsets], blank)
        words.append(np.where(full, digit_groups(4)[group], top))
        unsigned = full
    return words[::-1]


@lru_cache
def _signed_groups(plus: bool, padding: str, zero: str) -> _Words:
    """The numbers to 999 as four bytes each, set to the right; then their negatives. 0 is written as ``zero``."""
    signs = ("+" if plus else "", "-")
    texts = (f"{sign}{number or zero}".rjust(4, padding) for sign in signs for number in range(_SIGNED))
    return np.frombuffer("".join(texts).encode(), np.uint32)


def _mantissas(sizes: Floats, decimals: int) -> tuple[_Integers, _Integers]:
    """The digits and the power of ten of each size, with one digit before the mark."""
    if not _SMALLEST <= sizes.min(initial=1) <= sizes.max(initial=1) <= 1 / _SMALLEST:
        sizes = np.where(sizes < _SMALLEST, 0.0, np.minimum(sizes, 1 / _SMALLEST))
    # A float's own power of two gives the power of ten, or one less; a logarithm would be far slower.
    twos = (sizes.view(np.int64) >> _FRACTION_BITS).astype(np.intp) - _EXPONENT_BIAS
    powers = np.floor(twos * math.log10(2)).astype(np.intp) * (sizes > 0)
    powers += sizes >= _powers_of_ten()[0][powers + (_MOST_POWER + 1)]
    exactly = 10.0 ** (decimals + 1) > _PLAINLY_EXACT
    digits = _rounded(sizes, decimals - powers, exactly=exactly)
    # Rounding may carry into another digit, and a power of ten as a float may be a little short.
    for wrong, shift in ((digits >= 10 ** (decimals + 1), 1), ((digits < 10**decimals) & (sizes > 0), -1)):
        if wrong.any():
            powers[wrong] += shift
            digits[wrong] = _rounded(sizes[wrong], decimals - powers[wrong], exactly=exactly)
    return digits, powers


def _rounded(sizes: Floats, powers: int | _Integers, *, exactly: bool) -> _Integers:
    """The whole numbers nearest to ``sizes`` × 10^``powers``; ``exactly``, even where a float cannot hold them."""
    if exactly:
        return scaled_exactly(sizes, powers)[0]
    return np.asarray(np.rint(sizes * _powers_of_ten()[0][powers + _MOST_POWER]), np.int64)


def scaled_exactly(sizes: Floats, powers: int | _Integers) -> tuple[NDArray[np.int64], Floats, Floats]:
    """``sizes`` × 10^``powers`` as the nearest whole numbers and what is left over; and those powers of ten."""
    scales, remainders = _powers_of_ten()
    scale = scales[powers + _MOST_POWER]
    product = sizes * scale
    nearest = np.rint(product)
    # Dekker's product: halves of 26 bits multiply without round-off, and so give what the product lost.
    (high, low), (scale_high, scale_low) = _halves(sizes), _halves(scale)
    lost = high * scale_high - product + high * scale_low + low * scale_high + low * scale_low
    rest = product - nearest + lost + sizes * remainders[powers + _MOST_POWER]
    correction = np.rint(rest)
    return np.asarray(nearest, np.int64) + np.asarray(correction, np.int64), rest - correction, scale


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high


@lru_cache
def _powers_of_ten() -> tuple[Floats, Floats]:
    """The float nearest to each power of ten, and what it falls short by."""
    from fractions import Fraction

    exact = [Fraction(10) ** power for power in range(-_MOST_POWER, _MOST_POWER + 1)]
    return np.array(exact, float), np.array([power - Fraction(float(power)) for power in exact], float)
