"""Cutoffs and transition widths as lines to drag along a frequency axis."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..._errors import FilterError
from ...stages import as_tuple
from .._chain import shown_places
from .._dial import Dial, spectrum_axis
from .._transition import WIDTH_OF, share_of_width
from ..state._defaults import band_and_cutoffs, retuned, with_following_width
from ..state._state import State
from ._chart import Handle, Mark
from ._frequency_axis import FrequencyAxis


def cutoff_handles(state: State, axis: FrequencyAxis) -> tuple[list[Mark], dict[str, Handle]]:
    """The lines of the stage being edited."""
    handles = {}
    for name, (frequency, change) in _lines(state):
        if axis.low < frequency <= axis.high:
            move = partial(_move, state, state.stage, axis, change)
            handles[name] = Handle(float(axis.place(frequency)), None, move)
    widths = [handle.x for name, handle in handles.items() if name.startswith("width")]
    cutoffs = [handle.x for name, handle in handles.items() if not name.startswith("width")]
    legend = "Cutoff: drag it" if cutoffs else ""
    marks = [Mark("faint-rule", "guide", widths, widths), Mark("rule", "guide", cutoffs, cutoffs, legend)]
    return marks, handles


def to_pixel(value: float, pixel: float) -> float:
    """Rounded to the digits that a pointer can choose."""
    return round(value, -math.floor(math.log10(pixel))) if pixel > 0 else value


def _lines(state: State) -> Iterator[tuple[str, tuple[float, Any]]]:
    """Each line's name, its frequency, and what makes the stage for a new frequency. Cutoffs come before widths."""
    stage = state.stage
    if state.selected not in shown_places(state) or "custom" in stage.purposes:
        return
    if stage.muted and not state.is_idle:
        return
    settings = {parameter.name for parameter in stage.parameters()}
    declared = [name for name in WIDTH_OF if name in settings and getattr(stage, name) is not None]
    if state.is_grid and declared and len(set(state.grid_design.units)) > 1:  # the other axis is in another unit
        declared = [name for name in declared if not name.endswith(f"_{'yx'[spectrum_axis(state.grid_design)]}")]
    elif not declared:  # a running mean, say: its length follows from the cutoff
        band, cutoffs = band_and_cutoffs(stage, state.design)
        if cutoffs:
            yield "cutoff", (cutoffs[0], partial(_retuned_to, state, band))
    for name in declared:
        for index, cutoff in enumerate(as_tuple(getattr(stage, name))):
            yield f"{name} {index}", (cutoff, partial(_with_cutoff, state, name, index))
    for name in declared:
        cutoffs = as_tuple(getattr(stage, name))
        widths = as_tuple(getattr(stage, WIDTH_OF[name], None), len(cutoffs))
        share = share_of_width(name)
        for index, width in enumerate(widths):
            for side in (-share, share):
                change = partial(_with_width, state, name, index, side)
                yield f"width {name} {index} {side}", (cutoffs[index] + side * width, change)


def _retuned_to(state: State, band: str, frequency: float, pixel: float) -> Any:
    return retuned(state.stage, band, (to_pixel(frequency, pixel),), state.design, state.source.data)


def _with_cutoff(state: State, name: str, index: int, frequency: float, pixel: float) -> Any:
    cutoffs = list(as_tuple(getattr(state.stage, name)))
    if state.display.as_period:
        factor = Dial.of(state).suited_to(frequency).period_factor
        cutoffs[index] = factor / to_pixel(factor / frequency, factor * pixel / frequency**2)
    else:
        cutoffs[index] = to_pixel(frequency, pixel)
    if cutoffs != sorted(cutoffs):
        return state.stage  # one edge does not pass another
    moved = dataclasses.replace(state.stage, **{name: cutoffs})
    if state.own_width:
        return moved
    return with_following_width(state.stage, moved, state.design, state.source.data)


def _with_width(state: State, name: str, index: int, side: float, frequency: float, pixel: float) -> Any:
    state.own_width = True
    stage = state.stage
    cutoffs = as_tuple(getattr(stage, name))
    widths = list(as_tuple(getattr(stage, WIDTH_OF[name]), len(cutoffs)))
    widths[index] = to_pixel(max((frequency - cutoffs[index]) / side, pixel), pixel)
    new_width = widths[index] if name == "frequencies" else widths  # all of a notch's lines share one width
    return dataclasses.replace(stage, **{WIDTH_OF[name]: new_width})


def _move(state: State, stage: Any, axis: FrequencyAxis, change: Any, x: float, _: float, pixel: float) -> None:
    if type(state.stage) is not type(stage):  # the line is left over from a plot that could not be redrawn
        return
    frequency = float(axis.place(x))
    # Past what the stage allows, the line simply stops.
    with contextlib.suppress(FilterError, ZeroDivisionError):
        state.change_stage(change(frequency, abs(float(axis.place(x + pixel)) - frequency)))
