"""Which channels the stage being edited applies to."""

import dataclasses
from collections.abc import Collection
from functools import partial
from typing import Any

from ..._errors import FilterError
from ...stages import Aggregate
from ..state._state import MOST_DRAWN, Draft, State
from . import _nodes as nodes
from ._editor import choice_names
from ._nodes import Node

_HELP = "The channels that get this stage. The others pass it unchanged."


def applies_to_form(state: State) -> list[Node]:
    if state.is_grid or len(state.source.series.channels) == 1:
        return []
    stage, shown = state.stage, state.display.channel
    if stage.changes_axis and stage.channels is None:  # one table has one column of times
        return [_own_statistic(state, stage)] if isinstance(stage, Aggregate) else []
    names = list(state.source.series.channels)
    options = {"all": "All channels", "shown": f"Only {shown}"}
    chosen = "all" if stage.channels is None else "shown" if stage.channels == (shown,) else "several"
    if len(names) <= MOST_DRAWN or chosen == "several":
        options["several"] = f"{len(stage.channels)} channels" if chosen == "several" else "Several…"
    ticking = state.display.several_channels and len(names) <= MOST_DRAWN

    def choose(choice: str) -> None:
        state.display.several_channels = choice == "several"
        if choice != "several":
            _apply_to(state, None if choice == "all" else [shown])

    form = [nodes.select("applies-to", "Applies to", _HELP, "several" if ticking else chosen, options, choose)]
    if ticking or (chosen == "several" and len(names) <= MOST_DRAWN):
        own = set(stage.channels or names)

        def toggle(name: str, on: bool) -> None:
            _apply_to(state, [each for each in names if (on if each == name else each in own)])

        boxes = [
            nodes.flag(f"applies.{at}", name, f"Apply this stage to {name}", name in own, partial(toggle, name))
            for at, name in enumerate(names)
        ]
        ticks = nodes.group("applies-boxes", "checks", boxes)
        form.append(ticks if ticking else nodes.fold("applies-which", "Which channels", _HELP, [ticks]))
    return form


def _apply_to(state: State, channels: Collection[str] | None) -> None:
    stages: list[Any] = list(state.design.stages)
    place = state.selected
    try:
        if channels is not None and not channels:
            raise FilterError("A stage needs a channel. To switch it off, untick “On”.")
        muted = stages[place].muted and not state.is_idle
        stages[place] = dataclasses.replace(stages[place], channels=channels, muted=muted)
        state.change_stages(stages, place)
    except FilterError as error:
        state.drafts["stage"] = Draft(error=FilterError(str(error)))
        return
    if channels and state.display.channel not in channels:
        state.display.channel = next(iter(channels))


def _own_statistic(state: State, stage: Aggregate) -> Node:
    """Rain is summed where a level is averaged, so one channel may have an Aggregate of its own."""
    shown = state.display.channel
    statistics = choice_names(stage.parameters()[1].choices)

    def choose(statistic: str) -> None:
        if statistic:
            own = dataclasses.replace(stage, statistic=statistic, channels=[shown])
            state.change_stages([*state.design.stages, own], len(state.design.stages))

    help = f"Give {shown} another statistic than the rest, such as the sum for rain"
    return nodes.select("own-statistic", "This channel", help, "", {"": "As the others"} | statistics, choose)
