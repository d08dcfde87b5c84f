"""Classic netCDF files, through SciPy's reader and writer."""

import io
import re
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._dataset import Attributes, Dataset, Variable, plain_attributes
from ._faults import check_length, library_faults, library_needed, unsupported
from ._fidelity import left_behind
from ._results import refusal

TITLE = "netCDF"
_TYPES = ("i1", "i2", "i4", "f4", "f8")  # and letters
_WIDER = {"b1": "i1", "u1": "i2", "u2": "i4", "f2": "f4"}
_LONGEST_TEXT = 2**22  # in an attribute
_LARGEST_VARIABLE = 2**31 - 4  # bytes
_REFERENCES = ("grid_mapping", "coordinates", "bounds", "ancillary_variables", "cell_measures")
_CDF5 = b"CDF\x05"


class _Stream(io.BytesIO):
    """Refuses a read past the end, with which SciPy would carry on. A long one is not copied: SciPy copies it."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._data = data

    def read(self, size: int | None = -1) -> Any:
        start = self.tell()
        check_length(TITLE, self._data, start + (size or 0))
        if size is None or size < _LONGEST_TEXT:
            return super().read(size)
        return memoryview(self._data)[start : self.seek(start + size)]


def _netcdf_file() -> Any:
    with library_needed(TITLE, "SciPy"):
        if sys.platform == "emscripten":
            from scipy_netcdf import netcdf_file  # the page has this one module without the rest of SciPy
        else:
            from scipy.io import netcdf_file

    class File(netcdf_file):  # type: ignore[misc]
        def _read_gatt_array(self) -> None:
            # SciPy sets each as an attribute of this object, where one named "mode" or "variables" does harm.
            self._attributes.update(self._read_att_array())

    return File


def open_netcdf3(data: bytes) -> Dataset:
    if data.startswith(_CDF5):
        raise unsupported(TITLE, "is in the 64-bit data format (CDF-5)", "Copy it with `nccopy -k nc4`.")
    open_file = _netcdf_file()
    with library_faults(TITLE), open_file(_Stream(data), mmap=False) as file:
        variables = {
            _from_utf8(name): Variable.of(
                tuple(map(_from_utf8, variable.dimensions)), variable.data, plain_attributes(variable._attributes)
            )
            for name, variable in file.variables.items()
            if len(variable.dimensions) == variable.data.ndim
        }
        return Dataset(variables, plain_attributes(file._attributes))


def _from_utf8(name: str) -> str:
    """SciPy takes names for Latin-1."""
    return name.encode("latin-1").decode(errors="replace")


def _flat_name(name: str) -> str:
    return re.sub(r"[/\0-\x1f]", "_", name).encode().decode("latin-1")


def write_netcdf3(dataset: Dataset) -> bytes:
    """Types that classic netCDF lacks are widened, and the variables of groups are named "group_variable"."""
    arrays = {name: _classic(variable) for name, variable in dataset.variables.items()}
    left_out = [*dataset.unread, *(name for name, found in arrays.items() if found is None)]
    left_behind(left_out, "Left out, because classic netCDF has no such type")
    kept = {name: found for name, found in arrays.items() if found is not None}
    sizes = {
        name: size for dimensions, array in kept.values() for name, size in zip(dimensions, array.shape, strict=True)
    }

    stream = io.BytesIO()
    with _netcdf_file()(stream, "w", version=2) as file:
        file._attributes.update(_classic_attributes(dataset.attributes))
        # SciPy writes a record at a time, and puts a lone number where the records lie. So every dimension is fixed.
        for name, size in sizes.items():
            file.createDimension(_flat_name(name), size)
        for name, (dimensions, array) in kept.items():
            variable = file.createVariable(_flat_name(name), array.dtype, tuple(map(_flat_name, dimensions)))
            variable.data[...] = array
            variable._attributes.update(_classic_attributes(_attributes_of(name, dataset, array), array.dtype))
            if dataset.variables[name].dtype.kind == "O":
                variable._attributes["_Encoding"] = b"utf-8"  # so that readers join the letters into texts again
        file.flush()
        content = stream.getvalue()
        stream.close()  # or SciPy would write it all again
    return content


def _attributes_of(name: str, dataset: Dataset, array: NDArray[Any]) -> Attributes:
    """A variable's attributes once its type is widened and its group is gone."""
    variable = dataset.variables[name]
    attributes = dict(variable.attributes)
    if variable.is_real and variable.dtype.str[1:] != array.dtype.str[1:] and (array == variable.fill).any():
        attributes.setdefault("_FillValue", np.array([variable.fill]))  # the wider type has another default
    groups = name.split("/")[:-1]
    for key in _REFERENCES:
        if key in attributes:
            words = [_found(word, groups, dataset) for word in variable.text(key).split()]
            attributes[key] = " ".join(words).replace("/", "_")
    return attributes


def _found(word: str, groups: list[str], dataset: Dataset) -> str:
    """The path of the variable that a word names, looked for from a group upwards as CF has it."""
    paths = ("/".join([*groups[:depth], word]).lstrip("/") for depth in range(len(groups), -1, -1))
    return next((path for path in paths if path in dataset.variables), word)


def _classic(variable: Variable) -> tuple[tuple[str, ...], NDArray[Any]] | None:
    if not variable.size or variable.dtype.kind not in "biufSO":
        return None
    array, dimensions = variable.stored(), variable.dimensions
    if array.dtype.kind == "O":
        if not all(isinstance(item, bytes | str) for item in array.flat):
            return None
        array = np.array([item.encode() if isinstance(item, str) else item for item in array.flat]).reshape(array.shape)
    if array.dtype.kind == "S" and array.itemsize > 1:
        dimensions = (*dimensions, f"letters_{array.itemsize}")
        array = np.ascontiguousarray(array[..., None]).view("S1")
    elif array.dtype.kind != "S":
        array = _widened(array, variable.numbers("_FillValue"))
    if array.nbytes > _LARGEST_VARIABLE:
        raise refusal("A variable in a classic netCDF file holds up to 2 GB. Save this result as .npy.")
    return dimensions, array


def _widened(array: NDArray[Any], fills: list[Any]) -> NDArray[Any]:
    kind = _WIDER.get(array.dtype.str[1:], array.dtype.str[1:])
    if kind not in _TYPES:
        extremes = [array.min(initial=0), array.max(initial=0), *fills]
        fits = array.dtype.kind != "f" and all(abs(float(each)) < 2**31 for each in extremes)
        kind = "i4" if fits else "f8"
    return array.astype(kind, copy=False)


def _classic_attributes(attributes: Attributes, dtype: np.dtype[Any] | None = None) -> Attributes:
    classic: Attributes = {}
    for name, value in attributes.items():
        if isinstance(value, str):
            if name != "_FillValue" or (dtype is not None and dtype.kind == "S" and len(value) == 1):
                classic[_flat_name(name)] = value.encode()
        elif name == "_FillValue" and dtype is not None:
            if dtype.kind != "S":
                with np.errstate(all="ignore"):
                    classic[name] = value[:1].astype(dtype)
        else:
            classic[_flat_name(name)] = _widened(value, [])
    return classic
