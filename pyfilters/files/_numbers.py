"""Many numbers at once, from text and back to it."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import Flags, Floats

Letters = NDArray[np.uint8]

LONGEST_NUMBER = 48
# A whole number of 15 digits and a power of ten up to 22 are both exact as floats, so their product or quotient is
# rounded correctly (Clinger, 1990).
_EXACT_DIGITS = 15
_EXACT_POWER = 22


def parse_numbers(letters: Letters, decimal: str) -> Floats:
    """The number in each cell, correctly rounded; NaN where it holds anything else.

    ``letters[position, cell]`` is padded with zeros, so that each step works on one position of every cell.
    """
    figures = letters - np.uint8(ord("0"))
    digit = figures < 10
    point = letters == ord(decimal)
    mark = (letters | 32) == ord("e")
    minus = letters == ord("-")
    sign = minus | (letters == ord("+"))
    fraction, exponent = _from_first(point), _from_first(mark)
    leading, trailing = digit & ~exponent, digit & exponent

    wrong = ~(digit | point | mark | sign | (letters == 0))
    wrong[1:] |= (sign[1:] & ~mark[:-1]) | (point[1:] & (fraction[:-1] | exponent[:-1])) | (mark[1:] & exponent[:-1])
    digits = _count(leading)
    valid = ~wrong.any(axis=0) & (digits > 0) & (trailing.any(axis=0) == exponent[-1])

    exact = valid & (digits <= _EXACT_DIGITS)
    values = np.full(valid.size, np.nan)
    if exact.any():
        power = -_count(leading & fraction).astype(np.int16)
        if exponent[-1].any():
            stated = np.minimum(_whole_numbers(figures, trailing), 9999).astype(np.int16)
            power += np.where((minus & exponent).any(axis=0), -stated, stated)
            exact &= np.abs(power) <= _EXACT_POWER
        values = _scaled(_whole_numbers(figures, leading), power)
        values *= 1 - 2 * minus[0].view(np.int8)
        values[~valid] = np.nan
    rest = np.flatnonzero(valid & ~exact)
    if rest.size:
        spelled = (letters + point * np.uint8(ord(".") - ord(decimal))).T[rest]
        with np.errstate(over="ignore"):
            long = np.ascontiguousarray(spelled).view(f"S{len(letters)}").ravel().astype(np.float64)
        values[rest] = np.where(np.isfinite(long), long, np.nan)
    return values


def _from_first(flags: Flags) -> Flags:
    """True from each cell's first flag onwards."""
    seen = flags.copy()
    for position in range(1, len(seen)):
        seen[position] |= seen[position - 1]
    return seen


def _count(flags: Flags) -> Letters:
    return flags.view(np.uint8).sum(axis=0, dtype=np.uint8)


def _whole_numbers(figures: Letters, chosen: Flags) -> Floats:
    """Horner's rule over the chosen digits, four positions at a time in small integers."""
    used = np.flatnonzero(chosen.any(axis=1))
    figures = figures * chosen.view(np.uint8)
    shifts = chosen.view(np.uint8) * np.uint8(9) + np.uint8(1)
    total = np.zeros(figures.shape[1])
    for first in range(0, used.size, 4):
        part, shift = figures[used[first]].astype(np.uint16), shifts[used[first]].astype(np.uint16)
        for position in used[first + 1 : first + 4]:
            part *= shifts[position]
            part += figures[position]
            shift *= shifts[position]
        total *= shift
        total += part
    return total


def _scaled(whole: Floats, power: NDArray[np.int16]) -> Floats:
    tens = np.array([float(10**count) for count in range(_EXACT_POWER + 1)])
    whole /= tens.take(-power, mode="clip")
    if power.max() > 0:
        whole *= tens.take(power, mode="clip")
    return whole


def format_numbers(values: Floats, decimal: str = ".", missing: str = "") -> list[str]:
    """Each value in the fewest digits that read back as the same float; ``missing`` stands for NaN."""
    if not values.size:
        return []
    text = "\n".join(map(repr, values.ravel().tolist())) + "\n"
    return text.replace(".0\n", "\n").replace(".", decimal).replace("nan", missing).split("\n")[:-1]
