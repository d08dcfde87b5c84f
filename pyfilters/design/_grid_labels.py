"""A design on each map of an xarray DataArray."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ..data import Grid, Spacing, Units


class _GridDesign(Protocol):
    @property
    def spacing(self) -> Any: ...
    @property
    def units(self) -> Units: ...
    def filter(self, data: Grid) -> Grid: ...
    def result_unit(self, unit: str) -> str: ...


def filter_data_array(design: _GridDesign, array: Any, dim: Sequence[str] | None) -> Any:
    """Filter each map in ``array``, and keep its labels. Without coordinates, it has the design's spacing."""
    from ..data.labelled import each_map  # an array needs none of the reader

    def run(grid: Grid) -> Grid:
        if grid.spacing is None:
            spacing: Spacing = design.spacing
            x, y = (step * np.arange(size) for step, size in zip(spacing, grid.values.shape[::-1], strict=True))
            grid = replace(grid, x=x, y=y, spacing=spacing, units=design.units)
        return design.filter(grid)

    return each_map(array, dim, run, transforms=design.result_unit("V") != "V")
