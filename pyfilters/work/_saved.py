"""Work as it was stored, with the data that came with it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..data import Grid, Series
from ..design import load_stored
from ._document import work_from_document
from ._reading import fingerprint, read_as
from ._work import Work

Stored = str | bytes | Mapping[str, Any] | os.PathLike[str]


@dataclass(frozen=True)
class Saved:
    """A link or a design file may carry ``data``; a work file holds the ``content`` of its source file."""

    work: Work
    document: Mapping[str, Any]
    title: str = ""  # of the data, or the name of the file
    data: Series | Grid | None = None
    content: bytes | None = None

    def read(self) -> Series | Grid | None:
        """The data, as the page has them."""
        from ..files import read_data

        content = self.content
        if content is None:
            return self.data
        file = fingerprint(content, len(content))
        return read_as(self.work.readings, self.title, file, lambda keywords: read_data(content, **keywords))[0]


def open_saved(stored: Stored) -> Saved:
    """Anything that ``load_design`` takes."""
    document, source = load_stored(stored)
    work = work_from_document(document)
    if source is not None:
        return Saved(work, document, source[0], content=source[1])
    if "data" not in document.get("work", {}):
        return Saved(work, document)
    from ..data._packed import unpack_data  # the page's start does not need it

    data, title = unpack_data(document["work"]["data"])
    return Saved(work, document, title or "Data from the link", data)


def data_from_link(link: Stored) -> Series | Grid | None:
    """The data that a link or a work file carries.

    Parameters
    ----------
    link : str, bytes, mapping or path
        A link, a work file or its path, or anything else that ``load_design`` takes.

    Returns
    -------
    Series, Grid or None
        None if it carries no data. The file in a work file is read with the guesses that its author overruled.

    Raises
    ------
    DocumentError
        If it is cut off, damaged or too large.

    Examples
    --------
    >>> design = pf.Design([pf.RunningMean(3)], fs=2)
    >>> link = design.to_link(data=pf.Series.from_arrays({"x": [3, 1, 4.5]}, fs=2))
    >>> pf.data_from_link(link).channels["x"]
    array([3. , 1. , 4.5])
    >>> pf.data_from_link(design.to_link()) is None
    True
    """
    return open_saved(link).read()
