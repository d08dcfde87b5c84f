"""A design, and what is wanted of it, run on one file's data."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from .._arrays import Floats
from .._errors import FilterError, FilterWarning
from .._units import counted
from ..data import Grid, Series, repair_notes
from ..design import Design, GridDesign
from ..files import FORMATS, ORIGINAL, write_grid, write_series
from ..stages import Despike
from ._formats import format_keys, kind_of


@dataclass(frozen=True)
class Job:
    design: Design | GridDesign
    part: str = "filtered"  # of a grid: or "residual", or "both"
    with_errors: bool = False  # for a series: a column of standard errors for each channel

    @property
    def kind(self) -> str:
        return "grid" if isinstance(self.design, GridDesign) else "series"

    def run(self, data: Series | Grid, format: str, channels: Sequence[str] | None = None) -> bytes:
        """The filtered file. ``channels`` chooses among those of a series."""
        self.check_kind(data)
        if format != ORIGINAL and format not in format_keys(data):
            choices = ", ".join(format_keys(data))
            raise FilterError(f"This {kind_of(data)} cannot be saved as {format}. Choose from {choices}.")
        if isinstance(data, Grid):
            return self._grid_file(data, format)
        return self._series_file(data, format, channels or list(data.channels))

    def notes(self, data: Series | Grid, channels: Sequence[str] | None = None) -> list[str]:
        """What the reader repaired, and how many spikes the design replaces."""
        notes = list(repair_notes(data.notes, data.guesses))
        despikes = any(isinstance(stage, Despike) and not stage.muted for stage in self.design.stages)
        if despikes and isinstance(self.design, Design) and isinstance(data, Series):
            for name in channels or data.channels:
                count = int(self.design.replaced_series(data, name).sum())
                notes.append(f"Despiking replaced {counted(count, 'sample')} of “{name}”.")
        return notes

    def check_kind(self, data: Series | Grid) -> None:
        if kind_of(data) != self.kind:
            message = f"This file reads as a {kind_of(data)}, but the design is for a {self.kind}."
            raise FilterError(message, parameter="kind")

    def _series_file(self, series: Series, format: str, channels: Sequence[str]) -> bytes:
        assert isinstance(self.design, Design)
        if self.with_errors and not holds_errors(format):
            raise FilterError("Only a table has room for the standard errors. Save it as csv or xlsx.")
        if self.with_errors and self.design.resamples:
            raise FilterError("A resampled record has no standard errors. Leave them out, or mute the Resample step.")
        errors = _standard_errors(self.design, series, channels) if self.with_errors else None
        return write_series(series, self.design.filter(series, channels=channels), format=format, extra=errors)

    def _grid_file(self, grid: Grid, format: str) -> bytes:
        assert isinstance(self.design, GridDesign)
        if self.part != "filtered" and not self.design.keeps_quantity:
            raise FilterError("A derivative or an angle leaves no residual. Save the filtered grid alone.")
        return write_grid(grid, _filter_grid(self.design, grid), format=format, part=self.part)


def holds_errors(format: str) -> bool:
    return format != ORIGINAL and FORMATS[format].compares


def _standard_errors(design: Design, series: Series, channels: Sequence[str]) -> dict[str, Floats]:
    return {f"{name} (standard error)": design.uncertainty_series(series, name) for name in channels}


def _filter_grid(design: GridDesign, grid: Grid) -> Grid:
    """The filtered grid. If it names no unit it takes the design's, with a warning, since that may be wrong."""
    assumed = dict.fromkeys(own for own, stated in zip(design.units, grid.units, strict=True) if own and not stated)
    doubt = f"The file names no unit, so its spacing is taken to be in {' and '.join(assumed)}. The option is --unit."
    try:
        filtered = design.for_grid(grid).filter(grid)
    except FilterError as error:
        if assumed and error.stage is not None:
            error.add_note(doubt)
        raise
    if assumed:
        warnings.warn(doubt, FilterWarning, stacklevel=1)
    return filtered
