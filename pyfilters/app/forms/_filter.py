"""The second step: the chain of stages, the helpers that build one, and the settings of the whole design."""

import dataclasses
from functools import partial
from typing import Any

from ...analysis import speaks_in_periods
from ...design import GridDesign
from ...stages import Parameter, Stage, Tanh, declared_parameters, named_channels
from .._chain import append_stage, channels_for_filter, shown_places
from .._titles import stage_title
from ..state._channels import in_a_sentence
from ..state._defaults import first_design, suggested
from ..state._filtered import shown_design
from ..state._state import State
from . import _nodes as nodes
from ._at_rest import at_rest
from ._editor import Editor, settings_of
from ._find_hum import notch_hum
from ._nodes import Node
from ._plot_tools import runs_in_time
from ._real_time import real_time_form, real_time_switch
from ._stage import stage_form

_MOST_NAMED = 2  # channels in a sentence
_FIRST_BITS = 12  # when fixed point is chosen: few enough for the rounding to show
_IDLE = "Moving a control switches it on."
_UNSTABLE = "This filter is unstable, so it is shown but not applied. The reason is above the plots."
_BITS = Parameter(
    name="precision", label="Bits", kind="integer", minimum=2, maximum=32, help="Fixed-point bits, the sign included."
)


def filter_form(state: State) -> list[Node]:
    places = shown_places(state)
    stages = [state.design.stages[place] for place in places]
    form = [nodes.group("chain-tools", "toolbar", _tools(state))]
    if state.is_idle:
        switch = nodes.flag("on.0", "On", "Tick to apply this filter", False, partial(_switch, state, 0))
        form.append(nodes.group("idle", "line", [switch, nodes.note(_IDLE, "muted")]))
    elif len(state.design.stages) > 1 or any(stage.muted for stage in stages) or _has_repair(stages):
        form.append(nodes.group("chain", "stack chain", [_stage_line(state, places, at) for at in range(len(places))]))
    form += _other_chains(state, places)
    if state.is_grid and state.source.grid.geographic:
        form += _wavelength_unit(state)
    if stages:
        form += stage_form(state)
    elif not state.design.stages:
        form.append(nodes.note("There is no stage, so the data passes unchanged.", "muted"))
    if not state.is_grid and not shown_design(state).stable:
        form.append(nodes.note(_UNSTABLE, "warning"))
    if runs_in_time(state) or state.work.real_time:
        form += [*real_time_switch(state), *real_time_form(state)]
    return [*form, *at_rest(state, "design", _design_settings)]


def _has_repair(stages: list[Any]) -> bool:
    """Whether there is a repair, which needs its line to be switched off or removed even when it stands alone."""
    return any("repair" in stage.purposes for stage in stages)


def _other_chains(state: State, places: list[int]) -> list[Node]:
    """Says whose chain is listed, where channels differ."""
    if len(places) == len(state.design.stages):
        return []
    shown = in_a_sentence(state.display.channel)
    hidden = [stage for place, stage in enumerate(state.series_design.stages) if place not in places]
    others = [name for name in named_channels(hidden) if name != state.display.channel]
    text = f"This is the chain of {shown}." if places else f"No stage applies to {shown}, so it is left as it is."
    if others:
        names = " and ".join(others) if len(others) <= _MOST_NAMED else f"{len(others):,} other channels"
        text += f" {names} {'has its' if len(others) == 1 else 'have their'} own."
    return [nodes.note(text, "muted")]


def _stage_line(state: State, places: list[int], at: int) -> Node:
    """The line of the stage at ``places[at]``. It moves among those of the channel on show."""
    index, above, below = places[at], places[max(at - 1, 0)], places[min(at + 1, len(places) - 1)]
    stage = state.design.stages[index]
    title = f"{index + 1}. {stage_title(state, stage)}"
    name = f"stage {index + 1}"

    def tool(key: str, label: str, icon: str, action: Any, disabled: bool = False) -> Node:
        return nodes.button(f"{key}.{index}", label, label, action, icon=icon, look="quiet", disabled=disabled)

    look = "chosen" if index == state.selected else "item"
    line = [
        nodes.button(f"edit.{index}", title, f"Edit {title}", partial(_select, state, index), look=look),
        nodes.flag(f"on.{index}", "On", f"Untick to mute {name}", not stage.muted, partial(_switch, state, index)),
        tool("up", f"Move {name} up", "↑", partial(_move, state, index, above), index == above),
        tool("down", f"Move {name} down", "↓", partial(_move, state, index, below), index == below),
        tool("remove", f"Remove {name}", "×", partial(_remove, state, index)),
    ]
    return nodes.group(f"stage-{index}", "line stage", line)


def _tools(state: State) -> list[Node]:
    if state.pinned is None:
        pin_label, to_pin = "Pin", state.design
    else:
        pin_label, to_pin = "Unpin", None
    pin = partial(state.change_work, pinned=to_pin)
    can_undo = state.history.past or state.setting_error
    rare = [nodes.button("pin", pin_label, "Keep this design on every plot, to compare it with the next", pin)]
    if not state.is_grid and state.design.unit == "s" and not speaks_in_periods(state.series_design.fs, "s"):
        help = "Measure mains hum in the channel on show, or else in the other ticked ones, and notch each of its lines"
        rare.append(nodes.button("find-hum", "Find hum", help, partial(notch_hum, state)))
    return [
        nodes.button("undo", "Undo", "Undo (Ctrl+Z)", state.undo, icon="↶", disabled=not can_undo),
        nodes.button("redo", "Redo", "Redo (Ctrl+Y)", state.redo, icon="↷", disabled=not state.history.future),
        nodes.button("add", "Add stage", "Apply another filter after this one", partial(_add, state)),
        nodes.menu("more-tools", "Tools", "Pin this design to compare it with the next, or find mains hum", rare),
    ]


def _select(state: State, index: int) -> None:
    state.selected = index
    state.drafts.pop("stage", None)


def _switch(state: State, index: int, on: bool) -> None:
    stages: list[Any] = list(state.design.stages)
    stages[index] = dataclasses.replace(stages[index], muted=not on)
    state.change_stages(stages, state.selected)


def _move(state: State, index: int, other: int) -> None:
    stages: list[Any] = list(state.design.stages)
    stages.insert(other, stages.pop(index))
    state.change_stages(stages, other)


def _remove(state: State, index: int) -> None:
    stages = [stage for at, stage in enumerate(state.design.stages) if at != index]
    selected = state.selected
    if index < selected:
        selected -= 1
    state.change_stages(stages, selected)


def _add(state: State) -> None:
    state.own_width = False
    family: Any = type(first_design(state.source.data).stages[0]) if state.is_grid else Tanh
    new = suggested(family, "lowpass", (), state.design, state.source.data)
    append_stage(state, new if state.is_grid else dataclasses.replace(new, channels=channels_for_filter(state)))


def _design_settings(state: State) -> list[Node]:
    design = state.design
    on_sphere = state.is_grid and state.source.grid.geographic
    hidden = ["fs"] if on_sphere else ["fs", "sphere"]
    precision = getattr(design, "precision", None)
    has_coefficients = any(isinstance(stage, Stage) for stage in design.stages)
    if not (state.is_grid or has_coefficients):
        hidden.append("route")
    if state.work.real_time and not state.is_grid:
        hidden += ["route", "max_gap", "keep_filled"]
    parameters = [parameter for parameter in declared_parameters(type(design)) if parameter.name not in hidden]

    def apply(changes: dict[str, Any]) -> None:
        if state.is_idle:
            changes["stages"] = [dataclasses.replace(stage, muted=False) for stage in state.design.stages]
        state.change_design(state.altered(**changes), typed=True)

    edited = list(parameters)
    rounding_kind = precision or "exact"
    if isinstance(precision, int):
        edited.append(_BITS)
        rounding_kind = "bits"
    fields = Editor(state, "design", edited, settings_of(design), apply).fields()
    if isinstance(design, GridDesign):
        return [nodes.fold("design-more", "Borders and route", "How the design is applied", fields)]
    if not (has_coefficients or precision):
        return [nodes.fold("design-more", "Ends and gaps", "How the design is applied", fields)]
    kinds: dict[str, Any] = {"exact": None, "float32": "float32", "bits": _FIRST_BITS}
    rounding = nodes.select(
        "rounding",
        "Rounding",
        "Round the coefficients as a small processor would, and see the response and the poles move",
        rounding_kind,
        {"exact": "None", "float32": "32-bit floats", "bits": "Fixed point, N bits"},
        lambda kind: state.change_design(state.altered(precision=kinds[kind])),
    )
    fields.insert(len(parameters), rounding)
    return [nodes.fold("design-more", "Ends, gaps and rounding", "How the design is applied", fields)]


def _wavelength_unit(state: State) -> list[Node]:
    grid, design = state.source.grid, state.grid_design

    def convert(unit: str) -> None:
        spacing = grid.spacing_in(unit)
        stages = [stage.rescaled(design.spacing[1] / spacing[1]) for stage in design.stages]
        state.change_design(dataclasses.replace(design, stages=tuple(stages), spacing=spacing, unit=unit))

    unit = design.units[0] or "degree"
    help = "On a longitude and latitude grid, only kilometres treat every direction alike"
    units = {unit: unit, "km": "km", "degree": "degrees"}
    return [nodes.select("wavelength-unit", "Lengths in", help, unit, units, convert)]
