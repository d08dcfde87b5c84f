"""Whose response is drawn: that of the chain of the channel on show, or if it has none, of the stage being edited."""

import dataclasses

from ...design import Design
from .._looks import Colour
from ._filtered import shown_design
from ._state import State


def responding(state: State) -> Design | None:
    """The design whose response is drawn, if there is one."""
    design = state.series_design
    if shown_design(state).has_response:
        return shown_design(state)
    return state.results.get("responding", (design, state.selected), lambda: design.response_of(state.selected))


def compared(state: State) -> list[tuple[Design, Colour, str]]:
    """Each design to draw, with its colour and name. The current one is last, so that it lies on top."""
    design = responding(state)
    if design is None:
        return []
    name = "Response" if design is shown_design(state) else f"Response of stage {state.selected + 1}"
    current: tuple[Design, Colour, str] = (design, "response", name)
    pinned = state.pinned.for_channel(state.display.channel) if isinstance(state.pinned, Design) else None
    if pinned is not None and pinned.has_response:
        return [(pinned, "pinned", "Pinned"), current]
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
    if state.stage.muted:
        return f"This chain has no single response, and {stage} is muted."
    return f"No response is drawn for {stage}: what it does depends on the data."
