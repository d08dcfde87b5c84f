"""Reasons to doubt a grid design's result, which ``apply`` gives as warnings."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from .._arrays import Floats
from .._units import METRES, format_number
from ..data import Spacing, Units
from ..filtering.grid import Sphere
from ..stages.grid import BaseGridStage, GridStage

_FEWEST_CYCLES = 0.25  # of a cutoff across the grid; a longer one is usually in the wrong unit
_MOST_STRETCH = 0.1  # of the spacing along x; it moves the gain at a gentle cutoff by about 0.05
_TO_SPHERE = 'Turn on "On the sphere" (sphere=True), which is off in designs of version 1.'


class _Design(Protocol):
    @property
    def active_stages(self) -> tuple[BaseGridStage, ...]: ...
    @property
    def spacing(self) -> Spacing: ...
    @property
    def units(self) -> Units: ...
    @property
    def edges(self) -> str: ...
    @property
    def sphere(self) -> bool: ...


def grid_doubts(design: _Design, result: Floats, place: Sphere | None) -> Iterator[str]:
    stages = design.active_stages
    for stage in stages:
        yield from stage.doubts()
    cycles = _fewest_cycles(design, result.shape)
    if cycles < _FEWEST_CYCLES:
        yield (
            f"A cutoff's wavelength is {format_number(1 / cycles, 3)} times the length of the grid, so it "
            "separates little but the regional plane. Check the cutoff, the spacing and their unit."
        )
    if place is not None and not design.sphere:
        yield from _flat_doubts(design, place)
    if (
        place is not None
        and design.units == ("degree", "degree")
        and not all(isinstance(stage, GridStage) for stage in stages)
    ):
        yield (
            "A degree of longitude is shorter than one of latitude, so heights, slopes and directions in degrees are "
            'distorted. Give the design the unit "km".'
        )
    if design.edges == "drop" and np.isnan(result).all():
        yield (
            "The kernel reaches past a border from every node, so dropping the borders leaves nothing. "
            "Widen the transition, or choose another way to treat the borders."
        )


def _flat_doubts(design: _Design, place: Sphere) -> Iterator[str]:
    """Where it matters that longitude and latitude are taken for a plane."""
    stretch = np.abs(place.stretches() - 1).max()
    if place.period is not None and design.edges != "periodic":
        yield f"The grid goes round the world, but is filtered as a flat map with a seam. {_TO_SPHERE}"
    elif design.units[0] in METRES and stretch > _MOST_STRETCH:
        yield (
            f"The grid is filtered as a flat map, so east–west wavelengths are out by up to {stretch:.0%} at its "
            f"northern or southern border. {_TO_SPHERE}"
        )


def _fewest_cycles(design: _Design, shape: tuple[int, ...]) -> float:
    """How many wavelengths of the lowest cutoff fit across the grid."""
    width, height = shape[1] * design.spacing[0], shape[0] * design.spacing[1]
    if design.units[0] == design.units[1]:
        width = height = max(width, height)
    points = [point for stage in design.active_stages for point in stage.cutoff_points()]
    return min((kx * width + ky * height for kx, ky in points), default=1.0)
