"""The work in a link or a design file, as the command follows it. A flag overrules what the work says."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import DocumentError
from .._warnings import warn
from ..data import Grid, Series
from ..files import read_data
from ..work import FINGERPRINTED_BYTES, Saved, fingerprint, open_saved, read_as
from ._input import STANDARD, standard_input


def open_work(source: str) -> Saved:
    try:
        return open_saved(standard_input() if source == STANDARD else source)
    except DocumentError as error:
        if error.parameter == "design":
            error.add_note("The design comes first, straight after the command.")
        raise


def read_for_work(
    saved: Saved, name: str, flags: dict[str, Any], read: Callable[..., Series | Grid] = read_data
) -> Series | Grid:
    """Read the file ``name`` as the page did; or the data that came with the work, if any did."""
    if saved.data is not None:
        return saved.data
    work = saved.work
    source: Path | bytes | None = saved.content
    if source is None:
        source = standard_input() if name == STANDARD else Path(name)
    given = {keyword: value for keyword, value in flags.items() if value is not None}
    file = _fingerprint(source) if work.readings else ""
    data, _, remark = read_as(work.readings, name, file, lambda keywords: read(source, **{**keywords, **given}))
    if remark:
        warn(remark)
    return data


def _fingerprint(source: Path | bytes) -> str:
    if isinstance(source, bytes):
        return fingerprint(source, len(source))
    try:
        if not source.is_file():  # a pipe can be read only once
            return ""
        with source.open("rb") as file:
            return fingerprint(file.read(FINGERPRINTED_BYTES), source.stat().st_size)
    except OSError:  # the reader says why
        return ""
