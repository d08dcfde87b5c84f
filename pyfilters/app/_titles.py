"""What a stage is called in the list of stages and in a legend."""

from typing import Any

from .._units import counted
from ..stages import BAND_NAMES, Aggregate, Blank, Shift, as_tuple
from ..stages.grid import TanhBox
from ._dial import Dial, spectrum_axis
from ._spelling import spell_position
from .state._defaults import band_and_cutoffs
from .state._state import State

_MOST_LISTED = 2  # cutoffs in a title


def stage_title(state: State, stage: Any) -> str:
    """The stage's family, band and first cutoffs."""
    band, cutoffs = band_and_cutoffs(stage, state.design)
    axis = None
    if isinstance(stage, TanhBox):  # on a gather its axes differ in unit, and that of the spectrum comes first
        axis = spectrum_axis(state.grid_design)
        axis = axis if (stage.cutoff_x, stage.cutoff_y)[axis] else 1 - axis
        cutoffs = as_tuple((stage.cutoff_x, stage.cutoff_y)[axis])
    words = [stage.title.partition(" (")[0]]
    if hasattr(stage, "band"):
        words.append(BAND_NAMES[band])
    listed = [cutoff for cutoff in cutoffs[:_MOST_LISTED] if cutoff]
    if getattr(stage, "length", None) and not hasattr(stage, "cutoff") and getattr(stage, "method", "rms") == "rms":
        words.append(f"over {counted(stage.length, 'sample')}")
    elif listed:
        dial = Dial.of(state, axis).suited_to(listed[0])
        numbers = [dial.spell(cutoff, 4) for cutoff in listed]
        if len(cutoffs) > _MOST_LISTED:
            numbers.append("…")
        words += [", ".join(numbers), dial.typed_unit]
    return " ".join(filter(None, [*words, _detail(stage)]))


def _detail(stage: Any) -> str:
    """What tells a step with no cutoff from another of its kind."""
    if isinstance(stage, Aggregate):
        return f"{stage.statistic} per {stage.per}"
    if isinstance(stage, Blank):
        return "(1 stretch)" if len(stage.spans) == 1 else f"({len(stage.spans):,} stretches)"
    if isinstance(stage, Shift):
        return f"at {spell_position(stage.at).removesuffix(' 00:00')}"
    return ""


def pinned_name(state: State) -> str:
    """The pinned design by its last stage, and by what else sets that apart from the stage being edited."""
    stages: list[Any] = [stage for stage in state.pinned.stages if not stage.muted] if state.pinned else []
    if not stages:
        return "Pinned: no filter"
    name = stage_title(state, stages[-1])
    if len(stages) > 1:
        return f"Pinned: {len(stages)} stages to {name}"
    if type(state.stage) is type(stages[0]) and name == stage_title(state, state.stage):
        name += _difference(stages[0], state.stage)
    return f"Pinned: {name}"


def _difference(stage: Any, other: Any) -> str:
    """The first plain setting in which ``stage`` differs, such as ", order 4"."""
    for parameter in stage.parameters():
        value = getattr(stage, parameter.name)
        if value != getattr(other, parameter.name) and type(value) in (int, float, str):
            spelled = value if isinstance(value, str) else f"{value:.3g}"
            return f", {parameter.label.lower()} {spelled}"
    return ""
