"""Bytes to series, and back."""

from ._guess import ChoiceNeeded, Guess
from ._read import read_series
from ._series import Series
from ._write import write_series

__all__ = ["ChoiceNeeded", "Guess", "Series", "read_series", "write_series"]
