"""File formats: one module each, imported when it is first needed, and their registry."""

from ._columns import Columns, csv_cell, without_unit
from ._contract import Format, Holds
from ._fidelity import check_held
from ._large import MappedFile
from ._registry import FORMATS, format_for, original_extension, original_format, recognised, writable
from ._results import described, stack_of

__all__ = [
    "FORMATS",
    "Columns",
    "Format",
    "Holds",
    "MappedFile",
    "check_held",
    "csv_cell",
    "described",
    "format_for",
    "original_extension",
    "original_format",
    "recognised",
    "stack_of",
    "without_unit",
    "writable",
]
