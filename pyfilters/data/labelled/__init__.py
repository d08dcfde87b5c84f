"""The objects of pandas and xarray as a Series or a Grid, and results with their labels again."""

from ._cubes import dimension_of
from ._maps import each_map, is_map, map_dimensions, read_map
from ._objects import read_labelled
from ._reading import Labelled, Outcome

__all__ = ["Labelled", "Outcome", "dimension_of", "each_map", "is_map", "map_dimensions", "read_labelled", "read_map"]
