"""Taking up what is suggested, and starting a purpose from the data."""

import dataclasses
from typing import Any

from ...design import Design, for_real_time
from ...stages import SeriesStage, Tanh, places_for
from ._advice import Advice, Stages, advice_for, is_quick, known_opening
from ._defaults import band_and_cutoffs, idle_design, proposal, retuned
from ._state import State

_ORDER = ("repair", "despike", "hum", "baseline")  # of purposes in a chain; any other comes after these


def shown_advice(state: State) -> Advice:
    return advice_for(state.source.series, state.display.channel)


def keep_proposal_current(state: State) -> None:
    """Put in the proposal for a long record once its plot is shown, and make a proposal follow the Real time switch.

    Neither is a step to undo. A proposal that the user has added to stays as it is.
    """
    work = state.work
    if state.is_grid or not (work.proposed and work.suggestions):
        return
    series = state.source.series
    is_new = known_opening(series) is None
    if is_new and work.design != idle_design(series):
        return
    if is_new and state.results.waits("suggestions", state.display.channel, slow=not is_quick(series)):
        return
    wanted = proposal(series, real_time=work.real_time)
    outdated = idle_design(series), proposal(series, real_time=not work.real_time)
    if work.design != wanted and work.design in outdated:
        state.amend_proposal(wanted)
    if is_new and state.display.channel == next(iter(series.channels)):
        state.look_at_opening_channel()


def as_offered(state: State, stages: Stages) -> Stages:
    """In real time, the nearest stages that lag little. Those that need the whole record are left out."""
    if not state.work.real_time:
        return stages
    return tuple(for_real_time(Design(stages, state.series_design.fs, state.series_design.unit)).stages)


def shown_chain(state: State) -> Stages:
    """The stages that are on for the channel on show, with no channel named."""
    stages: Any = state.design.stages
    return tuple(
        _plain(stages[place]) for place in places_for(stages, state.display.channel) if not stages[place].muted
    )


def take_proposal(state: State) -> None:
    """Clean every channel by its own needs. That suits only these data, so it is not carried to others."""
    state.propose(state.altered(stages=proposal(state.source.series, real_time=state.work.real_time).stages))
    state.drafts.clear()
    state.own_width = False


def take_up(state: State, stages: Stages) -> None:
    """Make these the design's stages, as one step to undo. The settings for ends and gaps stay."""
    state.change_stages(list(stages), len(stages) - 1)
    state.own_width = False


def toggle(state: State, offered: Stages, channels: tuple[str, ...] | None, *, mends_places: bool) -> None:
    """Add the stages for these channels, each in its place in the chain; or take them out if they are in it."""
    stages: list[Any] = [] if state.is_idle else list(state.design.stages)
    own = places_for(stages, state.display.channel)
    selected = None
    if set(offered) <= set(shown_chain(state)):
        stages = [stage for place, stage in enumerate(stages) if place not in own or _plain(stage) not in offered]
    else:
        for stage in (each for each in offered if each not in shown_chain(state)):
            later = (at for at in places_for(stages, state.display.channel) if _rank(stages[at]) > _rank(stage))
            last = (at for at, other in enumerate(stages) if other.comes_last)
            selected = min(next(later, len(stages)), next(last, len(stages)))
            stages.insert(selected, dataclasses.replace(stage, channels=channels))
    if state.work.proposed and not stages:
        take_proposal(state)
    elif state.work.proposed and mends_places:
        state.propose(state.altered(stages=stages))
        state.drafts.clear()
    else:
        state.change_stages(stages, len(stages) - 1)
    if selected is not None:
        state.selected = selected
    state.own_width = False


def _plain(stage: SeriesStage) -> SeriesStage:
    return stage if stage.channels is None else dataclasses.replace(stage, channels=None)


def _rank(stage: SeriesStage) -> int:
    """A jump is measured after the spikes beside it are gone."""
    purpose = "despike" if stage.type == "shift" else stage.purposes[0]
    return _ORDER.index(purpose) if purpose in _ORDER else len(_ORDER)


def for_purpose(state: State, purpose: str) -> Any:
    """The stage with which to start ``purpose`` on the channel on show. None if the data have no say in it.

    A family that the user has chosen stays, with its order or window, if it serves the new purpose too.
    """
    if state.is_grid or not state.work.suggestions:
        return None
    start = shown_advice(state).starts.get(purpose)
    start = start and next(iter(as_offered(state, (start,))), None)
    current = state.stage
    own_family = current is not None and not isinstance(current, Tanh) and not state.work.proposed
    if start is None or not own_family or purpose not in current.purposes:
        return start
    band, cutoffs = band_and_cutoffs(start, state.design)
    if not cutoffs:
        return start
    return retuned(current, band, cutoffs, state.design, state.source.data)
