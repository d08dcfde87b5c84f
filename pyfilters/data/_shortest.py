"""Floats in the fewest digits that read back the same, as ``repr`` gives them, but many at once."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from ._spelling import digit_groups, format_numbers, scaled_exactly

_PLAIN = (1e-4, 1e15)  # outside these sizes, or near them, repr uses an exponent
_DIGITS = 17  # always enough
_GROUP = 10_000
_MARGIN = 1e-6  # of a last digit: any closer call is left to repr
_TENS = 10 ** np.arange(19, dtype=np.int64)


def shortest_letters(values: Floats, decimal: str = ".") -> NDArray[np.uint8]:
    """A row of letters for each value, with zero bytes anywhere among them. NaN has none."""
    sizes = np.abs(values)
    plain = (sizes >= _PLAIN[0]) & (sizes < _PLAIN[1])
    sizes = np.where(plain, sizes, 1.0)
    decimals = _DIGITS - 1 - np.floor(np.log10(sizes)).astype(np.intp)
    digits, rest, scale = scaled_exactly(sizes, decimals)
    # Any number less than half a float's step away reads back as that float. Try 15 digits, then 16.
    reach = np.spacing(sizes) * scale / 2
    sure = (digits >= _TENS[_DIGITS - 1]) & (digits < _TENS[_DIGITS]) & (np.abs(np.abs(rest) - 0.5) > _MARGIN)
    sure &= np.frexp(sizes)[0] != 0.5  # below a power of two the steps are half as wide
    shift = np.zeros(sizes.size)
    last_two = digits % 100 + rest
    for unit in (10, 100):
        distance = np.rint(last_two / unit) * unit - last_two
        gap = np.abs(distance)
        fits = gap < reach
        sure &= (np.abs(gap - reach) > _MARGIN) & (np.abs(gap - unit / 2) > _MARGIN)
        shift = np.where(fits, distance + rest, shift)
    digits += np.rint(shift).astype(np.int64)

    whole = np.floor(sizes).astype(np.int64)
    fraction = digits - whole * _TENS[np.minimum(decimals, _DIGITS + 1)]
    words = [*_whole_words(whole, np.signbit(values)), *_fraction_words(fraction, decimals, decimal)]
    letters = np.stack(words, axis=-1).view(np.uint8)
    others = np.flatnonzero(~(plain & sure))
    if others.size:
        distinct, which = np.unique(values[others].view(np.int64), return_inverse=True)
        texts = np.array(format_numbers(distinct.view(np.float64), decimal), "S24").view(np.uint8).reshape(-1, 24)
        letters = np.pad(letters, ((0, 0), (0, max(24 - letters.shape[1], 0))))
        letters[others] = 0
        letters[others, :24] = texts[which]
    return letters


def _whole_words(whole: NDArray[np.int64], negative: NDArray[np.bool_]) -> list[NDArray[np.uint32]]:
    words = []
    for group in range(len(str(whole.max(initial=0))) // 4 + 1):  # which leaves the first byte for the sign
        higher = whole // _GROUP
        own = whole - higher * _GROUP
        words.append(np.where(higher > 0, digit_groups(4)[own], digit_groups(0 if group else 1)[own]))
        whole = higher
    words[-1] |= negative * np.uint32(ord("-"))
    return words[::-1]


def _fraction_words(fraction: NDArray[np.int64], decimals: NDArray[np.intp], mark: str) -> list[NDArray[np.uint32]]:
    """The mark and 20 decimals, without the zeros at their end."""
    # 64 bits hold 18 digits, so the first 12 and the last 8 are taken apart.
    beyond = _TENS[np.maximum(decimals - 12, 0)]
    first = fraction // beyond
    last = (fraction - first * beyond) * _TENS[np.minimum(20 - decimals, 8)]
    first *= _TENS[np.maximum(12 - decimals, 0)]
    full = digit_groups(4)
    trimmed = _trimmed()
    words, goes_on = [], np.zeros(fraction.size, bool)
    for number, groups in ((last, 2), (first, 3)):
        for _ in range(groups):
            higher = number // _GROUP
            own = number - higher * _GROUP
            if goes_on.any() or own.any():
                words.append(np.where(goes_on, full[own], trimmed[own]))
                goes_on |= own > 0
            number = higher
    return [goes_on * np.uint32(ord(mark)), *words[::-1]]


@cache
def _trimmed() -> NDArray[np.uint32]:
    """The numbers to 9999 in four digits, without the zeros at their end."""
    return np.array([group.rstrip(b"0") for group in digit_groups(4).view("S4").tolist()], "S4").view(np.uint32)
