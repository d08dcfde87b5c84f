"""What a design did to the grid, measured on all of its nodes and said in the data's own unit."""

from collections.abc import Iterable

import numpy as np

from ..._units import format_number
from ...analysis import amounts, band_phrase, removal, spell_frequency, spell_span
from ...design import GridDesign
from ...stages import BAND_NAMES
from ...stages.grid import BaseGridStage, Continuation, Fan, GridStage, TanhBox, VelocityFan
from ..state._filtered_grid import filtered_grid
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node

_LARGEST_LIVE = 300_000  # nodes; a larger grid is measured once the controls are still
_ALIASING = "The fan goes by the dip from trace to trace, so it can miss an event that is aliased, or catch a fast one."


def grid_headline(state: State) -> list[Node]:
    """The lines above the plots: a "headline" note on what happened to the data, then the design's figures."""
    design, grid = state.grid_design, state.source.grid
    as_period = state.display.as_period
    lines = [nodes.note(_effect(state), "headline")]
    if design.active_stages:
        figures = [state.results.get("grid summary", (design, as_period), lambda: _summary(design, as_period))]
        if any(isinstance(stage, VelocityFan) for stage in design.active_stages):
            figures.append(_ALIASING)
        lines.append(figures_fold(figures))
    if design.units[0] and grid.units[0] is None:
        assumed = f"{format_number(design.spacing[0])} {design.units[0]}"
        doubt = f"The data name no unit, so the nodes are taken to be {assumed} apart, in the filter's unit."
        lines.append(
            nodes.note(f"{doubt} If that is wrong, give the unit under Check how the file was read.", "warning")
        )
    return lines


def figures_fold(lines: Iterable[str]) -> Node:
    """The filter's own figures, for those who ask."""
    notes = [nodes.note(line, "muted") for line in lines]
    return nodes.fold("figures", "Details", "The filter's gain and size, and how far the ends reach", notes)


def _summary(design: GridDesign, as_period: bool) -> str:
    """The report gives gains at wavenumbers, which say little to someone who types wavelengths."""
    report = design.report()
    figures = dict(report.figures)
    if as_period and "Kernel" in figures:
        return f"Kernel {figures['Kernel']} · borders affect {figures['Borders affect']}"
    return report.summary


def _effect(state: State) -> str:
    design, grid, results = state.grid_design, state.source.grid, state.results
    as_period = state.display.as_period
    inputs = (design, as_period)
    if not design.active_stages:
        return "No filter is on, so the grid is unchanged."
    if results.moving and results.waits("grid effect", inputs, slow=grid.values.size > _LARGEST_LIVE):
        return results.last("grid effect") or "Measuring what the filter does…"
    result = filtered_grid(state, design)
    after = result.values
    if after is None or not result.whole:
        return "Measuring what the filter does…" if results.unfinished else "The filter was not applied."

    def measure() -> str:
        if not np.isfinite(after).any():
            return "No values are left."
        stages = design.active_stages
        name = _name(stages[0], design, as_period) if len(stages) == 1 else f"The {len(stages)} stages"
        unit = design.result_unit(grid.value_unit)
        if design.keeps_quantity:
            moves = not all(isinstance(stage, GridStage | Continuation | Fan | VelocityFan) for stage in stages)
            return f"{name} {removal(grid.values, after, unit, shifted=moves)}."
        return f"{name}: the result runs from {amounts(np.nanmin(after), np.nanmax(after), unit, 3)}."

    return results.get("grid effect", inputs, measure)


def _name(stage: BaseGridStage, design: GridDesign, as_period: bool) -> str:
    """What was asked for. How much of it went is left to the figure that follows."""
    x_unit, y_unit = (unit or "units" for unit in design.units)
    if isinstance(stage, TanhBox):
        return f"A box {BAND_NAMES[stage.band]}"
    if isinstance(stage, GridStage):
        band, cutoffs = stage.band_and_cutoffs()
        edges = [spell_frequency(cutoff, design.units[0], 3, as_period) for cutoff in cutoffs]
        return f"A {band_phrase(band, edges, as_period)}"
    if isinstance(stage, Continuation):
        way = "upward" if stage.height >= 0 else "downward"
        return f"Continuing {spell_span(abs(stage.height), design.units[0], 3)} {way}"
    if isinstance(stage, Fan):
        return f"A fan within {format_number(stage.spread)}° of azimuth {format_number(stage.azimuth)}°"
    if isinstance(stage, VelocityFan):
        span = "below" if stage.slowest is None else f"from {format_number(stage.slowest)} to"
        return f"A fan {span} {format_number(stage.velocity)} {x_unit}/{y_unit}"
    return stage.title
