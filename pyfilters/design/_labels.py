"""Where pandas' and xarray's objects used to be recognised."""

from ..data import is_from, time_dimensions

__all__ = ["is_from", "time_dimensions"]
