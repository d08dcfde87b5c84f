"""The controls of the stage being edited."""

import dataclasses
from functools import partial
from typing import Any, NamedTuple

from ..._errors import FilterError
from ...stages import FREQUENCY_KINDS, SERIES_TYPES, Aggregate, PolesZeros, ResponsePoints
from ...stages.grid import GRID_STAGE_TYPES, AlongTime, along_time_types
from .._chain import channels_for_filter
from .._dial import Dial
from .._places import placed
from ..state._defaults import band_and_cutoffs, retuned, suggested, with_following_width
from ..state._state import Draft, State
from ..state._suggestions import for_purpose
from . import _nodes as nodes
from ._applies_to import applies_to_form
from ._at_rest import at_rest
from ._editor import Editor, choice_names, settings_of
from ._grid_settings import in_grid_units
from ._help import help_link
from ._nodes import Node
from ._paper_units import PaperUnit, paper_unit
from ._real_time import stage_notes
from ._step_settings import box_looks, in_data_units


class _Purpose(NamedTuple):
    title: str
    heading: str  # in the menu
    band: str = ""  # that serves it, if a band does


_PURPOSES = {
    "smooth": _Purpose("Smooth", "Clean", "lowpass"),
    "detrend": _Purpose("Remove a trend", "Clean", "highpass"),
    "band": _Purpose("Isolate a band", "Clean", "bandpass"),
    "hum": _Purpose("Remove hum", "Clean", "bandstop"),
    "despike": _Purpose("Remove spikes", "Clean"),
    "repair": _Purpose("Repair or cut", "Clean"),
    "baseline": _Purpose("Remove a baseline", "Clean"),
    "direction": _Purpose("Remove a direction", "Clean"),
    "envelope": _Purpose("Take the envelope", "Convert"),
    "calculus": _Purpose("Differentiate or integrate", "Convert"),
    "resample": _Purpose("Change the rate", "Convert"),
    "scale": _Purpose("Change the unit", "Convert"),
    "field": _Purpose("Transform a field", "Convert"),
    "custom": _Purpose("Custom", "Other"),
}
# Families that a specialist asks for by name. They are under "More…".
_SPECIAL = (
    "binomial",
    "two_point_mean",
    "first_difference",
    "fourier",
    "chebyshev2",
    "elliptic",
    "bessel",
    "equiripple",
    "least_squares",
)
_DRAGGED_IN = {ResponsePoints.type: "magnitude", PolesZeros.type: "poles"}  # the tab that opens with the family


def stage_form(state: State) -> list[Node]:
    stage = state.stage
    paper = paper_unit(stage)
    used = paper if state.display.paper_units else None
    parameters = {parameter.name: parameter for parameter in stage.parameters()}
    if state.is_grid:
        parameters = {name: in_grid_units(parameter, state) for name, parameter in parameters.items()}
    else:
        parameters = {name: in_data_units(parameter, state) for name, parameter in parameters.items()}
    band = parameters.pop("band", None)
    values = settings_of(stage)
    if stage.type == "envelope" and stage.method != "rms":
        del parameters["length"]
    if state.work.real_time:  # which decides these
        parameters = {
            name: each for name, each in parameters.items() if name not in ("zero_phase", "compensate", "centered")
        }
    if used:
        parameters[used.parameter.name] = used.parameter
        values[used.parameter.name] = used.shown(stage)
    odd = stage.type in ("median", "despike", "envelope")
    editor = Editor(
        state,
        "stage",
        parameters.values(),
        values,
        partial(_apply, state, used),
        odd_lengths=odd,
        looks=box_looks(state),
    )
    form = at_rest(state, "chooser", lambda state: [*_chooser(state), *applies_to_form(state)])
    rare: list[Node] = []
    if band:
        change = partial(_attempt, state, _change_band)
        menu = nodes.select("band", band.label, band.help, stage.band, choice_names(band.choices), change)
        repeats_purpose = _PURPOSES[_purpose(state)].band == stage.band and not state.display.lesson
        (rare if repeats_purpose else form).append(menu)
    form += [*editor.fields(advanced=False), *stage_notes(state)]
    rare += editor.fields(advanced=True)
    if any(parameter.kind in FREQUENCY_KINDS for parameter in parameters.values()):
        rare.append(_period_switch(state))
    if paper:
        switch = partial(_retype, state, "paper_units")
        rare.append(nodes.flag("paper-units", paper.offer, paper.parameter.help, used is not None, switch))
    help = "Settings that are seldom needed, and this filter's page in the manual"
    return [*form, nodes.fold("stage-more", "More settings", help, [*rare, help_link(stage)])]


def _families(state: State) -> dict[str, Any]:
    if not state.is_grid:
        return dict(SERIES_TYPES)
    units = state.grid_design.units
    types = GRID_STAGE_TYPES | (along_time_types() if AlongTime.suits(units) else {})
    types = dict(sorted(types.items(), key=lambda item: not issubclass(item[1], AlongTime)))
    return {key: family for key, family in types.items() if family.suits(units) or key == state.stage.type}


def _purpose(state: State) -> str:
    """The purpose that the stage serves as it is set."""
    band, _ = band_and_cutoffs(state.stage, state.design)
    purposes: tuple[str, ...] = state.stage.purposes
    if state.display.purpose in purposes and _PURPOSES[state.display.purpose].band in (band, ""):
        return state.display.purpose  # a median smooths and removes spikes: it is for what it was chosen for
    for name in purposes:
        if name == "baseline" or _PURPOSES[name].band == band:
            return name
    if band == "bandstop" and "band" in purposes:
        return "band"
    return purposes[0]


def _chooser(state: State) -> list[Node]:
    families = _families(state)
    purpose = _purpose(state)
    served = {name for family in families.values() for name in family.purposes}
    purposes = {name: (title, heading) for name, (title, heading, _) in _PURPOSES.items() if name in served}
    # Every family is listed once: under this purpose if it serves it, else under its own first.
    home = {key: purpose if purpose in family.purposes else family.purposes[0] for key, family in families.items()}
    options: dict[str, tuple[str, str]] = {}
    for name in sorted(purposes, key=lambda name: name != purpose):
        options |= {key: (families[key].title, _PURPOSES[name].title) for key in families if home[key] == name}
    change_purpose = partial(_attempt, state, _change_purpose)
    change_family = partial(_attempt, state, _change_family)
    help = "The family. The cutoffs are kept."
    usual = [key for key in options if home[key] == purpose and key not in _SPECIAL]
    return [
        nodes.select("purpose", "Purpose", "What this stage is for", purpose, purposes, change_purpose),
        nodes.select("family", "Filter type", help, state.stage.type, options, change_family, first=usual),
    ]


def _attempt(state: State, change: Any, choice: str) -> None:
    try:
        stage = change(state, choice)
        if type(stage) is not type(state.stage) and not state.is_grid:
            stage = placed(state, stage)
        stage = dataclasses.replace(stage, muted=state.stage.muted)
        if change is _change_purpose and state.work.proposed and _names_channels(state.stage, stage):
            # The page chose those channels for a fault that it found, which this purpose has nothing to do with.
            stages: list[Any] = list(state.design.stages)
            stages[state.selected] = dataclasses.replace(stage, channels=channels_for_filter(state))
            state.change_stages(stages, state.selected)
        else:
            state.change_stage(stage)
        if change is not _change_band:
            state.own_width = False
        state.display.view = _DRAGGED_IN.get(state.stage.type, state.display.view)
    except FilterError as error:
        state.drafts["stage"] = Draft(error=FilterError(str(error)))


def _names_channels(old: Any, new: Any) -> bool:
    return bool(getattr(old, "channels", None)) and not new.changes_axis


def _change_family(state: State, key: str) -> Any:
    family = _families(state)[key]
    band, cutoffs = band_and_cutoffs(state.stage, state.design)
    if band == "bandstop" and not {"band", "hum", "custom"} & set(family.purposes):
        band = "lowpass"  # a smoother has no stop band to offer
    return suggested(family, band, cutoffs, state.design, state.source.data)


def _change_purpose(state: State, purpose: str) -> Any:
    band, cutoffs = band_and_cutoffs(state.stage, state.design)
    state.display.purpose = purpose
    from_data = for_purpose(state, purpose)
    if from_data is not None:
        state.own_width = False
        return from_data
    band = _PURPOSES[purpose].band or band
    if purpose in state.stage.purposes:
        return _change_band(state, band)
    serving = [family for family in _families(state).values() if purpose in family.purposes]
    family = min(serving, key=lambda family: family.type != "reject")  # with no rule yet, it changes nothing
    return suggested(family, band, cutoffs, state.design, state.source.data)


def _change_band(state: State, band: str) -> Any:
    stage = state.stage
    old_band, cutoffs = band_and_cutoffs(stage, state.design)
    as_many_edges = band.startswith("band") == old_band.startswith("band")
    if hasattr(stage, "band") and as_many_edges:
        return dataclasses.replace(stage, band=band)
    # Going to one edge and back to two brings back the two, unless the one was moved meanwhile.
    left, became = state.display.other_band or (stage, None)
    if type(left) is type(stage) and not as_many_edges and became == cutoffs:
        new = dataclasses.replace(left, band=band)
    else:
        new = retuned(stage, band, cutoffs, state.design, state.source.data)
    if hasattr(stage, "band") and not as_many_edges:
        state.display.other_band = stage, band_and_cutoffs(new, state.design)[1]
    return new


def _apply(state: State, paper: PaperUnit | None, changes: dict[str, Any]) -> None:
    old = state.stage
    if paper:
        name = paper.parameter.name
        changes[name] = paper.stored(old, changes, changes.get(name, paper.shown(old)))
    new = dataclasses.replace(old, **changes)
    if "half_width" in changes:
        state.own_width = True
    if not state.own_width:
        new = with_following_width(old, new, state.design, state.source.data)
    if isinstance(new, Aggregate):  # all channels share one column of times
        stages: list[Any] = list(state.design.stages)
        stages = [dataclasses.replace(each, per=new.per) if isinstance(each, Aggregate) else each for each in stages]
        stages[state.selected] = new
        state.change_stages(stages, state.selected, typed=True)
    else:
        state.change_stage(new, typed=True)


def _period_switch(state: State) -> Node:
    dial = Dial.of(state)
    options = {"frequency": dial.frequency_word, "period": dial.period_word}
    help = 'How cutoffs are typed. A typed unit works either way: "50 Hz", "24 months", "30 km".'
    value = "period" if dial.as_period else "frequency"
    return nodes.select(
        "typed-as", "Typed as", help, value, options, lambda v: _retype(state, "as_period", v == "period")
    )


def _retype(state: State, choice: str, value: bool) -> None:
    setattr(state.display, choice, value)
    state.drafts.clear()
