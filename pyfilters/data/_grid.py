"""A grid of values with its coordinates, and how its file was laid out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Indices
from .._errors import DesignError, ReadError
from .._limits import MAX_GRID_NODES
from .._shown import Shown
from .._units import METRES, conversion
from ..settings import Parameter, checked
from ._guess import Guess
from ._notes import Note, NoteKind, of_kind
from ._origin import Origin
from ._scattered import bilinear
from ._spacing import Spacing, Units, checked_spacing, checked_units
from ._stations import FULL_CIRCLE, Stations, grid_stations

DEGREE = "degree"
METRES_PER_DEGREE = 6_371_008.8 * math.pi / 180  # on a sphere of the Earth's mean radius

_HIGHEST_LATITUDE = 91  # degrees; a global grid's last row may lie a little past the pole
_NODE_ROUNDING = 1e-9  # a place this near a node, as a share of the step, is on it
_MAX_DISTANCE = Parameter(name="max_distance", label="The greatest distance", kind="width", help="", optional=True)


@dataclass(frozen=True, eq=False)
class Points:
    """The rows of a file that lists points: their coordinates as written, and their nodes in the flattened grid."""

    x: Floats
    y: Floats
    nodes: Indices
    y_first: bool = False


@dataclass(frozen=True, eq=False)
class Arrangement:
    """What a writer needs to give results back in the form that the input had."""

    separator: str = " "
    decimal: str = "."
    flipped: tuple[bool, bool] = (False, False)  # whether x, and y, descend in the file
    axis_names: tuple[str, str] | None = None  # None if the file gives none
    points: Points | None = None
    framed: bool = False  # a matrix with x along its top and y down its side
    header: tuple[str, ...] = ()  # the lines of an ESRI file that place the grid


@dataclass(frozen=True, eq=False)
class Grid(Shown):
    """Values on evenly spaced nodes: a map, an image or a seismic gather.

    ``read_grid``, ``Grid.from_array`` and ``Grid.from_stations`` make one.

    Parameters
    ----------
    values : ndarray
        ``values[row, column]`` lies at ``y[row]`` and ``x[column]``. NaN is blank.
    x, y : ndarray
        The coordinates of the columns and of the rows. Both ascend, whatever the file's order.
    spacing : (float, float) or None
        (dx, dy) in ``units``, or None if the file does not say.
    units : (str or None, str or None)
        Those of x and y. Longitude and latitude are in "degree".
    name, value_unit : str
        What the values are, and their unit.
    format : str
        The format in which ``write_grid`` saves it by default.
    notes : tuple of str
        A sentence for each guess and repair of the reader.
    guesses : tuple of Guess
        How to overrule them.
    layout, origin : object
        What the writers keep of the file that was read.
    stations : object or None
        If the grid was made from scattered points, their ``x``, ``y`` and ``values`` in their own order.

    Examples
    --------
    >>> grid = pf.Grid.from_array([[1, 2, 3], [4, 5, 6]], spacing=10, unit="m")
    >>> grid.x, grid.spacing_in("km")
    (array([ 0., 10., 20.]), (0.01, 0.01))
    """

    values: Floats = field(repr=False)
    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    spacing: Spacing | None
    units: Units = (None, None)
    name: str = "value"
    value_unit: str = ""
    format: str = "xyz"
    notes: tuple[str, ...] = field(default=(), repr=False)
    guesses: tuple[Guess, ...] = field(default=(), repr=False)
    layout: Arrangement = field(default=Arrangement(), repr=False)
    origin: Origin = field(default_factory=Origin, repr=False)
    stations: Stations | None = field(default=None, repr=False)

    @classmethod
    def from_array(
        cls,
        values: ArrayLike,
        spacing: float | Sequence[float] | None = 1.0,
        unit: str | Sequence[str | None] | None = None,
        *,
        origin: tuple[float, float] = (0.0, 0.0),
        name: str = "value",
    ) -> Self:
        """A grid from values on its nodes.

        Parameters
        ----------
        values : array_like
            ``values[row, column]``, with y rising from row to row. NaN is blank.
        spacing : float, (float, float) or None
            The distance between nodes, or those along x and y, in ``unit``.
        unit : str or (str, str), optional
            Of x and y, such as "m", "km" or "degree".
        origin : (float, float)
            x and y of the first node, ``values[0, 0]``.
        name : str
            What the values are.

        Returns
        -------
        Grid

        Examples
        --------
        >>> pf.Grid.from_array([[1, 2, 3], [4, 5, 6]], spacing=10, unit="m").x.tolist()
        [0.0, 10.0, 20.0]
        """
        array = np.asarray(values, dtype=np.float64)
        if array.ndim != 2 or min(array.shape) < 2:
            raise DesignError(f"A grid needs at least 2 rows and 2 columns, not {array.shape}.", parameter="values")
        steps = None if spacing is None else checked_spacing(spacing)
        dx, dy = steps or (1.0, 1.0)
        x = origin[0] + dx * np.arange(array.shape[1])
        y = origin[1] + dy * np.arange(array.shape[0])
        return cls(array, x, y, steps, checked_units(unit), name)

    @classmethod
    def from_stations(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        values: ArrayLike,
        spacing: float | Sequence[float] | None = None,
        unit: str | Sequence[str | None] | None = None,
        *,
        max_distance: float | None = None,
        name: str = "value",
    ) -> Self:
        """A grid through scattered points: the surface of least curvature, under slight tension.

        Parameters
        ----------
        x, y, values : array_like
            Each station's place and its value. One that lacks any of them is left out.
        spacing : float or (float, float), optional
            Between nodes, in ``unit``. By default about half the usual distance between stations.
        unit : str, optional
            Of x and y, such as "m", or "degree" for longitude and latitude.
        max_distance : float, optional
            Nodes further than this from any station are blank. By default about twice that usual distance.
        name : str
            What the values are.

        Returns
        -------
        Grid
            It keeps the points as ``stations``.

        References
        ----------
        Smith, W. H. F. and Wessel, P. (1990). Gridding with continuous curvature splines in tension. Geophysics 55,
        293–305.

        Examples
        --------
        >>> x, y = np.random.default_rng(0).uniform(0, 100, (2, 400))
        >>> grid = pf.Grid.from_stations(x, y, np.sin(x / 20) + y / 50, unit="km")
        >>> grid.spacing, grid.at(31.4, 50).round(2)
        ((2.5, 2.5), np.float64(2.0))
        """
        columns = [np.array(column, dtype=np.float64).ravel() for column in (x, y, values)]
        if len({column.size for column in columns}) > 1:
            sizes = ", ".join(f"{column.size:,}" for column in columns)
            raise DesignError(f"x, y and the values must be equally many, not {sizes}.", parameter="values")
        east, north, measured = columns
        stations = Stations(east, north, measured, checked(_MAX_DISTANCE, max_distance))
        units = checked_units(unit)
        steps = None if spacing is None else checked_spacing(spacing)
        geographic = units == (DEGREE, DEGREE) and not (np.abs(stations.y) > _HIGHEST_LATITUDE).any()
        made = grid_stations(stations, steps, geographic=geographic)
        stations = replace(stations, max_distance=made.max_distance)
        return cls(made.values, made.x, made.y, made.spacing, units, name, notes=(made.note,), stations=stations)

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The values at any places, by bilinear interpolation.

        Parameters
        ----------
        x, y : array_like
            In the grid's own units. They broadcast together.

        Returns
        -------
        ndarray
            NaN outside the grid and beside a blank node.

        Examples
        --------
        >>> pf.Grid.from_array([[0, 10], [20, 30]]).at([0.5, 2], 0.5)
        array([15., nan])
        """
        east, north = np.broadcast_arrays(np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64))
        if self.geographic:
            with np.errstate(invalid="ignore"):
                east = east - FULL_CIRCLE * np.floor((east - self.x[0]) / FULL_CIRCLE + _NODE_ROUNDING)
        columns, rows = _positions(self.x, east.ravel()), _positions(self.y, north.ravel())
        inside = ~np.isnan(columns + rows)
        found = np.full(east.size, np.nan)
        found[inside] = bilinear(self.values, columns[inside], rows[inside])
        return found.reshape(east.shape)[()]

    @property
    def warnings(self) -> tuple[Note, ...]:
        """The notes that say why the reading may be wrong. Each has ``alternatives``: (label, keywords) pairs."""
        return of_kind(self.notes, NoteKind.WARNING)

    @property
    def geographic(self) -> bool:
        """Whether x and y are longitude and latitude."""
        return self.units == (DEGREE, DEGREE) and bool(np.abs(self.y[[0, -1]]).max() < _HIGHEST_LATITUDE)

    def spacing_in(self, unit: str | Sequence[str | None] | None) -> Spacing:
        """The spacing in another unit.

        Parameters
        ----------
        unit : str, (str, str) or None
            Such as "km". Degrees become distance on a sphere, with dx taken at the middle latitude.

        Returns
        -------
        (float, float)
            dx and dy.

        Examples
        --------
        >>> pf.Grid.from_array([[1, 2], [3, 4]], spacing=500, unit="m").spacing_in("km")
        (0.5, 0.5)
        """
        if self.spacing is None:
            raise DesignError(
                "The file does not say how far apart its nodes are. Give the spacing.", parameter="spacing"
            )
        targets = checked_units(unit)
        shrink = math.cos(math.radians((self.y[0] + self.y[-1]) / 2)) if self.geographic else 1.0
        dx, dy = self.spacing
        return self._step_in(0, targets[0], shrink) * dx, self._step_in(1, targets[1], 1.0) * dy

    def _step_in(self, axis: int, target: str | None, shrink: float) -> float:
        if self.geographic and target in METRES:
            return shrink * METRES_PER_DEGREE / METRES[target]
        factor = conversion(self.units[axis], target)
        if factor is None:
            raise DesignError(
                f"The design is in cycles per {target}, but the grid's {'xy'[axis]} axis is in {self.units[axis]}. "
                "Change the design's unit, or correct the grid's.",
                parameter="unit",
            )
        return factor


def _positions(coordinates: Floats, places: Floats) -> Floats:
    """Places counted in nodes; NaN outside."""
    count = len(coordinates)
    ends = 2 * coordinates[[0, -1]] - coordinates[[1, -2]]
    positions = np.interp(places, np.concatenate([ends[:1], coordinates, ends[1:]]), np.arange(-1.0, count + 1))
    nearest = np.rint(positions)
    positions = np.where(np.abs(positions - nearest) < _NODE_ROUNDING, nearest, positions)
    return np.where((positions >= 0) & (positions <= count - 1), positions, np.nan)


def from_file_order(values: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, tuple[bool, bool]]:
    """Values and coordinates turned so that both ascend, and which of x and y had to be turned."""
    flipped = bool(x[0] > x[-1]), bool(y[0] > y[-1])
    down, across = turning_slices(flipped)
    return np.ascontiguousarray(values[down, across]), x[across].copy(), y[down].copy(), flipped


def turning_slices(flipped: tuple[bool, bool]) -> tuple[slice, slice]:
    """The slices of the rows and of the columns that turn a grid over, where its x and its y are ``flipped``."""
    across, down = (slice(None, None, -1 if flip else 1) for flip in flipped)
    return down, across


def mean_step(coordinates: Floats) -> float:
    """The spacing of ascending coordinates, without the round-off in its last digits."""
    return float(f"{(coordinates[-1] - coordinates[0]) / (len(coordinates) - 1):.12g}")


def check_shape(columns: int, rows: int) -> None:
    """Refuse a grid that is too small or too large, before it is allocated."""
    size = f"This grid has {columns:,} × {rows:,} nodes"
    if min(columns, rows) < 2:
        raise ReadError(f"{size}, and a grid needs at least 2 × 2. Read it as a series.", parameter="kind")
    if columns * rows > MAX_GRID_NODES:
        side = math.isqrt(MAX_GRID_NODES)
        raise ReadError(f"{size}, and the limit is {side} × {side} or as many. Crop it or thin it.", parameter="source")
