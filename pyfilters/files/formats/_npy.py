"""NumPy's .npy: one array behind a short header. A pickle is never opened, because it can run any code."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...data import Grid, Series
from .._loaded import Raster, Signals
from .._options import Options
from ._faults import check_length, damaged, library_faults, unsupported
from ._results import even_channels, in_file_order
from ._variable_results import Results, changed_arrays, own_source
from ._variables import Arrays, interpret_arrays

TITLE = "NumPy"
_NAME = "array"


def read(data: bytes, options: Options) -> Signals | Raster:
    array = load_array(data)
    if array is None:
        raise unsupported(TITLE, "holds pickled objects", "They could run any code. Save a plain array of numbers.")
    return interpret_arrays(data, real_arrays(_NAME, array), options, TITLE)


def load_array(data: bytes) -> NDArray[Any] | None:
    """A view of the bytes; None if they are a pickle."""
    stream = io.BytesIO(data)
    with library_faults(TITLE):
        major, _ = np.lib.format.read_magic(stream)
        read_header = np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
        shape, fortran_order, kind = read_header(stream)
    if kind.hasobject:
        return None
    if min(shape, default=0) < 0:
        raise damaged(TITLE, f"its shape is {shape}")
    check_length(TITLE, data, stream.tell() + math.prod(shape) * kind.itemsize)
    with library_faults(TITLE):
        return np.ndarray(shape, kind, data, stream.tell(), order="F" if fortran_order else "C")


def real_arrays(name: str, array: NDArray[Any]) -> Arrays:
    """The array, or each field of a table of records, if it holds real numbers."""
    parts = {f"{name}.{field}".removeprefix(f"{_NAME}."): array[field] for field in array.dtype.names or ()}
    return {key: part for key, part in (parts or {name: array}).items() if part.dtype.kind in "iuf"}


def replaced(name: str, array: NDArray[Any], changed: Arrays) -> NDArray[Any]:
    """The array with the changes to it, or to its fields."""
    if array.dtype.names is None:
        return changed.get(name, array)
    keys = {field: f"{name}.{field}".removeprefix(f"{_NAME}.") for field in array.dtype.names}
    fields = {field: changed.get(key, array[field]) for field, key in keys.items()}
    new = next((changed[key] for key in keys.values() if key in changed), array)
    shape = new.shape[: array.ndim]
    fields = {field: values for field, values in fields.items() if values.shape[: array.ndim] == shape}
    table = np.empty(shape, [(field, values.dtype, values.shape[array.ndim :]) for field, values in fields.items()])
    for field, values in fields.items():
        table[field] = values
    return table


def saved(array: NDArray[Any]) -> bytes:
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def write_series(series: Series) -> bytes:
    """In the shape of the array that was read; from any other file, a column for each channel."""
    if copy := _changed_copy(series):
        return copy
    columns = list(even_channels(series, "A NumPy array").values())
    if len(columns) == 1:
        return saved(columns[0])
    return saved(np.column_stack(columns))


def write_grid(grid: Grid) -> bytes:
    if copy := _changed_copy([grid]):
        return copy
    return saved(in_file_order(grid))


def _changed_copy(data: Results) -> bytes | None:
    source = own_source(data, "npy")
    if source is None:
        return None
    array = load_array(source.data)
    if array is None:
        return None
    return saved(replaced(_NAME, array, changed_arrays(data, source, real_arrays(_NAME, array))))
