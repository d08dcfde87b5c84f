"""MATLAB files: levels 4 and 5, and version 7.3, which is HDF5. All are saved as level 5."""

from collections.abc import Iterable
from dataclasses import replace

from ..._errors import ReadError
from ...data import Grid, listed, quoted
from .._loaded import Raster, Signals
from .._options import Options
from ._faults import check_count
from ._fidelity import left_behind
from ._hdf5 import open_hdf5
from ._mat4 import from_level_4
from ._mat5 import TITLE, MatFile, Tree, new_file
from ._signatures import hdf5_offset, is_matlab4
from ._variable_results import Results, changed_arrays, new_arrays, own_source
from ._variables import Arrays, interpret_arrays

_NUMERIC_CLASSES = ("double", "single", "int", "uint")
_CELLS = "{:}"  # after the name of a cell array


def read(data: bytes, options: Options) -> Signals | Raster:
    if _is_level_5(data):
        return interpret_arrays(data, MatFile(data).arrays(), options, TITLE)
    arrays, _, others = _contents(data)
    cells = [quoted(name.removesuffix(_CELLS)) for name in others if name.endswith(_CELLS)]
    if not cells:
        return interpret_arrays(data, arrays, options, TITLE)
    unread = f"The cell arrays of a version 7.3 file cannot be read: {listed(cells, 4)}. Save them with -v7."
    if not any(array.size > 1 for array in arrays.values()):
        raise ReadError(unread, parameter="source")
    found = interpret_arrays(data, arrays, options, TITLE)
    return replace(found, warnings=(*found.warnings, unread))


def _is_level_5(data: bytes) -> bool:
    return not is_matlab4(data) and hdf5_offset(data) is None


def _contents(data: bytes) -> tuple[Arrays, dict[str, str], list[str]]:
    return from_level_4(data) if is_matlab4(data) else _from_hdf5(data)


def _from_hdf5(data: bytes) -> tuple[Arrays, dict[str, str], list[str]]:
    """The real arrays, the texts, and the names of all else."""
    arrays, texts, others = {}, {}, []
    count = 0
    for path, variable in open_hdf5(data, TITLE).variables.items():
        name = path.replace("/", ".")
        kind = str(variable.attributes.get("MATLAB_class", ""))
        plain = variable.is_real and not {"MATLAB_empty", "MATLAB_object_decode"} & variable.attributes.keys()
        if plain:
            count += variable.size
        check_count(TITLE, count, "Save only the variables that you need.")
        if plain and kind.startswith(_NUMERIC_CLASSES):
            arrays[name] = variable.stored().T  # HDF5 lists the axes the other way round
        elif plain and kind == "char" and variable.shape[1:] == (1,):
            texts[name] = variable.stored().astype("<u2").tobytes().decode("utf-16-le", "replace")
        else:
            others.append(name + _CELLS * (kind == "cell"))
    return arrays, texts, others


def write_series(data: Results) -> bytes:
    source = own_source(data, "matlab")
    if source is None:
        return new_file(new_arrays(data))
    if _is_level_5(source.data):
        file = MatFile(source.data)
        return file.with_arrays(changed_arrays(data, source, file.arrays()))

    arrays, texts, others = _contents(source.data)
    left_behind(others, "The copy holds this file's numbers and texts. Left out")
    tree: Tree = {}
    for name, value in (arrays | texts | changed_arrays(data, source, arrays)).items():
        *structures, field = name.split(".")
        branch = tree
        for structure in structures:
            branch = branch.setdefault(structure, {})
        branch[field] = value
    return new_file(tree)


def write_maps(grids: Iterable[Grid]) -> bytes:
    return write_series(list(grids))
