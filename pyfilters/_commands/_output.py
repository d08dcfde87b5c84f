"""Writing results: whole or not at all, and never over an input."""

import contextlib
import os
import shutil
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

from .._errors import FilterError
from ._input import STANDARD


class Output:
    """Writes files, keeping clear of ``inputs`` under whatever name or link they are reached."""

    def __init__(self, inputs: Iterable[str]) -> None:
        self._protected = {_identity(0 if name == STANDARD else name) for name in inputs} - {None}

    def check(self, target: str) -> None:
        """Refuse a target that is an input."""
        if _identity(1 if target == STANDARD else target) in self._protected:
            name = "Standard output" if target == STANDARD else target
            raise FilterError(f"{name} is an input, and is never overwritten. Choose another output with -o.")

    def write(self, target: str, content: bytes) -> None:
        self.check(target)
        try:
            if target == STANDARD:
                _write_all(content)
            elif Path(target).exists() and not Path(target).is_file():
                Path(target).write_bytes(content)  # a pipe or a device cannot be replaced
            else:
                _replace(Path(target).resolve(), content)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise FilterError(f"Cannot write {target}: {error.strerror}. Choose another output with -o.") from None


def _identity(file: str | int) -> tuple[int, int] | None:
    """What is the same for every name of one ordinary file; None for anything else, such as a link's text."""
    try:
        status = os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _write_all(content: bytes) -> None:
    rest = memoryview(content)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def _replace(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves the old file as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".pyfilters-{os.urandom(6).hex()}.part")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
