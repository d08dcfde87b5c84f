"""Stages plus sampling: designs, their JSON documents and their links."""

from ..data import as_floats
from ..filtering import Stream, describe_uncertainty
from ._causal import Substitute
from ._document import parse_document
from ._grid import GridDesign
from ._history import with_history
from ._link import pack_link, unpack_link, with_data, with_work
from ._load import is_work_file, load_design, load_stored
from ._preview import Preview, with_margin, works_in_pieces
from ._real_time import active_parts, for_real_time, lag_text, sample_bits, substitutes, with_less_lag
from ._reporting import GridReport, Report
from ._series import Design, runner_of
from ._settings import FULL_SCALE

__all__ = [
    "FULL_SCALE",
    "Design",
    "GridDesign",
    "GridReport",
    "Preview",
    "Report",
    "Stream",
    "Substitute",
    "active_parts",
    "as_floats",
    "describe_uncertainty",
    "for_real_time",
    "is_work_file",
    "lag_text",
    "load_design",
    "load_stored",
    "pack_link",
    "parse_document",
    "runner_of",
    "sample_bits",
    "substitutes",
    "unpack_link",
    "with_data",
    "with_history",
    "with_less_lag",
    "with_margin",
    "with_work",
    "works_in_pieces",
]
