"""Spectra of grids, and the report on a grid design."""

from ._report import GridReport
from ._spectra import grid_spectrum, radial_spectrum

__all__ = ["GridReport", "grid_spectrum", "radial_spectrum"]
