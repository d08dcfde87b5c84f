"""Taking up a suggestion, and starting a purpose from the data."""

from collections.abc import Sequence
from typing import Any

from ...stages import SeriesStage, Tanh
from ._advice import Advice, advice_for
from ._defaults import band_and_cutoffs, first_design, retuned
from ._state import State


def shown_advice(state: State) -> Advice:
    return advice_for(state.source.series, state.display.channel)


def is_in_use(state: State, stages: Sequence[SeriesStage]) -> bool:
    return [stage for stage in state.design.stages if not stage.muted] == list(stages)


def take_up(state: State, stages: Sequence[SeriesStage]) -> None:
    """Make these the design's stages, as one step to undo. The settings for ends and gaps stay."""
    if stages:
        state.change_stages(list(stages), len(stages) - 1)
    else:  # no filter is nothing to carry to the next file, and the controls should stay at hand
        state.propose(state.altered(stages=first_design(state.source.data, state.display.channel).stages))
        state.drafts.clear()
    state.own_width = False


def for_purpose(state: State, purpose: str) -> Any:
    """The stage with which to start ``purpose`` on the channel on show. None if the data have no say in it.

    A family that the user has chosen stays, with its order or window, if it serves the new purpose too.
    """
    if state.is_grid:
        return None
    start = shown_advice(state).starts.get(purpose)
    current = state.stage
    own_family = current is not None and not isinstance(current, Tanh) and not state.work.proposed
    if start is None or not own_family or purpose not in current.purposes:
        return start
    band, cutoffs = band_and_cutoffs(start, state.design)
    if not cutoffs:
        return start
    return retuned(current, band, cutoffs, state.design, state.source.data)
