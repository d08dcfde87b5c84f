"""The chain of the channel on show: which stages it has, and where a new one goes."""

import dataclasses
from typing import Any

from ..data import are_alike
from ..stages import Blank, Keep, places_for
from .state._state import State

_REPAIRS = {"repair", "despike"}  # purposes of the stages that must come before any filter


def shown_places(state: State) -> list[int]:
    """The places in the design of the stages that the channel on show gets."""
    if state.is_grid:
        return list(range(len(state.design.stages)))
    return list(places_for(state.series_design.stages, state.display.channel))


def follow_channel(state: State) -> None:
    """Make the stage being edited one of the channel on show, if that has any."""
    places = shown_places(state)
    if places and state.selected not in places:
        state.selected = places[-1]
        state.drafts.pop("stage", None)


def channels_in_view(state: State) -> tuple[str, ...] | None:
    """What a repair that is made on the plot applies to. None stands for all channels."""
    if state.is_stacked or len(state.source.series.channels) == 1:
        return None
    return (state.display.channel,)


def channels_for_filter(state: State) -> tuple[str, ...] | None:
    """What a new filter applies to: all channels, unless they are known to measure different things."""
    series = state.source.series
    if are_alike(series) or not any(series.channel_units.values()):
        return None
    return channels_in_view(state)


def append_stage(state: State, stage: Any) -> None:
    """Add a stage after the others, but before any that must come last."""
    stages = _active(state)
    _insert(state, stages, stage, _end(stages))


def add_repair(state: State, repair: Any) -> None:
    """Add a Blank, Shift or Keep before the filters, which would smear what it mends.

    New spans join a Blank of the same channels, and a new Keep takes the place of the old.
    """
    stages = _active(state)
    for place, stage in enumerate(stages):
        if type(stage) is type(repair) and stage.channels == repair.channels and not stage.muted:
            if isinstance(repair, Blank):
                repair = dataclasses.replace(stage, spans=list(dict.fromkeys([*stage.spans, *repair.spans])))
            if isinstance(repair, Blank | Keep):
                return _insert(state, [*stages[:place], *stages[place + 1 :]], repair, place)
    if isinstance(repair, Blank):
        return _insert(state, stages, repair, 0)
    own = places_for(stages, state.display.channel)
    later = (place for place in own if stages[place].changes_axis or _REPAIRS.isdisjoint(stages[place].purposes[:1]))
    return _insert(state, stages, repair, min(next(later, len(stages)), _end(stages)))


def _active(state: State) -> list[Any]:
    """The stages, less the muted smoother that clean data opens on."""
    return [] if state.is_idle else list(state.design.stages)


def _end(stages: list[Any]) -> int:
    return next((place for place, stage in enumerate(stages) if getattr(stage, "comes_last", False)), len(stages))


def _insert(state: State, stages: list[Any], stage: Any, place: int) -> None:
    state.change_stages([*stages[:place], stage, *stages[place:]], place)
