"""What a caller gives to ``explore`` or ``plot``, as the app's source."""

import os
from pathlib import Path
from typing import Any

from .._errors import FilterError
from ..app.state._defaults import fitted
from ..app.state._source import Source, Upload, from_data, from_upload
from ..data import Grid, Series
from ..design import Design, GridDesign
from ..files.text import load_bytes
from ..work import AnyDesign, with_reading
from ._kinds import sampled


def is_file(data: Any) -> bool:
    return isinstance(data, str | bytes | os.PathLike)


def source_of(data: Any, fs: float | None, design: AnyDesign | None) -> Source:
    """Data that give no sampling take the design's. A design that does not fit is refused."""
    if design is not None and not isinstance(design, Design | GridDesign):
        raise FilterError(f"Give a Design or a GridDesign, not a {type(design).__name__}.", parameter="design")
    source = _from_file(data, fs) if is_file(data) else _from_object(data, fs, design)
    if design is not None:
        fitted(design, source.data)
    return source


def _from_file(file: Any, fs: float | None) -> Source:
    """The page is given the content and the bare name, and never learns where the file lies."""
    upload = Upload("Your file" if isinstance(file, bytes) else Path(file).name, load_bytes(file))
    return from_upload(upload, () if fs is None else with_reading((), upload.name, upload.fingerprint, {"fs": fs}))


def _from_object(given: Any, fs: float | None, design: AnyDesign | None) -> Source:
    data: Series | Grid = sampled(given, fs, design)
    name = getattr(given, "name", None) if not hasattr(given, "columns") else None
    remark = ""
    if isinstance(data, Series) and data.fs is None:
        remark = "These data do not say how fast they were sampled, so time is in samples. Give fs= to change that."
    return from_data(name if isinstance(name, str) and name else "Your data", data, remark=remark)
