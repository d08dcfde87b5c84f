"""NumPy's .npz: a zip archive of named arrays."""

import io
import zipfile
from collections.abc import Iterable

from ...data import Grid
from .._loaded import Raster, Signals
from .._options import Options
from ._faults import unsupported
from ._gzip import check_unpacked_size
from ._npy import TITLE, load_array, real_arrays, replaced, saved
from ._signatures import is_npy
from ._variable_results import Results, changed_arrays, new_arrays, own_source
from ._variables import Arrays, interpret_arrays
from ._zip import open_archive, read_member


def read(data: bytes, options: Options) -> Signals | Raster:
    members = _members(data)
    arrays = _arrays(members)
    if not _real(arrays) and len(arrays) < len(members):
        raise unsupported(TITLE, "holds pickled objects", "They could run any code. Save plain arrays of numbers.")
    return interpret_arrays(data, _real(arrays), options, TITLE)


def _members(data: bytes) -> dict[str, bytes]:
    archive = open_archive(data, TITLE)
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    return {member.filename: read_member(archive, member) for member in archive.infolist()}


def _arrays(members: dict[str, bytes]) -> Arrays:
    loaded = {name.removesuffix(".npy"): load_array(content) for name, content in members.items() if is_npy(content)}
    return {name: array for name, array in loaded.items() if array is not None}


def _real(arrays: Arrays) -> Arrays:
    return {key: part for name, array in arrays.items() for key, part in real_arrays(name, array).items()}


def write_series(data: Results) -> bytes:
    source = own_source(data, "npz")
    if source is None:
        members = {f"{name}.npy": saved(array) for name, array in new_arrays(data).items()}
    else:
        members = _members(source.data)
        arrays = _arrays(members)
        changed = changed_arrays(data, source, _real(arrays))
        for name, array in arrays.items():
            if real_arrays(name, array).keys() & changed.keys():
                members[f"{name}.npy"] = saved(replaced(name, array, changed))
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return output.getvalue()


def write_maps(grids: Iterable[Grid]) -> bytes:
    return write_series(list(grids))
