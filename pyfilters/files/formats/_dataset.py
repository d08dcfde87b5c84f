"""What netCDF and HDF5 files have in common: variables with named dimensions and attributes, read when asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ...data import quoted
from ._faults import check_count, damaged
from ._samples import as_floats

Attributes = dict[str, Any]  # each is text, or a 1-D array of numbers
Slices = tuple[slice, ...]

UNNAMED = "axis_of_"  # begins the name that is given to a dimension without one

_MOST_CODES = 8  # for missing values; each costs a pass over the variable
# What netCDF leaves where nothing was written, unless a variable names its own. Bytes have none.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "f4": 9.9692099683868690e36,
    "f8": 9.9692099683868690e36,
}


@dataclass(frozen=True, eq=False)
class Variable:
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    attributes: Attributes
    fetch: Callable[[Slices], NDArray[Any]]

    @classmethod
    def of(cls, dimensions: tuple[str, ...], array: NDArray[Any], attributes: Attributes) -> Self:
        return cls(dimensions, array.shape, array.dtype, attributes, array.__getitem__)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_real(self) -> bool:
        return self.dtype.kind in "iuf"

    @property
    def long_dimensions(self) -> tuple[str, ...]:
        """Those with more than one step."""
        return tuple(name for name, size in zip(self.dimensions, self.shape, strict=True) if size > 1)

    @property
    def fill(self) -> Any:
        """What stands where nothing was written; NaN if its type has no such number."""
        return next(iter(self.numbers("_FillValue")), _DEFAULT_FILLS.get(self.dtype.str[1:], np.nan))

    def text(self, name: str) -> str:
        value = self.attributes.get(name)
        return value.strip() if isinstance(value, str) else ""

    def numbers(self, name: str) -> list[Any]:
        value = self.attributes.get(name, "")
        if not isinstance(value, str):
            return list(value.tolist())
        try:
            return [float(value)]  # some writers give a missing value as text
        except ValueError:
            return []

    def stored(self, layer: dict[str, int] | None = None) -> NDArray[Any]:
        """The values as the file has them; only one step of each dimension in ``layer``."""
        layer = layer or {}
        slices = tuple(
            slice(layer[name], layer[name] + 1) if name in layer else slice(None) for name in self.dimensions
        )
        count = math.prod(size for name, size in zip(self.dimensions, self.shape, strict=True) if name not in layer)
        check_count("netCDF or HDF5", count, "Save a part of it.")
        return np.asarray(self.fetch(slices))

    def values(self, layer: dict[str, int] | None = None) -> Floats:
        """By the CF conventions: NaN where filled, missing or out of the valid range, and the rest scaled."""
        stored = self.stored(layer)
        values = as_floats(stored)
        with np.errstate(all="ignore"):
            codes = np.array([self.fill, *self.numbers("missing_value")], np.float64)
            if stored.dtype.kind == "f":
                codes = codes.astype(stored.dtype).astype(np.float64)  # a code is often given in the other precision
            for code in codes[np.isfinite(codes)][:_MOST_CODES]:
                values[values == code] = np.nan
            wrap = 0.0
            if self.text("_Unsigned").lower() == "true" and stored.dtype.kind == "i":
                wrap = 2.0 ** (8 * stored.itemsize)
                values[values < 0] += wrap
            if not self._range_is_unpacked():
                self._blank_invalid(values, wrap)
            for factor in self.numbers("scale_factor")[:1]:
                values *= factor
            for offset in self.numbers("add_offset")[:1]:
                values += offset
            if self._range_is_unpacked():
                self._blank_invalid(values)
        return values

    def _range_is_unpacked(self) -> bool:
        """The conventions want the valid range in the stored type, but some give packed integers a range in floats."""
        limits = [self.attributes.get(name) for name in ("valid_range", "valid_min", "valid_max")]
        in_floats = any(isinstance(each, np.ndarray) and each.dtype.kind == "f" for each in limits)
        return in_floats and self.dtype.kind != "f"

    def _blank_invalid(self, values: Floats, wrap: float = 0.0) -> None:
        """``wrap`` is added to a negative limit, where unsigned numbers are stored as signed ones."""
        limits = self.numbers("valid_range")
        for low in limits[:1] or self.numbers("valid_min")[:1]:
            values[values < low + wrap * (low < 0)] = np.nan
        for high in limits[1:2] or self.numbers("valid_max")[:1]:
            values[values > high + wrap * (high < 0)] = np.nan


@dataclass(frozen=True, eq=False)
class Dataset:
    """A variable in a group is named by its path, such as "raw/pressure"."""

    variables: dict[str, Variable]
    attributes: Attributes = field(default_factory=dict)
    unread: tuple[str, ...] = ()  # variables of a kind that cannot be opened

    def __post_init__(self) -> None:
        sizes: dict[str, int] = {}
        for variable in self.variables.values():
            for name, size in zip(variable.dimensions, variable.shape, strict=True):
                if sizes.setdefault(name, size) != size:
                    raise damaged("netCDF", f"its dimension {quoted(name)} has two lengths")

    def coordinate(self, dimension: str) -> Variable | None:
        variable = self.variables.get(dimension)
        if variable and variable.dimensions == (dimension,) and variable.is_real:
            return variable
        return None


def plain_attributes(attributes: dict[str, Any]) -> Attributes:
    """Texts as str and numbers as 1-D arrays. Anything else is passed over."""
    plain: Attributes = {}
    for name, value in attributes.items():
        items = [value] if isinstance(value, bytes | str) else np.asarray(value).ravel()
        if len(items) and all(isinstance(item, bytes | str) for item in items[:1]):
            plain[name] = ", ".join(map(_as_text, items))
        elif isinstance(items, np.ndarray) and items.dtype.kind in "iuf":
            plain[name] = items
    return plain


def _as_text(item: bytes | str) -> str:
    if isinstance(item, str):
        return str(item)
    try:
        return item.decode().rstrip("\0")
    except UnicodeDecodeError:
        return item.decode("latin-1").rstrip("\0")
