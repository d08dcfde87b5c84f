"""The last step, the same for every format: a Series or a Grid that knows its file."""

from ._grid import finish_grid
from ._series import finish_series, record_of

__all__ = ["finish_grid", "finish_series", "record_of"]
