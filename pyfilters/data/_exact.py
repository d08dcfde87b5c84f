"""Numbers in few bytes, with nothing lost.

Measurements are mostly whole counts in disguise. Their differences are small, so once the bytes of like significance
stand together, most are zero and zlib takes them out. docs/link-format.md states the format.
"""

import io
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats

Integers = NDArray[np.int64]
# How some numbers were coded, as JSON values, and their bytes.
Coded = tuple[dict[str, Any], bytes]

_MOST_DECIMALS = 22  # no greater power of ten is exact
_LARGEST_WHOLE = 2**53
_ORDERS = (0, 1, 2)
_PROBED_BYTES = 2**15


def code_floats(values: Floats, *, levels: bool = True) -> Coded:
    """The shortest of three codes: decimals as whole numbers, a table of the levels that occur, or the bits."""
    missing = np.isnan(values)
    if missing.any():
        coding, body = code_floats(values[~missing])
        return {"gaps": coding}, np.packbits(missing).tobytes() + body
    coding, body = code_integers(np.ascontiguousarray(values, np.float64).view(np.int64))
    candidates: list[Coded] = [({"bits": coding}, body)]
    decimals = _decimals(values)
    if decimals is not None:
        coding, body = code_integers(np.rint(values * 10.0**decimals).astype(np.int64))
        candidates.append(({"decimals": decimals, "whole": coding}, body))
    if levels:
        table, ranks = np.unique(values, return_inverse=True)
        table_coding, table_body = code_floats(table, levels=False)
        coding, body = code_integers(ranks.astype(np.int64))
        candidates.append(({"levels": table.size, "table": table_coding, "ranks": coding}, table_body + body))
    return min(candidates, key=_cost)


def read_floats(coding: dict[str, Any], count: int, stream: io.BytesIO) -> Floats:
    """The reverse of ``code_floats``. What is damaged raises ValueError, TypeError or LookupError."""
    if "gaps" in coding:
        missing = np.unpackbits(np.frombuffer(_take(stream, (count + 7) // 8), np.uint8), count=count).astype(bool)
        values = np.full(count, np.nan)
        values[~missing] = read_floats(_without(coding["gaps"], "gaps"), count - int(missing.sum()), stream)
        return values
    if "levels" in coding:
        levels = _among(coding["levels"], range(count + 1))
        table = read_floats(_without(coding["table"], "gaps", "levels"), levels, stream)
        return table[read_integers(coding["ranks"], count, stream)]
    if "decimals" in coding:
        scale = 10.0 ** _among(coding["decimals"], range(_MOST_DECIMALS + 1))
        return read_integers(coding["whole"], count, stream) / scale
    return read_integers(coding["bits"], count, stream).view(np.float64)


def code_integers(whole: Integers) -> Coded:
    """The numbers, or their first or second differences, as planes of bytes. Overflow wraps, and wraps back."""
    candidates = []
    for order in _ORDERS:
        folded = ((whole << 1) ^ (whole >> 63)).view(np.uint64)  # 0, -1, 1, -2 become 0, 1, 2, 3
        width = max(1, (int(folded.max(initial=0)).bit_length() + 7) // 8)
        planes = folded.astype("<u8").view(np.uint8).reshape(-1, 8)[:, :width].T
        candidates.append(({"order": order, "width": width}, planes.tobytes()))
        whole = np.diff(whole, prepend=0)
    return min(candidates, key=_cost)


def read_integers(coding: dict[str, Any], count: int, stream: io.BytesIO) -> Integers:
    """The reverse of ``code_integers``."""
    width = _among(coding["width"], range(1, 9))
    planes = np.frombuffer(_take(stream, width * count), np.uint8).reshape(width, count)
    padded = np.zeros((count, 8), np.uint8)
    padded[:, :width] = planes.T
    folded = padded.view("<u8").ravel()
    whole = (folded >> 1).astype(np.int64) ^ -(folded & 1).astype(np.int64)
    for _ in range(_among(coding["order"], _ORDERS)):
        whole = np.cumsum(whole)
    return whole


def _decimals(values: Floats) -> int | None:
    """The fewest decimals that spell every value exactly."""
    largest = float(np.abs(values).max(initial=0))
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10.0**decimals
        if largest * scale > _LARGEST_WHOLE:
            break
        if np.array_equal(np.rint(values * scale) / scale, values):
            return decimals
    return None


def _cost(coded: Coded) -> float:
    """About what it takes once compressed. Of a long body, pieces from all along it are tried."""
    coding, body = coded
    pieces = range(0, len(body), max(len(body) // 16, _PROBED_BYTES // 16))
    probe = b"".join(body[start : start + _PROBED_BYTES // 16] for start in pieces)
    return len(str(coding)) + len(zlib.compress(probe)) * len(body) / max(len(probe), 1)


def _take(stream: io.BytesIO, size: int) -> bytes:
    taken = stream.read(size)
    if len(taken) < size:
        raise ValueError("cut off")
    return taken


def _among(number: Any, allowed: range | tuple[int, ...]) -> int:
    if not isinstance(number, int) or number not in allowed:
        raise ValueError("out of range")
    return number


def _without(coding: dict[str, Any], *keys: str) -> dict[str, Any]:
    """Codes nest only so far, or a small document could ask for much work."""
    if any(key in coding for key in keys):
        raise ValueError("nested")
    return coding
