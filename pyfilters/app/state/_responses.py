"""Whose response is drawn: that of the chain of the channel on show, or if it has none, of the stage being edited."""

import dataclasses

from ..._errors import FilterError
from ...design import Design, runner_of
from ...filtering import keeps_own_rate
from ...stages import own_stride, places_for
from .._looks import Colour
from ._filtered import shown_design, shown_values
from ._state import State


def responding(state: State) -> Design | None:
    """The design whose response is drawn, if there is one."""
    design: Design | None = shown_design(state)
    if not shown_design(state).has_response:
        whole, place = state.series_design, state.selected
        if place not in places_for(whole.stages, state.display.channel):
            return None
        design = state.results.get("responding", (whole, place), lambda: whole.response_of(place))
    return design and at_own_rate(state, design)


def at_own_rate(state: State, design: Design) -> Design:
    """The design as the channel on show gets it: made anew, if that has a value in only every n-th row."""
    stride = state.results.get("stride", state.display.channel, lambda: own_stride(shown_values(state)))
    sparse = stride > 1 and keeps_own_rate(stride, runner_of(shown_design(state)))
    if not sparse or design.real_time or not state.source.series.regular:
        return design
    try:
        return state.results.get(
            "own rate", (design, stride), lambda: dataclasses.replace(design, fs=design.fs / stride)
        )
    except FilterError:  # it is then filtered at the table's rate
        return design


def compared(state: State) -> list[tuple[Design, Colour, str]]:
    """Each design to draw, with its colour and name. The current one is last, so that it lies on top."""
    design = responding(state)
    if design is None:
        return []
    name = "Response" if shown_design(state).has_response else f"Response of stage {state.selected + 1}"
    current: tuple[Design, Colour, str] = (design, "response", name)
    pinned = state.pinned.for_channel(state.display.channel) if isinstance(state.pinned, Design) else None
    if pinned is not None and pinned.has_response:
        return [(at_own_rate(state, pinned), "pinned", "Pinned"), current]
    if design.precision is not None:
        exact = state.results.get("unrounded", design, lambda: dataclasses.replace(design, precision=None))
        return [(exact, "pinned", "Not rounded"), current]
    return [current]


def response_remark(state: State) -> str:
    """What to say of a chain that has no single response; nothing if it has one."""
    if shown_design(state).has_response:
        return ""
    stage = f"stage {state.selected + 1} ({state.stage.title})"
    if responding(state) is not None:
        if len(state.design.stages) == 1:
            return f"The response drawn is that of the filter within {stage}."
        return f"This chain has no single response. The one drawn is that of {stage} alone."
    if state.selected not in places_for(state.series_design.stages, state.display.channel):
        return f"This chain has no single response, and {stage} is for other channels."
    if state.stage.muted:
        return f"This chain has no single response, and {stage} is muted."
    return f"No response is drawn for {stage}: what it does depends on the data."
