"""A design, and what is wanted of it, run on one file's data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._arrays import Floats
from .._errors import FilterError
from .._parallel import in_order
from .._progress import report_progress
from .._units import counted
from .._warnings import warn
from ..data import Grid, Series, listed, repair_notes
from ..design import Design, GridDesign, with_history
from ..files import (
    FORMATS,
    ORIGINAL,
    Recording,
    each_map,
    grid_parts,
    holds_maps,
    joined,
    map_variables,
    piecewise_parts,
    series_parts,
    stack_of,
)
from ..stages import named_channels
from ._formats import format_keys, kind_of

Writer = Callable[[], Iterator[bytes]]

_PIECE_VALUES = 2**20  # of short channels that are read and filtered together
_LARGEST_SHARED = 2**23  # values in a piece; with more, two at a time would need over a gigabyte


@dataclass(frozen=True)
class Job:
    design: Design | GridDesign
    part: str = "filtered"  # of a grid: or "residual", or "both"
    with_errors: bool = False  # for a series: a column of standard errors for each channel
    one_layer: bool = False  # of a stack of maps: only the one that was read

    @property
    def kind(self) -> str:
        return "grid" if isinstance(self.design, GridDesign) else "series"

    def run(self, data: Series | Grid, format: str, channels: Sequence[str] | None = None) -> bytes:
        """The filtered file. ``channels`` chooses among those of a series, or the variables of a grid's file."""
        return joined(self.parts(data, format, channels))

    def parts(self, data: Series | Grid, format: str, channels: Sequence[str] | None = None) -> Iterator[bytes]:
        """The same file, in parts as they are made."""
        return self.writer(data, format, channels)()

    def writer(self, data: Series | Grid, format: str, channels: Sequence[str] | None = None) -> Writer:
        """Filter the data, and give what writes them. The warnings of the two steps can then be told apart."""
        self.check_kind(data)
        if format != ORIGINAL and format not in format_keys(data):
            choices = ", ".join(format_keys(data))
            raise FilterError(f"This {kind_of(data)} cannot be saved as {format}. Choose from {choices}.")
        if isinstance(data, Grid):
            return self._grid_writer(data, format, channels)
        return self._series_writer(data, format, channels or list(data.channels))

    def takes_pieces(self, recording: Recording, format: str) -> bool:
        """Whether ``recording_parts`` can do this job."""
        if not isinstance(self.design, Design) or self.with_errors:
            return False
        may_differ_in_time = self.design.resamples and self.design.channels_differ
        return format in (ORIGINAL, recording.format.key) and not may_differ_in_time

    def recording_parts(self, recording: Recording, channels: Sequence[str], notes: list[str]) -> Iterator[bytes]:
        """A copy of a file that is read, filtered and written a few channels at a time. It adds to ``notes``."""
        design = self.design
        assert isinstance(design, Design)
        # A stage may name a channel that is in another piece. It must only be known to exist.
        absent = np.broadcast_to(np.nan, recording.samples)
        named = dict.fromkeys(set(named_channels(design.stages)) & set(recording.names), absent)
        chosen = set(channels)
        despiked: dict[str, int] = {}

        def filtered(names: Sequence[str]) -> Series:
            piece = recording.read(names)
            piece = replace(piece, channels=named | piece.channels)
            despiked.update(self._despiked(piece, names))
            result = design.filter(piece, channels=names)
            if not named:
                return result
            # A header that is written with the first piece tells of the stages of the later ones too.
            fitted = design.for_series(piece)
            used = (stage for stage in fitted.stages if stage.channels is None or chosen.intersection(stage.channels))
            return with_history(
                replace(result, origin=replace(result.origin, history=())), used, fitted.fs, fitted.unit
            )

        def results() -> Iterator[Series]:
            step = max(_PIECE_VALUES // recording.samples, 1)
            pieces = [channels[first : first + step] for first in range(0, len(channels), step)]
            together = len(pieces) > 1 and recording.samples <= _LARGEST_SHARED
            done = in_order(filtered, pieces, together=together)
            for count in range(len(pieces)):
                report_progress("Filtering", count / len(pieces))
                yield next(done)

        yield from piecewise_parts(recording.format, results())
        notes += [*repair_notes(recording.head.notes, recording.head.guesses)]
        notes += _despiking_notes({name: despiked[name] for name in channels if name in despiked})

    def notes(self, data: Series | Grid, channels: Sequence[str] | None = None, format: str = "") -> list[str]:
        """What the reader repaired, how many spikes the design replaces, and which maps go into this format."""
        notes = list(repair_notes(data.notes, data.guesses))
        if isinstance(data, Series):
            return notes + _despiking_notes(self._despiked(data, channels or list(data.channels)))
        stack = stack_of(data)
        if format and stack and (variables := self._variables(data, format, channels)):
            count = sum(len(stack.layers[name]) for name in variables)
            notes.append(f"Filtered {counted(count, 'map')}, of {listed(variables)}.")
        return notes

    def check_kind(self, data: Series | Grid) -> None:
        if kind_of(data) != self.kind:
            message = f"This file reads as a {kind_of(data)}, but the design is for a {self.kind}."
            raise FilterError(message, parameter="kind")

    def _despiked(self, series: Series, channels: Sequence[str]) -> dict[str, int]:
        design = self.design
        if not isinstance(design, Design) or not any(stage.despikes and not stage.muted for stage in design.stages):
            return {}
        own = (name for name in channels if any(stage.despikes for stage in design.for_channel(name).stages))
        return {name: int(design.replaced_series(series, name).sum()) for name in own}

    def _series_writer(self, series: Series, format: str, channels: Sequence[str]) -> Writer:
        assert isinstance(self.design, Design)
        if self.with_errors and not holds_errors(format):
            raise FilterError("Only a table has room for the standard errors. Save it as csv or xlsx.")
        if self.with_errors and self.design.resamples:
            raise FilterError("A resampled record has no standard errors. Leave them out, or mute the Resample step.")
        errors = _standard_errors(self.design, series, channels) if self.with_errors else None
        return partial(series_parts, series, self.design.filter(series, channels=channels), format, errors)

    def _variables(self, grid: Grid, format: str, channels: Sequence[str] | None) -> list[str]:
        """Those whose every layer is to be filtered; none if the file is to hold only the grid itself."""
        if self.one_layer or not map_variables(grid) or not holds_maps(format, grid):
            return []
        return list(channels or map_variables(grid))

    def _grid_writer(self, grid: Grid, format: str, channels: Sequence[str] | None) -> Writer:
        design = self.design
        assert isinstance(design, GridDesign)
        if self.part != "filtered" and not design.keeps_quantity:
            raise FilterError("A derivative or an angle leaves no residual. Save the filtered grid alone.")
        variables, stack = self._variables(grid, format, channels), stack_of(grid)
        if stack is None or not variables:
            return partial(grid_parts, [(grid, _filter_grid(design, grid))], format, self.part)
        count = sum(len(stack.layers.get(name, ())) for name in variables)

        def maps() -> Iterator[Grid]:
            for done, each in enumerate(each_map(grid, variables)):
                report_progress("Filtering the maps", done / count)
                yield each

        together = grid.values.size <= _LARGEST_SHARED // 4  # a map's transform takes four times a channel's room
        pairs = in_order(lambda each: (each, _filter_grid(design, each)), maps(), together=together)
        return partial(grid_parts, pairs, format, self.part)


def holds_errors(format: str) -> bool:
    return format != ORIGINAL and FORMATS[format].compares


def _despiking_notes(counts: dict[str, int]) -> list[str]:
    return [f"Despiking replaced {counted(count, 'sample')} of “{name}”." for name, count in counts.items()]


def _standard_errors(design: Design, series: Series, channels: Sequence[str]) -> dict[str, Floats]:
    return {f"{name} (standard error)": design.uncertainty_series(series, name) for name in channels}


def _filter_grid(design: GridDesign, grid: Grid) -> Grid:
    """The filtered grid. If it names no unit it takes the design's, with a warning, since that may be wrong."""
    assumed = dict.fromkeys(own for own, stated in zip(design.units, grid.units, strict=True) if own and not stated)
    doubt = f"The file names no unit, so its spacing is taken to be in {' and '.join(assumed)}. The option is --unit."
    if np.isnan(grid.values).all():  # an empty layer of a stack
        return replace(grid, value_unit=design.for_grid(grid).result_unit(grid.value_unit))
    try:
        filtered = design.for_grid(grid).filter(grid)
    except FilterError as error:
        if assumed and error.stage is not None:
            error.add_note(doubt)
        raise
    if assumed:
        warn(doubt)
    return filtered
