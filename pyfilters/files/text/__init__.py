"""A text or a sheet to a Table: its encoding, dialect, frame, names, numbers and header."""

from ...data import LARGEST_USABLE
from ...data.fields import Kind
from ._body import Body
from ._cells import NumberStyle, is_comment, is_plain_number, kind_of, number_span
from ._decode import Source, load_bytes, to_utf8
from ._names import Heading
from ._numbers import Letters
from ._pattern import Pattern
from ._periods import period_run, year_of
from ._raw import RawTable, raw_of_body, raw_of_sheets, raw_of_text
from ._sheet import SheetBody
from ._split import Block, block_spans, split_block
from ._table import Table, find_table
from ._text_body import TextBody
from ._unfolding import one_row_to_a_line
from ._workbook import read_sheet

__all__ = [
    "LARGEST_USABLE",
    "Block",
    "Body",
    "Heading",
    "Kind",
    "Letters",
    "NumberStyle",
    "Pattern",
    "RawTable",
    "SheetBody",
    "Source",
    "Table",
    "TextBody",
    "block_spans",
    "find_table",
    "is_comment",
    "is_plain_number",
    "kind_of",
    "load_bytes",
    "number_span",
    "one_row_to_a_line",
    "period_run",
    "raw_of_body",
    "raw_of_sheets",
    "raw_of_text",
    "read_sheet",
    "split_block",
    "to_utf8",
    "year_of",
]
