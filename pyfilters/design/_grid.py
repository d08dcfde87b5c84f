"""A chain of two-dimensional stages at a grid's spacing."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, reduce
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import DesignError, FilterError
from .._limits import MAX_WEIGHTS
from .._shown import Plotted
from .._units import METRES
from .._warnings import warn
from ..data import Grid, Spacing, Units, as_floats, checked_spacing, checked_units, is_from
from ..filtering import EDGES
from ..filtering.grid import PreparedGrid, Sphere, chain_kernels, kernel_multiplier
from ..stages import Parameter, Rate, Stage, checked, declared_parameters, setting
from ..stages.grid import (
    ENDLESS,
    GRID_STAGE_TYPES,
    AlongTime,
    BaseGridStage,
    Combination,
    Gains,
    GridFilter,
    Multiplier,
    along_time,
    along_time_types,
    in_turn,
)
from ._chunked import is_chunked
from ._document import checked_stages, read_document, write_document
from ._grid_doubts import grid_doubts
from ._grid_labels import filter_data_array
from ._history import grid_with_history
from ._link import Linkable
from ._reporting import GridReport
from ._series import Design

Data = TypeVar("Data")

_ROUTES = ("wavenumber", "convolution")

_ROUTE = setting("Route", "choice", "Multiply the spectrum, or convolve with the kernel.", choices=_ROUTES)
_EDGES = setting("Borders", "choice", "What is taken to lie beyond the grid.", choices=EDGES)
_SPHERE = setting(
    "On the sphere", "flag", "On longitude and latitude, join the seam and hold distances at every latitude."
)


@dataclass(frozen=True, init=False)
class GridDesign(Linkable, Plotted):
    """Stages applied in turn to a map or a seismic gather.

    Parameters
    ----------
    stages : sequence of grid stages
        Such as ``TanhRadial``, ``Continuation`` or ``Fan``, in the order in which they are applied. On a gather,
        whose y is time, also filters for series that are set in frequencies, such as ``Butterworth`` or ``SechNotch``.
        Those run first, along each trace.
    spacing : float or (float, float)
        The distance between nodes, or those along x and y, in ``unit``.
    unit : str or (str, str), optional
        The unit of the spacing and of the stages' settings, such as "km", or a pair for axes that differ.
    route : {"wavenumber", "convolution"}
        Multiply the spectrum by the exact response, or convolve with ``kernel``.
    edges : {"auto", "predict", "mirror", "odd", "hold", "zero", "periodic", "drop"}
        What is taken to lie past the borders. "auto" predicts it, and keeps to what the data rest on. "drop" blanks
        the nodes that it would affect.
    sphere : bool, optional
        Whether ``filter`` treats longitude and latitude as a sphere, or as a plane with the spacing of the middle
        latitude. True by default, except with ``edges="predict"``, which keeps the numbers of version 1.

    Examples
    --------
    >>> gravity = pf.signals.BuriedMasses().generate()
    >>> design = pf.GridDesign([pf.TanhRadial("highpass", 1 / 20, 1 / 60)], gravity.spacing, "km")
    >>> residual = design.filter(gravity)
    >>> residual.values.shape, residual.value_unit
    ((161, 161), 'mGal')
    """

    stages: tuple[BaseGridStage, ...]
    spacing: Spacing
    unit: str | Units | None
    _: KW_ONLY
    route: str = field(default="wavenumber", metadata=_ROUTE)
    edges: str = field(default="auto", metadata=_EDGES)
    sphere: bool = field(default=True, metadata=_SPHERE)

    def __init__(
        self,
        stages: Sequence[BaseGridStage | Stage],
        spacing: float | Sequence[float] | None,
        unit: str | Sequence[str | None] | None = None,
        *,
        route: str = "wavenumber",
        edges: str = "auto",
        sphere: bool | None = None,
    ) -> None:
        units = checked_units(unit)
        route_setting, edges_setting, sphere_setting = self.parameters()
        edges = checked(edges_setting, edges)
        if sphere is None:
            sphere = edges != "predict"
        if AlongTime.suits(units):
            stages = list(map(along_time, stages)) if isinstance(stages, list | tuple) else along_time(stages)
        vars(self).update(
            stages=checked_stages(stages, BaseGridStage),  # type: ignore[type-abstract]
            spacing=checked_spacing(spacing),
            unit=units[0] if units[0] == units[1] else units,
            route=checked(route_setting, route),
            edges=edges,
            sphere=checked(sphere_setting, sphere),
        )
        _ = self._realized  # refuses a cutoff that this spacing cannot hold

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """The declarations of ``route``, ``edges`` and ``sphere``.

        Returns
        -------
        tuple of Parameter

        Examples
        --------
        >>> [setting.name for setting in pf.GridDesign.parameters()]
        ['route', 'edges', 'sphere']
        """
        return declared_parameters(cls)

    @property
    def units(self) -> Units:
        """The units of x and y."""
        return checked_units(self.unit)

    @property
    def active_stages(self) -> tuple[BaseGridStage, ...]:
        """The stages that are not muted."""
        return tuple(stage for stage in self.stages if not stage.muted)

    @property
    def linear(self) -> bool:
        """Whether the design has a ``response``. One with the total gradient or the tilt angle has none."""
        return not any(isinstance(step, Combination) for step in self._realized.values())

    @property
    def keeps_quantity(self) -> bool:
        """Whether the result is the same quantity as the input, so that the input less the result means something."""
        return all(stage.result_unit("", self.units) is None for stage in self.active_stages)

    def result_unit(self, value_unit: str) -> str:
        """The unit of the result.

        Parameters
        ----------
        value_unit : str
            The unit of the input, such as "mGal". It may be empty.

        Returns
        -------
        str
            The same, unless a stage changes it: "mGal/km" after a derivative.

        Examples
        --------
        >>> pf.GridDesign([pf.GridDerivative("x")], spacing=1, unit="km").result_unit("nT")
        'nT/km'
        """
        for stage in self.active_stages:
            value_unit = stage.result_unit(value_unit, self.units) or value_unit
        return value_unit

    def response(self, kx: ArrayLike, ky: ArrayLike) -> Gains:
        """The gain on the wave exp(2πi (kx x + ky y)).

        Parameters
        ----------
        kx, ky : array_like
            Wavenumbers in cycles per unit, which broadcast together.

        Returns
        -------
        ndarray
            Real, unless a stage shifts the phase: an odd derivative along x or y, or reduction to the pole.

        Raises
        ------
        DesignError
            If the design is not ``linear``.

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> abs(design.response([0, 0.1], 0)).round(3).tolist()
        [1.0, 0.5]
        """
        self._require(
            (GridFilter, Multiplier), "is not linear, so this design has no response. Mute it to see the rest."
        )
        u, v = as_floats(kx, "kx") * self.spacing[0], as_floats(ky, "ky") * self.spacing[1]
        if not (np.isfinite(u).all() and np.isfinite(v).all()):
            raise DesignError("Wavenumbers must be finite numbers.", parameter="kx")
        shape = np.broadcast_shapes(u.shape, v.shape)
        u, v = (np.atleast_1d(cycles - np.rint(cycles)) for cycles in (u, v))  # as the nodes see them
        chain = in_turn([step for step in self._steps if isinstance(step, Multiplier)])
        return np.where((u == 0) & (v == 0), chain.on_plane.level, chain.gain(u, v)).reshape(shape)

    @cached_property
    def reach(self) -> tuple[int, int]:
        """How many nodes the kernel reaches from its centre along x and y: so many are affected at each border.

        It is 16,384 for a kernel that has no end, as that of a continuation or a fan has none.
        """
        if len(self._band_filters) < len(self._realized):
            return ENDLESS, ENDLESS
        reaches = [band.reach for band in self._band_filters]
        return sum(across for across, _ in reaches), sum(down for _, down in reaches)

    @cached_property
    def kernel(self) -> Floats:
        """The weights, indexed [y, x] with the centre in the middle, cut where the rest is negligible."""
        self._require(
            (GridFilter,), "draws on the whole grid, so this design has no kernel. It runs by the wavenumber route."
        )
        if math.prod(2 * reach + 1 for reach in self.reach) > MAX_WEIGHTS or max(self.reach) >= ENDLESS:
            raise DesignError(
                f"This filter's kernel would pass the limit of {MAX_WEIGHTS:,} weights, or {2 * ENDLESS:,} a side. "
                "Widen the transition, or use the wavenumber route, which needs no kernel.",
                parameter="route",
            )
        kernel = reduce(chain_kernels, [band.kernel() for band in self._band_filters] or [np.ones((1, 1))])
        kernel.flags.writeable = False
        return kernel

    def filter(self, data: Data, dim: Sequence[str] | None = None) -> Data:
        """Filter labelled data at its own spacing, and give the same kind of thing back.

        On longitude and latitude, a grid that goes round the world has no seam, and settings in a unit of length
        hold at every latitude.

        Parameters
        ----------
        data : Grid or xarray.DataArray
            A DataArray may have further dimensions, such as time; each of its maps is filtered.
        dim : (str, str), optional
            The dimensions of a DataArray that lie along y and x. By default they are known by their names, or else
            are the last two.

        Returns
        -------
        Grid or xarray.DataArray
            On the same coordinates, with the unit of the values changed if a stage changes it.

        Examples
        --------
        >>> gravity = pf.signals.BuriedMasses().generate()
        >>> pf.GridDesign([pf.GridDerivative("x")], 1, "m").filter(gravity).value_unit
        'mGal/m'
        """
        if is_from("xarray", data, "DataArray") and is_chunked(data):
            from ._lazy import filter_maps_lazily

            return cast(Data, filter_maps_lazily(self, data, dim))
        if is_from("xarray", data, "DataArray"):
            return filter_data_array(self, data, dim)
        if not isinstance(data, Grid):
            raise DesignError(
                f"A grid design filters a Grid or an xarray DataArray, not a {type(data).__name__}. "
                "For an array of values, use apply().",
                parameter="data",
            )
        if dim is not None:
            raise DesignError("A Grid has no named dimensions. Leave dim out.", parameter="dim")
        design = self.for_grid(data)
        values = design.apply(design.prepare(data))
        result = dataclasses.replace(data, values=values, value_unit=design.result_unit(data.value_unit))
        return cast(Data, grid_with_history(result, design.active_stages, design.units))

    def prepare(self, values: ArrayLike | Grid) -> PreparedGrid:
        """Keep the work on a grid that does not depend on the filter, to try many filters on it.

        Parameters
        ----------
        values : array_like or Grid
            As for ``apply``. A Grid of longitude and latitude brings its place on the sphere, as in ``filter``; give
            each design its spacing with ``for_grid``.

        Returns
        -------
        PreparedGrid
            ``apply`` takes it in place of the values, for any design with the same ``edges`` and ``sphere``.

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> values = np.random.default_rng(0).normal(size=(40, 40))
        >>> np.allclose(design.apply(design.prepare(values)), design.apply(values))
        True
        """
        if not isinstance(values, Grid):
            return PreparedGrid(values, self.edges)
        if not values.geographic:
            return PreparedGrid(values.values, self.edges)
        return PreparedGrid(values.values, self.edges, Sphere(values.x, values.y), flat=not self.sphere)

    def apply(self, values: ArrayLike | PreparedGrid, *, edges: str | None = None) -> Floats:
        """Filter an array whose nodes have this design's spacing.

        Parameters
        ----------
        values : array_like or PreparedGrid
            ``values[row, column]``, with y rising from row to row. NaN is blank.
        edges : str, optional
            In place of the design's own.

        Returns
        -------
        ndarray
            Of the same shape. Blanks stay blank and do not spread.

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> slope = np.add.outer(np.arange(30.0), np.arange(40.0))
        >>> np.allclose(design.apply(slope), slope)  # a low-pass keeps a plane, up to the borders
        True
        """
        if edges is not None:
            return dataclasses.replace(self, edges=edges).apply(values)
        steps = self._steps
        if self.route == "convolution":
            steps = (kernel_multiplier(self.kernel, positive=all(band.positive for band in self._band_filters)),)
        prepared = values if isinstance(values, PreparedGrid) else PreparedGrid(values, self.edges)
        if prepared.edges != self.edges:
            raise DesignError(
                f'The grid was prepared for "{prepared.edges}" borders, not "{self.edges}". Prepare it again.',
                parameter="edges",
            )
        sphere = prepared.sphere
        if prepared.place is not None and (sphere is not None) != self.sphere:
            raise DesignError(
                "The grid was prepared with another sphere setting. Prepare it again.", parameter="sphere"
            )
        if self._along_time is not None:
            result = self._on_gather(prepared, self._along_time)
        elif sphere is not None and self.units[0] in METRES:
            result = prepared.filtered(self._steps, in_distance=True)  # no one kernel serves every latitude
        else:
            result = prepared.filtered(steps)
        if self.edges == "drop" and self._along_time is None:
            self._drop_borders(result, sphere)
        for doubt in grid_doubts(self, result, prepared.place):
            warn(doubt)
        return result

    def for_grid(self, grid: Grid) -> Self:
        """The same stages at a grid's spacing.

        Parameters
        ----------
        grid : Grid
            Its spacing is converted to this design's unit, if it has one. Degrees become distance at the middle
            latitude.

        Returns
        -------
        GridDesign

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> design.for_grid(pf.Grid.from_array(np.zeros((9, 9)), spacing=500, unit="m")).spacing
        (0.5, 0.5)
        """
        units = tuple(own or other for own, other in zip(self.units, grid.units, strict=True))
        return dataclasses.replace(self, spacing=grid.spacing_in(units), unit=checked_units(units))

    def report(self) -> GridReport:
        """Measured figures, and a paragraph fit for a methods section.

        Returns
        -------
        GridReport

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> "Gaussian" in design.report().methods
        True
        """
        from ..analysis.grid import build_grid_report  # it measures designs, so it builds on this package

        return build_grid_report(self)

    def to_dict(self) -> dict[str, Any]:
        """The design's document, with every setting spelled out.

        Returns
        -------
        dict
            Plain values that ``json.dumps`` takes.

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> pf.GridDesign.from_dict(design.to_dict()) == design
        True
        """
        unit = list(self.unit) if isinstance(self.unit, tuple) else self.unit
        settings = {"spacing": list(self.spacing), "unit": unit, "route": self.route, "edges": self.edges}
        document = write_document(self.stages, **settings)
        if document["version"] == 1 and not self.sphere:
            return document
        return write_document(self.stages, **settings, sphere=self.sphere) | {"version": max(document["version"], 2)}

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The design in a document.

        Parameters
        ----------
        document : mapping
            As ``to_dict`` writes it. Only "version", "spacing" and "stages" are needed.

        Returns
        -------
        GridDesign

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=1, unit="km")
        >>> pf.GridDesign.from_dict(design.to_dict()) == design
        True
        """
        types: dict[str, type[BaseGridStage]] = dict(GRID_STAGE_TYPES)
        unit = document.get("unit") if isinstance(document, Mapping) else None
        is_new = isinstance(document, Mapping) and document.get("version") not in (1, 2)
        if is_new and isinstance(unit, list | tuple) and AlongTime.suits(checked_units(unit)):
            types |= along_time_types()
        stages, settings = read_document(
            document, types, required="spacing", optional=["unit", "route", "edges", "sphere"]
        )
        if document["version"] == 1:
            settings.setdefault("sphere", False)
        return cls(stages, **settings)

    @cached_property
    def _realized(self) -> dict[int, GridFilter | Multiplier | Combination]:
        """What each stage that is not muted is at this spacing, by the stage's index."""
        x, y = (Rate(1 / step, unit) for step, unit in zip(self.spacing, self.units, strict=True))
        realized = {}
        for index, stage in enumerate(self.stages):
            try:
                if not stage.muted:
                    realized[index] = stage.realize(x, y)
            except FilterError as error:
                error.stage = index
                raise
        return realized

    @property
    def _band_filters(self) -> list[GridFilter]:
        return [step for step in self._realized.values() if isinstance(step, GridFilter)]

    @cached_property
    def _steps(self) -> tuple[Multiplier | Combination, ...]:
        return tuple(step.multiplier() if isinstance(step, GridFilter) else step for step in self._realized.values())

    @cached_property
    def _along_time(self) -> Design | None:
        """The filters that run along each trace, as they would on the traces alone."""
        stages = [stage.on_traces for stage in self.active_stages if isinstance(stage, AlongTime)]
        return Design(stages, 1 / self.spacing[1], self.units[1], edges=self.edges) if stages else None

    def _on_gather(self, prepared: PreparedGrid, traces: Design) -> Floats:
        """Linear filters commute, so those along time may all go first."""
        values, prepared = prepared.after(traces, lambda gather: traces.apply(gather, axis=0))
        rest = tuple(stage for stage in self.active_stages if not isinstance(stage, AlongTime))
        return dataclasses.replace(self, stages=rest).apply(prepared) if rest else values.copy()

    def _require(self, kinds: tuple[type, ...], problem: str) -> None:
        """Refuse, by its name, the first stage that is of none of these kinds."""
        for index, step in self._realized.items():
            if not isinstance(step, kinds):
                title = self.stages[index].title.lower()
                raise DesignError(f"Stage {index + 1} ({title}) {problem}", parameter="stages", stage=index)

    def _drop_borders(self, result: Floats, sphere: Sphere | None) -> None:
        across, down = self.reach
        south, north = (False, False) if sphere is None else sphere.poles
        if sphere is None or sphere.period is None:
            result[:, :across] = result[:, ::-1][:, :across] = np.nan
        if not south:
            result[:down] = np.nan
        if not north:
            result[::-1][:down] = np.nan
