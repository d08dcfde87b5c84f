"""A grid's spectra, and its design's response and kernel."""

import numpy as np

from ..._arrays import Floats
from ..._units import SECONDS, frequency_unit
from ...analysis.grid import grid_spectrum, radial_spectrum
from ...design import GridDesign
from .._dial import spectrum_axis
from .._titles import pinned_name
from ..state._filtered_grid import filtered_grid
from ..state._state import State
from ._chart import Axis, Chart, Image, Mark, Shape, Span, cell_span, extent, power_decibels, roomy, with_unit
from ._frequency_axis import FrequencyAxis, gain_axis, gain_values
from ._handles import cutoff_handles

_LARGEST_LIVE = 300**2  # nodes; the result's own spectrum waits on a larger grid
_BELOW_INPUT, _WIDEST_SPAN = 20, 200  # dB that the power axis shows under the input's least, and at most in all
_WIDEST_IMAGE_SPAN = 120  # dB
_DARKEST_PERCENTILE = 2  # of an image's levels: a few deep nulls must not stretch its colours
_CUTOFFS_IN_VIEW = 3  # the plane is shown out to this multiple of the farthest cutoff
_SAME_GAIN = 1e-3  # curves that differ by less are drawn as one
_RING_ANGLES = np.linspace(0, np.pi, 32, endpoint=False)[:, None]
_CURVE_POINTS = 500
_RESPONSE_PIXELS = 241  # a side; odd, so that zero has one
_FAINTEST_WEIGHT = 0.003  # of the largest; the kernel's chart opens on those that are stronger


def radial_chart(state: State) -> Chart:
    """Power against wavenumber. Rings mean nothing where the axes differ in unit, so there it is along one axis."""
    design = state.grid_design
    axis = FrequencyAxis.of(state, "rings")
    spectra = _spectra(state, axis)
    low, high = extent([spectra[0].y])
    high = max(high, extent([spectra[-1].y])[1])
    responses = _gains_along_axes(state, axis)
    lines, handles = cutoff_handles(state, axis)
    title = "Radially averaged spectrum"
    if not _one_unit(design):
        title = f"Mean spectrum along {'xy'[spectrum_axis(design)]}"
    power = Axis("Power density (dB)", roomy([[max(low - _BELOW_INPUT, high - _WIDEST_SPAN), high]]))
    gain = None
    if responses:
        title += " and response"
        gain = gain_axis([np.asarray(mark.y) for mark in responses], state.display.scale)
    return Chart(title, axis.group, axis.axis, power, [*spectra, *responses, *lines], gain, handles=handles)


def plane_spectrum_chart(state: State) -> Chart:
    grid, design = state.source.grid, state.grid_design

    def compute() -> Image:
        kx, ky, power = grid_spectrum(grid.values, design.spacing)
        level = power_decibels(power).astype(np.float32)
        top = extent([level])[1]
        bottom = max(float(np.percentile(level, _DARKEST_PERCENTILE)), top - _WIDEST_IMAGE_SPAN) - 1
        return Image(level, cell_span(kx), cell_span(ky), "Power density (dB)", (bottom, top))

    image = state.results.get("plane spectrum", design.spacing, compute)
    view = state.display.zoom.get("wavenumbers", (image.x, image.y))
    return _plane_chart(state, "Spectrum and the filter's edges", "wavenumbers", image, view)


def response_chart(state: State) -> Chart:
    design = state.grid_design
    nyquist = 0.5 / np.array(design.spacing)
    x, y = _wavenumbers_of_interest(design, nyquist)
    view = state.display.zoom.get("gains", ((-x, x), (-y, y)))
    kx, ky = (np.linspace(low, high, _RESPONSE_PIXELS) for low, high in view)
    held = np.outer(np.abs(ky) <= nyquist[1], np.abs(kx) <= nyquist[0])
    gains = np.where(held, np.abs(design.response(kx, ky[:, None])), np.nan).astype(np.float32)
    greatest = extent([gains])[1]
    if design.keeps_quantity:
        greatest = max(greatest, 1.0)
    return _plane_chart(state, "Response", "gains", Image(gains, view[0], view[1], "Gain", (0.0, greatest)), view)


def _wavenumbers_of_interest(design: GridDesign, nyquist: Floats) -> list[float]:
    """How far out to show kx and ky. A cutoff far below Nyquist would be a dot in the whole plane."""
    points = [point for stage in design.stages for point in stage.cutoff_points()]
    farthest = np.max([(0.0, 0.0), *points], axis=0)
    if _one_unit(design):
        farthest[:] = farthest.max()
    return np.where(farthest > 0, np.minimum(nyquist, _CUTOFFS_IN_VIEW * farthest), nyquist).tolist()


def kernel_chart(state: State) -> Chart:
    design = state.grid_design
    kernel = design.kernel
    dx, dy = design.spacing
    rows, columns = kernel.shape
    # The centre weight of a high-pass is near 1, and would wash out all the rest. So the second largest sets the scale.
    sizes = np.sort(np.abs(kernel), axis=None)
    largest = float(sizes[-2:][0]) or 1.0
    seen = np.nonzero(np.abs(kernel) >= min(_FAINTEST_WEIGHT * largest, sizes[-1]))
    reach = 1 + max(rows // 2 - int(seen[0].min()), columns // 2 - int(seen[1].min()))
    view = state.display.zoom.get("kernel", ((-reach * dx, reach * dx), (-reach * dy, reach * dy)))
    spans = (-columns * dx / 2, columns * dx / 2), (-rows * dy / 2, rows * dy / 2)
    image = Image(kernel, *spans, "Weight", (-largest, largest), diverging=True)
    x, y = (Axis(with_unit(f"Lag along {'xy'[axis]}", design.units[axis]), view[axis]) for axis in (0, 1))
    return Chart(
        f"Kernel: {columns} × {rows} weights", "kernel", x, y, image=image, aspect=1.0, stretch=not _one_unit(design)
    )


def _one_unit(design: GridDesign) -> bool:
    return design.units[0] == design.units[1]


def _spectra(state: State, axis: FrequencyAxis) -> list[Mark]:
    """Before and after. Until the result's own is at hand, the input's times the response stands in."""
    values, design, results = state.source.grid.values, state.grid_design, state.results
    k, before = results.get("rings", (design.spacing, design.units), lambda: _spectrum(values, design))
    marks = [Mark("line", "before", *axis.curve(k, power_decibels(before)), "Input")]
    result = filtered_grid(state, design)
    after = result.values
    waiting = results.waits("rings after", design, slow=values.size > _LARGEST_LIVE)
    is_current = not result.stale and not waiting
    if is_current and after is not None and not np.isnan(after).all():
        power = results.get("rings after", design, lambda: _spectrum(after, design))[1]
    elif design.linear and _one_unit(design):
        gains = np.abs(design.response(k * np.cos(_RING_ANGLES), k * np.sin(_RING_ANGLES)))
        power = before * np.mean(gains**2, axis=0)
    else:
        return marks
    return [*marks, Mark("line", "after", *axis.curve(k, power_decibels(power)), "Filtered")]


def _spectrum(values: Floats, design: GridDesign) -> tuple[Floats, Floats]:
    if _one_unit(design):
        return radial_spectrum(values, design.spacing)
    kx, ky, power = grid_spectrum(values, design.spacing)
    k, across = (kx, ky) if spectrum_axis(design) == 0 else (ky, kx)
    along = power.sum(axis=spectrum_axis(design)) * (across[1] - across[0])
    # The negative side holds the Nyquist wavenumber too, so it is never empty.
    return -k[k < 0][::-1], 2 * along[k < 0][::-1]


def _gains_along_axes(state: State, axis: FrequencyAxis) -> list[Mark]:
    design = state.grid_design
    if not design.linear:
        return []
    spread = np.geomspace if axis.log else np.linspace
    k = spread(axis.low, axis.high, _CURVE_POINTS)
    zero = np.zeros(1)
    along = {"Response along x": (k, zero), "Response along y": (zero, k)}
    if not _one_unit(design):
        del along[f"Response along {'yx'[spectrum_axis(design)]}"]
    elif np.allclose(design.response(k, zero), design.response(zero, k), atol=_SAME_GAIN):
        along = {"Response": (k, zero)}

    def curve(of: GridDesign, name: str) -> tuple[Floats, Floats]:
        return axis.place(k), gain_values(of.response(*along[name]), state.display.scale)

    shapes: tuple[Shape, ...] = ("bold", "dashed")
    marks = [
        Mark(shape, "response", *curve(design, name), name, True) for shape, name in zip(shapes, along, strict=False)
    ]
    if isinstance(state.pinned, GridDesign) and state.pinned.linear:
        marks.insert(0, Mark("dashed", "pinned", *curve(state.pinned, next(iter(along))), pinned_name(state), True))
    return marks


def _plane_chart(state: State, title: str, group: str, image: Image, view: tuple[Span, Span]) -> Chart:
    design = state.grid_design
    x, y = (Axis(_wavenumber_label(design, axis), view[axis]) for axis in (0, 1))
    marks = [Mark("bold", "response", *_outline(design))]
    if isinstance(state.pinned, GridDesign):
        marks.append(Mark("dashed", "contrast", *_outline(state.pinned)))
    return Chart(title, group, x, y, marks, image=image, aspect=1.0, stretch=not _one_unit(design))


def _wavenumber_label(design: GridDesign, axis: int) -> str:
    unit = design.units[axis]
    name = "Frequency" if unit in SECONDS else f"k{'xy'[axis]}"
    return f"{name} ({frequency_unit(unit)})"


def _outline(design: GridDesign) -> tuple[Floats, Floats]:
    """Every cutoff and every edge of a fan as a line in the wavenumber plane, with NaN between lines."""
    nyquist = 0.5 / design.spacing[0], 0.5 / design.spacing[1]
    lines = [line for stage in design.active_stages for line in stage.edge_lines(nyquist)]
    points = np.concatenate([np.append(line, np.nan) for line in [np.zeros(0, complex), *lines]])
    return points.real, points.imag
