"""From named columns to a Series: the role of each, missing values, angles, and each row's sample."""

from ._account import account
from ._angles import find_angles
from ._channels import is_code, is_named_as_no_signal, select_channels, why_no_signal
from ._draft import Places, SeriesDraft
from ._finish import checked_unit, finish_draft
from ._missing import blank_missing
from ._samples import axis_of, draft_columns

__all__ = [
    "Places",
    "SeriesDraft",
    "account",
    "axis_of",
    "blank_missing",
    "checked_unit",
    "draft_columns",
    "find_angles",
    "finish_draft",
    "is_code",
    "is_named_as_no_signal",
    "select_channels",
    "why_no_signal",
]
