"""Writing results: whole or not at all, and never over an input."""

import contextlib
import itertools
import os
import shutil
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from .._errors import FilterError
from ._input import STANDARD

_STDIN, _STDOUT = 0, 1  # file descriptors


class Output:
    """Writes files, keeping clear of ``inputs`` under whatever name or link they are reached."""

    def __init__(self, inputs: Iterable[str]) -> None:
        self._protected = {_identity(name, _STDIN) for name in inputs} - {None}

    def check(self, target: str) -> None:
        """Refuse a target that is an input."""
        if _identity(target, _STDOUT) in self._protected:
            name = "Standard output" if target == STANDARD else target
            raise FilterError(f"{name} is an input, and is never overwritten. Choose another output with -o.")

    def write(self, target: str, content: bytes | Iterable[bytes]) -> None:
        """Content that comes in parts is written as they are made."""
        parts = [content] if isinstance(content, bytes) else content
        self.check(target)
        try:
            if target == STANDARD:
                for part in parts:
                    _write_all(part)
            elif Path(target).exists() and not Path(target).is_file():
                with Path(target).open("wb") as stream:  # a pipe or a device cannot be replaced
                    stream.writelines(parts)
            else:
                _replace(Path(target).resolve(), parts)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise FilterError(f"Cannot write {target}: {error.strerror}. Choose another output with -o.") from None


def _identity(name: str, stream: int) -> tuple[int, int] | None:
    """The device and inode of an ordinary file, which all its names share. None for anything else, such as a link.

    The name "-" stands for the file descriptor ``stream``.
    """
    try:
        status = os.fstat(stream) if name == STANDARD else Path(name).stat()
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_dev, status.st_ino


def _write_all(content: bytes) -> None:
    rest = memoryview(content)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def _replace(path: Path, parts: Iterable[bytes]) -> None:
    """Write beside the target and rename, so that a failure leaves the old file as it was."""
    parts = iter(parts)
    first = next(parts, b"")  # most refusals come before it, and then no folder is made
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".pyfilters-{os.urandom(6).hex()}.part")
    try:
        nameless = _nameless_file(path.parent)
        with nameless or temporary.open("xb") as file:
            file.writelines(itertools.chain([first], parts))
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                # With a folder's descriptor, which an absolute path does not need, Python calls linkat and follows.
                os.link(f"/proc/self/fd/{file.fileno()}", temporary, src_dir_fd=file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _nameless_file(folder: Path) -> BinaryIO | None:
    """On Linux, a file that has no name until it is whole. Even a killed command then leaves no part behind."""
    if not hasattr(os, "O_TMPFILE") or not Path("/proc/self/fd").is_dir():
        return None
    try:
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    except OSError:  # not every file system has them
        return None
