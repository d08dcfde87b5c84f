"""A document inside a URL's fragment, which browsers never send to the server: JSON, zlib, then URL-safe base64."""

import base64
import binascii
import json
import re
import zlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self

from .._errors import DocumentError
from .._limits import MAX_LINK_BYTES, MAX_WORDS
from ..data import Grid, Series, as_data, is_labelled
from ._document import parse_document

_KEY = "design="
_CODE = re.compile(r"(?:^|#|%23|&)design(?:=|%3[Dd])([\w-]*)", re.ASCII)  # mail programs may escape the # and the =
_DAMAGED = "This link is cut off or damaged. Copy the whole link again; mail and chat programs often break long ones."


class Linkable(ABC):
    """Whatever has a document has a link."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The design's document."""

    @classmethod
    @abstractmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The design in a document.

        Parameters
        ----------
        document : mapping
            As ``to_dict`` gives it, of any version. What has a default may be left out.

        Returns
        -------
        The design.

        Raises
        ------
        DocumentError
            If a key is unknown or missing, or a value is not valid.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> pf.Design.from_dict(design.to_dict()) == design
        True
        """

    def to_link(self, base_url: str = "", data: Any = None, note: str | None = None) -> str:
        """A link that opens this design. It holds no data, unless you give some.

        Parameters
        ----------
        base_url : str
            The address of the page.
        data : Series, Grid, array, or an object of pandas or xarray, optional
            What the link opens on, with its exact numbers. Anyone who has the link then has these data. An array is
            taken to have the design's sampling.
        note : str, optional
            A few words, which the page shows above the plots.

        Returns
        -------
        str
            That address, with the design in its fragment.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> design.to_link("index.html")
        'index.html#design=...'
        """
        document = self.to_dict()
        if note:
            if not isinstance(note, str) or len(note) > MAX_WORDS:
                raise DocumentError(f"A note is text of at most {MAX_WORDS:,} characters.", parameter="note")
            document = with_work(document, words={"note": note})
        if data is not None:
            document = with_data(document, _as_sampled(data, document))
        return pack_link(document, base_url)

    @classmethod
    def from_link(cls, link: str) -> Self:
        """The design in a link.

        Parameters
        ----------
        link : str
            The whole link, or its fragment alone.

        Returns
        -------
        The design.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> pf.Design.from_link(design.to_link()) == design
        True
        """
        return cls.from_dict(unpack_link(link))


def with_work(document: Mapping[str, Any], **choices: Any) -> dict[str, Any]:
    """The document with more under "work", which is new in version 3."""
    return {**document, "version": max(document["version"], 3), "work": {**document.get("work", {}), **choices}}


def with_data(document: Mapping[str, Any], data: Series | Grid, title: str = "") -> dict[str, Any]:
    """The document with data inside it."""
    from ..data._packed import pack_data  # the page's start does not need it

    return with_work(document, data=pack_data(data, title))


def _as_sampled(data: Any, document: Mapping[str, Any]) -> Series | Grid:
    """Data of the document's kind. If they do not give their sampling, they take the document's."""
    if "spacing" in document:
        grid = as_data(data, kind="grid")
        if isinstance(data, Grid) or is_labelled(data):
            return grid
        assert isinstance(grid, Grid)
        return Grid.from_array(grid.values, document["spacing"], document.get("unit"))
    series = as_data(data, kind="series")
    if not isinstance(series, Series) or series.fs is not None:
        return series
    return as_data(data, fs=document["fs"], unit=document.get("unit"), kind="series")


def pack_link(document: Mapping[str, Any], base_url: str = "") -> str:
    """``base_url`` with ``document`` as its fragment."""
    text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
    if len(text) > MAX_LINK_BYTES:
        what = "This design, with its data," if "data" in document.get("work", {}) else "This design"
        raise DocumentError(
            f"{what} takes {len(text):,} bytes, and a link can hold {MAX_LINK_BYTES:,}. Save it as a file instead."
        )
    payload = base64.urlsafe_b64encode(zlib.compress(text, 9)).rstrip(b"=").decode()
    return f"{base_url.partition('#')[0]}#{_KEY}{payload}"


def unpack_link(link: str) -> dict[str, Any]:
    """The document in a link, or in its fragment alone. Line breaks, and punctuation after it, do no harm."""
    if not isinstance(link, str):
        raise DocumentError(f"A link is text, not {type(link).__name__}.")
    if len(link) > 2 * MAX_LINK_BYTES:
        raise DocumentError(f"This link has {len(link):,} characters; the limit is {MAX_LINK_BYTES:,} bytes unpacked.")
    found = _CODE.search("".join(link.split()))
    if found is None:
        raise DocumentError(f'This link holds no design: it should end in "#{_KEY}" and a code. Copy the whole link.')
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(found[1] + "=="), MAX_LINK_BYTES + 1)
    except (binascii.Error, zlib.error):
        raise DocumentError(_DAMAGED) from None
    if len(text) > MAX_LINK_BYTES:
        raise DocumentError(f"This link unpacks to more than the limit of {MAX_LINK_BYTES:,} bytes.")
    if not unpacker.eof:
        raise DocumentError(_DAMAGED)
    return parse_document(text)
