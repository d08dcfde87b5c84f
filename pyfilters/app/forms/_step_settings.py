"""The settings of steps as the page offers them for the channel on show."""

import dataclasses
from typing import Any

from ...design import Design
from ...stages import Baseline, Parameter
from ...stages.steps import BaselineRemover
from .._chain import shown_places
from .._places import period_length
from ..state._filtered import filter_channel
from ..state._state import State

_IN_DATA_UNIT = ("below", "above", "leap", "floor", "size")
_STIFFNESS_DECADES = 8  # that the slider spans, down from a curve that bends over a tenth of the record


def in_data_units(parameter: Parameter, state: State) -> Parameter:
    """A level or a size with the unit that the stage is given, and a period with the choices that suit the rate."""
    design = state.series_design
    if parameter.kind == "period":
        suited = [each for each in parameter.choices if period_length(each, design.unit) * design.fs > 1]
        return dataclasses.replace(parameter, choices=tuple(suited))
    if parameter.name not in _IN_DATA_UNIT or parameter.unit:
        return parameter
    unit = state.source.series.channel_units.get(state.display.channel, "")
    for stage in _earlier(state):
        unit = stage.result_unit(unit, design.unit)
    return dataclasses.replace(parameter, unit=unit)


def box_looks(state: State) -> dict[str, dict[str, Any]]:
    """What some boxes of the stage being edited show beside their value, by the name of their setting."""
    stage = state.stage
    if stage.type == "reject":
        return {parameter.name: {"placeholder": "no rule"} for parameter in stage.parameters()}
    if not isinstance(stage, Baseline):
        return {}
    stiffness = stage.stiffness or _chosen_stiffness(state, stage)
    high = max((state.source.series.time.size / 10) ** 4, stiffness, 100.0)
    low = max(min(high / 10**_STIFFNESS_DECADES, stiffness), 1.0)
    slider = {"low": low, "high": high, "log": True, "value": stiffness}
    return {
        "stiffness": {"slider": slider, "placeholder": f"auto: {stiffness:.0e}".replace("e+0", "e").replace("+", "")}
    }


def _earlier(state: State) -> list[Any]:
    """The stages that run on the channel on show before the one being edited."""
    stages = state.series_design.stages
    return [stages[place] for place in shown_places(state) if place < state.selected and not stages[place].muted]


def _chosen_stiffness(state: State, stage: Baseline) -> float:
    series, channel = state.source.series, state.display.channel
    earlier: Design = dataclasses.replace(state.series_design, stages=_earlier(state))

    def choose() -> float:
        values = filter_channel(earlier, series, channel).values
        assert values is not None
        return BaselineRemover(None, stage.peaks == "down").stiffness_for(values)

    return state.results.get("stiffness", (earlier, channel, stage.peaks), choose, quietly=True)
