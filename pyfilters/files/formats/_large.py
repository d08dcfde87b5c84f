"""Files that are larger than the memory: mapped for reading, and set aside on disk until they can be written."""

import io
import mmap
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

PART_BYTES = 2**23  # of a file that are read or written at a time


class MappedFile(mmap.mmap):
    """Stands in for a file's bytes."""

    def startswith(self, prefix: bytes, offset: int = 0) -> bool:
        return self[offset : offset + len(prefix)] == prefix


def release(data: object) -> None:
    """Let go of the pages of a mapped file. They would otherwise all count as this program's memory."""
    if isinstance(data, MappedFile) and hasattr(mmap, "MADV_DONTNEED"):
        data.madvise(mmap.MADV_DONTNEED)


class Spool:
    """Keeps matrices until the file's turn for them comes: on disk if their source is mapped, else as they are."""

    def __init__(self, source: object) -> None:
        import tempfile  # the page's start does not need it

        self._file = tempfile.TemporaryFile() if isinstance(source, MappedFile) else None  # noqa: SIM115

    def keep(self, rows: NDArray[Any]) -> "NDArray[Any] | SpooledRows":
        if self._file is None:
            return rows
        start = self._file.seek(0, io.SEEK_END)
        self._file.write(np.ascontiguousarray(rows).data)
        return SpooledRows(self._file, start, rows.shape, rows.dtype)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


@dataclass(frozen=True)
class SpooledRows:
    """A matrix on disk, from which some neighbouring rows can be taken."""

    file: Any
    start: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        first, stop, _ = rows.indices(self.shape[0])
        row_bytes = self.shape[1] * self.dtype.itemsize
        self.file.seek(self.start + first * row_bytes)
        return np.frombuffer(self.file.read((stop - first) * row_bytes), self.dtype).reshape(-1, self.shape[1])
