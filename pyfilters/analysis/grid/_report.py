"""What a grid design does, measured, and a paragraph that says so."""

import numpy as np

from ..._units import METRES, NYQUIST, format_frequency, format_number
from ...design import GridDesign, GridReport
from ...stages.grid import ENDLESS, GridStage
from .._methods import citations

_RADII = np.geomspace(1e-7, 1, 2000)  # as shares of the way to the Nyquist wavenumbers
_SIDE = np.linspace(-0.5, 0.5, 61)  # where rays meet one side of the wavenumber plane, in cycles per node
_COARSE_STEP = 20  # radii: enough to choose the ray with the greatest gain
_BORDERS = {
    "auto": (
        "The plane through the outermost nodes was removed and treated apart, and the borders were extended by linear "
        "prediction, within any bound that the data rest on."
    ),
    "predict": "A regional plane was removed and restored, and the borders were extended by linear prediction.",
    "mirror": "A regional plane was removed and restored, and the borders were extended by mirroring.",
    "odd": "The borders were extended by point reflection.",
    "hold": "A regional plane was removed and restored, and the borders were extended with their last values.",
    "zero": "The grid was taken to be zero beyond its borders.",
    "periodic": "The grid was taken to repeat beyond its borders.",
    "drop": "Nodes from which the kernel reaches past a border were left blank.",
}


def build_grid_report(design: GridDesign) -> GridReport:
    """Quick enough for every move of a slider: it measures the response and never builds the kernel."""
    if not all(isinstance(stage, GridStage) for stage in design.active_stages):
        return _report_without_kernel(design)
    cutoffs = _gains_at_cutoffs(design)
    kernel, borders = _kernel_and_borders(design)
    figures = (
        *((f"Gain at {where}", gain) for where, gain in cutoffs),
        ("Gain on a plane", _gain(design, 0, 0)),
        ("Kernel", kernel),
        ("Borders affect", borders),
        ("Spacing", _spacing(design)),
        ("Shift", "none (zero phase)"),
    )
    gains = "No filter"
    if cutoffs:
        gains = "Gain " + ", ".join(f"{gain} at {where}" for where, gain in cutoffs[:2])
    return GridReport(f"{gains} · kernel {kernel} · borders affect {borders}", figures, _methods(design, kernel))


def _report_without_kernel(design: GridDesign) -> GridReport:
    """For a design with a continuation, a derivative, a reduction to the pole or a fan."""
    summary = ", then ".join(stage.describe(design.unit) for stage in design.active_stages)
    summary = summary[0].upper() + summary[1:]
    figures = []
    if design.linear:
        greatest = _greatest_gain(design)
        summary += f" · greatest gain {greatest}"
        figures += [(f"Gain at {where}", gain) for where, gain in _gains_at_cutoffs(design)]
        figures += [("Greatest gain", greatest), ("Gain on a level", _gain(design, 0, 0))]
    if not design.keeps_quantity:
        figures.append(("Unit of the result", design.result_unit("input")))
    figures += [("Borders affect", "the whole grid, less and less inwards"), ("Spacing", _spacing(design))]
    return GridReport(summary, tuple(figures), _methods(design, ""))


def _gain(design: GridDesign, kx: float, ky: float) -> str:
    gain = design.response(kx, ky)
    if np.iscomplexobj(gain):
        gain = np.abs(gain)
    return format_number(float(np.round(gain, 6)) + 0.0, 4)


def _greatest_gain(design: GridDesign) -> str:
    """The greatest size of the response along rays through half the plane, with its wavelength if it has one."""
    u = np.concatenate([_SIDE, np.full_like(_SIDE, 0.5), np.full_like(_SIDE, -0.5)])
    v = np.concatenate([np.full_like(_SIDE, 0.5), np.abs(_SIDE), np.abs(_SIDE)])
    kx, ky = u / design.spacing[0], v / design.spacing[1]
    coarse = _RADII[::-_COARSE_STEP, None]
    ray = np.abs(design.response(coarse * kx, coarse * ky)).max(axis=0).argmax()
    gains = np.abs(design.response(_RADII * kx[ray], _RADII * ky[ray]))
    greatest = max(float(gains.max()), float(abs(design.response(0, 0))))
    text = format_number(greatest, 4)
    if np.isclose(gains[0], greatest, rtol=0.01) or design.units[0] != design.units[1]:
        return text
    wavelength = 1 / (_RADII[gains.argmax()] * np.hypot(kx[ray], ky[ray]))
    return f"{text}, at a wavelength of {format_number(wavelength, 3)} {design.units[0] or 'units'}"


def _gains_at_cutoffs(design: GridDesign) -> list[tuple[str, str]]:
    """The whole chain's gain at each stage's cutoffs."""
    gains = []
    for stage in design.active_stages:
        points = stage.cutoff_points()
        along_both = any(ky for _, ky in points)
        for kx, ky in points:
            if kx * design.spacing[0] > NYQUIST:  # the low-pass of a short downward continuation lies beyond the grid
                continue
            axis = 0 if kx else 1
            where = format_frequency(kx or ky, design.units[axis], 4)
            if along_both:
                where += f" along {'xy'[axis]}"
            gains.append((where, _gain(design, kx, ky)))
    return gains


def _kernel_and_borders(design: GridDesign) -> tuple[str, str]:
    across, down = design.reach
    if max(across, down) >= ENDLESS:
        return f"over {2 * ENDLESS:,} nodes wide", "the whole grid"
    borders = f"{across:,} nodes" if across == down else f"{across:,} columns and {down:,} rows"
    return f"{2 * across + 1:,} × {2 * down + 1:,} nodes", borders


def _spacing(design: GridDesign) -> str:
    x, y = (f"{format_number(step)} {unit or 'units'}" for step, unit in zip(design.spacing, design.units, strict=True))
    return x if x == y else f"{x} along x and {y} along y"


def _methods(design: GridDesign, kernel: str) -> str:
    from ... import __version__

    stages = design.active_stages
    if not stages:
        return "The grid was not filtered."
    filters = ", then ".join(stage.describe(design.unit) for stage in stages)
    route = "in the wavenumber domain"
    if design.route == "convolution" and kernel:
        route = f"by convolution with a kernel of {kernel}"
    sentences = [
        f"The grid (spacing {_spacing(design)}) was filtered {route} with {filters}.",
        _BORDERS[design.edges],
        "Any blank nodes were filled with a minimum-curvature surface for the filtering, and blanked again after it.",
    ]
    if design.sphere and design.unit in METRES:
        sentences.append("If the grid was of longitude and latitude, distances were taken on the sphere.")
    sentences.append(f"Filtering was done with pyfilters {__version__}.")
    return "\n\n".join([" ".join(sentences), *citations(stages)])
