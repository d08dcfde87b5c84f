"""A design on an xarray object whose values are in Dask's chunks. Nothing is computed, and Dask is not imported.

The labels of the result, and any refusal, come from filtering a stand-in in memory: one record, or one map.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats
from .._warnings import held_back, warn
from ..data import Series, as_floats, is_from
from ..data.columns import find_angles
from ..data.labelled import dimension_of, map_dimensions
from ..settings import brief
from ._labelled import read_for

_ROW = "pyfilters_row"  # a coordinate that shows which samples a result keeps
_SHORT = 64  # samples; enough to learn the attributes of a result
_LEVELS = 7  # of the stand-in's values


def stand_in(data: Any, dims: Sequence[Any]) -> Any:
    """An xarray object with the same labels along ``dims``, one place along the others, and made-up values."""
    thin = data.isel({name: slice(1) for name in data.dims if name not in dims})

    def made_up(array: Any) -> Any:
        if array.dtype.kind not in "iuf":
            return array
        levels = np.arange(_LEVELS, dtype=np.int8)  # whole numbers, so that flags are still known for flags
        return array.copy(
            deep=False, data=np.tile(levels, array.size // _LEVELS + 1)[: array.size].reshape(array.shape)
        )

    if is_from("xarray", data, "DataArray"):
        return made_up(thin)
    return thin.assign({name: made_up(array) for name, array in thin.data_vars.items()})


def filter_maps_lazily(design: Any, array: Any, dim: Sequence[str] | None) -> Any:
    """Each map is put into one chunk, since the borders and the transform need all of it."""
    dims = map_dimensions(array, dim)
    like = design.filter(stand_in(array, dims), dims)
    values = _in_whole_blocks(partial(design.filter, dim=dims), array, {name: array.sizes[name] for name in dims})
    return _labelled(values, array, array.coords, like.attrs)


def filter_series_lazily(design: Any, data: Any, dim: Any, channels: Iterable[str] | None) -> Any:
    """Chunks along ``dim`` borrow ``design.overlap`` samples from each other, or are joined if that is not enough."""
    dim = dimension_of(data, dim)
    by_position = any((stage.changes_axis or stage.tied_to_record) and not stage.muted for stage in design.stages)
    probe = stand_in(data if dim in data.coords or by_position else data.isel({dim: slice(_SHORT)}), [dim])
    read: Any = read_for(design, probe, dim, channels)
    series, count = read.series, probe.sizes[dim]
    as_stored = series.regular and np.array_equal(read.row_samples(), np.arange(count)) and series.time.size == count
    with held_back():  # the warnings of the labels have been given, and the values are false
        at_rate = design.for_series(series)
        if by_position:
            like = at_rate.filter(probe.assign_coords({_ROW: (dim, np.arange(count))}), dim, channels=channels)
        else:
            like = at_rate.filter(
                probe.isel({dim: slice(_SHORT)}).drop_vars(dim, errors="ignore"), dim, channels=channels
            )
    frame = _frame(data, like, dim) if by_position else data

    is_array = is_from("xarray", data, "DataArray")
    results = {}
    for key, (channel,) in read.records.items():
        source, model = (data, like) if is_array else (data[key], like[key])
        chain = at_rate.for_channel(channel)
        source = source.chunk() if source.chunks is None else source
        is_angle = _may_be_angle(channel, series.channel_units[channel])
        if as_stored and not (by_position or is_angle):
            values = _overlapping(chain, source, dim)
        else:
            joined = source.chunk(-1) if is_angle else source
            length = (model if by_position else source).sizes[dim]
            values = _in_whole_blocks(partial(chain.filter, dim=dim), joined, {dim: length})
        coords = {name: coord for name, coord in frame.coords.items() if set(coord.dims) <= set(source.dims)}
        results[key] = _labelled(values, source, coords, model.attrs)
    if is_array:
        return results[data.name]
    result = frame.assign(results).unify_chunks()
    result.attrs = like.attrs
    return result


def _labelled(values: Any, source: Any, coords: Any, attributes: Any) -> Any:
    """A new DataArray, without the source's encoding: its packing into integers may not fit the result."""
    result = type(source)(values, coords, source.dims, attrs=attributes)
    result.name = source.name  # with none, xarray would take that of the Dask array
    return result


def _frame(data: Any, like: Any, dim: Any) -> Any:
    """The labels and other variables of a result that may have a stretch of the samples, or other times."""
    if _ROW in like.coords:
        rows = like[_ROW].values
        return data if rows.size == data.sizes[dim] else data.isel({dim: rows})
    dataset = data.coords.to_dataset() if is_from("xarray", data, "DataArray") else data
    frame = dataset.drop_dims(dim, errors="ignore")
    return frame.assign_coords({dim: like[dim].variable}) if dim in like.coords else frame


def _may_be_angle(name: str, unit: str) -> bool:
    """Whether, by its name or unit, a variable would be filtered on the circle if it were seen to wrap."""
    hours = np.arange(_SHORT) % 12 / 12  # these wrap, but too far from a whole turn to pass with no name
    if not any(find_angles({name: turn * hours}, {name: unit}, None)[0] for turn in (360, math.tau)):
        return False
    warn(
        f"{brief(name)} may be an angle that wraps, which only all of its values can tell, so it is put into one "
        "chunk. If it is too large for that, filter its sine and cosine."
    )
    return True


def _overlapping(design: Any, array: Any, dim: Any) -> Any:
    """The filtered values of evenly spaced records."""
    axis, values = array.get_axis_num(dim), array.data
    run, meta = partial(_apply, design, axis), np.empty((0,) * array.ndim)
    if values.numblocks[axis] > 1 and not design.needs_whole_record and 2 * design.overlap < array.sizes[dim]:
        if min(values.chunks[axis]) < design.overlap:  # Dask would lengthen the chunks and keep their breadth
            count = array.sizes[dim] // max(2 * design.overlap, *values.chunks[axis])
            lengths = tuple(np.diff(np.linspace(0, array.sizes[dim], count + 1).astype(int)).tolist())
            values = _rechunked(values, {axis: lengths})
        return values.map_overlap(run, {axis: design.overlap}, boundary="none", meta=meta, allow_rechunk=False)
    return _rechunked(values, {axis: -1}).map_blocks(run, meta=meta)


def _apply(design: Any, axis: int, block: Any) -> Floats:
    """As channels of a series, which is how they are filtered in memory."""
    records = np.moveaxis(as_floats(block, "data"), axis, -1)
    rows = {str(number): row for number, row in enumerate(records.reshape(-1, records.shape[-1]))}
    results = design.apply_series(Series.from_arrays(rows, design.fs, design.unit))
    return np.moveaxis(np.array(list(results.values())).reshape(records.shape), -1, axis)


def _rechunked(values: Any, chunks: dict[int, Any]) -> Any:
    """With these chunks along some axes. Along the others they are cut, so that a chunk grows no larger."""
    if all(sizes == -1 and values.numblocks[axis] == 1 for axis, sizes in chunks.items()):
        return values
    longest = [values.shape[axis] if sizes == -1 else max(sizes) for axis, sizes in chunks.items()]
    limit = max(math.prod(values.chunksize), math.prod(longest)) * values.dtype.itemsize
    return values.rechunk({axis: chunks.get(axis, "auto") for axis in range(values.ndim)}, block_size_limit=limit)


def _in_whole_blocks(run: Callable[[Any], Any], array: Any, sizes: dict[Any, int]) -> Any:
    """What ``run`` gives for labelled blocks that are whole along some dimensions, and end with these ``sizes``."""
    values = _rechunked(array.data, {array.get_axis_num(name): -1 for name in sizes})
    chunks = [(sizes[name],) if name in sizes else own for name, own in zip(array.dims, values.chunks, strict=True)]
    coords = {name: coord.variable for name, coord in array.coords.items() if name in sizes or not coord.dims}
    kind: Any = type(array)
    labelled = partial(kind, coords=coords, dims=array.dims, name=array.name, attrs=array.attrs)
    return values.map_blocks(partial(_run_labelled, labelled, run), chunks=chunks, meta=np.empty((0,) * array.ndim))


def _run_labelled(labelled: Callable[[Any], Any], run: Callable[[Any], Any], block: Any) -> Floats:
    return run(labelled(block)).values
