"""Tells whether data need ``_lazy.py``, which is imported only if they do."""

from typing import Any

from ..data import is_from


def is_chunked(data: Any) -> bool:
    """Whether ``data`` is an xarray object with values in Dask's chunks."""
    if not is_from("xarray", data, "DataArray", "Dataset") or not all(data.sizes.values()):
        return False
    arrays = [data] if is_from("xarray", data, "DataArray") else data.data_vars.values()
    return any(array.chunks is not None for array in arrays)
