"""A file's data a piece at a time: a few channels of a long recording, or each map of a stack."""

import mmap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .._errors import FilterError, ReadError
from .._warnings import warn
from ..data import Grid, Series, all_notes, listed, quoted
from ._loaded import Contents
from ._options import Options
from .finish import finish_grid, finish_series, record_of
from .formats import Format, MappedFile, recognised, stack_of

_HEAD_VALUES = 2**21  # enough to show what a file holds, and quick to read
_HEAD_CHANNELS = 2**12


@dataclass(frozen=True)
class Recording:
    """A file whose channels are read when they are asked for. ``head`` is its start, as a series."""

    format: Format
    names: list[str]  # of the channels that its options choose, in the file's order
    head: Series
    _contents: Contents
    _options: Options

    @property
    def samples(self) -> int:
        return self._contents.samples

    def read(self, names: Sequence[str]) -> Series:
        """These channels, with the numbers that they have in the whole file."""
        return _series(self._contents, names, self.samples, self._options, self.format)


def open_recording(path: Path, keywords: dict[str, Any]) -> Recording | None:
    """None unless the file is of a format that can be read so. The keywords are those of ``read_data``."""
    options = Options(**keywords)
    if options.kind not in (None, "series") or options.gives("angles"):  # which may name any of the channels
        return None
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            data: Any = MappedFile(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError):  # the ordinary reader says why
        return None
    format = recognised(data, binary=True)
    if format is None or not format.piecewise:
        return None
    contents = format.load().contents(data, options)
    chosen = record_of(contents.outline, options).channels
    names = [name for name in contents.outline.channels if name in chosen]
    samples = min(contents.samples, max(_HEAD_VALUES // min(len(names), _HEAD_CHANNELS), _HEAD_CHANNELS))
    head = _series(contents, names[: max(_HEAD_VALUES // samples, 1)], samples, options, format)
    for warning in head.warnings:
        warn(str(warning))
    return Recording(format, names, head, contents, options)


def _series(contents: Contents, names: Sequence[str], samples: int, options: Options, format: Format) -> Series:
    signals = replace(contents.outline, channels=contents.load(names, samples), default_channels=None)
    options = replace(options, channels=list(names))
    series = finish_series(record_of(signals, options), options)
    origin = replace(series.origin, format=format.key)
    return replace(series, origin=origin, notes=all_notes(series.guesses, series.notes))


def map_variables(grid: Grid) -> list[str]:
    """The variables or bands that the grid's file holds on its nodes; empty if it has only this map."""
    stack = stack_of(grid)
    return list(stack.layers) if stack else []


def each_map(grid: Grid, variables: Sequence[str]) -> Iterator[Grid]:
    """Every layer of some of ``map_variables``, each read as the grid was."""
    stack = stack_of(grid)
    assert stack is not None
    if unknown := [name for name in variables if name not in stack.layers]:
        known = listed(list(map(quoted, stack.layers)))
        raise FilterError(f"There is no map {quoted(unknown[0])}. Choose from {known}.", parameter="channels")
    for variable in (name for name in stack.layers if name in variables):
        for layer in range(len(stack.layers[variable])):
            if (variable, layer) == (stack.variable, stack.layer):
                yield grid
                continue
            raster = stack.raster(variable, layer)
            try:
                other = finish_grid(raster, stack.options)
            except ReadError as error:
                if error.parameter != "missing":
                    raise
                other = replace(grid, values=grid.values * float("nan"), name=raster.name, value_unit=raster.value_unit)
            # The page counts a grid without a spacing in nodes.
            sampling = {} if other.spacing else {"spacing": grid.spacing, "units": grid.units}
            yield replace(other, format=grid.format, origin=replace(grid.origin, kept=raster.kept), **sampling)  # type: ignore[arg-type]
