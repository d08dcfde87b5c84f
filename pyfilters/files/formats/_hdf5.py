"""HDF5, which holds netCDF-4 and MATLAB 7.3 files, through pyfive."""

import io
import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._limits import MAX_GRID_NODES
from ._dataset import UNNAMED, Dataset, Slices, Variable, plain_attributes
from ._faults import check_count, check_length, damaged, library_faults, library_needed, unsupported
from ._samples import inflate
from ._signatures import hdf5_offset

_END_ADDRESS_PLACES = {0: 40, 1: 44, 2: 28, 3: 28}  # by the version of the superblock
_BOOKKEEPING = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_Netcdf4", "_NCProperties", "_nc3_strict")
_ONLY_A_DIMENSION = "This is a netCDF dimension but not"
_DEFLATE, _SHUFFLE, _CHECKSUM = 1, 2, 3
_FILTER_NAMES = {
    4: "szip",
    32000: "LZF",
    5: "n-bit",
    6: "scale-offset",
    307: "bzip2",
    32001: "Blosc",
    32004: "LZ4",
    32015: "zstd",
}
_CHUNKED = 2  # a dataset's class of layout
_MOST_COMPRESSION = 250  # values to a byte, which deflate reaches only on constant floats
_MOST_OBJECTS = 10_000  # each takes time to open
_DEEPEST = 8  # levels of groups, which may link in a circle
_NEW_LAYOUT = "is laid out in the way of HDF5 1.10 or later"
_REPACK = "Copy it with `nccopy -d 1` or `h5repack --low=0 --high=1 -f GZIP=1`."


class _Stream(io.BytesIO):
    """Ends a step that reads far more than the file holds, as one does that follows damaged addresses in a circle."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.size = len(data)
        self.begin_step()

    def begin_step(self) -> None:
        self._reads_left = 10_000 + self.size // 4

    def read(self, size: int | None = -1) -> bytes:
        self._reads_left -= 1
        if self._reads_left < 0:
            raise ValueError("its parts point to each other in a circle")
        return super().read(size)


def open_hdf5(data: bytes, title: str) -> Dataset:
    _check_end(data, title)
    with library_needed(title, "pyfive"):
        import pyfive

    stream = _Stream(data)
    variables, unread = {}, []
    with library_faults(title):
        file = pyfive.File(stream)
        names = _DimensionNames(file)
        groups = [file]  # it grows as groups are found
        objects = 0
        for group in groups:
            for name in group:
                objects += 1
                if objects > _MOST_OBJECTS:
                    feature = f"holds over {_MOST_OBJECTS:,} objects"
                    raise unsupported(title, feature, "Save the variables that you need.")
                if name.startswith("#"):  # MATLAB's store for the content of cells and objects
                    continue
                try:
                    item = group.get_lazy_view(name)
                except (NotImplementedError, ValueError) as error:
                    if isinstance(error, ValueError) and "OBJECT array" not in str(error):  # a list of any length
                        raise
                    unread.append(name)
                    continue
                except RuntimeError as error:
                    if "layout class" in str(error):
                        raise unsupported(title, _NEW_LAYOUT, _REPACK) from error
                    raise
                if isinstance(item, pyfive.Group) and item.name.count("/") <= _DEEPEST:
                    groups.append(item)
                elif isinstance(item, pyfive.Dataset) and _ONLY_A_DIMENSION not in str(item.attrs.get("NAME")):
                    fetch = partial(_fetch, item, stream, title)
                    shape = tuple(map(int, item.shape or ()))
                    variables[item.name[1:]] = Variable(names.of(item), shape, item.dtype, _attributes(item), fetch)
        grown = {name: _grown(variable, names.sizes) for name, variable in variables.items()}
        return Dataset(grown, _attributes(file), tuple(unread))


def _grown(variable: Variable, sizes: dict[str, int]) -> Variable:
    """A variable that has not grown with its unlimited dimension, filled up as netCDF fills it."""
    shape = tuple(sizes[name] for name in variable.dimensions)
    if shape == variable.shape:
        return variable

    def fetch(slices: Slices) -> NDArray[Any]:
        check_count("netCDF", math.prod(shape), "Save a part of it.")
        can_fill = variable.is_real and (variable.dtype.kind == "f" or not math.isnan(variable.fill))
        whole = np.full(shape, variable.fill if can_fill else "" if variable.dtype.kind in "OS" else 0, variable.dtype)
        whole[tuple(map(slice, variable.shape))] = variable.stored()
        return whole[slices]

    return replace(variable, shape=shape, fetch=fetch)


def _check_end(data: bytes, title: str) -> None:
    """The superblock says where the file ends. pyfive would read zeros beyond a cut."""
    start = hdf5_offset(data) or 0
    check_length(title, data, start + 64)
    place = _END_ADDRESS_PLACES.get(data[start + 8])
    if place is None:
        raise damaged(title, f"it claims to be of HDF5's version {data[start + 8]}")
    check_length(title, data, int.from_bytes(data[start + place : start + place + 8], "little"))


def _attributes(item: Any) -> dict[str, Any]:
    return plain_attributes({name: value for name, value in item.attrs.items() if not name.startswith(_BOOKKEEPING)})


class _DimensionNames:
    """netCDF links each axis to a dataset that names it. An axis with no link is named by its length."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._linked: dict[int, str] = {}
        self.sizes: dict[str, int] = {}

    def of(self, item: Any) -> tuple[str, ...]:
        names = []
        links = item.attrs.get("DIMENSION_LIST")
        for axis, size in enumerate(item.shape or ()):
            if links is not None and len(links[axis]):
                name = self._name_at(links[axis][0])
            elif axis == 0 and item.attrs.get("CLASS") == b"DIMENSION_SCALE":
                name = item.name[1:]
            else:
                name = f"{UNNAMED}{size}_{axis}"
            self.sizes[name] = max(self.sizes.get(name, 0), int(size))
            names.append(name)
        return tuple(names)

    def _name_at(self, link: Any) -> str:
        address = int(link.address_of_reference)
        if address not in self._linked:
            self._linked[address] = self._file[link].name[1:]
        return self._linked[address]


def _fetch(item: Any, stream: _Stream, title: str, slices: Slices) -> NDArray[Any]:
    stream.begin_step()
    with library_faults(title):
        if not math.prod(item.shape):
            return np.empty(item.shape, item.dtype)
        if item.id.layout_class == _CHUNKED:
            return _from_chunks(item, title, slices, stream.size)
        item.id.pseudo_chunking_size = 0  # reading in pieces misplaces the values of a large array
        values = item[slices]
    if values is None:
        raise unsupported(title, _NEW_LAYOUT, _REPACK)
    return np.asarray(values)


def _from_chunks(item: Any, title: str, slices: Slices, file_size: int) -> NDArray[Any]:
    for step in item.id.filter_pipeline or ():
        if step["filter_id"] not in (_DEFLATE, _SHUFFLE, _CHECKSUM):
            name = _FILTER_NAMES.get(step["filter_id"], f"filter {step['filter_id']}")
            raise unsupported(title, f"is compressed with {name}", _REPACK)
    spans = [range(*each.indices(size)) for each, size in zip(slices, item.shape, strict=True)]
    count = max(math.prod(item.chunks), math.prod(map(len, spans)))
    if count > MAX_GRID_NODES + _MOST_COMPRESSION * file_size:
        raise damaged(title, f"it claims an array of {count:,} values in its {file_size:,} bytes")
    # Chunks that were never written hold the fill value. pyfive fails on them.
    values = np.empty([len(span) for span in spans], item.dtype)
    written = item.id.index
    if len(written) < math.prod(-(-size // chunk) for size, chunk in zip(item.shape, item.chunks, strict=True)):
        values[...] = item.fillvalue or 0
    for corner in written:
        in_file, in_chunk, in_values = [], [], []
        for start, size, chunk, span in zip(corner, item.shape, item.chunks, spans, strict=True):
            if start % chunk or start >= size:
                raise damaged(title, "a chunk lies outside its array")
            low, high = max(start, span.start), min(start + chunk, span.stop)
            in_file.append(slice(low, high))
            in_chunk.append(slice(low - start, high - start))
            in_values.append(slice(low - span.start, high - span.start))
        if all(each.start < each.stop for each in in_file):
            whole = _plain_chunk(item, corner)
            values[tuple(in_values)] = item[tuple(in_file)] if whole is None else whole[tuple(in_chunk)]
    return values


def _plain_chunk(item: Any, corner: tuple[int, ...]) -> NDArray[Any] | None:
    """A chunk of numbers that is at most shuffled and deflated. pyfive is slower, and unpacks with no limit."""
    filters = [step["filter_id"] for step in item.id.filter_pipeline or ()]
    if item.dtype.kind not in "iuf" or filters not in ([], [_DEFLATE], [_SHUFFLE, _DEFLATE]):
        return None
    skipped_filters, content = item.id.read_direct_chunk(corner)
    if skipped_filters:
        return None
    if _DEFLATE in filters:
        content = inflate(content, math.prod(item.chunks) * item.dtype.itemsize)
    if _SHUFFLE in filters:  # the first byte of every number, then the second, and so on
        content = np.stack(list(np.frombuffer(content, np.uint8).reshape(item.dtype.itemsize, -1)), axis=-1)
    return np.frombuffer(content, item.dtype).reshape(item.chunks)
