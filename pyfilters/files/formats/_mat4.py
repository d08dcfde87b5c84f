"""MATLAB's level 4 files, as PhysioNet writes them: matrices one after another, each behind five integers and a name.

The layout is that of MathWorks' "MAT-File Format".
"""

import struct

import numpy as np

from ._faults import check_length, damaged
from ._mat5 import TITLE
from ._variables import Arrays

_HEADER_BYTES = 20
_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")  # by the tens of a matrix's type; its units tell numbers from text
_NUMBERS, _TEXT = 0, 1


def from_level_4(data: bytes) -> tuple[Arrays, dict[str, str], list[str]]:
    """The real arrays, the texts, and the names of all else."""
    arrays, texts, others = {}, {}, []
    order = ">" if data[2] else "<"  # the thousands of the type are 1 in a big-endian file
    offset = 0
    while offset < len(data):
        check_length(TITLE, data, offset + _HEADER_BYTES)
        code, rows, columns, is_complex, name_bytes = struct.unpack_from(f"{order}5I", data, offset)
        precision, content = divmod(code % 1000, 10)
        if precision >= len(_TYPES) or is_complex > 1 or not name_bytes:
            raise damaged(TITLE, f"it has a matrix of the unknown type {code}")
        kind = np.dtype(order + _TYPES[precision])
        start = offset + _HEADER_BYTES + name_bytes
        name = data[start - name_bytes : start].rstrip(b"\0").decode("latin-1")
        offset = start + rows * columns * kind.itemsize * (1 + is_complex)
        check_length(TITLE, data, offset)
        matrix = np.frombuffer(data, kind, rows * columns, start).reshape((rows, columns), order="F")
        if content == _NUMBERS and not is_complex:
            arrays[name] = matrix
        elif content == _TEXT and rows == 1:
            with np.errstate(invalid="ignore"):
                texts[name] = matrix.astype(np.uint8).tobytes().decode("latin-1")
        else:
            others.append(name)
    return arrays, texts, others
