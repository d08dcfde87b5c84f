"""BDF, which is EDF with 24 bits to a sample."""

from ...data import Series
from ._edf import read
from ._edf_writing import write_recording

__all__ = ["read", "write_series"]


def write_series(series: Series) -> bytes:
    return write_recording(series, "BDF")
