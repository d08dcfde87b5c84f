"""The objects of pandas and xarray as a Series or a Grid, and results with their labels again."""

from ._maps import each_map, is_map, read_map
from ._objects import read_labelled
from ._reading import Outcome

__all__ = ["Outcome", "each_map", "is_map", "read_labelled", "read_map"]
