"""Named columns, from a file or a DataFrame, and what the user has said about them."""

from ._fields import Column, ColumnCells, Fields, Kind, unique_name
from ._given import ROLE_KEYWORDS, as_given
from ._overrules import Angles, ByColumn, Names, Overrules, as_list
from ._stamp_forms import (
    LONGEST_VALUE,
    TO_SHAPE,
    ZONES,
    Span,
    StampForm,
    form_of,
    month_number,
    season_month,
    stamp_form,
)

__all__ = [
    "LONGEST_VALUE",
    "ROLE_KEYWORDS",
    "TO_SHAPE",
    "ZONES",
    "Angles",
    "ByColumn",
    "Column",
    "ColumnCells",
    "Fields",
    "Kind",
    "Names",
    "Overrules",
    "Span",
    "StampForm",
    "as_given",
    "as_list",
    "form_of",
    "month_number",
    "season_month",
    "stamp_form",
    "unique_name",
]
