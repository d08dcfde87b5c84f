"""Stages plus sampling: designs, their JSON documents and their links."""

from ..data import as_floats
from ..filtering import describe_uncertainty
from ._document import parse_document
from ._grid import GridDesign
from ._link import pack_link, unpack_link
from ._load import load_design, load_document
from ._reporting import GridReport, Report, report_of
from ._series import Design
from ._stream import Stream

__all__ = [
    "Design",
    "GridDesign",
    "GridReport",
    "Report",
    "Stream",
    "as_floats",
    "describe_uncertainty",
    "load_design",
    "load_document",
    "pack_link",
    "parse_document",
    "report_of",
    "unpack_link",
]
