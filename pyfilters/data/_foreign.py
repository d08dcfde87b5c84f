"""Other libraries' arrays and tables. Their objects are recognised without importing pandas or xarray."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import FilterError
from .._vocabulary import is_time_name

_NOT_NUMBERS = {"c": "complex: filter the real and imaginary parts apart", "U": "text", "S": "text"}


def is_from(library: str, data: Any, *classes: str) -> bool:
    """Whether ``data`` is of one of a library's classes."""
    module = sys.modules.get(library)
    return module is not None and isinstance(data, tuple(getattr(module, name) for name in classes))


def is_labelled(data: Any) -> bool:
    """Whether ``data`` is a pandas Series or DataFrame, or an xarray DataArray or Dataset."""
    return is_from("pandas", data, "Series", "DataFrame") or is_from("xarray", data, "DataArray", "Dataset")


def time_dimensions(data: Any) -> list[Any]:
    """The dimensions of an xarray object that hold dates or durations, or failing that are called or marked time."""
    labelled = [dim for dim in data.dims if dim in data.coords]
    dated = [
        dim for dim in labelled if data[dim].dtype.kind in "mM" or is_from("xarray", data.get_index(dim), "CFTimeIndex")
    ]
    return dated or [dim for dim in data.dims if is_time_name(str(dim)) or data[dim].attrs.get("axis") == "T"]


def as_floats(values: ArrayLike, parameter: str) -> Floats:
    """Real numbers of any type as float64. Masked entries, None and pandas' NA become NaN."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they are {_NOT_NUMBERS.get(array.dtype.kind, array.dtype)}")
        if array.dtype.kind == "O" and "pandas" in sys.modules:
            array = np.where(sys.modules["pandas"].isna(array), np.nan, array)
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise FilterError(f"The {parameter} must be an array of real numbers ({error}).", parameter=parameter) from None
    mask = getattr(values, "mask", None)
    if isinstance(mask, np.ndarray):
        return np.where(mask, np.nan, array)
    return array
