"""Charts of a grid: its maps, spectra and profiles, and the design's response and kernel."""

import math
from functools import partial

import numpy as np

from .._arrays import Floats
from .._errors import FilterError
from .._units import frequency_unit
from ..analysis.grid import grid_spectrum, radial_spectrum
from ..design import GridDesign
from ..files.grid import Grid
from ..stages._bands import as_tuple
from ._chart import Axis, Chart, Handle, Image, Mark, Span, decibels, extent, roomy, with_unit
from ._envelope import envelope, visible
from ._frequency_axis import FrequencyAxis, gain_axis, gain_values
from ._handles import cutoff_handles
from ._state import State

_MAP_PIXELS = 400  # a side; a larger grid is thinned, and refines on zoom
_LARGEST_LIVE = 1500**2


def map_charts(state: State) -> list[Chart]:
    grid = state.source.grid
    whole = _cell_span(grid.x), _cell_span(grid.y)
    x, y = state.display.zoom.get("maps", whole)
    columns, rows = _thinned(grid.x, x), _thinned(grid.y, y)
    result, stale = _filtered(state, state.grid_design, "filtered grid")
    before = grid.values[rows, columns]
    after = np.full_like(before, np.nan) if result is None else result[rows, columns]
    span = state.results.get("colour span", None, lambda: extent([grid.values[_thinned(grid.y, whole[1]), _thinned(grid.x, whole[0])]]))
    # A high-pass leaves what swings about zero, and takes away the regional field.
    keeps_level = abs(state.grid_design.response(0.0, 0.0)) > 0.5
    picture = partial(Image, x=_cell_span(grid.x, columns), y=_cell_span(grid.y, rows), label=with_unit(grid.name, grid.value_unit))
    level, swinging = (after, before - after) if keeps_level else (before - after, after)
    images = [picture(level, span=span), picture(swinging, span=_symmetric(swinging), diverging=True)]
    titles = ("Input", "Filtered", "Residual: input less filtered")
    marks, handles = _crosshair(state) if state.display.view == "profile" else ([], {})
    axes = Axis(_axis_label(grid, 0), x), Axis(_axis_label(grid, 1), y)
    return [
        Chart(title, "maps", *axes, marks, image=image, aspect=_aspect(grid), handles=handles, stale=stale and title != "Input")
        for title, image in zip(titles, [picture(before, span=span), *images[:: 1 if keeps_level else -1]], strict=True)
    ]


def radial_chart(state: State) -> Chart:
    grid, design = state.source.grid, state.grid_design
    mixed = design.units[0] != design.units[1]  # rings mean nothing where the axes measure different things
    marks = []
    if not mixed:
        k, power = state.results.get("rings", design.spacing, lambda: radial_spectrum(grid.values, design.spacing))
    axis = FrequencyAxis.of(state, "rings")
    if not mixed:
        marks.append(Mark("line", "before", *axis.curve(k, decibels(power)), "Input"))
        result, stale = _filtered(state, design, "filtered grid")
        waiting = state.results.waits("rings after", design, slow=grid.values.size > 300**2)
        if result is None or stale or waiting or np.isnan(result).all():
            angles = np.linspace(0, np.pi / 2, 9)[:, None]
            after = power * np.mean(design.response(k * np.cos(angles), k * np.sin(angles)) ** 2, axis=0)
        else:
            after = state.results.get("rings after", design, lambda: radial_spectrum(result, design.spacing))[1]
        marks.append(Mark("line", "after", *axis.curve(k, decibels(after)), "Filtered"))
    low, high = extent([marks[0].y]) if marks else (0, 1)
    responses = _gains_along_axes(state, axis)
    lines, handles = cutoff_handles(state, axis)
    title = "Response along the coarser axis" if mixed else "Radially averaged spectrum and response"
    gain = gain_axis([np.asarray(mark.y) for mark in responses], state.display.scale)
    power_axis = Axis("Power density (dB)", roomy([[max(low - 20, high - 200), high]]))
    return Chart(f"{title}: drag the dashed lines", axis.group, axis.axis, power_axis, [*marks, *responses, *lines], gain, handles=handles)


def plane_spectrum_chart(state: State) -> Chart:
    grid, design = state.source.grid, state.grid_design

    def compute() -> Image:
        kx, ky, power = grid_spectrum(grid.values, design.spacing)
        level = decibels(power).astype(np.float32)
        top = extent([level])[1]
        return Image(level, _cell_span(kx), _cell_span(ky), "Power density (dB)", (max(float(np.percentile(level, 2)), top - 120) - 1, top))

    image = state.results.get("plane spectrum", design.spacing, compute)
    return _wavenumber_chart(state, "Spectrum of the input, with the cutoff", image, (image.x, image.y))


def response_chart(state: State) -> Chart:
    design = state.grid_design
    whole = tuple((-0.5 / step, 0.5 / step) for step in design.spacing)
    # A cutoff far below Nyquist would be a dot in the whole plane.
    farthest = np.max([(0.0, 0.0), *(p for stage in design.stages for p in stage.cutoff_points())], axis=0)
    reach = [min(side[1], 3 * (farthest.max() if design.units[0] == design.units[1] else far) or side[1]) for side, far in zip(whole, farthest, strict=True)]
    x, y = state.display.zoom.get("wavenumbers response", [(-side, side) for side in reach])
    kx, ky = (np.linspace(*np.clip(span, *side), 241) for span, side in zip((x, y), whole, strict=True))
    image = Image(design.response(kx, ky[:, None]).astype(np.float32), extent([kx]), extent([ky]), "Gain", (0.0, 1.0))
    return _wavenumber_chart(state, "Response", image, (x, y), "wavenumbers response")


def kernel_chart(state: State) -> Chart:
    design = state.grid_design
    kernel = design.kernel
    lags = [(np.arange(size) - size // 2) * step for size, step in zip(kernel.shape[::-1], design.spacing, strict=True)]
    reach = max(kernel.shape) / 2
    whole = [(-reach * step, reach * step) for step in design.spacing]
    x, y = state.display.zoom.get("kernel", whole)
    spans = [(lag[0] - step / 2, lag[-1] + step / 2) for lag, step in zip(lags, design.spacing, strict=True)]
    # The centre weight of a high-pass is near 1, and would wash out all the rest.
    sizes = np.sort(np.abs(kernel), axis=None)
    largest = float(sizes[-2:][0]) or 1.0
    image = Image(kernel, spans[0], spans[1], "Weight", (-largest, largest), diverging=True)
    axes = (Axis(with_unit(f"Lag along {name}", unit), span) for name, unit, span in zip("xy", design.units, (x, y), strict=True))
    aspect = 1.0 if design.units[0] == design.units[1] else design.spacing[0] / design.spacing[1]
    return Chart(f"Kernel: {kernel.shape[1]} × {kernel.shape[0]} weights", "kernel", *axes, image=image, aspect=aspect)  # type: ignore[misc]


def profile_charts(state: State) -> list[Chart]:
    grid, (column, row) = state.source.grid, profile_node(state)
    layers = [("before", "Input", grid.values)]
    for design, colour, name in ((state.pinned, "pinned", "Pinned"), (state.design, "after", "Filtered")):
        if isinstance(design, GridDesign) and (result := _filtered(state, design, f"{name.lower()} grid")[0]) is not None:
            layers.append((colour, name, result))
    if len(layers) > 1:
        layers.append(("response", "Residual", layers[-1][2]))
    charts = []
    for axis, (along, line, at) in enumerate(((grid.x, np.s_[row], grid.y[row]), (grid.y, np.s_[:, column], grid.x[column]))):
        curves = {name: (colour, grid.values[line] - v[line] if name == "Residual" else v[line]) for colour, name, v in layers}
        swinging = "Residual" if abs(state.grid_design.response(0.0, 0.0)) > 0.5 else "Filtered"
        marks = [Mark("line", c, *envelope(along, v), n + " (right)" * (n == swinging), n == swinging) for n, (c, v) in curves.items()]  # type: ignore[arg-type]
        left, right = (roomy([m.y for m in marks if m.on_right == side] or [[0]]) for side in (False, True))
        group, label = f"profile {axis}", with_unit(grid.name, grid.value_unit)
        x = Axis(_axis_label(grid, axis), state.display.zoom.get(group, (extent([along]),))[0])
        title = f"Profile at {_axis_label(grid, 1 - axis).split(' (')[0].lower()} {at:.7g}"
        charts.append(Chart(title, group, x, Axis(label, left), marks, Axis(with_unit(swinging, grid.value_unit), right)))
    return charts


def profile_node(state: State) -> tuple[int, int]:
    """The column and row through which the profiles run."""
    grid = state.source.grid
    x, y = state.display.profile_at or (grid.x.mean(), grid.y.mean())
    return int(np.abs(grid.x - x).argmin()), int(np.abs(grid.y - y).argmin())


def _filtered(state: State, design: GridDesign, name: str) -> tuple[Floats | None, bool]:
    """The filtered grid, and whether it is stale. The data's transform is made once, and serves every cutoff."""
    values, results = state.source.grid.values, state.results
    if not results.waits(name, design, slow=values.size > _LARGEST_LIVE):
        try:
            transform = partial(results.get, "transform", design.edges, partial(design.prepare, values))
            return results.get(name, design, lambda: design.apply(transform())), False
        except FilterError as error:
            results.complain(error)
    return results.last(name), True


def _gains_along_axes(state: State, axis: FrequencyAxis) -> list[Mark]:
    k = (np.geomspace if axis.log else np.linspace)(axis.low, axis.high, 500)
    design, marks = state.grid_design, []
    along = {"x": (k, 0.0), "y": (0.0, k)}
    if design.units[0] != design.units[1]:
        del along["x" if design.spacing[1] > design.spacing[0] else "y"]
    elif np.allclose(design.response(k, 0.0), design.response(0.0, k), atol=1e-3):
        along = {"": (k, 0.0)}
    for index, (name, wavenumbers) in enumerate(along.items()):
        if isinstance(state.pinned, GridDesign) and not index:
            marks.append(Mark("dashed", "pinned", axis.place(k), gain_values(state.pinned.response(*wavenumbers), state.display.scale), "Pinned", True))
        gains = gain_values(design.response(*wavenumbers), state.display.scale)
        marks.append(Mark("dashed" if index else "line", "response", axis.place(k), gains, f"Response along {name}" if name else "Response", True))
    return marks


def _wavenumber_chart(state: State, title: str, image: Image, whole: tuple[Span, Span], group: str = "wavenumbers") -> Chart:
    design = state.grid_design
    spans = state.display.zoom.get(group, whole)
    x, y = (Axis(f"k{name} ({frequency_unit(unit)})", span) for name, unit, span in zip("xy", design.units, spans, strict=True))
    marks = [Mark("dashed", "response", *_outline(design))]
    if isinstance(state.pinned, GridDesign):
        marks.append(Mark("dashed", "contrast", *_outline(state.pinned)))
    aspect = 1.0 if design.units[0] == design.units[1] else design.spacing[1] / design.spacing[0]
    return Chart(title, group, x, y, marks, image=image, aspect=aspect)


def _outline(design: GridDesign) -> tuple[Floats, Floats]:
    """Every cutoff as a closed curve in the wavenumber plane, with NaN between curves."""
    curves = [np.array([np.nan + 0j])]
    for stage in (stage for stage in design.stages if not stage.muted):
        settings = stage.to_dict()
        curves += [cutoff * np.exp(1j * np.linspace(0, 2 * np.pi, 121)) for cutoff in as_tuple(settings.get("cutoff"))]
        if "cutoff_x" in settings:
            count = len(stage.band_and_cutoffs()[1])
            sides = (as_tuple(settings[f"cutoff_{name}"] or 0.5 / step, count) for name, step in zip("xy", design.spacing, strict=True))
            curves += [np.array([1, -1, -1, 1, 1]) * x + 1j * np.array([1, 1, -1, -1, 1]) * y for x, y in zip(*sides, strict=True)]
    points = np.concatenate([np.append(curve, np.nan) for curve in curves])
    return points.real, points.imag


def _crosshair(state: State) -> tuple[list[Mark], dict[str, Handle]]:
    grid, (column, row) = state.source.grid, profile_node(state)
    x, y = float(grid.x[column]), float(grid.y[row])
    lines = Mark("line", "response", [grid.x[0], grid.x[-1], np.nan, x, x], [y, y, np.nan, grid.y[0], grid.y[-1]])
    handle = Handle(x, y, lambda x, y, _: setattr(state.display, "profile_at", (x, y)))
    return [lines, Mark("grips", "response", [x], [y])], {"profile": handle}


def _axis_label(grid: Grid, axis: int) -> str:
    return ("Longitude (°)", "Latitude (°)")[axis] if grid.geographic else f"{'xy'[axis]} ({grid.units[axis] or 'units'})"


def _aspect(grid: Grid) -> float:
    if grid.geographic:
        return 1 / math.cos(math.radians(grid.y.mean()))
    return 1.0 if grid.units[0] == grid.units[1] else float(np.ptp(grid.x) / np.ptp(grid.y))


def _thinned(coordinates: Floats, span: Span) -> slice:
    """The nodes in and around the view, which is widened on screen to keep its aspect."""
    margin = (span[1] - span[0]) / 4
    part = visible(coordinates, (span[0] - margin, span[1] + margin))
    return slice(part.start, part.stop, math.ceil((part.stop - part.start) / _MAP_PIXELS))


def _cell_span(coordinates: Floats, part: slice = slice(None)) -> Span:
    half = (coordinates[-1] - coordinates[0]) / (coordinates.size - 1) * (part.step or 1) / 2
    return float(coordinates[part][0] - half), float(coordinates[part][-1] + half)


def _symmetric(values: Floats) -> Span:
    """A span about zero that a few extreme nodes do not wash out."""
    sizes = np.abs(values[np.isfinite(values)])
    limit = (float(np.percentile(sizes[:: sizes.size // 20_000 + 1], 99.5)) or float(sizes.max())) if sizes.size else 0.0
    return -(limit or 1.0), limit or 1.0
