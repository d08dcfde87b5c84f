"""MATLAB files: level 5, and version 7.3, which is HDF5. Both are saved as level 5."""

from ...data import Grid, Series, listed, quoted
from .._loaded import Raster, Signals
from .._options import Options
from ._faults import check_count, unsupported
from ._hdf5 import open_hdf5
from ._mat5 import TITLE, MatFile, Tree, new_file
from ._results import warn
from ._signatures import hdf5_offset, is_matlab4
from ._variable_results import changed_arrays, new_arrays, own_source
from ._variables import Arrays, interpret_arrays

_NUMERIC_CLASSES = ("double", "single", "int", "uint")


def read(data: bytes, options: Options) -> Signals | Raster:
    if is_matlab4(data):
        raise unsupported(TITLE, "is of level 4", "Load it in MATLAB, Octave or SciPy, and save it again.")
    arrays = MatFile(data).arrays() if hdf5_offset(data) is None else _from_hdf5(data)[0]
    return interpret_arrays(data, arrays, options, TITLE)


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
            others.append(name)
    return arrays, texts, others


def write_series(data: Series | Grid) -> bytes:
    source = own_source(data) if data.origin.format == "matlab" else None
    if source is None:
        return new_file(new_arrays(data))
    if hdf5_offset(source.data) is None:
        file = MatFile(source.data)
        return file.with_arrays(changed_arrays(data, source, file.arrays()))

    arrays, texts, others = _from_hdf5(source.data)
    if others:
        warn(f"The copy holds this file's numbers and texts. Left out: {listed(list(map(quoted, others)), 4)}.")
    tree: Tree = {}
    for name, value in (arrays | texts | changed_arrays(data, source, arrays)).items():
        *structures, field = name.split(".")
        branch = tree
        for structure in structures:
            branch = branch.setdefault(structure, {})
        branch[field] = value
    return new_file(tree)


write_grid = write_series
