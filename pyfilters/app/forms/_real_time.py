"""The switch for real time, and while it is on: the price, the arithmetic, and the stages that cannot run."""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np

from ..._errors import FilterError
from ..._units import format_number
from ...design import FULL_SCALE, Design, Substitute, lag_text, sample_bits, substitutes, with_less_lag
from ...filtering.live import full_scale_for
from ...stages import ExponentialAverage, SeriesStage, Stage
from ..state._filtered import LONG_RECORD, filtered, shown_design, shown_values
from ..state._state import State
from . import _nodes as nodes
from ._editor import Editor
from ._nodes import Node

_ARITHMETIC = {"": "Floating point", "16": "Q15 (16-bit fixed point)", "32": "Q31 (32-bit fixed point)"}


def real_time_switch(state: State) -> list[Node]:
    if state.is_grid:
        return []
    help = "Use past samples only, as a live system or a microcontroller must, and see the lag that this costs"
    return [nodes.flag("real-time", "Real time", help, state.work.real_time, partial(switch_real_time, state))]


def switch_real_time(state: State, on: bool) -> None:
    """Fixed point belongs to the switch, so turning that off brings back the rounding that there was before."""
    design = state.work.design
    if not on and isinstance(design, Design) and design.full_scale is not None:
        before = next((work.design for work in reversed(state.history.past) if not work.real_time), None)
        design = dataclasses.replace(design, precision=getattr(before, "precision", None), full_scale=None)
    state.change_work(real_time=bool(on), design=design)
    state.drafts.pop("arithmetic", None)


def real_time_form(state: State) -> list[Node]:
    if state.is_grid or not state.work.real_time:
        return []
    edited = state.design
    assert isinstance(edited, Design)
    form = [node for each in substitutes(edited) for node in _stand_in(state, each)]
    if any(not stage.muted for stage in shown_design(state).stages):
        form += [*_price(state), *_arithmetic(state, edited), *_as_they_come(state, edited)]
    return [nodes.group("real-time-price", "stack", form)] if form else []


def stage_notes(state: State) -> list[Node]:
    """The advice on the stage being edited, and for an exponential average the number that it is known by in code."""
    stage = state.stage
    if isinstance(stage, Stage) and state.series_design.stages[state.selected].trailing:  # advice assumes no lag
        return [nodes.note("In real time these weights end at the newest sample, so the result is late.", "muted")]
    advice = nodes.note(stage.advice, "muted")
    if not isinstance(stage, ExponentialAverage):
        return [advice]
    alpha = format_number(stage.alpha(state.series_design.fs), 4)
    return [nodes.note(f"α = {alpha}, in y += α (x − y)", "strong"), advice]


def _stand_in(state: State, substitute: Substitute) -> list[Node]:
    """The warning goes above the plots, where it cannot be scrolled out of sight."""
    if substitute.stage is None:
        state.results.warnings.append(f"{substitute.problem} It is not applied. {substitute.remedy}")
        return []
    state.results.warnings.append(f"{substitute.problem} {substitute.remedy} That runs in its place.")
    label = f"Edit the substitute for stage {substitute.place + 1}"
    adopt = partial(_put, state, substitute.place, substitute.stage)
    return [nodes.button(f"substitute.{substitute.place}", label, "Make it the design's own stage", adopt, look="link")]


def _price(state: State) -> list[Node]:
    from ...export import live_cost, uno_doubt  # the page starts without it

    design = shown_design(state)
    try:
        cost = state.results.get("cost", design, partial(live_cost, design), quietly=True)
    except FilterError:  # running it fails too, and the reason is given above the plots
        return []
    form = [nodes.note(f"Lag {lag_text(design)}; {cost}.", "strong"), *_less_lag(state)]
    return [*form, nodes.note(uno_doubt(cost), "warning")] if uno_doubt(cost) else form


def _less_lag(state: State) -> list[Node]:
    other = with_less_lag(state.stage, state.series_design.fs)
    if other is None or other.muted:
        return []
    help = "Weights lag by half their length. A recursive filter at the same frequencies needs far less lag and memory."
    swap = partial(_put, state, state.selected, other)
    return [nodes.button("less-lag", f"Use a {other.title} for less lag", help, swap, look="link")]


def _put(state: State, place: int, stage: SeriesStage) -> None:
    """The switch makes a stage trail, so that switching it off can undo that."""
    stages: list[Any] = list(state.design.stages)
    stages[place] = dataclasses.replace(stage, trailing=False)
    state.change_stages(stages, place)


def _arithmetic(state: State, edited: Design) -> list[Node]:
    bits = sample_bits(state.series_design)
    help = "In fixed point the plots and the download are what the exported C gives, bit for bit"
    chooser = nodes.select(
        "arithmetic", "Arithmetic", help, str(bits or ""), _ARITHMETIC, lambda key: use_words(state, int(key or 0))
    )
    if bits is None:
        return [chooser]

    def apply(changes: dict[str, Any]) -> None:
        state.change_design(state.altered(**changes), typed=True)

    required = dataclasses.replace(FULL_SCALE, optional=False)
    form = [chooser, *Editor(state, "arithmetic", [required], {required.name: edited.full_scale}, apply).fields()]
    return [*form, nodes.note(_rounding_error(state, bits), "muted")]


def use_words(state: State, bits: int) -> None:
    """Run in fixed point of so many bits, at a full scale that holds the ticked channels; or with 0, in floating."""
    if not bits:
        state.change_design(state.altered(precision=None, full_scale=None))
        return
    channels = [state.source.series.channels[name] for name in state.channels]
    largest = max((np.abs(values[np.isfinite(values)]).max(initial=0) for values in channels), default=0)
    state.change_design(state.altered(precision=bits, full_scale=full_scale_for(largest)))


def _rounding_error(state: State, bits: int) -> str:
    """What fixed point does to the channel on show."""
    design, series, channel = state.series_design, state.source.series, state.display.channel
    assert design.full_scale is not None
    words = f"One count is {format_number(math.ldexp(design.full_scale, 1 - bits), 3)}."
    slow = state.results.moving or shown_values(state).size > LONG_RECORD
    if state.results.waits("rounding error", (design, channel), slow=slow):
        return words
    result = filtered(state, state.series_design)
    rounded = result.values
    if rounded is None or result.stale or not result.whole:
        return words

    def largest_error() -> float:
        exact = dataclasses.replace(design, precision=None).apply_series(series, [channel])[channel]
        return float(np.nan_to_num(np.abs(rounded - exact)).max())

    error = state.results.get("rounding error", (design, channel), largest_error, quietly=True)
    return f"{words} On this channel the result is within {format_number(error, 3)} of floating point."


def _as_they_come(state: State, edited: Design) -> list[Node]:
    """What the switch changes besides the stages."""
    has_gaps = state.results.get("has gaps", state.display.channel, lambda: bool(np.isnan(shown_values(state)).any()))
    remarks = {
        "Uneven samples are taken as they come, and not resampled.": not state.source.series.regular,
        "Missing samples are skipped.": has_gaps,
        "The record starts from its first value, whatever Ends says.": edited.edges != state.series_design.edges,
    }
    text = " ".join(remark for remark, applies in remarks.items() if applies)
    return [nodes.note(text, "muted")] if text else []
