"""BDF, which is EDF with 24 bits to a sample."""

from collections.abc import Iterable, Iterator

from ...data import Series
from ._edf import contents, read
from ._edf_writing import write_recording

__all__ = ["contents", "read", "write_pieces"]


def write_pieces(results: Iterable[Series]) -> Iterator[bytes]:
    return write_recording(results, "BDF")
