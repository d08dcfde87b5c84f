"""Where the build finds its sources and keeps its cache."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from .._errors import FilterError

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the shell inside this package; a checkout has it at the top.
SHELL = PACKAGE / "bundle" / "site" if (PACKAGE / "bundle" / "site").is_dir() else PACKAGE.parent / "site"
_KEPT_BUILDS = 4


class BuildError(FilterError):
    """The site cannot be built or served."""


def announce(step: str) -> None:
    print(step, file=sys.stderr, flush=True)


def cache_folder() -> Path:
    if "PYFILTERS_CACHE" in os.environ:
        return Path(os.environ["PYFILTERS_CACHE"]).resolve()
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base) / "pyfilters"


def digest(parts: Iterable[bytes]) -> str:
    """A short name for the content of ``parts``."""
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:12]


def cached(kind: str, key: str, make: Callable[[Path], None]) -> Path:
    """The cache's folder for ``key``, filled by ``make`` if it is absent. An interrupted build leaves nothing."""
    folder = cache_folder() / kind / key
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch:
            draft = Path(scratch) / key
            draft.mkdir()
            make(draft)
            if not folder.is_dir():  # another build may have finished first
                draft.rename(folder)
    os.utime(folder)
    for stale in sorted(folder.parent.iterdir(), key=lambda path: -path.stat().st_mtime)[_KEPT_BUILDS:]:
        shutil.rmtree(stale, ignore_errors=True)
    return folder
