"""Many numbers at once, from text."""

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats

Letters = NDArray[np.uint8]

LONGEST_NUMBER = 48


def parse_numbers(letters: Letters, decimal: str) -> Floats:
    """The number in each cell; NaN where it holds anything else.

    ``letters[position, cell]`` is padded with zeros, so that each step works on one position of every cell.
    """
    digit = letters - np.uint8(ord("0")) < 10
    point = letters == ord(decimal)
    mark = (letters | 32) == ord("e")
    sign = (letters == ord("-")) | (letters == ord("+"))
    fraction, exponent = _from_first(point), _from_first(mark)
    wrong = ~(digit | point | mark | sign | (letters == 0))
    wrong[1:] |= (sign[1:] & ~mark[:-1]) | (point[1:] & (fraction[:-1] | exponent[:-1])) | (mark[1:] & exponent[:-1])
    valid = ~wrong.any(axis=0) & (digit & ~exponent).any(axis=0) & ((digit & exponent).any(axis=0) == exponent[-1])

    spelled = np.ascontiguousarray((letters + point * np.uint8(ord(".") - ord(decimal))).T).view(f"S{len(letters)}")
    values = np.full(valid.size, np.nan)
    values[valid] = list(map(float, spelled.ravel()[valid].tolist()))
    values[np.isinf(values)] = np.nan
    return values


def _from_first(flags: Flags) -> Flags:
    """True from each cell's first flag onwards."""
    seen = flags.copy()
    for position in range(1, len(seen)):
        seen[position] |= seen[position - 1]
    return seen
