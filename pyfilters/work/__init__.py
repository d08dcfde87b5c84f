"""All that the user has chosen, as one value that the page, a link, a file and the command share."""

from ._document import work_from_document, work_to_document
from ._reading import FINGERPRINTED_BYTES, Reading, fingerprint, lacking, read_as, with_reading
from ._saved import Saved, data_from_link, open_saved
from ._work import AnyDesign, Download, Words, Work

__all__ = [
    "FINGERPRINTED_BYTES",
    "AnyDesign",
    "Download",
    "Reading",
    "Saved",
    "Words",
    "Work",
    "data_from_link",
    "fingerprint",
    "lacking",
    "open_saved",
    "read_as",
    "with_reading",
    "work_from_document",
    "work_to_document",
]
